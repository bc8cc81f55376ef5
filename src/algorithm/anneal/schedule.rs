//! What the annealing methods share: a first feasible plan, a range of temperatures, and a schedule that stretches
//! to the budget. It is cut into rounds, after each of which the plan is recorded and the weights are revised.

use serde::{Deserialize, Serialize};

use super::probe::TemperatureProbe;
use super::range::TemperatureRange;
use crate::algorithm::Setting;
use crate::engine::moves::{HeatBath, Repair, RepairParams};
use crate::engine::weights::{self, CLOSING};
use crate::engine::{Elite, Instance, Search, geometric, goal};
use crate::tuning::tuning;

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
    "Workers that share one anneal, each on a thread if there is one; under a time budget, sa takes the spare threads",
);

/// The share of the budget that may go into finding a first feasible plan.
const REPAIR_SHARE: f64 = 0.03;
/// However late the temperatures are known, the schedule is laid out as if it began no later than this.
const LATEST_START: f64 = 0.99;
/// The factors on the first temperature of one anneal after another. Some plans only fall into order as a whole.
const REHEATS: [f64; 4] = [1.0, 2.0, 4.0, 8.0];
/// What is still broken is mended at any price in this last share of the schedule, or in so many last rounds.
const LAST_RESORT: f64 = 0.01;
const LAST_ROUNDS: f64 = 6.0;
/// Each time, that may take the work of so many rounds.
const MENDING_ROUNDS: u64 = 4;
/// An anneal of fewer rounds than this needs its closing stretch to mend its own plan.
const FEW_ROUNDS: f64 = 300.0;
/// From here on, broken rules get extra attention after each round: at first once, and in the end this often.
const NUDGE_FROM: f64 = 0.5;
const MOST_NUDGES: f64 = 40.0;
/// The swaps that each transmitter of a broken rule tries in a nudge.
const NUDGE_SWAPS: usize = 16;
/// After a round, nudging may take as much work again, and this at least.
const NUDGING: u64 = 8 * Search::STEP;
/// The least work of a round for each transmitter.
const LEAST_ROUND: u64 = 450;
/// The limits on a whole round, where that least allows.
const ROUND_WORK: [u64; 2] = [Search::STEP / 10, 30 * Search::STEP];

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
        SchedulePoint { anneal, progress, pace: (anneal as f64 + progress) / round as f64, round }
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

    /// A cold migrant always looks better than a hot plan, and taking it would end the anneal early. So it is only
    /// fused with the plan in the closing stretch.
    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let SchedulePoint { anneal, progress, pace, .. } = self.point(search);
        let is_rushed = pace > 1.0 / FEW_ROUNDS && !search.state.broken().is_empty();
        let is_hot = goal::is_energy(search.instance())
            && (progress < CLOSING || anneal + 1 < self.anneals || is_rushed);
        matches!(self.stage, Stage::Ready(_)) && search.state.is_complete() && !is_hot && search.fuse(migrant)
    }
}

/// A round's place on a schedule.
#[derive(Clone, Copy)]
pub struct SchedulePoint {
    /// Which anneal is under way, and how far it has come.
    pub anneal: usize,
    pub progress: f64,
    /// The progress that a round makes.
    pub pace: f64,
    /// From 1.
    pub round: u64,
}

impl SchedulePoint {
    pub fn temperature(self, range: TemperatureRange) -> f64 {
        TemperatureRange { hot: range.hot * REHEATS[self.anneal % REHEATS.len()], ..range }.at(self.progress)
    }

    /// Whether its anneal will have ended within two rounds, which leaves room for rounds of unequal length.
    pub fn is_last(self) -> bool {
        self.progress + 2.0 * self.pace >= 1.0
    }

    /// Records the plan and revises the weights.
    pub fn end_round(self, search: &mut Search, range: TemperatureRange) {
        let (Self { progress, pace, round, .. }, weight_rate) = (self, weights::weight_rate(self.pace));
        search.settle();
        weights::follow_anneal(&mut search.state, round, progress, weight_rate, range.weight);
        if !search.instance().has_soft_costs() {
            return;
        }
        if progress > NUDGE_FROM {
            let nudges =
                weight_rate * geometric(1.0, MOST_NUDGES, (progress - NUDGE_FROM) / (1.0 - NUDGE_FROM));
            nudge(search, self.temperature(range), nudges as usize);
        }
        // What has frozen in place needs a walk through other broken plans to come free.
        let is_ending = 1.0 - progress < LAST_RESORT.max(LAST_ROUNDS * pace);
        if is_ending && !search.state.broken().is_empty() {
            let mut repair = Repair::new(&search.state, RepairParams::LONG_MEMORY, &mut search.rng);
            mend(&mut repair, search, MENDING_ROUNDS * round_work(search.instance()));
        }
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

/// The work between two looks at the weights.
pub fn round_work(instance: &Instance) -> u64 {
    let count = instance.trxs.movable.len() as u64;
    (tuning().round_work as u64 * count).min(ROUND_WORK[1]).max(LEAST_ROUND * count).max(ROUND_WORK[0])
}

/// The rounds that the whole budget gives an island, at its pace so far.
pub fn rounds_in_budget(search: &Search) -> f64 {
    search.work() as f64 / round_work(search.instance()) as f64 / search.progress.max(f64::EPSILON)
}

/// Raises the weights of broken rules in small steps, and after each offers their transmitters a move.
/// Each rule is then mended at the least weight that does it, and so in about the cheapest way.
fn nudge(search: &mut Search, temperature: f64, times: usize) {
    let (state, rng) = (&mut search.state, &mut search.rng);
    if state.broken().is_empty() {
        return;
    }
    let (mut bath, end) = (
        HeatBath::new(state, temperature, rng).counting(),
        state.work + NUDGING.max(round_work(&state.instance)),
    );
    for _ in 0..times {
        let mut culprits = Vec::new();
        for rule in state.broken().to_vec() {
            state.find_culprits(rule as usize, &mut culprits);
        }
        if culprits.is_empty() || state.work > end {
            break;
        }
        rng.shuffle(&mut culprits);
        for trx in culprits {
            bath.draw_and_swap(state, trx as usize, NUDGE_SWAPS, rng);
        }
        weights::nudge(state);
    }
    search.record();
}

/// Works on the broken hard rules until there are none, or the work is done.
fn mend(repair: &mut Repair, search: &mut Search, work: u64) {
    let end = search.work() + work;
    while search.work() < end && !search.state.broken().is_empty() {
        repair.step(&mut search.state, &mut search.rng);
    }
    search.record();
}
