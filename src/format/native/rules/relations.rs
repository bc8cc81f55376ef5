//! Tables of relations, which may be bare lists of neighbours.

use super::RuleReader;
use super::columns::{
    ADJACENT, CO, ENDS, HANDOVER, MAX_SEPARATION, MODULO, Meaning, OVERRIDE, PENALTY, PRICES, RULES,
    SEPARATION, SHORTFALL, TO, rule_columns,
};
use crate::error::{Result, quoted};
use crate::format::table::{Column, Row, Table, decimal, is_misspelling, plain, roughly, words};
use crate::format::{Reading, Source, count};
use crate::model::{CellId, Cost, Distance, Price, Requirement};

/// A table with one of these in a heading is more than a list of neighbours.
const RULE_WORDS: [&str; 8] =
    ["interfer", "separat", "cochan", "adjacentchan", "adjchan", "cost", "penalt", "c2i"];
/// The words of the headings under which a list of neighbours has numbers.
const NEIGHBOUR_WORDS: &str = "ho hos hoatt hosucc hosuccrate handover handovers attempts att success successes succ \
                               failures km m ci cgi eci lac tac rac bsc rnc enb gnb mcc mnc pci bsic ncc bcc bcch \
                               arfcn earfcn azimuth lon lat longitude latitude no index";
/// No handover needs a distance of more channels.
const WIDEST_HANDOVER: f64 = 4.0;

