//! A parallel island-model optimiser for radio frequency assignment.
//!
//! Read a [`Problem`] or build one, and [`solve`] it. To add a search method, implement [`Algorithm`]
//! and put it in a [`Registry`]: it can then join the islands, an [`Experiment`] or the [`command_line`].
//!
//! ```
//! use freqplan::{Budget, Problem, ReadOptions, Registry, RunConfig};
//!
//! let (problem, _warnings) = Problem::read("builtin:philadelphia-5", &ReadOptions::default())?;
//! let mut config = RunConfig::default();
//! config.budget = Budget::Work(100_000_000);
//! let outcome = freqplan::solve(&problem, &config, &Registry::default())?;
//! assert!(outcome.score.feasible());
//! # Ok::<(), freqplan::Error>(())
//! ```

mod algorithm;
mod bound;
mod cli;
mod compare;
mod engine;
mod error;
mod format;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;
mod generate;
mod guard;
mod island;
mod model;
mod report;
#[cfg(test)]
mod testing;

pub use algorithm::{Algorithm, Options, Registry, Setting, Status, Value};
pub use bound::{Bound, lower_bound};
pub use cli::command_line;
pub use compare::Experiment;
pub use engine::{Elite, Energy, Rng, Search, Slot};
pub use error::{Error, ErrorKind, Result};
pub use format::{Format, ReadOptions};
pub use island::{
    Budget, Interval, IslandConfig, IslandReport, Migration, Outcome, RunConfig, StopReason, Topology, solve,
};
pub use model::{
    Cell, CellId, Channel, Cost, Distance, Intermodulation, Objective, Plan, Price, Problem, ProblemBuilder,
    Requirement, Score,
};
