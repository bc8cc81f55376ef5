//! What travels between islands, and what they make of it.

use super::*;
use crate::engine::Elite;
use crate::model::Problem;

/// Does nothing, and has no use for any plan.
#[derive(Serialize, Deserialize)]
struct Deaf;

impl Algorithm for Deaf {
    const NAME: &'static str = "deaf";
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        search.charge(Search::STEP);
        Status::Searching
    }

    fn receive(&mut self, _: &Elite, _: &mut Search) -> bool {
        false
    }
}

/// Does nothing either, but keeps the best plan that it is sent.
#[derive(Serialize, Deserialize)]
struct Collector;

impl Algorithm for Collector {
    const NAME: &'static str = "collector";
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        search.charge(Search::STEP);
        Status::Searching
    }
}

fn network() -> Problem {
    testing::problem(Flavour::Penalties, Objective::Interference, [120, 8], 1)
}

/// The first island makes one quick anneal, and then stops.
fn fed_by_one_anneal(others: &[&str], topology: Topology, work: u64) -> Outcome {
    let mut config = config(others, work);
    config.islands.insert(0, IslandConfig::new("sa-classic").with("cooling", Value::Number(0.95)));
    config.migration.topology = topology;
    solve(&network(), &config, &Registry::default().with::<Deaf>().with::<Collector>()).unwrap()
}

#[test]
fn a_plan_goes_all_the_way_round_whatever_lies_between() {
    for topology in [Topology::Ring, Topology::Star, Topology::All] {
        let outcome = fed_by_one_anneal(&["deaf", "deaf", "collector"], topology, 300_000_000);
        let [maker, deaf, _, collector] = [0, 1, 2, 3].map(|index| outcome.islands[index].best.unwrap());
        assert!(collector == maker && maker < deaf, "{topology:?}: {:?}", outcome.islands);
    }
    // In a star, only the hub stands between two others.
    let mut config = config(&["deaf", "descent", "collector"], 100_000_000);
    config.islands[1] = IslandConfig::new("sa-classic").with("cooling", Value::Number(0.9));
    config.migration.topology = Topology::Star;
    let outcome =
        solve(&network(), &config, &Registry::default().with::<Deaf>().with::<Collector>()).unwrap();
    assert!(
        outcome.islands[2].best == outcome.islands[1].best
            && outcome.islands[2].best.unwrap() < outcome.islands[0].best.unwrap()
    );
}

#[test]
fn the_recombining_methods_keep_what_they_are_sent_and_improve_on_it() {
    for method in ["ga", "grasp"] {
        let outcome = fed_by_one_anneal(&[method], Topology::Ring, 600_000_000);
        let arrivals = || outcome.migration_log.arrivals.iter().filter(|arrival| arrival.to == 1);
        let made = outcome.trace.points().iter().filter(|point| point.island == 0).map(|point| point.value);
        assert!(arrivals().any(|arrival| arrival.is_used), "{method}");
        let best = outcome.islands[1].best.unwrap();
        assert!(best <= arrivals().filter_map(|arrival| arrival.value).min().unwrap(), "{method}");
        assert!(
            best <= made.min().unwrap() && outcome.found_by == Some(1),
            "{method}: {:?}",
            outcome.islands
        );
    }
}

#[test]
fn every_migrant_is_on_record_with_what_it_gained() {
    let outcome = fed_by_one_anneal(&["collector"], Topology::Ring, 200_000_000);
    let arrivals: Vec<_> = outcome.migration_log.arrivals.iter().filter(|arrival| arrival.to == 1).collect();
    let collector = &outcome.islands[1];
    assert_eq!(arrivals.len() as u64, collector.migrants_received);
    let first = outcome.trace.points().iter().find(|point| point.island == 1).unwrap().value;
    assert_eq!(outcome.migration_log.flows[&[0, 1]].gain, first - collector.best.unwrap());
    assert!(arrivals.iter().all(|arrival| arrival.gain == Cost::ZERO || arrival.distance > 0));
    assert_eq!(arrivals.last().map(|last| (last.distance, last.value)), Some((0, collector.best)));
}

#[test]
fn an_island_works_only_in_its_stint_and_starts_from_the_last_plan_of_the_one_before() {
    let islands = vec![
        IslandConfig::new("sa").active_between(0.0, 25.0),
        IslandConfig::new("deaf").active_between(0.0, 25.0),
        IslandConfig::new("collector").active_between(25.0, 100.0),
    ];
    let mut config = RunConfig { islands, ..config(&[], 800_000_000) };
    config.migration.every = Interval::Percent(100.0);
    let outcome =
        solve(&network(), &config, &Registry::default().with::<Deaf>().with::<Collector>()).unwrap();
    let shares: Vec<f64> = outcome.islands.iter().map(|island| (island.work as f64 / 1e8).round()).collect();
    assert_eq!((shares, outcome.stop_reason), (vec![1.0, 1.0, 6.0], StopReason::Work));
    assert_eq!(outcome.islands[2].best, outcome.islands[0].best);
}

#[test]
fn no_budget_is_lost_while_every_island_waits() {
    let islands = vec![IslandConfig::new("sequential"), IslandConfig::new("sa").active_between(90.0, 100.0)];
    let problem = testing::problem(Flavour::Penalties, Objective::Interference, [20, 4], 1);
    let outcome =
        solve(&problem, &RunConfig { islands, ..config(&[], 200_000_000) }, &Registry::default()).unwrap();
    assert!(outcome.islands[1].work > 150_000_000, "{:?}", outcome.islands);
}

#[test]
fn a_budget_of_less_than_a_round_is_still_divided_by_the_active_windows() {
    let islands = [(0.0, 30.0), (30.0, 40.0), (40.0, 100.0)];
    let islands = islands.map(|(from, until)| IslandConfig::new("dts").active_between(from, until)).into();
    let problem = testing::problem(Flavour::Penalties, Objective::Interference, [20, 4], 1);
    let outcome =
        solve(&problem, &RunConfig { islands, ..config(&[], 6_000_000) }, &Registry::default()).unwrap();
    assert!(outcome.islands.iter().all(|island| island.work > 500_000), "{:?}", outcome.islands);
}

#[test]
fn the_default_recombines_only_where_one_anneal_would_stop_gaining() {
    let islands = |work, topology, channels| {
        let mut config = RunConfig { threads: Some(2), ..config(&[], work) };
        config.migration.topology = topology;
        let problem = testing::problem(Flavour::Gsm, Objective::Interference, [300, channels], 1);
        let run = Run::new(problem.into(), config, Host::alone(Registry::default()), None).unwrap();
        assert_eq!(run.idle_threads().0, 0);
        run.config.islands.iter().map(IslandConfig::algorithm).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(islands(100_000_000_000, Topology::Ring, 60), "sa ga sa grasp");
    assert_eq!(islands(100_000_000_000, Topology::Ring, 6), "sa sa");
    assert_eq!(islands(100_000_000, Topology::Ring, 60), "sa sa");
    assert_eq!(islands(100_000_000_000, Topology::None, 60), "sa sa");
}
