//! All single moves of the transmitters that pay something, and the best of them that is not tabu.
//!
//! Rescanning every neighbour's row after each move would take most of a tabu search's time. But a move only makes
//! slots cheaper near the one that it has left. So each transmitter keeps a lower bound on its best move, which only
//! those few slots can lower. A bound that has become too low does no harm until it is the lowest of all, and only
//! then is its row rescanned.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::affected::{AffectedRows, BUCKET, NARROW, NO_MOVE};
use crate::engine::instance::{BLOCKED, Energy, Slot};
use crate::engine::kernel::LANES;
use crate::engine::random::Rng;
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::work;

/// The bits of a mark for the slot that its transmitter is on, and for one that is tabu. Taking either from a
/// table entry wraps it to [`BLOCKED`] or more.
const HERE: u32 = BLOCKED as u32;
const TABU: u32 = HERE << 1;

/// A move, and what it does to the energy.
#[derive(Clone, Copy)]
pub struct BestMove {
    pub trx: usize,
    pub slot: Slot,
    pub change: Energy,
}

/// One transmitter's place in the table, and the lower bound on its moves.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct RowBound {
    /// Where its row starts in the table, and where its own slot is.
    start: u32,
    here: u32,
    /// What it adds to that entry itself.
    own: i32,
    /// No slot that it may move to costs less.
    bound: u32,
}

impl RowBound {
    /// None of its moves changes the energy by less.
    #[inline(always)]
    fn least_change(self, table: &[i32]) -> i32 {
        let paid = (table[self.here as usize] & !BLOCKED) - self.own;
        if (paid > 0) & (self.bound < BLOCKED as u32) { self.bound as i32 - paid } else { NO_MOVE }
    }
}

/// The plan has to be complete. Whatever changes it or its costs has to be followed by [`Self::follow`] or
/// [`Self::refresh`].
#[derive(Serialize, Deserialize)]
pub struct Neighbourhood {
    /// For each transmitter and slot: what the transmitter itself adds to the table's entry, [`HERE`] and [`TABU`].
    marks: Vec<u32>,
    stride: usize,
    rows: Vec<RowBound>,
    /// The least change of each transmitter, and of each bucket.
    changes: Vec<i32>,
    buckets: Vec<i32>,
    #[serde(skip)]
    affected: Option<AffectedRows>,
}

impl Neighbourhood {
    pub fn new(search: &mut Search) -> Self {
        let (count, stride) = (search.transmitters(), search.instance().grid.stride);
        let mut moves = Self {
            marks: vec![0; count * stride],
            stride,
            rows: vec![RowBound::default(); count],
            changes: vec![NO_MOVE; count],
            buckets: vec![NO_MOVE; count.div_ceil(BUCKET)],
            affected: None,
        };
        moves.refresh(search);
        moves
    }

    pub fn bytes(transmitters: u64, slots: u64) -> u64 {
        transmitters * (slots * size_of::<u32>() as u64 + size_of::<(RowBound, i32)>() as u64)
    }

    /// Looks at every transmitter again. What is tabu stays so.
    pub fn refresh(&mut self, search: &mut Search) {
        let state = &mut search.state;
        for trx in 0..self.rows.len() {
            self.mark_own(state, trx);
            self.set_bound(state, trx, self.cheapest(state, trx, 0..self.stride));
        }
        self.update_buckets(0..self.buckets.len());
        state.work += work::scan(self.stride) * self.rows.len() as u64;
    }

    /// Takes note that `trx` has just `left` a slot.
    pub fn follow(&mut self, search: &mut Search, trx: usize, left: Slot) {
        let state = &mut search.state;
        self.mark_own(state, trx);
        let affected = self.affected.take().unwrap_or_else(|| AffectedRows::new(&state.instance));
        let (class, stride) = (state.instance.class(trx), self.stride);
        let around = |length: usize| left.index().saturating_sub(length / 2).min(stride - length);
        state.instance.isa.enable(
            #[inline(always)]
            || {
                for trxs in affected.narrow(class) {
                    self.lower_bounds(state.entries(), trxs, around(NARROW));
                }
                for (other, length) in affected.wide(class) {
                    let cheapest = self.cheapest(state, other, around(length)..around(length) + length);
                    self.set_bound(state, other, cheapest.min(self.rows[other].bound));
                }
                self.set_bound(state, trx, self.cheapest(state, trx, 0..stride));
                affected.buckets(class).for_each(|buckets| self.update_buckets(buckets));
            },
        );
        state.work += affected.work(class) + work::scan(stride);
        self.affected = Some(affected);
    }

    pub fn is_tabu(&self, trx: usize, slot: Slot) -> bool {
        self.marks[trx * self.stride + slot.index()] & TABU != 0
    }

    pub fn forbid(&mut self, trx: usize, slot: Slot) {
        self.marks[trx * self.stride + slot.index()] |= TABU;
    }

    pub fn allow(&mut self, search: &mut Search, trx: usize, slot: Slot) {
        let (mark, row) = (&mut self.marks[trx * self.stride + slot.index()], self.rows[trx]);
        *mark &= !TABU;
        let cost = cost(search.state.entries()[row.start as usize + slot.index()], *mark);
        self.set_bound(&search.state, trx, cost.min(row.bound));
        self.buckets[trx / BUCKET] = self.buckets[trx / BUCKET].min(self.changes[trx]);
        search.charge(work::DELTA);
    }

