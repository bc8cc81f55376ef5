//! Spends a run's threads: on teams as far as those pay, and beyond that on more islands.

use std::sync::Arc;

use super::config::SHARES;
use super::{ActiveWindow, Budget, IslandConfig};
use crate::algorithm::{Registry, Value, WORKERS};
use crate::engine::Instance;
use crate::tuning::tuning;

/// The processes of a run, and the threads of each.
#[derive(Clone, Copy)]
pub struct Machine {
    pub ranks: usize,
    pub threads: usize,
}

impl Machine {
    pub fn all_threads(self) -> usize {
        self.ranks * self.threads
    }

    /// Copies of one rank's islands for all ranks, to which islands are dealt in turn.
    pub fn on_every_rank(self, islands: Vec<IslandConfig>) -> Vec<IslandConfig> {
        islands.into_iter().flat_map(|island| vec![island; self.ranks]).collect()
    }

    /// The most threads, over all ranks, that the islands leave idle while any of them is active.
    pub fn idle(self, islands: &[IslandConfig], registry: &Registry) -> usize {
        let idle_in = |part| (0..self.ranks).map(|rank| self.spare(rank, part, islands, registry)).sum();
        let is_played = |&part: &ActiveWindow| islands.iter().any(|island| island.window.overlaps(part));
        let parts = ActiveWindow::parts(islands.iter().map(|island| island.window));
        parts.into_iter().filter(is_played).map(idle_in).max().unwrap_or(0)
    }

    /// The threads of a rank that its islands leave idle in one part of the budget.
    pub fn spare(
        self,
        rank: usize,
        part: ActiveWindow,
        islands: &[IslandConfig],
        registry: &Registry,
    ) -> usize {
        let own = islands.iter().skip(rank).step_by(self.ranks);
        let busy = own.filter(|island| island.window.overlaps(part)).map(|island| island.threads(registry));
        self.threads.saturating_sub(busy.sum())
    }
}

/// What decides how islands are laid out on threads.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub instance: &'a Arc<Instance>,
    pub registry: &'a Registry,
    pub budget: Budget,
    pub machine: Machine,
    /// Whether the run may end with a proof that no plan exists, in place of the least bad plan.
    pub may_prove: bool,
}

impl Layout<'_> {
    pub fn work_per_thread(self) -> f64 {
        match self.budget {
            Budget::Time(time) => time.as_secs_f64() * tuning().work_per_second,
            Budget::Work(work) => work as f64 / self.machine.all_threads() as f64,
        }
    }

    /// `None` for an island that takes no spare threads.
    fn largest_team(self, island: &IslandConfig) -> Option<usize> {
        (island.entry(self.registry).largest_team)(&island.options, self.instance, self.work_per_thread())
    }

    /// Copies of an island for one rank, with `threads` spread evenly over as few teams as will take them.
    pub fn teams(self, island: &IslandConfig, threads: usize) -> Vec<IslandConfig> {
        let teams = threads.div_ceil(self.largest_team(island).unwrap_or(1));
        let team = |number: usize| match (threads + number) / teams {
            1 => island.clone(),
            workers => {
                let share = (island.share * workers as f64).min(*SHARES.end());
                island.clone().with(WORKERS.key, Value::Number(workers as f64)).with_share(share)
            }
        };
        (0..teams).map(team).collect()
    }
}
