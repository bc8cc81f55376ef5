//! What the annealing methods share: a first feasible plan, a temperature window, a schedule that
//! stretches to the budget, and weights for hard rules that follow it.
//!
//! Hard rules start cheap, since a huge fixed penalty freezes a search and a small one ends infeasible.
//! Each gains weight while it is broken, and slowly loses it otherwise.

use serde::{Deserialize, Serialize};

use super::window::{Survey, Window};
use super::{STEP, geometric};
use crate::engine::{Elite, Heat, Repair, Search, Tactics};

/// The share of the budget that may go into finding a first feasible plan.
const REPAIR_SHARE: f64 = 0.03;
/// From here on, broken rules gain weight fast and none loses any.
const CLOSING: f64 = 0.9;
/// What is still broken is mended at any price in this last share of the schedule, or in so many last rounds.
const LAST_RESORT: f64 = 0.01;
const LAST_ROUNDS: f64 = 3.0;
/// From here on, broken rules get extra attention after each round: at first once, and in the end this often.
const NUDGE_FROM: f64 = 0.5;
const MOST_NUDGES: f64 = 40.0;
/// What a broken rule gains in a nudge, and the swaps that each of its transmitters tries.
const NUDGE_GROWTH: f64 = 0.05;
const NUDGE_SWAPS: usize = 16;
/// Rounds between two fades of the weights.
const FADE_EVERY: u64 = 16;
/// The work of a round for each transmitter.
const ROUND: u64 = 1800;
// The rest comes from a random search on the COST 259 networks, at about a thousand rounds.
/// What a broken rule gains in a round, and what a kept one loses in a fade.
const GROWTH: f64 = 0.09;
const CLOSING_GROWTH: f64 = 0.05;
const FADE: f64 = 0.003;
/// The power of a run's shortness by which both are scaled.
const HASTE: f64 = 0.3;
/// The factor by which the least weight rises over the run.
const FLOOR_RISE: f64 = 1.6;

#[derive(Serialize, Deserialize)]
enum Stage {
    Repairing(Box<Repair>),
    Surveying(Survey),
    Ready(Window),
}

#[derive(Serialize, Deserialize)]
pub struct Furnace {
    stage: Stage,
    /// The temperatures that the user has set, in units of energy.
    given: [Option<f64>; 2],
    /// The budget's progress when the schedule began.
    began: f64,
    rounds: u64,
    /// The schedules that the budget is divided into.
    pub anneals: usize,
}

impl Furnace {
    /// `temperatures` are the first and the last in units of cost, where the user has set them.
    pub fn new(search: &mut Search, temperatures: [Option<f64>; 2]) -> Self {
        let unit = search.instance().scale.unit.to_f64();
        let stage = match search.best().fitness.violations > 0 && search.instance().scale.largest > 0 {
            true => Stage::Repairing(Repair::new(&search.state, Tactics::PATIENT, &mut search.rng).into()),
            false => Stage::Surveying(Survey::new(search)),
        };
        let given = temperatures.map(|temperature| temperature.map(|temperature| temperature / unit));
        Self { stage, given, began: search.progress, rounds: 0, anneals: 1 }
    }

    /// The window once it is known. Until then, this does a step towards it.
    pub fn window(&mut self, search: &mut Search) -> Option<Window> {
        match &mut self.stage {
            Stage::Ready(window) => return Some(*window),
            Stage::Repairing(repair) => {
                mend(repair, search, STEP);
                if search.state.broken().is_empty() || search.progress > self.began + REPAIR_SHARE {
                    self.stage = Stage::Surveying(Survey::new(search));
                }
            }
            Stage::Surveying(survey) => {
                let window = survey.step(search)?.for_warm_start(search);
                let [hot, cold] = [self.given[0].unwrap_or(window.hot), self.given[1].unwrap_or(window.cold)];
                (self.stage, self.began) =
                    (Stage::Ready(Window { hot, cold: cold.min(hot), ..window }), search.progress.min(0.99));
            }
        }
        None
    }

    /// Which anneal is under way, and how far it has come.
    fn position(&self, search: &Search) -> (usize, f64) {
        let done =
            ((search.progress - self.began) / (1.0 - self.began)).clamp(0.0, 1.0) * self.anneals as f64;
        let anneal = (done as usize).min(self.anneals - 1);
        (anneal, done - anneal as f64)
    }

    pub fn progress(&self, search: &Search) -> f64 {
        self.position(search).1
    }

