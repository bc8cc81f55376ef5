//! Walks through the rules on pairs of transmitters that a problem states or implies.
//!
//! Relations are only one source of rules. Cells, sites, handovers and equipment imply separations too, far too many to
//! list. So the walk merges these sources in the order of their cells, and works out the rules of each pair of cells as
//! it comes to it. Visitors are `dyn`, so that the walk is compiled once and not for each of its many callers.

use std::ops::Range;

use super::{CellId, Cost, Distance, Price, Problem, Relation, Requirement};
use crate::error::Result;
use crate::guard::Deadline;

/// Why a rule exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// A relation states it as it is.
    Stated,
    CoCell,
    CoSite,
    Handover,
    /// Interference that has become a separation, because every rule is hard.
    Interference,
    Spacing,
    Collision,
}

/// A requirement on every unordered pair of different transmitters from `a` and `b`, which are equal or disjoint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PairRule {
    /// The cells of `a` and of `b`, lower first.
    pub cells: [CellId; 2],
    pub a: Range<usize>,
    pub b: Range<usize>,
    /// Never a handover or an override. Interference and modulo costs are those of both directions together.
    pub requirement: Requirement,
    pub origin: Origin,
}

impl Origin {
    /// What audits call a rule of this origin.
    pub fn name(self, requirement: Requirement) -> &'static str {
        match self {
            Self::Stated => requirement.names().0,
            Self::CoCell => "co-cell",
            Self::CoSite => "co-site",
            Self::Handover => "handover",
            Self::Interference => "interference",
            Self::Spacing => "spacing",
            Self::Collision => "collision",
        }
    }
}

impl PairRule {
    pub fn pair_count(&self) -> u64 {
        pair_count(&self.a, &self.b)
    }
}

