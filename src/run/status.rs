//! A run as its checkpoint shows it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::observer::Pace;
use super::solution::run_file;
use crate::checkpoint::Checkpoint;
use crate::error::Result;
use crate::island::RunConfig;
use crate::model::{Cost, Plan, Problem, Score};
use crate::report::figures::{number, score_json};

/// How far a run was when it last wrote its checkpoint.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RunStatus {
    /// The problem that is being solved.
    pub problem: Problem,
    /// The settings, with the seed, the islands and the threads filled in.
    pub config: RunConfig,
    /// The best plan so far.
    pub plan: Plan,
    /// Its score, from the plain scorer.
    pub score: Score,
    /// No feasible plan has a lower value.
    pub lower_bound: Option<Cost>,
    /// Whether the run has reached its end. One that was stopped has not.
    pub finished: bool,
    /// The share of the budget that is spent, from 0 to 1. It is 1 for any run that has finished.
    pub progress: f64,
    /// Wall-clock time so far.
    pub seconds: f64,
    /// Counted work so far, over all islands.
    pub work: u64,
    /// The time until the budget is spent. Under a work budget it is estimated, once some work has been done.
    pub time_left: Option<Duration>,
    /// Why the previous checkpoint was read, if it was.
    pub warning: Option<String>,
    origin: Map<String, Value>,
}

impl RunStatus {
    /// Reads a checkpoint, which may be in use. This takes no lock, writes nothing and prepares no search.
    pub fn read(checkpoint: impl AsRef<Path>) -> Result<Self> {
        let path = checkpoint.as_ref();
        let (checkpoint, warning) = Checkpoint::read(path)?;
        let (plan, score) = checkpoint.best();
        let Checkpoint { problem, config, progress, destinations, .. } = checkpoint;
        let finished = progress.stop_reason().is_some();
        Ok(Self {
            problem: Arc::unwrap_or_clone(problem),
            config,
            plan,
            score,
            lower_bound: progress.lower_bound,
            finished,
            progress: if finished { 1.0 } else { progress.schedule.progress() },
            seconds: progress.schedule.seconds,
            work: progress.work(),
            time_left: Pace::default().time_left(&progress),
            warning,
            origin: destinations.origin,
        })
    }

    /// One JSON object, as `freqplan status` prints it.
    pub fn to_json(&self) -> String {
        let notation = self.problem.notation();
        let run = [
            ("estimated", json!(self.problem.estimated)),
            ("progress", json!(self.progress)),
            ("finished", json!(self.finished)),
            ("lower_bound", json!(self.lower_bound.map(|bound| number(notation.written(bound))))),
            ("seconds", json!(self.seconds)),
            ("seconds_left", json!(self.time_left.map(|left| left.as_secs_f64()))),
            ("work", json!(self.work)),
            ("config", run_file(&self.origin, &self.config)),
        ];
        let fields =
            score_json(&self.score, notation).into_iter().chain(run.map(|(key, value)| (key.into(), value)));
        fields.collect::<Value>().to_string()
    }
}
