//! The two classic walks, one random move at a time: Metropolis annealing and threshold accepting.
//!
//! Both take every move that is no worse. Annealing takes a worse one with a chance that falls with
//! its cost, and threshold accepting takes it if the cost is below the threshold.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Anneal, Options, Setting, Sliding, Status};
use crate::engine::{Elite, Search};

pub const METROPOLIS: bool = false;
pub const THRESHOLD: bool = true;

const FIRST_THRESHOLD: Setting = Setting::number(
    "initial_threshold",
    [1e-18, 1e15],
    None,
    "In units of cost; found from the share of uphill moves",
);
const LAST_THRESHOLD: Setting =
    Setting::number("final_threshold", [1e-18, 1e15], None, "In units of cost; found in the same way")
        .at_most(&FIRST_THRESHOLD);
const COOLING: Setting = Setting::number(
    "cooling",
    [0.01, 0.999_999],
    None,
    "The factor from one level to the next; without it, levels follow the budget",
);
const LEVEL: Setting = Setting::count(
    "moves_per_level",
    [1, 1_000_000],
    Some(25),
    "Moves for each transmitter at one level, if `cooling` is given",
);

/// A threshold of this many temperatures lets about as much through.
const THRESHOLD_PER_TEMPERATURE: f64 = 2.5;
/// Beyond this many temperatures, no draw would let a move through.
const HOPELESS: f64 = 20.0;
/// The work of drawing a transmitter, and less than that of any whole trial.
const PICK_WORK: u64 = 10;
pub const LEAST_TRIAL_WORK: u64 = 12;

/// Tries random moves of the transmitters that `pick` draws, for this much work. Returns how many it tried.
pub fn walk<const HAS_THRESHOLD: bool>(
    search: &mut Sliding,
    pick: impl Fn(&mut Search) -> usize,
    level: f64,
    work: u64,
) -> u64 {
    let (end, mut tried, mut made) = (search.work() + work, 0, 0);
    while search.work() < end {
        let trx = pick(search);
        let slot = search.random_slot(trx);
        let change = search.delta(trx, slot) as f64;
        let accepted = match HAS_THRESHOLD {
            _ if change <= 0.0 => true,
            true => change < level,
            false => change < HOPELESS * level && search.rng().unit() < libm::exp(-change / level),
        };
        if accepted {
            search.slide(trx, slot);
        }
        search.charge(PICK_WORK);
        (tried, made) = (tried + 1, made + u64::from(accepted));
    }
    search.count_trials(tried, made);
    tried
}

#[derive(Serialize, Deserialize)]
pub struct Classic<const HAS_THRESHOLD: bool> {
    anneal: Anneal,
    /// The factor between levels, and the moves at each.
    cooling: Option<(f64, u64)>,
    tried: u64,
}

impl<const HAS_THRESHOLD: bool> Classic<HAS_THRESHOLD> {
    const LEVEL_PER_TEMPERATURE: f64 = if HAS_THRESHOLD { THRESHOLD_PER_TEMPERATURE } else { 1.0 };
}

impl<const HAS_THRESHOLD: bool> Algorithm for Classic<HAS_THRESHOLD> {
    const NAME: &'static str = if HAS_THRESHOLD { "ta" } else { "sa-classic" };
    const ABOUT: &'static str = match HAS_THRESHOLD {
        true => "Threshold accepting: any random move that costs less than a falling threshold",
        false => "Metropolis annealing, one random move at a time, with geometric cooling",
    };
    const SETTINGS: &'static [Setting] = if HAS_THRESHOLD {
        &[FIRST_THRESHOLD, LAST_THRESHOLD, COOLING, LEVEL]
    } else {
        &[Anneal::TEMPERATURES[0], Anneal::TEMPERATURES[1], COOLING, LEVEL]
    };
    const STATE_VERSION: u32 = 2;
    const SCHEDULED: bool = true;

    fn start(options: &Options, search: &mut Search) -> Self {
        let temperatures = [0, 1]
            .map(|end| options.number(&Self::SETTINGS[end]).map(|level| level / Self::LEVEL_PER_TEMPERATURE));
        let moves = (options.count(&LEVEL).unwrap_or(1) * search.movable().len()) as u64;
        let cooling = options.number(&COOLING).map(|factor| (factor, moves));
        Self { anneal: Anneal::new(search, temperatures), cooling, tried: 0 }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let Some(range) = self.anneal.prepare(search) else { return Status::Searching };
        self.anneal.report(search, [Self::SETTINGS[0], Self::SETTINGS[1]], Self::LEVEL_PER_TEMPERATURE);
        let (temperature, most_work) = match self.cooling {
            Some((factor, moves)) => (
                range.hot * libm::pow(factor, (self.tried / moves) as f64),
                Search::STEP.min(moves * LEAST_TRIAL_WORK),
            ),
            None => (self.anneal.temperature(search, range), Search::STEP),
        };
        let level = temperature * Self::LEVEL_PER_TEMPERATURE;
        self.tried += self.anneal.run(search, range, most_work, |search, work| {
            walk::<HAS_THRESHOLD>(search, Search::random_transmitter, level, work)
        });
        if self.cooling.is_some() {
            search.report_schedule(libm::log(range.hot / temperature) / libm::log(range.hot / range.cold));
        }
        if self.cooling.is_some() && temperature < range.cold {
            self.anneal.finish(search, range);
            return Status::Converged;
        }
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        self.anneal.receive(migrant, search)
    }
}
