//! The tables of rules: relations, square matrices and triples.

pub mod columns;
mod histograms;
mod matrix;

mod relations;

use std::collections::{BTreeMap, HashMap};

use self::columns::{ADJACENT, CO, CORNERS, PENALTY, SEPARATION};
use super::entry::Opened;
use super::manifest::Manifest;
use super::role::Role;
use crate::error::{Error, Result, quoted};
use crate::format::table::{Column, Row, Table, Tally};
use crate::format::{Reading, Source};
use crate::model::{CellId, Cost, ProblemBuilder, Requirement};

/// Collects rules from several tables, which may repeat or mirror each other.
pub struct RuleReader<'a> {
    manifest: &'a Manifest,
    builder: &'a mut ProblemBuilder,
    traffic: Vec<Cost>,
    /// Whether a direction has had its `co`, and its `adjacent`.
    stated: HashMap<(CellId, CellId), [bool; 2]>,
    /// How often a rule that adds up has been stated forwards, and backwards.
    mirrored: BTreeMap<(CellId, CellId, Requirement), [u32; 2]>,
    skipped: usize,
    /// Whether a problem of codes has stated an adjacent cost.
    drops_adjacent: bool,
    /// The rows of the table in hand with a number above 1 for a handover.
    counted: Tally,
}

impl<'a> RuleReader<'a> {
    pub fn new(manifest: &'a Manifest, builder: &'a mut ProblemBuilder, traffic: Vec<Cost>) -> Self {
        Self {
            manifest,
            builder,
            traffic,
            stated: HashMap::new(),
            mirrored: BTreeMap::new(),
            skipped: 0,
            drops_adjacent: false,
            counted: Tally::default(),
        }
    }

    /// Reads the tables, and reports the errors of them all together.
    pub fn read(mut self, tables: Vec<Opened>, reading: &mut Reading) -> Result<()> {
        let (lists, others): (Vec<_>, Vec<_>) = tables
            .into_iter()
            .partition(|table| table.role == Role::Relations && table.ci_threshold.is_none());
        let lists = self.relation_tables(lists.into_iter().map(|table| table.source));
        let mut outcomes: Vec<_> =
            lists.into_iter().map(|table| self.read_relations(&table?, reading)).collect();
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
        let skipped = format!("skipped {} rows or columns that name unknown cells", self.skipped);
        reading.warnings.extend((self.skipped > 0).then_some(skipped));
        reading.warnings.extend(
            self.drops_adjacent.then(|| "ignored the adjacent costs, as no two codes are adjacent".into()),
        );
        Ok(())
    }

    fn is_for_codes(&self) -> bool {
        self.builder.draft.codes.is_some()
    }

    /// A table whose rows name cells.
    fn table(&self, source: Source, required: &[Column], optional: &[Column]) -> Result<Table> {
        let mut table = self.manifest.table(source, required, optional)?;
        table.skip_header_without(|name| self.builder.lookup(name).is_some());
        Ok(table)
    }

    /// `None` for an unknown cell that is to be skipped.
    fn find(&self, name: &str) -> Result<Option<CellId>> {
        if self.manifest.skip_unknown {
            Ok(self.builder.lookup(name))
        } else {
            self.builder.find(name).map(Some)
        }
    }

    fn is_commented_out(&self, row: &Row) -> bool {
        row.skip_as_comment(|name| self.builder.lookup(name).is_some())
    }

    fn cells<const N: usize>(&mut self, row: &Row, columns: [Column; N]) -> Result<Option<[CellId; N]>> {
        if self.is_commented_out(row) {
            return Ok(None);
        }
        let mut cells = [CellId(0); N];
        for (cell, column) in cells.iter_mut().zip(columns) {
            let name =
                if self.manifest.skip_unknown && row.text(column).is_none() { "" } else { row.name(column)? };
            let Some(found) = self.find(name).map_err(|error| row.error(column, error))? else {
                self.skipped += 1;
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
            self.builder.triple(cells, separation, row.cost(PENALTY)?)
        })?;
        reading.warnings.extend(table.warnings());
        Ok(())
    }
}
