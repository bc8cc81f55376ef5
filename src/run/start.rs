//! Everything before the first round: reading, checking, claiming the files, and compiling.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::files::{RunFiles, lock};
use super::observer::Observer;
use super::options::{READING, RESUMING};
use super::{Event, SolveOptions};
use crate::checkpoint::{Checkpoint, Destinations, Input};
use crate::error::{Error, Result, option};
use crate::format::output::absolute;
use crate::guard::Deadline;
use crate::island::{Cluster, Host, Run, RunConfig, StopReason, spell_out};
use crate::model::{Plan, Problem};

/// Where a run's problem comes from.
pub enum Source {
    Given(Arc<Problem>),
    /// By the options.
    Named,
    Checkpoint(PathBuf),
}

/// What a run has been asked for.
pub struct Start {
    pub options: SolveOptions,
    /// A live plan that is not in a file.
    pub plan: Option<Plan>,
    /// A plan to set out from in place of the live one.
    pub head_start: Option<Plan>,
    /// The files that no output may replace.
    pub inputs: Vec<PathBuf>,
}

impl Start {
    /// Every rank has to call this, and if it fails on one it fails on all.
    pub(super) fn prepare(
        self,
        source: Source,
        host: Host,
        observer: &mut Observer,
    ) -> Result<(Run, RunFiles)> {
        self.options.check()?;
        match source {
            Source::Given(problem) => self.begin(Some(problem), host, observer),
            Source::Named => self.begin(None, host, observer),
            Source::Checkpoint(path) => self.carry_on(&path, host, observer),
        }
    }

    fn begin(
        mut self,
        given: Option<Arc<Problem>>,
        host: Host,
        observer: &mut Observer,
    ) -> Result<(Run, RunFiles)> {
        let cluster = host.cluster.clone();
        self.draw_seed(&cluster);
        let (head_start, elites) = (self.head_start.take(), self.elites());
        let (problem, config, destinations) = cluster.agree(self.read(given, &host, observer))?;
        let elites = cluster.agree(read_elites(&elites, &problem, observer))?;
        observer.tell(Event::Read);

        let mut files = RunFiles::new(destinations, None);
        cluster.on_leader(|| files.claim(&problem, observer))?;
        let mut run = Run::new(problem.clone(), config, host, head_start)
            .map_err(|error| problem.with_way_out(error))?;
        run.add_elites(elites)?;
        cluster.on_leader(|| files.make_way(false, observer))?;
        Ok((run, files))
    }

    /// The options with the seed, the threads and every island filled in. Every rank has to call this.
    pub(super) fn spell_out(
        mut self,
        source: Source,
        host: &Host,
        observer: &mut Observer,
    ) -> Result<SolveOptions> {
        let given = match source {
            Source::Given(problem) => Some(problem),
            Source::Named => None,
            Source::Checkpoint(_) => return Err(Error::input("a run that is resumed has no dry run")),
        };
        self.options.check()?;
        self.draw_seed(&host.cluster);
        let stated = self.options.clone();
        let (problem, mut config, _) = host.cluster.agree(self.read(given, host, observer))?;
        host.cluster.agree(read_elites(stated.elite.as_deref().unwrap_or_default(), &problem, observer))?;
        spell_out(&problem, &mut config, host, &Deadline::new(None, &host.pause))
            .map_err(|error| problem.with_way_out(error))?;
        Ok(stated.overridden_by(SolveOptions { adaptive: Some(config.adaptive), ..config.into() }))
    }

    fn elites(&self) -> Vec<PathBuf> {
        self.options.elite.clone().unwrap_or_default()
    }

    fn draw_seed(&mut self, cluster: &Cluster) {
        let drawn = cluster.exchange(u64::from(rand::random::<u32>()))[0];
        self.options.seed.get_or_insert(drawn);
    }

