//! Stages 5 to 7 of divide and conquer: searches within the bands and over the whole spectrum, in turn.

use serde::{Deserialize, Serialize};

use super::allocate::cut;
use super::cycles::Cycles;
use super::improve::Searchers;
use crate::algorithm::anneal::{
    AnnealSchedule, SchedulePoint, TemperatureRange, Turn, round_work, rounds_in_budget,
};
use crate::algorithm::baseline::classic::LEAST_TRIAL_WORK;
use crate::engine::Search;

/// The share of the budget after which stage 8 begins.
const CLOSING: f64 = 0.99;
/// Left to the budget, a cycle has at least so many rounds, and there are at most so many cycles.
const ROUNDS_PER_CYCLE: f64 = 4.0;
const MOST_CYCLES: f64 = 200.0;
/// A cut shifts at random by one part in so many of a band.
const JITTER: usize = 3;
/// A turn takes at least one part in so many of a round, and at most this much.
const SHORTEST_TURN: u64 = 10;
const LONGEST_TURN: u64 = 20 * Search::STEP;

/// What the options say of the stages.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Timing {
    pub cycles: Option<usize>,
    pub global_share: f64,
    /// Whether each stage is a whole anneal, and not a stretch of one.
    pub is_afresh: bool,
    /// The factor from one temperature to the next and the moves at each, where the budget does not set the pace.
    pub cooling: Option<(f64, u64)>,
}

#[derive(Serialize, Deserialize)]
pub struct Alternation {
    timing: Timing,
    cycles: Cycles,
    /// The budget's progress when stage 5 began, and at the last turn.
    began: f64,
    seen: f64,
    /// The work since the weights were last revised, and how often they have been in this stage.
    spent: u64,
    rounds: u64,
}

impl Alternation {
    pub fn new(timing: Timing, search: &mut Search) -> Self {
        let rounds = rounds_in_budget(search);
        let fitting =
            if timing.is_afresh { 1.0 } else { (rounds / ROUNDS_PER_CYCLE).clamp(1.0, MOST_CYCLES) };
        let count = timing.cycles.unwrap_or(fitting as usize);
        search.report_choice("cycles", count as f64);
        let (began, cycles) =
            (search.progress.min(CLOSING - f64::EPSILON), Cycles::new(count, timing.global_share));
        Self { timing, cycles, began, seen: began, spent: 0, rounds: 0 }
    }

    /// The share of the budget that a cycle has.
    fn cycle_length(&self) -> f64 {
        (CLOSING - self.began) / self.cycles.count() as f64
    }

    /// Takes one turn at the stage that is due. Returns whether the last stage is over.
    pub fn step(
        &mut self,
        search: &mut Search,
        searchers: &mut Searchers,
        schedule: &mut AnnealSchedule,
        range: TemperatureRange,
    ) -> bool {
        if self.timing.cooling.is_none() {
            let passed = search.progress - std::mem::replace(&mut self.seen, search.progress);
            self.spend(search, searchers, passed / self.cycle_length());
            if self.cycles.is_over() || search.progress >= CLOSING {
                return true;
            }
        }
        let (before, is_global) = (search.work(), self.cycles.is_global());
        let (temperature, work) = (self.temperature(search, schedule, range), self.turn_work(search));
        let turn = Turn { temperature, range, work, part: 0..work };
        let trials = if is_global {
            searchers.global.over_all(search, &turn)
        } else {
            searchers.in_bands(search, &turn)
        };
        search.count(if is_global { "global_work" } else { "band_work" }, search.work() - before);
        self.spent += search.work() - before;
        search.share_effort(temperature);
        self.revise_weights(search, schedule, range);
        if let Some((factor, moves)) = self.timing.cooling {
            let stage = levels(range, factor) * moves as f64;
            self.spend(search, searchers, self.cycles.share() * trials.max(1) as f64 / stage);
            search.report_schedule(self.cycles.progress());
        }
        self.cycles.is_over()
    }

    fn temperature(&self, search: &Search, schedule: &AnnealSchedule, range: TemperatureRange) -> f64 {
        let done = self.cycles.stage_progress();
        match self.timing.cooling {
            Some((factor, _)) => range.hot * libm::pow(factor, (done * levels(range, factor)).floor()),
            None if self.timing.is_afresh => range.at(done),
            None => range.at(schedule.progress(search) / CLOSING),
        }
    }

    /// A round, or what is left of the stage or fits one temperature. Bands get two, since merging is dear.
    fn turn_work(&self, search: &Search) -> u64 {
        let round = round_work(search.instance());
        let most = if self.cycles.is_global() { round } else { 2 * round };
        let wanted = match self.timing.cooling {
            Some((_, moves)) => moves.saturating_mul(LEAST_TRIAL_WORK),
            None => {
                let rounds = self.cycles.left() * self.cycle_length() * rounds_in_budget(search);
                ((rounds * round as f64) as u64).max(round / SHORTEST_TURN)
            }
        };
        wanted.min(most).min(LONGEST_TURN)
    }

    fn revise_weights(
        &mut self,
        search: &mut Search,
        schedule: &mut AnnealSchedule,
        range: TemperatureRange,
    ) {
        if self.spent < round_work(search.instance()) {
            search.state.recount();
            return;
        }
        (self.spent, self.rounds) = (0, self.rounds + 1);
        if self.timing.is_afresh {
            let progress = self.cycles.stage_progress();
            SchedulePoint { anneal: 0, progress, pace: progress / self.rounds as f64 }
                .end_round(search, range);
        } else {
            schedule.end_round(search, range);
        }
    }

    /// Charges a share of a cycle to the stage, and prepares the next if that ends it.
    fn spend(&mut self, search: &mut Search, searchers: &mut Searchers, share: f64) {
        let stage = self.cycles.name();
        if !self.cycles.spend(share) {
            return;
        }
        if self.timing.is_afresh {
            search.catch_up();
        }
        if search.catch_up_if_due() {
            search.record();
        }
        search.note(stage);
        search.count("stages", 1);
        self.rounds = 0;
        if self.timing.is_afresh {
            search.return_to_best();
        }
        // Stage 6 moves transmitters between bands, so the cuts follow. Within one anneal they also shift at
        // random, so that no slot stays beside one.
        let (instance, count) = (search.state.instance.clone(), searchers.local.len());
        let jitter = if self.timing.is_afresh { 0 } else { instance.grid.width().div_ceil(JITTER * count) };
        searchers.bands = cut(&instance.usage(&search.leading_slots()), count, jitter, &mut search.rng);
    }
}

/// The temperatures from the first to the last, where each is `factor` times the one before.
fn levels(range: TemperatureRange, factor: f64) -> f64 {
    (libm::log(range.cold / range.hot) / libm::log(factor)).ceil().max(1.0)
}
