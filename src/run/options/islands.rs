//! The options that describe islands: `algorithm`, `[[island]]` and `[migration]`.

use std::ffi::OsStr;

use serde_json::{Map, Value as Json, json};

use super::{Count, RunFile, Syntax};
use crate::algorithm::{Entry, Registry, Value};
use crate::error::{Error, Result, nearest, unknown};
use crate::format::count;
use crate::format::keys::{Item, Keys};
use crate::island::{
    ActiveWindow, IslandConfig, IslandSetting, MOST_ISLANDS, Migration, Topology, WINDOW_KEYS, check_share,
};
use crate::model::limits;

const MOST_MIGRANTS: u32 = 100;
const NAME: &str = "name";
const SHARE: &str = "share";
const COUNT: &str = "count";
const AUTO: &str = "auto";
const MIGRATION_KEYS: [&str; 3] = ["every", "topology", "migrants"];

/// Names with commas between them.
pub(super) struct Algorithms;

impl Syntax<Vec<String>> for Algorithms {
    fn parse(text: &str) -> Result<Vec<String>> {
        Ok(text.split(',').map(|name| name.trim().into()).collect())
    }

    /// The summary has them among its islands.
    fn json(_: &Vec<String>) -> Json {
        Json::Null
    }

    fn set(option: &mut Option<Vec<String>>, text: &OsStr) -> Result<()> {
        Self::parse(&text.to_string_lossy()).map(|names| option.get_or_insert_default().extend(names))
    }

    fn read(item: Item, file: RunFile) -> Result<Vec<String>> {
        let known = |text: &str| -> Result<Vec<String>> {
            Self::parse(text)?.iter().map(|name| Ok(file.registry.find(name)?.name.into())).collect()
        };
        let lists: Result<Vec<_>> = item.into_list().iter().map(|item| item.read(known)).collect();
        Ok(lists?.concat())
    }
}

pub(super) struct Islands;

impl Syntax<Vec<IslandConfig>> for Islands {
    fn parse(_: &str) -> Result<Vec<IslandConfig>> {
        Err(not_text())
    }

    fn json(islands: &Vec<IslandConfig>) -> Json {
        let island = |island: &IslandConfig| {
            let fixed =
                [("algorithm".into(), json!(island.algorithm)), ("share".into(), json!(island.share))];
            let options = island.options.0.iter().map(|(key, value)| (key.clone(), json!(value)));
            let name = island.name.iter().map(|name| (NAME.into(), json!(name)));
            name.chain(fixed)
                .chain(island.fills_threads.then(|| (COUNT.into(), json!(AUTO))))
                .chain(island.window.stated().map(|(key, end)| (key, json!(end))))
                .chain(options)
                .collect::<Map<_, _>>()
        };
        islands.iter().map(island).collect()
    }

    fn read(item: Item, file: RunFile) -> Result<Vec<IslandConfig>> {
        let mut islands = Vec::new();
        for item in item.into_list() {
            let mut table = item.into_table()?;
            let stated = table.read(COUNT, |text| copies(text, islands.len()))?.unwrap_or(Some(1));
            let island =
                IslandConfig { fills_threads: stated.is_none(), ..read_island(table, file.registry)? };
            islands.extend(std::iter::repeat_n(island, stated.unwrap_or(1) as usize));
        }
        Ok(islands)
    }
}

/// `None` for as many as there are threads for. So many islands are `listed` before these.
fn copies(text: &str, listed: usize) -> Result<Option<u32>> {
    if text.eq_ignore_ascii_case(AUTO) {
        return Ok(None);
    }
    match count(text, COUNT) {
        Ok(copies @ 1..) => {
            limits::check(listed as u128 + u128::from(copies), MOST_ISLANDS, "islands").map(|()| Some(copies))
        }
        _ => Err(Error::input(format!("it has to be at least 1, as a whole number, or \"{AUTO}\""))),
    }
}

