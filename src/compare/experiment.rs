//! What to compare, and how a run file states it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::algorithm::Registry;
use crate::error::{Error, Result, option_as, quoted};
use crate::format::keys::{Item, Keys};
use crate::format::{ReadOptions, Replan, count};
use crate::generate;
use crate::island::{Budget, IslandConfig, RunConfig, run_file};
use crate::model::{Cost, Problem, limits};

const MOST_CONTESTANTS: usize = 1000;
/// The contestant that runs the default mix.
const DEFAULT_MIX: &str = "default";

/// Problems, contestants and seeds. Every contestant runs on every problem with every seed.
#[derive(Clone, Debug)]
pub struct Experiment {
    pub(crate) problems: Vec<Instance>,
    pub(crate) contestants: Vec<Contestant>,
    pub(crate) seeds: u64,
    pub(crate) budget: Budget,
    /// For all runs together.
    pub(crate) threads: Option<usize>,
    pub(crate) threads_per_run: Option<usize>,
}

/// A problem as it takes part.
#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub problem: Arc<Problem>,
    pub budget: Option<Budget>,
    pub target: Option<Cost>,
    pub best_known: Option<Cost>,
}

#[derive(Clone, Debug)]
pub struct Contestant {
    pub name: String,
    pub config: RunConfig,
}

/// A problem that has been named, and not yet read.
#[derive(Clone, Default)]
pub struct Entry {
    pub path: PathBuf,
    pub name: Option<String>,
    pub options: ReadOptions,
    pub from: Option<PathBuf>,
    pub budget: Option<Budget>,
    pub target: Option<Cost>,
    pub best_known: Option<Cost>,
}

impl Entry {
    /// What `keys` state, and this entry where they say nothing.
    pub fn overridden(&self, keys: &mut Keys, folder: &Path) -> Result<Self> {
        Ok(Self {
            options: run_file::read_options(keys, &self.options)?,
            from: keys.path("from", folder)?.or(self.from.clone()),
            target: keys.read("target", str::parse)?.or(self.target),
            ..self.clone()
        })
    }

    /// Reads one entry of `problem` or `problems`: a path, or a table.
    pub fn read(&self, item: Item, folder: &Path) -> Result<Self> {
        let path = |name: &str| Ok(generate::beside(folder, name));
        if !item.is_table() {
            return Ok(Self { path: item.read(path)?, ..self.clone() });
        }
        let mut keys = item.into_table()?;
        let (found, missing) = (keys.read("path", path)?, keys.error("a problem needs a path"));
        let entry = Self {
            name: keys.read("name", |name| Ok(name.into()))?,
            budget: run_file::read_budget(&mut keys)?,
            best_known: keys.read("best_known", str::parse)?,
            ..self.overridden(&mut keys, folder)?
        };
        keys.finish()?;
        Ok(Self { path: found.ok_or(missing)?, ..entry })
    }

    /// Also returns what there is to warn of.
    pub fn load(&self) -> Result<(Instance, Vec<String>)> {
        let mut loaded = generate::load(&self.path, &self.options)?;
        loaded
            .warnings
            .extend(Replan { from: self.from.clone(), ..Replan::default() }.apply(&mut loaded.problem)?);
        let channels =
            self.options.channels.map(|channels| format!(" ({channels} channels)")).unwrap_or_default();
        let stem = self
            .path
            .file_stem()
            .filter(|_| !generate::is_builtin(&self.path))
            .unwrap_or(self.path.as_os_str());
        let name = self.name.clone().unwrap_or_else(|| format!("{}{channels}", stem.display()));
        let Self { budget, target, best_known, .. } = *self;
        Ok((Instance { name, problem: loaded.problem.into(), budget, target, best_known }, loaded.warnings))
    }
}

impl Contestant {
    /// One algorithm with its defaults, or the default mix.
    pub fn named(name: &str, registry: &Registry) -> Result<Self> {
        let islands =
            if name == DEFAULT_MIX { Vec::new() } else { vec![IslandConfig::new(registry.find(name)?.name)] };
        Ok(Self { name: name.into(), config: RunConfig { islands, ..RunConfig::default() } })
    }

