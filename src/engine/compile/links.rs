//! The model's rules as integer costs between groups.

use std::collections::HashMap;

use super::groups::Groups;
use crate::engine::grid::{Grid, Slot};
use crate::engine::scale::Scale;
use crate::engine::shape::{Form, Shape};
use crate::error::{Error, Result};
use crate::model::{Cost, Hold, Objective, Price, Problem, Test};

/// What breaking a rule means to the search.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Charge {
    /// An adaptive weight, standing for a hard rule (cost 0) or an overwhelming penalty.
    Weighted(Cost),
    Fixed(i32),
}

impl Charge {
    /// For a flat penalty, or for a hard rule if there is none.
    pub fn new(scale: &Scale, penalty: Option<Cost>) -> Self {
        match penalty.map(|cost| scale.charge(cost)) {
            None => Self::Weighted(Cost::ZERO),
            Some(cost) if scale.overwhelming.is_some_and(|from| cost >= from) => Self::Weighted(cost),
            Some(cost) => Self::Fixed(scale.energy(cost)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term {
    pub charge: Charge,
    pub shape: Shape,
    pub views: [u16; 2],
}

/// Everything between two groups. Equal ties compare equal, which is how twins are found.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Tie {
    pub co: i32,
    pub adjacent: i32,
    /// An entry of [`Links::terms`]. Entry 0 is empty.
    pub terms: u32,
}

pub struct Links {
    /// One tie for each related pair of groups, lower group first, sorted.
    pub ties: Vec<([u32; 2], Tie)>,
    pub terms: Vec<Vec<Term>>,
}

/// Part of a tie: a co-channel cost, an adjacent-channel cost, or a numbered term.
#[derive(Clone, Copy)]
enum Part {
    Narrow { co: i32, adjacent: i32 },
    Term(u32),
}

impl Links {
    pub fn new(problem: &Problem, grid: &Grid, scale: &Scale, groups: &mut Groups) -> Result<Self> {
        let all_hard = problem.objective.saves_spectrum();
        let (mut parts, mut terms) = (Vec::new(), Interned::default());
        let mut within_pairs = Vec::new();
        problem.rules().for_each(|rule| {
            let ((left, left_view), (right, right_view)) =
                (groups.covering(&rule.a), groups.covering(&rule.b));
            for (shape, charge) in shapes(problem, grid, scale, rule.test).into_iter().flatten() {
                for (a, b) in left.clone().flat_map(|a| right.clone().map(move |b| (a, b))) {
                    let views = if a <= b { [left_view, right_view] } else { [right_view, left_view] };
                    let term = Term { charge, shape, views };
                    if a == b && left_view != right_view {
                        within_pairs.push((a, term));
                    } else if rule.a != rule.b || a < b || a == b && groups.list[a].trxs.len() > 1 {
                        let part = narrow(grid, term).unwrap_or_else(|| Part::Term(terms.number(term)));
                        parts.push(([a.min(b) as u32, a.max(b) as u32], part));
                    }
                }
            }
        });
        for (group, term) in within_pairs {
            apply_within_pair(problem, grid, scale, groups, group, term)?;
        }
        for preset in problem.presets.iter().filter(|_| !all_hard) {
            if let Hold::MoveCost(cost) = preset.hold {
                let (group, view) = groups.of(preset.trx);
                let (home, price) = (grid.slot_of(preset.channel), scale.energy(scale.charge(cost)));
                let moved = |slot: Slot| home != Some(grid.views[usize::from(view)].slots[slot.index()]);
                add_bias(grid, groups, group, |slot| price * i32::from(moved(slot)));
            }
        }
        let price = problem.baseline.as_ref().map_or(0, |live| scale.energy(live.terms.cost));
        for group in 0..groups.list.len() {
            let changes = groups.list[group].changes.clone();
            if price > 0 && !changes.is_empty() {
                add_bias(grid, groups, group, |slot| price * i32::from(changes[slot.index()]));
            }
        }
        parts.sort_by_key(|&(pair, _)| pair);
        Ok(Self::merge(&parts, &terms.values))
    }

    fn merge(parts: &[([u32; 2], Part)], terms: &[Term]) -> Self {
        let mut lists = Interned::default();
        lists.number(Vec::new());
        let mut ties = Vec::new();
        for parts in parts.chunk_by(|x, y| x.0 == y.0) {
            let (mut tie, mut list) = (Tie::default(), Vec::new());
            for &(_, part) in parts {
                match part {
                    Part::Narrow { co, adjacent } => {
                        (tie.co, tie.adjacent) = (tie.co + co, tie.adjacent + adjacent)
                    }
                    Part::Term(number) => list.push(terms[number as usize]),
                }
            }
            list.sort_unstable();
            // No feasible plan pays what a hard separation already rules out.
            let is_hard_step = |term: &&Term| {
                term.charge == Charge::Weighted(Cost::ZERO)
                    && term.shape.form == Form::Step
                    && term.views == [0, 0]
            };
            let gap = list.iter().filter(is_hard_step).map(|term| term.shape.len).max().unwrap_or(0);
            tie.co *= i32::from(gap < 1);
            tie.adjacent *= i32::from(gap < 2);
            tie.terms = if list.is_empty() { 0 } else { lists.number(list) };
            ties.push((parts[0].0, tie));
        }
        Self { ties, terms: lists.values }
    }
}

/// A rule's test as up to two shapes.
fn shapes(problem: &Problem, grid: &Grid, scale: &Scale, test: Test) -> [Option<(Shape, Charge)>; 2] {
    let flat = |price| match price {
        Price::Hard => Charge::new(scale, None),
        Price::Penalty(cost) | Price::Shortfall(cost) => Charge::new(scale, Some(cost)),
    };
    let sloped = |rate: Cost| Charge::Fixed(scale.energy(rate.per(grid.unit)));
    let graded = problem.objective != Objective::Violations;
    let only = match test {
        Test::Interference { co, adjacent } => {
            let charged = |cost, shape| (cost > Cost::ZERO).then(|| (shape, Charge::new(scale, Some(cost))));
            let step = grid.exact(problem.spectrum.step);
            return [
                charged(co, Shape::closer_than(1)),
                step.and_then(|step| charged(adjacent, Shape::exactly(step))),
            ];
        }
        Test::AtLeast(distance, Price::Shortfall(rate)) if graded => {
            (Shape { form: Form::Ramp, from: 0, len: (distance.0 / grid.unit.0) as u32 }, sloped(rate))
        }
        Test::Exactly(distance, Price::Shortfall(rate)) if graded => (
            Shape { form: Form::Miss, from: (distance.0 / grid.unit.0) as i32, len: grid.range as u32 + 1 },
            sloped(rate),
        ),
        Test::AtLeast(distance, price) => (Shape::closer_than(grid.gap(distance)), flat(price)),
        Test::Exactly(distance, price) => {
            (Shape::other_than(grid.exact(distance).unwrap_or(grid.range + 1)), flat(price))
        }
    };
    [Some(only), None]
}

/// The term as co-channel and adjacent-channel costs, if that is all it is.
fn narrow(grid: &Grid, term: Term) -> Option<Part> {
    let Term { charge: Charge::Fixed(price), shape, views: [0, 0] } = term else { return None };
    let reach = if grid.slots_adjoin { 2 } else { grid.least_gap };
    let adjacent = if grid.slots_adjoin { price * shape.at(1) } else { 0 };
    (shape.reach()? <= reach && (grid.slots_adjoin || shape.from == 0))
        .then(|| Part::Narrow { co: price * shape.at(0), adjacent })
}

/// A rule between the two halves of a duplex pair depends on the pair's slot alone.
fn apply_within_pair(
    problem: &Problem,
    grid: &Grid,
    scale: &Scale,
    groups: &mut Groups,
    group: usize,
    term: Term,
) -> Result<()> {
    let multiple =
        |slot| term.shape.at((grid.position(term.views[0], slot) - grid.position(term.views[1], slot)).abs());
    let price = match term.charge {
        Charge::Fixed(price) => price,
        Charge::Weighted(Cost::ZERO) if groups.retain(grid, group, |slot| multiple(slot) == 0) => {
            return Ok(());
        }
        Charge::Weighted(Cost::ZERO) => {
            let name = problem.describe(groups.list[group].trxs.start);
            return Err(Error::impossible(format!(
                "the rules between {name} and its duplex partner contradict each other"
            )));
        }
        Charge::Weighted(_) => scale.heaviest,
    };
    add_bias(grid, groups, group, |slot| price * multiple(slot));
    Ok(())
}

fn add_bias(grid: &Grid, groups: &mut Groups, group: usize, cost: impl Fn(Slot) -> i32) {
    let group = &mut groups.list[group];
    group.unique = true;
    let bias = group.bias.get_or_insert_with(|| vec![0; grid.width()]);
    grid.slots().for_each(|slot| bias[slot.index()] += cost(slot));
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
