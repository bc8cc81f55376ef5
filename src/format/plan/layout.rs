//! The columns of a plan table: long, with a row for each transmitter, or wide, with a row for each cell.

use std::collections::HashSet;
use std::ops::Range;

use super::code_columns::{BSIC, CodeParts, code_columns};
use super::matching::{Entry, Matching};
use crate::error::{Result, quoted};
use crate::format::Source;
use crate::format::table::{Column, Row, Table};
use crate::model::{CellId, Channel, CodeKind, Hold, Numbering, Problem, name_key};

pub const CELL: Column = Column::new("cell", &["cellname", "cellid", "name", "sector", "link"]);
const TRX: Column = Column::new("trx", &["trxindex", "trxid", "index", "trxno", "trxnumber"]);
const CHANNEL: Column = Column::new("channel", &["arfcn", "frequency", "freq", "mhz"]);
pub const FIXED: Column = Column::new("fixed", &["pinned", "locked", "frozen"]);
pub const MOVE_COST: Column = Column::new("move_cost", &[]);
const BCCH: Column =
    Column::new("bcch", &["bccharfcn", "bcchchannel", "bcchno", "bcchfreq", "bcchfrequency"]);
const OPTIONAL: [Column; 5] = [TRX, CHANNEL, FIXED, MOVE_COST, BCCH];

/// A cell has one code, and any column of channels or transmitters beside it is about something else.
const OF_CODES: [Column; 3] = [Column::new("channel", &["code"]), FIXED, MOVE_COST];

/// The places of the columns that a plan is read from.
pub struct Layout {
    /// Several, if a name is made of several columns.
    pub cell: Vec<usize>,
    /// The only channel of a row, or its BCCH. Only a table that is still to take a plan, or has its codes in parts,
    /// may lack it.
    pub channel: Option<usize>,
    /// Those of its codes, or beside a plan of channels, of its BSICs.
    pub parts: CodeParts,
    /// Whether the plan is in those alone.
    pub is_in_parts: bool,
    bsic: Option<usize>,
    pub shape: Shape,
    /// Those of pins and move costs.
    pub holds: Vec<usize>,
    /// Those of any columns of channels that it has no use for.
    pub unused: Vec<usize>,
}

pub enum Shape {
    Long { trx: Option<usize> },
    Wide { traffic: Vec<usize> },
}

/// Finds the header of a plan table.
pub fn table(source: Source, problem: &Problem) -> Result<Table> {
    let optional = if problem.codes.is_some() { &OF_CODES[..] } else { &OPTIONAL };
    let optional = [optional, code_columns(problem.codes.map(|codes| codes.kind))].concat();
    let mut table =
        Table::new(source, &[CELL], &optional, &problem.dialect)?.with_spectrum(&problem.spectrum);
    table.expect_ignored(|heading| problem.codes.is_some() && heading == TRX.name);
    Ok(table)
}

impl Layout {
    /// That of a table which has a plan.
    pub fn of_plan(table: &mut Table, problem: &Problem) -> Result<Self> {
        let layout = Self::of(table, problem)?;
        if layout.channel.is_some() || layout.is_in_parts { Ok(layout) } else { Err(table.missing(CHANNEL)) }
    }

    /// That of a table which is to take a plan. One with a row for each cell keeps to that, and gets more columns.
    pub fn of_template(table: &mut Table, problem: &Problem) -> Result<Self> {
        let layout = Self::of(table, problem)?;
        let Shape::Long { trx } = layout.shape else { return Ok(layout) };
        let rows = rows_of_cells(table, problem);
        let demand = |cell| problem.cell(cell).demand;
        let is_wide = match (layout.channel, trx) {
            _ if has_row_for_each_trx(table) => false,
            (None, trx) => trx.is_some() || problem.cells.iter().any(|cell| cell.demand > 1),
            _ if rows.iter().all(|&(cell, _)| demand(cell) <= 1) => false,
            (Some(_), Some(_)) => rows.iter().all(|&(cell, trx)| trx == Some(demand(cell))),
            // A bare list of names and channels is as well a long table.
            (Some(_), None) => table.unclaimed().next().is_some() && layout.unused.is_empty(),
        };
        Ok(if is_wide { Self { shape: Shape::Wide { traffic: Vec::new() }, ..layout } } else { layout })
    }

