//! What follows from an option's declaration: setting it by name, reading it from a run file, and describing it.

use std::ffi::OsStr;
use std::path::Path;

use serde_json::{Map, Value};

use super::{BUDGET, ONE_BUDGET, SolveOptions};
use crate::algorithm::Registry;
use crate::error::{Result, option, unknown};
use crate::format::Source;
use crate::format::keys::{Item, Keys};

/// One option, with its type forgotten.
pub struct Declaration {
    pub key: &'static str,
    pub help: &'static str,
    /// In words.
    pub default: Option<&'static str>,
    pub flag: Flag,
    pub is_path: bool,
    /// Reads text into the option, or adds it where the option is a list.
    pub set: fn(&mut SolveOptions, &OsStr) -> Result<()>,
    pub(super) read: fn(&mut SolveOptions, Item, RunFile) -> Result<()>,
    /// `None` if the option is not stated.
    pub(super) json: fn(&SolveOptions) -> Option<Value>,
}

/// How a command line states an option. The text is what its help calls the value.
#[derive(Clone, Copy)]
pub enum Flag {
    Positional(&'static str),
    Value(&'static str),
    Repeated(&'static str),
    /// `--KEY` turns it on.
    On,
    /// `--no-KEY` turns it off, and has this help.
    Off(&'static str),
    /// It is for run files only.
    None,
}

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

/// Makes [`SolveOptions`] and its declarations from lines of `key: Type as Kind = Flag`, each under its help.
macro_rules! declare_options {
    ($(#[doc = $help:literal] $key:ident: $type:ty as $kind:ty = $flag:expr $(, default $default:literal)?;)*) => {
        /// The options of a run, under the names that they have in a run file and as flags.
        ///
        /// One that is `None` has the command line's default, except that no plan is written without `out`.
        /// With neither `time` nor `work`, a run lasts 10 seconds.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        pub struct SolveOptions {
            $(
                #[doc = $help]
                $(#[doc = concat!(" The command line's default: ", $default, ".")])?
                pub $key: Option<$type>,
            )*
        }

        impl SolveOptions {
            pub(crate) const DECLARED: &[Declaration] = &[$(Declaration {
                key: stringify!($key),
                help: $help.trim_ascii(),
                default: [$(Some($default),)? None][0],
                flag: $flag,
                is_path: <$kind as Kind<$type>>::IS_PATH,
                set: |options, text| <$kind>::set(&mut options.$key, text),
                read: |options, item, file| <$kind>::read(item, file).map(|value| options.$key = Some(value)),
                json: |options| options.$key.as_ref().map(<$kind>::json),
            }),*];

            fn or(self, other: Self) -> Self {
                Self { $($key: self.$key.or(other.$key)),* }
            }
        }
    };
}
pub(super) use declare_options;

impl SolveOptions {
    /// Reads a TOML run file. Its paths are relative to it, and its algorithms have to be in `registry`.
    pub fn read(path: impl AsRef<Path>, registry: &Registry) -> Result<Self> {
        Self::parse(&Source::read(path.as_ref())?, RunFile::at(path.as_ref(), registry))
    }

    /// Sets an option by its name, from the text that its flag would take, as in `set("time", "30s")`.
    /// A switch takes `true` or `false`, and a list is added to.
    pub fn set(&mut self, key: &str, text: impl AsRef<OsStr>) -> Result<()> {
        let found = Self::DECLARED.iter().find(|declared| declared.key == key);
        let declared = found.ok_or_else(|| unknown("option", key, Self::keys()))?;
        (declared.set)(self, text.as_ref()).map_err(|error| error.at(option(key)))
    }

    /// The names of all options.
    pub fn keys() -> impl Iterator<Item = &'static str> {
        Self::DECLARED.iter().map(|declared| declared.key)
    }

    pub(crate) fn parse(source: &Source, file: RunFile) -> Result<Self> {
        let mut keys = Keys::parse(source)?;
        let options = Self::take(&mut keys, &Self::keys().collect::<Vec<_>>(), file)?;
        keys.finish().map(|()| options)
    }

    /// Takes the `wanted` options out of a table, and leaves its other keys.
    pub(crate) fn take(keys: &mut Keys, wanted: &[&str], file: RunFile) -> Result<Self> {
        let mut options = Self::default();
        for declared in Self::DECLARED.iter().filter(|declared| wanted.contains(&declared.key)) {
            match keys.take(declared.key) {
                Some(item) if BUDGET.contains(&declared.key) && options.budget().is_some() => {
                    return Err(item.error(ONE_BUDGET));
                }
                Some(item) => (declared.read)(&mut options, item, file)?,
                None => {}
            }
        }
        Ok(options)
    }

    /// The names of the options that are stated.
    pub(crate) fn stated(&self) -> impl Iterator<Item = &'static str> {
        Self::DECLARED.iter().filter(|declared| (declared.json)(self).is_some()).map(|declared| declared.key)
    }

    /// What is stated, as a run file would state it.
    pub(crate) fn describe(&self) -> Map<String, Value> {
        let entries =
            Self::DECLARED.iter().filter_map(|declared| Some((declared.key.into(), (declared.json)(self)?)));
        entries.filter(|(_, value)| !value.is_null()).collect()
    }
}
