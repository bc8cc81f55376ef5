//! What an algorithm can ask about the problem and the plan.

use std::ops::Range;

use super::Search;
use crate::engine::instance::{BLOCKED, Energy, Slot};
use crate::engine::work;
use crate::model::Channel;

/// Transmitters that some rule on pairs ties to a given one, all in the same way.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Neighbour {
    /// Their numbers.
    pub transmitters: Range<usize>,
    /// The distance from which they cost it nothing, in the finest steps of the spectrum. It is 0 for a rule that
    /// is no separation.
    pub separation: usize,
}

impl Search {
    /// The transmitters that have a choice of slot.
    pub fn movable(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.instance().trxs.movable.iter().map(|&trx| trx as usize)
    }

    /// One of those, drawn evenly. A run in which nobody can move never starts an algorithm.
    #[inline]
    pub fn random_transmitter(&mut self) -> usize {
        self.rng.pick(&self.state.instance.trxs.movable) as usize
    }

    /// The other transmitters that a rule on pairs ties to `trx`, with those that are just like it last.
    pub fn neighbours(&self, trx: usize) -> impl Iterator<Item = Neighbour> + '_ {
        let instance = self.instance();
        let neighbours = instance.pair_costs(instance.class(trx)).flat_map(move |(class, pair_cost)| {
            let members = instance.classes[class].members();
            let separation = instance.rules.separation(&pair_cost) as usize;
            let (before, after) = (members.start..trx, trx + 1..members.end);
            let others = if members.contains(&trx) { [before, after] } else { [members, 0..0] };
            others.map(|transmitters| Neighbour { transmitters, separation })
        });
        neighbours.filter(|neighbour| !neighbour.transmitters.is_empty())
    }

    /// The slots that `trx` may use now, in order of frequency.
    pub fn slots(&self, trx: usize) -> impl Iterator<Item = Slot> + '_ {
        let domain = self.instance().domain(self.instance().class(trx));
        domain.slots.iter().copied().filter(move |&slot| self.state.usable(trx, slot))
    }

    /// Whether `trx` may use `slot` now. Where the aim is to save spectrum, that changes with [`Self::settle`].
    #[inline]
    pub fn is_usable(&self, trx: usize, slot: Slot) -> bool {
        slot != Slot::NONE && self.state.usable(trx, slot)
    }

    /// Where a slot lies in the spectrum. That is its channel, except where the numbers wrap round.
    pub fn channel(&self, slot: Slot) -> Option<Channel> {
        *self.instance().grid.channels.get(slot.index())?
    }

    /// The slot that `trx` is on. Without one, that is a slot which has no [channel](Self::channel).
    pub fn slot(&self, trx: usize) -> Slot {
        self.state.slot(trx)
    }

    /// A slot that `trx` may use, drawn evenly.
    #[inline]
    pub fn random_slot(&mut self, trx: usize) -> Slot {
        self.state.work += work::DRAW;
        self.state.random_slot(trx, &mut self.rng)
    }

    /// The soft costs plus a weight for each broken hard rule, in the search's own unit.
    pub fn energy(&self) -> Energy {
        self.state.energy()
    }

    /// The energy that `trx` would cause on `slot`, with everyone else where they are.
    #[inline]
    pub fn cost(&self, trx: usize, slot: Slot) -> Energy {
        if slot == Slot::NONE { 0 } else { self.state.cost(trx, slot).into() }
    }

    /// How the energy would change if `trx` moved to `slot`.
    #[inline]
    pub fn delta(&mut self, trx: usize, slot: Slot) -> Energy {
        self.state.work += work::DELTA;
        self.cost(trx, slot) - self.cost(trx, self.slot(trx))
    }

    /// The usable slot on which `trx` would cause the least energy, and the lowest of several.
    pub fn cheapest(&mut self, trx: usize) -> Option<Slot> {
        self.state.lowest_cheapest(trx, BLOCKED).map(|(slot, _)| slot)
    }

    /// For each hard rule that is broken, the transmitters that break it. A penalty that dwarfs all others is
    /// searched as a hard rule, and is listed too.
    pub fn broken_rules(&mut self) -> Vec<Vec<usize>> {
        self.state.recount();
        let (rules, hard) = (self.state.broken().to_vec(), self.instance().rules.hard);
        let culprits = |rule: u32| {
            let mut trxs = Vec::new();
            self.state.find_culprits(rule as usize, &mut trxs);
            trxs.into_iter().map(|trx| trx as usize).collect()
        };
        rules.into_iter().filter(|&rule| (rule as usize) < hard).map(culprits).collect()
    }
}