    fn of(table: &mut Table, problem: &Problem) -> Result<Self> {
        let [trx, channel, fixed, move_cost, bcch] =
            [TRX, CHANNEL, FIXED, MOVE_COST, BCCH].map(|column| table.place(column));
        let traffic = if problem.codes.is_some() { Vec::new() } else { table.claim_numbered("tch") };
        let is_named = |column: Column| table.own_name(column.name).is_some();
        let (channel, shape, unused) = match (channel, bcch) {
            (channel, None) if traffic.is_empty() => (channel, Shape::Long { trx }, Vec::new()),
            (Some(_), _) if has_row_for_each_trx(table) || traffic.is_empty() && is_named(CHANNEL) => {
                (channel, Shape::Long { trx }, bcch.into_iter().chain(traffic).collect())
            }
            (Some(channel), Some(bcch)) if traffic.is_empty() => {
                let [a, b] =
                    [channel, bcch].map(|place| quoted(table.header().nth(place).unwrap_or_default()));
                return Err(table.header_error(format!(
                    "{a} and {b} could each hold the channels: list the other one under `ignore` in the problem"
                )));
            }
            (channel, Some(_)) => (bcch, Shape::Wide { traffic }, channel.into_iter().collect()),
            (channel, None) => (channel, Shape::Wide { traffic }, Vec::new()),
        };
        let cell = table.places_of(CELL).collect();
        let parts = CodeParts::of(table, problem.codes.map_or(CodeKind::Bsic, |codes| codes.kind));
        let is_in_parts = problem.codes.is_some() && channel.is_none() && parts.are_whole();
        let holds = fixed.into_iter().chain(move_cost).collect();
        Ok(Self { cell, channel, parts, is_in_parts, bsic: table.place(BSIC), shape, holds, unused })
    }

    pub fn reads(&self, place: usize) -> bool {
        self.cell.contains(&place)
            || self.channel == Some(place)
            || self.parts.places().chain(self.parts.tsc).chain(self.bsic).any(|own| own == place)
            || self.holds.contains(&place)
            || match &self.shape {
                Shape::Long { trx } => *trx == Some(place),
                Shape::Wide { traffic } => traffic.contains(&place),
            }
    }

    pub fn entries(&self, row: &Row, numbering: Numbering) -> Result<Vec<Entry>> {
        let cell = row.name(CELL)?;
        let hold = match (row.flag(FIXED)?, row.cost(MOVE_COST)?) {
            (true, _) => Hold::Fixed,
            (false, cost) => cost.map_or(Hold::Free, Hold::MoveCost),
        };
        let entry = |trx, channel| Entry { cell: cell.into(), trx, channel, hold };
        let first = self.first_channel(row, numbering)?;
        match &self.shape {
            Shape::Long { .. } => Ok(vec![entry(row.count(TRX)?.map(|trx| trx as usize), first)]),
            Shape::Wide { traffic } => {
                let mut channels = vec![first];
                for &place in traffic {
                    channels.extend(row.channel_list(place, traffic.len() == 1)?);
                }
                Ok(channels.into_iter().enumerate().map(|(trx, channel)| entry(Some(trx), channel)).collect())
            }
        }
    }

    /// As files number it.
    fn first_channel(&self, row: &Row, numbering: Numbering) -> Result<Option<Channel>> {
        match self.channel {
            Some(place) => row.read_at(place, |text| numbering.check(text.parse()?)),
            None if self.is_in_parts => Ok(self.parts.read(row)?.map(|code| numbering.number(code))),
            None => Ok(None),
        }
    }

    /// Whether a row of a plan of codes has a part that is not that of its code. Refuses one that shows its BSIC to be
    /// in the other notation.
    pub fn has_stale_part(&self, row: &Row, problem: &Problem) -> Result<bool> {
        let (numbering, Some(codes)) = (problem.spectrum.numbering, problem.codes) else { return Ok(false) };
        let Some(number) = self.first_channel(row, numbering)? else { return Ok(false) };
        let Some(place) = self.parts.differing(row, numbering.position(number)) else { return Ok(false) };
        let (other, name) = match numbering {
            Numbering::Octal => (Numbering::Plain, "decimal"),
            _ => (Numbering::Octal, "octal"),
        };
        if codes.kind == CodeKind::Bsic && self.parts.read(row).ok() == Some(Some(other.position(number))) {
            let cause = format!(
                "this agrees with the BSIC only if that is {name}: state notation = {name:?} under [codes], or correct it"
            );
            return Err(row.error_in(place, cause));
        }
        Ok(true)
    }
}

/// A wide table names each cell once, and its `trx` column, if any, is a count.
fn has_row_for_each_trx(table: &Table) -> bool {
    let (mut seen, mut is_long, mut counts_from_zero) = (HashSet::new(), false, table.has(TRX));
    // Faulty rows are reported when the entries are read.
    let _ = table.for_each_row(|row| {
        is_long |= !seen.insert(row.name(CELL)?.to_string());
        counts_from_zero &= row.text(TRX) == Some("0");
        Ok(())
    });
    is_long || counts_from_zero
}

/// The rows that name a cell of the problem, each with its `trx`. Faulty rows are passed over.
pub fn rows_of_cells(table: &Table, problem: &Problem) -> Vec<(CellId, Option<u32>)> {
    let (ids, mut rows) = (problem.cells_by_name(), Vec::new());
    let _ = table.for_each_row(|row| {
        let cell = row.text(CELL).and_then(|name| ids.get(&name_key(name)));
        rows.extend(cell.map(|&cell| (cell, row.count(TRX).ok().flatten())));
        Ok(())
    });
    rows
}

/// A table whose entries have been read and matched.
pub struct PlanTable {
    pub table: Table,
    pub layout: Layout,
    /// The entries of each row.
    pub rows: Vec<Range<usize>>,
    /// The line that each row starts on.
    pub lines: Vec<usize>,
    pub matching: Matching,
}
