//! Finds the temperatures that are worth annealing at, so that nobody has to set them.
//!
//! A sample of the plan is cooled quickly while the share of moves that go clearly uphill is watched.
//! Above the temperature at which that share has fallen to about half its peak, a plan is a liquid and
//! time spent there is lost. Once it has almost vanished, only the last descent is left.

use serde::{Deserialize, Serialize};

use super::geometric;
use crate::engine::{Heat, Search};

/// The transmitters in the sample, and the draws at each temperature: as a rule, and on the tightest budget.
const SAMPLE: usize = 3000;
const LEAST_SAMPLE: usize = 150;
/// No transmitter is drawn more often than this at one temperature.
const MOST_DRAWS: usize = 50;
const COOLING: f64 = 0.82;
/// The temperature at which a survey ends, as rounding takes over.
const COLDEST: f64 = 2.0;
/// To stay near this share of the budget, a survey draws less, and cools by up to so many steps at once.
const SURVEY_SHARE: f64 = 0.15;
const LONGEST_STRIDE: f64 = 3.0;
/// The window's ends as shares of the peak.
const HOT_SHARE: f64 = 0.53;
const COLD_SHARE: f64 = 0.08;
/// The weight of hard rules during the measurement, in temperatures.
const FIRMNESS: f64 = 35.0;
/// The share of a schedule that its closing descent takes.
const QUENCH: f64 = 0.06;

/// Temperatures, in units of energy.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Window {
    pub hot: f64,
    pub cold: f64,
    /// The least weight of a hard rule.
    pub weight: f64,
}

impl Window {
    /// The temperature at a point of the schedule. The last stretch is a quick descent to almost nothing.
    pub fn temperature(&self, progress: f64) -> f64 {
        let quench = 1.0 - QUENCH;
        match progress < quench {
            true => geometric(self.hot, self.cold, progress / quench),
            false => geometric(self.cold, self.cold / 16.0, (progress - quench) / (1.0 - quench)),
        }
    }

    /// The cold end of the window, for a plan that is good already. One that a price on changes holds in
    /// place can take more heat.
    pub fn for_warm_start(self, search: &Search) -> Self {
        let is_tethered = search.instance().change_terms != Default::default();
        let share = if is_tethered { 0.5 } else { 0.75 };
        if search.warm { Self { hot: geometric(self.hot, self.cold, share), ..self } } else { self }
    }
}

/// A measurement under way.
#[derive(Serialize, Deserialize)]
pub struct Survey {
    /// Each temperature so far, and the uphill moves at it in [`SAMPLE`] draws.
    readings: Vec<(f64, u64)>,
    next: f64,
    /// The budget's progress at the start, and the draws since.
    began: f64,
    drawn: usize,
}

impl Survey {
    pub fn new(search: &Search) -> Self {
        Self {
            readings: Vec::new(),
            next: search.instance().scale.largest as f64,
            began: search.progress,
            drawn: 0,
        }
    }

    /// Takes one reading. When that was the last, puts the best plan back and returns the window.
    pub fn step(&mut self, search: &mut Search) -> Option<Window> {
        let scale = &search.instance().scale;
        if scale.largest == 0 {
            // With hard rules alone, all that matters is how their weight compares with the temperature.
            let weight = f64::from(scale.heaviest / 256).max(16.0);
            search.state.reweigh(|_, _, _| weight as i64);
            return Some(Window { hot: weight / 5.0, cold: weight / 10.0, weight });
        }
        if self.drawn == 0 {
            // A trial shows what draws cost.
            uphill_moves(search, self.next, LEAST_SAMPLE);
            self.drawn = LEAST_SAMPLE;
            return None;
        }
        let (draws, stride) = self.pace(search.progress - self.began);
        let draws = draws.min(MOST_DRAWS * search.instance().movable.len());
        let uphill = uphill_moves(search, self.next, draws);
        self.readings.push((self.next, uphill * SAMPLE as u64 / draws as u64));
        self.next *= libm::pow(COOLING, stride);
        self.drawn += draws;
        if self.next > COLDEST {
            return None;
        }
        let window = self.window();
        let best = search.best().slots.clone();
        search.state.adopt(&best);
        search.state.reweigh(|_, _, _| window.weight as i64);
        Some(window)
    }

