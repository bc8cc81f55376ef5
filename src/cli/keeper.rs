//! Keeps a run's files current, and never lets a failed write cost the search.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::progress::Progress;
use crate::engine::Fitness;
use crate::error::{Error, Result};
use crate::format::{check_writable, plan_text, same_file, write_atomically};
use crate::island::{Checkpoint, Destinations, Outcome, Requests, Run};
use crate::model::{Plan, Problem};

const CHECKPOINT_EVERY: Duration = Duration::from_secs(60);
/// A better plan reaches the disk within this time.
const PLAN_EVERY: Duration = Duration::from_secs(5);
const RETRY_AFTER: Duration = Duration::from_secs(2);
/// Saving the plan waits at least this many times as long as it last took.
const LEISURE: u32 = 200;

pub struct Keeper {
    pub destinations: Destinations,
    next_checkpoint: Instant,
    next_plan: Instant,
    /// The best fitness and the length of the trace as they are on disk.
    saved: Option<(Fitness, usize)>,
    /// The files whose last write failed.
    failing: BTreeSet<PathBuf>,
}

impl Keeper {
    pub fn new(destinations: Destinations) -> Self {
        let now = Instant::now();
        Self {
            destinations,
            next_checkpoint: now,
            next_plan: now + PLAN_EVERY,
            saved: None,
            failing: BTreeSet::new(),
        }
    }

    /// Refuses files that cannot be written, or that would replace an input or each other.
    pub fn check(&self, problem: &Problem) -> Result<()> {
        let Destinations { plan, trace, report, checkpoint, from, problem_files, .. } = &self.destinations;
        let mut outputs: Vec<PathBuf> = [plan, trace, report].into_iter().flatten().cloned().collect();
        outputs.extend(checkpoint.iter().flat_map(|path| Checkpoint::files(path)));
        for (index, path) in outputs.iter().enumerate() {
            check_writable(path)?;
            let is_live = from.iter().any(|from| same_file(from, path));
            let replaces_live_plan = is_live && plan.as_ref() == Some(path) && index == 0;
            if !replaces_live_plan && (is_live || problem_files.iter().any(|input| same_file(input, path))) {
                return Err(Error::file(
                    path,
                    "is an input of this run, and would be overwritten: choose another name",
                ));
            }
            if (path.is_file() || !path.exists())
                && outputs[..index].iter().any(|other| same_file(other, path))
            {
                return Err(Error::file(path, "is named for two different outputs"));
            }
        }
        plan.iter().try_for_each(|path| plan_text(problem, &Plan::empty(problem), path).map(drop))
    }

    /// Gives up a trace or a report that can no longer be written, as on another machine. Returns warnings.
    pub fn drop_lost_extras(&mut self) -> Vec<String> {
        let mut warnings = Vec::new();
        for extra in [&mut self.destinations.trace, &mut self.destinations.report] {
            if let Some(Err(error)) = extra.as_deref().map(check_writable) {
                warnings.push(format!("{error}; carrying on without it"));
                *extra = None;
            }
        }
        warnings
    }

    /// What is due. Only the leading rank's clock counts.
    pub fn requests(&self, run: &Run, now_please: bool) -> Requests {
        let (now, leads) = (Instant::now(), run.host.cluster.leads());
        Requests {
            checkpoint: now_please || leads && now >= self.next_checkpoint,
            plan: now_please || leads && now >= self.next_plan && self.saved != Some(Self::news(run)),
            signal: 0,
        }
    }

    fn news(run: &Run) -> (Fitness, usize) {
        (
            run.ledger.standings.iter().map(|standing| standing.best).min().unwrap_or(Fitness::WORST),
            run.trace.points().len(),
        )
    }

    /// Writes what was asked for. Every rank has to call this with the same requests.
    pub fn save(&mut self, run: &mut Run, requests: Requests, progress: &Progress) {
        let leads = run.host.cluster.leads();
        if requests.checkpoint {
            let mut wait = self.destinations.checkpoint_every.unwrap_or(CHECKPOINT_EVERY);
            if let Some(path) = self.destinations.checkpoint.clone() {
                let checkpoint = run.checkpoint(&self.destinations);
                if leads && !self.attempt(&path, progress, || checkpoint.write(&path)) {
                    wait = wait.min(RETRY_AFTER);
                }
            }
            self.next_checkpoint = Instant::now() + wait;
        }
        if requests.plan {
            let (began, outcome) = (Instant::now(), run.outcome());
            // A plan that is already there is only replaced early by a feasible one.
            let plan = self
                .destinations
                .plan
                .clone()
                .filter(|path| !path.exists() || path.is_file() && outcome.score.feasible());
            let plan = plan.filter(|path| !self.is_live_plan(path));
            let trace = self.destinations.trace.clone().filter(|path| !path.exists() || path.is_file());
            let mut written = true;
            if let Some(path) = plan.filter(|_| leads) {
                written &= self.attempt(&path, progress, || write_plan(&run.problem, &outcome, &path));
            }
            if let Some(path) = trace.filter(|_| leads) {
                written &=
                    self.attempt(&path, progress, || write_atomically(&path, outcome.trace.csv().as_bytes()));
            }
            self.saved = written.then(|| Self::news(run));
            self.next_plan = Instant::now()
                + if written { PLAN_EVERY.max(began.elapsed() * LEISURE) } else { RETRY_AFTER };
        }
    }

    fn is_live_plan(&self, path: &Path) -> bool {
        self.destinations.from.iter().any(|from| same_file(from, path))
    }

    /// Warns once when a file starts failing, and says when it works again.
    fn attempt(&mut self, path: &Path, progress: &Progress, write: impl FnOnce() -> Result<()>) -> bool {
        let outcome = in_folder(path, write);
        match &outcome {
            Err(error) if self.failing.insert(path.into()) => {
                progress.warn(format!("{error}; the search goes on, and will try again"))
            }
            Ok(()) if self.failing.remove(path) => {
                progress.warn(format!("{} can be written again", path.display()))
            }
            _ => {}
        }
        outcome.is_ok()
    }

    /// Writes the final plan, and returns where. It goes somewhere else sooner than be lost or spoil the live plan.
    pub fn write_final_plan(
        &self,
        problem: &Problem,
        outcome: &Outcome,
        path: &Path,
    ) -> (Option<PathBuf>, Result<()>) {
        let renamed = |label: &str| {
            let extension =
                path.extension().map(|extension| format!(".{}", extension.display())).unwrap_or_default();
            format!("{}.{label}{extension}", path.file_stem().unwrap_or_default().display())
        };
        let spoils = self.is_live_plan(path) && !outcome.score.feasible();
        let path = if spoils { path.with_file_name(renamed("infeasible")) } else { path.into() };
        let Err(error) = in_folder(&path, || write_plan(problem, outcome, &path)) else {
            return (Some(path), Ok(()));
        };
        let name = renamed(&format!("rescued-{}", std::process::id()));
        let mut refuges =
            [super::request::absolute(Path::new(&name)), std::env::temp_dir().join(&name)].into_iter();
        (refuges.find(|refuge| write_plan(problem, outcome, refuge).is_ok()), Err(error))
    }
}

fn write_plan(problem: &Problem, outcome: &Outcome, path: &Path) -> Result<()> {
    write_atomically(path, plan_text(problem, &outcome.plan, path)?.as_bytes())
}

/// Makes a folder again that has vanished since the run began.
pub fn in_folder(path: &Path, write: impl FnOnce() -> Result<()>) -> Result<()> {
    let _ = path.parent().map(std::fs::create_dir_all);
    write()
}
