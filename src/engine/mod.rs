//! The problem compiled for speed, and the moves that all algorithms share.
//!
//! Each of these builds only on those before it: `kernel`, `instance`, `compile`, `state`, `weights`,
//! `tiles`, `construct`, `goal`, `codes`, `search`, `moves`, `bands`.

mod bands;
pub mod codes;
mod compile;
pub mod construct;
pub mod goal;
mod instance;
mod interpolate;
mod kernel;
pub mod moves;
mod random;
mod search;
mod state;
pub mod tiles;
pub mod weights;
pub mod work;

pub use self::bands::SubBand;
pub use self::compile::enough_channels;
pub use self::goal::{Elite, Fitness};
pub use self::instance::{BLOCKED, CodeNetwork, Energy, Instance, Occupancy, Slot, gcd};
pub use self::interpolate::geometric;
pub use self::kernel::Isa;
pub use self::random::{Rng, TieBreaks};
pub use self::search::{ACCEPTED, MethodStats, Neighbour, Search, SearchSnapshot, TiledSnapshot};
pub use self::state::State;

#[cfg(test)]
mod tests;
