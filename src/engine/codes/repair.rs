//! Finds codes for the cells that have none, after Blöchliger and Zufferey's search on partial colourings (2008).
//!
//! A cell takes the code that is cheapest with the evictions that it causes. Each eviction raises the weight of the
//! cell that was evicted, so the cells that are hardest to place come to stay, and the others make way.

use serde::{Deserialize, Serialize};

use super::choice::{CodeCandidates, IMMOVABLE};
use super::coding::Coding;
use super::prices::Prices;
use crate::engine::instance::{CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;

#[derive(Serialize, Deserialize)]
pub struct CodeRepair {
    waiting: Vec<u32>,
    /// What evicting each cell counts for.
    weights: Vec<f32>,
}

impl CodeRepair {
    pub fn new(network: &CodeNetwork, coding: &mut Coding) -> Self {
        let least = network.cells.iter().map(|cell| cell.priority).min().unwrap_or(1).max(1);
        let weight = |cell: usize| match network.is_pinned(cell) {
            true => IMMOVABLE,
            false => (network.cells[cell].priority as f32 / least as f32).max(1.0),
        };
        coding.work += work::PAIR * network.cells.len() as u64;
        Self {
            waiting: network.movable().filter(|&cell| coding.code(cell as usize) == NO_CODE).collect(),
            weights: (0..network.cells.len()).map(weight).collect(),
        }
    }

    /// Whether every cell has a code, but for any that the pins leave none.
    pub fn is_done(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Gives one of the waiting cells a code.
    pub fn step(&mut self, (network, coding): (&CodeNetwork, &mut Coding), prices: &Prices, rng: &mut Rng) {
        let cell = self.waiting.swap_remove(rng.below(self.waiting.len())) as usize;
        let code = coding.cheapest_code(network, (cell, CodeCandidates::ANY), prices, &self.weights, rng);
        let Some(code) = code else { return };
        while let Some(other) = coding.in_the_way(network, cell, code, &self.weights) {
            if self.weights[other] == IMMOVABLE {
                return;
            }
            coding.set(network, other, NO_CODE);
            self.weights[other] += 1.0;
            self.waiting.push(other as u32);
        }
        coding.work += work::code_survey(network.rivals[cell].len(), 0);
        coding.set(network, cell, code);
    }
}
