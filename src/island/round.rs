//! What the islands share during one round.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use super::Migration;
use super::schedule::Schedule;
use super::status::IslandStatus;
use crate::model::{Cost, Problem};

pub struct Round<'a> {
    pub problem: &'a Arc<Problem>,
    pub schedule: &'a Schedule,
    pub migration: Migration,
    /// Where on the schedule the round starts and ends.
    pub stretch: [f64; 2],
    /// Under a time budget, whether each island has to stop at its quota.
    pub held_to_quota: Vec<bool>,
    /// The values at which the run may stop.
    pub target: Option<Cost>,
    pub lower_bound: Option<Cost>,
    /// When the schedule's `seconds` were read.
    pub began: Instant,
    /// Set from outside, to stop between two steps.
    pub pause: &'a AtomicBool,
    pub goal_reached: AtomicBool,
}

impl Round<'_> {
    pub fn seconds(&self) -> f64 {
        self.schedule.seconds + self.began.elapsed().as_secs_f64()
    }

    /// The budget's progress at the start of the round, which decides whose active window it is.
    pub fn opened_at(&self) -> f64 {
        self.schedule.progress_at(self.stretch[0])
    }

    pub fn is_paused(&self) -> bool {
        self.pause.load(Ordering::Relaxed)
    }

    pub fn announce_goal(&self) {
        self.goal_reached.store(true, Ordering::Relaxed);
    }

    /// The budget's progress for an island that has done this much work, unless its round is over.
    /// Under a work budget the others finish their round even after one has reached the goal, so that no race decides the result.
    pub fn progress(&self, island: usize, status: &IslandStatus, work: u64) -> Option<f64> {
        let ([start, end], [first, last]) = (self.stretch, status.quota);
        if self.schedule.is_timed() {
            let (now, has_had_share) = (self.seconds(), self.held_to_quota[island] && work >= last);
            return (now < end && !has_had_share && !self.goal_reached.load(Ordering::Relaxed))
                .then(|| self.schedule.progress_at(now));
        }
        let done = |work: u64| work.saturating_sub(first) as f64 / (last - first) as f64;
        (work < last).then(|| self.schedule.progress_at(start + (end - start) * done(work)))
    }
}
