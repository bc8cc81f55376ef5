//! What can be changed about a run that is resumed: its budget and its target.

use std::time::Duration;

use rayon::prelude::*;

use super::setup::has_start;
use super::{Budget, Condition, IslandConfig, IslandStatus, Outcome, Requests, Run};
use crate::engine::{Fitness, goal};
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::Cost;

/// A new schedule can rival the best plan from scratch if it is at least this share of all that has been spent.
const ROOM_FROM_SCRATCH: f64 = 0.5;
/// Up to this point a schedule is hot and has nothing to lose, but its method has sized itself for the old budget.
/// It then does better to start again than to be squeezed.
const BARELY_BEGUN: f64 = 0.1;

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
    pub fn finish_in(&mut self, time: Duration) -> Result<()> {
        self.progress.schedule.seconds = self.earlier_seconds;
        self.progress.schedule.finish_in(time);
        (self.config.min_gain, self.progress.stage_value) = (None, None);
        self.follow_schedule();
        let progress = self.progress.schedule.progress();
        let has_barely_begun = |(island, status): (&IslandConfig, &IslandStatus)| {
            let is_scheduled = island.entry(&self.host.registry).scheduled && island.window.holds(progress);
            is_scheduled && status.is_searching() && island.window.within(progress) < BARELY_BEGUN
        };
        let chosen: Vec<bool> =
            self.config.islands.iter().zip(&self.progress.statuses).map(has_barely_begun).collect();
        if !chosen.contains(&true) {
            return Ok(());
        }
        let (outcome, pause) = (self.outcome(), self.host.pause.clone());
        self.restart(&chosen, outcome, &Deadline::new(None, &pause))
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
        self.check_inherited();
    }

    /// Drops what was handed out under a schedule that has now changed.
    pub(super) fn follow_schedule(&mut self) {
        self.keep_back_for_ties();
        (self.config.budget, self.progress.open_round) = (self.progress.schedule.end, None);
        self.progress.statuses.iter_mut().for_each(|status| status.quota = [status.work; 2]);
    }

    /// Gives every island a new search, after the `outcome` so far.
    pub(super) fn start_again(&mut self, outcome: Outcome, deadline: &Deadline) -> Result<()> {
        self.restart(&vec![true; self.config.islands.len()], outcome, deadline)
    }

    /// The `chosen` islands set out from the best plan. But a schedule that starts from a good plan only polishes it, so
    /// where there is budget for more, it starts from scratch and meets that plan as an elite.
    fn restart(&mut self, chosen: &[bool], outcome: Outcome, deadline: &Deadline) -> Result<()> {
        for (status, _) in self.progress.statuses.iter_mut().zip(chosen).filter(|(_, is_chosen)| **is_chosen)
        {
            (status.best, status.has_mail) = (Fitness::WORST, false);
            if !matches!(status.condition, Condition::Panicked(_)) {
                status.condition = Condition::Searching;
            }
        }
        let schedule = &self.progress.schedule;
        let has_room = schedule.left() >= ROOM_FROM_SCRATCH * schedule.position();
        let may_melt = has_room && goal::is_energy(&self.instance) && !has_start(&self.problem);
        let plan = self.host.cluster.exchange(outcome.plan).swap_remove(0);
        let (slots, generation) = (self.instance.slots(&plan), self.progress.rounds as u64 + 1);
        let own: Vec<_> = self.islands.iter().map(|island| (island.index, island.entry.scheduled)).collect();
        let anew = |(index, is_scheduled): (usize, bool)| {
            let start = (!(may_melt && is_scheduled)).then_some(&slots[..]);
            Ok(self.island(index, self.new_search(index, start, generation, deadline)?))
        };
        let islands: Result<Vec<_>> =
            self.pool.install(|| own.into_par_iter().filter(|&(index, _)| chosen[index]).map(anew).collect());
        for island in self.host.cluster.agree(islands)? {
            let place = self.host.cluster.place(island.index);
            self.islands[place] = island;
        }
        self.sync_new_islands();
        self.progress.start_credit();

        // The run's own last best plan is outdated as an elite.
        let outdated = self.inherited.take().filter(|_| self.progress.inherited_from.is_some());
        self.elites
            .retain(|(elite, _)| *elite != plan && outdated.as_ref().is_none_or(|(old, _)| old != elite));
        (self.inherited, self.progress.inherited_from) =
            (Some((plan.clone(), outcome.score)), outcome.found_by);
        self.add_elites(may_melt.then_some(plan).into_iter().collect())
    }
}
