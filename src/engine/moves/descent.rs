//! The best move of each transmitter, kept current as the plan changes.
//!
//! A move changes only its neighbours' rows, so only their best moves are looked for again. The
//! least of each bucket of transmitters is kept too, so the best move of all needs no pass over everyone.

use serde::{Deserialize, Serialize};

use super::affected::{BUCKET, NO_MOVE};
use crate::engine::instance::{BLOCKED, Energy, Slot};
use crate::engine::random::TieBreaks;
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::work;

/// The most transmitters that one refresh looks at, which keeps a step short on a very large network.
const AT_ONCE: usize = 100_000;

/// The best move of each transmitter that pays something, for steepest descent and tabu search.
#[derive(Clone, Serialize, Deserialize)]
pub struct BestMoves {
    /// The change in energy of each transmitter's best move, plus noise below [`TieBreaks::SIZE`].
    deltas: Vec<i32>,
    slots: Vec<Slot>,
    /// The least delta in each bucket.
    buckets: Vec<i32>,
    outdated: Vec<u32>,
    is_outdated: Vec<bool>,
    ties: TieBreaks,
}

impl BestMoves {
    /// Knows no move until its first [`Self::refresh`].
    pub fn new(search: &mut Search) -> Self {
        let count = search.transmitters();
        let mut moves = Self {
            deltas: vec![NO_MOVE; count],
            slots: vec![Slot::NONE; count],
            buckets: vec![NO_MOVE; count.div_ceil(BUCKET)],
            outdated: Vec::new(),
            is_outdated: vec![false; count],
            ties: TieBreaks::new(search.instance().grid.stride, &mut search.rng),
        };
        moves.outdate_all(search);
        moves
    }

    /// Has the next refresh look at `trx` again.
    #[inline]
    pub fn outdate(&mut self, trx: usize) {
        if !std::mem::replace(&mut self.is_outdated[trx], true) {
            self.outdated.push(trx as u32);
        }
    }

    /// Call this when anything but [`Self::make`] has changed the plan or its costs.
    pub fn outdate_all(&mut self, search: &Search) {
        search.movable().for_each(|trx| self.outdate(trx));
    }

    /// Makes a move, and notes whose best moves it may have changed.
    pub fn make(&mut self, search: &mut Search, trx: usize, slot: Slot) {
        search.assign(trx, slot);
        let (instance, class) = (search.instance(), search.instance().class(trx));
        for (other, _) in instance.pair_costs(class) {
            instance.classes[other].members().for_each(|trx| self.outdate(trx));
        }
        instance.intermod_partners(class).for_each(|trx| self.outdate(trx));
    }

    /// Looks again for the moves that are out of date. For a transmitter that is tabu, `aspiration` gives the gain in
    /// energy that a move has to exceed, which may be [`Energy::MAX`].
    pub fn refresh(&mut self, search: &mut Search, aspiration: impl Fn(usize) -> Option<Energy>) {
        let mut is_own = vec![0; search.instance().grid.stride];
        self.refresh_with(search, |state, trx, noise| {
            let (paid, here) = (state.current_cost(trx), state.slot(trx).index());
            let below = |gain: Energy| paid - gain.clamp(0, BLOCKED.into()) as i32 - TieBreaks::SIZE;
            let limit = aspiration(trx).map_or(BLOCKED, below);
            is_own[here] = 1;
            let found =
                (limit > 0).then(|| state.cheapest_not_tabu(trx, noise, (&is_own, 1), limit)).flatten();
            is_own[here] = 0;
            found
        });
    }

    /// `find` gives a transmitter's best slot and its cost plus noise. Only transmitters that pay something, and
    /// are on an open slot, are asked about.
    fn refresh_with(
        &mut self,
        search: &mut Search,
        mut find: impl FnMut(&mut State, usize, &[i32]) -> Option<(Slot, i32)>,
    ) {
        let (state, mut touched) = (&mut search.state, Vec::new());
        let first = self.outdated.len().saturating_sub(AT_ONCE);
        for trx in self.outdated.drain(first..).map(|trx| trx as usize) {
            self.is_outdated[trx] = false;
            let is_placed = state.slot(trx) != Slot::NONE && state.usable(trx, state.slot(trx));
            let paid = if is_placed { state.current_cost(trx) } else { 0 };
            let found = if paid > 0 { find(state, trx, self.ties.row(&mut search.rng)) } else { None };
            (self.slots[trx], self.deltas[trx]) =
                found.map_or((Slot::NONE, NO_MOVE), |(slot, cost)| (slot, cost - paid));
            state.work += work::DELTA;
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

    /// The best move of all as of the last refresh, uphill or not. Ties are broken at random.
    pub fn best(&self, search: &mut Search) -> Option<(usize, Slot)> {
        search.charge(work::best_move(self.buckets.len()));
        let least = self.buckets.iter().copied().min().filter(|&least| least != NO_MOVE)?;
        let mut from_random = |deltas: &[i32]| {
            let start = search.rng.below(deltas.len());
            (start..deltas.len()).chain(0..start).find(|&index| deltas[index] == least)
        };
        let bucket = from_random(&self.buckets)?;
        let trx = bucket * BUCKET + from_random(self.bucket(bucket))?;
        Some((trx, self.slots[trx]))
    }

    /// One step of steepest descent. Returns `false` at a local minimum.
    pub fn descend(&mut self, search: &mut Search) -> bool {
        self.refresh_with(search, |state, trx, _| state.better_slot(trx));
        let gains = |search: &Search, trx, slot| search.cost(trx, slot) < search.cost(trx, search.slot(trx));
        match self.best(search) {
            Some((trx, slot)) if gains(search, trx, slot) && search.is_usable(trx, slot) => {
                self.make(search, trx, slot)
            }
            Some((trx, _)) => self.outdate(trx),
            None => return !self.outdated.is_empty(),
        }
        true
    }

    /// Descends for about this much work. Returns whether that reached a local minimum.
    pub(crate) fn descend_for(&mut self, search: &mut Search, work: u64) -> bool {
        let end = search.work() + work;
        while search.work() < end {
            if !self.descend(search) {
                return true;
            }
        }
        false
    }
}
