//! Stages 4 to 8 of divide and conquer: what searches within a band, or over the whole spectrum.

use serde::{Deserialize, Serialize};

use crate::algorithm::classic::{METROPOLIS, walk};
use crate::algorithm::ts::Walk;
use crate::engine::{Rng, State, Sweeper};

#[derive(Serialize, Deserialize)]
pub enum Improver {
    HeatBath(Sweeper),
    Metropolis,
    Tabu(Box<Walk>),
}

impl Improver {
    /// Searches over `trxs` for this much work. May leave the list of broken rules out of date.
    pub fn run(&mut self, state: &mut State, trxs: &[u32], temperature: f64, work: u64, rng: &mut Rng) {
        match self {
            Self::HeatBath(sweeper) => sweeper.run(state, trxs, temperature, work, rng),
            Self::Metropolis => _ = walk::<METROPOLIS>(state, trxs, temperature, work, rng),
            Self::Tabu(walk) => {
                // The walk ends on the lowest plan that it has moved to, which need not beat the one it started from.
                let (end, mut lowest) = (state.work + work, (i64::MAX, state.slots().to_vec()));
                walk.reorient(state);
                while state.work < end {
                    walk.make_move(state, rng);
                    if state.energy() <= lowest.0 {
                        lowest.0 = state.energy();
                        lowest.1.copy_from_slice(state.slots());
                        state.work += lowest.1.len() as u64 / 16;
                    }
                }
                state.adopt(&lowest.1);
            }
        }
    }
}
