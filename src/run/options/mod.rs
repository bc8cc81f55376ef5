//! The options of a run. Each is declared here once, which gives its field, its flag and help, its key in a run
//! file and its entry in the summary. Below the declarations is what each one does.

mod adjust;
mod declaration;
pub mod islands;
mod kinds;

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use self::declaration::declare_options;
pub use self::declaration::{Declaration, Flag, RunFile};
use self::islands::{Algorithms, Islands, MigrationTable};
use self::kinds::{Amount, Cells, Input, Name, Output, ProblemName, Switch, Time, Work};
pub use self::kinds::{Channels, Count, Kind, Threads};
use super::spectrum::narrow;
use crate::algorithm::Registry;
use crate::checkpoint::Destinations;
use crate::error::{Error, Result, option, option_as};
use crate::format::output::absolute;
use crate::format::{Format, ReadOptions, Replan};
use crate::island::{Budget, IslandConfig, Migration, RunConfig};
use crate::model::{Cost, Objective, Plan, Problem};

declare_options! {
    /// A file, a folder, builtin:city, or builtin:philadelphia-1 to -9.
    problem: PathBuf as ProblemName = Flag::Positional("PROBLEM");
    /// One island for each name.
    algorithm: Vec<String> as Algorithms = Flag::Repeated("A,B,…"), default "a mix for the problem and the cores";
    /// Wall-clock time, such as 90, 30s, 5m or 8h.
    time: Duration as Time = Flag::Value("D");
    /// Counted work over all islands, about 1e9 to a core-second; makes the run reproducible.
    work: u64 as Work = Flag::Value("N");
    /// Worker threads.
    threads: usize as Threads = Flag::Value("N"), default "the cores that the process may use";
    /// Stop when a feasible plan reaches this value.
    target: Cost as Amount = Flag::Value("X");
    /// Whether to work out a lower bound, and stop at it.
    bound: bool as Switch = Flag::Off("Work out no lower bound, and do not stop at one");
    /// Where the random numbers start.
    seed: u64 as Count = Flag::Value("N"), default "drawn at random, and given in the summary";
    /// What to minimise: interference, violations, span, highest, order, or unserved to place as many as fit.
    objective: Objective as Name = Flag::Value("O"), default "from the problem";
    /// Use channels 1 to N, for formats that state no spectrum.
    channels: usize as Count = Flag::Value("N");
    /// The problem's format: native, scen, celar, ctr, col, cap or pci.
    format: Format as Name = Flag::Value("F"), default "from the content";
    /// Give each vertex of a .col file one channel, whatever its demand.
    single: bool as Switch = Flag::On;
    /// Use only these of the problem's channels, such as 1-40,512-561.
    spectrum: String as Channels = Flag::Value("LIST");
    /// Start from this plan, complete or partial.
    from: PathBuf as Input = Flag::Value("PLAN");
    /// Retune at most this many transmitters.
    max_changes: u64 as Count = Flag::Value("N");
    /// Add this to the value for each retuned transmitter.
    change_cost: Cost as Amount = Flag::Value("X");
    /// Retune only these cells or sites: names with commas between them, or a file with one to a line.
    only: Vec<OsString> as Cells = Flag::Repeated("CELLS");
    /// The plan: CSV, a workbook if it ends in .xlsx, or COST 259 if in .ass; - is standard output.
    out: PathBuf as Output = Flag::Value("F"), default "plan.csv";
    /// Write the plan as a copy of this table or workbook, in which only the channels differ.
    like: PathBuf as Input = Flag::Value("TABLE");
    /// A CSV file of every improvement.
    trace: PathBuf as Output = Flag::Value("F");
    /// A CSV file of every migrant.
    migrations: PathBuf as Output = Flag::Value("F");
    /// An HTML page about the plan.
    report: PathBuf as Output = Flag::Value("F");
    /// Save the whole run here as it goes.
    checkpoint: PathBuf as Output = Flag::Value("F");
    /// The time between checkpoints.
    checkpoint_every: Duration as Time = Flag::Value("D"), default "60s";
    /// Whether effort moves to the islands where it pays.
    adaptive: bool as Switch = Flag::None, default "on for the default mix, and else off";
    /// How the islands trade plans.
    migration: Migration as MigrationTable = Flag::None;
    /// Islands with options and shares of their own. Those of `algorithm` follow them.
    island: Vec<IslandConfig> as Islands = Flag::None;
}

