//! Does the runs that are missing, side by side on the cores.
//!
//! Every finished run is saved in a file of its own, whose name follows from its problem, contestant and seed. So an
//! interrupted comparison carries on where it stopped, and several machines can fill one folder with no coordination.

use std::path::Path;
use std::str::FromStr;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

use super::experiment::TestProblem;
use super::record::{self, Record};
use super::{Contestant, Experiment, settings};
use crate::algorithm::Registry;
use crate::engine::{self, Isa};
use crate::error::{Error, Result, option, quoted};
use crate::format::{check_writable, make_folder};
use crate::island::{self, IslandConfig, RunConfig};
use crate::run::{self, SolveOptions, Solver};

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

/// A problem, a contestant and a seed.
type Job = (usize, usize, u64);

pub struct Runner<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) folder: &'a Path,
    registry: &'a Registry,
    threads: usize,
    pub(super) threads_per_run: usize,
    /// What identifies each problem's runs.
    problem_settings: Vec<Value>,
    /// And each contestant's.
    contestant_settings: Vec<Value>,
}

impl<'a> Runner<'a> {
    /// Refuses, before any run, an experiment that cannot be done or a folder with results of other settings.
    pub fn new(experiment: &'a Experiment, folder: &'a Path, registry: &'a Registry) -> Result<Self> {
        experiment.check()?;
        let threads = island::check_threads(
            RunConfig { threads: experiment.threads, ..RunConfig::default() }.thread_count(),
        )?;
        // Equal budgets of time need equal threads, so every run gets what the widest contestant can use.
        let widths = experiment
            .contestants
            .iter()
            .map(|contestant| contestant.options.islands().iter().map(IslandConfig::workers).sum::<usize>());
        let widest = widths.map(|islands| if islands == 0 { threads } else { islands }).max().unwrap_or(1);
        let threads_per_run = experiment.threads_per_run.unwrap_or(widest.min(threads));
        if threads_per_run > threads {
            return Err(Error::input(format!(
                "{threads_per_run} threads for each run are more than the {threads} for all: raise {}",
                option("threads")
            )));
        }
        let mut runner = Self {
            experiment,
            folder,
            registry,
            threads,
            threads_per_run,
            problem_settings: Vec::new(),
            contestant_settings: Vec::new(),
        };
        for contestant in &experiment.contestants {
            let config = |problem| runner.options(problem, contestant, 1).config(registry);
            let configs: Result<Vec<RunConfig>> = experiment.problems.iter().map(config).collect();
            let config = &configs.map_err(|error| error.at(&contestant.name))?[0];
            runner.contestant_settings.push(settings::of_contestant(
                config,
                contestant.options.adaptive,
                threads_per_run,
            ));
        }
        for problem in &experiment.problems {
            engine::Instance::new(&problem.problem, Isa::detect(), &Default::default())
                .map_err(|error| error.at(&problem.name))?;
            let budget = problem.budget.unwrap_or(experiment.budget);
            runner.problem_settings.push(settings::of_problem(problem, budget, threads_per_run));
        }
        let runs = record::runs_folder(folder);
        make_folder(folder).and_then(|()| make_folder(&runs))?;
        check_writable(&folder.join("runs.csv"))?;
        let saved = std::fs::read_dir(&runs).into_iter().flatten().flatten().map(|entry| entry.path());
        saved
            .filter(|path| path.extension().is_some_and(|extension| extension == "json"))
            .try_for_each(|path| runner.check_fits(&path))?;
        Ok(runner)
    }

    fn options(&self, problem: &TestProblem, contestant: &Contestant, seed: u64) -> SolveOptions {
        let (seed, target, threads) = (Some(seed), problem.target, Some(self.threads_per_run));
        let mut options = SolveOptions { seed, target, threads, ..contestant.options.clone() };
        options.set_budget(problem.budget.unwrap_or(self.experiment.budget));
        options
    }

