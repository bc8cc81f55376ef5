//! What the annealing methods share: a first feasible plan, a range of temperatures, and a schedule that stretches
//! to the budget.

use serde::{Deserialize, Serialize};

use super::probe::TemperatureProbe;
use super::range::TemperatureRange;
use super::round::{SchedulePoint, mend, rounds_in_budget};
use crate::algorithm::Setting;
use crate::engine::moves::{Repair, RepairParams};
use crate::engine::{Elite, Search, goal, weights};

pub const HOT: Setting = Setting::number(
    "initial_temperature",
    [1e-18, 1e15],
    None,
    "In units of cost; found from the share of uphill moves",
);
pub const COLD: Setting =
    Setting::number("final_temperature", [1e-18, 1e15], None, "In units of cost; found in the same way")
        .at_most(&HOT);

pub const WORKERS: Setting = Setting::count(
    "workers",
    [1, 1024],
    None,
    "Workers that share one anneal, each on a thread if there is one; count = \"auto\" sets it where a team pays",
);

/// The share of the budget that may go into finding a first feasible plan.
const REPAIR_SHARE: f64 = 0.03;
/// However late the temperatures are known, the schedule is laid out as if it began no later than this.
const LATEST_START: f64 = 0.99;
/// From this point of a schedule on, a plan is cold enough to be fused with a migrant.
const CLOSING: f64 = 0.9;
/// An anneal of fewer rounds than this needs its closing stretch to mend its own plan.
const FEW_ROUNDS: f64 = 300.0;

#[derive(Serialize, Deserialize)]
enum Stage {
    Repairing(Box<Repair>),
    Probing(TemperatureProbe),
    Ready(TemperatureRange),
}

#[derive(Serialize, Deserialize)]
pub struct AnnealSchedule {
    stage: Stage,
    /// The temperatures that the user has set, in units of energy.
    given: [Option<f64>; 2],
    /// The budget's progress when the schedule began.
    began: f64,
    rounds: u64,
    /// The anneals that the budget is divided into.
    pub anneals: usize,
}

impl AnnealSchedule {
    /// `temperatures` are the first and the last in units of cost, where the user has set them.
    pub fn new(search: &mut Search, temperatures: [Option<f64>; 2]) -> Self {
        let unit = search.instance().scale.unit.to_f64();
        let stage = match !search.best().fitness.is_feasible() && search.instance().has_soft_costs() {
            true => Stage::Repairing(
                Repair::new(&search.state, RepairParams::LONG_MEMORY, &mut search.rng).into(),
            ),
            false => Stage::Probing(TemperatureProbe::new(search)),
        };
        let given = temperatures.map(|temperature| temperature.map(|temperature| temperature / unit));
        Self { stage, given, began: search.progress, rounds: 0, anneals: 1 }
    }

    /// The temperatures, once they are known. Until then, this does a step towards them.
    pub fn prepare(&mut self, search: &mut Search) -> Option<TemperatureRange> {
        match &mut self.stage {
            Stage::Ready(range) => return Some(*range),
            Stage::Repairing(repair) => {
                mend(repair, search, Search::STEP);
                if search.state.broken().is_empty() || search.progress > self.began + REPAIR_SHARE {
                    self.stage = Stage::Probing(TemperatureProbe::new(search));
                }
            }
            Stage::Probing(probe) => {
                let range = probe.step(search)?.for_start(search).with_ends(self.given);
                let rounds = rounds_in_budget(search) / self.anneals as f64;
                weights::start_anneal(&mut search.state, range.weight, rounds);
                (self.stage, self.began) = (Stage::Ready(range), search.progress.min(LATEST_START));
            }
        }
        None
    }

    /// Where the present round is.
    pub fn point(&self, search: &Search) -> SchedulePoint {
        let done =
            ((search.progress - self.began) / (1.0 - self.began)).clamp(0.0, 1.0) * self.anneals as f64;
        let (anneal, round) = ((done as usize).min(self.anneals - 1), self.rounds + 1);
        let progress = done - anneal as f64;
        SchedulePoint { anneal, progress, pace: (anneal as f64 + progress) / round as f64 }
    }

    pub fn progress(&self, search: &Search) -> f64 {
        self.point(search).progress
    }

    pub fn temperature(&self, search: &Search, range: TemperatureRange) -> f64 {
        self.point(search).temperature(range)
    }

    pub fn phase(&self, search: &Search) -> &'static str {
        match self.stage {
            Stage::Repairing(_) => "repairing",
            Stage::Probing(_) => "finding temperatures",
            Stage::Ready(_) if self.progress(search) < CLOSING => "cooling",
            Stage::Ready(_) => "freezing",
        }
    }

    pub fn params(&self) -> Option<ScheduleParams> {
        let Stage::Ready(range) = self.stage else { return None };
        Some(ScheduleParams { range, began: self.began })
    }

    pub fn set_params(&mut self, params: ScheduleParams) {
        (self.stage, self.began) = (Stage::Ready(params.range), params.began);
    }

    /// Moves the hot end of the range up by this factor, unless the user has set it.
    pub fn reheat(&mut self, factor: f64) {
        if let (Stage::Ready(range), None) = (&mut self.stage, self.given[0]) {
            range.hot *= factor;
        }
    }

    /// Reports its first and last temperature, in units of cost times `factor`, as the values of these options.
    pub fn report(&self, search: &mut Search, options: [Setting; 2], factor: f64) {
        let Stage::Ready(range) = self.stage else { return };
        let unit = factor * search.instance().scale.unit.to_f64();
        search.report_choice(options[0].key, range.hot * unit);
        search.report_choice(options[1].key, range.cold * unit);
    }

    pub fn end_round(&mut self, search: &mut Search, range: TemperatureRange) {
        self.point(search).end_round(search, range);
        self.rounds += 1;
    }

    /// Counts a round that was spent on the side. It took its share of the budget, so without it the schedule would
    /// seem short, and would raise the weights too fast.
    pub fn skip_round(&mut self) {
        self.rounds += 1;
    }

    /// A cold migrant always looks better than a hot plan, and taking it would end the anneal early. So it is only
    /// fused with the plan in the closing stretch.
    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let SchedulePoint { anneal, progress, pace, .. } = self.point(search);
        let is_hot = goal::is_energy(search.instance()) && (progress < CLOSING || anneal + 1 < self.anneals);
        if is_hot || !matches!(self.stage, Stage::Ready(_)) {
            return false;
        }
        search.catch_up();
        let is_rushed = goal::is_energy(search.instance())
            && pace > 1.0 / FEW_ROUNDS
            && !search.state.broken().is_empty();
        search.state.is_complete() && !is_rushed && search.fuse(migrant)
    }
}

/// What decides the temperature at each point of the budget.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct ScheduleParams {
    pub range: TemperatureRange,
    began: f64,
}

impl ScheduleParams {
    pub fn mean(all: impl ExactSizeIterator<Item = Self> + Clone) -> Self {
        let mean = |part: fn(Self) -> f64| all.clone().map(part).sum::<f64>() / all.len() as f64;
        let [hot, cold, weight] =
            [mean(|of| of.range.hot), mean(|of| of.range.cold), mean(|of| of.range.weight)];
        Self { range: TemperatureRange { hot, cold, weight }, began: mean(|of| of.began) }
    }
}
