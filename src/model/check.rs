//! Finds the rules that a plan breaks.
//!
//! This works from scratch in exact numbers, and shares nothing with the search, so every plan that is reported has
//! been checked by a second method. A rule on few pairs is checked pair by pair. One on many is checked by sorting its
//! transmitters by channel, as only those within the rule's reach of each other can break it.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use super::close_pairs::{ByChannel, ClosePair};
use super::intermodulation::for_each_hit;
use super::rules::pair_count;
use super::{
    Breach, CellId, Channel, Confusion, Cost, Distance, Hold, LargeSite, LiveBands, Origin, Plan, Price,
    Problem, Requirement, Rules,
};

/// A rule on more pairs than this is checked by sorting its transmitters.
const FEW_PAIRS: u64 = 4096;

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
        for group in self.problem.mixing_groups() {
            let hit = &mut |product, distance| visit(Breach::Product { product, distance }, None);
            for_each_hit(&self.problem.signals(&group, plan), hit);
        }
        self.problem.for_each_product(&mut |product| {
            if let [Some(a), Some(b), Some(c), Some(d)] = product.trxs.map(|trx| plan.position(trx as usize))
            {
                let distance = product.distance([a, b, c, d]);
                if distance < product.separation {
                    visit(Breach::Product { product, distance }, product.penalty);
                }
            }
        });
    }

    fn check_channels(self, plan: &Plan, visit: &mut dyn FnMut(Breach, Option<Cost>)) {
        let problem = self.problem;
        let live = problem
            .baseline
            .as_ref()
            .and_then(|live| Some((&live.plan, LiveBands::new(problem, &live.plan)?)));
        for cell in problem.cell_ids() {
            let strays =
                live.as_ref().map(|(live, bands)| bands.strays(cell, live, plan)).unwrap_or_default();
            for (index, trx) in problem.trxs(cell).enumerate() {
                let is_forbidden = |&at: &Channel| !problem.allows(cell, index, at) || strays.contains(&trx);
                if let Some(channel) = plan.position(trx).filter(is_forbidden) {
                    visit(Breach::Forbidden { trx, channel }, None);
                }
            }
        }
        for preset in &problem.presets {
            if plan.position(preset.trx).is_some_and(|channel| channel != preset.channel) {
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
                let cost = requirement.cost_at(distance).map(|each| each.repeated(count));
                visit(Breach::Pair { trxs, requirement, origin, distance, count }, cost);
            }
        };
        self.without_large_sites().for_each(&mut |rule| {
            let mut visit = |pair| check(rule.requirement, rule.origin, pair);
            match self.problem.preamble() {
                None => close_pairs(plan, [rule.a, rule.b], rule.requirement.reach(step), &mut visit),
                Some(_) => {
                    self.problem.pair_of_runs(plan, [rule.a.start, rule.b.start]).into_iter().for_each(visit)
                }
            }
        });
        let co_site = Requirement::Separation(self.problem.co_site, Price::Hard);
        for site in self.problem.large_sites() {
            self.close_on_site(plan, &site, &mut |pair| check(co_site, Origin::CoSite, pair));
        }
    }

    /// All close pairs on the site, less those that the rules of one cell or of two related cells have covered.
    fn close_on_site(self, plan: &Plan, site: &LargeSite, visit: &mut dyn FnMut(ClosePair)) {
        let (problem, reach) = (self.problem, self.problem.co_site);
        let sorted = ByChannel::new(plan, &mut site.cells.iter().flat_map(|&cell| problem.trxs(cell)));
        let mut covered: HashMap<[usize; 2], u64> = HashMap::new();
        let across = site.related.iter().copied().filter(|(a, b)| a != b);
        for (a, b) in site.cells.iter().map(|&cell| (cell, cell)).chain(across) {
            close_pairs(plan, [problem.trxs(a), problem.trxs(b)], reach, &mut |pair| {
                *covered.entry(sorted.stand_ins(plan, pair.trxs)).or_default() += pair.count;
            });
        }
        sorted.pairs_within(reach, &mut |pair| {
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
        let sorted = ByChannel::new(plan, &mut a.clone());
        return match a == b {
            true => sorted.pairs_within(reach, visit),
            false => sorted.pairs_with(&ByChannel::new(plan, &mut b), reach, visit),
        };
    }
    for t in a.clone() {
        let Some(x) = plan.position(t) else { continue };
        for u in if a == b { t + 1 } else { b.start }..b.end {
            if let Some(distance) = plan.position(u).map(|y| x.distance(y)).filter(|&apart| apart < reach) {
                visit(ClosePair { trxs: [t, u], distance, count: 1 });
            }
        }
    }
}

impl Problem {
    /// Two cells with roots, unless one has none.
    fn pair_of_runs(&self, plan: &Plan, trxs @ [a, b]: [usize; 2]) -> Option<ClosePair> {
        let distance = self.distance([(a, plan.position(a)?), (b, plan.position(b)?)]);
        Some(ClosePair { trxs, distance, count: 1 })
    }

    /// The rules of codes beyond those on related pairs. All are hard.
    fn for_each_code_breach(&self, plan: &Plan, visit: &mut dyn FnMut(Breach)) {
        if self.codes.is_none() {
            return;
        }
        for Confusion { cells, confused } in self.confusions(plan) {
            visit(Breach::Confusion { trxs: cells.map(CellId::index), confused: confused[0] });
        }
        for site in self.spread_sites() {
            if let Some(cells) = self.crowding(&site, plan).first() {
                visit(Breach::Uneven { trxs: cells.map(CellId::index) });
            }
        }
        for cells in self.grouped_sites().iter().filter_map(|site| self.scattering(site, plan)) {
            visit(Breach::Scattered { trxs: cells.map(CellId::index) });
        }
        self.for_each_close_reuse(plan, &mut |reuse| {
            visit(Breach::Reuse { trxs: reuse.cells.map(CellId::index), distance: reuse.distance });
        });
    }

    /// Visits the hard rules that a plan breaks by leaving a transmitter out. Only a whole plan can be judged so, and
    /// under any other objective each such transmitter is a fault by itself.
    pub(crate) fn for_each_service_breach(&self, plan: &Plan, visit: &mut dyn FnMut(Breach)) {
        if !self.may_leave_out() {
            return;
        }
        let is_on_air = |trx: usize| plan.position(trx).is_some();
        for preset in
            self.presets.iter().filter(|preset| self.pin(preset.trx).is_some() && !is_on_air(preset.trx))
        {
            visit(Breach::Moved { trx: preset.trx, from: preset.channel });
        }
        let stranded = self.dependences().filter(|&([own, needed], _)| is_on_air(own) && !is_on_air(needed));
        stranded.for_each(|(trxs, dependence)| visit(Breach::Stranded { trxs, dependence }));
        // A cell that is left out fills no residue, so those on the air have to be spread evenly by themselves.
        for mut site in self.spread_sites().into_iter().filter(|site| self.crowding(site, plan).is_empty()) {
            site.retain(|cell| is_on_air(cell.index()));
            if let Some(cells) = self.crowding(&site, plan).first() {
                visit(Breach::Uneven { trxs: cells.map(CellId::index) });
            }
        }
    }
}

/// A hard rule is "already there" if it is broken by transmitters that cannot move. No plan mends it, so it makes
/// every plan infeasible. The rest is planned as if it were kept.
impl Problem {
    /// Whether a hard rule that `plan` breaks is on pinned transmitters that are on their channels.
    pub(crate) fn is_already_there(&self, breach: &Breach, plan: &Plan) -> bool {
        let stays = |&trx: &usize| self.pin(trx).is_some_and(|pin| plan.channels[trx] == Some(pin));
        match *breach {
            Breach::Forbidden { trx, .. } => self.is_left_alone(trx) && stays(&trx),
            Breach::Moved { .. } | Breach::Stranded { .. } => false,
            _ => breach.trxs().iter().all(stays),
        }
    }

    /// The breaches of a plan in which only pinned transmitters have channels. A problem without pins needs no walk.
    pub(crate) fn breaches_of_pins(&self, pinned: &Plan, visit: &mut dyn FnMut(Breach, Option<Cost>)) {
        if pinned.channels.iter().any(Option::is_some) {
            self.rules().find_breaches(pinned, visit);
        }
    }

    /// Visits the rules that are already there, as far as `plan` keeps their pins.
    pub(crate) fn for_each_already_there(&self, plan: &Plan, visit: &mut dyn FnMut(Breach)) {
        let kept = |(trx, channel): (usize, &Option<Channel>)| channel.filter(|_| self.pin(trx) == *channel);
        let pinned = Plan::new(plan.channels.iter().enumerate().map(kept).collect());
        self.breaches_of_pins(&pinned, &mut |breach, cost| {
            if cost.is_none() && self.is_already_there(&breach, &pinned) {
                visit(breach);
            }
        });
    }

    /// A sentence for each of the first `most` of them.
    pub(crate) fn already_there(&self, plan: &Plan, most: usize) -> Vec<String> {
        let mut lines = Vec::new();
        self.for_each_already_there(plan, &mut |breach| {
            lines.extend((lines.len() < most).then(|| breach.describe(self, plan)));
        });
        lines
    }

    /// The pairs of cells, lower first, between which a rule on pairs is already there.
    pub(crate) fn clashing_cells(&self) -> BTreeSet<[CellId; 2]> {
        let mut pairs = BTreeSet::new();
        self.for_each_already_there(&self.pinned_plan(), &mut |breach| {
            if let Breach::Pair { trxs, .. } = breach {
                let [a, b] = trxs.map(|trx| self.locate(trx).0);
                pairs.insert([a.min(b), a.max(b)]);
            }
        });
        pairs
    }
}