impl RuleReader<'_> {
    /// Finds the columns of each table. A name under `[columns]` has to be in only one of them.
    pub(super) fn relation_tables(&self, sources: impl Iterator<Item = Source>) -> Vec<Result<Table>> {
        let optional = [&rule_columns(self.is_for_codes())[..], &PRICES].concat();
        let mut tables: Vec<_> = sources.map(|source| self.table(source, &ENDS, &optional)).collect();
        for column in optional {
            if tables.iter().flatten().any(|table| table.has(column)) {
                tables.iter_mut().flatten().for_each(|table| table.forget_own_name(column));
            }
        }
        tables
    }

    pub(super) fn read_relations(&mut self, table: &Table, reading: &mut Reading) -> Result<()> {
        let before = self.effective;
        self.knows_neighbours |= table.has(HANDOVER);
        let rules = rule_columns(self.is_for_codes());
        let is_neighbour_list = !rules.iter().any(|&column| table.has(column));
        self.refuse_other_moduli(table)?;
        if is_neighbour_list {
            self.check_neighbour_list(table)?;
        }
        table.refuse_misspelt(&[&rule_columns(false)[..], &PRICES].concat())?;
        self.refuse_stand_ins(table)?;
        let mut most_handovers = 0.0;
        table.for_each_row(|row| {
            most_handovers = row.text(HANDOVER).and_then(decimal).unwrap_or_default().max(most_handovers);
            match self.cells(row, ENDS)? {
                Some([from, to]) if is_neighbour_list => self.require(from, to, Requirement::Handover),
                Some(cells) => self.read_relation(row, cells),
                None => Ok(()),
            }
        })?;
        self.check_handovers(table, most_handovers)?;
        reading.faults.extend(table.absent_own_names(&[&rules[..], &PRICES].concat()));
        // `convert` and `generate` write every column even for a problem without relations, ready to be filled.
        if table.has(OVERRIDE) && table.has(SHORTFALL) {
            reading.warnings.extend(table.warnings());
        } else {
            self.close(table, before, reading);
        }
        Ok(())
    }

    /// Refuses an unread column that seems to hold a kind of rule which the table otherwise lacks.
    fn refuse_stand_ins(&self, table: &Table) -> Result<()> {
        let has = |test: fn(Meaning) -> bool| {
            RULES.iter().any(|&(column, meaning)| test(meaning) && table.has(column))
        };
        let wanted = [
            (CO, !has(Meaning::needs_codes)),
            (ADJACENT, !self.is_for_codes()),
            (PENALTY, has(Meaning::is_priced) && !table.has(SHORTFALL)),
            (HANDOVER, has(|_| true)),
        ];
        table
            .refuse_stand_ins(&Vec::from_iter(wanted.iter().filter(|wanted| wanted.1).map(|wanted| wanted.0)))
    }

    /// Refuses a column `handover` whose numbers are too small for attempts, and so may be distances.
    fn check_handovers(&self, table: &Table, most: f64) -> Result<()> {
        let is_open =
            !self.is_for_codes() && table.own_name(HANDOVER.name).is_none() && !table.has_stated_columns();
        let Some(place) = table.place(HANDOVER).filter(|_| is_open) else { return Ok(()) };
        if most <= 1.0 || most > WIDEST_HANDOVER {
            return Ok(());
        }
        let heading = quoted(table.heading(place));
        Err(table.header_error(format!(
            "the numbers under {heading} could be distances or attempts: state separation = {heading} or handover = \
             {heading} under [columns]"
        )))
    }

    /// Refuses a column such as `mod5`, whose costs would be lost.
    fn refuse_other_moduli(&self, table: &Table) -> Result<()> {
        let is_cost = |heading: &&str| {
            plain(heading).strip_prefix("mod").is_some_and(|rest| rest.parse::<u32>().is_ok())
        };
        let cause = match self.is_for_codes() {
            true => "is none of mod3, mod4, mod6, mod8 and mod30: for another modulus,",
            false => "is for a plan of cell codes: add assign = \"pci\" or \"bsic\", or",
        };
        table.unclaimed().find(is_cost).map_or(Ok(()), |heading| {
            Err(table.header_error(format!("{} {cause} use the columns modulo and penalty", quoted(heading))))
        })
    }

    /// A table without a rule is a list of neighbours, unless it seems to have one under a name that is not known.
    fn check_neighbour_list(&self, table: &Table) -> Result<()> {
        let is_renamed = |rule: &&Column| table.own_name(rule.name).is_some() && **rule != HANDOVER;
        let is_misspelt =
            |rule: &&Column| table.unclaimed().any(|heading| is_misspelling(heading, rule.name));
        let has_rule_word =
            table.unclaimed().any(|heading| RULE_WORDS.iter().any(|word| plain(heading).contains(word)));
        let rules = rule_columns(self.is_for_codes());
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
        let may_be_rule = |&(place, heading): &(usize, &str)| {
            let is_detail =
                words(heading).iter().any(|word| NEIGHBOUR_WORDS.split(' ').any(|known| known == word))
                    || plain(heading).ends_with("id");
            let is_amount = |value: String| {
                roughly(&value).is_some_and(|number| number.fract() != 0.0 || !table.has_stated_columns())
            };
            !is_detail && table.values(place).any(is_amount)
        };
        if let Some(heading) = table.unread().find(may_be_rule).map(|(_, heading)| quoted(heading)) {
            return Err(table.header_error(format!(
                "the relations state no rule, and the numbers under {heading} could be one: name it under [columns], \
                 as in co = {heading}, or for a list of neighbours, state ignore = [{heading}]"
            )));
        }
        let is_further = |heading: &&str| TO.is_named_by(heading) && heading.ends_with(char::is_numeric);
        if let Some(further) = table.unclaimed().find(is_further) {
            return Err(table.header_error(format!(
                "{} would be ignored: give each neighbour a row of its own",
                quoted(further)
            )));
        }
        if !self.builder.draft.has_use_for_handovers() {
            return Err(table.header_error(
                "the relations state no rule: add a column such as co, separation or handover, or for a list of \
                 neighbours, state handover under [separation]",
            ));
        }
        Ok(())
    }

    fn read_relation(&mut self, row: &Row, [from, to]: [CellId; 2]) -> Result<()> {
        let mut stated = Vec::new();
        for &(column, meaning) in &RULES {
            if let Meaning::Distance(kind) = meaning
                && let Some(distance) = row.number(column)?
            {
                stated.push((column, kind(distance, Price::Hard)));
            }
        }
        let price = match (row.share(PENALTY)?, row.share(SHORTFALL)?) {
            (None, None) => Price::Hard,
            (Some(cost), None) | (Some(cost), Some(Cost::ZERO)) => Price::Penalty(cost),
            (None, Some(rate)) | (Some(Cost::ZERO), Some(rate)) => Price::Shortfall(rate),
            _ => return Err(row.error(SHORTFALL, "a row can have a penalty or a shortfall, but not both")),
        };
        if let (Some(least), Some(most)) = (row.number::<Distance>(SEPARATION)?, row.number(MAX_SEPARATION)?)
            && least > most
        {
            let cause =
                format!("{most} is less than the row's separation of {least}: leave it blank for no limit");
            return Err(row.error(MAX_SEPARATION, cause));
        }
        stated.extend(modulus(row)?.map(|modulus| (MODULO, Requirement::Modulo(modulus, price))));
        if stated.is_empty() && price != Price::Hard && !price.is_free() {
            return Err(
                row.error(SEPARATION, "a penalty or a shortfall needs a separation or an exact distance")
            );
        }
        let is_handover = is_handover(row)?;
        if is_handover && !self.builder.draft.has_use_for_handovers() {
            return Err(row.error(HANDOVER, "a handover needs a distance: state handover under [separation]"));
        }
        stated.extend(row.number(OVERRIDE)?.map(|distance| (OVERRIDE, Requirement::Override(distance))));
        stated.extend(is_handover.then_some((HANDOVER, Requirement::Handover)));
        for (column, requirement) in stated {
            self.require(from, to, requirement.with_price(price))
                .map_err(|error| row.error(column, error))?;
        }
        for &(column, meaning) in &RULES {
            if let Meaning::ModuloCost(modulus) = meaning
                && let Some(cost) = row.share(column)?.filter(|&cost| cost > Cost::ZERO)
            {
                self.effective += 1;
                let requirement =
                    Requirement::Modulo(modulus, Price::Penalty(cost.times(self.traffic[from.index()])));
                self.builder.relate(from, to, requirement).map_err(|error| row.error(column, error))?;
            }
        }
        self.interfere(from, to, [row.share(CO)?, row.share(ADJACENT)?]).map_err(|error| row.error(CO, error))
    }
}

/// Whether the row is a handover. Exports often give the number of attempts.
fn is_handover(row: &Row) -> Result<bool> {
    row.flag(HANDOVER).or_else(|not_a_flag| Ok(row.count(HANDOVER).map_err(|_| not_a_flag)? > Some(0)))
}

/// The modulus of a row's rule. Exports often have 0 for none.
fn modulus(row: &Row) -> Result<Option<u32>> {
    let read = |text: &str| {
        Some(count(text, "modulus")?)
            .filter(|&modulus| modulus > 0)
            .map(Requirement::check_modulus)
            .transpose()
    };
    row.read(MODULO, read).map(Option::flatten)
}
