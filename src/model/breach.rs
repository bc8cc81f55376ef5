//! Finds the rules that a plan breaks. This shares nothing with the search.

use std::collections::HashMap;
use std::ops::Range;

use super::close_pairs::{ClosePair, Lineup, position};
use super::rules::pair_count;
use super::{
    CellId, Channel, Cost, Dependence, Distance, Hold, LargeSite, Origin, Plan, Price, Product, Requirement,
    Rules,
};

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
        requirement: Requirement,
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
        if let Self::Pair { count, .. } = *self { count } else { 1 }
    }
}

impl Rules<'_> {
    /// Visits each broken rule with its whole cost, or with `None` if it is hard.
    pub fn breaches(self, plan: &Plan, mut visit: impl FnMut(Breach, Option<Cost>)) {
        self.find_breaches(plan, &mut visit);
    }

    fn find_breaches(self, plan: &Plan, visit: &mut dyn FnMut(Breach, Option<Cost>)) {
        let mut visit = |breach, cost: Option<Cost>| {
            if cost != Some(Cost::ZERO) {
                visit(breach, cost.filter(|_| !self.all_hard));
            }
        };
        self.check_channels(plan, &mut visit);
        self.check_pairs(plan, &mut visit);
        self.problem.for_each_code_breach(plan, &mut |breach| visit(breach, None));
        self.problem
            .for_each_hit(plan, &mut |product, distance| visit(Breach::Product { product, distance }, None));
        self.problem.for_each_product(&mut |product| {
            if let [Some(a), Some(b), Some(c), Some(d)] = product.trxs.map(|trx| position(plan, trx as usize))
            {
                let distance = Product::distance([a, b, c, d]);
                if distance < product.separation {
                    visit(Breach::Product { product, distance }, product.penalty);
                }
            }
        });
    }

    fn check_channels(self, plan: &Plan, visit: &mut dyn FnMut(Breach, Option<Cost>)) {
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

    fn check_pairs(self, plan: &Plan, visit: &mut dyn FnMut(Breach, Option<Cost>)) {
        let step = self.problem.spectrum.step;
        let mut check = |requirement: Requirement, origin, ClosePair { trxs, distance, count }| {
            if requirement.is_broken_at(distance, step) {
                let cost =
                    requirement.cost_at(distance).map(|each| Cost(each.0.saturating_mul(count.into())));
                visit(Breach::Pair { trxs, requirement, origin, distance, count }, cost);
            }
        };
        self.without_large_sites().for_each(&mut |rule| {
            let reach = rule.requirement.reach(step);
            close_pairs(plan, [rule.a, rule.b], reach, &mut |pair| {
                check(rule.requirement, rule.origin, pair)
            });
        });
        let co_site = Requirement::Separation(self.problem.co_site, Price::Hard);
        for site in self.problem.large_sites() {
            self.close_on_site(plan, &site, &mut |pair| check(co_site, Origin::CoSite, pair));
        }
    }

    /// All close pairs on the site, less those that the rules of one cell or of two related cells have covered.
    fn close_on_site(self, plan: &Plan, site: &LargeSite, visit: &mut dyn FnMut(ClosePair)) {
        let (problem, reach) = (self.problem, self.problem.co_site);
        let lineup = Lineup::new(plan, &mut site.cells.iter().flat_map(|&cell| problem.trxs(cell)));
        let mut covered: HashMap<[usize; 2], u64> = HashMap::new();
        let across = site.related.iter().copied().filter(|(a, b)| a != b);
        for (a, b) in site.cells.iter().map(|&cell| (cell, cell)).chain(across) {
            close_pairs(plan, [problem.trxs(a), problem.trxs(b)], reach, &mut |pair| {
                *covered.entry(lineup.stand_ins(plan, pair.trxs)).or_default() += pair.count;
            });
        }
        lineup.pairs_within(reach, &mut |pair| {
            let count = pair.count - covered.get(&pair.trxs).copied().unwrap_or(0);
            if count > 0 {
                visit(ClosePair { count, ..pair });
            }
        });
    }
}

/// Visits the pairs from two ranges, equal or disjoint, that are less than `reach` apart.
fn close_pairs(
    plan: &Plan,
    [a, mut b]: [Range<usize>; 2],
    reach: Distance,
    visit: &mut dyn FnMut(ClosePair),
) {
    if pair_count(&a, &b) > FEW_PAIRS {
        let lineup = Lineup::new(plan, &mut a.clone());
        return match a == b {
            true => lineup.pairs_within(reach, visit),
            false => lineup.pairs_with(&Lineup::new(plan, &mut b), reach, visit),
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
