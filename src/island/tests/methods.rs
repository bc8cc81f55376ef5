//! The options of the published methods do what they say.

use super::*;
use crate::model::Problem;

fn network() -> Problem {
    testing::problem(Flavour::Penalties, Objective::Interference, [120, 12], 1)
}

fn alone(problem: &Problem, island: IslandConfig, work: u64) -> Outcome {
    let outcome =
        solve(problem, &RunConfig { islands: vec![island], ..config(&[], work) }, &Registry::default())
            .unwrap();
    assert_eq!(outcome.islands[0].failure, None);
    outcome
}

fn with(algorithm: &str, options: &[(&str, f64)]) -> IslandConfig {
    options
        .iter()
        .fold(IslandConfig::new(algorithm), |island, &(key, value)| island.with(key, Value::Number(value)))
}

fn find<T: Copy>(list: &[(String, T)], wanted: &str) -> Option<T> {
    list.iter().find(|(name, _)| name == wanted).map(|(_, value)| *value)
}

#[test]
fn the_papers_list_ends_the_run_when_it_has_shrunk() {
    let options =
        [("initial_length", 100.0), ("final_length", 20.0), ("shrink", 0.5), ("shrink_every", 50_000.0)];
    let outcome = alone(&network(), with("dts", &options), 10_000_000_000);
    // The list has 100, 50 and 25 moves.
    let iterations = find(&outcome.islands[0].counts, "iterations").unwrap();
    assert!(
        outcome.stop_reason == StopReason::Converged && (150_000..160_000).contains(&iterations),
        "{iterations}"
    );
    assert_eq!(find(&outcome.islands[0].chosen, "initial_length"), None);
}

#[test]
fn a_long_budget_on_a_small_problem_is_cut_into_passes() {
    let restarts = |work| {
        let outcome = alone(&testing::dense_network(40, 5), with("dts", &[]), work);
        find(&outcome.islands[0].counts, "restarts")
    };
    assert_eq!([restarts(100_000_000), restarts(700_000_000)], [None, Some(2)]);
}

#[test]
fn aspiration_makes_tabu_moves_and_a_random_start_leaves_the_greedy_plan() {
    let run = |switch: &str, is_on| {
        let island = with("dts", &[("initial_length", 600.0), ("final_length", 60.0)])
            .with(switch, Value::Flag(is_on));
        alone(&testing::dense_network(120, 8), island, 50_000_000)
    };
    let aspirations = |is_on| find(&run("aspiration", is_on).islands[0].counts, "aspirations");
    assert!(aspirations(true) > Some(0) && aspirations(false).is_none());
    assert_ne!(run("random_start", true).plan, run("random_start", false).plan);
}

#[test]
fn divide_and_conquer_gives_stage_6_its_share_with_any_number_of_cycles() {
    for (share, cycles) in [(0.01, 200.0), (0.5, 1.0), (0.5, 5000.0), (0.98, 200.0)] {
        let outcome =
            alone(&network(), with("dcsa", &[("global_share", share), ("cycles", cycles)]), 200_000_000);
        let [global, bands] =
            ["global_work", "band_work"].map(|what| find(&outcome.islands[0].counts, what).unwrap() as f64);
        assert!((global / (global + bands) - share).abs() < 0.02, "{share} {cycles}: {global} and {bands}");
    }
}

#[test]
fn the_thesis_anneals_afresh_in_each_of_three_stages_and_plain_annealing_in_one() {
    let stages_and_trials = |share| {
        let options = [
            ("initial_temperature", 1.0),
            ("final_temperature", 0.1),
            ("cooling", 0.9),
            ("moves_per_level", 200.0),
            ("global_share", share),
        ];
        let island = with("dcsa", &options).with("moves", Value::Text("metropolis".into()));
        let outcome = alone(&testing::dense_network(60, 24), island, 10_000_000_000);
        assert_eq!(outcome.stop_reason, StopReason::Converged);
        let stages: String = outcome.trace.points().iter().map(|point| point.stage.as_str()).collect();
        // An anneal has 22 temperatures.
        (stages, (find(&outcome.islands[0].counts, "trials").unwrap() as f64 / (22.0 * 200.0 * 60.0)).round())
    };
    assert_eq!(stages_and_trials(0.2), ("12345678".into(), 3.0));
    assert_eq!(stages_and_trials(1.0), ("12368".into(), 1.0));
}

#[test]
fn the_main_methods_report_their_counts_and_their_choices() {
    let expected = [
        ("sa", "rounds", "initial_temperature"),
        ("dts", "iterations", "final_length"),
        ("ga", "generations", "population"),
        ("grasp", "iterations", "max_tries"),
        ("dcsa", "stages", "cycles"),
        ("ta", "trials", "initial_threshold"),
    ];
    for (name, count, option) in expected {
        let island = &alone(&network(), IslandConfig::new(name), 50_000_000).islands[0];
        assert!(
            find(&island.counts, count) > Some(0) && find(&island.chosen, option) > Some(0.0),
            "{island:?}"
        );
        assert_eq!(
            island.acceptance.is_some_and(|share| 0.0 < share && share < 1.0),
            !["dts", "grasp"].contains(&name)
        );
    }
}
