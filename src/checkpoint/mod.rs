//! Checkpoints: a whole run in one file.
//!
//! The problem, the settings, the progress and each island's plans open in every later release. What the engine and the
//! algorithms keep beyond that has versions of its own, and an island whose state is of another version carries on
//! from its plans.

mod content;
mod destinations;
mod fingerprint;
mod format;
mod frame;
mod island;
mod legacy;
mod occupant;
mod plan;
mod problem;
mod resume;
mod stamp;

pub use self::content::Checkpoint;
pub use self::destinations::{Destinations, Input};
pub use self::fingerprint::fingerprint;
pub use self::frame::is_signed as is_checkpoint;
pub use self::occupant::make_way;
pub use self::plan::read_plan;
pub use self::stamp::Stamp;

#[cfg(test)]
mod tests;
