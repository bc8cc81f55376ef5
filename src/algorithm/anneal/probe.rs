//! Finds the temperatures that are worth annealing at, so that nobody has to set them.
//!
//! A sample of the plan is cooled quickly while the share of moves that go clearly uphill is watched.
//! Above the temperature at which that share has fallen to about half its peak, a plan is a liquid and
//! time spent there is lost. Once it has almost vanished, only the last descent is left.

use serde::{Deserialize, Serialize};

use super::range::TemperatureRange;
use crate::engine::moves::HeatBath;
use crate::engine::{Energy, Search, geometric, weights};
use crate::tuning::{Tuning, tuning};

/// The transmitters in the sample, and the draws at each temperature: as a rule, and on the tightest budget.
const SAMPLE: usize = 3000;
const LEAST_SAMPLE: usize = 150;
/// No transmitter is drawn more often than this at one temperature.
const MOST_DRAWS: usize = 50;
const COOLING: f64 = 0.82;
/// The temperature at which a probe ends, as rounding takes over.
const COLDEST: f64 = 2.0;
/// To stay near this share of the budget, a probe draws less, and cools by up to so many steps at once.
const BUDGET_SHARE: f64 = 0.15;
const LONGEST_STRIDE: f64 = 3.0;
/// A reading has rebounded if it exceeds the lowest before it by this factor and this share of the peak.
const REBOUND: (f64, f64) = (1.3, 0.1);
/// With hard rules alone, their weight in first and in last temperatures.
const WEIGHT_IN_TEMPERATURES: [f64; 2] = [5.0, 10.0];
/// The least and the greatest ratio of the first temperature to the last.
const RATIOS: [f64; 2] = [4.0, 7.0];

#[derive(Clone, Copy, Serialize, Deserialize)]
struct Reading {
    temperature: f64,
    /// In [`SAMPLE`] draws.
    uphill: u64,
}

/// A measurement under way.
#[derive(Serialize, Deserialize)]
pub struct TemperatureProbe {
    readings: Vec<Reading>,
    next: f64,
    /// The budget's progress at the start, and the draws since.
    began: f64,
    drawn: usize,
}

impl TemperatureProbe {
    pub fn new(search: &Search) -> Self {
        Self {
            readings: Vec::new(),
            next: search.instance().scale.largest as f64,
            began: search.progress,
            drawn: 0,
        }
    }

    /// Takes one reading. When that was the last, puts the best plan back and returns the range.
    pub fn step(&mut self, search: &mut Search) -> Option<TemperatureRange> {
        if !search.instance().has_soft_costs() {
            let weight = weights::floor_without_costs(search.instance());
            weights::level(&mut search.state, weight as Energy);
            let [hot, cold] = WEIGHT_IN_TEMPERATURES.map(|ratio| weight / ratio);
            return Some(TemperatureRange { hot, cold, weight });
        }
        if self.drawn == 0 {
            // A trial shows what draws cost.
            uphill_moves(search, self.next, LEAST_SAMPLE);
            self.drawn = LEAST_SAMPLE;
            return None;
        }
        let (draws, stride) = self.pace(search.progress - self.began);
        let draws = draws.min(MOST_DRAWS * search.movable().len());
        let uphill = uphill_moves(search, self.next, draws) * SAMPLE as u64 / draws as u64;
        self.readings.push(Reading { temperature: self.next, uphill });
        self.next *= libm::pow(COOLING, stride);
        self.drawn += draws;
        if self.next > COLDEST {
            return None;
        }
        let (range, best) = (self.range(), search.best().slots.clone());
        search.state.adopt(&best);
        weights::level(&mut search.state, range.weight as Energy);
        Some(range)
    }

    /// The draws for the next reading and the steps to cool after it, when this share of the budget is `spent`.
    fn pace(&self, spent: f64) -> (usize, f64) {
        let wanted = SAMPLE as f64 * libm::log(COLDEST / self.next) / libm::log(COOLING);
        let affordable = self.drawn as f64 * (BUDGET_SHARE - spent) / spent.max(1e-12);
        // Fewer draws and longer strides each make up the square root of the excess.
        let excess = (wanted / affordable.max(1.0)).max(1.0);
        let stride = excess.sqrt().min(LONGEST_STRIDE);
        (LEAST_SAMPLE.max((SAMPLE as f64 * stride / excess) as usize), stride)
    }

    fn range(&self) -> TemperatureRange {
        let &Tuning { hot_share, cold_share, hot_factor, cold_factor, .. } = tuning();
        let peak = self.readings.iter().map(|reading| reading.uphill).max().unwrap_or(0);
        let readings =
            &self.readings[self.readings.iter().position(|reading| reading.uphill == peak).unwrap_or(0)..];
        let reaches = |reading: &Reading, share: f64| reading.uphill as f64 >= share * peak as f64;
        // Where the readings fall through a share of the peak, just after the reading `last`.
        let crossing = |share: f64, last: Option<usize>| {
            let last = last.unwrap_or(readings.len() - 1);
            let (above, below) = (readings[last], *readings.get(last + 1).unwrap_or(&readings[last]));
            let fall = above.uphill.saturating_sub(below.uphill).max(1) as f64;
            geometric(
                above.temperature,
                below.temperature,
                (above.uphill as f64 - share * peak as f64) / fall,
            )
        };
        let last = |share| crossing(share, readings.iter().rposition(|reading| reaches(reading, share)));
        let first = |share| crossing(share, readings.windows(2).position(|pair| !reaches(&pair[1], share)));

        // Costs that come in layers of very different sizes freeze one after another, and the readings rebound.
        let rebounds = |(index, reading): (usize, &Reading)| {
            let lowest = readings[..=index].iter().map(|reading| reading.uphill).min().unwrap_or(0);
            reading.uphill as f64 > REBOUND.0 * lowest as f64 + REBOUND.1 * peak as f64
        };
        if readings.iter().enumerate().any(rebounds) {
            let hot = first(hot_share);
            return TemperatureRange {
                hot,
                cold: last(hot_share / 2.0),
                weight: weights::floor_for_layers(hot),
            };
        }
        let hot = last(hot_share);
        let cold = last(cold_share).clamp(hot / RATIOS[1], hot / RATIOS[0]);
        TemperatureRange { hot: hot_factor * hot, cold: cold_factor * cold, weight: weights::floor_for(cold) }
    }
}

/// Lets transmitters from the middle of the plan settle at a temperature, and counts how often so many draws go uphill.
fn uphill_moves(search: &mut Search, temperature: f64, draws: usize) -> u64 {
    let (instance, state, rng) = (search.state.instance.clone(), &mut search.state, &mut search.rng);
    let movable = &instance.trxs.movable;
    let start = movable.len().saturating_sub(draws) / 2;
    let sample = &movable[start..movable.len().min(start + draws)];
    let [first, last] = [sample[0], sample[sample.len() - 1]].map(|trx| instance.class(trx as usize));
    weights::level_for_probe(state, first..=last, temperature);
    let mut bath = HeatBath::new(state, temperature, rng);
    for _settle_then_measure in 0..2 {
        bath.uphill.draws = 0;
        sample.iter().cycle().take(draws).for_each(|&trx| _ = bath.draw(state, trx as usize, rng));
    }
    state.recount();
    bath.uphill.draws
}
