//! Holds the preparation of a run to the limits on time and memory.

mod deadline;
pub mod memory;

pub use self::deadline::Deadline;
