//! How the value of each kind of option is written.

use std::ffi::{OsStr, OsString};
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use serde_json::{Value, json};

use crate::algorithm::Registry;
use crate::error::{Error, Result, quoted};
use crate::format::keys::Item;
use crate::format::output::absolute;
use crate::generate;
use crate::island::{check_threads, parse_duration, parse_work};
use crate::model::Cost;

/// What the values in a run file are read against.
#[derive(Clone, Copy)]
pub struct RunFile<'a> {
    /// Paths are relative to this.
    pub folder: &'a Path,
    pub registry: &'a Registry,
}

impl<'a> RunFile<'a> {
    pub fn at(path: &'a Path, registry: &'a Registry) -> Self {
        Self { folder: path.parent().unwrap_or(Path::new("")), registry }
    }
}

/// How values of type `T` are read and described.
pub trait Syntax<T> {
    /// Whether a shell should complete it with the names of files.
    const IS_PATH: bool = false;
    const IS_OUTPUT: bool = false;

    fn parse(text: &str) -> Result<T>;

    /// For the summary's `config`, which leaves out what is null.
    fn json(value: &T) -> Value;

    /// From a command line, where text need not be UTF-8.
    fn set(option: &mut Option<T>, text: &OsStr) -> Result<()> {
        Self::parse(&text.to_string_lossy()).map(|value| *option = Some(value))
    }

    /// From a run file.
    fn read(item: Item, _: RunFile) -> Result<T> {
        item.read(Self::parse)
    }
}

pub struct Time;

impl Syntax<Duration> for Time {
    fn parse(text: &str) -> Result<Duration> {
        parse_duration(text)
    }

    fn json(time: &Duration) -> Value {
        json!(format!("{}s", time.as_secs_f64()))
    }
}

pub struct Work;

impl Syntax<u64> for Work {
    fn parse(text: &str) -> Result<u64> {
        parse_work(text)
    }

    fn json(work: &u64) -> Value {
        json!(work)
    }
}

/// A whole number from 0 up, which may be spelt as `1e3`.
pub struct Count;

impl<T: TryFrom<u64> + Copy + Into<Value>> Syntax<T> for Count {
    fn parse(text: &str) -> Result<T> {
        let number =
            text.parse::<u64>().ok().or_else(|| crate::format::count(text, "number").ok().map(u64::from));
        let number = number.and_then(|number| number.try_into().ok());
        number.ok_or_else(|| Error::input(format!("{} is not a whole number from 0 up", quoted(text))))
    }

    fn json(&count: &T) -> Value {
        count.into()
    }
}

pub struct Threads;

impl Syntax<usize> for Threads {
    fn parse(text: &str) -> Result<usize> {
        Count::parse(text).and_then(check_threads)
    }

    fn json(threads: &usize) -> Value {
        json!(threads)
    }
}

/// A cost, or a value of the objective.
pub struct Amount;

impl Syntax<Cost> for Amount {
    fn parse(text: &str) -> Result<Cost> {
        text.parse()
    }

    fn json(cost: &Cost) -> Value {
        json!(cost.to_f64())
    }
}

/// In percent. The sign has to be there, since 0.5 could be meant as a half.
pub struct Percentage;

impl Syntax<f64> for Percentage {
    fn parse(text: &str) -> Result<f64> {
        let percent = text.trim().strip_suffix('%').and_then(|percent| percent.trim().parse().ok());
        let fault =
            || Error::input(format!("{} is not a percentage from 0% to 100%, such as 0.5%", quoted(text)));
        percent.filter(|percent| (0.0..=100.0).contains(percent)).ok_or_else(fault)
    }

    fn json(percent: &f64) -> Value {
        json!(format!("{percent}%"))
    }
}

/// One of the names that a type knows itself by.
pub struct Name;

impl<T: FromStr<Err = Error> + Display> Syntax<T> for Name {
    fn parse(text: &str) -> Result<T> {
        text.parse()
    }

    fn json(name: &T) -> Value {
        json!(name.to_string())
    }
}

pub struct Switch;

impl Syntax<bool> for Switch {
    fn parse(text: &str) -> Result<bool> {
        text.parse().map_err(|_| Error::input(format!("{} is neither true nor false", quoted(text))))
    }

    fn json(on: &bool) -> Value {
        json!(on)
    }

    fn read(item: Item, _: RunFile) -> Result<bool> {
        item.as_flag().ok_or_else(|| item.error(format!("{} has to be true or false", item.key)))
    }
}

/// A file or a folder. What sets one kind of path apart from another is in [`Location`].
impl<L: Location> Syntax<PathBuf> for L {
    const IS_PATH: bool = true;
    const IS_OUTPUT: bool = L::IS_WRITTEN;

