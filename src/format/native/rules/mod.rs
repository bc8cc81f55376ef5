//! The tables of rules: relations, square matrices and triples.

pub mod columns;
mod histograms;
mod matrix;
mod neighbours;
mod relations;

use std::collections::{BTreeMap, HashMap};

use self::columns::{ADJACENT, CO, CORNERS, PENALTY, RULES, SEPARATION};
use super::cells::loose_key;
use super::entry::Opened;
use super::manifest::Manifest;
use super::role::Role;
use crate::error::{Error, Result, quoted};
use crate::format::table::{Column, Row, Table};
use crate::format::{Reading, Source};
use crate::model::{CellId, Cost, Distance, ProblemBuilder, Requirement};

/// Collects rules from several tables, which may repeat or mirror each other.
pub struct RuleReader<'a> {
    manifest: &'a Manifest,
    builder: &'a mut ProblemBuilder,
    traffic: Vec<Cost>,
    /// Whether a direction has had its `co`, and its `adjacent`.
    stated: HashMap<(CellId, CellId), [bool; 2]>,
    /// How often a rule that adds up has been stated forwards, and backwards.
    mirrored: BTreeMap<(CellId, CellId, Requirement), [u32; 2]>,
    /// How many rules the tables have stated that can have an effect.
    effective: usize,
    /// Whether some table says which cells are neighbours, even if none are.
    knows_neighbours: bool,
    /// Whether a problem of codes has stated an adjacent cost.
    drops_adjacent: bool,
    /// The cells by their [`likeness`], where unknown ones are skipped.
    lookalikes: HashMap<String, CellId>,
}

/// A name without case, spacing or leading zeros, which a spreadsheet may show and not store.
fn likeness(name: &str) -> String {
    loose_key(name.trim_start_matches('0'))
}

impl<'a> RuleReader<'a> {
    pub fn new(manifest: &'a Manifest, builder: &'a mut ProblemBuilder, traffic: Vec<Cost>) -> Self {
        let cells = builder.draft.cell_ids().filter(|_| manifest.skip_unknown);
        let lookalikes = cells.map(|id| (likeness(&builder.draft.cell(id).name), id)).collect();
        Self {
            manifest,
            builder,
            traffic,
            stated: HashMap::new(),
            mirrored: BTreeMap::new(),
            effective: 0,
            knows_neighbours: manifest.estimate.is_some_and(|request| request.neighbours > 0),
            drops_adjacent: false,
            lookalikes,
        }
    }

    /// Reads the tables, and reports the errors of them all together.
    pub fn read(mut self, cells: &Table, tables: Vec<Opened>, reading: &mut Reading) -> Result<()> {
        let (lists, others): (Vec<_>, Vec<_>) = tables
            .into_iter()
            .partition(|table| table.role == Role::Relations && table.ci_threshold.is_none());
        let is_of_rules = |(name, _): &&(String, String)| RULES.iter().any(|(column, _)| column.name == name);
        let has_columns = !lists.is_empty() || others.iter().any(|table| table.role == Role::Triples);
        if let Some((name, _)) =
            self.manifest.dialect.renames.iter().find(is_of_rules).filter(|_| !has_columns)
        {
            let cause = "but there are no relations: name their table, or remove that line";
            reading
                .faults
                .push(Error::input(format!("{}: [columns] states {name}, {cause}", self.manifest.name)));
        }
        let lists = self.relation_tables(lists.into_iter().map(|table| table.source));
        let mut outcomes = vec![self.read_neighbours(cells, reading)];
        outcomes.extend(lists.into_iter().map(|table| self.read_relations(&table?, reading)));
        outcomes.extend(others.into_iter().map(|Opened { role, source, ci_threshold }| {
            match (role, ci_threshold) {
                (_, Some(threshold)) => self.read_histograms(source, threshold, reading),
                (Role::Co, _) => self.read_matrix(source, CO, reading),
                (Role::Adjacent, _) => self.read_matrix(source, ADJACENT, reading),
                (Role::Separations, _) => self.read_matrix(source, SEPARATION, reading),
                (Role::Triples, _) => self.read_triples(source, reading),
                (Role::Cells | Role::Relations | Role::Initial, None) => {
                    unreachable!("these have other readers")
                }
            }
        }));
        let errors: Vec<String> =
            outcomes.into_iter().filter_map(Result::err).map(|error| error.to_string()).collect();
        if !errors.is_empty() {
            return Err(Error::input(errors.join("\n")));
        }
        let is_idle =
            !self.knows_neighbours && !self.is_for_codes() && self.builder.draft.has_use_for_handovers();
        if let Some(place) = self.manifest.handover_place.as_ref().filter(|_| is_idle) {
            reading.faults.push(Error::input(format!(
                "{place}: handover has no effect, as nothing says which cells are neighbours: add a table of them to \
                 relations, or neighbours under [estimate], or remove it"
            )));
        }
        reading.warnings.extend(
            self.drops_adjacent.then(|| "ignored the adjacent costs, as no two codes are adjacent".into()),
        );
        Ok(())
    }

