//! Tells the user how the entries of a plan were read, where the file did not simply say.

use super::Seating;
use crate::error::quoted;
use crate::format::plan::{Entry, some_of};
use crate::model::{CellId, Hold, Problem};
use crate::sorting::Sorting;

impl Seating {
    /// `headless` cells have no entry for their BCCH, and `gapped` ones skip a number.
    pub(super) fn note_numbering(
        &mut self,
        name: &str,
        problem: &Problem,
        headless: &[CellId],
        gapped: &[CellId],
    ) {
        let names = |cells: &[CellId]| some_of(cells.iter().map(|&cell| quoted(&problem.cell(cell).name)));
        let first = self.first_trx;
        if first == 1 {
            self.file.warnings.push(format!("{name}: trx counts from 1 here, so trx 1 is read as the BCCH"));
        }
        if self.never_says_zero() && first == 0 && 2 * headless.len() > problem.cells.len() {
            self.file.doubt(format!(
                "{name}: no row has trx 0, so every row is read as a TCH. If trx counts from 1, number it \
                 from 0; if not, add a row with trx 0 and no channel"
            ));
        } else if !headless.is_empty() {
            let names = names(headless);
            self.file.warnings.push(format!("{name}: no row for trx {first}, and so no BCCH, in {names}"));
        }
        if !gapped.is_empty() {
            self.file.warnings.push(format!("{name}: closed the gaps in trx in {}", names(gapped)));
        }
    }

    pub(super) fn note_surplus(&mut self, name: &str, problem: &Problem) {
        let describe = |&entry: &usize| {
            let Entry { cell, channel, hold, .. } = &self.entries[entry];
            let pinned = if *hold == Hold::Fixed { " (though pinned)" } else { "" };
            format!("{} on {}{pinned}", quoted(cell), channel.unwrap_or_default())
        };
        let mut surplus = self.surplus.clone();
        surplus.order_by_key(|&entry| self.entries[entry].hold != Hold::Fixed);
        let has_choice = self.file.plan.surplus.iter().any(|&(cell, _)| problem.trxs(cell).len() > 1);
        if !surplus.is_empty() {
            self.file.warnings.push(format!(
                "{name}: more carriers than the demand, with {} left out of its score: {}{}",
                surplus.len(),
                some_of(surplus.iter().map(describe)),
                if has_choice { " (a re-plan may give up another TCH instead)" } else { "" }
            ));
        }
    }
}
