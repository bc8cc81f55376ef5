//! Worker threads, migration, the run as a whole, and checkpoints.

mod checkpoint;
mod cluster;
mod config;
mod effort;
mod member;
mod mix;
mod outcome;
mod post;
mod round;
mod run;
pub mod run_file;
mod schedule;
mod trace;

use std::sync::Arc;

pub use self::checkpoint::{Checkpoint, Destinations, fingerprint};
pub use self::cluster::Cluster;
pub use self::config::{
    Budget, Interval, IslandConfig, Migration, RunConfig, Topology, check_threads, parse_duration, parse_work,
};
pub use self::member::{Condition, Standing};
pub use self::outcome::{IslandReport, Outcome, StopReason};
pub use self::run::{Host, Requests, Run};
pub use self::trace::{Point, Trace};
use crate::algorithm::Registry;
use crate::error::Result;
use crate::model::Problem;

/// Searches for the best plan within the budget of `config`.
pub fn solve(problem: &Problem, config: &RunConfig, registry: &Registry) -> Result<Outcome> {
    solve_shared(problem.clone().into(), config.clone(), registry)
}

pub(crate) fn solve_shared(problem: Arc<Problem>, config: RunConfig, registry: &Registry) -> Result<Outcome> {
    let mut run = Run::new(problem, config, Host::alone(registry.clone()))?;
    while run.stop_reason().is_none() {
        run.advance(|_| Requests::default());
    }
    Ok(run.outcome())
}

#[cfg(test)]
mod tests;
