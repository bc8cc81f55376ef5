//! The time that each algorithm takes for 1e8 of counted work. The nominal figure is 1e8 ns.

mod timing;

use freqplan::{Budget, IslandConfig, Problem, Registry, RunConfig};

const WORK: u64 = 100_000_000;
const ON_ANY_PROBLEM: &str = "sa dts ga grasp dcsa dcts dc-hybrid lns memetic weighting \
    sa-classic ta ts sequential greedy descent backtrack";

fn main() {
    for (name, algorithms) in
        [("builtin:city", ON_ANY_PROBLEM), ("builtin:philadelphia-9", "weighting ga timetable pattern")]
    {
        let (problem, _) = Problem::read(name, &Default::default()).expect("a built-in problem");
        for algorithm in algorithms.split(' ') {
            let mut config = RunConfig::default();
            (config.budget, config.islands) = (Budget::Work(WORK), vec![IslandConfig::new(algorithm)]);
            (config.threads, config.bound) = (Some(1), false);
            timing::time(&format!("{algorithm} on {name}"), || {
                freqplan::solve(&problem, &config, &Registry::default())
            });
        }
    }
}
