//! The length of the tabu list, which plays the part of a temperature.
//!
//! No formula gives it. Transmitters with many cheap channels soak up the list before any other has to move, and how
//! many of those there are differs tenfold between networks. What a list does can be measured, though: how many of
//! the most tightly bound transmitters it keeps moving. So the length is steered until that share follows a schedule,
//! from a plan that flows to one that has all but frozen.

use serde::{Deserialize, Serialize};

use crate::engine::{Energy, Instance, Search, Slot, geometric};
use crate::sorting::Sorting;

/// One part in so many of the transmitters is watched, and at least this many.
const WATCHED: usize = 4;
const LEAST_WATCHED: usize = 20;
/// The iterations between two readings, for each transmitter.
const WINDOW: u64 = 30;
/// The share of the watched transmitters that is to move within that many: at first, and in the end.
const MOBILITY: [f64; 2] = [0.75, 0.07];
/// How far down that range a given plan starts.
const WARM_START: f64 = 0.75;
/// The first guess for each transmitter: from scratch, and from a given plan.
const GUESSES: [f64; 2] = [4.0, 0.6];
/// The factor by which the list shrinks over the budget without any reading, which is all that a short run has.
const DRIFT: f64 = 4.0;
/// The power of a reading's error by which it corrects the length: at most, and for each share of the budget.
const MOST_GAIN: f64 = 0.3;
const GAIN: f64 = 10.0;
/// From this point of the schedule on, the list shrinks by this factor whatever the readings say.
const QUENCH_FROM: f64 = 0.9;
const QUENCH: f64 = 4.0;
/// No more than this share of all moves is tabu.
const MOST_TABU: f64 = 0.5;
/// For each transmitter, a list that only lets a plan settle. Moves that cost nothing can keep a plan moving under
/// any list, so no reading cuts it below this.
pub const SHORT_LIST: f64 = 0.3;
/// A shorter list would let a move be undone at once.
pub const SHORTEST: f64 = 2.0;
/// One search stops gaining at about this much work times the fourth power of the transmitters.
const SATURATION: f64 = 2.7;
/// The least work of a pass, which leaves the list time to find its length.
const SHORTEST_PASS: f64 = 2e8;
/// The share of the budget that shows how much work the whole will have.
const TRIAL: f64 = 0.005;

#[derive(Serialize, Deserialize)]
pub enum ListLength {
    /// The paper's: multiplied by a factor every so many iterations, until it is below the last length.
    Stepped {
        ends: [f64; 2],
        factor: f64,
        every: u64,
    },
    /// From one given length to another over the budget.
    Stretched([f64; 2]),
    Calibrated(Calibration),
}

impl ListLength {
    pub fn at(&self, progress: f64, iterations: u64) -> f64 {
        match self {
            Self::Stepped { ends, factor, every } => {
                ends[0] * libm::pow(*factor, (iterations / every) as f64)
            }
            Self::Stretched([first, last]) => geometric(*first, *last, progress),
            Self::Calibrated(calibration) => calibration.length(progress),
        }
    }

    /// The share of a stepped schedule that is done, which is 1 once the list is below its last length.
    pub fn done(&self, iterations: u64) -> Option<f64> {
        let Self::Stepped { ends: [first, last], factor: factor @ ..1.0, every } = *self else { return None };
        let steps = (libm::log(last / first) / libm::log(factor)).floor() + 1.0;
        Some(iterations as f64 / (steps * every as f64))
    }
}

#[derive(Serialize, Deserialize)]
pub struct Calibration {
    /// The transmitters that are watched, each with its slot at the last reading.
    watched: Vec<(u32, Slot)>,
    /// The iterations and the progress then, and the readings so far.
    since: (u64, f64),
    readings: u32,
    /// Where the schedule of mobility starts.
    from: f64,
    /// The length, but for its drift and its quench.
    scale: f64,
    shortest: f64,
    longest: f64,
}

impl Calibration {
    pub fn new(search: &Search) -> Self {
        let (instance, count) = (search.instance(), search.movable().len());
        let mut trxs = instance.trxs.movable.clone();
        trxs.order_by_key(|&trx| -coupling_strength(instance, instance.class(trx as usize)));
        trxs.truncate((count / WATCHED).max(LEAST_WATCHED));
        let moves: usize = search.movable().map(|trx| instance.domain(instance.class(trx)).slots.len()).sum();
        let longest = (MOST_TABU * moves as f64).max(SHORTEST);
        Self {
            watched: trxs.into_iter().map(|trx| (trx, search.slot(trx as usize))).collect(),
            since: (0, search.progress),
            readings: 0,
            from: if search.warm { WARM_START } else { 0.0 },
            scale: (GUESSES[usize::from(search.warm)] * count as f64).min(longest),
            shortest: (SHORT_LIST * count as f64).clamp(SHORTEST, longest),
            longest,
        }
    }

