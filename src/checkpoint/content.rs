//! What a checkpoint holds.

use std::sync::Arc;

use super::island::SavedIsland;
use super::{Destinations, Stamp};
use crate::error::{Error, Result};
use crate::island::{MigrationLog, Run, RunConfig, RunProgress, Trace};
use crate::model::{Plan, Problem, Score};
use crate::sorting::Sorting;

/// A run as it was saved.
pub struct Checkpoint {
    pub problem: Arc<Problem>,
    pub config: RunConfig,
    pub progress: RunProgress,
    pub destinations: Destinations,
    /// Formats 1 and 2 have none.
    pub stamp: Option<Stamp>,
    pub(super) trace: Trace,
    pub(super) migration_log: MigrationLog,
    /// The plan that the run started from.
    pub(super) inherited: Option<Plan>,
    pub(super) elites: Vec<Plan>,
    pub(super) islands: Vec<SavedIsland>,
}

impl Checkpoint {
    /// Every rank has to call this, and only the leading one gets the checkpoint.
    pub fn of(run: &Run, destinations: &Destinations) -> Option<Self> {
        let mut islands = run.host.cluster.gather(run.islands.iter().map(SavedIsland::of));
        islands.order_by_key(|island| island.index);
        run.host.cluster.leads().then(|| Self {
            problem: run.problem.clone(),
            config: run.config.clone(),
            progress: run.progress.clone(),
            destinations: destinations.clone(),
            stamp: None,
            trace: run.trace.clone(),
            migration_log: run.migration_log.clone(),
            inherited: run.inherited.as_ref().map(|(plan, _)| plan.clone()),
            elites: run.elites.iter().map(|(plan, _)| plan.clone()).collect(),
            islands,
        })
    }

    /// The best plan by the model's score.
    pub fn best(&self) -> (Plan, Score) {
        let problem = &self.problem;
        let found = self
            .progress
            .finalists()
            .into_iter()
            .map(|index| problem.in_live_rows(self.islands[index].best.clone()));
        let scored = self.inherited.iter().cloned().chain(found).map(|plan| (problem.score(&plan), plan));
        let (score, plan) =
            scored.min_by_key(|(score, _)| score.rank()).expect("a run has at least one island");
        (plan, score)
    }

    /// The model's score of the best plan of each island that may be the best of all.
    pub fn finalists(&self) -> Vec<(usize, Score)> {
        let score =
            |index: usize| self.problem.score(&self.problem.in_live_rows(self.islands[index].best.clone()));
        self.progress.finalists().into_iter().map(|index| (index, score(index))).collect()
    }

    /// A file with a sound checksum may still have been put together wrongly.
    pub(super) fn checked(self) -> Result<Self> {
        let plans_fit = self
            .islands
            .iter()
            .flat_map(|island| [&island.best, &island.current])
            .chain(&self.inherited)
            .chain(&self.elites)
            .all(|plan| plan.channels.len() == self.problem.transmitters());
        if self.islands.is_empty()
            || [self.config.islands.len(), self.progress.statuses.len()] != [self.islands.len(); 2]
            || !plans_fit
        {
            return Err(Error::input("the checkpoint's islands do not fit its problem and settings"));
        }
        Ok(self)
    }
}
