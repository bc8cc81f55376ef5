//! How a run file states a comparison.

use std::path::PathBuf;

use super::experiment::TestProblem;
use super::{Contestant, Experiment};
use crate::error::Result;
use crate::format::keys::{Item, Keys};
use crate::format::{Source, count};
use crate::generate;
use crate::island::Migration;
use crate::model::{Cost, limits};
use crate::run::SolveOptions;
use crate::run::options::islands::read_value;
use crate::run::options::{BUDGET, Count, READING, RunFile, SET_UP, Syntax, Threads};

const MOST_CONTESTANTS: usize = 1000;

/// What a comparison's run file may state, and flags may override.
#[derive(Default)]
pub struct ExperimentFile {
    /// Without its problems.
    pub experiment: Experiment,
    /// What holds for every problem.
    pub common: Entry,
    pub entries: Vec<Entry>,
    pub out: Option<PathBuf>,
}

impl ExperimentFile {
    pub fn parse(source: &Source, file: RunFile) -> Result<Self> {
        let mut keys = Keys::parse(source)?;
        let experiment = Experiment::read(&mut keys, file)?;
        let common = Entry { options: Entry::read_options(&mut keys, file)?, ..Entry::default() };
        let items =
            [keys.take("problem"), keys.take("problems")].into_iter().flatten().flat_map(Item::into_list);
        let entries = items.map(|item| common.read(item, file)).collect::<Result<_>>()?;
        let out = keys.path("out", file.folder)?;
        keys.finish().map(|()| Self { experiment, common, entries, out })
    }
}

impl Experiment {
    /// Reads the seeds, the budget, the threads and the contestants.
    fn read(keys: &mut Keys, file: RunFile) -> Result<Self> {
        let usual = Self::default();
        let mut experiment = Self {
            seeds: keys.read("seeds", |text| count(text, "number of seeds"))?.map_or(usual.seeds, u64::from),
            first_seed: keys.read("first_seed", <Count as Syntax<u64>>::parse)?.unwrap_or(usual.first_seed),
            baseline: keys.read("baseline", |name| Ok(name.to_string()))?,
            budget: SolveOptions::take(keys, &BUDGET, file)?.budget().unwrap_or(usual.budget),
            threads: keys.read("threads", Threads::parse)?,
            threads_per_run: keys.read("threads_per_run", Threads::parse)?,
            ..usual
        };
        for item in keys.take("algorithm").into_iter().flat_map(Item::into_list) {
            experiment.contestants.push(item.read(|name| Contestant::named(name, file.registry))?);
        }
        for table in keys.tables("contestant")? {
            experiment.contestants.extend(Contestant::read(table, file)?);
        }
        Ok(experiment)
    }
}

/// A problem that has been named, and not yet read.
#[derive(Clone, Default)]
pub struct Entry {
    pub path: PathBuf,
    pub name: Option<String>,
    /// How to read it, its live plan, its target and its own budget.
    pub options: SolveOptions,
    pub best_known: Option<Cost>,
}

impl Entry {
    fn read_options(keys: &mut Keys, file: RunFile) -> Result<SolveOptions> {
        SolveOptions::take(keys, &[&READING[..], &["from", "target"]].concat(), file)
    }

    /// Reads one entry of `problem` or `problems`: a path, or a table. This entry holds where that says nothing.
    fn read(&self, item: Item, file: RunFile) -> Result<Self> {
        let path = |name: &str| Ok(generate::beside(file.folder, name));
        if !item.is_table() {
            return Ok(Self { path: item.read(path)?, ..self.clone() });
        }
        let mut keys = item.into_table()?;
        let (found, missing) = (keys.read("path", path)?, keys.error("a problem needs a path"));
        let name = keys.read("name", |name| Ok(name.into()))?;
        let best_known = keys.read("best_known", str::parse)?;
        let options = (self.options.clone())
            .overridden_by(SolveOptions::take(&mut keys, &BUDGET, file)?)
            .overridden_by(Self::read_options(&mut keys, file)?);
        keys.finish()?;
        Ok(Self { path: found.ok_or(missing)?, name, options, best_known })
    }

