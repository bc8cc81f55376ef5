//! Plans as tables.

use std::ops::Range;

use super::layout::{self, CELL, Layout, PlanTable};
use super::matching::{Faults, Matching};
use super::{UnknownCells, ignored_columns};
use crate::error::{Error, Result, quoted};
use crate::format::Source;
use crate::format::table::{Table, Tally, plain};
use crate::model::{Channel, ChannelSet, Problem, name_key};

pub fn read(source: Source, problem: &Problem, unknown_cells: UnknownCells) -> Result<PlanTable> {
    read_as(source, problem, unknown_cells, Layout::of_plan)
}

/// Reads a table that is to take a plan, and may have no channels yet.
pub fn read_template(source: Source, problem: &Problem) -> Result<PlanTable> {
    let read = read_as(source, problem, UnknownCells::Warn, Layout::of_template)?;
    match column_of_bands(&read, problem) {
        Some(heading) => Err(read.table.header_error(format!(
            "the plan would go under {}, which seems to hold bands and not channels: give it another heading",
            quoted(heading)
        ))),
        None => Ok(read),
    }
}

/// The heading of the column that is read as channels, if it has only a few other numbers, such as 900 and 1800.
fn column_of_bands<'a>(read: &'a PlanTable, problem: &Problem) -> Option<&'a str> {
    const HEADINGS: [&str; 3] = ["frequency", "freq", "mhz"];
    const MOST_BANDS: usize = 6;
    let heading = read.table.header().nth(read.layout.channel?)?;
    let values: Vec<Channel> =
        read.rows.iter().filter_map(|row| read.matching.position(problem, row.start)).collect();
    let distinct = ChannelSet::from(values.clone());
    let are_bands = distinct.as_slice().len() < values.len().min(MOST_BANDS + 1)
        && !distinct.as_slice().iter().any(|&value| problem.spectrum.contains(value));
    (are_bands && HEADINGS.contains(&&*plain(heading))).then_some(heading)
}

fn read_as(
    source: Source,
    problem: &Problem,
    unknown_cells: UnknownCells,
    lay_out: fn(&mut Table, &Problem) -> Result<Layout>,
) -> Result<PlanTable> {
    let (name, is_judged) = (source.name.clone(), unknown_cells == UnknownCells::Refuse);
    let mut table = layout::table(source, problem)?;
    let layout = lay_out(&mut table, problem)?;
    let (mut entries, mut rows, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    let mut stale = Tally::default();
    table.for_each_row(|row| {
        let start = entries.len();
        entries.extend(layout.entries(row, problem.spectrum.numbering)?);
        rows.push(start..entries.len());
        lines.push(row.line());
        if layout.has_stale_part(row, problem)? {
            stale.add(row.line());
        }
        Ok(())
    })?;

    let ids = problem.cells_by_name();
    let cells = entries.iter().map(|entry| ids.get(&name_key(&entry.cell)).copied()).collect();
    let matched = Matching::new(&name, problem, entries, cells)
        .and_then(|matching| matching.checked(problem, unknown_cells, is_judged));
    let mut matching = matched.map_err(|faults| on_their_rows(&table, &rows, &faults))?;
    matching.note_unknown_cells(&name)?;
    matching.file.warnings.extend(table.warnings());
    let cause = "the columns with the parts of the code do not agree with it, and the whole code is taken";
    matching.file.warnings.extend(table.warning_on(stale, cause));
    let read = PlanTable { table, layout, rows, lines, matching };
    ignored_columns::check(&read, problem, !is_judged).map(|()| read)
}

/// Puts the line in front of each fault.
fn on_their_rows(table: &Table, rows: &[Range<usize>], faults: &Faults) -> Error {
    let mut rows = rows.iter().cloned();
    let first_in = |entries: Range<usize>| {
        faults
            .get(faults.partition_point(|(entry, _)| *entry < entries.start))
            .filter(|(entry, _)| *entry < entries.end)
    };
    let outcome = table.for_each_row(|row| {
        rows.next().and_then(first_in).map_or(Ok(()), |(_, fault)| Err(row.error(CELL, fault)))
    });
    outcome.expect_err("each entry is on some row")
}
