//! What a run tells whoever watches it.

use std::time::Duration;

use crate::engine::Fitness;
use crate::island::{Condition, IslandConfig, IslandStatus, Run, RunConfig, RunProgress};
use crate::model::{Cost, Problem};

pub(super) const FINISHED: &str = "finished";

/// Something that has happened in a run. An observer is called on the thread that started the run, and the search
/// waits for it.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The inputs have been read. Up to here nothing has been written, and a cancellation had to wait.
    Read,
    /// Each island has its first plan, and the search begins.
    Started(Progress<'a>),
    /// A round is over. There are about 250 in a short run, and some ten a second in a long one.
    Progress(Progress<'a>),
    /// Something that the user should know, though the run goes on.
    Warning(&'a str),
    /// Something that the user may like to know.
    Note(&'a str),
}

/// Where the events of a run go.
pub(super) struct Observer<'a>(pub &'a mut dyn FnMut(Event));

impl Observer<'_> {
    pub fn tell(&mut self, event: Event) {
        (self.0)(event);
    }

    pub fn warn_of(&mut self, warnings: impl IntoIterator<Item = String>) {
        warnings.into_iter().for_each(|warning| self.tell(Event::Warning(&warning)));
    }
}

/// A run as it stands between two rounds. Values are the search's own, which may be rounded.
#[derive(Clone, Copy)]
pub struct Progress<'a>(pub(super) &'a Run, pub(super) Pace);

/// One island as it stands between two rounds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct IslandProgress<'a> {
    /// Its place among the islands, from 0.
    pub index: usize,
    /// Its label, which by default is the name of its algorithm.
    pub name: &'a str,
    /// The name of its algorithm.
    pub algorithm: &'a str,
    /// What its algorithm is doing, such as `searching`, or `finished` or `failed`.
    pub phase: &'a str,
    /// The value of its best plan, if that is feasible.
    pub best: Option<Cost>,
    /// The hard rules that its best plan breaks.
    pub hard_violations: u64,
    /// The rounds in which its own search has lowered the best of the whole run.
    pub improvements: u64,
    /// By how much in all.
    pub gain: Cost,
    /// The work that it has done.
    pub work: u64,
    /// The plans that it has been sent.
    pub migrants_received: u64,
    /// The ones of those that it made use of.
    pub migrants_used: u64,
}

impl<'a> Progress<'a> {
    /// The problem that is being solved.
    pub fn problem(self) -> &'a Problem {
        &self.0.problem
    }

    /// The settings, with the seed, the islands and the threads filled in.
    pub fn config(self) -> &'a RunConfig {
        &self.0.config
    }

    /// The share of the budget that is spent, from 0 to 1.
    pub fn fraction(self) -> f64 {
        self.0.progress.fraction()
    }

    /// Wall-clock time so far, with that before any checkpoint that the run was resumed from.
    pub fn seconds(self) -> f64 {
        self.0.seconds()
    }

    /// The time until the budget is spent. Under a work budget it is estimated from the speed so far, and unknown
    /// before the first round.
    pub fn time_left(self) -> Option<Duration> {
        self.1.time_left(&self.0.progress)
    }

    /// The phase of the island with the best plan among those that still search.
    pub fn phase(self) -> &'a str {
        let statuses = self.0.progress.statuses.iter().filter(|status| status.is_searching());
        statuses.min_by_key(|status| status.best).map_or(FINISHED, |status| &status.phase)
    }

    /// Counted work so far, over all islands.
    pub fn work(self) -> u64 {
        self.0.work()
    }

    /// The value of the best feasible plan so far.
    pub fn best(self) -> Option<Cost> {
        let earlier = self.0.progress.run_best.filter(|best| best.is_feasible()).map(Fitness::value);
        self.leader().best.into_iter().chain(earlier).min()
    }

    /// No feasible plan has a lower value.
    pub fn lower_bound(self) -> Option<Cost> {
        self.0.progress.lower_bound
    }

    /// The island with the best plan.
    pub fn leader(self) -> IslandProgress<'a> {
        self.island(self.0.progress.leader())
    }

    /// All islands, in order.
    pub fn islands(self) -> impl ExactSizeIterator<Item = IslandProgress<'a>> {
        (0..self.0.progress.statuses.len()).map(move |index| self.island(index))
    }

    /// The name of the vector instructions that the search uses.
    pub fn instructions(self) -> &'static str {
        self.0.isa().name()
    }

    fn island(self, index: usize) -> IslandProgress<'a> {
        IslandProgress::new(index, &self.0.config.islands[index], &self.0.progress.statuses[index])
    }
}

impl<'a> IslandProgress<'a> {
    pub(super) fn new(index: usize, config: &'a IslandConfig, status: &'a IslandStatus) -> Self {
        Self {
            index,
            name: config.name(),
            algorithm: config.algorithm(),
            phase: match status.condition {
                Condition::Searching => &status.phase,
                Condition::Converged | Condition::Exhausted | Condition::Reached => FINISHED,
                Condition::Panicked(_) => "failed",
            },
            best: (status.best.violations == 0).then_some(status.best.value),
            hard_violations: status.best.violations,
            improvements: status.credit.improvements,
            gain: status.credit.gain,
            work: status.work,
            migrants_received: status.received,
            migrants_used: status.used,
        }
    }
}

/// The point from which a run's speed is measured. The default is its very start.
#[derive(Clone, Copy, Default)]
pub struct Pace {
    seconds: f64,
    granted: u64,
}

impl Pace {
    /// Leaves out the time for setting up, and what was done before on other threads.
    pub fn from_here(progress: &RunProgress) -> Self {
        Self { seconds: progress.schedule.seconds, granted: progress.schedule.granted }
    }

    /// Under a work budget there is no estimate until some work has been done.
    pub fn time_left(self, progress: &RunProgress) -> Option<Duration> {
        let (schedule, left) = (&progress.schedule, progress.schedule.left() + progress.schedule.later);
        let seconds = match schedule.granted.saturating_sub(self.granted) {
            _ if progress.stop_reason().is_some() => 0.0,
            _ if schedule.is_timed() => left,
            0 => return None,
            work => left * (schedule.seconds - self.seconds) / work as f64,
        };
        Duration::try_from_secs_f64(seconds).ok()
    }
}
