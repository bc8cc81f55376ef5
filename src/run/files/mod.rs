//! Keeps a run's files current, and never lets a failed write cost the search.

mod claim;
mod finish;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

pub use self::claim::lock;
pub use self::finish::rescue_plan;
use super::observer::Observer;
use crate::checkpoint::{Checkpoint, Destinations, Stamp};
use crate::engine::Fitness;
use crate::error::Result;
use crate::format::output::{Lock, is_stream, same_file, write_output};
use crate::format::plan::{Loss, render_plan};
use crate::guard::memory;
use crate::island::{Outcome, Requests, Run};
use crate::model::{Plan, Problem};
use crate::report::{Origin, ReportFormat};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(60);
/// A better plan reaches the disk within this time.
const PLAN_EVERY: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(2);
/// Saving the plan waits at least this many times as long as it last took.
const LEAST_WAIT_FACTOR: u32 = 200;
/// What a checkpoint takes while it is written: its sections, its bytes, and those of the one before.
const BYTES_PER_RELATION: u64 = 150;
const BYTES_PER_CELL: u64 = 1500;

pub struct RunFiles {
    destinations: Destinations,
    locks: Vec<Lock>,
    /// The plan file as this run last wrote it, which it may replace with any plan.
    own_plan: Option<Vec<u8>>,
    /// `None` for never.
    next_checkpoint: Option<Instant>,
    next_plan: Instant,
    /// The [`state_on_show`] of the files on disk.
    saved: Option<(Fitness, usize)>,
    /// The files whose last write failed.
    failing: BTreeSet<PathBuf>,
}

/// The outcome of writing a file: a warning if what was there has been kept aside.
type Written = Result<Option<String>>;

impl RunFiles {
    pub(super) fn new(destinations: Destinations, lock: Option<Lock>) -> Self {
        Self {
            destinations,
            locks: lock.into_iter().collect(),
            own_plan: None,
            next_checkpoint: None,
            next_plan: Instant::now() + PLAN_EVERY,
            saved: None,
            failing: BTreeSet::new(),
        }
    }

    /// What is due. Only the leading rank's clock counts.
    pub(super) fn due(&self, run: &Run, at_once: bool) -> Requests {
        let (now, leads) = (Instant::now(), run.host.cluster.leads());
        let has_changed = || self.saved != Some(state_on_show(run));
        let shows_plans =
            self.destinations.plan.is_some() || self.destinations.trace.is_some() || self.lists_migrants();
        let checkpoint = at_once || leads && self.next_checkpoint.is_some_and(|next| now >= next);
        Requests {
            checkpoint,
            plan: shows_plans && (at_once || leads && now >= self.next_plan && has_changed()),
            report: checkpoint && self.destinations.report.is_some(),
            ..Requests::default()
        }
    }

    /// Writes what was asked for. Every rank has to call this with the same requests.
    pub(super) fn save(&mut self, run: &mut Run, requests: Requests, observer: &mut Observer) {
        let mut wait = None;
        if let Some(path) = self.destinations.checkpoint.clone().filter(|_| requests.checkpoint) {
            let every = self.destinations.checkpoint_every.unwrap_or(CHECKPOINT_EVERY);
            let is_written = self.checkpoint(run, Some(every)).is_none_or(|checkpoint| {
                self.note(&path, in_folder(&path, || checkpoint?.write(&path).map(|()| None)), observer)
            });
            wait = Some(if is_written { every } else { every.min(RETRY_AFTER) });
        }
        if requests.plan {
            self.save_plan(run, observer);
        }
        if requests.report {
            self.save_report(run, observer);
        }
        // The wait starts after all writing, so that the search has its time however slow that is.
        if let Some(wait) = wait {
            self.next_checkpoint = Instant::now().checked_add(wait);
        }
    }

    /// Running out of memory for it is a failed write, and not the end of the run. Every rank has to call this,
    /// and all but the leading one get `None`. Only the last checkpoint has no time until the next.
    fn checkpoint(&self, run: &Run, next_in: Option<Duration>) -> Option<Result<Checkpoint>> {
        let Problem { relations, cells, .. } = &*run.problem;
        let bytes = relations.len() as u64 * BYTES_PER_RELATION + cells.len() as u64 * BYTES_PER_CELL;
        match run.host.cluster.on_leader(|| memory::check(bytes, "a checkpoint", "allow the process more")) {
            Ok(_) => Checkpoint::of(run, &self.destinations).map(|mut checkpoint| {
                checkpoint.stamp = Some(Stamp::now(next_in, !self.locks.is_empty()));
                Ok(checkpoint)
            }),
            Err(error) => run.host.cluster.leads().then_some(Err(error)),
        }
    }

