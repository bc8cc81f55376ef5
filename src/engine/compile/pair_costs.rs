//! The model's rules as integer costs between groups.

use std::collections::HashMap;

use super::duplex::apply_within_pair;
use super::groups::Groups;
use super::terms::{Charge, Term, own_view, shapes};
use crate::engine::instance::{Grid, PairCost, Scale, Slot};
use crate::error::{Error, Result};
use crate::guard::{Deadline, memory};
use crate::model::{Hold, Problem};

/// What two groups pay each other. Equal pair costs compare equal, which is how twins are found.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct GroupPairCost {
    pub co: i32,
    pub adjacent: i32,
    /// An entry of [`GroupPairCosts::terms`]. Entry 0 is empty.
    pub terms: u32,
}

pub struct GroupPairCosts {
    /// One pair cost for each related pair of groups, lower group first, sorted.
    pub list: Vec<([u32; 2], GroupPairCost)>,
    pub terms: Vec<Vec<Term>>,
}

/// Part of a pair cost: co-channel and adjacent-channel costs, or a numbered term.
#[derive(Clone, Copy)]
enum Part {
    Narrow { co: i32, adjacent: i32 },
    Term(u32),
}

/// Gathers the parts of pair costs. The rules come in order of their first cell, so only one cell's parts wait at a
/// time, unless duplex followers have joined the groups of cells elsewhere, or some groups depend on others.
#[derive(Default)]
struct PairCostBuilder {
    parts: Vec<([u32; 2], Part)>,
    terms: Interned<Term>,
    term_lists: Interned<Vec<Term>>,
    pair_costs: Vec<([u32; 2], GroupPairCost)>,
    /// Why some parts or pair costs had to be left out.
    failure: Option<Error>,
}

impl GroupPairCosts {
    /// `dependences` are further rules between groups. Also gives the groups the costs that depend on their own slot
    /// alone.
    pub fn new(
        problem: &Problem,
        grid: &Grid,
        scale: &Scale,
        groups: &mut Groups,
        dependences: Vec<([u32; 2], Term)>,
        deadline: &Deadline,
    ) -> Result<Self> {
        let (mut builder, mut within_pairs) = (PairCostBuilder::default(), Vec::new());
        builder.term_lists.number(Vec::new());
        let (is_in_order, mut cell) = (!groups.has_duplex() && dependences.is_empty(), None);
        dependences.into_iter().for_each(|(pair, term)| builder.add(pair, term, grid));
        problem.rules().for_each_until(deadline, &mut |rule| {
            if cell.replace(rule.cells[0]) != Some(rule.cells[0]) && is_in_order {
                builder.merge();
            }
            let [(left, left_view), (right, right_view)] =
                [&rule.a, &rule.b].map(|side| groups.covering(side));
            let [left_view, right_view] =
                own_view(grid, rule.requirement).map_or([left_view, right_view], |view| [view; 2]);
            for (shape, charge) in shapes(problem, grid, scale, rule.requirement).into_iter().flatten() {
                for (a, b) in left.clone().flat_map(|a| right.clone().map(move |b| (a, b))) {
                    let views = if a <= b { [left_view, right_view] } else { [right_view, left_view] };
                    let term = Term { charge, shape, views };
                    if is_already_broken(problem, grid, groups, [a.min(b), a.max(b)], term) {
                        continue;
                    }
                    if a == b && left_view != right_view {
                        within_pairs.push((a, term));
                    } else if rule.a != rule.b || a < b || a == b && groups.list[a].trxs.len() > 1 {
                        builder.add([a.min(b) as u32, a.max(b) as u32], term, grid);
                    }
                    if builder.failure.is_some() {
                        return;
                    }
                }
            }
        })?;
        builder.merge();
        builder.failure.map_or(Ok(()), Err)?;
        for (group, term) in within_pairs {
            apply_within_pair(problem, grid, scale, groups, group, term)?;
        }
        add_moving_costs(problem, grid, scale, groups);
        Ok(Self { list: builder.pair_costs, terms: builder.term_lists.values })
    }

    /// Keeps what holds between the classes that `twins` lists. Any one group speaks for a class, and any two for the
    /// cost within it.
    pub fn keep_between_classes(&mut self, twins: &[Vec<usize>]) {
        let mut class_of = vec![0; twins.iter().flatten().max().map_or(0, |last| last + 1)];
        for (class, groups) in twins.iter().enumerate() {
            groups.iter().for_each(|&group| class_of[group] = class);
        }
        self.list.retain_mut(|(pair, _)| {
            let [a, b] = pair.map(|group| group as usize);
            let (left, right) = (&twins[class_of[a]], &twins[class_of[b]]);
            let second = if class_of[a] == class_of[b] { left[1.min(left.len() - 1)] } else { right[0] };
            *pair = [class_of[a] as u32, class_of[b] as u32];
            a == left[0] && b == second
        });
        self.list.shrink_to_fit();
    }

    /// Numbers the classes by their places in `order`. Each pair cost keeps its two ends in their places, as its terms
    /// read from the first to the second, so the list is no longer sorted.
    pub fn renumber(&mut self, order: &[u32]) {
        let mut places = vec![0; order.len()];
        (0..).zip(order).for_each(|(place, &class)| places[class as usize] = place);
        self.list.iter_mut().for_each(|(pair, _)| *pair = pair.map(|class| places[class as usize]));
    }
}

