//! The options of a run: their declarations, their syntax, and what they do.

mod adjust;
mod declaration;
mod effects;
pub mod islands;
mod syntax;
mod writing;

pub use self::declaration::{BUDGET, Declaration, FINISH_IN, Flag, READING, RESUMING, SET_UP, SolveOptions};
pub use self::syntax::{Channels, Count, RunFile, Syntax, Threads};
pub use self::writing::run_file_text;

#[cfg(test)]
mod tests;
