//! A run as its checkpoint shows it.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::observer::{FINISHED, IslandProgress, Pace};
use super::solution::run_file;
use crate::checkpoint::{Checkpoint, Stamp};
use crate::error::Result;
use crate::format::output::Lock;
use crate::island::{IslandStatus, RunConfig};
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
    /// Whether a process is working on it. Seen from another host, one that was killed counts as alive until its
    /// checkpoints are overdue.
    pub alive: bool,
    /// The process that wrote the checkpoint, which under MPI is the leading rank. Formats 1 and 2 do not say.
    pub pid: Option<u32>,
    /// The name of its host.
    pub host: Option<String>,
    /// How long the run had searched without a better plan when it wrote the checkpoint.
    pub since_improvement: Option<Duration>,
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
    pub(crate) stamp: Option<Stamp>,
    origin: Map<String, Value>,
    statuses: Vec<IslandStatus>,
    /// The exact scores of the best islands.
    finalists: Vec<(usize, Score)>,
}

impl RunStatus {
    /// Reads a checkpoint, which may be in use. This writes nothing and prepares no search.
    pub fn read(checkpoint: impl AsRef<Path>) -> Result<Self> {
        let path = checkpoint.as_ref();
        // In the other order, a run that ended in between would seem to have been killed.
        let is_locked = Lock::is_held(path);
        let (checkpoint, warning) = Checkpoint::read(path)?;
        let ((plan, score), finalists) = (checkpoint.best(), checkpoint.finalists());
        let Checkpoint { problem, config, progress, destinations, stamp, .. } = checkpoint;
        let finished = progress.stop_reason().is_some();
        Ok(Self {
            problem: Arc::unwrap_or_clone(problem),
            config,
            plan,
            score,
            lower_bound: progress.lower_bound,
            finished,
            alive: is_alive(is_locked, stamp.as_ref()),
            pid: stamp.as_ref().map(|stamp| stamp.pid),
            host: stamp.as_ref().map(|stamp| stamp.host.clone()),
            since_improvement: progress
                .improved_at
                .and_then(|then| Duration::try_from_secs_f64(progress.schedule.seconds - then).ok()),
            progress: if finished { 1.0 } else { progress.fraction() },
            seconds: progress.schedule.seconds,
            work: progress.work(),
            time_left: Pace::default().time_left(&progress),
            warning,
            stamp,
            origin: destinations.origin,
            statuses: progress.statuses,
            finalists,
        })
    }

    /// All islands, in order.
    pub fn islands(&self) -> impl ExactSizeIterator<Item = IslandProgress<'_>> {
        self.config.islands.iter().zip(&self.statuses).enumerate().map(|(index, (config, status))| {
            let mut island = IslandProgress::new(index, config, status);
            if let Some((_, score)) = self.finalists.iter().find(|(finalist, _)| *finalist == index) {
                island.best = score.breaks_nothing_new().then_some(score.value);
            }
            if self.finished && status.is_searching() {
                island.phase = FINISHED;
            }
            island
        })
    }

    /// Whether the run is alive by now, which takes no reading of its checkpoint.
    pub(crate) fn is_still_alive(&self, checkpoint: &Path) -> bool {
        is_alive(Lock::is_held(checkpoint), self.stamp.as_ref())
    }

    /// One JSON object, as `freqplan status` prints it.
    pub fn to_json(&self) -> String {
        let notation = self.problem.notation();
        let island = |island: IslandProgress| {
            json!({
                "name": island.name,
                "algorithm": island.algorithm,
                "phase": island.phase,
                "best": island.best.map(|best| number(notation.written(best))),
                "improvements": island.improvements,
                "gain": number(island.gain),
                "work": island.work,
            })
        };
        let run = [
            ("estimated", json!(self.problem.estimated)),
            ("progress", json!(self.progress)),
            ("finished", json!(self.finished)),
            ("alive", json!(self.alive)),
            ("pid", json!(self.pid)),
            ("host", json!(self.host)),
            ("lower_bound", json!(self.lower_bound.map(|bound| number(notation.written(bound))))),
            ("seconds", json!(self.seconds)),
            ("seconds_left", json!(self.time_left.map(|left| left.as_secs_f64()))),
            ("seconds_since_improvement", json!(self.since_improvement.map(|time| time.as_secs_f64()))),
            ("seconds_since_saved", json!(self.stamp.as_ref().map(|stamp| stamp.age().as_secs_f64()))),
            ("work", json!(self.work)),
            ("config", run_file(&self.origin, &self.config)),
            ("islands", self.islands().map(island).collect()),
        ];
        let fields =
            score_json(&self.score, notation).into_iter().chain(run.map(|(key, value)| (key.into(), value)));
        fields.collect::<Value>().to_string()
    }
}

fn is_alive(is_locked: bool, stamp: Option<&Stamp>) -> bool {
    is_locked || stamp.is_some_and(Stamp::may_be_alive_unseen)
}
