//! Holds the preparation of a run to the limits on time and memory.

pub mod memory;
mod watch;

pub use self::watch::Watch;
