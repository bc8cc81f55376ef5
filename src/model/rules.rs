//! Walks through the rules on pairs that a problem states or implies, without ever listing them.

use super::rule::{self, Kinship, Rule};
use super::{CellId, Problem, Relation};
use crate::error::Result;
use crate::guard::Deadline;

/// A way of looking at a problem's rules on pairs of transmitters.
#[derive(Clone, Copy)]
pub struct Rules<'a> {
    pub(super) problem: &'a Problem,
    pub(super) all_hard: bool,
    large_sites: bool,
}

impl Problem {
    /// The rules as the objective takes them: all hard where the aim is to save spectrum.
    pub(crate) fn rules(&self) -> Rules<'_> {
        Rules { problem: self, all_hard: self.objective.saves_spectrum(), large_sites: true }
    }
}

impl Rules<'_> {
    /// Soft rules stay soft, whatever the objective.
    pub fn as_stated(self) -> Self {
        Self { all_hard: false, ..self }
    }

    pub fn all_hard(self) -> Self {
        Self { all_hard: true, ..self }
    }

    /// Passes over the pairs of cells that have nothing in common but a [large site](super::LargeSite).
    pub fn without_large_sites(self) -> Self {
        Self { large_sites: false, ..self }
    }

    /// Visits the rules in order of their two cells. The hard separations of a pair come as one rule, the largest.
    pub fn for_each(self, visit: impl FnMut(Rule)) {
        self.for_each_until(&Deadline::default(), visit).expect("a deadline without a limit never runs out");
    }

    pub fn for_each_until(self, deadline: &Deadline, mut visit: impl FnMut(Rule)) -> Result<()> {
        let problem = self.problem;
        let mut stated = problem.relations.chunk_by(|x, y| x.pair() == y.pair()).peekable();
        let (mut turns, spaced) = (0.., problem.spaced_cells());
        let everyone: Vec<CellId> = problem.cell_ids().take_while(|_| !spaced.is_empty()).collect();
        for first in problem.cell_ids() {
            let mut implied = self.implied_partners(first).peekable();
            let kept_apart = if spaced.binary_search(&first).is_ok() { &everyone } else { &spaced };
            let mut by_spacing =
                kept_apart[kept_apart.partition_point(|&cell| cell <= first)..].iter().peekable();
            loop {
                let related = stated.peek().map(|relations| relations[0].pair());
                let related = related.and_then(|(low, high)| (low == first).then_some(high));
                let next = [related, implied.peek().copied(), by_spacing.peek().map(|&&cell| cell)];
                let Some(second) = next.into_iter().flatten().min() else { break };
                let relations: &[Relation] = stated.next_if(|_| related == Some(second)).unwrap_or_default();
                implied.next_if_eq(&second);
                by_spacing.next_if_eq(&&second);
                let kinship = match () {
                    _ if first == second => Kinship::OneCell,
                    _ if problem.site_index.are_mates(first, second) => Kinship::OneSite,
                    _ => Kinship::None,
                };
                rule::between(problem, [first, second], kinship, relations, self.all_hard, &mut visit);
                deadline.check_turn(turns.next().unwrap_or(0))?;
            }
        }
        Ok(())
    }

    /// The cell itself and the later cells of its site, as far as a separation applies to them.
    fn implied_partners(self, cell: CellId) -> impl Iterator<Item = CellId> {
        let mates = self.problem.site_index.later_mates(cell, self.large_sites);
        (self.problem.cell(cell).demand > 1).then_some(cell).into_iter().chain(mates.iter().copied())
    }
}
