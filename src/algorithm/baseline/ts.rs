//! Tabu search with recency and frequency memory, after Whitford (1999).
//!
//! The best move is made even if it goes uphill, and memory keeps the search from falling straight back. A transmitter
//! is tabu if it moved within the last few moves, or has made more than its share of all moves. A tabu move is still
//! made if it gives the lowest energy so far.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::staleness::Staleness;
use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::moves::BestMoves;
use crate::engine::{Elite, Energy, Search};

pub const RECENCY: Setting = Setting::count(
    "recency",
    [1, 1_000_000],
    None,
    "Moves for which a transmitter stays tabu; scales with the problem",
);
pub const FREQUENCY: Setting = Setting::number(
    "frequency_limit",
    [0.0, 1.0],
    None,
    "The share of all moves that makes a transmitter tabu; (1/recency - 1/transmitters)/2",
);
const ASPIRATION: Setting =
    Setting::flag("aspiration", true, "Allow a tabu move that gives the lowest energy so far");

/// Moves between two looks at the weights of hard rules.
const REWEIGH_EVERY: u64 = 500;
/// The recency is this plus the square root of the number of transmitters.
const LEAST_RECENCY: usize = 4;

/// What is remembered of one transmitter.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Memory {
    moves: u64,
    is_recent: bool,
    is_frequent: bool,
}

impl Memory {
    fn is_tabu(self) -> bool {
        self.is_recent || self.is_frequent
    }
}

/// The memory and the move selection, which divide and conquer also runs within bands.
#[derive(Serialize, Deserialize)]
pub struct Walk {
    recency: usize,
    frequency_limit: f64,
    aspiration: bool,
    iteration: u64,
    recent: VecDeque<usize>,
    memory: Vec<Memory>,
    frequent: Vec<usize>,
    lowest: Energy,
    moves: BestMoves,
}

impl Walk {
    /// The walk is for about `count` transmitters.
    pub fn new(options: &Options, count: usize, search: &mut Search) -> Self {
        let count = count.max(2);
        let recency = options.count(&RECENCY).unwrap_or(LEAST_RECENCY + count.isqrt()).min(count - 1);
        let [least, most] = [count, recency].map(|moves| 1.0 / moves as f64);
        let frequency_limit = options.number(&FREQUENCY).unwrap_or((most - least) / 2.0).clamp(least, most);
        search.report_choice("recency", recency as f64);
        search.report_choice("frequency_limit", frequency_limit);
        Self {
            recency,
            frequency_limit,
            aspiration: options.flag(&ASPIRATION),
            iteration: 0,
            recent: VecDeque::new(),
            memory: vec![Memory::default(); search.transmitters()],
            frequent: Vec::new(),
            lowest: Energy::MAX,
            moves: BestMoves::new(search),
        }
    }

    /// Call this when something else has changed the plan or its costs.
    pub fn refresh(&mut self, search: &Search) {
        self.moves.outdate_all(search);
        self.lowest = search.energy();
    }

    pub fn make_move(&mut self, search: &mut Search) {
        let aspiration = if self.aspiration { search.energy() - self.lowest } else { Energy::MAX };
        self.moves.refresh(search, |trx| self.memory[trx].is_tabu().then_some(aspiration));
        self.iteration += 1;
        search.count("iterations", 1);
        match self.moves.best(search).filter(|&(trx, slot)| search.is_usable(trx, slot)) {
            Some((trx, slot)) => {
                self.moves.make(search, trx, slot);
                self.lowest = self.lowest.min(search.energy());
                self.remember(trx);
            }
            None => self.release(self.recent.len().saturating_sub(1)),
        }
        self.release(self.recency);
        // Whether a tabu move aspires depends on the whole plan's energy, so these are always looked at again.
        self.recent.iter().chain(&self.frequent).for_each(|&trx| self.moves.outdate(trx));
    }

    fn remember(&mut self, trx: usize) {
        let Memory { moves, is_recent, is_frequent } = &mut self.memory[trx];
        *moves += 1;
        if std::mem::replace(is_recent, true) {
            self.recent.retain(|&other| other != trx);
        }
        self.recent.push_back(trx);
        if !std::mem::replace(is_frequent, true) {
            self.frequent.push(trx);
        }
    }

    fn release(&mut self, recency: usize) {
        for trx in self.recent.drain(..self.recent.len().saturating_sub(recency)) {
            self.memory[trx].is_recent = false;
            self.moves.outdate(trx);
        }
        let allowed = self.frequency_limit * self.iteration as f64;
        self.frequent.retain(|&trx| {
            let memory = &mut self.memory[trx];
            memory.is_frequent = memory.moves as f64 > allowed;
            if !memory.is_frequent {
                self.moves.outdate(trx);
            }
            memory.is_frequent
        });
    }
}

#[derive(Serialize, Deserialize)]
pub struct Tabu {
    walk: Walk,
    staleness: Staleness,
}

impl Algorithm for Tabu {
    const NAME: &'static str = "ts";
    const ABOUT: &'static str = "Tabu search with recency and frequency memory, and aspiration";
    const SETTINGS: &'static [Setting] = &[RECENCY, FREQUENCY, ASPIRATION];

    fn start(options: &Options, search: &mut Search) -> Self {
        let count = search.movable().len();
        Self { walk: Walk::new(options, count, search), staleness: Staleness::default() }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            self.walk.make_move(search);
            let is_settled = search.settle();
            let is_pressed = self.walk.iteration.is_multiple_of(REWEIGH_EVERY) && search.press_broken();
            if is_settled || is_pressed {
                self.walk.refresh(search);
            }
        }
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let restart = self.staleness.restart_from(migrant, search);
        if restart {
            self.walk.refresh(search);
        }
        restart
    }
}
