//! The settings of a run.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Stint;
use crate::algorithm::{Options, Registry, Value, WORKERS};
use crate::error::{Error, Result, quoted, unknown};
use crate::model::{Cost, limits};
use crate::tuning;

const MOST_THREADS: usize = 4096;
pub const MOST_ISLANDS: usize = 10_000;
pub const SHARES: RangeInclusive<f64> = 1e-3..=1e3;
/// Ten years. Anything longer is a slip.
const LONGEST: Duration = Duration::from_secs(315_360_000);

/// How long a run may search.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Budget {
    /// Wall-clock time.
    Time(Duration),
    /// Counted work over all islands, about 1e9 to a core-second. Such a run is reproducible.
    Work(u64),
}

impl Budget {
    /// When a run that began at `started` has to end, if its budget is time.
    pub(crate) fn deadline(self, started: Instant) -> Option<Instant> {
        match self {
            Self::Time(time) => started.checked_add(time),
            Self::Work(_) => None,
        }
    }
}

/// Who sends plans to whom.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Topology {
    /// Each island to the next.
    #[default]
    Ring,
    /// The first island to and from every other.
    Star,
    /// Each island to every other.
    All,
    /// Nobody.
    None,
}

/// The time between two migrations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Interval {
    /// This percentage of the budget.
    Percent(f64),
    /// This much wall-clock time.
    Time(Duration),
}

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
    pub(crate) options: Options,
    /// Its share of the effort, against those of the others.
    pub(crate) share: f64,
    #[serde(default)]
    pub(crate) stint: Stint,
}

impl IslandConfig {
    /// An island that runs the algorithm of this name with its defaults.
    pub fn new(algorithm: impl Into<String>) -> Self {
        Self { algorithm: algorithm.into(), options: Options::default(), share: 1.0, stint: Stint::WHOLE }
    }

    /// The workers that it has been given.
    pub(crate) fn workers(&self) -> usize {
        self.options.count(&WORKERS).unwrap_or(1)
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
    /// stint, and it takes in migrants before.
    pub fn active_between(self, from: f64, until: f64) -> Self {
        Self { stint: Stint { from, until }, ..self }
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

/// Everything about a run but the problem.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RunConfig {
    /// The default is 10 seconds.
    pub budget: Budget,
    /// Stop once a feasible plan has this value or less. A channel is given by its number.
    pub target: Option<Cost>,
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
}

impl Default for RunConfig {
    fn default() -> Self {
        Self {
            budget: Budget::Time(Duration::from_secs(10)),
            target: None,
            seed: 1,
            threads: None,
            islands: Vec::new(),
            migration: Migration::default(),
            bound: true,
            adaptive: false,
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
            island.stint.check().map_err(|error| error.at(entry.name))?;
            entry.check_all(&island.options)?;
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

    pub(crate) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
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

/// Reads `90`, `2.5s`, `5m` or `1h 30m`.
pub fn parse_duration(text: &str) -> Result<Duration> {
    let parsed = match text.parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        // To humantime, a capital M is a month.
        Err(_) => humantime::parse_duration(&text.to_lowercase()).ok(),
    };
    let parsed = parsed.filter(|&duration| duration <= LONGEST);
    parsed.ok_or_else(|| {
        Error::input(format!(
            "{} is not a duration such as 90, 30s, 5m or 8h, of at most ten years",
            quoted(text)
        ))
    })
}

/// Reads `2e9`.
pub fn parse_work(text: &str) -> Result<u64> {
    let work = text.replace('_', "").parse::<f64>().ok().filter(|work| (0.0..=1e18).contains(work));
    work.map(|work| work as u64).ok_or_else(|| {
        Error::input(format!("{} is not an amount of work from 0 to 1e18, such as 2e9", quoted(text)))
    })
}

const TOPOLOGIES: [(&str, Topology); 4] =
    [("ring", Topology::Ring), ("star", Topology::Star), ("all", Topology::All), ("none", Topology::None)];

impl FromStr for Topology {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = TOPOLOGIES.iter().find(|(known, _)| *known == name);
        found
            .map(|&(_, topology)| topology)
            .ok_or_else(|| unknown("topology", name, TOPOLOGIES.map(|(name, _)| name)))
    }
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some(percent) = text.trim().strip_suffix('%') else {
            return match parse_duration(text)? {
                Duration::ZERO => Err(Error::input("the interval cannot be 0")),
                duration => Ok(Self::Time(duration)),
            };
        };
        let percent = percent.trim().parse().ok().filter(|percent| (0.001..=100.0).contains(percent));
        percent
            .map(Self::Percent)
            .ok_or_else(|| Error::input(format!("{} is not a share from 0.001% to 100%", quoted(text))))
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Percent(percent) => write!(f, "{percent}%"),
            Self::Time(duration) => write!(f, "{}s", duration.as_secs_f64()),
        }
    }
}
