//! Finds a slot for a transmitter among those that are open.
//!
//! A closed slot has the [`BLOCKED`] bit set in every row, so a scan needs no separate test to pass it over.

use std::ops::Range;

use super::State;
use crate::engine::instance::{BLOCKED, FAR, Slot};
use crate::engine::kernel::{LANES, Row, Stamps};
use crate::engine::random::Rng;
use crate::engine::work;

/// The draws after which [`State::random_slot`] gives up.
const TRIES: usize = 32;

impl State {
    /// The slots that may be moved to.
    pub fn open(&self) -> &[bool] {
        &self.open
    }

    pub fn open_all(&mut self) {
        self.restrict(&vec![true; self.instance.grid.width()]);
    }

    /// Blocks every slot but the open ones, for both halves of a duplex pair. Transmitters stay where they are.
    pub fn restrict(&mut self, open: &[bool]) {
        if self.open != open {
            self.open = open.to_vec();
            self.confine(None);
        }
    }

    /// Also blocks every slot outside a band, until this is called without one.
    pub fn confine(&mut self, band: Option<&[bool]>) {
        let grid = &self.instance.grid;
        let is_open = |lane: usize| self.open.get(lane) == Some(&true);
        let is_free = |&lane: &usize| is_open(lane) && band.is_none_or(|band| band[lane]);
        let mask = |partners: &[Slot]| -> Vec<i32> {
            let lanes = (0..grid.stride).map(|lane| is_free(&lane) && is_open(partners[lane].index()));
            lanes.map(|free| if free { 0 } else { BLOCKED }).collect()
        };
        let masks: Vec<_> = grid.views.iter().map(|view| mask(&view.slots)).collect();
        self.table.block(&self.instance, &masks);
        let first = (0..self.open.len()).find(is_free).unwrap_or(0);
        let end = (0..self.open.len()).rfind(is_free).map_or(0, |last| last + 1);
        self.lanes = first / LANES * LANES..end.next_multiple_of(LANES);
        self.work += work::block_slots(self.instance.classes.len(), grid.stride);
    }
    /// A usable slot for `trx`, drawn evenly, or its own if that takes too long.
    #[inline(always)]
    pub fn random_slot(&self, trx: usize, rng: &mut Rng) -> Slot {
        let slots = &self.instance.domain(self.instance.class(trx)).slots;
        let [first, end] = [self.lanes.start, self.lanes.end].map(|lane| match lane {
            0 => 0,
            _ if lane >= self.open.len() => slots.len(),
            _ => slots.partition_point(|slot| slot.index() < lane),
        });
        let mut drawn =
            (0..if first < end { TRIES } else { 0 }).map(|_| slots[first + rng.below(end - first)]);
        drawn.find(|&slot| self.usable(trx, slot)).unwrap_or(self.slot(trx))
    }

    /// The usable slot with the least cost plus noise, and that sum, if it is below `limit`.
    /// `noise` has a whole row of entries from 0 to 2^27.
    #[inline(always)]
    pub fn cheapest(&mut self, trx: usize, noise: &[i32], limit: i32) -> Option<(Slot, i32)> {
        let isa = self.instance.isa;
        self.scan(
            trx,
            #[inline(always)]
            |_, row, lanes| isa.least(row, &noise[lanes], limit.min(BLOCKED)),
        )
    }

    /// The same without noise, so that ties go to the lowest slot.
    #[inline]
    pub fn lowest_cheapest(&mut self, trx: usize, limit: i32) -> Option<(Slot, i32)> {
        self.scan(trx, |state, row, lanes| {
            state.instance.isa.least(row, &state.no_noise[lanes], limit.min(BLOCKED))
        })
    }

    /// The lowest of the cheapest slots and its cost, if `trx` would pay less there than it does now.
    #[inline]
    pub fn better_slot(&mut self, trx: usize) -> Option<(Slot, i32)> {
        self.lowest_cheapest(trx, self.current_cost(trx))
    }

    /// As [`Self::cheapest`], among the slots that are not tabu.
    #[inline(always)]
    pub fn cheapest_not_tabu(
        &mut self,
        trx: usize,
        noise: &[i32],
        (stamps, fresh): Stamps,
        limit: i32,
    ) -> Option<(Slot, i32)> {
        let isa = self.instance.isa;
        self.scan(
            trx,
            #[inline(always)]
            |_, row, lanes| {
                isa.least_stale(row, &noise[lanes.clone()], &stamps[lanes], fresh, limit.min(BLOCKED))
            },
        )
    }

    /// A slot that costs less than this counts as free: it breaks no hard rule, or where there are none, no rule.
    pub fn free_limit(&self) -> i32 {
        if self.instance.rules.hard == 0 { 1 } else { self.broken.lightest }
    }

    /// The number of free slots for a further member of `class`.
    pub fn free_slots(&mut self, class: usize) -> usize {
        let limit = self.free_limit();
        self.work += work::scan(self.lanes.len());
        let row = &self.table.entries()[self.instance.row(class)..][self.lanes.clone()];
        row.iter().map(|&entry| u32::from(entry < limit)).sum::<u32>() as usize
    }

    /// Calls a scan with the open part of the row as `trx` sees it, and with that part's lanes.
    #[inline(always)]
    fn scan(
        &mut self,
        trx: usize,
        scan: impl FnOnce(&Self, Row, Range<usize>) -> Option<(usize, i32)>,
    ) -> Option<(Slot, i32)> {
        let (class, lanes) = (self.instance.class(trx), self.lanes.clone());
        let own = self.instance.classes[class].own;
        let is_step = (own.co | own.adjacent) == 0 && own.more == 0;
        if !is_step {
            self.write_out_row(trx);
        }
        self.work += work::scan(lanes.len());
        let costs = if is_step { &self.table.entries()[self.instance.row(class)..] } else { &self.scratch };
        let row = Row {
            costs: &costs[lanes.clone()],
            positions: &self.instance.grid.views[0].positions[lanes.clone()],
            own_position: self.assignment.positions[trx],
            own_gap: if is_step && self.assignment.positions[trx] != FAR { own.gap } else { 0 },
            own_weight: self.weights[own.rule as usize],
        };
        scan(self, row, lanes.clone()).map(|(lane, value)| (Slot::new(lanes.start + lane), value))
    }

    /// The kernels can leave only a plain step out of a row, so any other rule within a class needs a copy.
    #[cold]
    fn write_out_row(&mut self, trx: usize) {
        for slot in self.lanes.clone().map(Slot::new) {
            self.scratch[slot.index()] = if self.usable(trx, slot) { self.cost(trx, slot) } else { BLOCKED };
        }
        self.work += work::PAIR * self.lanes.len() as u64;
    }
}
