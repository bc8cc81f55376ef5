//! Tables of relations, which may be bare lists of neighbours.

use super::modulo::{self, MODULO, MODULO_RULES};
use super::{ADJACENT, CO, PENALTY, Rules, SEPARATION};
use crate::error::{Result, quoted};
use crate::format::table::{Column, Row, Table, Tally, is_misspelling, plain};
use crate::format::{Reading, Source};
use crate::model::{CellId, Cost, Distance, Price, Requirement};

const FROM: Column = Column::new(
    "from",
    &[
        "fromcell",
        "source",
        "victim",
        "serving",
        "servingcell",
        "sourcecell",
        "sourcecellname",
        "servingcellname",
        "cell",
    ],
);
const TO: Column = Column::new(
    "to",
    &[
        "tocell",
        "target",
        "interferer",
        "neighbour",
        "neighbor",
        "targetcell",
        "neighbourcell",
        "neighborcell",
        "targetcellname",
        "neighbourcellname",
        "neighborcellname",
        "adjacentcell",
    ],
);
const EXACT: Column = Column::new("exact", &["duplex"]);
const SHORTFALL: Column = Column::new("shortfall", &[]);
const HANDOVER: Column = Column::new("handover", &["ho"]);
const OVERRIDE: Column = Column::new("override", &[]);

pub const ENDS: [Column; 2] = [FROM, TO];
pub const PRICES: [Column; 2] = [PENALTY, SHORTFALL];
/// The columns that state a rule.
pub const RULES: [Column; 6] = [SEPARATION, EXACT, HANDOVER, OVERRIDE, CO, ADJACENT];
/// A table with one of these in a heading is more than a list of neighbours.
const RULE_WORDS: [&str; 8] =
    ["interfer", "separat", "cochan", "adjacentchan", "adjchan", "cost", "penalt", "c2i"];

