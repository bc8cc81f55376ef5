//! Tabu search on broken rules, whose weights grow for as long as they stay broken.
//!
//! Only a transmitter that breaks a rule can mend it, so each move is chosen among those of a few broken rules, and
//! takes the same time however large the network is. Where no such move gains, those rules get heavier, as in Morris's
//! breakout method. That fills in the local minimum until some move leads out of it.

use serde::{Deserialize, Serialize};

use crate::engine::instance::{BLOCKED, Slot};
use crate::engine::random::{Rng, TieBreaks};
use crate::engine::state::State;
use crate::engine::weights::Breakout;
use crate::engine::work;

/// The least and the most moves for which a slot that was left is tabu.
const TENURE: [usize; 2] = [2, 10];

/// How a repair goes about it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct RepairParams {
    /// The broken rules that one move is chosen among.
    pub breadth: usize,
    /// The increments for each rule, on average, at which weights fade.
    pub memory: f64,
}

impl RepairParams {
    /// Quick moves and a long memory, which find the hard core of a sparse problem.
    pub const LONG_MEMORY: Self = Self { breadth: 3, memory: 20.0 };
    /// Careful moves and a short memory, for cells of many twins, which all share one weight.
    pub const SHORT_MEMORY: Self = Self { breadth: 24, memory: 2.0 };
    /// For soft rules, whose weights must not drift far from their prices.
    pub const GUIDED: Self = Self { breadth: 3, memory: 3.0 };
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Repair {
    pub tactics: RepairParams,
    /// For each class and slot, the last move at which it is tabu.
    tabu: Vec<i32>,
    clock: i32,
    breakout: Breakout,
    ties: TieBreaks,
    #[serde(skip)]
    culprits: Vec<u32>,
}

impl Repair {
    pub fn new(state: &State, tactics: RepairParams, rng: &mut Rng) -> Self {
        let instance = &state.instance;
        Self {
            tactics,
            tabu: vec![0; instance.classes.len() * instance.grid.stride],
            clock: 0,
            breakout: Breakout::new(instance),
            ties: TieBreaks::new(instance.grid.stride, rng),
            culprits: Vec::new(),
        }
    }

    /// Makes one move, if any weighted rule is broken.
    pub fn step(&mut self, state: &mut State, rng: &mut Rng) {
        if state.broken().is_empty() {
            return;
        }
        if self.clock > i32::MAX / 2 {
            self.tabu.fill(0);
            self.clock = 0;
        }
        self.clock += 1;
        let best = self.best_move(state, rng);
        if let Some((trx, slot, _)) = best {
            let entry = state.instance.class(trx) * state.instance.grid.stride + state.slot(trx).index();
            self.tabu[entry] = self.clock + rng.within(TENURE) as i32;
            state.assign(trx, slot);
        }
        if best.is_none_or(|(_, _, change)| change >= 0) {
            self.press(state, rng);
        }
    }

    /// The best move that is not tabu, among the transmitters of a few broken rules.
    fn best_move(&mut self, state: &mut State, rng: &mut Rng) -> Option<(usize, Slot, i32)> {
        let (broken, stride) = (state.broken().len(), state.instance.grid.stride);
        let start = rng.below(broken);
        self.culprits.clear();
        for index in 0..broken.min(self.tactics.breadth) {
            state.find_culprits(state.broken()[(start + index) % broken] as usize, &mut self.culprits);
        }
        let mut best: Option<(usize, Slot, i32)> = None;
        for trx in self.culprits.iter().map(|&trx| trx as usize) {
            let (paid, here) = (state.current_cost(trx), state.slot(trx).index());
            let tabu = &mut self.tabu[state.instance.class(trx) * stride..][..stride];
            let held = std::mem::replace(&mut tabu[here], i32::MAX);
            let limit = best.map_or(BLOCKED, |(_, _, change)| paid + change);
            let found = state.cheapest_not_tabu(trx, self.ties.row(rng), (tabu, self.clock), limit);
            best = found.map(|(slot, cost)| (trx, slot, cost - paid)).or(best);
            tabu[here] = held;
        }
        state.work += work::repair(self.culprits.len());
        best
    }

    /// Makes a few of the broken rules heavier.
    fn press(&mut self, state: &mut State, rng: &mut Rng) {
        let (broken, start) = (state.broken(), rng.below(state.broken().len()));
        let some = broken[start..].iter().chain(broken).take(broken.len().min(self.tactics.breadth));
        let some = some.copied().collect();
        self.breakout.press(state, some, self.tactics.memory);
    }
}
