//! Solving, and experiments.

use std::time::Duration;

use freqplan::{
    Budget, Cost, ErrorKind, Experiment, Interval, IslandConfig, IslandReport, Migration, Outcome, Registry,
    Result, RunConfig, StopReason, Topology, Value, solve,
};

use super::{config, crowd};

#[test]
fn the_defaults_are_as_documented() {
    let RunConfig { budget, target, seed, threads, islands, migration, bound, adaptive, .. } =
        RunConfig::default();
    assert_eq!((budget, target, seed), (Budget::Time(Duration::from_secs(10)), None::<Cost>, 1_u64));
    assert_eq!((threads, islands, bound, adaptive), (None::<usize>, Vec::new(), true, false));
    let Migration { every, topology, migrants, .. } = migration;
    assert_eq!((every, topology, migrants), (Interval::Percent(2.0), Topology::Ring, 1_usize));
    assert_eq!(migration, Migration::default());
}

#[test]
fn a_run_reports_on_itself_and_its_islands() -> Result<()> {
    let problem = crowd().build()?;
    let islands = [IslandConfig::new("sa"), IslandConfig::new("ga").with("population", Value::Number(10.0))];
    let mut asked = config(20_000_000, islands);
    (asked.seed, asked.bound) = (7, false);
    (asked.migration.every, asked.migration.topology) = (Interval::Percent(10.0), Topology::All);
    let Outcome {
        plan,
        score,
        lower_bound,
        optimal,
        stop_reason,
        seconds,
        work,
        config,
        islands,
        found_by,
        ..
    } = solve(&problem, &asked, &Registry::default())?;
    assert_eq!((score.value, problem.score(&plan)), (Cost::whole(2), score));
    assert!(!optimal && lower_bound < Some(score.value) && seconds > 0.0_f64);
    assert_eq!((stop_reason, config.seed, config.islands.len()), (StopReason::Work, 7, 2));
    assert_eq!(work, islands.iter().map(|island| island.work).sum::<u64>());
    assert_eq!(islands[found_by.unwrap()].best, Some(score.value));
    let IslandReport { algorithm, migrants_sent, migrants_received, migrants_used, failure, .. } =
        islands[1].clone();
    assert_eq!((algorithm, failure), (String::from("ga"), None::<String>));
    assert!(migrants_sent > 0_u64 && migrants_received > 0_u64 && migrants_used <= migrants_received);
    Ok(())
}

#[test]
fn a_run_stops_at_a_target_or_a_proof_and_refuses_unknown_options() -> Result<()> {
    let (problem, registry) = (crowd().build()?, Registry::default());
    let mut aimed = config(20_000_000, []);
    (aimed.target, aimed.bound) = (Some(Cost::whole(3)), false);
    assert_eq!(solve(&problem, &aimed, &registry)?.stop_reason, StopReason::Target);

    let proven = solve(&problem, &config(20_000_000, [IslandConfig::new("backtrack")]), &registry)?;
    assert_eq!((proven.optimal, proven.lower_bound), (true, Some(Cost::whole(2))));

    let misspelt = config(1, [IslandConfig::new("ga").with(String::from("populace"), Value::Flag(true))]);
    assert_eq!(solve(&problem, &misspelt, &registry).unwrap_err().kind(), ErrorKind::Input);
    Ok(())
}

#[test]
fn an_experiment_writes_its_tables() -> Result<()> {
    let folder = tempfile::tempdir().unwrap();
    let experiment = Experiment::new(Budget::Work(1_000_000), 2)
        .problem("crowd", crowd().build()?)
        .contestant("hasty", config(0, [IslandConfig::new("greedy")]))
        .contestant(String::from("exact"), config(0, [IslandConfig::new("backtrack")]));
    let summary: String = experiment.run(folder.path(), &Registry::default())?;
    assert!(summary.contains("crowd: every run ended at 2"), "{summary}");
    let runs = std::fs::read_to_string(folder.path().join("runs.csv")).unwrap();
    assert!(runs.lines().count() == 5 && runs.contains("\ncrowd,exact,2,true,2,"), "{runs}");
    assert!(Experiment::default().run(folder.path(), &Registry::default()).is_err());
    Ok(())
}
