//! What to compare.

use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use crate::algorithm::Registry;
use crate::error::{Error, Result, option, option_as, quoted, unknown};
use crate::island::{Budget, IslandConfig, RunConfig};
use crate::model::{Cost, Problem, limits};
use crate::run::SolveOptions;
use crate::sorting::Sorting;

/// The contestant that runs the default mix.
const DEFAULT_MIX: &str = "default";

/// Problems, contestants and seeds. Every contestant runs on every problem with every seed.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) problems: Vec<TestProblem>,
    pub(crate) contestants: Vec<Contestant>,
    /// How many there are.
    pub(crate) seeds: u64,
    pub(crate) first_seed: u64,
    /// The contestant that all others are tested against, if not each against each.
    pub(crate) baseline: Option<String>,
    pub(crate) budget: Budget,
    /// For all runs together.
    pub(crate) threads: Option<usize>,
    pub(crate) threads_per_run: Option<usize>,
}

/// A problem as it takes part.
#[derive(Clone, Debug)]
pub struct TestProblem {
    pub name: String,
    pub problem: Arc<Problem>,
    pub budget: Option<Budget>,
    pub target: Option<Cost>,
    pub best_known: Option<Cost>,
}

#[derive(Clone, Debug)]
pub struct Contestant {
    pub name: String,
    /// The budget, the seed, the target and the threads are the experiment's to set.
    pub options: SolveOptions,
}

impl Contestant {
    /// One algorithm with its defaults, or the default mix.
    pub fn named(name: &str, registry: &Registry) -> Result<Self> {
        if name.eq_ignore_ascii_case(DEFAULT_MIX) {
            return Ok(Self { name: DEFAULT_MIX.into(), options: SolveOptions::default() });
        }
        let name = registry.find(name)?.name;
        let options = SolveOptions { island: Some(vec![IslandConfig::new(name)]), ..SolveOptions::default() };
        Ok(Self { name: name.into(), options })
    }
}

impl Experiment {
    pub(super) fn seed_range(&self) -> Range<u64> {
        self.first_seed..self.first_seed.saturating_add(self.seeds)
    }

    /// Its place among the contestants. Any letter case will do.
    pub(super) fn baseline_index(&self) -> Option<usize> {
        let (wanted, names) =
            (self.baseline.as_ref()?, || self.contestants.iter().map(|contestant| &contestant.name));
        names()
            .position(|name| name == wanted)
            .or_else(|| names().position(|name| name.eq_ignore_ascii_case(wanted)))
    }

    /// The pairs of contestants that are tested. A baseline is the second of each.
    pub(super) fn pairings(&self) -> Vec<[usize; 2]> {
        let count = self.contestants.len();
        match self.baseline_index() {
            Some(baseline) => {
                (0..count).filter(|&other| other != baseline).map(|other| [other, baseline]).collect()
            }
            None => (0..count).flat_map(|a| (a + 1..count).map(move |b| [a, b])).collect(),
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        const MOST_RUNS: usize = 1_000_000;
        let runs = self.problems.len() as u128 * self.contestants.len() as u128 * u128::from(self.seeds);
        limits::check(runs, MOST_RUNS, "runs")?;
        if runs == 0 {
            return Err(Error::input(format!(
                "a comparison needs a problem, a contestant ({}) and at least 1 seed",
                option_as("algorithm", "A,B")
            )));
        }
        if self.first_seed.checked_add(self.seeds).is_none() {
            return Err(Error::input(format!("{} is too large to count up from", option("first_seed"))));
        }
        if let Some(name) = self.baseline.as_ref().filter(|_| self.baseline_index().is_none()) {
            let names = self.contestants.iter().map(|contestant| contestant.name.as_str());
            return Err(unknown("contestant", name, names).at(option("baseline")));
        }
        let twice = |what: &str, mut names: Vec<&String>| {
            names.order();
            let repeated = names.windows(2).find(|pair| pair[0] == pair[1]);
            repeated.map_or(Ok(()), |pair| {
                Err(Error::input(format!(
                    "two {what} are called {}: give each its own name in a run file",
                    quoted(pair[0])
                )))
            })
        };
        twice("problems", self.problems.iter().map(|problem| &problem.name).collect())?;
        twice("contestants", self.contestants.iter().map(|contestant| &contestant.name).collect())
    }

    /// An experiment with no problems or contestants yet, on seeds 1 to `seeds`, with this budget for each run.
    pub fn new(budget: Budget, seeds: u64) -> Self {
        Self { budget, seeds, ..Self::default() }
    }

    /// Adds a problem.
    pub fn problem(mut self, name: impl Into<String>, problem: Problem) -> Self {
        self.problems.push(TestProblem {
            name: name.into(),
            problem: problem.into(),
            budget: None,
            target: None,
            best_known: None,
        });
        self
    }

    /// Adds a contestant. Of `config`, only the islands and how they cooperate count.
    pub fn contestant(mut self, name: impl Into<String>, config: RunConfig) -> Self {
        self.contestants.push(Contestant { name: name.into(), options: config.into() });
        self
    }

    /// Counts the seeds up from this one, and not from 1.
    pub fn first_seed(self, first_seed: u64) -> Self {
        Self { first_seed, ..self }
    }

    /// Tests every other contestant against the one of this name, and not each against each.
    pub fn baseline(self, name: impl Into<String>) -> Self {
        Self { baseline: Some(name.into()), ..self }
    }
}

impl Default for Experiment {
    fn default() -> Self {
        let budget = Budget::Time(Duration::from_secs(10));
        Self {
            problems: Vec::new(),
            contestants: Vec::new(),
            seeds: 10,
            first_seed: 1,
            baseline: None,
            budget,
            threads: None,
            threads_per_run: None,
        }
    }
}
