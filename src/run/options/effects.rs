//! What the options of a run do: to its settings, its problem and its files.

use std::path::Path;
use std::sync::Arc;

use super::declaration::{FINISH_IN, ONE_BUDGET, SolveOptions};
use crate::algorithm::Registry;
use crate::checkpoint::{Destinations, is_checkpoint};
use crate::error::{Error, Result, option, option_as};
use crate::format::output::absolute;
use crate::format::plan::keep_bands;
use crate::format::{Loaded, ReadOptions, Replan};
use crate::generate;
use crate::guard::thread_pool;
use crate::island::{Budget, IslandConfig, RunConfig};
use crate::model::{Cost, LiveBands, Plan, Problem};
use crate::run::spectrum::{block, narrow};

impl SolveOptions {
    /// These options, with those of `other` wherever it states any. Its budget replaces either kind of budget, and
    /// its algorithms or islands replace both.
    pub fn overridden_by(mut self, other: Self) -> Self {
        if other.budget().is_some() {
            (self.time, self.work) = (None, None);
        }
        if other.algorithm.is_some() || other.island.is_some() {
            (self.algorithm, self.island, self.adjustments) = (None, None, Vec::new());
        }
        other.or(self)
    }

    /// Refuses options that make no sense together.
    pub(crate) fn check(&self) -> Result<()> {
        if self.time.is_some() && self.work.is_some() {
            return Err(Error::input(ONE_BUDGET));
        }
        if self.finish_in.is_some() && self.budget().is_some() {
            let [finish_in, time, work] = [FINISH_IN, "time", "work"].map(option);
            return Err(Error::input(format!(
                "{finish_in} replaces the budget that {time} or {work} adds to: give only one"
            )));
        }
        if self.change_cost.is_some_and(|cost| cost < Cost::ZERO) {
            return Err(Error::input(format!("{} cannot be negative", option("change_cost"))));
        }
        Ok(())
    }

    pub(crate) fn budget(&self) -> Option<Budget> {
        self.time.map(Budget::Time).or(self.work.map(Budget::Work))
    }

    pub(crate) fn set_budget(&mut self, budget: Budget) {
        (self.time, self.work) = match budget {
            Budget::Time(time) => (Some(time), None),
            Budget::Work(work) => (None, Some(work)),
        };
    }

    /// The islands as they are listed, and none for the default mix.
    pub(crate) fn islands(&self) -> Vec<IslandConfig> {
        let named = self.algorithm.iter().flatten().map(IslandConfig::new);
        let mut islands: Vec<_> = self.island.iter().flatten().cloned().chain(named).collect();
        self.adjustments.iter().for_each(|adjustment| _ = adjustment.apply(&mut islands));
        islands
    }

    /// The checked settings of the search, with each algorithm as `registry` spells it.
    pub(crate) fn config(&self, registry: &Registry) -> Result<RunConfig> {
        if self.finish_in.is_some() {
            let [finish_in, time] = [FINISH_IN, "time"].map(option);
            return Err(Error::input(format!(
                "{finish_in} is for a run that is resumed: give a new one {time}"
            )));
        }
        let (usual, islands) = (RunConfig::default(), self.islands());
        let mut config = RunConfig {
            budget: self.budget().unwrap_or(usual.budget),
            target: self.target,
            min_gain: self.min_gain,
            seed: self.seed.unwrap_or(usual.seed),
            threads: self.threads,
            migration: self.migration.unwrap_or(usual.migration),
            bound: self.bound.unwrap_or(usual.bound),
            adaptive: self.adaptive.unwrap_or(islands.is_empty()),
            mix_adjustments: if islands.is_empty() { self.adjustments.clone() } else { Vec::new() },
            has_elites: self.elite.as_ref().is_some_and(|elites| !elites.is_empty()),
            islands,
        };
        // A budget of work has to give one plan on any number of threads, unless the run asks for more islands.
        if matches!(config.budget, Budget::Time(_)) {
            let named = config.islands.iter_mut().skip(self.island.as_ref().map_or(0, Vec::len));
            named.for_each(|island| island.fills_threads = true);
        }
        for island in &mut config.islands {
            island.algorithm = registry.find(&island.algorithm)?.name.into();
        }
        config.check(registry).map(|()| config)
    }

