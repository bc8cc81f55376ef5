//! The problem as exact solvers take it: clauses for the built-in SAT solver, and files for other programs.
//!
//! Everything here starts from the model's own rules in exact numbers, and not from the search's tables, which round
//! costs and merge transmitters. So a proof does not rest on the compiler.

mod clauses;
mod counter;
mod decision;
mod export;
mod formulation;
mod part;
mod solver;

pub use self::decision::{Answer, Decision};
pub use self::export::{ModelFormat, read_answer};
pub use self::formulation::Formulation;
pub use self::solver::Clause;

#[cfg(test)]
pub mod tests;
