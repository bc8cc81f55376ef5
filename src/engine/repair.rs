//! Tabu search on broken rules, whose weights grow for as long as they stay broken.

use serde::{Deserialize, Serialize};

use super::grid::Slot;
use super::instance::BLOCKED;
use super::random::{Rng, Ties};
use super::scale::Energy;
use super::state::State;

/// The least and the most moves for which a slot that was left is tabu.
const TENURE: [usize; 2] = [2, 10];
/// The increment of a weight is the largest soft cost over this.
const INCREMENTS: Energy = 7;

/// How a repair goes about it.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Tactics {
    /// The broken rules that one move is chosen among.
    pub breadth: usize,
    /// The increments for each rule, on average, at which weights fade.
    pub memory: f64,
}

impl Tactics {
    /// Quick moves and a long memory, which find the hard core of a sparse problem.
    pub const PATIENT: Self = Self { breadth: 3, memory: 20.0 };
    /// Careful moves and a short memory, for cells of many twins, which all share one weight.
    pub const FORGETFUL: Self = Self { breadth: 24, memory: 2.0 };
    /// For soft rules, whose weights must not drift far from their prices.
    pub const GUIDED: Self = Self { breadth: 3, memory: 3.0 };
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Repair {
    pub tactics: Tactics,
    /// For each class and slot, the last move at which it is tabu.
    tabu: Vec<i32>,
    clock: i32,
    /// The increments that have not faded yet.
    increments: u64,
    increment: Energy,
    ties: Ties,
    #[serde(skip)]
    culprits: Vec<u32>,
}

impl Repair {
    /// The least increment. Tie-breaking noise stays below it.
    pub const UNIT: Energy = Ties::SIZE as Energy;

    pub fn new(state: &State, tactics: Tactics, rng: &mut Rng) -> Self {
        let instance = &state.instance;
        Self {
            tactics,
            tabu: vec![0; instance.classes.len() * instance.grid.stride],
            clock: 0,
            increments: 0,
            increment: Self::UNIT.max(instance.scale.largest / INCREMENTS),
            ties: Ties::new(instance.grid.stride, rng),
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
            self.tabu[entry] = self.clock + (TENURE[0] + rng.below(TENURE[1] - TENURE[0])) as i32;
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
            if let Some((slot, cost)) = state.cheapest_stale(trx, self.ties.row(rng), tabu, self.clock, limit)
            {
                best = Some((trx, slot, cost - paid));
            }
            tabu[here] = held;
        }
        state.work += 90 + 38 * self.culprits.len() as u64;
        best
    }

    /// Makes broken rules heavier, and lets old weight fade once there is a lot of it.
    fn press(&mut self, state: &mut State, rng: &mut Rng) {
        let (broken, hard_rules) = (state.broken().len(), state.instance.hard_rules);
        let start = rng.below(broken);
        let mut pressed: Vec<u32> = (0..broken.min(self.tactics.breadth))
            .map(|index| state.broken()[(start + index) % broken])
            .collect();
        if state.weighted() > hard_rules {
            // Some soft rules have to stay broken. As in guided local search, only the one with the
            // highest price for the weight that it has already gained is pressed.
            pressed.retain(|&rule| (rule as usize) < hard_rules);
            let soft = state.broken().iter().filter(|&&rule| rule as usize >= hard_rules);
            pressed.extend(soft.max_by_key(|&&rule| self.urgency(state, rule as usize)));
            state.work += 4 * broken as u64;
        }
        for rule in pressed.into_iter().map(|rule| rule as usize) {
            state.set_weight(rule, Energy::from(state.weight(rule)) + self.increment);
            self.increments += 1;
        }
        if self.increments as f64 > self.tactics.memory * state.weighted() as f64 {
            state.reweigh(|state, rule, weight| {
                let base = Energy::from(if rule < hard_rules {
                    state.instance.firm_weight()
                } else {
                    state.instance.prices[rule]
                });
                base + (weight - base).max(0) / self.increment / 3 * self.increment
            });
            self.increments /= 3;
        }
    }

    fn urgency(&self, state: &State, rule: usize) -> u32 {
        let price = state.instance.prices[rule];
        // The bits of positive floats sort as the floats do.
        (price as f32 / (self.increment as f32 + (state.weight(rule) - price) as f32)).to_bits()
    }
}
