//! Chooses the unit of energy, so that exact costs fit 32-bit table entries with as little rounding as can be.
//!
//! An entry is at its largest if all neighbours of a transmitter crowd onto one channel. The unit is the finest at
//! which even that sum fits, so no move can overflow the table. If the unit also divides every cost, the table is
//! exact. A few penalties that dwarf the others would round those away, so such penalties are searched as hard rules
//! instead.

use super::service::{self, SoftCosts};
use crate::engine::instance::{Energy, Grid, HARD_ROOM, IntermodGroups, SOFT_ROOM, Scale, gcd};
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{CellId, Cost, Distance, Hold, Objective, Price, Problem, Requirement};

/// A hard rule's weight can grow to this many times the largest soft cost.
const HEADROOM: f64 = 16.0;
/// Penalties this many times all smaller ones can be searched as hard rules.
const OVERWHELMING: i128 = 100;
/// They are, if they would leave the largest of the others fewer units than this.
const LEAST_UNITS: i128 = 16;
/// Nothing is gained by cutting the costs' common divisor into more units than this.
const UNITS_PER_DIVISOR: i128 = 256;
/// Weights are sized as if every transmitter could break at least this many hard rules at once.
const FEWEST_HARD_RULES: f64 = 4.0;

/// `merged` is the most transmitters of the model that one of the search stands for.
pub fn fit(problem: &Problem, grid: &Grid, merged: usize, deadline: &Deadline) -> Result<Scale> {
    let sizes = CostSizes::new(problem, grid, None, deadline)?;
    if problem.may_leave_out() {
        return Ok(sizes.scale_for_service(problem, merged));
    }
    let scale = sizes.scale(merged);
    // Where most rules have such a penalty, it is what the problem is about.
    let is_rare = |from| 2 * sizes.count_from(from) < sizes.count_from(Cost::ZERO);
    match sizes.widest_gap() {
        Some((below, from)) if below.0 / scale.unit.0 < LEAST_UNITS || is_rare(from) => {
            Ok(CostSizes::new(problem, grid, Some(from), deadline)?.scale(merged))
        }
        _ => Ok(scale),
    }
}

/// The sizes of a problem's costs.
struct CostSizes {
    objective: Objective,
    overwhelming: Option<Cost>,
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

impl CostSizes {
    fn new(problem: &Problem, grid: &Grid, overwhelming: Option<Cost>, deadline: &Deadline) -> Result<Self> {
        let (objective, cells) = (problem.objective, problem.cells.len());
        let mut sizes = Self {
            objective,
            overwhelming,
            soft: vec![0.0; cells],
            hard: vec![0.0; cells],
            largest: 0.0,
            divisor: 0,
            magnitudes: [None; 128],
            counts: [0; 128],
        };
        problem.rules().for_each_until(deadline, &mut |rule| {
            sizes.note_rule(
                rule.requirement,
                grid,
                &[(rule.cells[0], rule.b.len()), (rule.cells[1], rule.a.len())],
            );
        })?;
        let cell_of: Vec<CellId> =
            problem.cell_ids().flat_map(|cell| problem.trxs(cell).map(move |_| cell)).collect();
        problem.for_each_product_until(deadline, &mut |product| {
            sizes.note_penalty(
                objective.price(product.penalty),
                &product.trxs.map(|trx| (cell_of[trx as usize], 1)),
            );
        })?;
        let mut mixing: Vec<CellId> =
            problem.mixing_groups().concat().into_iter().map(|trx| cell_of[trx as usize]).collect();
        mixing.dedup();
        for cell in mixing {
            sizes.note_penalty(None, &[(cell, IntermodGroups::MOST_HITS as usize)]);
        }
        for preset in &problem.presets {
            if let Hold::MoveCost(cost) = objective.hold(preset.hold) {
                sizes.note_soft(cost, 1.0, &[(cell_of[preset.trx], 1)]);
            }
        }
        if let Some(live) = problem.baseline.as_ref().filter(|_| !problem.may_leave_out()) {
            problem.cell_ids().for_each(|cell| sizes.note_soft(live.terms.cost, 1.0, &[(cell, 1)]));
        }
        Ok(sizes)
    }