fn read_island(mut table: Keys, registry: &Registry) -> Result<IslandConfig> {
    let (label, share) = (table.read(NAME, island_name)?, table.read(SHARE, share)?);
    let from = table.read(WINDOW_KEYS[0], ActiveWindow::parse_end)?.unwrap_or(ActiveWindow::WHOLE.from);
    let until = table.read(WINDOW_KEYS[1], ActiveWindow::parse_end)?.unwrap_or(ActiveWindow::WHOLE.until);
    ActiveWindow { from, until }.check().map_err(|error| table.error(error))?;
    let (name, missing) = (table.take("algorithm"), table.error("an island needs an algorithm"));
    let (options, other_keys) = table.rest();
    let Some(name) = name else {
        let misspelt = options.iter().find(|item| nearest(&item.key, ["algorithm"]).is_some());
        return Err(misspelt.map_or(missing, |item| item.error(unknown("key", &item.key, other_keys))));
    };
    let entry = name.read(|name| registry.find(name))?;
    let mut island =
        IslandConfig::new(entry.name).with_share(share.unwrap_or(1.0)).active_between(from, until);
    island.name = label;
    for item in options {
        let value = read_value(&item)?;
        entry.check(&item.key, &value, &other_keys).map_err(|error| item.error(error))?;
        island = island.with(item.key, value);
    }
    Ok(island)
}

fn island_name(text: &str) -> Result<String> {
    match text.trim() {
        "" => Err(Error::input("it cannot be blank")),
        name if name.contains(char::is_control) => Err(Error::input("it has to be one line of plain text")),
        name => Ok(name.into()),
    }
}

fn share(text: &str) -> Result<f64> {
    check_share(text.parse().unwrap_or(f64::NAN))
}

/// Reads a key of an `[[island]]` table from text that has no quotes to tell its kind.
pub(super) fn island_setting(entry: &Entry, key: &str, text: &str) -> Result<IslandSetting> {
    let [from, until] = WINDOW_KEYS;
    match key {
        SHARE => share(text).map(IslandSetting::Share),
        _ if key == from => ActiveWindow::parse_end(text).map(IslandSetting::ActiveFrom),
        _ if key == until => ActiveWindow::parse_end(text).map(IslandSetting::ActiveUntil),
        _ => {
            let value = text.parse().map(Value::Flag).or_else(|_| text.parse().map(Value::Number));
            let value = value.unwrap_or_else(|_| Value::Text(text.trim_matches('"').into()));
            entry.check(key, &value, &[SHARE, from, until]).map(|()| IslandSetting::Option(key.into(), value))
        }
    }
}

/// The value of an algorithm's option.
pub fn read_value(item: &Item) -> Result<Value> {
    match item.as_flag() {
        Some(flag) => Ok(Value::Flag(flag)),
        None if item.is_text() => item.read(|text| Ok(Value::Text(text.into()))),
        None => item.read(|text| Ok(Value::Number(text.parse().unwrap_or(f64::NAN)))),
    }
}

pub(super) struct MigrationTable;

impl Syntax<Migration> for MigrationTable {
    fn parse(_: &str) -> Result<Migration> {
        Err(not_text())
    }

    fn json(Migration { every, topology, migrants }: &Migration) -> Json {
        json!({ "every": every.to_string(), "topology": topology, "migrants": migrants })
    }

    fn read(item: Item, _: RunFile) -> Result<Migration> {
        let (mut keys, mut migration) = (item.into_table()?, Migration::default());
        for item in MIGRATION_KEYS.into_iter().filter_map(|key| keys.take(key)) {
            read_migration_key(&mut migration, item)?;
        }
        keys.finish().map(|()| migration)
    }
}

/// Reads one key of a `[migration]` table.
pub fn read_migration_key(migration: &mut Migration, item: Item) -> Result<()> {
    if item.key != "topology" || !item.is_list() {
        return item.read(|text| set_on_migration(migration, &item.key, text));
    }
    let edge = |item: Item| match &item.clone().into_list()[..] {
        [from, to] => Ok([from.read(Count::parse)?, to.read(Count::parse)?]),
        _ => Err(item.error("an edge of the topology is a sender and a receiver, as in [[0, 1], [1, 2]]")),
    };
    migration.topology = Topology::of_edges(item.into_list().into_iter().map(edge).collect::<Result<_>>()?);
    Ok(())
}

pub(super) fn set_on_migration(migration: &mut Migration, key: &str, text: &str) -> Result<()> {
    match key {
        "every" => migration.every = text.parse()?,
        "topology" => migration.topology = text.parse()?,
        "migrants" => migration.migrants = migrants(text)?,
        _ => return Err(unknown("key", key, MIGRATION_KEYS)),
    }
    Ok(())
}

fn migrants(text: &str) -> Result<usize> {
    match count(text, "number of migrants")? {
        migrants @ ..=MOST_MIGRANTS => Ok(migrants as usize),
        _ => Err(Error::input(format!("it cannot be more than {MOST_MIGRANTS}"))),
    }
}

fn not_text() -> Error {
    Error::input("it is a table, and cannot be set from text")
}