    /// Also returns what there is to warn of.
    pub fn load(&self) -> Result<(TestProblem, Vec<String>)> {
        let Self { path, options, best_known, .. } = self;
        let mut loaded = SolveOptions { problem: Some(path.clone()), ..options.clone() }.load()?;
        loaded.warnings.extend(options.replan(None).apply(&mut loaded.problem)?);
        let channels = options.channels.map(|channels| format!(" ({channels} channels)")).unwrap_or_default();
        let stem = path.file_stem().filter(|_| !generate::is_builtin(path)).unwrap_or(path.as_os_str());
        let instance = TestProblem {
            name: self.name.clone().unwrap_or_else(|| format!("{}{channels}", stem.display())),
            problem: loaded.problem.into(),
            budget: options.budget(),
            target: options.target,
            best_known: *best_known,
        };
        Ok((instance, loaded.warnings))
    }
}

impl Contestant {
    /// Reads a `[[contestant]]` table. Lists of values make one contestant for each combination.
    fn read(mut keys: Keys, file: RunFile) -> Result<Vec<Self>> {
        let registry = file.registry;
        let name = keys.read("name", |name| Ok(name.to_string()))?;
        let Some(algorithm) = keys.take("algorithm") else {
            let migration = keys.table("migration")?;
            return Self::read_set_up(keys, name, file)?.with_migrations(migration);
        };
        let mut all = vec![algorithm.read(|algorithm| Self::named(algorithm, registry))?];
        all[0].options.bound = keys.flag("bound")?;
        let migration = keys.table("migration")?;
        let (options, other_keys) = keys.rest();
        let (given_name, algorithm) = (name.is_some(), all[0].name.clone());
        all[0].name = name.unwrap_or(algorithm.clone());
        all = all.remove(0).with_migrations(migration)?;
        for option in options {
            let entry =
                registry.find(&algorithm).map_err(|_| option.error("the default mix takes no options"))?;
            all = Self::vary(all, &option, option.is_list() || !given_name, |options, item| {
                let value = read_value(item)?;
                entry.check(&item.key, &value, &other_keys).map_err(|error| item.error(error))?;
                for island in options.island.iter_mut().flatten() {
                    island.options.0.insert(item.key.clone(), value.clone());
                }
                Ok(value.to_string())
            })?;
        }
        Ok(all)
    }

    /// One contestant for each combination of the values in a table of migration settings, if there is one.
    fn with_migrations(mut self, table: Option<Keys>) -> Result<Vec<Self>> {
        let Some(table) = table else { return Ok(vec![self]) };
        self.options.migration = Some(Migration::default());
        table.rest().0.into_iter().try_fold(vec![self], |all, setting| {
            Self::vary(all, &setting, setting.is_list(), |options, item| {
                item.read(|text| options.adjust_migration(&item.key, text).map(|()| text.to_string()))
            })
        })
    }

    /// Makes a variant of each contestant for each value of `option`. `apply` sets one, and returns how it is written.
    fn vary(
        all: Vec<Self>,
        option: &Item,
        is_labelled: bool,
        apply: impl Fn(&mut SolveOptions, &Item) -> Result<String>,
    ) -> Result<Vec<Self>> {
        let (key, values) = (&option.key, option.clone().into_list());
        if values.is_empty() {
            return Err(option.error(format!("{key} lists no values")));
        }
        limits::check((all.len() * values.len()) as u128, MOST_CONTESTANTS, "contestants")
            .map_err(|error| option.error(error))?;
        let variant = |(contestant, value): (&Self, &Item)| {
            let mut variant = contestant.clone();
            let written = apply(&mut variant.options, value)?;
            if is_labelled {
                variant.name += &format!(" {key}={written}");
            }
            Ok(variant)
        };
        all.iter()
            .flat_map(|contestant| values.iter().map(move |value| (contestant, value)))
            .map(variant)
            .collect()
    }

    /// A whole island set-up, stated in place, in a run file of its own, or in both.
    fn read_set_up(mut keys: Keys, name: Option<String>, file: RunFile) -> Result<Self> {
        let missing = keys.error("a contestant needs an algorithm, or else a name");
        let mut base = SolveOptions::default();
        if let Some(path) = keys.path("config", file.folder)? {
            let source = Source::read(&path)?;
            let mut theirs = Keys::parse(&source)?;
            base = SolveOptions::take(&mut theirs, &SET_UP, RunFile::at(&path, file.registry))?;
            // The rest of a run file for `solve` is the experiment's to set, but a misspelt key is still refused.
            SolveOptions::keys().for_each(|key| _ = theirs.take(key));
            theirs.finish()?;
        }
        let own = SolveOptions::take(&mut keys, &SET_UP, file)?;
        keys.finish()?;
        let island = Some([base.islands(), own.islands()].concat());
        let options = SolveOptions { island, algorithm: None, ..base.overridden_by(own) };
        Ok(Self { name: name.ok_or(missing)?, options })
    }
}
