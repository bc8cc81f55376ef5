//! What can be changed about a run that is resumed: its budget and its target.

use std::time::Duration;

use super::status::Condition;
use super::{Budget, Outcome, Requests, Run};
use crate::engine::Fitness;
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::Cost;

impl Run {
    /// Adds to the budget. A run that was over starts again, without a target that it has met and in one stage.
    pub fn extend(&mut self, extra: Budget) -> Result<()> {
        self.config.budget = extra;
        self.config.check(&self.host.registry)?;
        let outcome = self.outcome();
        let afresh = self.stop_reason().is_some() && !outcome.optimal && outcome.proof.is_none();
        self.progress.schedule.seconds = self.earlier_seconds;
        self.progress.schedule.extend(extra, afresh);
        self.follow_schedule();
        if !afresh {
            return Ok(());
        }
        if outcome.score.breaks_nothing_new() && Some(outcome.score.value) <= self.target() {
            self.config.target = None;
        }
        (self.config.min_gain, self.progress.stage_value, self.progress.has_diminished) = (None, None, false);
        let pause = self.host.pause.clone();
        self.start_again(outcome, &Deadline::new(None, &pause))
    }

    /// Fits what is left of every schedule into so much time, counted from the start of this process.
    pub fn finish_in(&mut self, time: Duration) {
        self.progress.schedule.seconds = self.earlier_seconds;
        self.progress.schedule.finish_in(time);
        (self.config.min_gain, self.progress.stage_value) = (None, None);
        self.follow_schedule();
    }

    /// Islands that had met the old target search on, and any that meets the new one ends the run.
    pub fn retarget(&mut self, target: Cost) {
        self.config.target = Some(target);
        for status in
            self.progress.statuses.iter_mut().filter(|status| status.condition == Condition::Reached)
        {
            status.condition = Condition::Searching;
        }
        self.with_round([0.0; 2], |round, _, islands| {
            let unproven =
                islands.iter_mut().filter(|island| island.status.condition != Condition::Exhausted);
            unproven.for_each(|island| island.check_goal(round));
        });
        self.sync_ranks(false, Requests::default());
    }

    /// Drops what was handed out under a schedule that has now changed.
    pub(super) fn follow_schedule(&mut self) {
        self.keep_back_for_ties();
        (self.config.budget, self.progress.open_round) = (self.progress.schedule.end, None);
        self.progress.statuses.iter_mut().for_each(|status| status.quota = [status.work; 2]);
    }

    /// Gives every island a new search from the best plan of the `outcome` so far.
    pub(super) fn start_again(&mut self, outcome: Outcome, deadline: &Deadline) -> Result<()> {
        for status in &mut self.progress.statuses {
            (status.best, status.has_mail) = (Fitness::WORST, false);
            if !matches!(status.condition, Condition::Panicked(_)) {
                status.condition = Condition::Searching;
            }
        }
        let plan = self.host.cluster.exchange(outcome.plan).swap_remove(0);
        self.start_islands(Some(&plan), self.progress.rounds as u64 + 1, deadline)?;
        (self.inherited, self.progress.inherited_from) = (Some((plan, outcome.score)), outcome.found_by);
        self.sync_new_islands();
        self.progress.start_credit();
        Ok(())
    }
}
