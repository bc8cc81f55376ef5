//! The plain scorer. It walks the rules one pair at a time, and shares nothing with the search.

use serde::{Deserialize, Serialize};

use super::{Channel, Cost, Distance, Hold, Objective, Origin, Plan, Price, Problem, Product, Test};

/// A rule that a plan breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Breach {
    /// A transmitter is on a channel that it may not use.
    Forbidden {
        trx: usize,
        channel: Channel,
    },
    /// A transmitter has left the channel that it was tied to.
    Moved {
        trx: usize,
        from: Channel,
    },
    Pair {
        trxs: [usize; 2],
        test: Test,
        origin: Origin,
        distance: Distance,
    },
    Product {
        product: Product,
        distance: Distance,
    },
}

/// Visits each broken rule with its cost, or with `None` if it is hard. With `all_hard`, every rule is.
pub fn breaches(problem: &Problem, plan: &Plan, all_hard: bool, mut visit: impl FnMut(Breach, Option<Cost>)) {
    let channel = |trx: usize| plan.channels.get(trx).copied().flatten();
    let mut visit = |breach, cost: Option<Cost>| {
        if cost != Some(Cost::ZERO) {
            visit(breach, cost.filter(|_| !all_hard));
        }
    };
    for cell in problem.cell_ids() {
        for (index, trx) in problem.trxs(cell).enumerate() {
            if let Some(channel) = channel(trx).filter(|&channel| !problem.allows(cell, index, channel)) {
                visit(Breach::Forbidden { trx, channel }, None);
            }
        }
    }
    for preset in &problem.presets {
        if channel(preset.trx).is_some_and(|channel| channel != preset.channel) {
            let breach = Breach::Moved { trx: preset.trx, from: preset.channel };
            match preset.hold {
                Hold::Free => {}
                Hold::MoveCost(cost) => visit(breach, Some(cost)),
                Hold::Fixed => visit(breach, None),
            }
        }
    }
    problem.for_each_rule(all_hard, |rule| {
        for (t, u) in rule.pairs() {
            if let (Some(x), Some(y)) = (channel(t), channel(u)) {
                let distance = x.distance(y);
                if let Some(cost) = judge(rule.test, distance, problem.spectrum.step) {
                    visit(
                        Breach::Pair { trxs: [t, u], test: rule.test, origin: rule.origin, distance },
                        cost,
                    );
                }
            }
        }
    });
    for &product in &problem.products {
        if let [Some(a), Some(b), Some(c), Some(d)] = product.trxs.map(|trx| channel(trx as usize)) {
            let distance = Product::distance([a, b, c, d]);
            if distance < product.separation {
                visit(Breach::Product { product, distance }, product.penalty);
            }
        }
    }
}

/// `None` if the test passes at this distance; else its cost, which is `None` for a hard rule.
fn judge(test: Test, distance: Distance, step: Distance) -> Option<Option<Cost>> {
    let charge = |price, needed: Distance| match price {
        Price::Hard => None,
        Price::Penalty(cost) => Some(cost),
        Price::Shortfall(rate) => Some(rate.per(Distance((needed.0 - distance.0).abs()))),
    };
    match test {
        Test::AtLeast(needed, price) if distance < needed => Some(charge(price, needed)),
        Test::Exactly(needed, price) if distance != needed => Some(charge(price, needed)),
        Test::Interference { co, .. } if distance == Distance::ZERO => Some(Some(co)),
        Test::Interference { adjacent, .. } if distance == step => Some(Some(adjacent)),
        _ => None,
    }
}

/// How good a plan is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    /// What `value` measures.
    pub objective: Objective,
    /// The value of the objective.
    pub value: Cost,
    /// The number of broken hard rules.
    pub hard_violations: u64,
    /// The number of transmitters without a channel.
    pub unassigned: u64,
    /// The sum of all soft costs.
    pub interference: Cost,
    /// The highest channel used minus the lowest.
    pub span: Distance,
    /// The highest channel used.
    pub highest: Channel,
    /// The number of different channels used.
    pub order: u64,
    /// The transmitters that have to be retuned, where there is a live plan to compare with.
    pub changes: Option<u64>,
    /// How many of those are more than is allowed.
    pub(crate) excess: u64,
}

impl Score {
    /// Whether the plan is complete and breaks no hard rule.
    pub fn feasible(&self) -> bool {
        self.hard_violations + self.unassigned + self.excess == 0
    }

    /// Lower is better. Ties under `order` go to the lower span, and under `span` or `highest` to the lower order.
    pub(crate) fn rank(&self) -> impl Ord + use<> {
        let tie = match self.objective {
            Objective::Span | Objective::Highest => self.order as i64,
            Objective::Order => self.span.0,
            _ => 0,
        };
        (self.excess, self.unassigned, self.hard_violations, self.value, tie)
    }
}

impl Problem {
    /// Scores a plan from scratch.
    pub fn score(&self, plan: &Plan) -> Score {
        let (mut hard_violations, mut soft_violations, mut interference) = (0, 0, Cost::ZERO);
        breaches(self, plan, false, |_, cost| match cost {
            None => hard_violations += 1,
            Some(cost) => {
                soft_violations += 1;
                interference += cost;
            }
        });
        if self.objective.saves_spectrum() {
            hard_violations = 0;
            breaches(self, plan, true, |_, _| hard_violations += 1);
        }

        let mut used: Vec<Channel> =
            plan.channels.iter().take(self.transmitters()).flatten().copied().collect();
        let unassigned = (self.transmitters() - used.len()) as u64;
        used.sort_unstable();
        used.dedup();
        let [lowest, highest] = [used.first(), used.last()].map(|end| end.copied().unwrap_or_default());
        let (span, order) = (highest.distance(lowest), used.len() as u64);
        let value = match self.objective {
            Objective::Interference => interference,
            Objective::Violations => Cost::whole(soft_violations),
            Objective::Span => span.into(),
            Objective::Highest => highest.into(),
            Objective::Order => Cost::whole(order),
        };
        let highest = self.spectrum.numbering.number(highest);
        let changes = self.baseline.as_ref().map(|baseline| self.count_changes(&baseline.plan, plan) as u64);
        let (charge, excess) = self
            .baseline
            .as_ref()
            .zip(changes)
            .map_or((Cost::ZERO, 0), |(live, count)| live.terms.judge(count));
        let (objective, value) = (self.objective, value + charge);
        Score {
            objective,
            value,
            hard_violations,
            unassigned,
            interference,
            span,
            highest,
            order,
            changes,
            excess,
        }
    }
}
