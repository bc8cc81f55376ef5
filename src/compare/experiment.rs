//! What to compare.

use std::ops::Range;
use std::time::Duration;

use super::Contestant;
use super::best_known::BestKnown;
use super::outline::{AnalysisTarget, Outline};
use super::problems::TestProblem;
use crate::error::{Error, Result, option, option_as, quoted};
use crate::island::{Budget, RunConfig};
use crate::model::{Problem, limits};
use crate::sorting::Sorting;

const USUAL_SEEDS: u64 = 10;

/// Problems, contestants and seeds. Every contestant runs on every problem with every seed.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) problems: Vec<TestProblem>,
    pub(crate) contestants: Vec<Contestant>,
    /// How many there are.
    pub(crate) seeds: Option<u64>,
    pub(crate) first_seed: Option<u64>,
    /// The contestant that all others are tested against, if not each against each.
    pub(crate) baseline: Option<String>,
    pub(crate) budget: Budget,
    /// For all runs together.
    pub(crate) threads: Option<usize>,
    pub(crate) threads_per_run: Option<usize>,
    /// For the problems that state no value of their own.
    pub(crate) best_known: Option<BestKnown>,
    /// For the problems that only the folder names.
    pub(crate) analysis_target: Option<AnalysisTarget>,
}

impl Experiment {
    /// The seeds to run.
    pub(crate) fn seed_range(&self) -> Range<u64> {
        let first = self.first_seed.unwrap_or(1);
        first..first.saturating_add(self.seeds.unwrap_or(USUAL_SEEDS))
    }

    pub(super) fn outline(&self) -> Outline {
        let mut problems: Vec<_> = self.problems.iter().map(|problem| problem.outline.clone()).collect();
        for problem in &mut problems {
            problem.best_known = problem.best_known.or_else(|| self.best_known.as_ref()?.of(problem));
        }
        let contestants = self.contestants.iter().map(|contestant| contestant.name.clone()).collect();
        Outline { problems, contestants, baseline: self.baseline.clone() }
    }

    /// Refuses an experiment that cannot be run.
    pub(super) fn check(&self) -> Result<()> {
        const MOST_RUNS: usize = 1_000_000;
        let seeds = self.seeds.unwrap_or(USUAL_SEEDS);
        let runs = self.problems.len() as u128 * self.contestants.len() as u128 * u128::from(seeds);
        limits::check(runs, MOST_RUNS, "runs")?;
        if runs == 0 {
            return Err(Error::input(format!(
                "a comparison needs a problem, a contestant ({}) and at least 1 seed",
                option_as("algorithm", "A,B")
            )));
        }
        if self.seed_range().start.checked_add(seeds).is_none() {
            return Err(Error::input(format!("{} is too large to count up from", option("first_seed"))));
        }
        self.check_names()?;
        self.outline().baseline_index().map(drop)
    }

    pub(super) fn check_names(&self) -> Result<()> {
        let twice = |what: &str, mut names: Vec<&str>| {
            names.order();
            let repeated = names.windows(2).find(|pair| pair[0] == pair[1]);
            repeated.map_or(Ok(()), |pair| {
                Err(Error::input(format!(
                    "two {what} are called {}: give each its own name in a run file",
                    quoted(pair[0])
                )))
            })
        };
        twice("problems", self.problems.iter().map(TestProblem::name).collect())?;
        twice("contestants", self.contestants.iter().map(|contestant| &*contestant.name).collect())
    }

    /// An experiment with no problems or contestants yet, on seeds 1 to `seeds`, with this budget for each run.
    pub fn new(budget: Budget, seeds: u64) -> Self {
        Self { budget, seeds: Some(seeds), ..Self::default() }
    }

    /// Adds a problem.
    pub fn problem(mut self, name: impl Into<String>, problem: Problem) -> Self {
        self.problems.push(TestProblem::new(name.into(), problem.into()));
        self
    }

    /// Adds a contestant. Of `config`, only the islands and how they cooperate count.
    pub fn contestant(mut self, name: impl Into<String>, config: RunConfig) -> Self {
        self.contestants.push(Contestant {
            name: name.into(),
            options: config.into(),
            ..Contestant::default()
        });
        self
    }

    /// Counts the seeds up from this one, and not from 1.
    pub fn first_seed(self, first_seed: u64) -> Self {
        Self { first_seed: Some(first_seed), ..self }
    }

    /// Tests every other contestant against the one of this name, and not each against each.
    pub fn baseline(self, name: impl Into<String>) -> Self {
        Self { baseline: Some(name.into()), ..self }
    }

    /// Gives each run so many threads, and not one.
    pub fn threads_per_run(self, threads: usize) -> Self {
        Self { threads_per_run: Some(threads), ..self }
    }
}

impl Default for Experiment {
    fn default() -> Self {
        Self {
            problems: Vec::new(),
            contestants: Vec::new(),
            seeds: None,
            first_seed: None,
            baseline: None,
            budget: Budget::Time(Duration::from_secs(10)),
            threads: None,
            threads_per_run: None,
            best_known: None,
            analysis_target: None,
        }
    }
}