    /// Takes a table's warnings. It is a fault if the table has added no rule to the number that there were `before`.
    fn close(&self, table: &Table, before: usize, reading: &mut Reading) {
        reading.warnings.extend(table.warnings());
        let cause = match self.manifest.skip_unknown {
            true => "the table states no rule between known cells: see that its names are those of the cells",
            false => {
                "the table states no rule, as when an export has failed: fill it, or take it out of the problem"
            }
        };
        reading.faults.extend((self.effective == before).then(|| Error::input(table.warning(cause))));
    }

    fn is_for_codes(&self) -> bool {
        self.builder.draft.codes.is_some()
    }

    /// A table whose rows name cells.
    fn table(&self, source: Source, required: &[Column], optional: &[Column]) -> Result<Table> {
        let mut table =
            self.manifest.table(source, required, optional)?.with_spectrum(&self.builder.draft.spectrum);
        table.skip_header_without(|name| self.builder.lookup(name).is_some());
        Ok(table)
    }

    /// `None` for an unknown cell that is to be skipped. One that only looks different is no such cell.
    fn find(&self, name: &str) -> Result<Option<CellId>> {
        if !self.manifest.skip_unknown {
            let remedy =
                "correct the name, or if the cell is outside the problem, state unknown_cells = \"skip\"";
            return self.builder.find(name).map(Some).map_err(|error| error.with_remedy(remedy));
        }
        let found = self.builder.lookup(name);
        match found.is_none().then(|| self.lookalikes.get(&likeness(name))).flatten() {
            Some(&alike) => {
                let [name, alike] = [name, &self.builder.draft.cell(alike).name].map(quoted);
                Err(Error::input(format!(
                    "unknown cell {name} may be {alike}: spell them alike, or remove the row"
                )))
            }
            None => Ok(found),
        }
    }

    fn is_commented_out(&self, row: &Row) -> bool {
        row.skip_as_comment(|name| self.builder.lookup(name).is_some())
    }

    fn cells<const N: usize>(&self, row: &Row, columns: [Column; N]) -> Result<Option<[CellId; N]>> {
        if self.is_commented_out(row) {
            return Ok(None);
        }
        let mut cells = [CellId(0); N];
        for (cell, column) in cells.iter_mut().zip(columns) {
            let name =
                if self.manifest.skip_unknown && row.text(column).is_none() { "" } else { row.name(column)? };
            let Some(found) = self.find(name).map_err(|error| row.error(column, error))? else {
                return Ok(None);
            };
            *cell = found;
        }
        Ok(Some(cells))
    }

    fn require(&mut self, from: CellId, to: CellId, requirement: Requirement) -> Result<()> {
        if self.is_for_codes() && !requirement.suits_codes() {
            return Err(Error::input(
                "two codes are equal or differ, and have no distance: state a separation of 1 at most, or a modulo",
            ));
        }
        self.effective +=
            usize::from(requirement.has_effect() || matches!(requirement, Requirement::Override(_)));
        self.knows_neighbours |= requirement == Requirement::Handover;
        if requirement.counts_once_with_its_mirror() {
            let counts = self.mirrored.entry((from.min(to), from.max(to), requirement)).or_default();
            let side = usize::from(from > to);
            counts[side] += 1;
            if counts[side] <= counts[1 - side] {
                return Ok(());
            }
        }
        self.builder.relate(from, to, requirement)
    }

    fn interfere(&mut self, from: CellId, to: CellId, costs: [Option<Cost>; 2]) -> Result<()> {
        let mut costs = costs.map(|cost| cost.unwrap_or_default());
        if self.is_for_codes() {
            self.drops_adjacent |= std::mem::take(&mut costs[1]) > Cost::ZERO;
        }
        if costs == [Cost::ZERO; 2] {
            return Ok(());
        }
        self.effective += 1;
        for (stated, cost) in self.stated.entry((from, to)).or_default().iter_mut().zip(costs) {
            if cost > Cost::ZERO && std::mem::replace(stated, true) {
                let [from, to] = [from, to].map(|cell| quoted(&self.builder.draft.cell(cell).name));
                return Err(Error::input(format!("the interference from {from} to {to} is stated twice")));
            }
        }
        let [co, adjacent] = costs.map(|cost| cost.times(self.traffic[from.index()]));
        self.builder.relate(from, to, Requirement::Interference { co, adjacent })
    }

    fn read_triples(&mut self, source: Source, reading: &mut Reading) -> Result<()> {
        let table = self.table(source, &[&CORNERS[..], &[SEPARATION]].concat(), &[PENALTY])?;
        table.refuse_misspelt(&[PENALTY])?;
        table.refuse_stand_ins(&[PENALTY])?;
        let before = self.effective;
        table.for_each_row(|row| {
            let Some(cells @ [a, b, c]) = self.cells(row, CORNERS)? else { return Ok(()) };
            let separation =
                row.number(SEPARATION)?.ok_or_else(|| row.error(SEPARATION, "the separation is missing"))?;
            let too_small = |cell| {
                (self.builder.draft.cell(cell).demand as usize)
                    < cells.iter().filter(|&&other| other == cell).count()
            };
            if (a == b || b == c || a == c) && cells.into_iter().any(too_small) {
                return Err(row.whole_error("a triple needs three different transmitters"));
            }
            self.effective += usize::from(separation > Distance::ZERO);
            self.builder.triple(cells, separation, row.share(PENALTY)?)
        })?;
        self.close(&table, before, reading);
        Ok(())
    }
}
