//! Fits exact costs into 32-bit table entries.
//!
//! An entry holds at most [`SOFT_ROOM`] of soft costs and [`HARD_ROOM`] of weights, even if every
//! neighbour crowds onto one channel, so no sequence of moves can overflow it.

use super::grid::{Grid, gcd};
use crate::model::{Cost, Hold, Objective, Price, Problem, Test};

/// Costs and weights as the tables count them.
pub type Energy = i64;

const SOFT_ROOM: f64 = (1 << 28) as f64;
const HARD_ROOM: f64 = (1 << 29) as f64;
/// A hard rule's weight can grow to this many times the largest soft cost.
const HEADROOM: f64 = 16.0;
/// Penalties this many times all smaller ones can be searched as hard rules.
const OVERWHELMING: i128 = 100;

pub struct Scale {
    /// The cost of one unit of energy.
    pub unit: Cost,
    /// Penalties from here up are searched as hard rules, to leave the table's precision to the others.
    pub overwhelming: Option<Cost>,
    /// The largest soft cost of one pair, or 0 if there are none.
    pub largest: Energy,
    /// The most that a hard rule may weigh.
    pub heaviest: i32,
    /// Whether every cost is a whole number of units.
    pub exact: bool,
    count_only: bool,
}

impl Scale {
    /// `merged` is the most transmitters of the model that one of the search stands for.
    pub fn new(problem: &Problem, grid: &Grid, merged: usize) -> Self {
        let survey = Survey::new(problem, grid, None);
        let scale = survey.scale(merged);
        match survey.overwhelming() {
            // Where most rules have such a penalty, it is what the problem is about.
            Some((below, from))
                if below.0 / scale.unit.0 < 16
                    || 2 * survey.count_from(from) < survey.count_from(Cost::ZERO) =>
            {
                Survey::new(problem, grid, Some(from)).scale(merged)
            }
            _ => scale,
        }
    }

    /// What the objective charges for a broken rule with this cost.
    pub fn charge(&self, cost: Cost) -> Cost {
        if self.count_only && cost > Cost::ZERO { Cost::whole(1) } else { cost }
    }

    /// A positive cost never rounds to nothing.
    pub fn energy(&self, cost: Cost) -> i32 {
        ((cost.0 + self.unit.0 / 2) / self.unit.0).max((cost > Cost::ZERO).into()).min(SOFT_ROOM as i128)
            as i32
    }

    pub fn cost(&self, energy: Energy) -> Cost {
        Cost(self.unit.0.saturating_mul(energy.into()))
    }
}

/// The sizes of a problem's costs.
struct Survey {
    overwhelming: Option<Cost>,
    count_only: bool,
    /// The most soft cost, and the most hard rules, that a transmitter of each cell can meet at once.
    soft: Vec<f64>,
    hard: Vec<f64>,
    largest: f64,
    divisor: i128,
    /// The least and greatest cost of each bit length.
    magnitudes: [Option<(Cost, Cost)>; 128],
    /// The number of costs of each bit length.
    counts: [u64; 128],
}

impl Survey {
    fn new(problem: &Problem, grid: &Grid, overwhelming: Option<Cost>) -> Self {
        let (all_hard, cells) = (problem.objective.saves_spectrum(), problem.cells.len());
        let mut survey = Self {
            overwhelming,
            count_only: problem.objective == Objective::Violations,
            soft: vec![0.0; cells],
            hard: vec![0.0; cells],
            largest: 0.0,
            divisor: 0,
            magnitudes: [None; 128],
            counts: [0; 128],
        };
        let cell = |trx: usize| problem.locate(trx).0.index();
        problem.rules().for_each(|rule| {
            let both = [(cell(rule.a.start), rule.b.len()), (cell(rule.b.start), rule.a.len())];
            match rule.test {
                Test::Interference { co, adjacent } => {
                    survey.penalty(Some(co), &both);
                    survey.penalty(Some(adjacent), &both);
                }
                Test::AtLeast(distance, price) | Test::Exactly(distance, price) => match price {
                    Price::Hard => survey.penalty(None, &both),
                    Price::Penalty(cost) => survey.penalty(Some(cost), &both),
                    Price::Shortfall(rate) if survey.count_only => survey.penalty(Some(rate), &both),
                    Price::Shortfall(rate) => {
                        let range = if matches!(rule.test, Test::Exactly(..)) { grid.range } else { 1 };
                        let units = (distance.0 / grid.unit.0).max(range.into());
                        survey.soft_cost(rate.per(grid.unit), units as f64, &both);
                    }
                },
            }
        });
        problem.for_each_product(|product| {
            survey.penalty(
                product.penalty.filter(|_| !all_hard),
                &product.trxs.map(|trx| (cell(trx as usize), 1)),
            );
        });
        for preset in problem.presets.iter().filter(|_| !all_hard) {
            if let Hold::MoveCost(cost) = preset.hold {
                let cost = if survey.count_only && cost > Cost::ZERO { Cost::whole(1) } else { cost };
                survey.soft_cost(cost, 1.0, &[(cell(preset.trx), 1)]);
            }
        }
        if let Some(live) = &problem.baseline {
            (0..cells).for_each(|cell| survey.soft_cost(live.terms.cost, 1.0, &[(cell, 1)]));
        }
        survey
    }

