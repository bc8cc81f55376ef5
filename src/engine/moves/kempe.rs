//! Kempe clusters: a few transmitters on two slots all trade them at once.
//!
//! Where neighbours hold each other in place, any one of them can only move through a clash, while exchanging the two
//! slots among all of them keeps them apart. The cluster grows as in Wolff's algorithm. A transmitter that a member
//! would land on joins with the chance 1 - exp(-coupling / temperature), which accounts for that coupling. The rest of
//! the change goes to a Metropolis test, so plans are still sampled from the Boltzmann distribution.

use super::heat_bath::HeatBath;
use crate::engine::instance::{Energy, Slot};
use crate::engine::random::Rng;
use crate::engine::state::State;
use crate::engine::work;

/// The largest cluster. Bigger ones are hardly ever accepted.
const LARGEST: usize = 12;

impl HeatBath {
    /// Starts keeping track of who is on each slot, which [`Self::flip_cluster`] needs.
    pub fn enable_clusters(&mut self, state: &mut State) {
        state.work += work::OCCUPANT * state.slots().len() as u64;
        self.occupants = vec![Vec::new(); state.instance.grid.width()];
        (0..).zip(state.slots()).for_each(|(trx, slot)| self.occupants[slot.index()].push(trx));
    }

    /// Tries to exchange the slot of `trx` and a random other within a cluster grown from it.
    pub fn flip_cluster(&mut self, state: &mut State, trx: usize, rng: &mut Rng) {
        let pair = [state.slot(trx), state.random_slot(trx, rng)];
        let mut cluster = Vec::with_capacity(LARGEST);
        cluster.push(trx as u32);
        if pair[0] != pair[1]
            && !pair.contains(&state.instance.grid.off_air)
            && let Some(rest) = self.grow(state, &mut cluster, pair, rng)
            && cluster.len() > 1
            && rest < self.slack(rng.bits())
        {
            let mut flip = |&trx: &u32| {
                let slot = pair[usize::from(state.slot(trx as usize) == pair[0])];
                self.slide(state, trx as usize, slot)
            };
            let change: Energy = cluster.iter().map(&mut flip).sum();
            self.uphill.clusters += u64::from(change > self.clearly);
        }
    }

    /// Returns the change in energy that the couplings do not account for, unless the cluster cannot flip.
    fn grow(
        &self,
        state: &mut State,
        cluster: &mut Vec<u32>,
        pair: [Slot; 2],
        rng: &mut Rng,
    ) -> Option<Energy> {
        let (mut rest, mut next) = (0, 0);
        while let Some(&member) = cluster.get(next) {
            let (class, here) = (state.instance.class(member as usize), state.slot(member as usize));
            let there = pair[usize::from(here == pair[0])];
            let (mates, targets) = (&self.occupants[here.index()], &self.occupants[there.index()]);
            state.work += work::cluster_member(mates.len() + targets.len());
            if !state.usable(member as usize, there) {
                return None;
            }
            let coupling_to = |other: u32| {
                let pair_cost = state.instance.pair_cost(class, state.instance.class(other as usize));
                state.pairs().swap_correction(class, &pair_cost, here, there) / 2
            };
            rest += Energy::from(state.entry(class, there) - state.entry(class, here));
            rest += mates.iter().map(|&other| coupling_to(other)).sum::<Energy>();
            for &other in targets {
                let coupling = coupling_to(other);
                rest -= coupling;
                if coupling > 0 && coupling > self.slack(rng.bits()) && !cluster.contains(&other) {
                    if cluster.len() == LARGEST {
                        return None;
                    }
                    cluster.push(other);
                }
            }
            next += 1;
        }
        Some(rest)
    }
}
