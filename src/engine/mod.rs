//! The problem compiled for speed, and the moves that all algorithms share. All `unsafe` lives here.

mod bands;
mod choices;
mod compile;
mod construct;
mod descent;
mod first_fit;
mod fusion;
mod grid;
mod heat;
mod instance;
mod kernel;
mod random;
mod reach;
mod reoptimise;
mod repair;
mod scale;
mod search;
mod shape;
mod squeeze;
mod state;
mod sweep;
pub mod work;

pub use bands::Band;
pub use construct::by_difficulty;
pub use descent::Moves;
pub use first_fit::Occupancy;
pub use grid::{Slot, gcd};
pub use heat::Heat;
pub use instance::{BLOCKED, Instance, Neighbour};
pub use kernel::Isa;
pub use random::{Rng, Ties};
pub use repair::{Repair, Tactics};
pub use scale::Energy;
pub use search::{Elite, Fitness, Search, SearchSnapshot};
pub use state::State;
pub use sweep::Sweeper;

#[cfg(test)]
mod tests;