    /// The best move that is not tabu, uphill or not. Ties are broken at random.
    pub fn best(&mut self, search: &mut Search) -> Option<BestMove> {
        let (state, rng) = (&mut search.state, &mut search.rng);
        state.instance.isa.enable(
            #[inline(always)]
            || loop {
                state.work += work::best_move(self.buckets.len()) + work::scan(self.stride);
                let least = self.buckets.iter().copied().fold(NO_MOVE, i32::min);
                if least == NO_MOVE {
                    return None;
                }
                let bucket = any_place_of(least, &self.buckets, rng);
                let trx = bucket * BUCKET + any_place_of(least, self.bucket(bucket), rng);
                let cheapest = self.cheapest(state, trx, 0..self.stride);
                if cheapest == self.rows[trx].bound {
                    let slot = self.any_slot_at(state, trx, cheapest, rng);
                    return Some(BestMove { trx, slot, change: least.into() });
                }
                self.set_bound(state, trx, cheapest);
                self.update_buckets(bucket..bucket + 1);
            },
        )
    }

    /// Brings the marks of `trx` up to date with its slot.
    fn mark_own(&mut self, state: &mut State, trx: usize) {
        let (instance, here) = (&*state.instance, state.slot(trx));
        let (class, marks) = (instance.class(trx), &mut self.marks[trx * self.stride..][..self.stride]);
        let own = &instance.classes[class].own;
        marks.iter_mut().for_each(|mark| *mark &= TABU);
        let radius = AffectedRows::radius(instance, own);
        let near = here.index().saturating_sub(radius)..instance.grid.width().min(here.index() + radius + 1);
        for slot in near.clone() {
            marks[slot] |= state.pairs().pay(class, own, Slot::new(slot), here) as u32;
        }
        let (start, own) = (instance.row(class) as u32, (marks[here.index()] & !TABU) as i32);
        // A slot that is closed is blocked already.
        marks[here.index()] |= if state.usable(trx, here) { HERE } else { 0 };
        self.rows[trx] = RowBound { start, here: start + here.0, own, bound: 0 };
        state.work += work::DELTA + work::PAIR * near.len() as u64;
    }

    /// The least that `trx` would pay on one of these slots, which are whole vectors.
    #[inline(always)]
    fn cheapest(&self, state: &State, trx: usize, slots: Range<usize>) -> u32 {
        let entries = &state.entries()[self.rows[trx].start as usize..][slots.clone()];
        let marks = &self.marks[trx * self.stride..][slots];
        let mut least = [u32::MAX; LANES];
        for (entries, marks) in entries.as_chunks::<LANES>().0.iter().zip(marks.as_chunks::<LANES>().0) {
            least = std::array::from_fn(|lane| least[lane].min(cost(entries[lane], marks[lane])));
        }
        least.into_iter().fold(u32::MAX, u32::min)
    }

    /// Lets the [`NARROW`] slots from `first` on lower the bounds of `trxs`. This is the inner loop.
    #[inline(always)]
    fn lower_bounds(&mut self, table: &[i32], trxs: Range<usize>, first: usize) {
        let marks = self.marks[trxs.start * self.stride..].chunks_exact(self.stride);
        let rows = self.rows[trxs.clone()].iter_mut().zip(&mut self.changes[trxs]);
        for ((row, change), marks) in rows.zip(marks) {
            let start = row.start as usize + first;
            let slots = table[start..start + NARROW].iter().zip(&marks[first..first + NARROW]);
            row.bound = slots.fold(row.bound, |bound, (&entry, &mark)| bound.min(cost(entry, mark)));
            *change = row.least_change(table);
        }
    }

    #[inline(always)]
    fn set_bound(&mut self, state: &State, trx: usize, bound: u32) {
        self.rows[trx].bound = bound;
        self.changes[trx] = self.rows[trx].least_change(state.entries());
    }

    #[inline(always)]
    fn bucket(&self, bucket: usize) -> &[i32] {
        &self.changes[bucket * BUCKET..self.changes.len().min((bucket + 1) * BUCKET)]
    }

    #[inline(always)]
    fn update_buckets(&mut self, buckets: Range<usize>) {
        for bucket in buckets {
            self.buckets[bucket] = self.bucket(bucket).iter().copied().fold(NO_MOVE, i32::min);
        }
    }

    /// One of the slots on which `trx` would pay this much.
    #[inline(always)]
    fn any_slot_at(&self, state: &State, trx: usize, wanted: u32, rng: &mut Rng) -> Slot {
        let entries = &state.entries()[self.rows[trx].start as usize..][..self.stride];
        let costs = entries.iter().zip(&self.marks[trx * self.stride..][..self.stride]);
        Slot::new(any_place(costs.map(|(&entry, &mark)| cost(entry, mark) == wanted), rng))
    }
}

/// What a transmitter would pay on a slot. It is [`BLOCKED`] or more where it may not go.
#[inline(always)]
fn cost(entry: i32, mark: u32) -> u32 {
    (entry as u32).wrapping_sub(mark)
}

#[inline(always)]
fn any_place_of(wanted: i32, values: &[i32], rng: &mut Rng) -> usize {
    any_place(values.iter().map(|&value| value == wanted), rng)
}

/// The place of one of the hits, drawn evenly. There has to be one.
#[inline(always)]
fn any_place(hits: impl Iterator<Item = bool> + Clone, rng: &mut Rng) -> usize {
    let mut to_pass = rng.below(hits.clone().map(u32::from).sum::<u32>() as usize) + 1;
    let is_reached = |is_hit: bool| {
        to_pass -= usize::from(is_hit);
        to_pass == 0
    };
    hits.into_iter().position(is_reached).expect("there is a hit")
}
