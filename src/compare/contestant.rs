//! Who takes part, and how a run file says so.

use super::outside::Outside;
use crate::algorithm::Registry;
use crate::error::Result;
use crate::format::Source;
use crate::format::keys::{Item, Keys};
use crate::island::{Adjustment, IslandSetting, Migration};
use crate::model::limits;
use crate::run::SolveOptions;
use crate::run::options::islands::{read_migration_key, read_value};
use crate::run::options::{RunFile, SET_UP, Syntax, Threads};

/// The contestant that runs the default mix.
const DEFAULT_MIX: &str = "default";
const MOST_CONTESTANTS: usize = 1000;

#[derive(Clone, Debug, Default)]
pub struct Contestant {
    pub name: String,
    /// The budget, the seed, the target and the threads are the experiment's to set.
    pub options: SolveOptions,
    /// In place of the experiment's threads for each run.
    pub threads: Option<usize>,
    /// In place of our own search.
    pub outside: Option<Outside>,
}

impl Contestant {
    /// One algorithm as `solve` runs it, or the default mix.
    pub fn named(name: &str, registry: &Registry) -> Result<Self> {
        if name.eq_ignore_ascii_case(DEFAULT_MIX) {
            return Ok(Self { name: DEFAULT_MIX.into(), ..Self::default() });
        }
        let name = registry.find(name)?.name;
        let options = SolveOptions { algorithm: Some(vec![name.into()]), ..SolveOptions::default() };
        Ok(Self { name: name.into(), options, ..Self::default() })
    }

    /// Reads a `[[contestant]]` table. Lists of values make one contestant for each combination.
    pub(super) fn read(mut keys: Keys, file: RunFile) -> Result<Vec<Self>> {
        let name = keys.read("name", |name| Ok(name.to_string()))?;
        let (is_named, threads) = (name.is_some(), keys.take("threads"));
        let all = match (Outside::read(&mut keys, file)?, keys.take("algorithm")) {
            (Some(_), Some(item)) => return Err(item.error("an outside contestant has no algorithm")),
            (Some(outside), None) => {
                let name = name.ok_or_else(|| keys.error("an outside contestant needs a name"))?;
                keys.finish()?;
                vec![Self { name, outside: Some(outside), ..Self::default() }]
            }
            (None, Some(algorithm)) => Self::read_algorithm(keys, &algorithm, name, file.registry)?,
            (None, None) => {
                let migration = keys.table("migration")?;
                Self::read_set_up(keys, name, file)?.with_migrations(migration)?
            }
        };
        let Some(threads) = threads else { return Ok(all) };
        Self::vary(all, &threads, threads.is_list() || !is_named, &|contestant, item| {
            Ok(contestant.threads.insert(item.read(Threads::parse)?).to_string())
        })
    }

    /// One algorithm, whose options are the keys that are left.
    fn read_algorithm(
        mut keys: Keys,
        item: &Item,
        name: Option<String>,
        registry: &Registry,
    ) -> Result<Vec<Self>> {
        let mut first = item.read(|algorithm| Self::named(algorithm, registry))?;
        let (is_named, algorithm) = (name.is_some(), first.name.clone());
        first.name = name.unwrap_or(first.name);
        first.options.bound = keys.flag("bound")?;
        let mut all = first.with_migrations(keys.table("migration")?)?;
        let (options, other_keys) = keys.rest();
        for option in options {
            let entry =
                registry.find(&algorithm).map_err(|_| option.error("the default mix takes no options"))?;
            all = Self::vary(all, &option, option.is_list() || !is_named, &|contestant, item| {
                let value = read_value(item)?;
                entry.check(&item.key, &value, &other_keys).map_err(|error| item.error(error))?;
                let setting = IslandSetting::Option(item.key.clone(), value.clone());
                contestant.options.adjustments.push(Adjustment { algorithm: entry.name, setting });
                Ok(value.to_string())
            })?;
        }
        Ok(all)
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
        let mut own = SolveOptions::take(&mut keys, &SET_UP, file)?;
        keys.finish()?;
        own.island = own.island.map(|islands| [base.islands(), islands].concat());
        Ok(Self { name: name.ok_or(missing)?, options: base.overridden_by(own), ..Self::default() })
    }

    /// One contestant for each combination of the values in a table of migration settings, if there is one.
    fn with_migrations(mut self, table: Option<Keys>) -> Result<Vec<Self>> {
        let Some(table) = table else { return Ok(vec![self]) };
        self.options.migration = Some(Migration::default());
        let mut all = vec![self];
        for setting in table.rest().0 {
            let set = |contestant: &mut Self, item: &Item| {
                read_migration_key(contestant.options.migration.get_or_insert_default(), item.clone())
            };
            // A list of lists is one topology, given by its edges.
            if setting.clone().into_list().iter().any(Item::is_list) {
                all.iter_mut().try_for_each(|contestant| set(contestant, &setting))?;
                continue;
            }
            all = Self::vary(all, &setting, setting.is_list(), &|contestant, item| {
                set(contestant, item).and_then(|()| item.read(|text| Ok(text.into())))
            })?;
        }
        Ok(all)
    }

    /// Makes a variant of each contestant for each value of `option`. `apply` sets one, and returns how it is written.
    fn vary(
        all: Vec<Self>,
        option: &Item,
        is_labelled: bool,
        apply: &dyn Fn(&mut Self, &Item) -> Result<String>,
    ) -> Result<Vec<Self>> {
        let (key, values) = (&option.key, option.clone().into_list());
        if values.is_empty() {
            return Err(option.error(format!("{key} lists no values")));
        }
        limits::check((all.len() * values.len()) as u128, MOST_CONTESTANTS, "contestants")
            .map_err(|error| option.error(error))?;
        let variant = |(contestant, value): (&Self, &Item)| {
            let mut variant = contestant.clone();
            let written = apply(&mut variant, value)?;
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
}
