//! Cells that a plan lists and its problem lacks.

use std::collections::HashMap;

use super::matching::{Faults, Matching};
use crate::error::{Error, Result, quoted, some_of, unknown};
use crate::model::{CellId, Problem};
use crate::sorting::Sorting;

/// Looking for the name that was meant takes a pass over all cells, so it is done for only so many.
const MOST_HINTS: usize = 20;
/// Shorter names that differ by a letter are too often different cells.
const LETTERS_TO_MISSPELL: usize = 5;

/// What to do about a table's row for a cell that the problem does not have.
#[derive(Clone, Copy, PartialEq)]
pub enum UnknownCells {
    /// Refuse it if some transmitter of the problem has no row, since the row may be meant for it.
    Refuse,
    /// It may have gone since the plan was made.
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

    /// See [`UnknownCells::Refuse`].
    pub(super) fn refuse_unknown_cells(&self, problem: &Problem) -> Faults {
        let (mut faults, mut seen) = (Faults::new(), Vec::new());
        if self.lacking_rows(problem).is_empty() {
            return faults;
        }
        for (entry, name) in self.unknown_cells() {
            if seen.len() < MOST_HINTS && !seen.contains(&name) {
                seen.push(name);
                faults.push((entry, unknown("cell", name, problem.cells.iter().map(|cell| &*cell.name))));
            }
        }
        faults
    }

    /// `name` is what messages call the file.
    pub(super) fn note_unknown_cells(&mut self, name: &str, problem: &Problem) -> Result<()> {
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
        let misspelt = some_of(misspellings(problem, &gone, &self.lacking_rows(problem)));
        self.file.warnings.push(format!("{name}: {count} no longer in the problem, and left out: {some}"));
        if !misspelt.is_empty() {
            self.file.doubt(format!(
                "{name}: some rows seem to be meant for cells that lack some: {misspelt}. Correct their names, \
                 or delete them"
            ));
        }
        Ok(())
    }
}

/// Cells of one network differ in their numbers, or by one letter for another. A name that differs only in
/// case, punctuation, leading zeros, or a letter dropped or swapped with the next, is the same one misspelt.
fn misspellings(problem: &Problem, gone: &[&str], lacking: &[CellId]) -> Vec<String> {
    let mut by_numbers: HashMap<Vec<&str>, Vec<(String, &str)>> = HashMap::new();
    for name in lacking.iter().map(|&cell| &*problem.cell(cell).name) {
        by_numbers.entry(numbers(name)).or_default().push((letters(name), name));
    }
    let meant = |name: &&str| {
        let own = letters(name);
        let (_, meant) = by_numbers.get(&numbers(name))?.iter().find(|(other, _)| is_slip(&own, other))?;
        Some(format!("{} for {}", quoted(name), quoted(meant)))
    };
    gone.iter().filter_map(meant).take(MOST_HINTS).collect()
}

/// A spreadsheet turns the name `007` into `7`, or into `7.0`.
fn numbers(name: &str) -> Vec<&str> {
    let runs = name.strip_suffix(".0").unwrap_or(name).split(|letter: char| !letter.is_ascii_digit());
    runs.filter(|run| !run.is_empty()).map(|run| run.trim_start_matches('0')).collect()
}

fn letters(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

fn is_slip(a: &str, b: &str) -> bool {
    let (length, other) = (a.chars().count(), b.chars().count());
    a == b
        || length.min(other) >= LETTERS_TO_MISSPELL
            && length.abs_diff(other) <= 1
            && strsim::osa_distance(a, b) == 1
            && strsim::hamming(a, b) != Ok(1)
}
