//! What to compare.

use std::sync::Arc;

use crate::algorithm::Registry;
use crate::error::{Error, Result, option_as, quoted};
use crate::island::{Budget, IslandConfig};
use crate::model::{Cost, Problem, limits};
use crate::run::SolveOptions;

/// The contestant that runs the default mix.
const DEFAULT_MIX: &str = "default";

/// Problems, contestants and seeds. Every contestant runs on every problem with every seed.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) problems: Vec<Instance>,
    pub(crate) contestants: Vec<Contestant>,
    pub(crate) seeds: u64,
    pub(crate) budget: Budget,
    /// For all runs together.
    pub(crate) threads: Option<usize>,
    pub(crate) threads_per_run: Option<usize>,
}

/// A problem as it takes part.
#[derive(Clone, Debug)]
pub struct Instance {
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
        let twice = |what: &str, mut names: Vec<&String>| {
            names.sort();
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
}