/// The unordered pairs of different transmitters from two ranges, which are equal or disjoint.
pub fn pair_count(a: &Range<usize>, b: &Range<usize>) -> u64 {
    let (left, right) = (a.len() as u64, b.len() as u64);
    if a == b { left * left.saturating_sub(1) / 2 } else { left * right }
}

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
    pub fn for_each(self, visit: &mut dyn FnMut(PairRule)) {
        self.for_each_until(&Deadline::default(), visit).expect("a deadline without a limit never runs out");
    }

    pub fn for_each_until(self, deadline: &Deadline, visit: &mut dyn FnMut(PairRule)) -> Result<()> {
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

                between(problem, [first, second], relations, self.all_hard, visit);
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

/// Visits the rules between two cells, lower first, which have these `relations`.
/// With `all_hard`, everything soft joins their hard separation.
fn between(
    problem: &Problem,
    cells: [CellId; 2],

    relations: &[Relation],
    all_hard: bool,
    visit: &mut dyn FnMut(PairRule),
) {
    if !problem.share_carrier(cells[0], cells[1]) {
        return;
    }
    let [a, b] = cells.map(|cell| problem.trxs(cell));
    let mut emit = |a: &Range<usize>, b: &Range<usize>, requirement, origin| {
        if pair_count(a, b) > 0 {
            visit(PairRule { cells, a: a.clone(), b: b.clone(), requirement, origin });
        }
    };
    let (mut hard, mut moduli) = (HardSeparation::new(), Moduli::default());
    let (mut co, mut adjacent, mut most) = (Cost::ZERO, Cost::ZERO, None);
    for &Relation { from, to, requirement } in relations {
        match requirement {
            Requirement::Handover if problem.codes.is_some() => hard.is_collision = true,
            Requirement::Handover => {
                let [bb, bt, tb, tt] = problem.handover;
                if from == cells[0] {
                    hard.imply([bb, bt, tb, tt], Origin::Handover);
                }
                if to == cells[0] {
                    hard.imply([bb, tb, bt, tt], Origin::Handover);
                }
            }
            Requirement::Override(distance) => hard.replaced = hard.replaced.max(Some(distance)),
            Requirement::Interference { co: more_co, adjacent: more_adjacent } => {
                co += more_co;
                adjacent += more_adjacent;
            }
            _ if requirement.price().is_free() => {}
            Requirement::Separation(distance, price) if all_hard || price == Price::Hard => {
                hard.require(distance, Origin::Stated);
            }
            Requirement::MaxSeparation(distance, price) if all_hard || price == Price::Hard => {
                most = Some(distance.min(most.unwrap_or(distance)));
            }
            Requirement::Modulo(modulus, price) => moduli.add(modulus, price, all_hard),
            _ if all_hard => emit(&a, &b, requirement.with_price(Price::Hard), Origin::Stated),
            _ => emit(&a, &b, requirement, Origin::Stated),
        }
    }
    if let Some(most) = most {
        emit(&a, &b, Requirement::MaxSeparation(most, Price::Hard), Origin::Stated);
    }
    for (modulus, price) in moduli.0 {
        emit(&a, &b, Requirement::Modulo(modulus, price), Origin::Stated);
    }
    if cells[0] == cells[1] {
        hard.imply([problem.co_cell_of(cells[0]); 4], Origin::CoCell);
    } else if problem.site_index.are_mates(cells[0], cells[1]) {
        hard.imply([problem.co_site; 4], Origin::CoSite);
        hard.is_collision |= problem.codes.is_some();
    }
    hard.require(problem.spacing(cells[0]).max(problem.spacing(cells[1])), Origin::Spacing);
    if co + adjacent > Cost::ZERO {
        let steps = if adjacent > Cost::ZERO { 2 } else { 1 };
        match all_hard {
            true => hard.require(Distance(steps * problem.spectrum.step.0), Origin::Interference),
            false => emit(&a, &b, Requirement::Interference { co, adjacent }, Origin::Stated),
        }
    }

    let mut separate = |a: &Range<usize>, b: &Range<usize>, (distance, origin)| {
        if distance > Distance::ZERO {
            emit(a, b, Requirement::Separation(distance, Price::Hard), origin);
        }
    };
    let by_role = hard.by_role();
    if by_role.iter().all(|role| role.0 == by_role[0].0) {
        return separate(&a, &b, by_role[0]);
    }
    let roles = |trxs: &Range<usize>| {
        let split = trxs.end.min(trxs.start + 1);
        [trxs.start..split, split..trxs.end]
    };
    for (role, need) in by_role.into_iter().enumerate() {
        // Within one cell, TCH to BCCH is the same pair as BCCH to TCH.
        if cells[0] != cells[1] || role != 2 {
            separate(&roles(&a)[role / 2], &roles(&b)[role % 2], need);
        }
    }
}

/// The modulo rules on one pair of cells: for each modulus at most one that is hard, and one with the summed costs.
#[derive(Default)]
struct Moduli(Vec<(u32, Price)>);

impl Moduli {
    fn add(&mut self, modulus: u32, price: Price, all_hard: bool) {
        let price = price.cost().filter(|_| !all_hard).map_or(Price::Hard, Price::Penalty);
        let is_like =
            |rule: &&mut (u32, Price)| rule.0 == modulus && (rule.1 == Price::Hard) == (price == Price::Hard);
        match (self.0.iter_mut().find(is_like), price) {
            (Some((_, Price::Penalty(sum))), Price::Penalty(cost)) => *sum += cost,
            (Some(_), _) => {}
            (None, _) => self.0.push((modulus, price)),
        }
    }
}

type Need = (Distance, Origin);

/// The hard separations that apply to one pair of cells.
struct HardSeparation {
    /// From co-cell, co-site and handover, by role.
    implied: [Need; 4],
    replaced: Option<Distance>,
    required: Need,
    /// Whether they are neighbours or on one site in a problem of codes, where any other separation says the same.
    is_collision: bool,
}

impl HardSeparation {
    fn new() -> Self {
        let none = (Distance::ZERO, Origin::Stated);
        Self { implied: [none; 4], replaced: None, required: none, is_collision: false }
    }

    fn imply(&mut self, by_role: [Distance; 4], origin: Origin) {
        for (need, distance) in self.implied.iter_mut().zip(by_role) {
            *need = larger(*need, (distance, origin));
        }
    }

    fn require(&mut self, distance: Distance, origin: Origin) {
        self.required = larger(self.required, (distance, origin));
    }

    fn by_role(&self) -> [Need; 4] {
        if self.is_collision {
            return [(Distance::LEAST, Origin::Collision); 4];
        }
        let replace = |implied| self.replaced.map_or(implied, |distance| (distance, Origin::Stated));
        self.implied.map(|implied| larger(replace(implied), self.required))
    }
}

fn larger(held: Need, other: Need) -> Need {
    if other.0 > held.0 { other } else { held }
}
