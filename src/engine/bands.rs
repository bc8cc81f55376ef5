//! Searches disjoint bands of the spectrum at the same time. They are cut for the search, and are not GSM's bands.
//!
//! Transmitters in different bands cannot meet on one channel, and a closed slot between two bands keeps them from
//! becoming adjacent. So each band can work on its own copy of the plan, in which the others stand still, and the gains
//! add up when the copies are merged. Wider rules can still break across a boundary, and the next round repairs that.

use std::ops::Range;

use rayon::prelude::*;

use crate::engine::instance::{Instance, Slot};
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::weights;

/// Some slots, and the movable transmitters that are on them.
pub struct SubBand {
    pub slots: Vec<bool>,
    pub trxs: Vec<u32>,
}

impl SubBand {
    /// What is left of some consecutive bands of slots, once a slot that adjoins the band below is left to neither.
    pub fn guarded(instance: &Instance, bands: &[Range<usize>]) -> Vec<Range<usize>> {
        let guard = |band: &Range<usize>| usize::from(instance.grid.slots_adjoin && band.start > 0);
        bands.iter().map(|band| band.end.min(band.start + guard(band))..band.end).collect()
    }

    pub fn split(state: &State, bands: &[Range<usize>]) -> Vec<Self> {
        let band = |slots: Range<usize>| {
            let is_inside = |&trx: &u32| slots.contains(&state.slot(trx as usize).index());
            Self {
                trxs: state.instance.trxs.movable.iter().copied().filter(is_inside).collect(),
                slots: (0..state.instance.grid.width()).map(|slot| slots.contains(&slot)).collect(),
            }
        };
        Self::guarded(&state.instance, bands).into_iter().map(band).collect()
    }
}

/// The search of one band. It is boxed so that the parallel loop is compiled once for all callers.
type Task<'a> = Box<dyn FnOnce(&mut Search) + Send + 'a>;

impl Search {
    /// Runs `task` on each band with that band's entry of `locals`, and merges the results into the plan.
    /// The outcome does not depend on the number of threads.
    pub(crate) fn in_bands<T: Send>(
        &mut self,
        bands: &[SubBand],
        locals: &mut [T],
        task: impl Fn(&mut Search, &SubBand, &mut T) + Sync,
    ) {
        let task = &task;
        let tasks = bands
            .iter()
            .zip(locals)
            .map(|(band, local)| -> Task { Box::new(move |search| task(search, band, local)) });
        self.run_in_bands(bands, tasks.collect());
    }

    fn run_in_bands(&mut self, bands: &[SubBand], tasks: Vec<Task>) {
        let (open, slots) = (self.state.open().to_vec(), self.state.slots().to_vec());
        let weights = weights::save(&self.state);
        let change_penalty = self.state.change_penalty();

        // The first band works on the island's own state, and each has a generator of its own.
        let mut states = std::mem::take(&mut self.band_states);
        states.resize_with(bands.len() - 1, || self.state.clone());
        states.iter_mut().for_each(|state| state.work = 0);
        let first_rng = self.rng.fork();
        let mut others: Vec<_> =
            states.into_iter().map(|state| Self::unrecorded(state, self.rng.fork())).collect();
        let own_rng = std::mem::replace(&mut self.rng, first_rng);
        let mut searches: Vec<&mut Self> = [&mut *self].into_iter().chain(&mut others).collect();

        (&mut searches, bands, tasks).into_par_iter().with_max_len(1).for_each(|(search, band, task)| {
            let state = &mut search.state;
            if state.slots() != slots {
                state.adopt(&slots);
            }
            weights::restore(state, &weights);
            state.set_change_penalty(change_penalty);
            state.restrict(&open);
            state.confine(Some(&band.slots));
            search.without_recording(task);
        });

        let mut merged: Vec<Slot> = slots;
        for (search, band) in searches.iter().zip(bands) {
            band.trxs.iter().for_each(|&trx| merged[trx as usize] = search.slot(trx as usize));
        }
        searches.par_iter_mut().with_max_len(1).for_each(|search| search.state.adopt(&merged));
        self.state.confine(None);
        self.state.work += others.iter().map(Self::work).sum::<u64>();
        others.iter_mut().for_each(|other| self.stats.add_counts(std::mem::take(&mut other.stats)));
        (self.rng, self.band_states) = (own_rng, others.into_iter().map(|search| search.state).collect());
    }
}
