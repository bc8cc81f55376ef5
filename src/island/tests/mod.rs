//! Whole runs on small seeded problems.

mod anneals;
mod codes;
mod credit;
mod methods;
mod migrants;
mod threads;
mod unserved;

use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::{Deserialize, Serialize};

use super::*;
use crate::algorithm::{Algorithm, Options, Registry, Status, Value};
use crate::checkpoint::{Checkpoint, Destinations};
use crate::engine::Search;
use crate::error::ErrorKind;
use crate::model::{Baseline, ChangeTerms, Cost, Hold, Objective, Preset};
use crate::run::solve;
use crate::testing::{self, Flavour};

fn config(algorithms: &[&str], work: u64) -> RunConfig {
    let islands = algorithms.iter().copied().map(IslandConfig::new).collect();
    RunConfig { budget: Budget::Work(work), islands, threads: Some(1), bound: false, ..RunConfig::default() }
}

fn names() -> Vec<&'static str> {
    Registry::default().entries().iter().map(|entry| entry.name).collect()
}

#[test]
fn every_algorithm_plans_every_objective_and_kind_of_rule_within_its_budget() {
    const WORK: u64 = 15_000_000;
    for (flavour, objective) in testing::sparse_grid() {
        let mut problems = (0..).map(|seed| testing::problem(flavour, objective, [14, 24], seed));
        let problem = problems
            .find(|problem| {
                crate::bound::lower_bound(problem).is_ok()
                    && solve(problem, &config(&[], 0), &Registry::default()).is_ok()
            })
            .unwrap();
        for name in names() {
            let outcome = solve(&problem, &config(&[name], WORK), &Registry::default()).unwrap();
            let context = format!("{name} on {flavour:?} for {objective}");
            assert_eq!(outcome.islands[0].failure, None, "{context}");
            assert_eq!(
                (outcome.score, outcome.score.missing()),
                (problem.score(&outcome.plan), 0),
                "{context}"
            );
            assert!(outcome.work < WORK + 20_000_000, "{context} took {}", outcome.work);
            // The trace has the value that the search itself reported.
            if let Some(last) = outcome.trace.points().iter().rfind(|point| point.stage.is_empty()) {
                let (reported, scored) = (last.value.to_f64(), outcome.score.value.to_f64());
                assert!(
                    outcome.score.feasible() && (reported - scored).abs() <= 1e-3 * scored.max(1.0),
                    "{context}: {reported} against {scored}"
                );
            }
        }
    }
}

#[test]
fn every_searching_method_clearly_beats_its_greedy_start() {
    let read = |name: &str| crate::model::Problem::read(name, &Default::default()).unwrap().0;
    let network = testing::problem(Flavour::Penalties, Objective::Interference, [60, 8], 1);
    // These only know how to pack a spectrum, or only keep their order.
    let packers = ["timetable", "pattern", "graded", "sequential", "greedy"];
    let packing = read("builtin:philadelphia-6");
    let mut idle = Vec::new();
    // Exact search on clauses knows no soft costs.
    for name in names().into_iter().filter(|&name| name != "sat") {
        let problem = if packers.contains(&name) { &packing } else { &network };
        let [start, end] = [0, 200_000_000]
            .map(|work| solve(problem, &config(&[name], work), &Registry::default()).unwrap().score);
        println!("{name}: {} to {}", start.value, end.value);
        idle.extend((!end.feasible() || end.value.to_f64() > 0.95 * start.value.to_f64()).then_some(name));
    }
    assert_eq!(idle, [""; 0]);
}

#[test]
fn tiny_problems_reach_their_optimum_and_no_proof_is_wrong() {
    let mut proofs = 0;
    for ((flavour, objective), seed) in
        testing::sparse_grid().flat_map(|cell| (0..50).map(move |seed| (cell, seed)))
    {
        let problem = testing::problem(flavour, objective, [[4, 6], [5, 4]][seed as usize % 2], seed);
        let (optimum, context) =
            (testing::optimum(&problem).map(|score| score.value), format!("{flavour:?} {objective} {seed}"));
        let searches: &[&[&str]] = if seed < 2 && flavour != Flavour::WideCosts {
            &[&[], &["sa"], &["dts"]]
        } else {
            &[&["backtrack"]]
        };
        for algorithms in searches {
            match solve(
                &problem,
                &RunConfig { bound: true, ..config(algorithms, 40_000_000) },
                &Registry::default(),
            ) {
                Err(error) => assert_eq!((error.kind(), optimum), (ErrorKind::Impossible, None), "{context}"),
                Ok(outcome)
                    if flavour == Flavour::WideCosts && !outcome.optimal && outcome.proof.is_none() =>
                {
                    assert!(outcome.score.feasible() || optimum.is_none())
                }
                Ok(outcome) => {
                    assert_eq!(
                        outcome.score.feasible().then_some(outcome.score.value),
                        optimum,
                        "{algorithms:?} on {context}"
                    );
                    assert!(outcome.proof.is_none() || optimum.is_none(), "{context}");
                    proofs += usize::from(outcome.optimal || outcome.proof.is_some());
                }
            }
        }
    }
    assert!(proofs > 1500, "{proofs}");
}