    /// Reads a `[[contestant]]` table. Lists of values make one contestant for each combination.
    pub fn read(mut keys: Keys, folder: &Path, registry: &Registry) -> Result<Vec<Self>> {
        let name = keys.read("name", |name| Ok(name.to_string()))?;
        let Some(algorithm) = keys.take("algorithm") else {
            return Self::read_set_up(keys, name, folder, registry).map(|one| vec![one]);
        };
        let mut all = vec![algorithm.read(|algorithm| Self::named(algorithm, registry))?];
        all[0].config.bound = keys.flag("bound")?.unwrap_or(true);
        let (options, other_keys) = keys.rest();
        let (given_name, algorithm) = (name.is_some(), all[0].name.clone());
        all[0].name = name.unwrap_or(algorithm.clone());
        for option in options {
            let entry =
                registry.find(&algorithm).map_err(|_| option.error("the default mix takes no options"))?;
            let (key, labelled, mut variants) =
                (option.key.clone(), option.is_list() || !given_name, Vec::new());
            let checked = |item: &Item| {
                let value = run_file::read_value(item)?;
                entry.check(&key, &value, &other_keys).map(|()| value).map_err(|error| item.error(error))
            };
            let values = option.clone().into_list().iter().map(checked).collect::<Result<Vec<_>>>()?;
            if values.is_empty() {
                return Err(option.error(format!("{key} lists no values")));
            }
            limits::check((all.len() * values.len()) as u128, MOST_CONTESTANTS, "contestants")
                .map_err(|error| option.error(error))?;
            for (contestant, value) in
                all.iter().flat_map(|contestant| values.iter().map(move |value| (contestant, value)))
            {
                let mut variant = contestant.clone();
                variant.name += &if labelled { format!(" {key}={value}") } else { String::new() };
                variant.config.islands[0].options.0.insert(key.clone(), value.clone());
                variants.push(variant);
            }
            all = variants;
        }
        Ok(all)
    }

    /// A whole island set-up, stated in place or in a run file of its own.
    fn read_set_up(mut keys: Keys, name: Option<String>, folder: &Path, registry: &Registry) -> Result<Self> {
        let (mut config, missing) =
            (RunConfig::default(), keys.error("a contestant needs an algorithm, or else a name"));
        if let Some(path) = keys.path("config", folder)? {
            let source = crate::format::Source::read(&path)?;
            run_file::read_only_islands(Keys::parse(&source)?, &mut config, registry)?;
        }
        run_file::read_islands(&mut keys, &mut config, registry)?;
        keys.finish()?;
        Ok(Self { name: name.ok_or(missing)?, config })
    }
}

impl Experiment {
    /// Reads what a run file says about seeds, budget, threads and contestants.
    pub fn read(keys: &mut Keys, folder: &Path, registry: &Registry) -> Result<Self> {
        let usual = Self::default();
        let mut experiment = Self {
            seeds: keys.read("seeds", |text| count(text, "number of seeds"))?.map_or(usual.seeds, u64::from),
            budget: run_file::read_budget(keys)?.unwrap_or(usual.budget),
            threads: run_file::read_threads(keys, "threads")?,
            threads_per_run: run_file::read_threads(keys, "threads_per_run")?,
            ..usual
        };
        for item in keys.take("algorithm").into_iter().flat_map(Item::into_list) {
            experiment.contestants.push(item.read(|name| Contestant::named(name, registry))?);
        }
        for table in keys.tables("contestant")? {
            experiment.contestants.extend(Contestant::read(table, folder, registry)?);
        }
        Ok(experiment)
    }

    pub(super) fn check(&self) -> Result<()> {
        const MOST_RUNS: usize = 1_000_000;
        let runs = self.problems.len() as u128 * self.contestants.len() as u128 * u128::from(self.seeds);
        limits::check(runs, MOST_RUNS, "runs")?;
        if runs == 0 {
            return Err(Error::input(format!(
                "a comparison needs a problem, a contestant ({}) and at least 1 seed",
                option_as("algorithm", "A,B")
            )));
        }
        let twice = |what: &str, mut names: Vec<&String>| {
            names.sort();
            let repeated = names.windows(2).find(|pair| pair[0] == pair[1]);
            repeated.map_or(Ok(()), |pair| {
                Err(Error::input(format!(
                    "two {what} are called {}: give each its own name in a run file",
                    quoted(pair[0])
                )))
            })
        };
        twice("problems", self.problems.iter().map(|problem| &problem.name).collect())?;
        twice("contestants", self.contestants.iter().map(|contestant| &contestant.name).collect())
    }
}