    /// The draws for the next reading and the steps to cool after it, when this share of the budget is `spent`.
    fn pace(&self, spent: f64) -> (usize, f64) {
        let wanted = SAMPLE as f64 * libm::log(COLDEST / self.next) / libm::log(COOLING);
        let affordable = self.drawn as f64 * (SURVEY_SHARE - spent) / spent.max(1e-12);
        let excess = (wanted / affordable.max(1.0)).max(1.0);
        let stride = excess.sqrt().min(LONGEST_STRIDE);
        (LEAST_SAMPLE.max((SAMPLE as f64 * stride / excess) as usize), stride)
    }

    fn window(&self) -> Window {
        let peak = self.readings.iter().map(|&(_, uphill)| uphill).max().unwrap_or(0) as f64;
        let start = self.readings.iter().position(|&(_, uphill)| uphill as f64 >= peak).unwrap_or(0);
        let readings = &self.readings[start..];
        // Where the readings fall through a share of the peak, just after the reading `last`.
        let crossing = |share: f64, last: Option<usize>| {
            let last = last.unwrap_or(readings.len() - 1);
            let ((above, more), (below, fewer)) =
                (readings[last], *readings.get(last + 1).unwrap_or(&readings[last]));
            geometric(above, below, (more as f64 - share * peak) / more.saturating_sub(fewer).max(1) as f64)
        };
        let last = |share: f64| {
            crossing(share, readings.iter().rposition(|&(_, uphill)| uphill as f64 >= share * peak))
        };
        let first = |share: f64| {
            crossing(share, readings.windows(2).position(|pair| (pair[1].1 as f64) < share * peak))
        };

        // Costs that come in layers of very different sizes freeze one after another, and the readings rebound.
        let rebounds = |(index, &(_, uphill)): (usize, &(f64, u64))| {
            let lowest = readings[..=index].iter().map(|&(_, uphill)| uphill).min().unwrap_or(0);
            uphill as f64 > 1.3 * lowest as f64 + 0.1 * peak
        };
        if readings.iter().enumerate().any(rebounds) {
            let hot = first(HOT_SHARE);
            return Window { hot, cold: last(HOT_SHARE / 2.0), weight: FIRMNESS * hot / 7.0 };
        }
        let hot = last(HOT_SHARE);
        let cold = last(COLD_SHARE).clamp(hot / 7.0, hot / 4.0);
        // These factors come from a random search on the COST 259 networks.
        Window { hot: 0.92 * hot, cold: 0.65 * cold, weight: 15.0 * cold }
    }
}

/// Lets transmitters from the middle of the plan settle at a temperature, and counts how often so many draws go uphill.
fn uphill_moves(search: &mut Search, temperature: f64, draws: usize) -> u64 {
    let (instance, state) = (search.state.instance.clone(), &mut search.state);
    let start = instance.movable.len().saturating_sub(draws) / 2;
    let sample = &instance.movable[start..instance.movable.len().min(start + draws)];
    for class in instance.class(sample[0] as usize)..=instance.class(sample[sample.len() - 1] as usize) {
        let rules = instance.rules_of[class].iter().map(|&rule| rule as usize);
        let hard = rules.take_while(|&rule| rule < instance.hard_rules);
        hard.for_each(|rule| state.set_weight(rule, (FIRMNESS * temperature) as i64));
    }
    let mut heat = Heat::new(state, temperature, &mut search.rng);
    for _settle_then_measure in 0..2 {
        heat.baths.uphill = 0;
        sample
            .iter()
            .cycle()
            .take(draws)
            .for_each(|&trx| _ = heat.bathe(state, trx as usize, &mut search.rng));
    }
    state.recount();
    heat.baths.uphill
}
