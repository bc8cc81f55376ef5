//! A run as a whole. It is set up in `setup`, played in `play`, and summed up in `outcome`.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use rayon::ThreadPool;

use super::island::Island;
use super::progress::RunProgress;
use super::{Cluster, MigrationLog, RunConfig, StopReason, Trace};
use crate::algorithm::Registry;
use crate::engine::{Elite, Instance, Isa};
use crate::model::{Cost, Plan, Problem, Score};

/// What a run needs from the process that it is in.
#[derive(Clone)]
pub struct Host {
    pub registry: Registry,
    pub cluster: Cluster,
    /// When the command began. The time since then counts against the budget.
    pub started: Instant,
    /// Set this to stop the islands between two steps.
    pub pause: Arc<AtomicBool>,
}

impl Host {
    pub fn alone(registry: Registry) -> Self {
        Self { registry, cluster: Cluster::ALONE, started: Instant::now(), pause: Arc::default() }
    }
}

pub struct Run {
    pub problem: Arc<Problem>,
    pub config: RunConfig,
    pub progress: RunProgress,
    pub trace: Trace,
    pub migration_log: MigrationLog,
    pub host: Host,
    pub instance: Arc<Instance>,
    pub pool: ThreadPool,
    /// This rank's islands.
    pub islands: Vec<Island>,
    /// The plan that the run started from, which the result has to beat.
    pub inherited: Option<(Plan, Score)>,
    /// The plans that it has been given to recombine, as they came and as the islands take them.
    pub elites: Vec<(Plan, Arc<Elite>)>,
    /// The time that was used before this process began.
    pub earlier_seconds: f64,
    /// The time that this process took to get to its first round.
    pub preparation: Duration,
}

impl Run {
    pub fn isa(&self) -> Isa {
        self.instance.isa
    }

    pub fn seconds(&self) -> f64 {
        self.earlier_seconds + self.host.started.elapsed().as_secs_f64()
    }

    pub fn is_paused(&self) -> bool {
        self.host.pause.load(Ordering::SeqCst)
    }

    pub fn work(&self) -> u64 {
        self.progress.work()
    }

    /// The value that the target stands for.
    pub fn target(&self) -> Option<Cost> {
        self.config.target.map(|target| self.problem.notation().meant(target))
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        self.progress.stop_reason()
    }
}