    fn length(&self, progress: f64) -> f64 {
        let quench = geometric(1.0, QUENCH, ((progress - QUENCH_FROM) / (1.0 - QUENCH_FROM)).max(0.0));
        (self.scale / self.drift(progress) / quench).max(SHORTEST)
    }

    fn drift(&self, progress: f64) -> f64 {
        libm::pow(DRIFT, (1.0 - self.from) * progress)
    }

    /// Takes a reading if one is due, and corrects the length by it.
    pub fn follow(&mut self, search: &Search, iterations: u64, progress: f64) {
        if iterations < self.since.0 + WINDOW * search.transmitters() as u64 || progress > QUENCH_FROM {
            return;
        }
        // Twins that only trade their slots have not moved the plan.
        let mut before = search.state.slots().to_vec();
        self.watched.iter().for_each(|&(trx, slot)| before[trx as usize] = slot);
        let mobility =
            search.instance().distance(&before, search.state.slots()) as f64 / self.watched.len() as f64;
        let wanted =
            geometric(MOBILITY[0], MOBILITY[1], self.from + (1.0 - self.from) * progress / QUENCH_FROM);
        self.readings = self.readings.saturating_add(1);
        // The first readings have to find the right size, and later ones only to follow the schedule.
        let gain =
            (GAIN * (progress - self.since.1)).clamp(MOST_GAIN / f64::from(self.readings).sqrt(), MOST_GAIN);
        let error = (1.0 - mobility / wanted).max(-1.0);
        let drift = self.drift(progress);
        self.scale =
            (self.scale * libm::exp(gain * error)).clamp(self.shortest * drift, self.longest * drift);
        self.start_reading(search, iterations, progress);
    }

    /// Call this when something else has changed the plan.
    pub fn start_reading(&mut self, search: &Search, iterations: u64, progress: f64) {
        self.watched.iter_mut().for_each(|(trx, slot)| *slot = search.slot(*trx as usize));
        self.since = (iterations, progress);
    }
}

/// What a member of `class` pays its neighbours over all slots, with a broken rule at the largest soft cost.
fn coupling_strength(instance: &Instance, class: usize) -> Energy {
    let rule = instance.scale.largest.max(1);
    let paid = instance.pair_costs(class).map(|(other, pair)| {
        let barred = if pair.has_rules() { (2 * instance.rules.separation(&pair) - 1).max(0) } else { 0 };
        let each = Energy::from(pair.co) + 2 * Energy::from(pair.adjacent) + rule * Energy::from(barred);
        each.saturating_mul(instance.classes[other].size.into())
    });
    paid.fold(0, Energy::saturating_add)
}

/// Cuts a long budget into several searches from scratch.
///
/// On a small problem a list that shrinks more slowly soon stops helping: the search stays in the valley that it first
/// settled in. The paper takes the best of five runs for the same reason.
#[derive(Serialize, Deserialize)]
pub struct Passes {
    /// Unknown until the trial is over.
    count: Option<usize>,
    /// From 0.
    current: usize,
}

impl Passes {
    /// A search from a given plan stays near that plan, in one pass.
    pub fn new(search: &Search) -> Self {
        Self { count: search.warm.then_some(1), current: 0 }
    }

    /// Returns whether a new pass begins at this `progress` through the budget.
    pub fn advance(&mut self, search: &mut Search, progress: f64) -> bool {
        if self.count.is_none() && progress >= TRIAL {
            let enough = SATURATION * (search.movable().len() as f64).powi(4);
            let passes = search.work() as f64 / progress / enough.max(SHORTEST_PASS);
            self.count = Some((passes as usize).max(1));
        }
        let count = self.count.unwrap_or(1);
        let due = ((progress * count as f64) as usize).min(count - 1);
        let begins = std::mem::replace(&mut self.current, due) != due;
        if begins {
            search.count("restarts", 1);
        }
        begins
    }

    /// How far the present pass has come.
    pub fn within(&self, progress: f64) -> f64 {
        (progress * self.count.unwrap_or(1) as f64 - self.current as f64).clamp(0.0, 1.0)
    }
}
