//! Anneals that use many threads, and that are stopped early.

use std::time::Duration;

use super::*;
use crate::algorithm::Sizes;
use crate::engine::{TiledSnapshot, weights};
use crate::generate::{Family, Recipe, generate};
use crate::model::Problem;

fn city() -> Problem {
    Problem::read("builtin:city", &Default::default()).unwrap().0
}

fn anneal(options: &[(&str, f64)]) -> IslandConfig {
    options
        .iter()
        .fold(IslandConfig::new("sa"), |island, &(key, value)| island.with(key, Value::Number(value)))
}

fn run(problem: &Problem, islands: Vec<IslandConfig>, work: u64, threads: usize) -> Outcome {
    let config = RunConfig { islands, threads: Some(threads), ..config(&[], work) };
    let outcome = solve(problem, &config, &Registry::default()).unwrap();
    assert!(outcome.islands.iter().all(|island| island.failure.is_none()), "{:?}", outcome.islands);
    outcome
}

/// The workers of each island of a run that has been set up.
fn workers(problem: Problem, config: RunConfig) -> (Vec<usize>, usize) {
    let run = Run::new(problem.into(), config, Host::alone(Registry::default()), None).unwrap();
    let count = |island: &IslandConfig| island.options.count(&crate::algorithm::WORKERS).unwrap_or(1);
    let annealing = run.config.islands.iter().filter(|island| island.window.from == 0.0);
    (annealing.map(count).collect(), run.idle_threads().0)
}

#[test]
fn a_team_gives_one_plan_on_any_number_of_threads_under_every_kind_of_rule() {
    for flavour in testing::FLAVOURS {
        let mut problems =
            (0..).map(|seed| testing::problem(flavour, Objective::Interference, [160, 24], seed));
        let problem =
            problems.find(|problem| solve(problem, &config(&[], 0), &Registry::default()).is_ok()).unwrap();
        let [one, two, five] =
            [1, 2, 5].map(|threads| run(&problem, vec![anneal(&[("workers", 3.0)])], 30_000_000, threads));
        assert!(one.plan == two.plan && one.plan == five.plan, "{flavour:?}");
        assert_eq!([one.work, one.work], [two.work, five.work], "{flavour:?}");
    }
}

#[test]
fn on_a_large_network_a_team_is_nearly_as_good_as_one_worker_with_all_its_work() {
    let network = generate(Family::Gsm, Recipe { cells: Some(2000), seed: 1, ..Recipe::default() }).unwrap();
    let [alone, team] =
        [1.0, 2.0].map(|workers| run(&network, vec![anneal(&[("workers", workers)])], 600_000_000, 2));
    let quarter = run(&network, vec![anneal(&[])], 150_000_000, 1);
    assert!(team.plan != alone.plan && team.score.feasible());
    let [alone, team, quarter] = [alone, team, quarter].map(|outcome| outcome.score.value.to_f64());
    assert!(team < (alone + quarter) / 2.0, "{team} against {alone} and {quarter}");
}

#[test]
fn a_team_replans_within_the_limit_on_changes() {
    let mut city = city();
    let live = run(&city, vec![anneal(&[])], 1, 1);
    let terms = ChangeTerms { most: Some(40), ..ChangeTerms::default() };
    city.baseline = Some(Baseline::new(live.plan, terms));
    let score = run(&city, vec![anneal(&[("workers", 3.0)])], 1_000_000_000, 2).score;
    assert!(score.feasible() && score.changes.unwrap() <= 40 && score.value < live.score.value, "{score:?}");
}

#[test]
fn islands_that_anneal_alike_trade_replicas_unless_each_has_its_own_population() {
    let problem = testing::problem(Flavour::Penalties, Objective::Interference, [60, 8], 1);
    let sent = |population: &str| {
        let island = anneal(&[("replicas", 3.0)]).with("population", Value::Text(population.into()));
        let [one, three] = [1, 3].map(|threads| run(&problem, vec![island.clone(); 3], 600_000_000, threads));
        assert_eq!((&one.plan, &one.islands), (&three.plan, &three.islands));
        one.migration_log.flows.values().map(|flow| flow.replicas).sum::<u64>()
    };
    let [shared, own] = ["shared", "own"].map(sent);
    assert!(shared > 0 && own == 0, "{shared} against {own}");
}

