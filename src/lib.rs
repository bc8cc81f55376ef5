//! A parallel island-model optimiser for radio frequency assignment.
//!
//! Read a [`Problem`] or build one, and [`solve`] it. A [`Solver`] also starts from a live plan, reports progress,
//! can be cancelled, and writes and resumes checkpoints. To add a search method, implement [`Algorithm`] and put it in
//! a [`Registry`]: it can then join the islands, an [`Experiment`] or the command line, which is the function
//! `command_line` under the default feature `cli`.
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

// Audits, generators and some writers have no caller but the command line. The default build finds what has none.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod algorithm;
mod bound;
mod checkpoint;
#[cfg(feature = "cli")]
mod cli;
mod compare;
mod engine;
mod error;
mod estimate;
mod exact;
mod format;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzz;
mod generate;
mod guard;
mod island;
mod model;
mod report;
mod run;
mod sorting;
#[cfg(test)]
mod testing;
mod tuning;

/// Problems, plans and their scores.
pub mod problem {
    pub use crate::bound::{Bound, lower_bound};
    pub use crate::format::{Format, ReadOptions};
    pub use crate::model::{
        Arrays, Cell, CellId, Channel, CodeScore, Cost, Distance, Intermodulation, Objective, PairTerms,
        Plan, Price, Problem, ProblemBuilder, Requirement, Score,
    };
    pub use crate::report::{BoundSummary, BrokenRule, ChannelOption, Explanation, Findings, Retune};
}

/// Runs and comparisons: their settings, their progress and their results.
pub mod solving {
    pub use crate::compare::{CompareOptions, Comparison, Experiment};
    pub use crate::island::{
        Budget, Interval, IslandConfig, IslandReport, Migration, Outcome, Point as TracePoint, RunConfig,
        StopReason, Topology,
    };
    pub use crate::run::{
        Control, Event, IslandProgress, Progress, RunStatus, Solution, SolveOptions, Solver, solve,
    };
}

/// What a search method of your own is written against.
pub mod search {
    pub use crate::algorithm::{
        Algorithm, Anneal, Options, Registry, Setting, Sizes, Sliding, Status, TemperatureRange, Value,
    };
    pub use crate::engine::moves::{BestMoves, Saturation};
    pub use crate::engine::{Elite, Energy, Fitness, Neighbour, Rng, Search, Slot};
}

// The names that most programs need are at the root too.
#[cfg(feature = "cli")]
pub use cli::command_line;
pub use error::{Error, ErrorKind, Result};
#[doc(no_inline)]
pub use problem::{
    Cell, Channel, Cost, Distance, Objective, Plan, Price, Problem, ProblemBuilder, ReadOptions, Requirement,
};
#[doc(no_inline)]
pub use search::{
    Algorithm, Anneal, BestMoves, Elite, Energy, Fitness, Neighbour, Options, Registry, Saturation, Search,
    Setting, Sizes, Sliding, Slot, Status, Value,
};
#[doc(no_inline)]
pub use solving::{
    Budget, Control, Event, Experiment, IslandConfig, Outcome, Progress, RunConfig, RunStatus, Solution,
    SolveOptions, Solver, StopReason, solve,
};

/// Runs the program in the manual as a test.
#[cfg(doctest)]
#[doc = include_str!("../docs/rust-and-python.md")]
struct Manual;