impl PairCostBuilder {
    fn add(&mut self, groups: [u32; 2], term: Term, grid: &Grid) {
        let part = narrow(grid, term).unwrap_or_else(|| Part::Term(self.terms.number(term)));
        push(&mut self.parts, (groups, part), &mut self.failure);
    }

    /// Sums up the parts that wait.
    fn merge(&mut self) {
        self.parts.sort_unstable_by_key(|&(groups, _)| groups);
        for parts in self.parts.chunk_by(|x, y| x.0 == y.0) {
            let (mut pair_cost, mut terms) = (GroupPairCost::default(), Vec::new());
            for &(_, part) in parts {
                match part {
                    Part::Narrow { co, adjacent } => {
                        pair_cost.co += co;
                        pair_cost.adjacent += adjacent;
                    }
                    Part::Term(number) => terms.push(self.terms.values[number as usize]),
                }
            }
            terms.sort_unstable();
            // No feasible plan pays what a hard separation already rules out.
            let steps = terms
                .iter()
                .filter(|term| term.charge == Charge::HARD && PairCost::can_hold(term.shape, term.views));
            let gap = steps.map(|term| term.shape.len).max().unwrap_or(0);
            pair_cost.co *= i32::from(gap < 1);
            pair_cost.adjacent *= i32::from(gap < 2);
            pair_cost.terms = if terms.is_empty() { 0 } else { self.term_lists.number(terms) };
            push(&mut self.pair_costs, (parts[0].0, pair_cost), &mut self.failure);
        }
        self.parts.clear();
    }
}

/// Whether a hard term is broken between two pinned transmitters. Its weight could only grow without end, and no
/// plan would ever count as clean. A pinned transmitter is a group of its own.
fn is_already_broken(problem: &Problem, grid: &Grid, groups: &Groups, ends: [usize; 2], term: Term) -> bool {
    let position = |end: usize| {
        let (group, view) = (&groups.list[ends[end]], term.views[end]);
        let pin = problem.pin(group.member(view))?;
        Some(grid.position(if group.is_follower(view) { 0 } else { view }, grid.slot_of(pin)?))
    };
    let distance = || Some((position(0)? - position(1)?).abs());
    term.charge == Charge::HARD && distance().is_some_and(|distance| term.shape.at(distance) > 0)
}

/// Adds to a list, unless there is no memory for it to grow.
#[inline]
fn push<T>(list: &mut Vec<T>, item: T, failure: &mut Option<Error>) {
    if list.len() == list.capacity() && failure.is_none() {
        *failure = check_rule_lists(size_of_val(&list[..]) as u64).err();
    }
    if failure.is_none() {
        list.push(item);
    }
}

/// The term as co-channel and adjacent-channel costs, if that is all it is.
fn narrow(grid: &Grid, term: Term) -> Option<Part> {
    let Term { charge: Charge::Fixed(price), shape, views: [0, 0] } = term else { return None };
    let reach = if grid.slots_adjoin { 2 } else { grid.least_gap };
    let adjacent = if grid.slots_adjoin { price * shape.at(1) } else { 0 };
    (shape.reach()? <= reach && (grid.slots_adjoin || shape.from == 0))
        .then(|| Part::Narrow { co: price * shape.at(0), adjacent })
}

/// Numbers distinct values in order of arrival.
struct Interned<T> {
    values: Vec<T>,
    numbers: HashMap<T, u32>,
}

impl<T> Default for Interned<T> {
    fn default() -> Self {
        Self { values: Vec::new(), numbers: HashMap::new() }
    }
}

impl<T: Clone + Eq + std::hash::Hash> Interned<T> {
    fn number(&mut self, value: T) -> u32 {
        *self.numbers.entry(value).or_insert_with_key(|value| {
            self.values.push(value.clone());
            self.values.len() as u32 - 1
        })
    }
}

pub fn check_rule_lists(bytes: u64) -> Result<()> {
    memory::check(bytes, "the search's lists of rules", "leave out the weakest rules")
}

/// Charges for leaving a channel: by a transmitter's own cost to move, and by the cost of any change.
fn add_moving_costs(problem: &Problem, grid: &Grid, scale: &Scale, groups: &mut Groups) {
    for preset in &problem.presets {
        if let Hold::MoveCost(cost) = problem.objective.hold(preset.hold) {
            let (group, view) = groups.of(preset.trx);
            let (home, price) = (grid.slot_of(preset.channel), scale.energy(cost));
            let moved = |slot: Slot| {
                slot != grid.off_air && home != Some(grid.views[usize::from(view)].slots[slot.index()])
            };
            groups.list[group].add_bias(grid, |slot| price * i32::from(moved(slot)));
        }
    }
    let price = problem.baseline.as_ref().map_or(0, |live| scale.energy_of_value(live.terms.cost));
    for group in groups.list.iter_mut().filter(|group| price > 0 && !group.changes.is_empty()) {
        let changes = group.changes.clone();
        group.add_bias(grid, |slot| price * i32::from(changes[slot.index()]));
    }
}
