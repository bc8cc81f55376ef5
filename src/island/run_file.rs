//! The parts of a TOML run file that describe a search. `solve` and `compare` share them.

use serde_json::json;

use super::config::{MOST_ISLANDS, check_threads};
use super::{Budget, IslandConfig, Migration, RunConfig, parse_duration, parse_work};
use crate::algorithm::{Registry, Value};
use crate::error::{Error, Result};
use crate::format::keys::{Item, Keys};
use crate::format::{ReadOptions, count};
use crate::model::limits;

/// The keys of a run file for `solve` that say nothing about its islands.
const OTHER_KEYS: &str = "problem format objective channels single time work threads target seed from only \
                          change_cost max_changes out trace report checkpoint checkpoint_every";

pub fn read_budget(keys: &mut Keys) -> Result<Option<Budget>> {
    let time = keys.read("time", parse_duration)?.map(Budget::Time);
    match keys.take("work") {
        Some(work) if time.is_some() => Err(work.error("give either time or work, not both")),
        Some(work) => Ok(Some(Budget::Work(work.read(parse_work)?))),
        None => Ok(time),
    }
}

pub fn read_threads(keys: &mut Keys, key: &'static str) -> Result<Option<usize>> {
    keys.read(key, |text| check_threads(count(text, "number of threads")? as usize))
}

/// Overrides `options` with what the table states.
pub fn read_options(keys: &mut Keys, options: &ReadOptions) -> Result<ReadOptions> {
    Ok(ReadOptions {
        format: keys.read("format", str::parse)?.or(options.format),
        objective: keys.read("objective", str::parse)?.or(options.objective),
        channels: keys
            .read("channels", |text| Ok(count(text, "number of channels")? as usize))?
            .or(options.channels),
        single: keys.flag("single")?.unwrap_or(options.single),
    })
}

/// Reads `[migration]`, `[[island]]`, `algorithm`, `adaptive` and `bound` into `config`.
pub fn read_islands(keys: &mut Keys, config: &mut RunConfig, registry: &Registry) -> Result<()> {
    config.bound = keys.flag("bound")?.unwrap_or(config.bound);
    config.adaptive = keys.flag("adaptive")?.unwrap_or(config.adaptive);
    if let Some(table) = keys.table("migration")? {
        config.migration = read_migration(table)?;
    }
    for mut table in keys.tables("island")? {
        let so_far = config.islands.len() as u128;
        let copies = table.read("count", |text| {
            let copies = count(text, "count")?;
            limits::check(so_far + u128::from(copies), MOST_ISLANDS, "islands")?;
            if copies == 0 { Err(Error::input("it has to be at least 1")) } else { Ok(copies) }
        })?;
        let share = table.read("share", |text| {
            let share = text.parse().ok().filter(|share| (1e-3..=1e3).contains(share));
            share.ok_or_else(|| Error::input("it has to be a number from 0.001 to 1000"))
        })?;
        let (name, missing) = (table.take("algorithm"), table.error("an island needs an algorithm"));
        let (options, other_keys) = table.rest();
        let Some(name) = name else {
            let misspelt =
                options.iter().find(|item| crate::error::nearest(&item.key, ["algorithm"]).is_some());
            return Err(misspelt
                .map_or(missing, |item| item.error(crate::error::unknown("key", &item.key, other_keys))));
        };
        let entry = name.read(|name| registry.find(name))?;
        let mut island = IslandConfig { share: share.unwrap_or(1.0), ..IslandConfig::new(entry.name) };
        for item in options {
            let value = read_value(&item)?;
            entry.check(&item.key, &value, &other_keys).map_err(|error| item.error(error))?;
            island = island.with(item.key, value);
        }
        config.islands.extend(std::iter::repeat_n(island, copies.unwrap_or(1) as usize));
    }
    for item in keys.take("algorithm").into_iter().flat_map(Item::into_list) {
        let islands = |names: &str| {
            names.split(',').map(|name| Ok(IslandConfig::new(registry.find(name.trim())?.name))).collect()
        };
        config.islands.extend(item.read::<Vec<_>>(islands)?);
    }
    Ok(())
}

/// Reads the islands of a whole run file for `solve`, passes over its other keys, and refuses unknown ones.
pub fn read_only_islands(mut keys: Keys, config: &mut RunConfig, registry: &Registry) -> Result<()> {
    read_islands(&mut keys, config, registry)?;
    OTHER_KEYS.split(' ').for_each(|key| _ = keys.take(key));
    keys.finish()
}

/// The value of an algorithm's option.
pub fn read_value(item: &Item) -> Result<Value> {
    match item.as_flag() {
        Some(flag) => Ok(Value::Flag(flag)),
        None if item.is_text() => item.read(|text| Ok(Value::Text(text.into()))),
        None => item.read(|text| Ok(Value::Number(text.parse().unwrap_or(f64::NAN)))),
    }
}

fn read_migration(mut keys: Keys) -> Result<Migration> {
    const MOST_MIGRANTS: u32 = 100;
    let default = Migration::default();
    let migrants = |text: &str| match count(text, "number of migrants")? {
        migrants @ ..=MOST_MIGRANTS => Ok(migrants as usize),
        _ => Err(Error::input(format!("it cannot be more than {MOST_MIGRANTS}"))),
    };
    let migration = Migration {
        every: keys.read("every", str::parse)?.unwrap_or(default.every),
        topology: keys.read("topology", str::parse)?.unwrap_or(default.topology),
        migrants: keys.read("migrants", migrants)?.unwrap_or(default.migrants),
    };
    keys.finish().map(|()| migration)
}

/// The key of a budget in a run file, and its value.
pub fn describe_budget(budget: Budget) -> (&'static str, serde_json::Value) {
    match budget {
        Budget::Time(time) => ("time", json!(format!("{}s", time.as_secs_f64()))),
        Budget::Work(work) => ("work", json!(work)),
    }
}

/// The settings as JSON, under the keys of a run file.
pub fn describe(config: &RunConfig) -> serde_json::Map<String, serde_json::Value> {
    let island = |island: &IslandConfig| {
        let fixed =
            [("algorithm".to_string(), json!(island.algorithm)), ("share".into(), json!(island.share))];
        let options = island.options.0.iter().map(|(key, value)| (key.clone(), json!(value)));
        fixed.into_iter().chain(options).collect::<serde_json::Map<_, _>>()
    };
    let Migration { every, topology, migrants } = config.migration;
    let entries = [
        describe_budget(config.budget),
        ("seed", json!(config.seed)),
        ("threads", json!(config.threads)),
        ("target", json!(config.target.map(|target| target.to_f64()))),
        ("bound", json!(config.bound)),
        ("adaptive", json!(config.adaptive)),
        ("migration", json!({ "every": every.to_string(), "topology": topology, "migrants": migrants })),
        ("island", config.islands.iter().map(island).collect()),
    ];
    entries
        .into_iter()
        .filter(|(_, value)| !value.is_null())
        .map(|(key, value)| (key.into(), value))
        .collect()
}
