//! Refuses to pass over a column that seems to hold pins, rules, the channels which a plan lacks, or which one is the BCCH.
//!
//! A live channel that the reader misses would be retuned without counting as a change. Such a column gives itself away:
//! it holds valid channels on the very rows of the cells that are short of some.

use std::collections::HashSet;

use super::layout::{FIXED, MOVE_COST, PlanTable, Shape};
use crate::error::{Result, quoted, some_of};
use crate::format::table::{Table, plain, rule_suggested_by};
use crate::model::{Channel, ChannelSet, Problem};
use crate::sorting::Sorting;

/// Parts of headings that speak of channels, and of those that speak of something else than live ones.
const CHANNEL_WORDS: [&str; 10] =
    ["tch", "arfcn", "freq", "fréq", "frec", "chan", "kanal", "canal", "carrier", "hop"];
const OTHER_WORDS: [&str; 18] = [
    "old", "prev", "former", "block", "forbid", "allow", "count", "numberof", "drop", "demand", "trxs",
    "required", "prio", "height", "azim", "beam", "band", "cocell",
];
/// Headings that speak of a channel if a number follows, as in `F2`.
const NUMBERED_STEMS: [&str; 4] = ["f", "ch", "trx", "tx"];

/// What the fields of one ignored column are like.
#[derive(Clone, Copy, Default)]
struct ColumnValues {
    /// A cell that is short of channels has one here that was not read.
    fills_a_gap: bool,
    /// A cell that is short of channels has something else here.
    has_other_values: bool,
    /// How many cells that have all their channels have a value here, and how many have none.
    complete_filled: usize,
    complete_blank: usize,
}

impl ColumnValues {
    /// Under a heading that says nothing, it takes values that are there only where channels are missing.
    fn is_enough(self, heading: &str) -> bool {
        let follows_the_gaps = self.complete_filled == 0 && self.complete_blank > 0 && !self.has_other_values;
        let heading: String =
            heading.to_lowercase().chars().filter(|letter| letter.is_alphanumeric()).collect();
        let stem = heading.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let has_any = |words: &[&str]| words.iter().any(|word| heading.contains(word));
        let is_named = has_any(&CHANNEL_WORDS) || stem != heading && NUMBERED_STEMS.contains(&stem);
        self.fills_a_gap && !has_any(&OTHER_WORDS) && (is_named || follows_the_gaps)
    }
}

pub fn check(read: &PlanTable, problem: &Problem, needs_pins: bool) -> Result<()> {
    if needs_pins {
        read.table.refuse_misspelt(&[FIXED, MOVE_COST])?;
    }
    refuse_rules(&read.table, problem)?;
    let has_other_use = |heading: &str| {
        read.table.is_ignored(heading) || problem.dialect.renames.iter().any(|(_, own)| own == heading)
    };
    let is_passed_over =
        |&(place, heading): &(usize, &str)| !read.layout.reads(place) && !has_other_use(heading);
    let ignored: Vec<(usize, &str)> = read.table.header().enumerate().filter(is_passed_over).collect();
    match channel_columns(read, &ignored, problem)?.or(bcch_marks(read, &ignored, problem)?) {
        Some(cause) => Err(read.table.header_error(cause)),
        None => Ok(()),
    }
}

/// Rules are read from the table of cells, so one that only a plan has would be lost.
fn refuse_rules(table: &Table, problem: &Problem) -> Result<()> {
    let is_rule = |&(place, heading): &(usize, &str)| {
        rule_suggested_by(heading).is_some_and(|rule| rule != "hopping")
            && !problem.dialect.familiar.iter().any(|known| plain(known) == plain(heading))
            && table.values(place).any(|value| value.contains(|digit| matches!(digit, '1'..='9')))
    };
    table.unread().find(is_rule).map_or(Ok(()), |(place, heading)| {
        let heading = quoted(heading);
        Err(table.header_error(format!(
            "column {} is headed {heading}, and a plan states no rules: move it to the table of cells, or if it is \
             something else, state ignore = [{heading}]",
            place + 1
        )))
    })
}