    /// Anneals after the first try hotter windows too, since some plans only fall into order as a whole.
    pub fn temperature(&self, search: &Search, window: Window) -> f64 {
        let (anneal, progress) = self.position(search);
        Window { hot: window.hot * [1.0, 2.0, 4.0, 8.0][anneal % 4], ..window }.temperature(progress)
    }

    /// Moves the hot end of the window up by this factor, unless the user has set it.
    pub fn reheat(&mut self, factor: f64) {
        if let (Stage::Ready(window), None) = (&mut self.stage, self.given[0]) {
            window.hot *= factor;
        }
    }

    /// The work between two looks at the weights: about ten sweeps, and fewer on a very large network.
    pub fn round_work(search: &Search) -> u64 {
        let count = search.instance().movable.len() as u64;
        (ROUND * count).min(30 * STEP).max(450 * count).max(STEP / 10)
    }

    /// Records the plan and revises the weights.
    pub fn end_round(&mut self, search: &mut Search, window: Window) {
        search.settle();
        let (anneal, progress) = self.position(search);
        self.rounds += 1;
        // A run of few rounds has to get as far as a run of many, so its weights change faster.
        let pace = (anneal as f64 + progress) / self.rounds as f64;
        let haste = libm::pow(pace * 1000.0, HASTE).clamp(0.1, 8.0);
        let closing = progress > CLOSING;
        let floor = geometric(window.weight, FLOOR_RISE * window.weight, progress) as i64;
        if self.rounds.is_multiple_of(FADE_EVERY) {
            search.state.fade_kept(if closing { 1.0 } else { 1.0 - haste * FADE }, floor);
        }
        search.state.scale_broken(1.0 + haste * GROWTH + if closing { CLOSING_GROWTH } else { 0.0 });
        if progress > NUDGE_FROM && search.instance().scale.largest > 0 {
            let nudges = haste * geometric(1.0, MOST_NUDGES, (progress - NUDGE_FROM) / (1.0 - NUDGE_FROM));
            nudge(search, self.temperature(search, window), nudges as usize);
        }
        // What has frozen in place needs a walk through other broken plans to come free.
        let is_ending = 1.0 - progress < LAST_RESORT.max(LAST_ROUNDS * pace);
        if is_ending && search.instance().scale.largest > 0 && !search.state.broken().is_empty() {
            mend(
                &mut Repair::new(&search.state, Tactics::PATIENT, &mut search.rng),
                search,
                Self::round_work(search).min(8 * STEP),
            );
        }
    }

    /// A cold migrant always looks better than a hot plan, and taking it would end the anneal early. So
    /// until the closing stretch, the regions where it is better only go into the best plan, on the side.
    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        if !matches!(self.stage, Stage::Ready(_)) || !search.state.is_complete() {
            return false;
        }
        let has_schedule = !search.instance().objective.saves_spectrum();
        let (anneal, progress) = self.position(search);
        if has_schedule && (progress < CLOSING || anneal + 1 < self.anneals) {
            return false;
        }
        search.merge(migrant)
    }
}

/// Raises the weights of broken rules in small steps, and after each offers their transmitters a move.
/// Each rule is then mended at the least weight that does it, and so in about the cheapest way.
fn nudge(search: &mut Search, temperature: f64, times: usize) {
    let (state, rng) = (&mut search.state, &mut search.rng);
    if state.broken().is_empty() {
        return;
    }
    let (mut heat, end) = (Heat::new(state, temperature, rng), state.work + 8 * STEP);
    for _ in 0..times {
        let mut culprits = Vec::new();
        state
            .broken()
            .to_vec()
            .into_iter()
            .for_each(|rule| state.find_culprits(rule as usize, &mut culprits));
        if culprits.is_empty() || state.work > end {
            break;
        }
        rng.shuffle(&mut culprits);
        for trx in culprits.into_iter().map(|trx| trx as usize) {
            heat.stir(state, trx, NUDGE_SWAPS, rng);
        }
        state.scale_broken(1.0 + NUDGE_GROWTH);
    }
    search.record();
}

/// Works on the broken hard rules until there are none, or the work is done.
fn mend(repair: &mut Repair, search: &mut Search, work: u64) {
    let end = search.state.work + work;
    while search.state.work < end && !search.state.broken().is_empty() {
        repair.step(&mut search.state, &mut search.rng);
    }
    search.record();
}
