//! The one entry point of a search.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Instant;

use super::files::RunFiles;
use super::observer::{Observer, Pace};
use super::options::run_file_text;
use super::schedules::ScheduleWarnings;
use super::start::{Source, Start};
use super::{Control, Event, Progress, Solution, SolveOptions, ties};
use crate::algorithm::Registry;
use crate::error::Result;
use crate::island::{Cluster, Host, Outcome, Requests, Run, RunConfig};
use crate::model::{Plan, Problem};

/// Searches for the best plan within the budget of `config`. [`Solver`] does the same and more.
pub fn solve(problem: &Problem, config: &RunConfig, registry: &Registry) -> Result<Outcome> {
    let solver = Solver::new(problem.clone(), config.clone().into()).registry(registry.clone());
    solver.run().map(|solution| solution.outcome)
}

/// A run that is ready to start. Nothing is read, checked or written until it does.
///
/// ```
/// use freqplan::{Event, SolveOptions, Solver};
///
/// let mut options = SolveOptions::default();
/// options.problem = Some("builtin:city".into());
/// options.work = Some(10_000_000);
/// let solution = Solver::read(options).run_observed(|event| {
///     if let Event::Progress(progress) = event {
///         println!("{:.0}%: {:?}", 100.0 * progress.fraction(), progress.best());
///     }
/// })?;
/// assert!(solution.outcome.score.feasible());
/// # Ok::<(), freqplan::Error>(())
/// ```
#[must_use = "a solver does nothing until it is run"]
pub struct Solver {
    source: Source,
    start: Start,
    registry: Registry,
    control: Control,
    cluster: Cluster,
    started: Option<Instant>,
}

impl Solver {
    /// A run on a problem that has been read or built. The options that say how to read one are refused.
    pub fn new(problem: impl Into<Arc<Problem>>, options: SolveOptions) -> Self {
        Self::of(Source::Given(problem.into()), options)
    }

    /// A run on the problem that the options name. Reading it counts against a time budget.
    pub fn read(options: SolveOptions) -> Self {
        Self::of(Source::Named, options)
    }

    /// Carries on the run of a checkpoint, which goes on writing where it did.
    ///
    /// `time` or `work` adds to what is left of the budget, and `finish_in` replaces it. `threads`, `target`, `elite`,
    /// `out`, `like`, `trace`, `migrations`, `report` and `checkpoint_every` may be given too, and other options are
    /// refused.
    pub fn resume(checkpoint: impl Into<PathBuf>, options: SolveOptions) -> Self {
        Self::of(Source::Checkpoint(checkpoint.into()), options)
    }

    fn of(source: Source, options: SolveOptions) -> Self {
        Self {
            source,
            start: Start { options, plan: None, head_start: None, inputs: Vec::new() },
            registry: Registry::default(),
            control: Control::default(),
            cluster: Cluster::ALONE,
            started: None,
        }
    }

    /// Starts from a live plan, complete or partial, as `from` does from a file. `max_changes`, `change_cost` and
    /// `only` then count from it.
    pub fn start_from(mut self, plan: Plan) -> Self {
        self.start.plan = Some(plan);
        self
    }

    /// Sets out from this plan, if there is one, though changes still count from the problem's live plan.
    pub(super) fn starting_at(mut self, plan: Option<Plan>) -> Self {
        self.start.head_start = plan;
        self
    }

    /// Takes the algorithms from `registry`, and not from the built-in ones.
    pub fn registry(self, registry: Registry) -> Self {
        Self { registry, ..self }
    }

    /// Lets `control` cancel the run, or ask it to save.
    pub fn controlled_by(self, control: &Control) -> Self {
        Self { control: control.clone(), ..self }
    }

    /// Refuses to write over this file, as over the run's own inputs. The run file is one to name here.
    pub fn protect(mut self, input: impl Into<PathBuf>) -> Self {
        self.start.inputs.push(input.into());
        self
    }

    /// Counts the time from `started`, and not from the call that runs it.
    pub fn timed_from(self, started: Instant) -> Self {
        Self { started: Some(started), ..self }
    }

    /// Shares the run between ranks, each of which has to run an equal solver. Only the leading one writes.
    pub(crate) fn on(self, cluster: Cluster) -> Self {
        Self { cluster, ..self }
    }

    /// Searches until the budget is spent, nothing is left to gain, or the run is cancelled. Warnings go unheard.
    ///
    /// An error means that no search took place. A plan that breaks hard rules is no error.
    pub fn run(self) -> Result<Solution> {
        self.run_observed(|_| ())
    }

    /// Does what [`run`](Self::run) does, and tells `observer` of progress and warnings.
    pub fn run_observed(self, mut observer: impl FnMut(Event)) -> Result<Solution> {
        self.run_to(&mut Observer(&mut observer))
    }

    /// The run file that would be used, with the seed, the threads and every island spelt out. This reads and compiles
    /// the problem, but searches and writes nothing. `observer` hears the warnings.
    pub fn dry_run(self, observer: impl FnMut(Event)) -> Result<String> {
        self.spell_out(observer).map(|options| run_file_text(&options.describe_with_outputs()))
    }

    pub(crate) fn spell_out(self, mut observer: impl FnMut(Event)) -> Result<SolveOptions> {
        let host = Host { cluster: self.cluster, ..Host::alone(self.registry) };
        self.start.spell_out(self.source, &host, &mut Observer(&mut observer))
    }

    fn run_to(self, observer: &mut Observer) -> Result<Solution> {
        let Self { source, start, registry, control, cluster, started } = self;
        let host = Host {
            cluster,
            started: started.unwrap_or_else(Instant::now),
            pause: control.cancelled.clone(),
            ..Host::alone(registry)
        };
        let were_asked_for = start.options.threads.is_some();
        let (mut run, mut files) = start.prepare(source, host, observer)?;
        run.migration_log.is_listed = files.lists_migrants();
        tell_of_idle_threads(&run, were_asked_for, observer);
        search(&mut run, &mut files, &control, observer);
        Ok(files.finish(run, observer))
    }
}

/// It is only worth a warning if the threads `were_asked_for`.
fn tell_of_idle_threads(run: &Run, were_asked_for: bool, observer: &mut Observer) {
    if let (idle @ 1.., all) = run.idle_threads() {
        let text = format!("{idle} of the {all} threads have nothing to do: give an island count = \"auto\"");
        observer.tell(if were_asked_for { Event::Warning(&text) } else { Event::Note(&text) });
    }
}

/// Plays rounds until the run is over, or any rank has been cancelled.
fn search(run: &mut Run, files: &mut RunFiles, control: &Control, observer: &mut Observer) {
    let (pace, mut schedules) = (Pace::from_here(&run.progress), ScheduleWarnings::default());
    observer.tell(Event::Started(Progress(run, pace)));
    let is_cancelled = run.host.cluster.exchange(control.is_cancelled()).contains(&true);
    let mut requests = Requests { checkpoint: true, signal: is_cancelled.into(), ..Requests::default() };
    let was_over = run.stop_reason().is_some() && run.progress.rounds > 0;
    while requests.signal == 0 && run.stop_reason().is_none() {
        files.save(run, requests, observer);
        requests = run.advance(|run| Requests {
            signal: control.is_cancelled().into(),
            ..files.due(run, control.take_save())
        });
        schedules.look(run, observer);
        observer.tell(Event::Progress(Progress(run, pace)));
    }
    if !was_over && run.stop_reason().is_some() {
        ties::break_ties(run);
    }
}
