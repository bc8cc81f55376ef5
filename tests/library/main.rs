//! The library as its users see it, with nothing but its public API.

#[path = "../../src/algorithm/baseline/mod.rs"]
mod baseline;
mod probes;
mod solver;

// The baselines import from these two modules. Here they have only what any user can reach.
use freqplan::search as algorithm;
mod engine {
    pub use freqplan::search::{self as moves, *};
}

use baseline::classic::{Classic, METROPOLIS, THRESHOLD};
use baseline::descent::Descent;
use baseline::greedy::Greedy;
use baseline::ts::Tabu;
use freqplan::{Budget, IslandConfig, Plan, Problem, ReadOptions, Registry, RunConfig, solve};

fn config(island: IslandConfig, work: u64) -> RunConfig {
    let mut config = RunConfig::default();
    (config.budget, config.islands, config.bound) = (Budget::Work(work), vec![island], false);
    config
}

fn builtin(name: &str) -> Problem {
    Problem::read(format!("builtin:{name}"), &ReadOptions::default()).unwrap().0
}

#[test]
fn the_baselines_built_outside_give_the_plans_of_those_built_inside() {
    let outside = Registry::default()
        .with::<Greedy>()
        .with::<Descent>()
        .with::<Classic<METROPOLIS>>()
        .with::<Classic<THRESHOLD>>()
        .with::<Tabu>();
    for problem in ["city", "philadelphia-6"].map(builtin) {
        for name in ["greedy", "descent", "sa-classic", "ta", "ts"] {
            let config = config(IslandConfig::new(name), 20_000_000);
            let [own, built_in] =
                [&outside, &Registry::default()].map(|registry| solve(&problem, &config, registry).unwrap());
            assert_eq!((own.plan, own.islands), (built_in.plan, built_in.islands), "{name}");
        }
    }
}

#[test]
fn writing_a_plan_keeps_aside_what_would_be_lost() {
    let (problem, folder) = (builtin("philadelphia-6"), tempfile::tempdir().unwrap());
    let config = config(IslandConfig::new("greedy"), 1_000_000);
    let (good, empty) = (solve(&problem, &config, &Registry::default()).unwrap().plan, Plan::empty(&problem));
    let (path, kept) = (folder.path().join("plan.csv"), folder.path().join("plan.kept-1.csv"));
    assert_eq!([&empty, &good, &good].map(|plan| plan.write(&path, &problem).unwrap()), [None, None, None]);
    let before = std::fs::read(&path).unwrap();
    assert!(empty.write(&path, &problem).unwrap().unwrap().contains("held a better plan"));
    assert_eq!(std::fs::read(kept).unwrap(), before);
    assert!(good.write_like(&path, &path, &problem).unwrap().unwrap().contains("plan.kept-2.csv"));
}