    /// The options are checked first, so that a slip in one does not wait for a large problem.
    fn read(
        mut self,
        given: Option<Arc<Problem>>,
        host: &Host,
        observer: &mut Observer,
    ) -> Result<(Arc<Problem>, RunConfig, Destinations)> {
        let config =
            RunConfig { has_elites: !self.elites().is_empty(), ..self.options.config(&host.registry)? };
        let mut destinations = Destinations::default();
        self.options.direct(&mut destinations)?;

        let protected = self.inputs.len();
        let mut problem = match given {
            Some(problem) => {
                let is_for_reading = |key: &str| key == "problem" || READING.contains(&key);
                self.refuse(is_for_reading, "is for reading a problem, and this one has been read")
                    .map(|()| problem)?
            }
            None => self.load(observer)?.into(),
        };
        observer.warn_of(self.options.constrain(&mut problem, self.plan.take())?);

        self.inputs.extend(self.options.replan(None).lists());
        destinations.problem_files =
            self.inputs.iter().chain(&self.elites()).map(|path| absolute(path)).collect();
        if destinations.checkpoint.is_some() {
            let read = self.inputs[protected..].iter().chain(&self.options.from);
            destinations.inputs = read.filter_map(|path| Input::of(path)).collect();
        }
        let single = self.options.single.filter(|&single| single);
        let stated = SolveOptions {
            objective: Some(problem.objective),
            single,
            adaptive: None,
            checkpoint_every: None,
            ..self.options
        };
        // The settings may change when the run is resumed, so the summary takes those from the outcome.
        let settings = SolveOptions::from(config.clone()).describe();
        destinations.origin =
            stated.describe().into_iter().filter(|(key, _)| !settings.contains_key(key)).collect();
        Ok((problem, config, destinations))
    }

    fn load(&mut self, observer: &mut Observer) -> Result<Problem> {
        let loaded = self.options.load()?;
        observer.warn_of(loaded.warnings);
        self.inputs.extend(loaded.files);
        Ok(loaded.problem)
    }

    fn carry_on(self, path: &Path, host: Host, observer: &mut Observer) -> Result<(Run, RunFiles)> {
        self.refuse(|key| !RESUMING.contains(&key), "cannot change when a run is resumed")?;
        if self.plan.is_some() {
            return Err(Error::input("a run that is resumed cannot start from another plan"));
        }
        let cluster = host.cluster.clone();
        let held = cluster.on_leader(|| lock(path, observer))?;
        let (checkpoint, fallback) = cluster.agree(Checkpoint::read(path))?;
        observer.warn_of(fallback);
        let elites = cluster.agree(read_elites(&self.elites(), &checkpoint.problem, observer))?;
        observer.tell(Event::Read);

        let mut destinations = checkpoint.destinations.clone();
        destinations.follow_checkpoint(path);
        cluster.on_leader(|| destinations.check_inputs())?;
        destinations
            .problem_files
            .extend(self.inputs.iter().chain(&self.elites()).map(|path| absolute(path)));
        if cluster.leads() {
            observer.warn_of(RunFiles::drop_lost_extras(&mut destinations));
        }
        self.options.direct(&mut destinations)?;
        let mut files = RunFiles::new(destinations, held.flatten());
        let (mut run, warnings) = checkpoint.resume(self.options.threads, host)?;
        observer.warn_of(warnings);
        cluster.on_leader(|| files.claim(&run.problem, observer))?;
        self.steer(&mut run, observer)?;
        run.add_elites(elites)?;
        cluster.on_leader(|| files.make_way(true, observer))?;
        Ok((run, files))
    }

    /// Gives a run that is resumed its new budget and target.
    fn steer(&self, run: &mut Run, observer: &mut Observer) -> Result<()> {
        let SolveOptions { target, finish_in, .. } = self.options;
        self.options.budget().map_or(Ok(()), |extra| run.extend(extra))?;
        target.into_iter().for_each(|target| run.retarget(target));
        match run.stop_reason() {
            None => finish_in.map_or(Ok(()), |time| run.finish_in(time))?,
            Some(StopReason::Target) if target.is_some() => {
                observer.tell(Event::Note("the run has met this target already"))
            }
            Some(_) if self.options.budget().is_none() => {
                let (time, work) = (option("time"), option("work"));
                observer.tell(Event::Note(&format!(
                    "the run was already over: give {time} or {work} to search on"
                )));
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// An option that would have no effect is refused sooner than ignored.
    fn refuse(&self, is_idle: impl Fn(&str) -> bool, reason: &str) -> Result<()> {
        let idle = self.options.stated().find(|key| is_idle(key));
        idle.map_or(Ok(()), |key| Err(Error::input(format!("{} {reason}", option(key)))))
    }
}

fn read_elites(paths: &[PathBuf], problem: &Problem, observer: &mut Observer) -> Result<Vec<Plan>> {
    let read = |path| {
        let (plan, warnings) = Plan::read(path, problem)?;
        observer.warn_of(warnings);
        Ok(plan)
    };
    paths.iter().map(read).collect()
}
