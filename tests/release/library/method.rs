//! A method from outside the crate, which checks what `Search` tells it as it goes.

use std::process::{Command, ExitCode};

use freqplan::{
    Algorithm, Elite, Energy, IslandConfig, Options, Problem, ReadOptions, Registry, Result, Rng, Search,
    Setting, Slot, Status, StopReason, Value, command_line, solve,
};
use serde::{Deserialize, Serialize};

use super::{config, crowd};

const RESTART: Setting =
    Setting::number("restart", [0.0, 1.0], None, "The chance of going back to the best plan");
const MOVES: Setting = Setting::count("moves", [1, 100_000], Some(2000), "Moves in a step");
const SIDEWAYS: Setting = Setting::flag("sideways", true, "Whether to take moves that change nothing");
const ORDER: Setting = Setting::choice("order", &["random", "cyclic"], "How transmitters are picked");

/// Takes any move that is not uphill.
#[derive(Serialize, Deserialize)]
struct Downhill {
    restart: f64,
    moves: usize,
    sideways: bool,
    cyclic: bool,
    progress: f64,
    start: Elite,
}

impl Algorithm for Downhill {
    const NAME: &'static str = "downhill";
    const ABOUT: &'static str = "Takes any move that is not uphill";
    const SETTINGS: &'static [Setting] = &[RESTART, MOVES, SIDEWAYS, ORDER];
    const STATE_VERSION: u32 = 2;
    const SCHEDULED: bool = true;

    fn memory(_options: &Options, plan: u64, tables: u64) -> u64 {
        plan + tables
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let slots: Vec<Slot> = (0..search.transmitters()).map(|trx| search.slot(trx)).collect();
        assert_eq!(search.best().slots(), slots);
        Self {
            restart: options.number(&RESTART).unwrap_or(0.0),
            moves: options.count(&MOVES).unwrap(),
            sideways: options.flag(&SIDEWAYS),
            cyclic: options.choice(&ORDER) == "cyclic",
            progress: search.progress(),
            start: search.best().clone(),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        assert!((self.progress..=1.0).contains(&search.progress()) && !self.start.beats(search.best()));
        self.progress = search.progress();
        for turn in 0..self.moves {
            let count = search.transmitters();
            let rng: &mut Rng = search.rng();
            let trx = if self.cyclic { turn % count } else { rng.below(count) };
            let slot = search.random_slot(trx);
            let (before, delta): (Energy, Energy) = (search.energy(), search.delta(trx, slot));
            if delta < Energy::from(self.sideways) {
                assert_eq!((search.assign(trx, slot), search.energy()), (delta, before + delta));
                assert_eq!(search.slot(trx).index(), slot.index());
                let changed: bool = search.settle();
                assert!(!changed, "only a limit on changes or on spectrum lets settling change anything");
            }
        }
        if search.rng().unit() < self.restart {
            let best = search.best().clone();
            search.adopt(&best);
        }
        search.charge(500_000);
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        search.adopt(migrant);
        assert_eq!(search.slot(0), migrant.slots()[0]);
        true
    }
}

/// The least that the trait asks for.
#[derive(Serialize, Deserialize)]
struct Idle;

impl Algorithm for Idle {
    const NAME: &'static str = "idle";
    const ABOUT: &'static str = "Keeps the first plan";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let own = search.best().clone();
        assert!(!self.receive(&own, search), "by default only a better plan is taken");
        Status::Converged
    }
}

fn registry() -> Registry {
    Registry::default().with::<Downhill>().with::<Idle>()
}

#[test]
fn an_outside_method_improves_on_its_start_and_takes_migrants() -> Result<()> {
    let links = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/release/fixtures/problems/links");
    let (problem, _) = Problem::read(links, &ReadOptions::default())?;
    let tuned = IslandConfig::new(Downhill::NAME)
        .with("restart", Value::Number(0.5))
        .with("sideways", Value::Flag(false))
        .with("order", Value::Text("cyclic".into()));
    let start = solve(&problem, &config(20_000_000, [IslandConfig::new(Idle::NAME)]), &registry())?;
    let end = solve(&problem, &config(20_000_000, [IslandConfig::new(Downhill::NAME), tuned]), &registry())?;
    for island in start.islands.iter().chain(&end.islands) {
        assert_eq!(island.failure, None);
    }
    assert_eq!((start.stop_reason, end.stop_reason), (StopReason::Converged, StopReason::Work));
    assert!(end.score.feasible() && end.score.value < start.score.value, "{:?}", [start.score, end.score]);
    assert!(end.islands.iter().all(|island| island.migrants_used > 0));
    Ok(())
}

#[test]
fn settings_have_defaults_and_ranges() -> Result<()> {
    let none = Options::default();
    assert_eq!((none.number(&RESTART), none.count(&MOVES)), (None, Some(2000)));
    assert_eq!((none.flag(&SIDEWAYS), none.choice(&ORDER)), (true, "random".into()));
    assert_eq!((Idle::SETTINGS.len(), Idle::STATE_VERSION, Idle::SCHEDULED), (0, 1, false));
    assert!(Idle::memory(&none, 10, 1000) >= 1000);
    let beyond = config(1, [IslandConfig::new("downhill").with("restart", Value::Number(2.0))]);
    let error = solve(&crowd().build()?, &beyond, &registry()).unwrap_err();
    assert!(error.to_string().contains("from 0 to 1"), "{error}");
    Ok(())
}

/// `command_line` reads the process's arguments, so this test starts itself again with the one word `algorithms`.
/// The test runner takes that for a filter, which this test's name passes, and `command_line` for a command.
#[test]
fn the_command_line_lists_outside_algorithms() {
    const INNER: &str = "FREQPLAN_TEST_COMMAND_LINE";
    if std::env::var_os(INNER).is_some() {
        return assert_eq!(command_line(registry()), ExitCode::SUCCESS);
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    let output = again.arg("algorithms").env(INNER, "1").env("RUST_TEST_NOCAPTURE", "1").output().unwrap();
    let listing = String::from_utf8_lossy(&output.stdout);
    assert!(
        output.status.success() && listing.contains(Downhill::ABOUT) && listing.contains("sideways"),
        "{listing}"
    );
}
