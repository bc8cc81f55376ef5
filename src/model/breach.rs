//! Finds the rules that a plan breaks. This shares nothing with the search.

use std::collections::HashMap;
use std::ops::Range;

use super::close_pairs::{ClosePair, Lineup, position};
use super::rule::{self, Origin, Test};
use super::{CellId, Channel, Cost, Dependence, Distance, Hold, LargeSite, Plan, Price, Product, Rules};

/// A rule on more pairs than this is checked by sorting its transmitters.
const FEW_PAIRS: u64 = 4096;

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
    /// Two transmitters are too close. Where crowds share channels, one pair stands for `count` of them.
    Pair {
        trxs: [usize; 2],
        test: Test,
        origin: Origin,
        distance: Distance,
        count: u64,
    },
    Product {
        product: Product,
        distance: Distance,
    },
    /// The first is on the air, though the second, which it depends on, is not.
    Stranded {
        trxs: [usize; 2],
        dependence: Dependence,
    },
    /// Two neighbours of one cell have the same code on one carrier. Further cells may be confused too.
    Confusion {
        trxs: [usize; 2],
        confused: CellId,
    },
    /// A site is not spread evenly. The second of these is one too many on their residue.
    Uneven {
        trxs: [usize; 2],
    },
    /// Two cells have the same code on one carrier, and are only so many metres apart.
    Reuse {
        trxs: [usize; 2],
        distance: Distance,
    },
}

impl Breach {
    /// The broken rules that this stands for.
    pub fn count(&self) -> u64 {
        match *self {
            Self::Pair { count, .. } => count,
            Self::Forbidden { .. } | Self::Moved { .. } | Self::Product { .. } => 1,
            Self::Confusion { .. } | Self::Uneven { .. } | Self::Reuse { .. } | Self::Stranded { .. } => 1,
        }
    }
}

impl Rules<'_> {
    /// Visits each broken rule with its whole cost, or with `None` if it is hard.
    pub fn breaches(self, plan: &Plan, mut visit: impl FnMut(Breach, Option<Cost>)) {
        let mut visit = |breach, cost: Option<Cost>| {
            if cost != Some(Cost::ZERO) {
                visit(breach, cost.filter(|_| !self.all_hard));
            }
        };
        self.check_channels(plan, &mut visit);
        self.check_pairs(plan, &mut visit);
        self.problem.for_each_code_breach(plan, |breach| visit(breach, None));
        self.problem
            .for_each_hit(plan, |product, distance| visit(Breach::Product { product, distance }, None));
        self.problem.for_each_product(|product| {
            if let [Some(a), Some(b), Some(c), Some(d)] = product.trxs.map(|trx| position(plan, trx as usize))
            {
                let distance = Product::distance([a, b, c, d]);
                if distance < product.separation {
                    visit(Breach::Product { product, distance }, product.penalty);
                }
            }
        });
    }

    fn check_channels(self, plan: &Plan, visit: &mut impl FnMut(Breach, Option<Cost>)) {
        let problem = self.problem;
        for cell in problem.cell_ids() {
            for (index, trx) in problem.trxs(cell).enumerate() {
                if let Some(channel) = position(plan, trx).filter(|&at| !problem.allows(cell, index, at)) {
                    visit(Breach::Forbidden { trx, channel }, None);
                }
            }
        }
        for preset in &problem.presets {
            if position(plan, preset.trx).is_some_and(|channel| channel != preset.channel) {
                let breach = Breach::Moved { trx: preset.trx, from: preset.channel };
                match preset.hold {
                    Hold::Free => {}
                    Hold::MoveCost(cost) => visit(breach, Some(cost)),
                    Hold::Fixed => visit(breach, None),
                }
            }
        }
    }

    fn check_pairs(self, plan: &Plan, visit: &mut impl FnMut(Breach, Option<Cost>)) {
        let step = self.problem.spectrum.step;
        let mut check = |test, origin, ClosePair { trxs, distance, count }| {
            if let Some(cost) = judge(test, distance, step) {
                let cost = cost.map(|each| Cost(each.0.saturating_mul(count.into())));
                visit(Breach::Pair { trxs, test, origin, distance, count }, cost);
            }
        };
        self.without_large_sites().for_each(|rule| {
            let reach = match rule.test {
                Test::AtLeast(distance, _) => distance,
                Test::Exactly(..) | Test::Modulo(..) => Distance(i64::MAX),
                Test::Interference { .. } => Distance(step.0 + Distance::LEAST.0),
            };
            close_pairs(plan, [rule.a, rule.b], reach, |pair| check(rule.test, rule.origin, pair));
        });
        let test = Test::AtLeast(self.problem.co_site, Price::Hard);
        for site in self.problem.large_sites() {
            self.close_on_site(plan, &site, |pair| check(test, Origin::CoSite, pair));
        }
    }

    /// All close pairs on the site, less those that the rules of one cell or of two related cells have covered.
    fn close_on_site(self, plan: &Plan, site: &LargeSite, mut visit: impl FnMut(ClosePair)) {
        let (problem, reach) = (self.problem, self.problem.co_site);
        let lineup = Lineup::new(plan, site.cells.iter().flat_map(|&cell| problem.trxs(cell)));
        let mut covered: HashMap<[usize; 2], u64> = HashMap::new();
        let across = site.related.iter().copied().filter(|(a, b)| a != b);
        for (a, b) in site.cells.iter().map(|&cell| (cell, cell)).chain(across) {
            close_pairs(plan, [problem.trxs(a), problem.trxs(b)], reach, |pair| {
                *covered.entry(lineup.stand_ins(plan, pair.trxs)).or_default() += pair.count;
            });
        }
        lineup.pairs_within(reach, |pair| {
            let count = pair.count - covered.get(&pair.trxs).copied().unwrap_or(0);
            if count > 0 {
                visit(ClosePair { count, ..pair });
            }
        });
    }
}

/// Visits the pairs from two ranges, equal or disjoint, that are less than `reach` apart.
fn close_pairs(plan: &Plan, [a, b]: [Range<usize>; 2], reach: Distance, mut visit: impl FnMut(ClosePair)) {
    if rule::pair_count(&a, &b) > FEW_PAIRS {
        let lineup = Lineup::new(plan, a.clone());
        return match a == b {
            true => lineup.pairs_within(reach, visit),
            false => lineup.pairs_with(&Lineup::new(plan, b), reach, visit),
        };
    }
    for t in a.clone() {
        let Some(x) = position(plan, t) else { continue };
        for u in if a == b { t + 1 } else { b.start }..b.end {
            if let Some(distance) = position(plan, u).map(|y| x.distance(y)).filter(|&apart| apart < reach) {
                visit(ClosePair { trxs: [t, u], distance, count: 1 });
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
        Test::Modulo(modulus, price) if distance.0 % Distance::whole(modulus).0 == 0 => Some(price.cost()),
        Test::Interference { co, .. } if distance == Distance::ZERO => Some(Some(co)),
        Test::Interference { adjacent, .. } if distance == step => Some(Some(adjacent)),
        Test::AtLeast(..) | Test::Exactly(..) | Test::Modulo(..) | Test::Interference { .. } => None,
    }
}