    /// Reads the problem that these options name, on no more threads than they allow.
    pub(crate) fn load(&self) -> Result<Loaded> {
        let name =
            self.problem.as_ref().ok_or_else(|| Error::input("name a problem, such as builtin:city"))?;
        let load = || generate::load(name, &self.reading());
        self.threads.map_or_else(load, |threads| thread_pool(threads)?.install(load))
    }

    pub(crate) fn reading(&self) -> ReadOptions {
        let Self { format, objective, channels, single, .. } = *self;
        ReadOptions {
            format,
            objective,
            channels,
            single: single.unwrap_or(false),
            encoding: self.encoding.clone(),
        }
    }

    /// Ties a problem to the spectrum and the live plan that these options give. Returns what there is to warn of.
    pub(crate) fn constrain(&self, problem: &mut Arc<Problem>, plan: Option<Plan>) -> Result<Vec<String>> {
        let (mut warnings, mut replan) = (Vec::new(), self.replan(plan));
        if let Some(lists) = &self.block {
            warnings.extend(block(Arc::make_mut(problem), lists)?);
        }
        if let Some(list) = &self.spectrum {
            warnings.extend(narrow(Arc::make_mut(problem), list)?);
        }
        if replan.plan.is_none()
            && let Some(checkpoint) = replan.from.take_if(|path| is_checkpoint(path))
        {
            let (plan, noted) = Plan::read(checkpoint, problem)?;
            replan.plan = Some(plan);
            warnings.extend(noted);
        }
        if replan.is_asked_for(problem) {
            warnings.extend(replan.apply(Arc::make_mut(problem))?);
        } else if let Some(live) =
            problem.preset_plan().filter(|live| LiveBands::new(problem, live).is_some())
        {
            keep_bands(Arc::make_mut(problem), &live, true)?;
        }
        Ok(warnings)
    }

    /// `plan` is a live plan that is not in a file.
    pub(crate) fn replan(&self, plan: Option<Plan>) -> Replan {
        let Self { max_changes, change_cost, .. } = *self;
        Replan {
            from: self.from.clone(),
            plan,
            max_changes,
            change_cost,
            only: self.only.clone().unwrap_or_default(),
        }
    }

    /// Changes `destinations` wherever these options name a file.
    pub(crate) fn direct(&self, destinations: &mut Destinations) -> Result<()> {
        let Destinations {
            plan, trace, migrations, report, checkpoint, checkpoint_every, from, like, ..
        } = destinations;
        for (destination, path) in [
            (trace, &self.trace),
            (migrations, &self.migrations),
            (report, &self.report),
            (&mut *checkpoint, &self.checkpoint),
            (from, &self.from),
            (like, &self.like),
        ] {
            *destination = path.as_deref().map(absolute).or(destination.take());
        }
        if let Some(out) = &self.out {
            *plan = (out != Path::new("-")).then(|| absolute(out));
        }
        *checkpoint_every = self.checkpoint_every.or(*checkpoint_every);
        if checkpoint_every.is_some() && checkpoint.is_none() {
            let (every, file) = (option("checkpoint_every"), option_as("checkpoint", "F"));
            return Err(Error::input(format!("{every} needs {file}")));
        }
        Ok(())
    }
}

impl From<RunConfig> for SolveOptions {
    /// A [`RunConfig`] cannot tell an `adaptive` that is off from one that was not stated, so it stays unstated.
    fn from(config: RunConfig) -> Self {
        let RunConfig {
            budget,
            target,
            min_gain,
            seed,
            threads,
            islands,
            migration,
            bound,
            adaptive,
            mix_adjustments,
            has_elites: _,
        } = config;
        let mut options = Self {
            target,
            min_gain,
            seed: Some(seed),
            threads,
            island: Some(islands),
            migration: Some(migration),
            bound: Some(bound),
            adaptive: adaptive.then_some(true),
            adjustments: mix_adjustments,
            ..Self::default()
        };
        options.set_budget(budget);
        options
    }
}
