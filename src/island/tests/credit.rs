//! Which island gets the credit for a run's gains.

use super::*;

/// Takes every better migrant, and searches nothing.
#[derive(Serialize, Deserialize)]
struct Listener;

impl Algorithm for Listener {
    const NAME: &'static str = "listener";
    const ABOUT: &'static str = "";

    fn start(_: &Options, _: &mut Search) -> Self {
        Self
    }

    fn step(&mut self, search: &mut Search) -> Status {
        search.charge(Search::STEP);
        Status::Searching
    }
}

#[test]
fn gains_add_up_to_the_fall_from_the_first_plan_and_a_migrant_is_none() {
    let problem = testing::problem(Flavour::Penalties, Objective::Interference, [60, 8], 1);
    let run = |work, threads| {
        let config = RunConfig { threads: Some(threads), ..config(&["listener", "sa", "dts"], work) };
        solve(&problem, &config, &Registry::default().with::<Listener>()).unwrap()
    };
    let (start, end) = (run(0, 1), run(120_000_000, 1));
    assert!(start.score.feasible() && start.islands.iter().all(|island| island.improvements == 0));
    let listener = &end.islands[0];
    assert!(listener.migrants_used > 0 && listener.best < start.islands[0].best);
    assert_eq!((listener.improvements, listener.gain), (0, Cost::ZERO));

    let sum =
        |part: fn(&IslandReport) -> Cost| end.islands.iter().map(|island| part(island).to_f64()).sum::<f64>();
    let (fall, late) = ((start.score.value - end.score.value).to_f64(), sum(|island| island.late_gain));
    assert!(
        (sum(|island| island.gain) / fall - 1.0).abs() < 1e-3 && late < fall / 2.0,
        "{fall}: {:?}",
        end.islands
    );
    assert_eq!(run(120_000_000, 3).islands, end.islands);
}
