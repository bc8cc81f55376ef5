//! Does the runs that are missing, as many side by side as there are threads for.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::str::FromStr;
use std::sync::mpsc;

use serde_json::Value;

use super::folder::Folder;
use super::outside::{self, Outside, Task};
use super::problems::TestProblem;
use super::record::{Cause, Record};
use super::settings::{self, FILLING, THREADS};
use super::{Contestant, Experiment};
use crate::algorithm::Registry;
use crate::engine::{self, Isa};
use crate::error::{Error, Result, option, quoted};
use crate::format::output::absolute;
use crate::format::{plan_bytes, write_atomically, write_native};
use crate::island::{self, Budget, IslandConfig, RunConfig};
use crate::run::{self, Control, SolveOptions, Solver};

/// One of several equal parts of the runs, counted from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    number: usize,
    of: usize,
}

impl Shard {
    pub const WHOLE: Self = Self { number: 1, of: 1 };
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let parts = text
            .split_once('/')
            .and_then(|(number, of)| Some(Self { number: number.parse().ok()?, of: of.parse().ok()? }));
        let valid = parts.filter(|shard| (1..=shard.of).contains(&shard.number));
        valid.ok_or_else(|| Error::input(format!("{} is not a shard from 1/N to N/N", quoted(text))))
    }
}

pub enum Event<'a> {
    /// So many runs are to do, and so many were there already.
    Planned {
        missing: usize,
        done: usize,
    },
    Finished(&'a Record),
    Warning(&'a str),
}

/// One contestant on one problem.
struct Series<'a> {
    problem: &'a TestProblem,
    contestant: &'a Contestant,
    budget: Budget,
    threads: usize,
    settings: [Value; 2],
}

/// A series and a seed.
type Job<'a> = (&'a Series<'a>, u64);

impl Series<'_> {
    fn names(&self) -> [&str; 2] {
        [self.problem.name(), &self.contestant.name]
    }

    /// What `solve` would be given. Under a budget of work that leaves a named algorithm on one thread, but a
    /// contestant that states its threads wants them used.
    fn options(&self, seed: u64) -> SolveOptions {
        let (seed, target, threads) = (Some(seed), self.problem.target, Some(self.threads));
        let mut options = SolveOptions { seed, target, threads, ..self.contestant.options.clone() };
        options.set_budget(self.budget);
        if self.contestant.threads.is_some() {
            let named = options.algorithm.take().into_iter().flatten();
            options
                .island
                .get_or_insert_default()
                .extend(named.map(|name| IslandConfig::new(name).filling_threads()));
        }
        options
    }
}

pub struct Runner<'a> {
    experiment: &'a Experiment,
    folder: Folder,
    registry: &'a Registry,
    /// For all runs together.
    threads: usize,
    series: Vec<Series<'a>>,
    warnings: Vec<String>,
}

impl<'a> Runner<'a> {
    /// Refuses, before any run, an experiment that cannot be done or a folder with results of other settings.
    pub fn new(experiment: &'a Experiment, folder: &Path, registry: &'a Registry) -> Result<Self> {
        experiment.check()?;
        let threads = RunConfig { threads: experiment.threads, ..RunConfig::default() }.thread_count();
        let (threads, folder) = (island::check_threads(threads)?, Folder::open(folder)?);
        let mut runner =
            Self { experiment, folder, registry, threads, series: Vec::new(), warnings: Vec::new() };
        experiment.problems.iter().try_for_each(|problem| runner.enter(problem))?;
        runner.folder.records().try_for_each(|record| runner.check_fits(record))?;
        let mut warnings = Vec::new();
        for series in &runner.series {
            runner.check_can_run(series)?;
            warnings.extend(runner.changed_program(series).filter(|warning| !warnings.contains(warning)));
        }
        runner.folder.prepare(experiment.outline())?;
        for problem in runner.problems_to_write() {
            let folder = runner.folder.problem_folder(problem.name());
            warnings.extend(write_native(&problem.problem, &folder, &[], "compare")?.1);
        }
        runner.warnings.extend(warnings);
        Ok(runner)
    }

    /// Adds the series of one problem.
    fn enter(&mut self, problem: &'a TestProblem) -> Result<()> {
        engine::Instance::new(&problem.problem, Isa::detect(), &Default::default())
            .map_err(|error| error.at(problem.name()))?;
        let budget = problem.budget.unwrap_or(self.experiment.budget);
        let (of_problem, threads_per_run) =
            (settings::of_problem(problem, budget), self.threads_per_run(problem)?);
        for contestant in &self.experiment.contestants {
            let (threads, settings) =
                (contestant.threads.unwrap_or(threads_per_run), [of_problem.clone(), Value::Null]);
            let mut series = Series { problem, contestant, budget, threads, settings };
            series.settings[1] = match &contestant.outside {
                Some(outside) => outside.settings(threads),
                None => {
                    let config = series
                        .options(1)
                        .config(self.registry)
                        .map_err(|error| error.at(&contestant.name))?;
                    settings::of_contestant(&config, contestant.options.adaptive, threads)
                }
            };
            self.series.push(series);
        }
        Ok(())
    }