    /// Notes a rule that a transmitter of each `(cell, count)` can meet `count` times.
    fn note_rule(&mut self, requirement: Requirement, grid: &Grid, cells: &[(CellId, usize)]) {
        for price in requirement.prices() {
            match price {
                Price::Shortfall(rate) if !self.objective.counts_rules() => {
                    let miss = requirement.largest_miss(Distance(grid.unit.0 * i64::from(grid.range)));
                    self.note_soft(rate.per(grid.unit), (miss.0 / grid.unit.0).max(1) as f64, cells);
                }
                _ => self.note_penalty(self.objective.price(price.cost()), cells),
            }
        }
    }

    /// `None` is for a hard rule.
    fn note_penalty(&mut self, cost: Option<Cost>, cells: &[(CellId, usize)]) {
        match cost.filter(|&cost| self.overwhelming.is_none_or(|from| cost < from)) {
            Some(cost) => self.note_soft(cost, 1.0, cells),
            None => cells.iter().for_each(|&(cell, count)| self.hard[cell.index()] += count as f64),
        }
    }

    /// Notes a cost that one pair can pay up to `multiple` times.
    fn note_soft(&mut self, cost: Cost, multiple: f64, cells: &[(CellId, usize)]) {
        let Some(bits) = cost.0.checked_ilog2() else { return };
        let peak = cost.0 as f64 * multiple;
        cells.iter().for_each(|&(cell, count)| self.soft[cell.index()] += peak * count as f64);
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
    fn widest_gap(&self) -> Option<(Cost, Cost)> {
        let present: Vec<_> = self.magnitudes.iter().flatten().collect();
        let gaps = present.windows(2).map(|pair| (pair[0].1, pair[1].0));
        gaps.rev().find(|(below, above)| above.0 / below.0 >= OVERWHELMING)
    }

    /// No penalty overwhelms here, as serving one more transmitter is worth any.
    fn scale_for_service(mut self, problem: &Problem, merged: usize) -> Scale {
        let total =
            problem.cells.iter().zip(&self.soft).map(|(cell, soft)| f64::from(cell.demand) * soft).sum();
        let prices =
            service::prices(problem, SoftCosts { divisor: self.divisor, largest: self.largest, total });
        let change_cost = problem.change_terms().cost;
        for (id, cell) in problem.cell_ids().zip(&problem.cells) {
            for value in [cell.priority, change_cost] {
                self.note_soft(prices.of(value), 1.0, &[(id, 1)]);
            }
        }
        for [own, needed] in problem.dependences().map(|(trxs, _)| trxs.map(|trx| problem.locate(trx).0)) {
            self.note_penalty(None, &[(own, 1), (needed, 1)]);
        }
        let scale = self.scale(merged);
        Scale { exact: scale.exact && prices.is_exact, service: Some(prices), ..scale }
    }

    fn scale(&self, merged: usize) -> Scale {
        let most = |of: &[f64]| merged as f64 * of.iter().copied().fold(0.0, f64::max);
        let heaviest = f64::from(HARD_ROOM) / most(&self.hard).max(FEWEST_HARD_RULES);
        // unit >= 2 soft / SOFT_ROOM keeps half the room for rounding up, and
        // unit >= HEADROOM largest / heaviest lets a weight outgrow every cost.
        let finest = (2.0 * most(&self.soft) / f64::from(SOFT_ROOM)).max(HEADROOM * self.largest / heaviest);
        // Precision beyond a fraction of every cost is better spent on room for weights.
        let enough = (self.divisor / UNITS_PER_DIVISOR).min(HEADROOM as i128 * finest as i128);
        let finest = (finest.ceil() as i128).max(1).max(enough);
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
            service: None,
        }
    }
}
