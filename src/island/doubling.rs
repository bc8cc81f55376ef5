//! `min_gain`: a run in stages, each a whole schedule of twice the length of the last, until one gains too little.
//!
//! One long schedule cannot tell when to stop, because an anneal has nothing to show until it ends.

use super::Run;
use crate::guard::Deadline;
use crate::model::Cost;

/// The first stage gives each island at least this much work, and this much for each transmitter. A shorter stage
/// gains or fails by chance, which would end the run too soon.
const LEAST_WORK: f64 = 2.5e8;
const LEAST_WORK_PER_TRANSMITTER: f64 = 5e5;
const WORK_PER_SECOND: f64 = 1e9;
/// However small the budget, it has room for two doublings.
const FEWEST_STAGES: f64 = 3.0;

impl Run {
    /// Cuts the schedule down to a first stage, of such a length that the last one ends with the budget.
    pub(super) fn begin_doubling(&mut self) {
        let schedule = &mut self.progress.schedule;
        let each = LEAST_WORK.max(LEAST_WORK_PER_TRANSMITTER * self.instance.transmitters() as f64);
        let least = if schedule.is_timed() {
            each / WORK_PER_SECOND
        } else {
            each * self.config.islands.len() as f64
        };
        let stages = libm::log2(schedule.left() / least + 1.0).floor().max(FEWEST_STAGES);
        schedule.begin_stage(schedule.left() / (libm::exp2(stages) - 1.0));
    }

    /// Once a stage is over, ends the run or starts the next. Every rank has to call this.
    pub(super) fn double_if_due(&mut self) {
        let is_stage_over = self.progress.schedule.left() == 0.0 || self.progress.are_all_idle();
        if self.progress.schedule.later == 0.0 || !is_stage_over || self.stop_reason().is_some() {
            return;
        }
        let outcome = self.outcome();
        let value = outcome.score.breaks_nothing_new().then_some(outcome.score.value);
        let least = self.config.min_gain.unwrap_or_default() / 100.0;
        let gains_little = |(before, now): (Cost, Cost)| {
            now == Cost::ZERO || (before - now).to_f64() < least * before.to_f64()
        };
        let before = std::mem::replace(&mut self.progress.stage_value, value);
        if outcome.optimal || outcome.proof.is_some() || before.zip(value).is_some_and(gains_little) {
            self.progress.has_diminished = true;
        } else {
            let schedule = &mut self.progress.schedule;
            schedule.begin_stage(2.0 * (schedule.length() + schedule.for_ties));
            self.follow_schedule();
            self.start_again(outcome, &Deadline::default())
                .expect("only a deadline stops islands from starting");
        }
    }
}