#[test]
fn every_algorithm_honours_pins_and_the_limit_on_changes() {
    for objective in [Objective::Interference, Objective::Span] {
        let mut problem = testing::problem(
            Flavour::Gsm,
            objective,
            [60, if objective == Objective::Span { 60 } else { 9 }],
            2,
        );
        let live = solve(&problem, &config(&["weighting"], 1), &Registry::default()).unwrap().plan;
        problem.hold((0..5).map(|trx| Preset {
            trx,
            channel: live.channels[trx].unwrap(),
            hold: Hold::Fixed,
        }));
        let terms = ChangeTerms { cost: "0.01".parse().unwrap(), most: Some(4) };
        problem.baseline = Some(Baseline::new(live.clone(), terms));
        for name in names() {
            let outcome = solve(&problem, &config(&[name], 60_000_000), &Registry::default()).unwrap();
            assert_eq!(outcome.islands[0].failure, None, "{name}");
            assert_eq!(outcome.plan.channels[..5], live.channels[..5], "{name}");
            assert!(
                outcome.score.changes.unwrap() <= 4 && outcome.score.rank() <= problem.score(&live).rank(),
                "{name}"
            );
        }
    }
}

/// Asks for a pause at every step, so that the others are stopped in the middle of their rounds.
#[derive(Serialize, Deserialize)]
struct Interrupter;

static PAUSE: std::sync::LazyLock<Arc<std::sync::atomic::AtomicBool>> =
    std::sync::LazyLock::new(Arc::default);

impl Algorithm for Interrupter {
    const NAME: &'static str = "interrupter";
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        search.charge(400_000);
        PAUSE.store(true, Ordering::SeqCst);
        Status::Searching
    }
}

fn through_a_file(run: &Run, host: Host) -> (Run, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    Checkpoint::of(run, &Destinations::default()).unwrap().write(&folder.path().join("run")).unwrap();
    Checkpoint::read(&folder.path().join("run")).unwrap().0.resume(Some(2), host).unwrap()
}

#[test]
fn pausing_and_resuming_never_changes_the_result() {
    let (registry, mut pauses) = (Registry::default().with::<Interrupter>(), 0);
    for (flavour, objective) in [
        (Flavour::Gsm, Objective::Interference),
        (Flavour::Separations, Objective::Span),
        (Flavour::Duplex, Objective::Violations),
    ] {
        let problem = testing::problem(flavour, objective, [80, 16], 1);
        let mut config = config(&[names(), vec![Interrupter::NAME]].concat(), 500_000_000);
        let replicas = IslandConfig::new("sa").with("replicas", Value::Number(3.0));
        config.islands.extend([replicas.clone(), replicas.with("workers", Value::Number(2.0))]);
        config.islands.push(IslandConfig::new("dcsa").with("workers", Value::Number(2.0)));
        config.islands.push(IslandConfig::new("sa").active_between(0.0, 50.0));
        config.islands.push(IslandConfig::new("ga").active_between(50.0, 100.0));
        config.adaptive = true;
        let alone = solve(&problem, &config, &registry).unwrap();

        let host = Host { pause: PAUSE.clone(), ..Host::alone(registry.clone()) };
        let mut run = Run::new(problem.into(), config, host.clone(), None).unwrap();
        while run.stop_reason().is_none() {
            PAUSE.store(false, Ordering::SeqCst);
            run.advance(|_| Requests::default());
            pauses += usize::from(run.progress.open_round.is_some());
            let warnings;
            (run, warnings) = through_a_file(&run, host.clone());
            assert_eq!(warnings, [""; 0]);
        }
        let resumed = run.outcome();
        assert_eq!((resumed.plan, resumed.islands), (alone.plan, alone.islands));
        assert_eq!(resumed.migration_log.flows, alone.migration_log.flows);
    }
    assert!(pauses > 10, "{pauses}");
}

/// Panics in version 1, and works in version 2.
#[derive(Serialize, Deserialize)]
struct Fragile<const VERSION: u32>;

impl<const VERSION: u32> Algorithm for Fragile<VERSION> {
    const NAME: &'static str = "fragile";
    const ABOUT: &'static str = "";
    const STATE_VERSION: u32 = VERSION;

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        assert!(VERSION > 1 || search.progress() < 0.5, "too late");
        search.charge(1_000_000);
        Status::Searching
    }
}

#[test]
fn a_panicking_island_is_reported_and_the_others_finish() {
    let problem = testing::problem(Flavour::Gsm, Objective::Interference, [40, 10], 1);
    let outcome =
        solve(&problem, &config(&["fragile", "sa"], 100_000_000), &Registry::default().with::<Fragile<1>>())
            .unwrap();
    assert_eq!([&outcome.islands[0].failure, &outcome.islands[1].failure], [&Some("too late".into()), &None]);
    assert_eq!(outcome.stop_reason, StopReason::Work);
    assert!(outcome.islands[1].work > 70_000_000);
}

#[test]
fn an_island_whose_state_is_of_another_version_carries_on_from_its_plans() {
    let problem = testing::problem(Flavour::Gsm, Objective::Interference, [40, 10], 1);
    let mut run = Run::new(
        problem.into(),
        config(&["fragile", "dts"], 100_000_000),
        Host::alone(Registry::default().with::<Fragile<1>>()),
        None,
    )
    .unwrap();
    (0..5).for_each(|_| _ = run.advance(|_| Requests::default()));
    let (mut resumed, warnings) = through_a_file(&run, Host::alone(Registry::default().with::<Fragile<2>>()));
    assert_eq!(warnings, ["island 0 (fragile) cannot use its saved state, and carries on from its plans"]);
    let best =
        |run: &mut Run| run.outcome().islands.iter().map(|island| island.best).collect::<Vec<Option<Cost>>>();
    assert_eq!(best(&mut resumed), best(&mut run));
}