/// The two kinds of budget, of which a run has one.
pub const BUDGET: [&str; 2] = ["time", "work"];
/// The options that say how to read a problem.
pub const READING: [&str; 4] = ["objective", "channels", "format", "single"];
/// The options that say which islands there are, and how they work together.
pub const SET_UP: [&str; 5] = ["algorithm", "bound", "adaptive", "migration", "island"];
/// The options that may change when a run is resumed.
pub const RESUMING: [&str; 9] =
    ["time", "work", "threads", "out", "like", "trace", "migrations", "report", "checkpoint_every"];

const ONE_BUDGET: &str = "give either time or work, not both";

impl SolveOptions {
    /// These options, with those of `other` wherever it states any. Its budget replaces either kind of budget, and
    /// its algorithms or islands replace both.
    pub fn overridden_by(mut self, other: Self) -> Self {
        if other.budget().is_some() {
            (self.time, self.work) = (None, None);
        }
        if other.algorithm.is_some() || other.island.is_some() {
            (self.algorithm, self.island) = (None, None);
        }
        other.or(self)
    }

    /// Refuses options that make no sense together.
    pub(super) fn check(&self) -> Result<()> {
        if self.time.is_some() && self.work.is_some() {
            return Err(Error::input(ONE_BUDGET));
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

    /// Empty for the default mix.
    pub(crate) fn islands(&self) -> Vec<IslandConfig> {
        let named = self.algorithm.iter().flatten().map(IslandConfig::new);
        self.island.iter().flatten().cloned().chain(named).collect()
    }

    /// The checked settings of the search, with each algorithm as `registry` spells it.
    pub(crate) fn config(&self, registry: &Registry) -> Result<RunConfig> {
        let (usual, islands) = (RunConfig::default(), self.islands());
        let mut config = RunConfig {
            budget: self.budget().unwrap_or(usual.budget),
            target: self.target,
            seed: self.seed.unwrap_or(usual.seed),
            threads: self.threads,
            migration: self.migration.unwrap_or(usual.migration),
            bound: self.bound.unwrap_or(usual.bound),
            adaptive: self.adaptive.unwrap_or(islands.is_empty()),
            islands,
        };
        for island in &mut config.islands {
            island.algorithm = registry.find(&island.algorithm)?.name.into();
        }
        config.check(registry).map(|()| config)
    }

    pub(crate) fn reading(&self) -> ReadOptions {
        let Self { format, objective, channels, single, .. } = *self;
        ReadOptions { format, objective, channels, single: single.unwrap_or(false) }
    }

    /// Ties a problem to the spectrum and the live plan that these options give. Returns what there is to warn of.
    pub(crate) fn constrain(&self, problem: &mut Arc<Problem>, plan: Option<Plan>) -> Result<Vec<String>> {
        let (mut warnings, replan) = (Vec::new(), self.replan(plan));
        if let Some(list) = &self.spectrum {
            warnings.extend(narrow(Arc::make_mut(problem), list)?);
        }
        if replan.is_asked_for() {
            warnings.extend(replan.apply(Arc::make_mut(problem))?);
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
    pub(super) fn direct(&self, destinations: &mut Destinations) -> Result<()> {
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
        let RunConfig { budget, target, seed, threads, islands, migration, bound, adaptive } = config;
        let mut options = Self {
            target,
            seed: Some(seed),
            threads,
            island: Some(islands),
            migration: Some(migration),
            bound: Some(bound),
            adaptive: adaptive.then_some(true),
            ..Self::default()
        };
        options.set_budget(budget);
        options
    }
}

#[cfg(test)]
mod tests;
