//! The budget, cut into rounds. Islands meet between rounds, and migrate when an epoch has passed.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Budget, Interval};

/// A run has about this many rounds, within the limits below.
const ROUNDS: f64 = 250.0;
const ROUND_SECONDS: [f64; 2] = [0.004, 0.1];
/// The work of a round for each island, and the most for all together.
const ROUND_WORK: [f64; 2] = [2e6, 1e8];
const MOST_ROUND_WORK: f64 = 2e9;
const SHARE_FOR_TIES: f64 = 0.03;

/// Positions are in seconds or in granted work, by the kind of budget, from the start of the run.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Schedule {
    /// Where the budget ends.
    pub end: Budget,
    /// The work that has been handed out.
    pub granted: u64,
    /// The wall-clock time that has been used, pauses aside.
    pub seconds: f64,
    /// A position, and the progress there. From it progress rises evenly to 1 at the end.
    anchor: (f64, f64),
    /// The time kept back for writing the result.
    reserve: f64,
    next_migration: f64,
    /// The time or the work kept back for lowering the changes of a re-plan.
    #[serde(default)]
    pub for_ties: f64,
    /// The same for the later stages of a run that doubles its effort.
    #[serde(default)]
    pub later: f64,
}

impl Schedule {
    /// `seconds` have gone into setting up.
    pub fn new(end: Budget, seconds: f64) -> Self {
        // Scoring and writing the plan take a fraction of what reading and compiling took.
        let mut schedule = Self {
            end,
            granted: 0,
            seconds,
            anchor: (0.0, 0.0),
            reserve: 0.0,
            next_migration: 0.0,
            for_ties: 0.0,
            later: 0.0,
        };
        if let Budget::Time(time) = end {
            schedule.anchor.0 = seconds;
            schedule.reserve = (seconds / 8.0).min(time.as_secs_f64() / 20.0);
        }
        schedule
    }

    /// Has the search end a little early, to leave a share of what is left for ties.
    pub fn keep_back_for_ties(&mut self) {
        self.for_ties = SHARE_FOR_TIES * self.left();
    }

    pub fn position(&self) -> f64 {
        if self.is_timed() { self.seconds } else { self.granted as f64 }
    }

    pub fn is_timed(&self) -> bool {
        matches!(self.end, Budget::Time(_))
    }

    fn whole(&self) -> f64 {
        match self.end {
            Budget::Time(time) => time.as_secs_f64(),
            Budget::Work(work) => work as f64,
        }
    }

    fn last(&self) -> f64 {
        self.whole() - self.reserve - self.for_ties - self.later
    }

    /// The share of the whole budget that is spent, over all schedules that the run has had.
    pub fn spent(&self) -> f64 {
        (self.position() / self.whole()).min(1.0)
    }

    pub fn left(&self) -> f64 {
        (self.last() - self.position()).max(0.0)
    }

    pub fn progress_at(&self, position: f64) -> f64 {
        let (from, progress) = self.anchor;
        if position >= self.last() {
            1.0
        } else {
            progress + (1.0 - progress) * (position - from).max(0.0) / (self.last() - from)
        }
    }

    pub fn progress(&self) -> f64 {
        self.progress_at(self.position())
    }

    /// How far it is to a later progress.
    pub fn until(&self, progress: f64) -> f64 {
        self.left() * (progress - self.progress()) / (1.0 - self.progress())
    }

    fn epoch(&self, every: Interval) -> f64 {
        match every {
            Interval::Percent(percent) => self.length() * percent / 100.0,
            Interval::Time(time) => time.as_secs_f64(),
        }
    }

    /// The length of the next round.
    pub fn round(&self, islands: usize, every: Interval) -> f64 {
        let wanted = ((self.last() - self.anchor.0) / ROUNDS).min(self.epoch(every));
        let [least, most] =
            if self.is_timed() { ROUND_SECONDS } else { ROUND_WORK.map(|work| work * islands as f64) };
        wanted.min(most).min(MOST_ROUND_WORK).max(least).min(self.left())
    }

    /// Whether an epoch has passed since this was last true.
    pub fn migration_is_due(&mut self, every: Interval) -> bool {
        let epoch = self.epoch(every);
        if self.next_migration == 0.0 {
            self.next_migration = self.anchor.0 + epoch;
        }
        let due = self.position() >= self.next_migration && self.left() > 0.0;
        if due {
            self.next_migration = (self.next_migration + epoch).max(self.position());
        }
        due
    }

    /// Spreads the schedule from this progress on over all that is left.
    pub fn skip_to(&mut self, progress: f64) {
        self.anchor = (self.position(), progress);
    }

    /// The length of the schedule, from where it was last laid out.
    pub fn length(&self) -> f64 {
        let (from, progress) = self.anchor;
        (self.last() - from) / (1.0 - progress).max(0.01)
    }

    /// Starts a whole schedule of this length, or of all that is left if that would leave too little for another.
    pub fn begin_stage(&mut self, length: f64) {
        (self.for_ties, self.later) = (0.0, 0.0);
        self.later = Some(self.left() - length).filter(|&later| later >= length).unwrap_or(0.0);
        (self.anchor, self.next_migration) = ((self.position(), 0.0), 0.0);
    }

    /// Adds to what is left, and stretches the rest of the schedule over it, or with `afresh` a whole new one.
    /// Where there are later stages, it goes to those.
    pub fn extend(&mut self, extra: Budget, afresh: bool) {
        let (progress, left, later) = if afresh {
            (0.0, self.left(), 0.0)
        } else {
            (self.progress(), self.left() + self.for_ties, self.later)
        };
        let work_per_second =
            if self.granted > 0 { self.granted as f64 / self.seconds.max(1e-3) } else { 1e9 };
        let rate = match (self.end, extra) {
            (Budget::Work(_), Budget::Time(_)) => 1.0 / work_per_second,
            (Budget::Time(_), Budget::Work(_)) => work_per_second,
            _ => 1.0,
        };
        let rest = (left + later) * rate;
        self.end = match extra {
            Budget::Time(time) => Budget::Time(Duration::from_secs_f64(self.seconds + rest) + time),
            Budget::Work(work) => Budget::Work(self.granted.saturating_add(rest as u64).saturating_add(work)),
        };
        (self.for_ties, self.later) = (0.0, 0.0);
        self.fit(progress);
        if later > 0.0 {
            self.later = (self.left() - left * rate).max(0.0);
        }
    }

    /// Fits the rest of the schedule into so much time from now.
    pub fn finish_in(&mut self, time: Duration) {
        let progress = self.progress();
        self.end = Budget::Time(Duration::from_secs_f64(self.seconds) + time);
        (self.for_ties, self.later) = (0.0, 0.0);
        self.fit(progress);
    }

    /// Lays the schedule out from this progress to a new end.
    fn fit(&mut self, progress: f64) {
        self.reserve = if self.is_timed() {
            self.reserve.min((self.last() + self.reserve - self.seconds) / 20.0)
        } else {
            0.0
        };
        (self.anchor, self.next_migration) = ((self.position(), progress), 0.0);
    }
}
