//! The ways of changing a plan that several methods share.

mod affected;
mod choices;
mod descent;
mod first_fit;
mod fusion;
mod heat_bath;
mod homing;
mod kempe;
mod neighbourhood;
mod reoptimise;
mod repair;
mod saturation;
mod swap;
mod sweep;

pub use self::descent::BestMoves;
pub use self::first_fit::{Decoded, decode};
pub use self::fusion::fuse;
pub use self::heat_bath::HeatBath;
pub use self::homing::Homing;
pub use self::neighbourhood::{BestMove, Neighbourhood};
pub use self::reoptimise::best_for_cell;
pub use self::repair::{Repair, RepairParams};
pub use self::saturation::Saturation;
pub use self::sweep::Sweeper;

#[cfg(test)]
mod tests;
