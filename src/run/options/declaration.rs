//! Each option of a run is declared here once. That gives its field, its flag and help, its key in a run file and its
//! entry in the summary.

use std::ffi::{OsStr, OsString};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::{Map, Value};

use super::islands::{Algorithms, Islands, MigrationTable};
use super::syntax::{
    Amount, Cells, ChannelLists, Channels, Count, Input, Inputs, Name, Output, Percentage, ProblemName,
    RunFile, Switch, Syntax, Text, Threads, Time, Work,
};
use crate::algorithm::Registry;
use crate::error::{Result, option, unknown};
use crate::format::keys::{Item, Keys};
use crate::format::{Format, Source};
use crate::island::{Adjustment, IslandConfig, Migration};
use crate::model::{Cost, Objective};

/// One option, with its type forgotten.
pub struct Declaration {
    pub key: &'static str,
    pub help: &'static str,
    /// In words.
    pub default: Option<&'static str>,
    pub flag: Flag,
    pub is_path: bool,
    is_output: bool,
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

/// Makes [`SolveOptions`] and its declarations from lines of `key: Type as Syntax = Flag`, each under its help.
macro_rules! declare_options {
    ($(#[doc = $help:literal] $key:ident: $type:ty as $syntax:ty = $flag:expr $(, default $default:literal)?;)*) => {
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
            /// What [`adjust`](Self::adjust) has set on the islands of an algorithm, listed or not.
            pub(crate) adjustments: Vec<Adjustment>,
        }

        impl SolveOptions {
            pub(crate) const DECLARED: &[Declaration] = &[$(Declaration {
                key: stringify!($key),
                help: $help.trim_ascii(),
                default: [$(Some($default),)? None][0],
                flag: $flag,
                is_path: <$syntax as Syntax<$type>>::IS_PATH,
                is_output: <$syntax as Syntax<$type>>::IS_OUTPUT,
                set: |options, text| <$syntax>::set(&mut options.$key, text),
                read: |options, item, file| <$syntax>::read(item, file).map(|value| options.$key = Some(value)),
                json: |options| options.$key.as_ref().map(<$syntax>::json),
            }),*];

            pub(super) fn or(self, other: Self) -> Self {
                Self { $($key: self.$key.or(other.$key),)* adjustments: [other.adjustments, self.adjustments].concat() }
            }
        }
    };
}

declare_options! {
    /// A file, a folder, builtin:city, or builtin:philadelphia-1 to -9.
    problem: PathBuf as ProblemName = Flag::Positional("PROBLEM");
    /// An island for each name; under a time budget they fill the threads.
    algorithm: Vec<String> as Algorithms = Flag::Repeated("A,B,…"), default "a mix for the problem and the cores";
    /// Wall-clock time, such as 90, 30s, 5m or 8h.
    time: Duration as Time = Flag::Value("D");
    /// Counted work over all islands, about 1e9 to a core-second; makes the run reproducible.
    work: u64 as Work = Flag::Value("N");
    /// Fit what is left of a resumed run's schedules into this time.
    finish_in: Duration as Time = Flag::Value("D");
    /// Worker threads.
    threads: usize as Threads = Flag::Value("N"), default "the cores that the process may use";
    /// Stop when a feasible plan reaches this value.
    target: Cost as Amount = Flag::Value("X");
    /// Run with doubling effort until a doubling gains less than this, such as 0.5%; the budget is the ceiling.
    min_gain: f64 as Percentage = Flag::Value("X%");
    /// Whether to work out a lower bound, and stop at it.
    bound: bool as Switch = Flag::Off("Work out no lower bound, and do not stop at one");
    /// Where the random numbers start.
    seed: u64 as Count = Flag::Value("N"), default "drawn at random, and given in the summary";
    /// What to minimise: interference, violations, span, highest, order, unserved (place all that fit) or changes.
    objective: Objective as Name = Flag::Value("O"), default "from the problem";
    /// Use channels 1 to N, for formats that state no spectrum.
    channels: usize as Count = Flag::Value("N");
    /// The problem's format: native, scen, celar, ctr, col, cap, pci or rsi.
    format: Format as Name = Flag::Value("F"), default "from the content";
    /// Give each vertex of a .col file one channel, whatever its demand.
    single: bool as Switch = Flag::On;
    /// The encoding of tables that are not UTF-8, such as windows-1252 or gbk.
    encoding: String as Text = Flag::Value("NAME"), default "from the problem file, or else UTF-8";
    /// Use only these of the problem's channels, such as 1-40,512-561.
    spectrum: String as Channels = Flag::Value("LIST");
    /// Take these channels away from everyone, such as 17,20-22 or 520.1-520.5; it may be repeated.
    block: Vec<String> as ChannelLists = Flag::Repeated("LIST");
    /// Start from this plan, complete or partial.
    from: PathBuf as Input = Flag::Value("PLAN");
    /// A further plan or checkpoint for the islands to recombine; it may be repeated.
    elite: Vec<PathBuf> as Inputs = Flag::Repeated("PLAN");
    /// Retune at most this many transmitters.
    max_changes: u64 as Count = Flag::Value("N");
    /// Add this to the value for each retuned transmitter.
    change_cost: Cost as Amount = Flag::Value("X");
    /// Retune only these cells or sites: names with commas between them, or a file with one to a line.
    only: Vec<OsString> as Cells = Flag::Repeated("CELLS");
    /// The plan: CSV, a workbook if it ends in .xlsx, or COST 259 if in .ass; - is standard output.
    out: PathBuf as Output = Flag::Value("F"), default "plan.csv";
    /// Write the plan as a copy of this table or workbook, in which only the channels and the codes that follow them differ.
    like: PathBuf as Input = Flag::Value("TABLE");
    /// A CSV file of every improvement.
    trace: PathBuf as Output = Flag::Value("F");
    /// A CSV file of every migrant.
    migrations: PathBuf as Output = Flag::Value("F");
    /// A page about the plan: HTML, or a map if it ends in .kml or .geojson.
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
pub const READING: [&str; 5] = ["objective", "channels", "format", "single", "encoding"];
/// The options that say which islands there are, and how they work together.
pub const SET_UP: [&str; 5] = ["algorithm", "bound", "adaptive", "migration", "island"];
/// The options that may change when a run is resumed.
pub const RESUMING: &[&str] = &[
    "time",
    "work",
    FINISH_IN,
    "threads",
    "target",
    "elite",
    "out",
    "like",
    "trace",
    "migrations",
    "report",
    "checkpoint_every",
];
/// The one option that is for nothing else.
pub const FINISH_IN: &str = "finish_in";

pub(super) const ONE_BUDGET: &str = "give either time or work, not both";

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

    /// What is stated, but for the outputs: a run that is repeated from its summary would write over the first one's.
    pub(crate) fn describe(&self) -> Map<String, Value> {
        let mut all = self.describe_with_outputs();
        all.retain(|key, _| !Self::DECLARED.iter().any(|declared| declared.key == key && declared.is_output));
        all
    }

    /// What is stated, as a run file would state it.
    pub(crate) fn describe_with_outputs(&self) -> Map<String, Value> {
        let entries =
            Self::DECLARED.iter().filter_map(|declared| Some((declared.key.into(), (declared.json)(self)?)));
        entries.filter(|(_, value)| !value.is_null()).collect()
    }
}