    /// Notes a flat penalty, or a hard rule, that each `(cell, count)` can meet `count` times.
    fn penalty(&mut self, cost: Option<Cost>, cells: &[(usize, usize)]) {
        match cost {
            Some(Cost::ZERO) => {}
            Some(_) if self.count_only => self.soft_cost(Cost::whole(1), 1.0, cells),
            Some(cost) if self.overwhelming.is_none_or(|from| cost < from) => {
                self.soft_cost(cost, 1.0, cells)
            }
            _ => cells.iter().for_each(|&(cell, count)| self.hard[cell] += count as f64),
        }
    }

    fn soft_cost(&mut self, cost: Cost, multiple: f64, cells: &[(usize, usize)]) {
        let Some(bits) = cost.0.checked_ilog2() else { return };
        let peak = cost.0 as f64 * multiple;
        cells.iter().for_each(|&(cell, count)| self.soft[cell] += peak * count as f64);
        self.largest = self.largest.max(peak);
        self.divisor = gcd(cost.0, self.divisor);
        self.counts[bits as usize] += 1;
        let (least, greatest) = self.magnitudes[bits as usize].get_or_insert((cost, cost));
        (*least, *greatest) = (cost.min(*least), cost.max(*greatest));
    }

    fn count_from(&self, cost: Cost) -> u64 {
        self.counts[cost.0.checked_ilog2().unwrap_or(0) as usize..].iter().sum()
    }

    /// The two costs on either side of the highest wide gap in their sizes.
    fn overwhelming(&self) -> Option<(Cost, Cost)> {
        let present: Vec<_> = self.magnitudes.iter().flatten().collect();
        let gaps = present.windows(2).map(|pair| (pair[0].1, pair[1].0));
        gaps.rev().find(|(below, above)| above.0 / below.0 >= OVERWHELMING)
    }

    fn scale(&self, merged: usize) -> Scale {
        let most = |of: &[f64]| merged as f64 * of.iter().copied().fold(0.0, f64::max);
        let heaviest = HARD_ROOM / most(&self.hard).max(4.0);
        // Half the room is kept for rounding up.
        let finest = (2.0 * most(&self.soft) / SOFT_ROOM).max(HEADROOM * self.largest / heaviest);
        // Precision beyond a fraction of every cost is better spent on room for weights.
        let finest =
            (finest.ceil() as i128).max(1).max((self.divisor / 256).min(HEADROOM as i128 * finest as i128));
        // A unit that divides every cost makes the tables exact. Powers of 2 and 5 divide decimal costs.
        let mut unit = self.divisor.max(finest);
        for factor in [10, 5, 2] {
            while unit % factor == 0 && unit / factor >= finest {
                unit /= factor;
            }
        }
        Scale {
            unit: Cost(unit),
            overwhelming: self.overwhelming,
            largest: (self.largest / unit as f64).ceil() as Energy,
            heaviest: (heaviest as i32).max(1),
            exact: self.divisor % unit == 0 && self.overwhelming.is_none(),
            count_only: self.count_only,
        }
    }
}
