//! Spends a run's threads on its anneals: on teams as far as those pay, and beyond that on more islands.

use super::config::SHARES;
use super::{Budget, IslandConfig, RunConfig};
use crate::algorithm::{Algorithm, Annealer, Registry, Value, WORKERS};
use crate::engine::Instance;
use crate::engine::parallel::Team;
use crate::sorting::Sorting;
use crate::tuning::tuning;

/// Beyond this many, what one thread has to do between rounds takes most of the time. Up to here, even a team that
/// waits much does more for a large network than two separate ones.
const LARGEST_TEAM: usize = 128;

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

    pub fn work_per_thread(self, budget: Budget) -> f64 {
        match budget {
            Budget::Time(time) => time.as_secs_f64() * tuning().work_per_second,
            Budget::Work(work) => work as f64 / self.all_threads() as f64,
        }
    }
}

/// The most workers that pay for one anneal. In a long run, a population does more with the cores.
fn largest_team(instance: &Instance, budget: Budget, machine: Machine) -> usize {
    let movable = instance.trxs.movable.len();
    let by_size = if movable < tuning().smallest_team_network as usize {
        1
    } else {
        movable / tuning().transmitters_per_worker as usize
    };
    let workers = by_size.min(Team::largest(instance)).clamp(1, LARGEST_TEAM);
    workers.min(Annealer::useful_workers(instance, machine.work_per_thread(budget)))
}

/// Copies of an annealing island for one rank, with `threads` spread evenly over as few teams as will take them.
pub fn anneals(
    island: &IslandConfig,
    threads: usize,
    instance: &Instance,
    budget: Budget,
    machine: Machine,
) -> Vec<IslandConfig> {
    let teams = threads.div_ceil(largest_team(instance, budget, machine));
    let team = |number: usize| match (threads + number) / teams {
        1 => island.clone(),
        workers => {
            let share = (island.share * workers as f64).min(*SHARES.end());
            island.clone().with(WORKERS.key, Value::Number(workers as f64)).with_share(share)
        }
    };
    (0..teams).map(team).collect()
}

/// Gives the threads that the listed islands would leave idle to those that anneal, unless their options say how
/// many to use. A budget of work has to give one plan on any number of threads, so it is left alone.
pub fn spread(config: &mut RunConfig, instance: &Instance, machine: Machine, registry: &Registry) {
    let is_open = |island: &IslandConfig| {
        island.algorithm == Annealer::NAME
            && island.stint.from == 0.0
            && !island.options.0.contains_key(WORKERS.key)
            && width(island, registry) == 1
    };
    let open: Vec<usize> =
        (0..config.islands.len()).filter(|&index| is_open(&config.islands[index])).collect();
    let spare = idle_at(0.0, config, machine, registry);
    if matches!(config.budget, Budget::Work(_)) || spare == 0 || open.is_empty() {
        return;
    }
    if machine.ranks > 1 {
        // Islands are dealt to the ranks in turn, so only a run that does nothing but anneal can be laid out anew.
        if config.islands.iter().all(|island| *island == config.islands[open[0]]) {
            let on_each = anneals(&config.islands[0], machine.threads, instance, config.budget, machine);
            config.islands = on_every_rank(on_each, machine);
        }
        return;
    }
    for (turn, &index) in open.iter().enumerate() {
        let threads = 1 + (spare + turn) / open.len();
        let mut teams = anneals(&config.islands[index], threads, instance, config.budget, machine);
        config.islands[index] = teams.remove(0);
        config.islands.extend(teams);
    }
}

/// Islands are dealt to the ranks in turn.
pub fn on_every_rank(islands: Vec<IslandConfig>, machine: Machine) -> Vec<IslandConfig> {
    islands.into_iter().flat_map(|island| vec![island; machine.ranks]).collect()
}

/// The threads that an island can keep busy.
fn width(island: &IslandConfig, registry: &Registry) -> usize {
    let settings = registry.find(&island.algorithm).map_or(&[][..], |entry| entry.settings);
    let parallel = settings.iter().filter(|setting| [WORKERS.key, "bands"].contains(&setting.key));
    parallel.filter_map(|setting| island.options.count(setting)).max().unwrap_or(1)
}

/// The most threads, over all ranks, that the islands leave idle in any island's stint.
pub fn idle(config: &RunConfig, machine: Machine, registry: &Registry) -> usize {
    let mut moments: Vec<f64> =
        config.islands.iter().flat_map(|island| [island.stint.from, island.stint.until]).collect();
    moments.order_by(f64::total_cmp);
    moments.dedup();
    let is_played =
        |&progress: &f64| progress < 1.0 && config.islands.iter().any(|island| island.stint.holds(progress));
    let played = moments.into_iter().map(|percent| percent / 100.0).filter(is_played);
    played.map(|progress| idle_at(progress, config, machine, registry)).max().unwrap_or(0)
}

fn idle_at(progress: f64, config: &RunConfig, machine: Machine, registry: &Registry) -> usize {
    let busy = |rank| {
        let own = config.islands.iter().skip(rank).step_by(machine.ranks);
        own.filter(|island| island.stint.holds(progress)).map(|island| width(island, registry)).sum()
    };
    (0..machine.ranks).map(|rank| machine.threads.saturating_sub(busy(rank))).sum()
}