    fn parse(text: &str) -> Result<PathBuf> {
        Ok(text.into())
    }

    fn json(path: &PathBuf) -> Value {
        let path = if L::stands_alone(path) { path.clone() } else { absolute(path) };
        json!(path.display().to_string())
    }

    fn set(option: &mut Option<PathBuf>, text: &OsStr) -> Result<()> {
        if text.is_empty() {
            return Err(Error::input("it has to name a file"));
        }
        *option = Some(text.into());
        Ok(())
    }

    fn read(item: Item, file: RunFile) -> Result<PathBuf> {
        item.read(|text| {
            Ok(if L::stands_alone(Path::new(text)) { text.into() } else { file.folder.join(text) })
        })
    }
}

pub trait Location {
    const IS_WRITTEN: bool = false;

    /// Whether the name is in no folder.
    fn stands_alone(path: &Path) -> bool {
        path == Path::new("-")
    }
}

pub struct Input;

impl Location for Input {}

/// Any number of them.
pub struct Inputs;

impl Syntax<Vec<PathBuf>> for Inputs {
    const IS_PATH: bool = true;

    fn parse(text: &str) -> Result<Vec<PathBuf>> {
        Ok(vec![text.into()])
    }

    fn json(paths: &Vec<PathBuf>) -> Value {
        paths.iter().map(Input::json).collect()
    }

    fn set(option: &mut Option<Vec<PathBuf>>, text: &OsStr) -> Result<()> {
        let mut path = None;
        Input::set(&mut path, text).map(|()| option.get_or_insert_default().extend(path))
    }

    fn read(item: Item, file: RunFile) -> Result<Vec<PathBuf>> {
        item.into_list().into_iter().map(|item| Input::read(item, file)).collect()
    }
}

pub struct Output;

impl Location for Output {
    const IS_WRITTEN: bool = true;
}

pub struct ProblemName;

impl Location for ProblemName {
    fn stands_alone(path: &Path) -> bool {
        generate::is_builtin(path)
    }
}

pub struct Text;

impl Syntax<String> for Text {
    fn parse(text: &str) -> Result<String> {
        Ok(text.into())
    }

    fn json(text: &String) -> Value {
        json!(text)
    }
}

/// A list of channels, which only means something with a problem's spectrum.
pub struct Channels;

impl Syntax<String> for Channels {
    fn parse(text: &str) -> Result<String> {
        match text.trim() {
            "" => Err(Error::input("it has to list some channels")),
            list => Ok(list.into()),
        }
    }

    fn json(list: &String) -> Value {
        json!(list)
    }

    fn read(item: Item, _: RunFile) -> Result<String> {
        let entries: Result<Vec<_>> = item.into_list().iter().map(|entry| entry.read(Self::parse)).collect();
        Ok(entries?.join("; "))
    }
}

/// Any number of them.
pub struct ChannelLists;

impl Syntax<Vec<String>> for ChannelLists {
    fn parse(text: &str) -> Result<Vec<String>> {
        Channels::parse(text).map(|list| vec![list])
    }

    fn json(lists: &Vec<String>) -> Value {
        json!(lists)
    }

    fn set(option: &mut Option<Vec<String>>, text: &OsStr) -> Result<()> {
        Channels::parse(&text.to_string_lossy()).map(|list| option.get_or_insert_default().push(list))
    }

    fn read(item: Item, _: RunFile) -> Result<Vec<String>> {
        item.into_list().iter().map(|entry| entry.read(Channels::parse)).collect()
    }
}

/// Names of cells or sites, lists of them, or files of them.
pub struct Cells;

impl Syntax<Vec<OsString>> for Cells {
    fn parse(text: &str) -> Result<Vec<OsString>> {
        Ok(vec![text.into()])
    }

    fn json(entries: &Vec<OsString>) -> Value {
        let from_anywhere = |entry: &str| match Path::new(entry.strip_prefix('@').unwrap_or(entry)) {
            file if file.is_file() => absolute(file).display().to_string(),
            _ => entry.into(),
        };
        entries.iter().map(|entry| from_anywhere(&entry.to_string_lossy())).collect()
    }

    fn set(option: &mut Option<Vec<OsString>>, text: &OsStr) -> Result<()> {
        option.get_or_insert_default().push(text.into());
        Ok(())
    }

    fn read(item: Item, file: RunFile) -> Result<Vec<OsString>> {
        let entry = |name: &str| {
            let beside = file.folder.join(name);
            Ok(if beside.is_file() { beside.into() } else { name.into() })
        };
        item.into_list().iter().map(|item| item.read(entry)).collect()
    }
}
