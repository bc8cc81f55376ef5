//! The method for the objective `changes`: it anneals the set of transmitters that keep their live channels.
//!
//! It first mends the live plan, at whatever cost. From then on every plan is feasible, and each move brings one
//! transmitter back to its live channel. The Metropolis rule is drawn beforehand, as the number of further changes that
//! the move may make, so that most moves which would fail it cost next to nothing.

use serde::{Deserialize, Serialize};

use super::lns::Regions;
use crate::algorithm::{Algorithm, Options, Sizes, Status};
use crate::engine::moves::Homing;
use crate::engine::{Elite, Search, geometric, goal};
use crate::tuning::tuning;

/// The share of the budget for which an island that has a feasible plan keeps to its own.
const INDEPENDENCE: f64 = 0.7;

#[derive(Serialize, Deserialize)]
pub enum Retuner {
    Changes(Box<Homing>),
    /// Under any other objective, `lns` is the method that stays close to its plan.
    Other(Box<Regions>),
}

impl Algorithm for Retuner {
    const NAME: &'static str = "retune";
    const ABOUT: &'static str = "Anneals the set of transmitters that keep their live channels; under any objective but changes it is lns";
    const SCHEDULED: bool = true;

    fn footprint(_: &Options, Sizes { tables, .. }: Sizes) -> u64 {
        3 * tables
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        match goal::counts_changes(search.instance()) {
            true => Self::Changes(Homing::new(&mut search.state, &mut search.rng).into()),
            false => Self::Other(Regions::start(options, search).into()),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        match self {
            Self::Changes(homing) => anneal(homing, search),
            Self::Other(regions) => regions.step(search),
        }
    }

    fn phase(&self, search: &Search) -> &'static str {
        if search.best().fitness.is_feasible() { "cooling" } else { "repairing" }
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        if let Self::Other(regions) = self {
            return regions.receive(migrant, search);
        }
        let is_ready = search.progress >= INDEPENDENCE || !search.best().fitness.is_feasible();
        let adopts = is_ready && migrant.fitness.is_feasible() && migrant.beats(search.best());
        if adopts {
            search.adopt(migrant);
        }
        adopts
    }
}

fn anneal(homing: &mut Homing, search: &mut Search) -> Status {
    let temperature = geometric(tuning().retune_hot, tuning().retune_cold, search.progress);
    let (end, mut trials, mut taken) = (search.work() + Search::STEP, 0, 0);
    // Changes are as few as can be found whatever their limit, so it needs no penalty.
    search.state.set_change_penalty(0);
    search.state.recount();
    while search.work() < end {
        if !search.state.broken().is_empty() {
            homing.mend(&mut search.state, &mut search.rng);
            search.record();
        } else if homing.has_homes() {
            let rise = (temperature * search.rng.exponential()) as u64;
            let outcome = homing.offer(&mut search.state, rise, &mut search.rng);
            trials += u64::from(outcome.is_some());
            if outcome == Some(true) {
                taken += 1;
                search.record();
            }
        } else {
            return Status::Converged;
        }
    }
    search.count_trials(trials, taken);
    Status::Searching
}

#[cfg(test)]
mod tests {
    use crate::algorithm::Registry;
    use crate::error::ErrorKind;
    use crate::island::{Budget, IslandConfig, RunConfig};
    use crate::model::{Objective, Problem, Score};
    use crate::run::solve;
    use crate::testing::{self, FLAVOURS, Flavour};

    /// Holds a run against enumeration. Returns the changes of the optimum, if there is a plan.
    fn check(problem: &Problem, islands: Vec<IslandConfig>, context: &str) -> Option<u64> {
        let figures = |score: Score| (score.value, score.changes, score.interference);
        let optimum = testing::optimum(problem);
        let config =
            RunConfig { budget: Budget::Work(20_000_000), threads: Some(1), islands, ..RunConfig::default() };
        match solve(problem, &config, &Registry::default()) {
            Err(error) => assert_eq!((error.kind(), optimum), (ErrorKind::Impossible, None), "{context}"),
            Ok(outcome) => {
                let found = Some(outcome.score).filter(Score::feasible);
                assert_eq!(found.map(figures), optimum.map(figures), "{context}");
                assert!(optimum.is_none_or(|best| outcome.lower_bound <= Some(best.value)), "{context}");
            }
        }
        optimum?.changes
    }

    #[test]
    fn it_finds_the_fewest_changes_of_tiny_problems_and_then_the_least_interference() {
        let mut several = 0;
        for flavour in FLAVOURS.into_iter().filter(|&flavour| flavour != Flavour::WideCosts) {
            for seed in 0..10 {
                let problem =
                    testing::problem(flavour, Objective::Changes, [[4, 7], [5, 5]][seed as usize % 2], seed);
                let changes =
                    check(&problem, vec![IslandConfig::new("retune")], &format!("{flavour:?} {seed}"));
                several += usize::from(changes > Some(1));
            }
        }
        assert!(several > 10, "{several}");
    }

    #[test]
    fn codes_and_roots_get_the_fewest_changes_too() {
        let mut several = 0;
        for seed in (1..40).step_by(2) {
            for mut problem in [testing::codes::problem([4, 6], seed), testing::roots::problem([4, 7], seed)]
            {
                problem.objective = Objective::Changes;
                problem.count_changes_from(problem.baseline.clone().unwrap().plan);
                several += usize::from(
                    check(&problem, Vec::new(), &format!("{:?} {seed}", problem.codes)) > Some(1),
                );
            }
        }
        assert!(several > 4, "{several}");
    }
}
