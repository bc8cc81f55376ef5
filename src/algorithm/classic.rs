//! The two classic walks, one random move at a time: Metropolis annealing and threshold accepting.
//!
//! Both take every move that is no worse. Annealing takes a worse one with a chance that falls with
//! its cost, and threshold accepting takes it if the cost is below the threshold.

use serde::{Deserialize, Serialize};

use super::furnace::Furnace;
use super::sa::{COLD, HOT};
use super::{Algorithm, Options, STEP, Setting, Status};
use crate::engine::{Elite, Rng, Search, State, work};

pub const METROPOLIS: bool = false;
pub const THRESHOLD: bool = true;

const FIRST_THRESHOLD: Setting = Setting::number(
    "initial_threshold",
    [1e-18, 1e15],
    None,
    "In units of cost; found from the share of uphill moves",
);
const LAST_THRESHOLD: Setting =
    Setting::number("final_threshold", [1e-18, 1e15], None, "In units of cost; found in the same way");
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

/// Tries random moves of `trxs` for this much work, and returns how many. Leaves the list of broken rules out of date.
pub fn walk<const HAS_THRESHOLD: bool>(
    state: &mut State,
    trxs: &[u32],
    level: f64,
    work: u64,
    rng: &mut Rng,
) -> u64 {
    /// Beyond this many temperatures, no draw would let a move through.
    const HOPELESS: f64 = 20.0;
    let (end, mut tried) = (state.work + work, 0);
    while state.work < end && !trxs.is_empty() {
        let trx = rng.pick(trxs) as usize;
        let slot = state.random_slot(trx, rng);
        let change = f64::from(state.cost(trx, slot) - state.current_cost(trx));
        let accepted = match HAS_THRESHOLD {
            _ if change <= 0.0 => true,
            true => change < level,
            false => change < HOPELESS * level && rng.unit() < libm::exp(-change / level),
        };
        if accepted {
            state.slide(trx, slot);
        }
        state.work += 2 * work::DRAW + work::DELTA;
        tried += 1;
    }
    tried
}

#[derive(Serialize, Deserialize)]
pub struct Classic<const HAS_THRESHOLD: bool> {
    furnace: Furnace,
    /// The factor between levels, and the moves at each.
    cooling: Option<(f64, u64)>,
    tried: u64,
    /// The work that has gone into this round.
    spent: u64,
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
        &[HOT, COLD, COOLING, LEVEL]
    };
    const SCHEDULED: bool = true;

    fn start(options: &Options, search: &mut Search) -> Self {
        let temperatures = [0, 1]
            .map(|end| options.number(&Self::SETTINGS[end]).map(|level| level / Self::LEVEL_PER_TEMPERATURE));
        let moves = (options.count(&LEVEL).unwrap_or(1) * search.instance().movable.len()) as u64;
        Self {
            furnace: Furnace::new(search, temperatures),
            cooling: options.number(&COOLING).map(|factor| (factor, moves)),
            tried: 0,
            spent: 0,
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let Some(window) = self.furnace.window(search) else { return Status::Searching };
        let temperature = match self.cooling {
            Some((factor, moves)) => window.hot * libm::pow(factor, (self.tried / moves) as f64),
            None => self.furnace.temperature(search, window),
        };
        let (instance, round) = (search.state.instance.clone(), 2 * Furnace::round_work(search));
        let work = (round - self.spent)
            .min(STEP)
            .min(self.cooling.map_or(u64::MAX, |(_, moves)| moves * work::DELTA));
        let level = temperature * Self::LEVEL_PER_TEMPERATURE;
        self.tried +=
            walk::<HAS_THRESHOLD>(&mut search.state, &instance.movable, level, work, &mut search.rng);
        self.spent += work;
        let finished = self.cooling.is_some() && temperature < window.cold;
        if self.spent >= round || finished {
            self.furnace.end_round(search, window);
            self.spent = 0;
        }
        if finished { Status::Converged } else { Status::Searching }
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        self.furnace.receive(migrant, search)
    }
}
