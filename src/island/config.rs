//! The settings of a run.

use std::ops::RangeInclusive;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{ActiveWindow, Budget, Interval, Topology};
use crate::algorithm::{Entry, Options, Registry, Value, WORKERS};
use crate::error::{Error, Result};
use crate::guard::cores;
use crate::model::{Cost, limits};
use crate::tuning;

const MOST_THREADS: usize = 4096;
pub const MOST_ISLANDS: usize = 10_000;
/// Every migrant takes its receiver time and memory, and fully linked islands send the square of their number.
const MOST_MIGRANTS: usize = 100_000;
pub const SHARES: RangeInclusive<f64> = 1e-3..=1e3;
/// How islands trade plans.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Migration {
    /// How often. The default is every 2% of the budget.
    pub every: Interval,
    /// Between whom.
    pub topology: Topology,
    /// How many of its best plans an island sends each time.
    pub migrants: usize,
}

impl Default for Migration {
    fn default() -> Self {
        Self { every: Interval::Percent(2.0), topology: Topology::Ring, migrants: 1 }
    }
}

/// One island: an algorithm and its options.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IslandConfig {
    pub(crate) algorithm: String,
    #[serde(default)]
    pub(crate) name: Option<String>,
    pub(crate) options: Options,
    /// Its share of the effort, against those of the others.
    pub(crate) share: f64,
    #[serde(default, rename = "active")]
    pub(crate) window: ActiveWindow,
    /// `count = "auto"`. A run spells such an island out before it starts, so no checkpoint has one.
    #[serde(skip)]
    pub(crate) fills_threads: bool,
}

impl IslandConfig {
    /// An island that runs the algorithm of this name with its defaults.
    pub fn new(algorithm: impl Into<String>) -> Self {
        Self {
            algorithm: algorithm.into(),
            name: None,
            options: Options::default(),
            share: 1.0,
            window: ActiveWindow::WHOLE,
            fills_threads: false,
        }
    }

    /// What the registry knows of its algorithm. The settings have to have been checked against that registry.
    pub(crate) fn entry<'a>(&self, registry: &'a Registry) -> &'a Entry {
        registry.find(&self.algorithm).expect("the settings have been checked")
    }

    /// The workers that it has been given.
    pub(crate) fn workers(&self) -> usize {
        self.options.count(&WORKERS).unwrap_or(1)
    }

    /// The threads that it can keep busy. One that is to fill threads counts only its workers, which are never idle as
    /// the threads of bands are.
    pub(crate) fn threads(&self, registry: &Registry) -> usize {
        if self.fills_threads { self.workers() } else { (self.entry(registry).threads)(&self.options) }
    }

    pub(crate) fn share_per_thread(&self, registry: &Registry) -> f64 {
        self.share / self.threads(registry) as f64
    }

    /// Gives it copies or workers for the threads that the other islands leave, as `count = "auto"` does.
    pub fn filling_threads(self) -> Self {
        Self { fills_threads: true, ..self }
    }

    /// Sets one of the algorithm's options.
    pub fn with(mut self, key: impl Into<String>, value: Value) -> Self {
        self.options.0.insert(key.into(), value);
        self
    }

    /// Sets its share of the effort, against the others' shares. It is 1 by default, and a run refuses one that
    /// is not from 0.001 to 1000.
    pub fn with_share(self, share: f64) -> Self {
        Self { share, ..self }
    }

    /// Has it search only from one percentage of the budget until another. Its method's schedule then fits that
    /// active window, and it takes in migrants before.
    pub fn active_between(self, from: f64, until: f64) -> Self {
        Self { window: ActiveWindow { from, until }, ..self }
    }

    /// Gives it a label for progress, summaries, logs and reports.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Its label, which by default is the name of its algorithm.
    pub fn name(&self) -> &str {
        self.name.as_deref().unwrap_or(&self.algorithm)
    }

    /// The name of its algorithm.
    pub fn algorithm(&self) -> &str {
        &self.algorithm
    }

    /// Its share of the effort.
    pub fn share(&self) -> f64 {
        self.share
    }
}

/// A setting for every island of one algorithm, as `--set` gives it.
#[derive(Clone, Debug, PartialEq)]
pub struct Adjustment {
    pub algorithm: &'static str,
    pub setting: IslandSetting,
}

#[derive(Clone, Debug, PartialEq)]
pub enum IslandSetting {
    Share(f64),
    ActiveFrom(f64),
    ActiveUntil(f64),
    Option(String, Value),
}

