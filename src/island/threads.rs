//! Spends a run's threads: on teams as far as those pay, and beyond that on more islands.

use super::config::SHARES;
use super::{Budget, IslandConfig};
use crate::algorithm::{Registry, Value, WORKERS};
use crate::engine::Instance;
use crate::sorting::Sorting;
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
        let mut ends: Vec<f64> =
            islands.iter().flat_map(|island| [island.window.from, island.window.until]).collect();
        ends.order_by(f64::total_cmp);
        ends.dedup();
        let is_played = |&spent: &f64| spent < 1.0 && islands.iter().any(|island| island.window.holds(spent));
        let played = ends.into_iter().map(|percent| percent / 100.0).filter(is_played);
        played.map(|spent| self.idle_at(spent, islands, registry)).max().unwrap_or(0)
    }

    fn idle_at(self, spent: f64, islands: &[IslandConfig], registry: &Registry) -> usize {
        let threads = |island: &IslandConfig| (island.entry(registry).threads)(&island.options);
        let busy = |rank| {
            let own = islands.iter().skip(rank).step_by(self.ranks);
            own.filter(|island| island.window.holds(spent)).map(threads).sum()
        };
        (0..self.ranks).map(|rank| self.threads.saturating_sub(busy(rank))).sum()
    }
}

/// What decides how islands are laid out on threads.
#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub instance: &'a Instance,
    pub registry: &'a Registry,
    pub budget: Budget,
    pub machine: Machine,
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

    /// Gives the threads that the listed islands would leave idle to those that take spare ones. A budget of work has
    /// to give one plan on any number of threads, so it is left alone.
    pub fn spread(self, islands: &mut Vec<IslandConfig>) {
        let takes_threads =
            |island: &IslandConfig| island.window.from == 0.0 && self.largest_team(island).is_some();
        let takers: Vec<usize> = (0..islands.len()).filter(|&index| takes_threads(&islands[index])).collect();
        let spare = self.machine.idle_at(0.0, islands, self.registry);
        if matches!(self.budget, Budget::Work(_)) || spare == 0 || takers.is_empty() {
            return;
        }
        if self.machine.ranks > 1 {
            // Islands are dealt to the ranks in turn, so only a run of equal islands can be laid out anew.
            if islands.iter().all(|island| *island == islands[takers[0]]) {
                *islands = self.machine.on_every_rank(self.teams(&islands[0], self.machine.threads));
            }
            return;
        }
        for (turn, &index) in takers.iter().enumerate() {
            let mut teams = self.teams(&islands[index], 1 + (spare + turn) / takers.len());
            islands[index] = teams.remove(0);
            islands.extend(teams);
        }
    }
}