    /// Runs of format 1 got their threads unasked, so the command that made them does not state how many.
    fn threads_per_run(&mut self, problem: &TestProblem) -> Result<usize> {
        if let Some(stated) = self.experiment.threads_per_run {
            return island::check_threads(stated);
        }
        let earlier =
            self.folder.records().filter(|run| run.is_of_format_1() && run.problem == problem.name());
        let threads = earlier.filter_map(Record::threads).max().unwrap_or(1);
        if threads > 1 && self.warnings.is_empty() {
            self.warnings.push(format!(
                "each run gets {threads} threads, as those had that an earlier version saved in {}",
                self.folder.path.display()
            ));
        }
        island::check_threads(threads)
    }

    fn check_fits(&self, record: &Record) -> Result<()> {
        let is_on_problem = |series: &&Series| series.problem.name() == record.problem;
        let own = || self.series.iter().filter(|series| series.contestant.name == record.contestant);
        let of_problem = self.series.iter().find(is_on_problem).and_then(|series| {
            settings::difference(&record.problem, &record.settings[0], &series.settings[0], &[])
        });
        // A lost run is done again when its contestant has changed.
        let series = own().find(is_on_problem).or(own().next()).filter(|_| record.loss.is_none());
        let of_contestant = series.and_then(|series| {
            let ignored: &[&str] = match record.threads() {
                _ if !is_on_problem(&series) => &[THREADS, FILLING],
                Some(_) if record.is_of_format_1() => &[FILLING],
                Some(_) => &[],
                None => &[THREADS],
            };
            settings::difference(&record.contestant, &record.settings[1], &series.settings[1], ignored)
        });
        of_problem.or(of_contestant).map_or(Ok(()), |difference| Err(self.folder.refuse_mixing(&difference)))
    }

    fn saved(&self, series: &'a Series) -> impl Iterator<Item = &Record> {
        self.folder.records().filter(|record| [&*record.problem, &record.contestant] == series.names())
    }

    /// These faults only matter if the series has runs to do.
    fn check_can_run(&self, series: &Series) -> Result<()> {
        let (name, threads) = (quoted(&series.contestant.name), series.threads);
        if self.experiment.seed_range().all(|seed| self.is_done((series, seed))) {
            return Ok(());
        }
        if threads > self.threads {
            return Err(Error::input(format!(
                "{threads} threads for each run of {name} are more than the {} for all: raise {}",
                self.threads,
                option("threads")
            )));
        }
        let has_spare_threads = (1..threads).contains(&series.contestant.options.islands().len());
        if has_spare_threads && self.saved(series).any(|run| run.is_of_format_1() && run.threads().is_some())
        {
            return Err(self.folder.refuse_mixing(&format!(
                "the version that saved the runs of {name} used their {threads} threads in another way, so none can be \
                 added: give {} to see them",
                option("report_only")
            )));
        }
        Ok(())
    }

    fn changed_program(&self, series: &Series) -> Option<String> {
        let outside = series.contestant.outside.as_ref().filter(|outside| outside.is_command())?;
        let program = outside.source(&self.task((series, 0)))?;
        let now = outside::checksum(&program);
        self.saved(series).any(|run| run.loss.is_none() && run.source_checksum != now).then(|| {
            format!(
                "{} has changed since runs of {} were saved: give it another name to have them done again",
                program.display(),
                quoted(&series.contestant.name)
            )
        })
    }

    /// Those that an outside command needs as files, and that have none.
    fn problems_to_write(&self) -> impl Iterator<Item = &TestProblem> {
        let mut outside =
            self.experiment.contestants.iter().filter_map(|contestant| contestant.outside.as_ref());
        let has_command = outside.any(Outside::is_command);
        self.experiment.problems.iter().filter(move |problem| has_command && problem.file.is_none())
    }

