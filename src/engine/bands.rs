//! Searches disjoint bands of the spectrum at the same time.
//!
//! Each band works on its own copy of the plan, in which the other bands stand still. Transmitters
//! in different bands cannot meet on one channel, and a closed slot between two bands keeps them from
//! becoming adjacent. Wider rules can still break across a boundary, and the next round repairs that.

use rayon::prelude::*;

use super::grid::Slot;
use super::random::Rng;
use super::search::Search;
use super::state::State;

/// Some slots, and the movable transmitters that are on them.
pub struct Band {
    pub slots: Vec<bool>,
    pub trxs: Vec<u32>,
}

impl Band {
    /// `owners` names the band of each slot. A slot that follows another band's is left to neither.
    pub fn split(state: &State, owners: &[usize], count: usize) -> Vec<Self> {
        let mut bands: Vec<_> =
            (0..count).map(|_| Self { slots: vec![false; owners.len()], trxs: Vec::new() }).collect();
        let guarded = state.instance.grid.slots_adjoin;
        for (slot, &owner) in owners.iter().enumerate() {
            bands[owner].slots[slot] = !guarded || slot == 0 || owners[slot - 1] == owner;
        }
        for &trx in &state.instance.movable {
            let slot = state.slot(trx as usize).index();
            if bands[owners[slot]].slots[slot] {
                bands[owners[slot]].trxs.push(trx);
            }
        }
        bands
    }
}

impl Search {
    /// Runs `task` on each band with that band's entry of `locals`, and merges the results into the plan.
    /// The outcome does not depend on the number of threads.
    pub(crate) fn in_bands<T: Send>(
        &mut self,
        bands: &[Band],
        locals: &mut [T],
        task: impl Fn(&mut State, &Band, &mut T, &mut Rng) + Sync,
    ) {
        self.crew.resize_with(bands.len() - 1, || self.state.clone());
        let (open, slots, toll) =
            (self.state.open().to_vec(), self.state.slots().to_vec(), self.state.toll());
        let weights: Vec<i32> = (0..self.state.weighted()).map(|rule| self.state.weight(rule)).collect();
        let rngs: Vec<Rng> = bands.iter().map(|_| self.rng.fork()).collect();
        self.crew.iter_mut().for_each(|state| state.work = 0);

        let mut states: Vec<&mut State> = [&mut self.state].into_iter().chain(&mut self.crew).collect();
        (&mut states, bands, locals, rngs).into_par_iter().with_max_len(1).for_each(
            |(state, band, local, mut rng)| {
                if state.slots() != slots {
                    state.adopt(&slots);
                }
                state.reweigh(|_, rule, _| weights[rule].into());
                state.set_toll(toll);
                state.restrict(&open);
                state.confine(Some(&band.slots));
                task(state, band, local, &mut rng);
            },
        );

        let mut merged: Vec<Slot> = slots;
        for (state, band) in states.iter().zip(bands) {
            band.trxs.iter().for_each(|&trx| merged[trx as usize] = state.slot(trx as usize));
        }
        states.par_iter_mut().with_max_len(1).for_each(|state| state.adopt(&merged));
        self.state.confine(None);
        self.state.work += self.crew.iter().map(|state| state.work).sum::<u64>();
    }
}
