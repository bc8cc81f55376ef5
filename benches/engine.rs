//! Work per second for each algorithm. `FREQPLAN_PORTABLE=1` measures the portable kernels.

use criterion::{Criterion, Throughput};
use freqplan::{Budget, IslandConfig, Problem, Registry, RunConfig};

const WORK: u64 = 300_000_000;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let (problem, _) = Problem::read("builtin:city", &Default::default()).expect("a built-in problem");
    let mut group = criterion.benchmark_group("city");
    group.throughput(Throughput::Elements(WORK));
    for name in [
        "sa",
        "dts",
        "ga",
        "grasp",
        "dcsa",
        "dcts",
        "lns",
        "weighting",
        "sa-classic",
        "ta",
        "ts",
        "greedy",
        "descent",
    ] {
        let mut config = RunConfig::default();
        (config.budget, config.islands, config.threads, config.bound) =
            (Budget::Work(WORK), vec![IslandConfig::new(name)], Some(1), false);
        group.bench_function(name, |bencher| {
            bencher.iter(|| freqplan::solve(&problem, &config, &Registry::default()))
        });
    }
    group.finish();
    criterion.final_summary();
}
