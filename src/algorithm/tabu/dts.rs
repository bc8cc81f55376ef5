//! Dynamic tabu search, after Montemanni, Moon and Smith (2003).
//!
//! Each iteration makes the best move of any transmitter that pays something, unless that transmitter
//! was given that channel within the last so many moves. A long list forces the search far afield and
//! a short one lets it settle, so shrinking the list acts as cooling does in annealing.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use crate::algorithm::baseline::staleness::Staleness;
use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::moves::{BestMoves, best_for_cell};
use crate::engine::{BLOCKED, Elite, Search, Slot, geometric, weights};

const LENGTH: Setting = Setting::count(
    "initial_length",
    [1, 100_000_000],
    None,
    "Moves on the tabu list at first; scales with the problem",
);
const FINAL_LENGTH: Setting = Setting::count(
    "final_length",
    [1, 100_000_000],
    None,
    "Moves on the list at the end; scales with the problem",
)
.at_most(&LENGTH);
const SHRINK: Setting = Setting::number(
    "shrink",
    [0.01, 1.0],
    None,
    "Factor on the list's length at each shrink, 1 for a fixed list; without it, the list shrinks with the budget",
);
const SHRINK_EVERY: Setting = Setting::count(
    "shrink_every",
    [1, u32::MAX],
    Some(50_000),
    "Iterations between shrinks, if `shrink` is given",
);
const REOPTIMISE_EVERY: Setting = Setting::count(
    "cell_reoptimisation_every",
    [0, u32::MAX],
    Some(2000),
    "Iterations between exact reassignments of each cell; 0 for never",
);

/// The first and the last length of the list for each transmitter, where the spectrum has room for them.
const LENGTHS: [f64; 2] = [8.0, 0.3];
/// At first no more than this share of all moves is tabu, and from a given plan the list starts at this many times
/// its last length.
const MOST_TABU: f64 = 0.5;
const WARM_LENGTH: f64 = 2.0;
/// A shorter list would let a move be undone at once.
const SHORTEST: f64 = 2.0;
/// The share of the budget after which the best plan gets its closing descent.
const CLOSING: f64 = 0.99;
/// The fewest iterations between two looks at the hard rules, and on a large network, the transmitters for each.
const REWEIGH_EVERY: u64 = 500;
const TRANSMITTERS_PER_ITERATION: u64 = 4;
/// The factor on the list's reach if any rule is broken then, and if none is.
const RELIEF: f64 = 0.95;
const RECOVERY: f64 = 1.1;
const LEAST_REACH: f64 = 0.01;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Phase {
    Tabu,
    /// Reassigning cells, from this one on.
    Cells(usize),
    Descent,
    Done,
}

#[derive(Serialize, Deserialize)]
pub struct DynamicTabu {
    lengths: [f64; 2],
    shrink: Option<(f64, u64)>,
    reoptimise_every: u64,
    phase: Phase,
    closed: bool,
    iteration: u64,
    /// The share of its length that the list may use.
    reach: f64,
    /// The moves on the list, oldest first.
    list: VecDeque<(u32, Slot)>,
    /// How often each transmitter and slot is on the list.
    tabu: Vec<i32>,
    moves: BestMoves,
    staleness: Staleness,
}

impl Algorithm for DynamicTabu {
    const NAME: &'static str = "dts";
    const ABOUT: &'static str =
        "Tabu search whose list shrinks like a temperature, with exact cell reoptimisation";
    const STATE_VERSION: u32 = 2;
    const SCHEDULED: bool = true;
    const SETTINGS: &'static [Setting] = &[LENGTH, FINAL_LENGTH, SHRINK, SHRINK_EVERY, REOPTIMISE_EVERY];