/// What to say if some of the `ignored` columns hold channels. Only a table with one row for each cell can have them.
fn channel_columns(read: &PlanTable, ignored: &[(usize, &str)], problem: &Problem) -> Result<Option<String>> {
    let (matching, mut listed) = (&read.matching, HashSet::new());
    let mut cells = read.rows.iter().filter_map(|entries| matching.cells[entries.start]);
    if ignored.is_empty() || problem.codes.is_some() || !cells.all(|cell| listed.insert(cell)) {
        return Ok(None);
    }
    let (mut seen, mut rows) = (vec![ColumnValues::default(); ignored.len()], read.rows.iter());
    read.table.for_each_row(|row| {
        let Some(cell) = rows.next().and_then(|entries| matching.cells[entries.start]) else { return Ok(()) };
        let channels = &matching.file.plan.channels[problem.trxs(cell)];
        let (live, is_short) =
            (ChannelSet::from_iter(channels.iter().flatten().copied()), channels.contains(&None));
        let position = |number: Channel| problem.spectrum.numbering.position(number);
        for (&(place, _), seen) in ignored.iter().zip(&mut seen) {
            let values = row.channel_list(place, true).map(|list| list.into_iter().flatten().map(position));
            match (values.map(Vec::from_iter).as_deref(), is_short) {
                (Ok([]), false) => seen.complete_blank += 1,
                (_, false) => seen.complete_filled += 1,
                (Ok(values), true) if values.iter().all(|&value| problem.spectrum.contains(value)) => {
                    seen.fills_a_gap |= values.iter().any(|&value| !live.contains(value));
                }
                (_, true) => seen.has_other_values = true,
            }
        }
        Ok(())
    })?;
    let suspects = ignored.iter().zip(seen).filter(|((_, heading), seen)| seen.is_enough(heading));
    let names =
        some_of(suspects.map(|((place, heading), _)| format!("column {} ({})", place + 1, quoted(heading))));
    Ok((!names.is_empty()).then(|| {
        format!(
            "some cells are short of channels, and there seem to be more in {names}. Head columns of traffic \
             channels TCH1, TCH2 and so on, or if they are something else, list them under `ignore` in the problem"
        )
    }))
}

/// What to say if an ignored column of a long table says BCCH on other rows than those that were read as such.
fn bcch_marks(read: &PlanTable, ignored: &[(usize, &str)], problem: &Problem) -> Result<Option<String>> {
    if ignored.is_empty() || matches!(read.layout.shape, Shape::Wide { .. }) {
        return Ok(None);
    }
    // The cell and the column of each mark, and whether its row was read as a TCH.
    let (mut marks, mut entries) = (Vec::new(), 0..);
    read.table.for_each_row(|row| {
        let entry = entries.next();
        let Some(cell) = entry.and_then(|entry| read.matching.cells[entry]) else { return Ok(()) };
        let is_repeat =
            read.matching.repeats.binary_search_by_key(&entry, |&(repeat, _)| Some(repeat)).is_ok();
        let is_first =
            is_repeat || problem.trxs(cell).next().is_none_or(|trx| read.matching.entry_of[trx] == entry);
        for &(place, _) in ignored.iter().filter(|&&(place, _)| row.field(place).eq_ignore_ascii_case("bcch"))
        {
            marks.push((cell, place, !is_first));
        }
        Ok(())
    })?;
    // A mark on the cell's first transmitter sorts first, and excuses the others in its column.
    marks.order();
    marks.dedup_by_key(|&mut (cell, place, _)| (cell, place));
    let names =
        some_of(marks.iter().filter(|mark| mark.2).map(|&(cell, ..)| quoted(&problem.cell(cell).name)));
    Ok((!names.is_empty()).then(|| {
        format!("the row that says BCCH would be read as a TCH in {names}. Put each BCCH first in its cell, with the lowest trx")
    }))
}
