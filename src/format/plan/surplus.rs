//! Carriers that a plan has beyond the demand of their cells.
//!
//! A re-plan switches them off. But a plan that is judged as it stands has them on the air, where they may break a hard
//! rule that no score would show.

use super::UnknownCells;
use super::matching::{Faults, Matching};
use crate::error::{Error, quoted};
use crate::model::{Hold, Plan, Problem, SiteIndex};
use crate::sorting::Sorting;

impl Matching {
    /// All that is wrong with the entries once they are matched, in their order. A plan that `is_judged` is taken as it
    /// stands, and not as the start of a re-plan.
    pub(super) fn checked(
        self,
        problem: &Problem,
        unknown_cells: UnknownCells,
        is_judged: bool,
    ) -> Result<Self, Faults> {
        let mut faults = self.refuse_unknown_cells(problem, unknown_cells);
        faults.extend(self.refuse_surplus(problem));
        if is_judged {
            faults.extend(self.refuse_harmful_surplus(problem));
        }
        faults.order_by_key(|&(entry, _)| entry);
        if faults.is_empty() { Ok(self) } else { Err(faults) }
    }

    fn surplus_fault(&self, problem: &Problem, entry: usize, cause: &str) -> (usize, Error) {
        let demand = self.cells[entry].map_or(0, |cell| problem.cell(cell).demand);
        let (cell, channel) =
            (quoted(&self.entries[entry].cell), self.entries[entry].channel.unwrap_or_default());
        let cause = format!(
            "cell {cell} has more channels than its demand of {demand}, and the one on {channel} {cause}: raise the \
             demand, or take that channel out of the plan"
        );
        (entry, Error::input(cause))
    }

    /// A surplus carrier cannot be kept if it is pinned, nor be a cell's second code.
    fn refuse_surplus(&self, problem: &Problem) -> Faults {
        let fault = |&entry: &usize| match self.entries[entry].hold {
            _ if problem.codes.is_some() => Some(self.surplus_fault(problem, entry, "is a second code")),
            Hold::Fixed => Some(self.surplus_fault(problem, entry, "is pinned")),
            _ => None,
        };
        self.surplus.iter().filter_map(fault).collect()
    }

    /// The first hard rule that a surplus carrier breaks.
    fn refuse_harmful_surplus(&self, problem: &Problem) -> Faults {
        if self.surplus.is_empty() || problem.codes.is_some() {
            return Faults::new();
        }
        let mut on_air = Problem { presets: Vec::new(), baseline: None, ..problem.clone() };
        let (mut channels, mut entry_of, mut surplus) =
            (Vec::new(), Vec::new(), self.surplus.iter().peekable());
        for cell in problem.cell_ids() {
            channels.extend(&self.file.plan.channels[problem.trxs(cell)]);
            entry_of.resize(channels.len(), None);
            while let Some(&entry) = surplus.next_if(|&&entry| self.cells[entry] == Some(cell)) {
                channels.push(self.position(problem, entry));
                entry_of.push(Some(entry));
                on_air.cells[cell.index()].demand += 1;
            }
            on_air.first_trx[cell.index() + 1] = channels.len();
        }
        on_air.site_index = SiteIndex::new(&on_air);
        let (plan, mut faults) = (Plan::new(channels), Faults::new());
        on_air.rules().breaches(&plan, |breach, cost| {
            if cost.is_none()
                && faults.is_empty()
                && let Some(entry) = breach.trxs().into_iter().find_map(|trx| entry_of[trx])
            {
                let cause = format!("breaks a hard rule ({})", breach.describe(&on_air, &plan));
                faults.push(self.surplus_fault(problem, entry, &cause));
            }
        });
        faults
    }
}
