//! The best move of each transmitter, kept current as the plan changes.
//!
//! A move changes only its neighbours' rows, so only their best moves are looked for again. The
//! least of each bucket of transmitters is kept too, so the best move of all needs no pass over everyone.

use serde::{Deserialize, Serialize};

use super::grid::Slot;
use super::instance::{BLOCKED, Constraint};
use super::random::{Rng, Ties};
use super::state::State;

/// The gain of a transmitter that has no move.
const NO_MOVE: i32 = i32::MAX;
const BUCKET: usize = 64;

#[derive(Clone, Serialize, Deserialize)]
pub struct Moves {
    /// The change in energy of each transmitter's best move, plus noise below [`Ties::SIZE`].
    deltas: Vec<i32>,
    slots: Vec<Slot>,
    /// The least delta in each bucket.
    buckets: Vec<i32>,
    outdated: Vec<u32>,
    is_outdated: Vec<bool>,
    ties: Ties,
}

impl Moves {
    pub fn new(state: &State, rng: &mut Rng) -> Self {
        let count = state.slots().len();
        let mut moves = Self {
            deltas: vec![NO_MOVE; count],
            slots: vec![Slot::NONE; count],
            buckets: vec![NO_MOVE; count.div_ceil(BUCKET)],
            outdated: Vec::new(),
            is_outdated: vec![false; count],
            ties: Ties::new(state.instance.grid.stride, rng),
        };
        moves.outdate_all(state);
        moves
    }

    #[inline]
    pub fn outdate(&mut self, trx: usize) {
        if !std::mem::replace(&mut self.is_outdated[trx], true) {
            self.outdated.push(trx as u32);
        }
    }

    pub fn outdate_all(&mut self, state: &State) {
        state.instance.movable.iter().for_each(|&trx| self.outdate(trx as usize));
    }

    /// Makes a move, and notes whose best moves it may have changed.
    pub fn make(&mut self, state: &mut State, trx: usize, slot: Slot) {
        state.assign(trx, slot);
        let (instance, class) = (&*state.instance, state.instance.class(trx));
        for other in instance.neighbours[class].iter().map(|other| other.class as usize).chain([class]) {
            instance.classes[other].members().for_each(|trx| self.outdate(trx));
        }
        for &rule in &instance.products_of[class] {
            if let Constraint::Product { trxs, .. } = instance.rules[rule as usize] {
                trxs.into_iter().for_each(|trx| self.outdate(trx as usize));
            }
        }
    }

    /// Looks again for the moves that are out of date. `find` gives a transmitter's best slot and its
    /// cost plus noise. Only transmitters that pay something, and are on an open slot, are asked about.
    pub fn refresh(
        &mut self,
        state: &mut State,
        rng: &mut Rng,
        mut find: impl FnMut(&mut State, usize, &[i32]) -> Option<(Slot, i32)>,
    ) {
        const AT_ONCE: usize = 100_000;
        let mut touched = Vec::new();
        for trx in self.outdated.drain(self.outdated.len().saturating_sub(AT_ONCE)..).map(|trx| trx as usize)
        {
            self.is_outdated[trx] = false;
            let paid = state.current_cost(trx);
            let found = if paid > 0 && state.usable(trx, state.slot(trx)) {
                find(state, trx, self.ties.row(rng))
            } else {
                None
            };
            (self.slots[trx], self.deltas[trx]) =
                found.map_or((Slot::NONE, NO_MOVE), |(slot, cost)| (slot, cost - paid));
            state.work += super::work::DELTA;
            if touched.last() != Some(&(trx / BUCKET)) {
                touched.push(trx / BUCKET);
            }
        }
        for bucket in touched {
            self.buckets[bucket] = self.bucket(bucket).iter().copied().fold(NO_MOVE, i32::min);
        }
    }

    fn bucket(&self, bucket: usize) -> &[i32] {
        &self.deltas[bucket * BUCKET..self.deltas.len().min((bucket + 1) * BUCKET)]
    }

    /// The best move of all, as of the last refresh.
    pub fn best(&self, state: &mut State, rng: &mut Rng) -> Option<(usize, Slot)> {
        state.work += 40 + self.buckets.len() as u64 / 2;
        let least = self.buckets.iter().copied().min().filter(|&least| least != NO_MOVE)?;
        let mut from_random = |deltas: &[i32]| {
            let start = rng.below(deltas.len());
            (start..deltas.len()).chain(0..start).find(|&index| deltas[index] == least)
        };
        let bucket = from_random(&self.buckets)?;
        let trx = bucket * BUCKET + from_random(self.bucket(bucket))?;
        Some((trx, self.slots[trx]))
    }

    /// Descends for about this much work. Returns whether that reached a local minimum.
    pub fn descend_for(&mut self, state: &mut State, work: u64, rng: &mut Rng) -> bool {
        let end = state.work + work;
        while state.work < end {
            if !self.descend(state, rng) {
                return true;
            }
        }
        false
    }

    /// One step of steepest descent. Returns `false` at a local minimum.
    pub fn descend(&mut self, state: &mut State, rng: &mut Rng) -> bool {
        let quiet = vec![0; state.instance.grid.stride];
        self.refresh(state, rng, |state, trx, _| {
            state.cheapest(trx, &quiet, state.current_cost(trx).min(BLOCKED))
        });
        match self.best(state, rng) {
            Some((trx, slot)) if state.cost(trx, slot) < state.current_cost(trx) => {
                self.make(state, trx, slot)
            }
            Some((trx, _)) => self.outdate(trx),
            None => return !self.outdated.is_empty(),
        }
        true
    }
}
