//! Cells that a plan lists and its problem lacks.

use std::collections::{HashMap, HashSet};

use super::matching::{Faults, Matching};
use crate::error::{Error, Result, nearest, quoted, some_of, unknown};
use crate::model::{CellId, Hold, Problem};
use crate::sorting::Sorting;

/// Looking for the name that was meant takes a pass over all cells, so it is done for only so many.
const MOST_HINTS: usize = 20;
/// Shorter names that differ by a letter are too often different cells.
const LETTERS_TO_MISSPELL: usize = 5;

/// What to do about a table's row for a cell that the problem does not have.
#[derive(Clone, Copy, PartialEq)]
pub enum UnknownCells {
    /// For a plan that is judged as it stands. Refuse the row if some transmitter of the problem has none, since it
    /// may be meant for that. Also refuse a carrier beyond a cell's demand that breaks a hard rule.
    Refuse,
    /// For a live plan, whose cell may have gone since. Refuse the row only if its name seems misspelt.
    Warn,
}

impl Matching {
    fn unknown_cells(&self) -> impl Iterator<Item = (usize, &str)> {
        let entries = self.entries.iter().enumerate();
        entries.filter(|&(place, _)| self.cells[place].is_none()).map(|(place, entry)| (place, &*entry.cell))
    }

    /// The cells of which some transmitter has no entry.
    fn lacking_rows(&self, problem: &Problem) -> Vec<CellId> {
        problem.cell_ids().filter(|&cell| self.entry_of[problem.trxs(cell)].contains(&None)).collect()
    }

    /// Refuses the rows that may be meant for a transmitter which has none.
    pub(super) fn refuse_unknown_cells(&self, problem: &Problem, unknown_cells: UnknownCells) -> Faults {
        let lacking: Vec<&str> =
            self.lacking_rows(problem).into_iter().map(|cell| &*problem.cell(cell).name).collect();
        let mut by_numbers: HashMap<Vec<&str>, Vec<(String, &str)>> = HashMap::new();
        lacking
            .iter()
            .for_each(|name| by_numbers.entry(numbers(name)).or_default().push((letters(name), name)));
        let (mut seen, mut pins) = (HashSet::new(), 0..MOST_HINTS);
        let fault = |(entry, name): (usize, &str)| {
            if unknown_cells == UnknownCells::Refuse {
                return Some((entry, unknown("cell", name, problem.cells.iter().map(|cell| &*cell.name))));
            }
            let (own, alike) = (letters(name), by_numbers.get(&numbers(name)).into_iter().flatten());
            let misspelt = alike.into_iter().find(|(other, _)| is_slip(&own, other)).map(|&(_, meant)| meant);
            // A pin that is lost does more harm, so less likeness will do.
            let is_pinned = self.entries[entry].hold == Hold::Fixed && pins.next().is_some();
            let meant = misspelt.or_else(|| nearest(name, lacking.iter().copied().filter(|_| is_pinned)))?;
            let [name, meant] = [name, meant].map(quoted);
            let cause = format!(
                "unknown cell {name} (did you mean {meant}?): correct the name, or if it is another cell, delete its rows"
            );
            Some((entry, Error::input(cause)))
        };
        let suspects = self.unknown_cells().filter(|&(_, name)| !lacking.is_empty() && seen.insert(name));
        suspects.filter_map(fault).take(MOST_HINTS).collect()
    }

    /// `name` is what messages call the file.
    pub(super) fn note_unknown_cells(&mut self, name: &str) -> Result<()> {
        let mut gone: Vec<&str> = self.unknown_cells().map(|(_, cell)| cell).collect();
        gone.order();
        gone.dedup();
        let (count, some) = (gone.len(), some_of(gone.iter().map(|cell| quoted(cell))));
        if gone.is_empty() {
            return Ok(());
        }
        if self.cells.iter().all(Option::is_none) {
            return Err(Error::input(format!("{name}: none of its cells is in the problem ({some})")));
        }
        self.file.warnings.push(format!("{name}: {count} no longer in the problem, and left out: {some}"));
        Ok(())
    }
}

/// A spreadsheet turns the name `007` into `7`, or into `7.0`.
fn numbers(name: &str) -> Vec<&str> {
    let runs = name.strip_suffix(".0").unwrap_or(name).split(|letter: char| !letter.is_ascii_digit());
    runs.filter(|run| !run.is_empty()).map(|run| run.trim_start_matches('0')).collect()
}

fn letters(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

/// Cells of one network differ in their numbers, or by one letter for another. A name that differs only in
/// case, punctuation, leading zeros, or a letter dropped or swapped with the next, is the same one misspelt.
fn is_slip(a: &str, b: &str) -> bool {
    let (length, other) = (a.chars().count(), b.chars().count());
    a == b
        || length.min(other) >= LETTERS_TO_MISSPELL
            && length.abs_diff(other) <= 1
            && strsim::osa_distance(a, b) == 1
            && strsim::hamming(a, b) != Ok(1)
}