    fn task<'b>(&self, (series, seed): Job<'b>) -> Task<'b> {
        let Series { problem, budget, threads, .. } = *series;
        let problem_file =
            problem.file.clone().unwrap_or_else(|| absolute(&self.folder.problem_folder(problem.name())));
        let record_file = absolute(&self.folder.record_file(series.names(), seed));
        Task { problem, problem_file, seed, budget, threads, record_file }
    }

    /// A plan file is scored again when it has changed. A lost run is not tried until it succeeds, but only once its
    /// command or program has changed, or if that could not be started.
    fn is_done(&self, (series, seed): Job) -> bool {
        let Some(record) = self.folder.record(series.names(), seed) else { return false };
        let is_lost = record.loss.is_some();
        if is_lost && record.settings[1] != series.settings[1] {
            return false;
        }
        let Some(outside) =
            series.contestant.outside.as_ref().filter(|outside| is_lost || !outside.is_command())
        else {
            return true;
        };
        let now = outside.source(&self.task((series, seed))).and_then(|path| outside::checksum(&path));
        let was_started = record.loss.as_ref().is_none_or(|loss| loss.cause != Cause::NotStarted);
        was_started && (now.is_none() || now == record.source_checksum)
    }

    /// Runs that `control` cancels are not saved.
    pub fn run(&self, shard: Shard, control: &Control, listen: &(dyn Fn(Event) + Sync)) -> Result<()> {
        self.warnings.iter().for_each(|warning| listen(Event::Warning(warning)));
        // Seed by seed, so that an experiment that is cut short is still balanced.
        let jobs = self
            .experiment
            .seed_range()
            .flat_map(|seed| self.series.iter().map(move |series| (series, seed)));
        let own = jobs.skip(shard.number - 1).step_by(shard.of);
        let (done, missing): (Vec<Job>, Vec<Job>) = own.partition(|&job| self.is_done(job));
        listen(Event::Planned { missing: missing.len(), done: done.len() });
        std::thread::scope(|scope| {
            let (sender, finished) = mpsc::channel::<(usize, Result<Record>)>();
            let (mut waiting, mut busy) = (missing.into_iter().peekable(), 0);
            loop {
                let fits = |(series, _): &Job| busy == 0 || busy + series.threads <= self.threads;
                if let Some(job) = waiting.next_if(|job| fits(job) && !control.is_cancelled()) {
                    let (sender, threads) = (sender.clone(), job.0.threads);
                    let run = move || catch_unwind(AssertUnwindSafe(|| self.run_one(job, control, listen)));
                    let panicked = |_| Err(Error::failed("a run panicked"));
                    scope.spawn(move || _ = sender.send((threads, run().unwrap_or_else(panicked))));
                    busy += threads;
                } else if busy > 0 {
                    let (threads, record) = finished.recv().expect("this thread holds a sender");
                    listen(Event::Finished(&record?));
                    busy -= threads;
                } else {
                    return Ok(());
                }
            }
        })
    }

    fn run_one(&self, (series, seed): Job, control: &Control, listen: &dyn Fn(Event)) -> Result<Record> {
        let mut record =
            Record::new(series.names(), seed, series.settings.clone(), series.problem.outline.notation);
        // The first seed speaks for all.
        let warn = |text: &str| {
            if seed == self.experiment.seed_range().start {
                listen(Event::Warning(&format!(
                    "{} on {}: {text}",
                    series.contestant.name,
                    series.problem.name()
                )));
            }
        };
        match &series.contestant.outside {
            Some(outside) => outside.run(&self.task((series, seed)), &mut record, control)?,
            None => self.search(series, &mut record, control, &warn)?,
        }
        if control.is_cancelled() {
            return Err(Error::failed("the comparison was cancelled"));
        }
        self.folder.save(&record).map(|()| record)
    }

    fn search(
        &self,
        series: &Series,
        record: &mut Record,
        control: &Control,
        warn: &dyn Fn(&str),
    ) -> Result<()> {
        let (problem, mut rounds) = (&series.problem.problem, Vec::new());
        let observe = |event: run::Event| match event {
            run::Event::Started(progress) | run::Event::Progress(progress) => {
                let gain = progress.best().filter(|&best| rounds.last().is_none_or(|&(_, last)| best < last));
                rounds.extend(gain.map(|best| (progress.work(), best)));
            }
            run::Event::Warning(text) => warn(text),
            _ => {}
        };
        let solver = Solver::new(problem.clone(), series.options(record.seed)).controlled_by(control);
        let solution = solver.registry(self.registry.clone()).run_observed(observe)?;
        record.set_outcome(&solution.outcome, &rounds);
        record.cpu_seconds = solution.cpu_seconds;
        let path = self.folder.record_file(series.names(), record.seed);
        let [plan, trace] = ["plan.csv", "trace.csv"].map(|ending| path.with_extension(ending));
        write_atomically(&plan, &plan_bytes(problem, &solution.outcome.plan, &plan, None)?)?;
        write_atomically(
            &trace,
            solution
                .outcome
                .trace
                .csv(problem.notation(), &solution.outcome.config.island_names())
                .as_bytes(),
        )
    }
}