#[test]
fn a_long_anneal_that_is_stopped_early_beats_a_whole_one_of_a_tenth_of_the_work() {
    const STOP: u64 = 400_000_000;
    let city = city();
    let stopped = |previews| stopped(&city, previews, [STOP, 1000 * STOP]).outcome().score.value;
    let short = run(&city, vec![anneal(&[])], STOP / 10, 1).score.value;
    assert!(stopped(true) < short && short < stopped(false));
}

/// An anneal with this budget, once it has done so much work.
fn stopped(problem: &Problem, previews: bool, [work, budget]: [u64; 2]) -> Run {
    let islands = vec![anneal(&[("replicas", 1.0)]).with("previews", Value::Flag(previews))];
    let config = RunConfig { islands, ..config(&[], budget) };
    let mut run = Run::new(problem.clone().into(), config, Host::alone(Registry::default()), None).unwrap();
    while run.work() < work {
        run.advance(|_| Requests::default());
    }
    assert!(run.work() < 2 * work);
    run
}

#[test]
fn a_long_anneal_goes_on_improving_in_its_first_quarter() {
    const BUDGET: u64 = 4_000_000_000;
    let problem = city();
    let [early, later] =
        [BUDGET / 40, BUDGET / 4].map(|work| stopped(&problem, true, [work, BUDGET]).outcome().score.value);
    assert!(later < early, "{later} against {early}");
}

#[test]
fn previews_do_not_make_the_hard_rules_heavier() {
    let problem = testing::problem(Flavour::Gsm, Objective::Interference, [120, 12], 1);
    let [with, without] = [true, false].map(|previews| {
        let search = &mut stopped(&problem, previews, [100_000_000, 2_500_000_000]).islands[0].search;
        search.catch_up();
        weights::save(&search.state).into_iter().map(f64::from).sum::<f64>()
    });
    assert!(with < 1.1 * without, "{with} against {without}");
}

#[test]
fn spare_threads_go_to_teams_on_a_large_network_and_to_islands_on_a_small_one() {
    const LARGE: usize = 20_000;
    let timed = |threads| RunConfig {
        budget: Budget::Time(Duration::from_secs(60)),
        threads: Some(threads),
        ..config(&[], 0)
    };
    let network =
        |transmitters| testing::problem(Flavour::Gsm, Objective::Interference, [transmitters, 24], 1);
    assert_eq!(workers(network(LARGE), timed(8)), (vec![8], 0));
    assert_eq!(workers(network(2000), timed(8)), (vec![1; 8], 0));
    let (teams, idle) = workers(network(LARGE), timed(65));
    assert!(teams.iter().sum::<usize>() == 65 && teams.len() < 10 && idle == 0, "{teams:?}");
}

#[test]
fn every_method_that_builds_tiles_counts_their_memory() {
    let problem = Arc::new(testing::problem(Flavour::Gsm, Objective::Interference, [120, 12], 1));
    let mut builders = Vec::new();
    for name in names().into_iter().filter(|&name| name != "sat") {
        // Some methods anneal only what they are sent.
        let islands =
            vec![anneal(&[]).active_between(0.0, 25.0), IslandConfig::new(name).active_between(25.0, 100.0)];
        let config = RunConfig { islands, ..config(&[], 40_000_000) };
        let mut run = Run::new(problem.clone(), config, Host::alone(Registry::default()), None).unwrap();
        while run.stop_reason().is_none() {
            run.advance(|_| Default::default());
        }
        let island = &run.islands[1];
        if TiledSnapshot::of(&island.search).is_some() {
            let sizes = Sizes::of(island.search.instance());
            let bytes = |tiles| (island.entry.footprint)(&island.options, Sizes { tiles, ..sizes });
            assert_eq!(bytes(1000) - bytes(0), 1000, "{name}");
            builders.push(name);
        }
    }
    assert_eq!(builders, ["sa", "ga", "grasp", "dcsa", "dc-hybrid"]);
}
