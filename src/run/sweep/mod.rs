//! One run for each of several spectra or limits on changes.
//!
//! Searches differ by chance, so a point with more freedom could end with the higher cost. Each plan is therefore
//! offered to every other point, and a point keeps the best that it allows.

mod files;
mod point;
mod setting;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::point::{Answer, Point};
pub use self::setting::Axes;
use self::setting::Setting;
use super::observer::Observer;
use super::{Control, Event, SolveOptions, Solver};
use crate::algorithm::Registry;
use crate::error::{Error, ErrorKind, Result, option};
use crate::format::output::Lock;
use crate::island::StopReason;
use crate::model::{Plan, Problem, Score};
use crate::report::Results;
use crate::sorting::Sorting;

pub struct Sweep {
    /// As it was read. That of a point is made when it is needed, since each is a whole copy.
    problem: Arc<Problem>,
    /// How the live plan does, if there is one.
    live: Option<Results>,
    options: SolveOptions,
    points: Vec<Point>,
    folder: PathBuf,
    /// On its table, for as long as it lasts.
    lock: Option<Lock>,
    /// The files that could not be written, which do not stop it.
    pub write_errors: Vec<Error>,
}

impl Sweep {
    /// Reads the problem, and refuses whatever some point would refuse. No output may replace the `run_file`.
    pub fn prepare(
        mut options: SolveOptions,
        axes: Axes,
        folder: &Path,
        run_file: Option<&Path>,
        registry: &Registry,
        mut observer: impl FnMut(Event),
    ) -> Result<Self> {
        let observer = &mut Observer(&mut observer);
        if axes.spectra.is_empty() && axes.limits.is_empty() {
            let (spectrum, limits) = (option("spectrum"), option("max_changes"));
            return Err(Error::input(format!(
                "a sweep needs {spectrum} once for each point, or a list in {limits}"
            )));
        }
        options.seed.get_or_insert(rand::random::<u32>().into());
        options.check().and_then(|()| options.config(registry))?;
        let loaded = options.load()?;
        observer.warn_of(loaded.warnings);
        let mut inputs = loaded.files;
        inputs.extend(options.replan(None).lists().chain(run_file.map(Into::into)));
        inputs
            .extend(options.from.iter().chain(&options.like).chain(options.elite.iter().flatten()).cloned());

        let settings = axes.settings(&options);
        let mut sweep = Self {
            problem: loaded.problem.into(),
            live: None,
            options,
            points: Vec::new(),
            folder: folder.into(),
            lock: None,
            write_errors: Vec::new(),
        };
        let mut told = Vec::new();
        for setting in settings {
            let (problem, mut warnings) = sweep.problem_at(&setting)?;
            warnings.retain(|warning| !told.contains(warning));
            told.extend_from_slice(&warnings);
            observer.warn_of(warnings);
            let results = |live: &Plan| Results::new(&sweep.problem, live, sweep.problem.score(live));
            sweep.live = sweep.live.take().or_else(|| Some(results(&problem.baseline.as_ref()?.plan)));
            sweep.points.push(Point { setting, channels: problem.spectrum.listed.clone(), answer: None });
        }
        sweep.claim_files(&inputs, observer).map(|()| sweep)
    }

    /// Also returns what there is to warn of.
    fn problem_at(&self, setting: &Setting) -> Result<(Arc<Problem>, Vec<String>)> {
        let (spectrum, max_changes) = (setting.spectrum.clone(), setting.max_changes);
        let (options, mut problem) =
            (SolveOptions { spectrum, max_changes, ..self.options.clone() }, self.problem.clone());
        options.constrain(&mut problem, None).map(|warnings| (problem, warnings))
    }

