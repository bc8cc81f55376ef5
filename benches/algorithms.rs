//! Steps per second for each algorithm. A step is a million units of counted work, so 1,000 is the nominal rate.

use criterion::{Criterion, Throughput};
use freqplan::{Budget, IslandConfig, Problem, Registry, RunConfig};

const STEP: u64 = 1_000_000;
const STEPS: u64 = 200;
const ON_ANY_PROBLEM: &str = "sa dts ga grasp dcsa dcts dc-hybrid lns memetic weighting \
    sa-classic ta ts sequential greedy descent backtrack";

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    for (name, algorithms) in
        [("builtin:city", ON_ANY_PROBLEM), ("builtin:philadelphia-9", "weighting ga timetable pattern")]
    {
        let (problem, _) = Problem::read(name, &Default::default()).expect("a built-in problem");
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(STEPS));
        for algorithm in algorithms.split(' ') {
            let mut config = RunConfig::default();
            (config.budget, config.islands) =
                (Budget::Work(STEPS * STEP), vec![IslandConfig::new(algorithm)]);
            (config.threads, config.bound) = (Some(1), false);
            group.bench_function(algorithm, |bencher| {
                bencher.iter(|| freqplan::solve(&problem, &config, &Registry::default()))
            });
        }
        group.finish();
    }
    criterion.final_summary();
}
