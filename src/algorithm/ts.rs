//! Tabu search with recency and frequency memory, after Whitford (1999).
//!
//! A transmitter is tabu if it moved within the last few moves, or has made more than its share of all
//! moves. A tabu move is still made if it gives the lowest energy so far.

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};

use super::staleness::Staleness;
use super::{Algorithm, Options, STEP, Setting, Status};
use crate::engine::{BLOCKED, Elite, Energy, Moves, Rng, Search, State, Ties};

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

/// The memory and the move selection, which divide and conquer also runs within bands.
#[derive(Serialize, Deserialize)]
pub struct Walk {
    recency: usize,
    frequency_limit: f64,
    aspiration: bool,
    iteration: u64,
    recent: VecDeque<u32>,
    /// The moves that each transmitter has made, and whether it is among the recent or the frequent.
    memory: Vec<(u64, bool, bool)>,
    frequent: Vec<u32>,
    lowest: Energy,
    moves: Moves,
}

impl Walk {
    /// The walk is for about `count` transmitters.
    pub fn new(options: &Options, count: usize, state: &State, rng: &mut Rng) -> Self {
        let count = count.max(2);
        let recency = options.count(&RECENCY).unwrap_or(4 + count.isqrt()).min(count - 1);
        let [least, most] = [count, recency].map(|moves| 1.0 / moves as f64);
        Self {
            recency,
            frequency_limit: options.number(&FREQUENCY).unwrap_or((most - least) / 2.0).clamp(least, most),
            aspiration: options.flag(&ASPIRATION),
            iteration: 0,
            recent: VecDeque::new(),
            memory: vec![(0, false, false); state.slots().len()],
            frequent: Vec::new(),
            lowest: Energy::MAX,
            moves: Moves::new(state, rng),
        }
    }

    /// Call this when something else has changed the plan or its costs.
    pub fn reorient(&mut self, state: &State) {
        self.moves.outdate_all(state);
        self.lowest = state.energy();
    }

    pub fn make_move(&mut self, state: &mut State, rng: &mut Rng) {
        let gain_needed = if self.aspiration {
            (state.energy() - self.lowest).clamp(0, BLOCKED.into()) as i32
        } else {
            BLOCKED
        };
        let mut stamps = vec![0; state.instance.grid.stride];
        self.moves.refresh(state, rng, |state, trx, noise| {
            let ((_, recent, frequent), here) = (self.memory[trx], state.slot(trx).index());
            let limit =
                if recent || frequent { state.current_cost(trx) - gain_needed - Ties::SIZE } else { BLOCKED };
            stamps[here] = 1;
            let found = (limit > 0).then(|| state.cheapest_stale(trx, noise, &stamps, 1, limit)).flatten();
            stamps[here] = 0;
            found
        });
        self.iteration += 1;
        match self.moves.best(state, rng).filter(|&(trx, slot)| state.usable(trx, slot)) {
            Some((trx, slot)) => {
                self.moves.make(state, trx, slot);
                self.lowest = self.lowest.min(state.energy());
                self.remember(trx);
            }
            None => self.release(self.recent.len().saturating_sub(1)),
        }
        self.release(self.recency);
        // Whether a tabu move aspires depends on the whole plan's energy, so these are always looked at again.
        self.recent.iter().chain(&self.frequent).for_each(|&trx| self.moves.outdate(trx as usize));
    }

    fn remember(&mut self, trx: usize) {
        let (made, recent, frequent) = &mut self.memory[trx];
        *made += 1;
        if std::mem::replace(recent, true) {
            self.recent.retain(|&other| other as usize != trx);
        }
        self.recent.push_back(trx as u32);
        if !std::mem::replace(frequent, true) {
            self.frequent.push(trx as u32);
        }
    }

    fn release(&mut self, recency: usize) {
        for trx in self.recent.drain(..self.recent.len().saturating_sub(recency)) {
            self.memory[trx as usize].1 = false;
            self.moves.outdate(trx as usize);
        }
        let allowed = self.frequency_limit * self.iteration as f64;
        for trx in self
            .frequent
            .extract_if(.., |&mut trx| self.memory[trx as usize].0 as f64 <= allowed)
            .collect::<Vec<_>>()
        {
            self.memory[trx as usize].2 = false;
            self.moves.outdate(trx as usize);
        }
    }

    /// Walks on the whole plan for one step, recording as it goes.
    pub fn roam(&mut self, search: &mut Search) {
        let end = search.state.work + STEP;
        while search.state.work < end {
            self.make_move(&mut search.state, &mut search.rng);
            if search.settle() | (self.iteration.is_multiple_of(REWEIGH_EVERY) && search.state.press_broken())
            {
                self.reorient(&search.state);
            }
        }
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
        Self {
            walk: Walk::new(options, search.instance().movable.len(), &search.state, &mut search.rng),
            staleness: Staleness::default(),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        self.walk.roam(search);
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let restart = self.staleness.restart_from(migrant, search);
        if restart {
            self.walk.reorient(&search.state);
        }
        restart
    }
}
