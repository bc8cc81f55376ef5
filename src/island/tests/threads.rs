//! Which islands a run has, and how they divide its threads.

use std::time::Duration;

use super::*;
use crate::engine::{Instance, Isa};
use crate::guard::Deadline;
use crate::island::fill::fill_threads;
use crate::island::threads::{Layout, Machine};

fn auto(algorithm: &str) -> IslandConfig {
    IslandConfig::new(algorithm).filling_threads()
}

fn network(transmitters: usize) -> Arc<Instance> {
    let problem = testing::problem(Flavour::Gsm, Objective::Interference, [transmitters, 24], 1);
    Instance::new(&problem, Isa::detect(), &Deadline::new(None, &Default::default())).unwrap().into()
}

/// The islands for a minute's run on a machine, which they have to leave no thread of.
fn filled(
    instance: &Arc<Instance>,
    listed: &[IslandConfig],
    [ranks, threads]: [usize; 2],
) -> Vec<IslandConfig> {
    let (registry, machine, mut islands) =
        (&Registry::default(), Machine { ranks, threads }, listed.to_vec());
    let budget = Budget::Time(Duration::from_secs(60));
    fill_threads(&mut islands, Layout { instance, registry, budget, machine, may_prove: true });
    assert_eq!(machine.idle(&islands, registry), 0, "{islands:?}");
    islands
}

/// The threads that each algorithm has at a percentage of the budget.
fn threads_at(islands: &[IslandConfig], percent: f64) -> String {
    let mut threads = std::collections::BTreeMap::new();
    for island in islands.iter().filter(|island| island.window.holds(percent / 100.0)) {
        *threads.entry(island.algorithm()).or_insert(0) += island.workers();
    }
    crate::error::joined(threads.iter().map(|(name, count)| format!("{count} {name}")), ", ")
}

#[test]
fn auto_shares_the_threads_that_the_others_leave_in_each_part_of_the_budget() {
    let listed = [
        auto("sa").active_between(0.0, 60.0),
        auto("ga"),
        IslandConfig::new("dts").active_between(0.0, 30.0),
        auto("grasp").active_between(80.0, 100.0).with_share(3.0),
    ];
    let small = network(40);
    let islands = filled(&small, &listed, [1, 16]);
    assert_eq!(
        [10.0, 50.0, 70.0, 90.0].map(|percent| threads_at(&islands, percent)),
        ["1 dts, 7 ga, 8 sa", "8 ga, 8 sa", "16 ga", "4 ga, 12 grasp"]
    );
    assert!(islands.iter().zip(&listed).all(|(own, listed)| own.window == listed.window));
    assert!(islands.iter().all(|island| island.share == 1.0));

    let stages = [("sa", 0.0), ("ga", 50.0), ("dts", 0.0)]
        .map(|(name, from)| auto(name).active_between(from, from + 50.0));
    let on_ranks = filled(&small, &stages, [4, 4]);
    assert_eq!([10.0, 90.0].map(|percent| threads_at(&on_ranks, percent)), ["8 dts, 8 sa", "16 ga"]);
    assert_eq!(threads_at(&filled(&small, &[auto("sa"), auto("dcsa")], [1, 8]), 0.0), "4 dcsa, 4 sa");
    let pair = [auto("sa").with_share(3.0), auto("dts")];
    assert!(filled(&small, &pair, [1, 2]).iter().map(IslandConfig::share).eq([3.0, 1.0]));
    assert!(filled(&small, &pair, [1, 4]).iter().map(IslandConfig::share).eq([1.0; 4]));
    assert_eq!(threads_at(&filled(&small, &[auto("sa"), auto("dts")], [6, 1]), 0.0), "3 dts, 3 sa");
}

#[test]
fn auto_makes_teams_on_a_large_network() {
    let large = network(20_000);
    let workers = |listed: &[IslandConfig], machine| {
        filled(&large, listed, machine).iter().map(IslandConfig::workers).collect::<Vec<_>>()
    };
    assert_eq!(workers(&[auto("sa")], [1, 8]), [8]);
    assert_eq!(workers(&[auto("sa")], [3, 8]), [8; 3]);
    assert_eq!(workers(&[IslandConfig::new("dts"), auto("sa")], [1, 8]), [1, 7]);
    assert_eq!(workers(&[auto("dts"), auto("sa")], [1, 6]), [1, 3, 1, 1]);
    assert_eq!(workers(&[auto("sa").with("workers", Value::Number(2.0))], [1, 6]), [2; 3]);
}

/// Counts the same work for each step, which takes it `MICROSECONDS`.
#[derive(Serialize, Deserialize)]
struct Sleeper<const MICROSECONDS: u64>;

impl<const MICROSECONDS: u64> Algorithm for Sleeper<MICROSECONDS> {
    const NAME: &'static str = if MICROSECONDS < 300 { "quick" } else { "slow" };
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        std::thread::sleep(Duration::from_micros(MICROSECONDS));
        search.charge(Search::STEP);
        Status::Searching
    }
}

#[test]
fn shares_hold_under_a_time_budget_on_any_number_of_threads() {
    const ROUNDS: usize = 150;
    let problem = Arc::new(testing::problem(Flavour::Gsm, Objective::Interference, [10, 10], 1));
    let registry = Registry::default().with::<Sleeper<200>>().with::<Sleeper<400>>();
    let shares = [("slow", 4.0), ("quick", 1.0), ("slow", 0.5)];
    for threads in [1, 2, 3] {
        // Rounds are counted, and not seconds, so that a busy machine only makes the test longer.
        let config = RunConfig {
            budget: Budget::Time(Duration::from_secs(1000)),
            migration: Migration { every: Interval::Time(Duration::from_millis(4)), ..Migration::default() },
            islands: shares.map(|(name, share)| IslandConfig::new(name).with_share(share)).into(),
            threads: Some(threads),
            ..config(&[], 0)
        };
        let mut run = Run::new(problem.clone(), config, Host::alone(registry.clone()), None).unwrap();
        while run.progress.rounds < ROUNDS || run.work() < 1000 * Search::STEP {
            run.advance(|_| Requests::default());
        }
        for (status, (_, share)) in run.progress.statuses.iter().zip(shares) {
            let of_its_due = status.work as f64 / run.work() as f64 / (share / 5.5);
            assert!(
                (0.9..1.1).contains(&of_its_due),
                "{of_its_due} of a share of {share} on {threads} threads"
            );
        }
    }
}
