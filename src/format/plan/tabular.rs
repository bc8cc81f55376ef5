//! Plans as tables: long, with a row for each transmitter, or wide, with a row for each cell.

use std::collections::HashSet;
use std::ops::Range;

use super::seating::{Faults, Seating};
use super::{Entry, Strangers, unread};
use crate::error::{Error, Result, quoted};
use crate::format::Source;
use crate::format::table::{Column, Row, Table};
use crate::model::{Hold, Problem, name_key};

pub const CELL: Column = Column::new("cell", &["cellname", "cellid", "name", "sector", "link"]);
const TRX: Column = Column::new("trx", &["trxindex", "trxid", "index", "trxno", "trxnumber"]);
const CHANNEL: Column = Column::new("channel", &["arfcn", "frequency", "freq", "mhz"]);
const FIXED: Column = Column::new("fixed", &["pinned", "locked", "frozen"]);
const MOVE_COST: Column = Column::new("move_cost", &[]);
const BCCH: Column =
    Column::new("bcch", &["bccharfcn", "bcchchannel", "bcchno", "bcchfreq", "bcchfrequency"]);
const OPTIONAL: [Column; 5] = [TRX, CHANNEL, FIXED, MOVE_COST, BCCH];

/// The places of the columns that a plan is read from.
pub struct Layout {
    pub cell: usize,
    /// The only channel of a row, or its BCCH.
    pub channel: usize,
    pub shape: Shape,
    /// Those of pins and move costs.
    pub holds: Vec<usize>,
}

pub enum Shape {
    Long { trx: Option<usize> },
    Wide { traffic: Vec<usize> },
}

pub struct PlanTable {
    pub table: Table,
    pub layout: Layout,
    /// The entries of each row.
    pub rows: Vec<Range<usize>>,
    /// The line that each row starts on.
    pub lines: Vec<usize>,
    pub seating: Seating,
}

pub fn read(source: Source, problem: &Problem, strangers: Strangers) -> Result<PlanTable> {
    let name = source.name.clone();
    let mut table =
        Table::new(source, &[CELL], &OPTIONAL, &problem.dialect)?.with_spectrum(&problem.spectrum);
    let (layout, unused) = Layout::of(&mut table)?;
    let (mut entries, mut rows, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    table.for_each_row(|row| {
        let start = entries.len();
        entries.extend(layout.entries(row)?);
        rows.push(start..entries.len());
        lines.push(row.line());
        Ok(())
    })?;

    let ids = problem.cells_by_name();
    let cells = entries.iter().map(|entry| ids.get(&name_key(&entry.cell)).copied()).collect();
    let seated = Seating::new(&name, problem, entries, cells).and_then(|seating| {
        let faults =
            if strangers == Strangers::Refuse { seating.refuse_strangers(problem) } else { Faults::new() };
        if faults.is_empty() { Ok(seating) } else { Err(faults) }
    });
    let mut seating = seated.map_err(|faults| on_their_rows(&table, &rows, &faults))?;
    seating.note_strangers(&name, problem)?;
    seating.file.warnings.extend(table.warnings());
    seating.file.holds_were_read = table.refuse_misspelt(&[FIXED, MOVE_COST]);
    let heading = |place| quoted(table.header().nth(place).unwrap_or_default());
    seating.file.warnings.extend(unused.into_iter().map(|place| {
        format!("{name}: read the channels from {}, and ignored {}", heading(layout.channel), heading(place))
    }));
    let mut read = PlanTable { table, layout, rows, lines, seating };
    for doubt in
        [unread::channel_columns(&read, problem)?, unread::bcch_marks(&read, problem)?].into_iter().flatten()
    {
        read.seating.file.doubt(format!("{name}: {doubt}"));
    }
    Ok(read)
}

/// Puts the line in front of each fault.
fn on_their_rows(table: &Table, rows: &[Range<usize>], faults: &Faults) -> Error {
    let mut rows = rows.iter().cloned();
    let outcome =
        table.for_each_row(|row| match rows.next().and_then(|entries| faults.range(entries).next()) {
            Some((_, fault)) => Err(row.error(CELL, fault)),
            None => Ok(()),
        });
    outcome.expect_err("each entry is on some row")
}

impl Layout {
    /// Also returns the places of any columns of channels that this layout has no use for.
    fn of(table: &mut Table) -> Result<(Self, Vec<usize>)> {
        let [cell, trx, channel, fixed, move_cost, bcch] =
            [CELL, TRX, CHANNEL, FIXED, MOVE_COST, BCCH].map(|column| table.place(column));
        let traffic = table.claim_numbered("tch");
        let (channel, shape, unused) = match (channel, bcch) {
            (None, None) => return Err(table.missing(CHANNEL)),
            (Some(channel), _) if traffic.is_empty() || has_row_for_each_trx(table) => {
                (channel, Shape::Long { trx }, bcch.into_iter().chain(traffic).collect())
            }
            (channel, Some(bcch)) => (bcch, Shape::Wide { traffic }, channel.into_iter().collect()),
            (Some(bcch), None) => (bcch, Shape::Wide { traffic }, Vec::new()),
        };
        let cell = cell.ok_or_else(|| table.missing(CELL))?;
        Ok((Self { cell, channel, shape, holds: fixed.into_iter().chain(move_cost).collect() }, unused))
    }

    pub fn reads(&self, place: usize) -> bool {
        [self.cell, self.channel].contains(&place)
            || self.holds.contains(&place)
            || match &self.shape {
                Shape::Long { trx } => *trx == Some(place),
                Shape::Wide { traffic } => traffic.contains(&place),
            }
    }

    fn entries(&self, row: &Row) -> Result<Vec<Entry>> {
        let cell = row.name(CELL)?;
        let hold = match (row.flag(FIXED)?, row.cost(MOVE_COST)?) {
            (true, _) => Hold::Fixed,
            (false, cost) => cost.map_or(Hold::Free, Hold::MoveCost),
        };
        let entry = |trx, channel| Entry { cell: cell.into(), trx, channel, hold };
        let first = row.read_at(self.channel, str::parse)?;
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
