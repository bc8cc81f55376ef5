//! Turns the flags of `solve` and its run file into one checked request.

use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::args::Solve;
use super::output::Console;
use super::source;
use crate::algorithm::Registry;
use crate::error::{Error, Result, option, option_as, quoted};
use crate::format::Replan;
use crate::format::keys::Keys;
pub use crate::format::output::absolute;
use crate::format::{ReadOptions, Source, count};
use crate::generate::is_builtin;
use crate::island::{Destinations, IslandConfig, RunConfig, parse_duration, run_file};
use crate::model::{Cost, Problem};

/// What a run file may state, and flags may override.
#[derive(Default)]
pub struct Wishes {
    problem: Option<PathBuf>,
    reading: ReadOptions,
    config: RunConfig,
    seed: Option<u64>,
    replan: Replan,
    out: Option<PathBuf>,
    trace: Option<PathBuf>,
    report: Option<PathBuf>,
    checkpoint: Option<PathBuf>,
    checkpoint_every: Option<Duration>,
}

pub struct Request {
    pub problem: Problem,
    pub config: RunConfig,
    pub destinations: Destinations,
}

impl Request {
    /// `drawn_seed` is used if none is given.
    pub fn new(args: &Solve, registry: &Registry, drawn_seed: u64, console: Console) -> Result<Self> {
        let from_file = args
            .config
            .as_ref()
            .map(|path| Wishes::read(&Source::read(path)?, path, registry))
            .transpose()?;
        let Wishes {
            problem,
            reading,
            mut config,
            seed,
            replan,
            out,
            trace,
            report,
            checkpoint,
            checkpoint_every,
        } = from_file.unwrap_or_default().overridden_by(args);
        config.seed = seed.unwrap_or(drawn_seed);
        config.check(registry)?;
        if checkpoint_every.is_some() && checkpoint.is_none() {
            return Err(Error::input(format!(
                "{} needs {}",
                option("checkpoint_every"),
                option_as("checkpoint", "F")
            )));
        }
        let name =
            problem.ok_or_else(|| Error::input("name a problem, as in: freqplan solve builtin:city"))?;
        let mut loaded = source::load(&name, &reading, console)?;
        replan.apply(&mut loaded.problem)?.iter().for_each(|warning| console.warn(warning));

        let text =
            |path: &Path| if is_builtin(path) { path.into() } else { absolute(path) }.display().to_string();
        let origin = [
            ("problem", json!(text(&name))),
            ("objective", json!(loaded.problem.objective)),
            ("channels", json!(reading.channels)),
            ("format", json!(reading.format)),
            ("single", json!(reading.single.then_some(true))),
            ("from", json!(replan.from.as_deref().map(text))),
            ("max_changes", json!(replan.max_changes)),
            ("change_cost", json!(replan.change_cost.map(Cost::to_f64))),
            ("only", json!((!replan.only.is_empty()).then_some(&replan.only))),
        ];
        let destinations = Destinations {
            plan: plan_destination(&out.unwrap_or("plan.csv".into())),
            trace: trace.as_deref().map(absolute),
            report: report.as_deref().map(absolute),
            checkpoint: checkpoint.as_deref().map(absolute),
            checkpoint_every,
            from: replan.from.as_deref().map(absolute),
            problem_files: loaded.files.iter().chain(&args.config).map(|path| absolute(path)).collect(),
            origin: origin
                .into_iter()
                .filter(|(_, value)| !value.is_null())
                .map(|(key, value)| (key.into(), value))
                .collect(),
        };
        Ok(Self { problem: loaded.problem, config, destinations })
    }
}

/// `None` for standard output.
pub fn plan_destination(out: &Path) -> Option<PathBuf> {
    (out != Path::new("-")).then(|| absolute(out))
}

impl Wishes {
    /// Paths in a run file are relative to it.
    pub fn read(source: &Source, path: &Path, registry: &Registry) -> Result<Self> {
        let (mut keys, folder) = (Keys::parse(source)?, path.parent().unwrap_or(Path::new("")));
        let mut config = RunConfig::default();
        config.budget = run_file::read_budget(&mut keys)?.unwrap_or(config.budget);
        config.threads = run_file::read_threads(&mut keys, "threads")?;
        config.target = keys.read("target", str::parse)?;
        run_file::read_islands(&mut keys, &mut config, registry)?;
        let seed = |text: &str| {
            text.parse()
                .map_err(|_| Error::input(format!("{} is not a whole number from 0 up", quoted(text))))
        };
        let beside = |name: &str| {
            if folder.join(name).is_file() { folder.join(name).display().to_string() } else { name.into() }
        };
        let only = keys
            .take("only")
            .into_iter()
            .flat_map(|item| item.into_list())
            .map(|item| item.read(|name| Ok(beside(name))));
        let wishes = Self {
            replan: Replan {
                only: only.collect::<Result<_>>()?,
                from: keys.path("from", folder)?,
                max_changes: keys
                    .read("max_changes", |text| count(text, "number of changes").map(u64::from))?,
                change_cost: keys.read("change_cost", str::parse)?,
            },
            problem: keys.read("problem", |name| Ok(crate::generate::beside(folder, name)))?,
            reading: run_file::read_options(&mut keys, &ReadOptions::default())?,
            config,
            seed: keys.read("seed", seed)?,
            out: keys.path("out", folder)?,
            trace: keys.path("trace", folder)?,
            report: keys.path("report", folder)?,
            checkpoint: keys.path("checkpoint", folder)?,
            checkpoint_every: keys.read("checkpoint_every", parse_duration)?,
        };
        keys.finish().map(|()| wishes)
    }

    fn overridden_by(self, args: &Solve) -> Self {
        let mut config = self.config;
        config.budget = args.effort.budget().unwrap_or(config.budget);
        config.threads = args.effort.threads.or(config.threads);
        config.target = args.target.or(config.target);
        config.bound &= !args.no_bound;
        if !args.algorithm.is_empty() {
            config.islands = args.algorithm.iter().map(|name| IslandConfig::new(name.trim())).collect();
        }
        Self {
            problem: args.problem.clone().or(self.problem),
            reading: args.reading.over(&self.reading),
            config,
            seed: args.seed.or(self.seed),
            replan: Replan {
                from: args.from.clone().or(self.replan.from),
                max_changes: args.max_changes.or(self.replan.max_changes),
                change_cost: args.change_cost.or(self.replan.change_cost),
                only: if args.only.is_empty() { self.replan.only } else { args.only.clone() },
            },
            out: args.out.clone().or(self.out),
            trace: args.trace.clone().or(self.trace),
            report: args.report.clone().or(self.report),
            checkpoint: args.checkpoint.clone().or(self.checkpoint),
            checkpoint_every: args.checkpoint_every.or(self.checkpoint_every),
        }
    }
}