    fn check_fits(&self, path: &Path) -> Result<()> {
        let (record, Experiment { problems, contestants, .. }) = (Record::read(path)?, self.experiment);
        let check = |name: &str, saved: &Value, wanted: &Value| {
            let Some(key) = settings::difference(saved, wanted) else { return Ok(()) };
            let (name, was, now, out) = (quoted(name), &saved[key], &wanted[key], option("out"));
            let cause =
                format!("the {key} of {name} was {was} and is now {now}; set {out} to another folder");
            Err(Error::file(self.folder, format!("holds results from different settings: {cause}")))
        };
        if let Some(index) = problems.iter().position(|problem| problem.name == record.problem) {
            check(&record.problem, &record.settings[0], &self.problem_settings[index])?;
        }
        if let Some(index) = contestants.iter().position(|contestant| contestant.name == record.contestant) {
            check(&record.contestant, &record.settings[1], &self.contestant_settings[index])?;
        }
        Ok(())
    }

    /// Seed by seed, so that an experiment that is cut short is still balanced.
    fn jobs(&self) -> impl Iterator<Item = Job> {
        let (problems, contestants) = (self.experiment.problems.len(), self.experiment.contestants.len());
        self.experiment.seed_range().flat_map(move |seed| {
            (0..problems * contestants).map(move |pair| (pair / contestants, pair % contestants, seed))
        })
    }

    fn path(&self, (problem, contestant, seed): Job) -> std::path::PathBuf {
        let Experiment { problems, contestants, .. } = self.experiment;
        record::path(self.folder, [&problems[problem].name, &contestants[contestant].name], seed)
    }

    pub fn run(&self, shard: Shard, listen: &(dyn Fn(Event) + Sync)) -> Result<()> {
        let own = self.jobs().skip(shard.number - 1).step_by(shard.of);
        let (done, missing): (Vec<Job>, Vec<Job>) = own.partition(|&job| self.path(job).exists());
        listen(Event::Planned { missing: missing.len(), done: done.len() });
        let next = AtomicUsize::new(0);
        let work = || {
            while let Some(&job) = missing.get(next.fetch_add(1, Ordering::Relaxed)) {
                let record = self
                    .run_one(job, listen)
                    .inspect_err(|_| next.store(missing.len(), Ordering::Relaxed))?;
                listen(Event::Finished(&record));
            }
            Ok(())
        };
        std::thread::scope(|scope| {
            let workers: Vec<_> = (0..(self.threads / self.threads_per_run).min(missing.len()))
                .map(|_| scope.spawn(work))
                .collect();
            workers
                .into_iter()
                .try_for_each(|worker| worker.join().unwrap_or_else(|_| Err(Error::failed("a run panicked"))))
        })
    }

    fn run_one(&self, (problem, contestant, seed): Job, listen: &dyn Fn(Event)) -> Result<Record> {
        let settings = [self.problem_settings[problem].clone(), self.contestant_settings[contestant].clone()];
        let (problem, contestant) =
            (&self.experiment.problems[problem], &self.experiment.contestants[contestant]);
        let solver = Solver::new(problem.problem.clone(), self.options(problem, contestant, seed));
        // The first seed speaks for all. Threads that one contestant leaves idle are the comparison's own doing.
        let (mut has_started, mut rounds) = (false, Vec::new());
        let observe = |event: run::Event| match event {
            run::Event::Started(progress) | run::Event::Progress(progress) => {
                has_started = true;
                let gain = progress.best().filter(|&best| rounds.last().is_none_or(|&(_, last)| best < last));
                rounds.extend(gain.map(|best| (progress.work(), best)));
            }
            run::Event::Warning(text) if has_started && seed == self.experiment.first_seed => {
                listen(Event::Warning(&format!("{} on {}: {text}", contestant.name, problem.name)))
            }
            _ => {}
        };
        let outcome = solver.registry(self.registry.clone()).run_observed(observe)?.outcome;
        let (names, notation) = ([&*problem.name, &contestant.name], problem.problem.notation());
        let record = Record::new(names, settings, &outcome, &rounds, notation);
        record.save(self.folder, &problem.problem, &outcome).map(|()| record)
    }

    /// By problem, contestant and seed.
    pub(super) fn records(&self) -> Result<Vec<Vec<Vec<Record>>>> {
        let mut records =
            vec![vec![Vec::new(); self.experiment.contestants.len()]; self.experiment.problems.len()];
        for job in self.jobs() {
            let notation = self.experiment.problems[job.0].problem.notation();
            records[job.0][job.1].push(Record::read(&self.path(job))?.in_notation(notation));
        }
        Ok(records)
    }
}
