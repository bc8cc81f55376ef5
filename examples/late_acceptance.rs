//! A method of your own, late acceptance hill climbing, on an island and in a comparison.
//!
//! Run it with `cargo run --release --example late_acceptance`.

use freqplan::{
    Algorithm, Budget, Energy, Experiment, IslandConfig, Options, Problem, Registry, RunConfig, Search,
    Setting, Status,
};
use serde::{Deserialize, Serialize};

const LENGTH: Setting =
    Setting::count("length", [1, 10_000_000], Some(500), "Moves back to the energy to compare with");

/// Takes a move if the result is no worse than the plan is now, or than it was some moves ago.
#[derive(Serialize, Deserialize)]
struct LateAcceptance {
    history: Vec<Energy>,
    moves: usize,
}

impl Algorithm for LateAcceptance {
    const NAME: &'static str = "late";
    const ABOUT: &'static str = "Late acceptance hill climbing";
    const SETTINGS: &'static [Setting] = &[LENGTH];

    fn start(options: &Options, search: &mut Search) -> Self {
        Self { history: vec![2 * search.energy(); options.count(&LENGTH).unwrap_or(1)], moves: 0 }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        for _ in 0..20_000 {
            let (count, place) = (search.transmitters(), self.moves % self.history.len());
            let trx = search.rng().below(count);
            let slot = search.random_slot(trx);
            if search.energy() + search.delta(trx, slot) <= self.history[place].max(search.energy()) {
                search.assign(trx, slot);
                search.settle();
            }
            (self.history[place], self.moves) = (search.energy(), self.moves + 1);
        }
        Status::Searching
    }
}

fn main() -> freqplan::Result<()> {
    let (registry, budget) = (Registry::default().with::<LateAcceptance>(), Budget::Work(300_000_000));
    let (problem, _) = Problem::read("builtin:city", &Default::default())?;
    let islands = |names: &[&str]| {
        let mut config = RunConfig::default();
        (config.budget, config.islands) = (budget, names.iter().copied().map(IslandConfig::new).collect());
        config
    };
    for island in freqplan::solve(&problem, &islands(&["late", "dts"]), &registry)?.islands {
        println!("{} used {} migrants", island.algorithm, island.migrants_used);
    }
    let experiment = Experiment::new(budget, 5)
        .problem("city", problem)
        .contestant("late", islands(&["late"]))
        .contestant("sa", islands(&["sa"]));
    print!("{}", experiment.run("results".as_ref(), &registry)?);
    Ok(())
}