impl Adjustment {
    /// Returns whether there was an island to apply it to.
    pub fn apply(&self, islands: &mut [IslandConfig]) -> bool {
        let mut is_applied = false;
        for island in
            islands.iter_mut().filter(|island| island.algorithm.eq_ignore_ascii_case(self.algorithm))
        {
            match self.setting.clone() {
                IslandSetting::Share(share) => island.share = share,
                IslandSetting::ActiveFrom(percent) => island.window.from = percent,
                IslandSetting::ActiveUntil(percent) => island.window.until = percent,
                IslandSetting::Option(key, value) => _ = island.options.0.insert(key, value),
            }
            is_applied = true;
        }
        is_applied
    }
}

/// Everything about a run but the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunConfig {
    /// The default is 10 seconds.
    pub budget: Budget,
    /// Stop once a feasible plan has this value or less. A channel is given by its number.
    pub target: Option<Cost>,
    /// Run with doubling effort, until a doubling gains less than this percentage or the budget is spent.
    #[serde(default)]
    pub min_gain: Option<f64>,
    /// The default is 1.
    pub seed: u64,
    /// The default is the cores that the process may use.
    pub threads: Option<usize>,
    /// The default, with none listed, is a mix that suits the problem and the threads.
    pub islands: Vec<IslandConfig>,
    /// How the islands trade plans.
    pub migration: Migration,
    /// Whether to work out a lower bound, and stop when it is met. On by default.
    pub bound: bool,
    /// Whether effort moves to the islands where it pays. The default mix turns this on, unless
    /// `adaptive` in `SolveOptions` says otherwise.
    pub adaptive: bool,
    /// What is to be set on the default mix, once that has been chosen.
    #[serde(skip)]
    pub(crate) mix_adjustments: Vec<Adjustment>,
    /// Whether the default mix will be given plans to recombine.
    #[serde(skip)]
    pub(crate) has_elites: bool,
}

impl Default for RunConfig {
    fn default() -> Self {
        Self {
            budget: Budget::Time(Duration::from_secs(10)),
            target: None,
            min_gain: None,
            seed: 1,
            threads: None,
            islands: Vec::new(),
            migration: Migration::default(),
            bound: true,
            adaptive: false,
            mix_adjustments: Vec::new(),
            has_elites: false,
        }
    }
}

impl RunConfig {
    /// Refuses what no problem could be run with.
    pub(crate) fn check(&self, registry: &Registry) -> Result<()> {
        tuning::check()?;
        self.threads.map(check_threads).transpose()?;
        limits::check(self.islands.len() as u128, MOST_ISLANDS, "islands")?;
        for island in &self.islands {
            let entry = registry.find(&island.algorithm)?;
            check_share(island.share)
                .map_err(|error| error.at(format_args!("the share of {}", entry.name)))?;
            island.window.check().map_err(|error| error.at(entry.name))?;
            entry.check_all(&island.options)?;
        }
        self.check_migration()
    }

    fn check_migration(&self) -> Result<()> {
        let (islands, migrants) = (self.islands.len(), self.migration.migrants);
        self.migration.topology.check(islands)?;
        let all = islands.saturating_mul(islands.saturating_sub(1)).saturating_mul(migrants);
        if self.migration.topology == Topology::All && all > MOST_MIGRANTS {
            return Err(Error::input(format!(
                "{islands} islands with the topology \"all\" would send {all} migrants each time, and the limit is \
                 {MOST_MIGRANTS}: use the topology \"ring\" or \"star\", or fewer islands"
            )));
        }
        match (self.migration.every, self.budget) {
            (Interval::Time(_), Budget::Work(_)) => Err(Error::input(
                "under a work budget nothing may depend on the clock: give the migration interval as a share, such as \"2%\"",
            )),
            (Interval::Percent(percent), _) if !(0.001..=100.0).contains(&percent) => {
                Err(Error::input("the migration interval has to be from 0.001% to 100%"))
            }
            _ => Ok(()),
        }
    }

    /// The label of each island, or none if no island has been given a name.
    pub(crate) fn island_names(&self) -> Vec<&str> {
        let are_named = self.islands.iter().any(|island| island.name.is_some());
        self.islands.iter().map(IslandConfig::name).filter(|_| are_named).collect()
    }

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(cores)
    }
}

pub fn check_threads(threads: usize) -> Result<usize> {
    limits::check(threads as u128, MOST_THREADS, "threads")?;
    if threads == 0 { Err(Error::input("a run needs at least 1 thread")) } else { Ok(threads) }
}

pub fn check_share(share: f64) -> Result<f64> {
    if SHARES.contains(&share) {
        return Ok(share);
    }
    Err(Error::input(format!("it has to be a number from {} to {}", SHARES.start(), SHARES.end())))
}