    /// Runs each point, until it is cancelled. A point that was cut short is left out, as it would bend the curve.
    pub fn run(
        &mut self,
        registry: &Registry,
        control: &Control,
        mut observer: impl FnMut(Event),
    ) -> Result<()> {
        let mut order: Vec<usize> = (0..self.points.len()).collect();
        order.order_by_key(|&index| self.points[index].freedom());
        let mut unwritten = Vec::new();
        for (turn, index) in (1..).zip(order) {
            let (setting, count) = (&self.points[index].setting, self.points.len());
            observer(Event::Note(&format!("[{turn}/{count}] {}", setting.label)));
            let problem = self.problem_at(setting)?.0;
            let Some(answer) = self.solve(index, &problem, registry, control, &mut observer)? else { break };
            self.points[index].answer = Some(answer);

            let observer = &mut Observer(&mut observer);
            self.take_best(index, &problem);
            self.write_plan(index, &problem, observer);
            self.pass_on(index, observer)?;
            unwritten = self.write_tables(observer);
        }
        self.write_errors.extend(unwritten);
        Ok(())
    }

    /// `None` if it was cancelled.
    fn solve(
        &self,
        index: usize,
        problem: &Arc<Problem>,
        registry: &Registry,
        control: &Control,
        observer: impl FnMut(Event),
    ) -> Result<Option<Answer>> {
        // Without a live plan a search anneals from the very top, which beats mending a plan for other channels.
        let head_start = problem.baseline.as_ref().and_then(|_| self.best_for(index, problem));
        let options =
            SolveOptions { elite: self.options.elite.clone(), ..self.options.config(registry)?.into() };
        let solver = Solver::new(problem.clone(), options);
        let solver = solver.starting_at(head_start.map(|(plan, ..)| plan));
        match solver.registry(registry.clone()).controlled_by(control).run_observed(observer) {
            Ok(solution) if solution.outcome.stop_reason == StopReason::Interrupted => Ok(None),
            Ok(solution) => {
                let remark = solution.diagnosis();
                let outcome = solution.outcome;
                match outcome.islands.iter().find_map(|island| island.failure.as_ref()) {
                    Some(message) => Err(Error::failed(format!("an island panicked: {message}"))),
                    None => Ok(Some(Answer::new(problem, outcome.plan, outcome.score, remark))),
                }
            }
            Err(_) if control.is_cancelled() => Ok(None),
            Err(error) if error.kind() == ErrorKind::Impossible => {
                Ok(Some(Answer { plan: None, remark: Some(error.to_string()) }))
            }
            Err(error) => Err(error),
        }
    }

    /// The best plan of another point that this one allows and does not match, its score here, and whose it is.
    fn best_for(&self, index: usize, problem: &Problem) -> Option<(Plan, Score, &Setting)> {
        let own = &self.points[index];
        let offers = self.points.iter().filter_map(|other| {
            let (plan, _) = other.sound_plan().filter(|&(plan, score)| own.may_take(plan, score))?;
            let score = problem.score(plan);
            (score.breaks_nothing_new() && own.is_beaten_by(score.value)).then_some((
                plan,
                score,
                &other.setting,
            ))
        });
        offers.min_by_key(|(_, score, _)| score.value).map(|(plan, score, from)| (plan.clone(), score, from))
    }

    /// Returns whether another point had a better plan for this one.
    fn take_best(&mut self, index: usize, problem: &Problem) -> bool {
        let Some((plan, score, from)) = self.best_for(index, problem) else { return false };
        let remark = format!("this is the plan that was found for {}", from.label);
        self.points[index].answer = Some(Answer::new(problem, plan, score, Some(remark)));
        true
    }

    /// Offers the plan of a point to those that were done before it.
    fn pass_on(&mut self, from: usize, observer: &mut Observer) -> Result<()> {
        for index in 0..self.points.len() {
            let (point, offer) = (&self.points[index], self.points[from].sound_plan());
            if point.answer.is_some() && offer.is_some_and(|(plan, score)| point.may_take(plan, score)) {
                let problem = self.problem_at(&point.setting)?.0;
                if self.take_best(index, &problem) {
                    self.write_plan(index, &problem, observer);
                }
            }
        }
        Ok(())
    }
}