impl Rules<'_> {
    fn rule_columns(&self) -> Vec<Column> {
        [&RULES[..], if self.is_for_codes() { &MODULO_RULES } else { &[] }].concat()
    }

    /// Whether a handover would keep anything apart.
    fn has_use_for_handovers(&self) -> bool {
        self.is_for_codes() || self.builder.draft.handover != [Distance::ZERO; 4]
    }

    /// Finds the columns of each table. A name under `[columns]` has to be in only one of them.
    pub(super) fn relation_tables(&self, sources: impl Iterator<Item = Source>) -> Vec<Result<Table>> {
        let optional = [&self.rule_columns()[..], &PRICES].concat();
        let mut tables: Vec<_> = sources.map(|source| self.table(source, &ENDS, &optional)).collect();
        for column in optional {
            if tables.iter().flatten().any(|table| table.has(column)) {
                tables.iter_mut().flatten().for_each(|table| table.forget_own_name(column));
            }
        }
        tables
    }

    pub(super) fn read_relations(&mut self, table: &Table, reading: &mut Reading) -> Result<()> {
        self.counted = Tally::default();
        let rules = self.rule_columns();
        let is_neighbour_list = !rules.iter().any(|&column| table.has(column));
        self.refuse_other_moduli(table)?;
        if is_neighbour_list {
            self.check_neighbour_list(table)?;
        }
        table.refuse_misspelt(&[&RULES[..], &PRICES].concat())?;
        table.for_each_row(|row| match self.cells(row, ENDS)? {
            Some([from, to]) if is_neighbour_list => self.require(from, to, Requirement::Handover),
            Some(cells) => self.read_relation(row, cells),
            None => Ok(()),
        })?;
        reading.warnings.extend(table.warnings());
        reading.warnings.extend(table.absent_own_names(&rules));
        if is_neighbour_list && !table.has_stated_columns() && table.unclaimed().next().is_some() {
            reading.warnings.push(table.warning("no column states a rule, so each row counts as a handover"));
        }
        if table.own_name(HANDOVER.name).is_none() && !self.is_for_codes() {
            let what = "a handover above 1 counts as yes: its distance is the one under [separation]";
            reading.warnings.extend(table.warning_on(self.counted, what));
        }
        Ok(())
    }

    /// A table without a rule is a list of neighbours, unless it seems to have one under a name that is not known.
    fn check_neighbour_list(&self, table: &Table) -> Result<()> {
        let is_renamed = |rule: &&Column| table.own_name(rule.name).is_some() && **rule != HANDOVER;
        let is_misspelt =
            |rule: &&Column| table.unclaimed().any(|heading| is_misspelling(heading, rule.name));
        let has_rule_word =
            table.unclaimed().any(|heading| RULE_WORDS.iter().any(|word| plain(heading).contains(word)));
        let rules = self.rule_columns();
        let meant = rules
            .iter()
            .find(is_misspelt)
            .or(rules.iter().find(is_renamed).filter(|_| table.unclaimed().next().is_some()));
        if meant.is_some() || has_rule_word || table.has(PENALTY) || table.has(SHORTFALL) {
            let error = table.missing(*meant.unwrap_or(&SEPARATION));
            let error = error.at("the relations state no rule, such as co, separation or handover");
            return Err(match meant {
                Some(_) => error,
                None => error.with_remedy(
                    "name it under [columns], or give a list of neighbours set = { handover = true }",
                ),
            });
        }
        let is_further = |heading: &&str| TO.is_named_by(heading) && heading.ends_with(char::is_numeric);
        if let Some(further) = table.unclaimed().find(is_further) {
            return Err(table.header_error(format!(
                "{} would be ignored: give each neighbour a row of its own",
                quoted(further)
            )));
        }
        if !self.has_use_for_handovers() {
            return Err(table.header_error(
                "the relations state no rule: add a column such as co, separation or handover, or for a list of \
                 neighbours, state handover under [separation]",
            ));
        }
        Ok(())
    }

    /// Whether the row is a handover. Exports often give the number of attempts.
    fn is_handover(&mut self, row: &Row) -> Result<bool> {
        row.flag(HANDOVER).or_else(|not_a_flag| {
            let attempts = row.count(HANDOVER).map_err(|_| not_a_flag)?.unwrap_or(0);
            if attempts > 1 {
                self.counted.add(row.line());
            }
            Ok(attempts > 0)
        })
    }

    fn read_relation(&mut self, row: &Row, [from, to]: [CellId; 2]) -> Result<()> {
        let (separation, exact) = (row.number::<Distance>(SEPARATION)?, row.number::<Distance>(EXACT)?);
        let price = match (row.cost(PENALTY)?, row.cost(SHORTFALL)?) {
            (None, None) => Price::Hard,
            (Some(cost), None) | (Some(cost), Some(Cost::ZERO)) => Price::Penalty(cost),
            (None, Some(rate)) | (Some(Cost::ZERO), Some(rate)) => Price::Shortfall(rate),
            _ => return Err(row.error(SHORTFALL, "a row can have a penalty or a shortfall, but not both")),
        };
        let modulus = modulo::modulus(row)?;
        if separation.or(exact).is_none()
            && modulus.is_none()
            && !matches!(price, Price::Hard | Price::Penalty(Cost::ZERO) | Price::Shortfall(Cost::ZERO))
        {
            return Err(
                row.error(SEPARATION, "a penalty or a shortfall needs a separation or an exact distance")
            );
        }
        let is_handover = self.is_handover(row)?;
        if is_handover && !self.has_use_for_handovers() {
            return Err(row.error(HANDOVER, "a handover needs a distance: state handover under [separation]"));
        }
        let requirements = [
            (SEPARATION, separation.map(|distance| Requirement::Separation(distance, price))),
            (EXACT, exact.map(|distance| Requirement::Exact(distance, price))),
            (MODULO, modulus.map(|modulus| Requirement::Modulo(modulus, price))),
            (OVERRIDE, row.number(OVERRIDE)?.map(Requirement::Override)),
            (HANDOVER, is_handover.then_some(Requirement::Handover)),
        ];
        for (column, requirement) in requirements {
            requirement
                .map_or(Ok(()), |requirement| self.require(from, to, requirement))
                .map_err(|error| row.error(column, error))?;
        }
        self.read_modulo_costs(row, [from, to])?;
        self.interfere(from, to, [row.cost(CO)?, row.cost(ADJACENT)?]).map_err(|error| row.error(CO, error))
    }
}
