//! Holds the preparation of a run to the limits on time, memory and threads.

mod deadline;
pub mod memory;
mod threads;

pub use self::deadline::Deadline;
pub use self::threads::{cores, cpu_seconds, in_parallel, thread_pool};
