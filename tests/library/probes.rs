//! Small algorithms that each try a part of the API.

use freqplan::*;
use serde::{Deserialize, Serialize};

use crate::{builtin, config};

fn run<A: Algorithm>(problem: &Problem, work: u64) -> Outcome {
    let outcome =
        solve(problem, &config(IslandConfig::new(A::NAME), work), &Registry::default().with::<A>()).unwrap();
    assert_eq!(outcome.islands[0].failure, None);
    outcome
}

/// Descends, and then wrecks its plan before the step ends. It never calls `settle`.
#[derive(Serialize, Deserialize)]
struct Forgetful;

impl Algorithm for Forgetful {
    const NAME: &'static str = "forgetful";
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        for trx in (0..search.transmitters()).cycle().take(10 * search.transmitters()) {
            let slot = search.cheapest(trx).unwrap();
            search.assign(trx, slot);
        }
        search.scatter();
        Status::Converged
    }
}

#[test]
fn the_best_plan_is_kept_without_any_call() {
    let problem = builtin("city");
    let [start, end] = [0, 1_000_000].map(|work| run::<Forgetful>(&problem, work).score);
    assert!((end.hard_violations, end.value) < (start.hard_violations, start.value), "{start:?} {end:?}");
}

/// Checks what the search says of the problem in the test below.
#[derive(Serialize, Deserialize)]
struct Inspector;

impl Algorithm for Inspector {
    const NAME: &'static str = "inspector";
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let [a, b, c] = [0, 1, 2];
        let slots: Vec<Slot> = search.slots(a).collect();
        let channels =
            |trx| search.slots(trx).map(|slot| search.channel(slot).unwrap().to_string()).collect::<Vec<_>>();
        assert_eq!([a, c].map(|trx| channels(trx).join(" ")), ["1 2 3 4", "1 4"]);
        let neighbours = |trx| {
            search.neighbours(trx).map(|other| (other.transmitters, other.separation)).collect::<Vec<_>>()
        };
        assert_eq!([a, b].map(neighbours), [vec![(1..2, 3)], vec![(0..1, 3), (2..3, 1)]]);

        (0..3).for_each(|trx| _ = search.assign(trx, slots[0]));
        assert_eq!(search.broken_rules(), [[a, b]]);
        assert_eq!(search.cheapest(a), Some(slots[3]));
        let weight = search.cost(a, slots[0]);
        assert!(search.press_broken() && search.cost(a, slots[0]) > weight);
        let (pressed, poor) = (search.cost(a, slots[0]), search.current().unwrap());
        search.assign(a, slots[3]);
        assert!(search.adapt_weights() && search.cost(a, slots[0]) < pressed);
        assert_eq!(search.broken_rules(), [[0; 0]; 0]);

        // This plan has A in the right place, and the other has C.
        let first = search.current().unwrap();
        search.adopt(&poor);
        search.assign(c, slots[3]);
        assert!(search.fuse(&first));
        assert_eq!((search.energy(), search.best().fitness().value()), (0, Cost::ZERO));

        assert_eq!((search.unassign(b), search.current()), (0, None));
        assert_eq!(search.delta(b, slots[0]), 0);
        Status::Converged
    }
}

#[test]
fn a_method_can_list_channels_and_neighbours_see_what_is_broken_weigh_and_fuse() {
    let mut builder = ProblemBuilder::new((1..=4).map(Channel::whole));
    let cells =
        [Cell::new("A", 1), Cell::new("B", 1), Cell::new("C", 1).allowing([1, 4].map(Channel::whole))];
    let [a, b, c] = cells.map(|cell| builder.cell(cell).unwrap());
    builder.relate(a, b, Requirement::Separation(Distance::whole(3), Price::Hard)).unwrap();
    builder.relate(b, c, Requirement::Interference { co: Cost::whole(5), adjacent: Cost::ZERO }).unwrap();
    assert_eq!(run::<Inspector>(&builder.build().unwrap(), 1_000_000).stop_reason, StopReason::Converged);
}

const DEPTH: Setting = Setting::count("depth", [1, 9], Some(1), "");
const MOOD: Setting = Setting::choice("mood", &["calm", "wild"], "");
const LOUD: Setting = Setting::flag("loud", false, "");

/// Keeps its options as they came.
#[derive(Serialize, Deserialize)]
struct Hoarder(Options);

impl Algorithm for Hoarder {
    const NAME: &'static str = "hoarder";
    const ABOUT: &'static str = "";
    const SETTINGS: &'static [Setting] = &[DEPTH, MOOD, LOUD];

    fn start(options: &Options, _: &mut Search) -> Self {
        Self(options.clone())
    }

    fn step(&mut self, search: &mut Search) -> Status {
        assert_eq!(
            (self.0.count(&DEPTH), &*self.0.choice(&MOOD), self.0.flag(&LOUD)),
            (Some(7), "wild", true)
        );
        search.charge(Search::STEP);
        Status::Searching
    }
}

#[test]
fn a_method_that_stores_its_options_is_resumed() {
    let (folder, control) = (tempfile::tempdir().unwrap(), Control::default());
    let (checkpoint, registry) = (folder.path().join("run"), Registry::default().with::<Hoarder>());
    let values =
        [("depth", Value::Number(7.0)), ("mood", Value::Text("wild".into())), ("loud", Value::Flag(true))];
    let island =
        values.into_iter().fold(IslandConfig::new("hoarder"), |island, (key, value)| island.with(key, value));
    let mut options = SolveOptions::from(config(island, 100_000_000));
    options.checkpoint = Some(checkpoint.clone());
    let solver =
        Solver::new(builtin("philadelphia-6"), options).registry(registry.clone()).controlled_by(&control);
    let stopped = solver.run_observed(|event| {
        if let Event::Progress(_) = event {
            control.cancel();
        }
    });
    assert_eq!(stopped.unwrap().outcome.stop_reason, StopReason::Interrupted);

    let resumed =
        Solver::resume(checkpoint, SolveOptions::default()).registry(registry).run_observed(|event| {
            if let Event::Warning(warning) = event {
                panic!("{warning}");
            }
        });
    let outcome = resumed.unwrap().outcome;
    assert_eq!((outcome.stop_reason, &outcome.islands[0].failure), (StopReason::Work, &None));
}

#[test]
fn a_schedule_that_rises_is_refused_and_names_match_in_any_case() {
    let problem = builtin("philadelphia-6");
    let schedules = [
        ("SA", "temperature"),
        ("Dcsa", "temperature"),
        ("sa-classic", "temperature"),
        ("ta", "threshold"),
        ("dts", "length"),
    ];
    for (name, what) in schedules {
        let run = |first: f64, last: f64| {
            let island = IslandConfig::new(name).with(format!("initial_{what}"), Value::Number(first));
            solve(
                &problem,
                &config(island.with(format!("final_{what}"), Value::Number(last)), 0),
                &Registry::default(),
            )
        };
        let message = run(2.0, 3.0).unwrap_err().to_string();
        assert!(
            message.contains(&format!("final_{what} is 3, which is above initial_{what} at 2")),
            "{message}"
        );
        assert!(run(3.0, 3.0).is_ok());
    }
}