    fn save_plan(&mut self, run: &mut Run, observer: &mut Observer) {
        let (began, outcome) = (Instant::now(), run.outcome());
        let can_be_rewritten = |path: &PathBuf| run.host.cluster.leads() && !is_stream(path);
        let mut all_written = true;
        if let Some(path) = self.destinations.plan.clone().filter(can_be_rewritten) {
            // A better plan stays where it is for as long as the run may still beat it, and the user's table to the end.
            let rendered = self.render(&run.problem, &outcome.plan, &path);
            let is_due = |&(loss, ..): &(Loss, _, _)| {
                loss == Loss::Nothing && !self.is_own_table(&path)
                    || loss == Loss::Other && outcome.score.breaks_nothing_new()
            };
            if rendered.as_ref().map_or(true, is_due) {
                let written =
                    rendered.and_then(|(loss, bytes, _)| in_folder(&path, || loss.write(&bytes, &path)));
                self.own_plan =
                    written.is_ok().then(|| std::fs::read(&path).ok()).flatten().or(self.own_plan.take());
                all_written &= self.note(&path, written, observer);
            }
        }
        for (path, text) in
            self.logs(&outcome, &run.problem).iter().filter(|(path, _)| can_be_rewritten(path))
        {
            all_written &= self.note(path, write_text(path, text), observer);
        }
        self.saved = all_written.then(|| state_on_show(run));
        self.next_plan = Instant::now()
            + if all_written { PLAN_EVERY.max(began.elapsed() * LEAST_WAIT_FACTOR) } else { RETRY_AFTER };
    }

    /// What writing the plan to `path` would lose, the bytes to write, and any warning about their BSICs.
    fn render(&self, problem: &Problem, plan: &Plan, path: &Path) -> Result<(Loss, Vec<u8>, Option<String>)> {
        let (bytes, of_bsics) = render_plan(problem, plan, path, self.like())?;
        let is_own = self.own_plan.is_some() && std::fs::read(path).ok() == self.own_plan;
        Ok((
            if is_own { Loss::Nothing } else { Loss::of_writing(problem, plan, &bytes, path, self.like()) },
            bytes,
            of_bsics,
        ))
    }

    pub(super) fn lists_migrants(&self) -> bool {
        self.destinations.migrations.is_some()
    }

    /// The files that list what has happened, each with its content.
    fn logs(&self, outcome: &Outcome, problem: &Problem) -> Vec<(PathBuf, String)> {
        let Destinations { trace, migrations, .. } = &self.destinations;
        let (notation, names) = (problem.notation(), outcome.config.island_names());
        let trace = trace.clone().map(|path| (path, outcome.trace.csv(notation, &names)));
        trace
            .into_iter()
            .chain(migrations.clone().map(|path| (path, outcome.migration_log.csv(notation, &names))))
            .collect()
    }

    fn save_report(&mut self, run: &mut Run, observer: &mut Observer) {
        let outcome = run.outcome();
        let can_be_rewritten = |path: &PathBuf| run.host.cluster.leads() && !is_stream(path);
        if let Some(path) = self.destinations.report.clone().filter(can_be_rewritten) {
            let origin = Origin { outcome: &outcome, fraction: run.progress.fraction(), goes_on: true };
            self.note(&path, write_report(&path, &run.problem, origin), observer);
        }
    }

    /// The table that the plan's file is a copy of. A live plan that is written over is that without being named.
    fn like(&self) -> Option<&Path> {
        let Destinations { plan, from, like, .. } = &self.destinations;
        let is_written_over = |from: &&Path| from.is_file() && plan.iter().any(|plan| same_file(from, plan));
        like.as_deref().or(from.as_deref().filter(is_written_over))
    }

    /// Whether the plan would go into the user's table itself.
    fn is_own_table(&self, path: &Path) -> bool {
        self.like().is_some_and(|like| same_file(like, path))
    }

    /// Warns once when a file starts failing, and says when it works again. Returns whether it was written.
    fn note(&mut self, path: &Path, written: Written, observer: &mut Observer) -> bool {
        match &written {
            Ok(kept) => {
                observer.warn_of(kept.clone());
                observer.warn_of(
                    self.failing.remove(path).then(|| format!("{} can be written again", path.display())),
                );
            }
            Err(error) => observer.warn_of(
                self.failing
                    .insert(path.into())
                    .then(|| format!("{error}; the search goes on, and will try again")),
            ),
        }
        written.is_ok()
    }
}

/// The best fitness, and the rows of the trace and of the migrants.
fn state_on_show(run: &Run) -> (Fitness, usize) {
    let best = run.progress.statuses.iter().map(|status| status.best).min();
    (best.unwrap_or(Fitness::WORST), run.trace.points().len() + run.migration_log.arrivals.len())
}

fn write_report(path: &Path, problem: &Problem, origin: Origin) -> Written {
    let live = problem.baseline.as_ref().map(|live| &live.plan);
    write_text(
        path,
        &ReportFormat::of(path, problem)?.text(problem, &origin.outcome.plan, live, Some(origin)),
    )
}

fn write_text(path: &Path, text: &str) -> Written {
    in_folder(path, || write_output(path, text.as_bytes()))
}

/// Makes a folder again that has vanished since the run began.
pub fn in_folder(path: &Path, write: impl FnOnce() -> Written) -> Written {
    let _ = path.parent().map(std::fs::create_dir_all);
    write()
}
