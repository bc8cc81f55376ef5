//! Greedy construction.

use std::cmp::Reverse;

use super::grid::Slot;
use super::instance::{BLOCKED, Instance};
use super::random::{Rng, Ties};
use super::state::State;

/// The transmitters, hardest first: those without a choice, then by how many hard rules bind them.
pub fn by_difficulty(instance: &Instance) -> Vec<u32> {
    let difficulty = |class: usize| {
        let size = |other: u32| u64::from(instance.classes[other as usize].size);
        let bound = instance.neighbours[class].iter().map(|other| (other.class, other.bond));
        let bound = bound.chain([(class as u32, instance.classes[class].own)]);
        let pressure = bound
            .map(|(other, bond)| size(other) * (bond.gap as u64 + u64::from(bond.more > 0)))
            .sum::<u64>();
        let choices = instance.domain(class).slots.len() as u64;
        (choices == 1, (pressure << 10) / choices, instance.neighbours[class].len())
    };
    let mut classes: Vec<usize> = (0..instance.classes.len()).collect();
    classes.sort_by_cached_key(|&class| Reverse(difficulty(class)));
    classes.into_iter().flat_map(|class| instance.classes[class].members()).map(|trx| trx as u32).collect()
}

impl State {
    /// Puts an unassigned `trx` on its cheapest slot by cost plus `noise`, or anywhere if none is open.
    pub fn place_cheapest(&mut self, trx: usize, noise: &[i32]) -> Slot {
        let found = self.cheapest(trx, noise, BLOCKED).map(|(slot, _)| slot);
        let slot = found.unwrap_or_else(|| self.instance.domain(self.instance.class(trx)).slots[0]);
        self.slide(trx, slot);
        slot
    }

    /// Gives each unassigned transmitter its cheapest slot: the lowest one if spectrum is to be saved.
    pub fn complete_greedily(&mut self, rng: &mut Rng) {
        let (stride, lowest) = (self.instance.grid.stride, self.instance.objective.saves_spectrum());
        let (ties, quiet) = (Ties::new(stride, rng), vec![0; stride]);
        for trx in by_difficulty(&self.instance).into_iter().map(|trx| trx as usize) {
            if self.slot(trx) == Slot::NONE {
                self.place_cheapest(trx, if lowest { &quiet } else { ties.row(rng) });
            }
        }
        self.recount();
    }
}