    fn footprint(options: &Options, sizes: Sizes) -> u64 {
        let list =
            options.count(&LENGTH).map_or(LENGTHS[0] as u64 * sizes.transmitters, |length| length as u64);
        let tabu = sizes.transmitters * sizes.slots * size_of::<i32>() as u64;
        2 * sizes.tables + tabu + list * size_of::<(u32, Slot)>() as u64
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let (count, grid) = (search.instance().trxs.movable.len() as f64, &search.instance().grid);
        let longest = count * (grid.width() as f64 * MOST_TABU).min(LENGTHS[0]);
        let last = options.number(&FINAL_LENGTH).unwrap_or(count * LENGTHS[1]).max(SHORTEST);
        let first = options.number(&LENGTH).unwrap_or(if search.warm {
            WARM_LENGTH * last
        } else {
            longest.max(last)
        });
        let every = options.count(&SHRINK_EVERY).unwrap_or_default() as u64;
        Self {
            lengths: [first, last.min(first)],
            shrink: options.number(&SHRINK).map(|factor| (factor, every)),
            reoptimise_every: options.count(&REOPTIMISE_EVERY).unwrap_or_default() as u64,
            phase: Phase::Tabu,
            closed: false,
            iteration: 0,
            reach: 1.0,
            list: VecDeque::new(),
            tabu: vec![0; search.transmitters() * grid.stride],
            moves: BestMoves::new(search),
            staleness: Staleness::default(),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let (end, length) = (search.work() + Search::STEP, self.length(search));
        let spent = length < self.lengths[1];
        if !self.closed && (spent || search.progress >= CLOSING) {
            search.adopt(&search.best().clone());
            self.moves.outdate_all(search);
            (self.phase, self.closed) = (Phase::Descent, true);
        }
        while search.work() < end {
            match self.phase {
                Phase::Tabu => self.iterate(search, (length * self.reach).max(self.lengths[1]) as usize),
                Phase::Cells(cell) => search.without_recording(|search| self.reoptimise(search, cell)),
                Phase::Descent if self.moves.descend(search) => {}
                Phase::Descent => {
                    self.moves.outdate_all(search);
                    self.phase = if spent { Phase::Done } else { Phase::Tabu };
                }
                Phase::Done => return Status::Converged,
            }
            if search.settle() {
                self.moves.outdate_all(search);
            }
        }
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let restart = self.staleness.restart_from(migrant, search);
        if restart {
            self.moves.outdate_all(search);
        }
        restart
    }
}

impl DynamicTabu {
    fn length(&self, search: &Search) -> f64 {
        let [first, last] = self.lengths;
        match self.shrink {
            Some((factor, every)) => first * libm::pow(factor, (self.iteration / every) as f64),
            None => geometric(first, last, search.progress / CLOSING).max(last),
        }
    }

    fn iterate(&mut self, search: &mut Search, length: usize) {
        let (tabu, stride) = (&mut self.tabu, search.instance().grid.stride);
        self.moves.refresh_with(search, |state, trx, noise| {
            let (tabu, here) = (&mut tabu[trx * stride..][..stride], state.slot(trx).index());
            tabu[here] += 1;
            let found = state.cheapest_stale(trx, noise, tabu, 1, BLOCKED);
            tabu[here] -= 1;
            found
        });
        match self.moves.best(search) {
            Some((trx, slot)) if search.state.usable(trx, slot) => self.make(search, trx, slot),
            _ => self.shorten(self.list.len().saturating_sub(1), stride),
        }
        self.shorten(length, stride);

        self.iteration += 1;
        if self
            .iteration
            .is_multiple_of(REWEIGH_EVERY.max(search.transmitters() as u64 / TRANSMITTERS_PER_ITERATION))
        {
            self.reweigh(search);
        }
        if self.iteration.is_multiple_of(self.reoptimise_every) && search.state.broken().is_empty() {
            self.phase = Phase::Cells(0);
        }
    }

    /// Keeps the search on the edge of feasibility. Where channels are scarce, a long list leaves only moves that
    /// break hard rules, and no weight can help.
    fn reweigh(&mut self, search: &mut Search) {
        if !weights::can_balance(search.instance()) {
            return;
        }
        let factor = if weights::balance(&mut search.state) { RELIEF } else { RECOVERY };
        self.reach = (self.reach * factor).clamp(LEAST_REACH, 1.0);
        self.moves.outdate_all(search);
    }

    fn make(&mut self, search: &mut Search, trx: usize, slot: Slot) {
        self.moves.make(search, trx, slot);
        self.tabu[trx * search.instance().grid.stride + slot.index()] += 1;
        self.list.push_back((trx as u32, slot));
    }

    fn shorten(&mut self, length: usize, stride: usize) {
        for (trx, slot) in self.list.drain(..self.list.len().saturating_sub(length)) {
            self.tabu[trx as usize * stride + slot.index()] -= 1;
            self.moves.outdate(trx as usize);
        }
    }

    fn reoptimise(&mut self, search: &mut Search, cell: usize) {
        let instance = search.state.instance.clone();
        self.phase =
            if cell + 1 < instance.trxs.of_cell.len() { Phase::Cells(cell + 1) } else { Phase::Tabu };
        let trxs = &instance.trxs.of_cell[cell];
        if trxs.len() > 1
            && let Some(slots) = best_for_cell(&mut search.state, trxs)
        {
            for (&trx, slot) in trxs.iter().zip(slots) {
                if search.slot(trx as usize) != slot {
                    self.make(search, trx as usize, slot);
                }
            }
        }
    }
}
