//! Makes flags of the declared options of a run, and `--set`, which reaches every option of a run file.

use std::ffi::OsString;
use std::marker::PhantomData;
use std::path::Path;

use clap::builder::{OsStringValueParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueHint};

use crate::algorithm::Registry;
use crate::compare::Contestant;
use crate::error::{Error, Result, option, quoted};
use crate::run::SolveOptions;
use crate::run::options::{BUDGET, Declaration, FINISH_IN, Flag, READING, RESUMING, SET_UP};
use crate::sorting::Sorting;

/// The flags for some of the options, and what they have been set to.
pub struct Flags<S> {
    pub options: SolveOptions,
    selection: PhantomData<S>,
}

/// Which options a command takes.
pub trait Selection {
    fn includes(key: &str) -> bool;
}

/// The options of a new run.
pub struct Starting;

impl Selection for Starting {
    fn includes(key: &str) -> bool {
        key != FINISH_IN
    }
}

/// The options of one that is resumed.
pub struct Resuming;

impl Selection for Resuming {
    fn includes(key: &str) -> bool {
        RESUMING.contains(&key)
    }
}

/// How to read a problem.
pub struct Reading;

impl Selection for Reading {
    fn includes(key: &str) -> bool {
        READING.contains(&key)
    }
}

/// What a plan is held to, besides its problem.
pub struct Terms;

impl Selection for Terms {
    fn includes(key: &str) -> bool {
        ["spectrum", "block", "from", "only"].contains(&key)
    }
}

/// The budget and the threads.
pub struct Effort;

impl Selection for Effort {
    fn includes(key: &str) -> bool {
        BUDGET.contains(&key) || key == "threads"
    }
}

/// The files of a single run, which a sweep does not write.
pub const OUTPUTS: [&str; 6] = ["out", "trace", "report", "checkpoint", "checkpoint_every", "migrations"];

/// The options that all points of a sweep share.
pub struct EveryPoint;

impl Selection for EveryPoint {
    fn includes(key: &str) -> bool {
        !OUTPUTS.contains(&key) && !["spectrum", "max_changes", FINISH_IN].contains(&key)
    }
}

impl<S: Selection> Args for Flags<S> {
    fn augment_args(command: Command) -> Command {
        with_arguments(command, S::includes)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<S: Selection> FromArgMatches for Flags<S> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self { options: SolveOptions::default(), selection: PhantomData };
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        read_matches(matches, S::includes, &mut self.options)
    }
}

fn declared(includes: fn(&str) -> bool) -> impl Iterator<Item = &'static Declaration> {
    SolveOptions::DECLARED.iter().filter(move |declared| includes(declared.key))
}

fn with_arguments(command: Command, includes: fn(&str) -> bool) -> Command {
    // A run that is resumed has its own value of an option, and not the default.
    command.args(declared(includes).filter_map(|declared| argument(declared, !includes(FINISH_IN))))
}

fn read_matches(
    matches: &ArgMatches,
    includes: fn(&str) -> bool,
    options: &mut SolveOptions,
) -> Result<(), clap::Error> {
    for Declaration { key, flag, .. } in declared(includes) {
        let switch = |text: &str| matches.get_flag(key).then(|| text.into()).into_iter().collect();
        let texts: Vec<OsString> = match flag {
            Flag::Positional(_) | Flag::Value(_) | Flag::Repeated(_) => {
                matches.get_many(key).into_iter().flatten().cloned().collect()
            }
            Flag::On => switch("true"),
            Flag::Off(_) => switch("false"),
            Flag::None => Vec::new(),
        };
        let set = texts.iter().try_for_each(|text| options.set(key, text));
        set.map_err(|error| clap::Error::raw(ErrorKind::ValueValidation, error))?;
    }
    Ok(())
}

fn argument(declared: &'static Declaration, has_default: bool) -> Option<Arg> {
    let default = declared
        .default
        .filter(|_| has_default || declared.key == "threads")
        .map(|default| format!(" [default: {default}]"))
        .unwrap_or_default();
    let arg = Arg::new(declared.key).help(format!("{}{default}", declared.help.trim_end_matches('.')));
    let arg = if declared.key == BUDGET[1] { arg.conflicts_with(BUDGET[0]) } else { arg };
    let name = declared.key.replace('_', "-");
    // Each value is tried at once, so that clap's error names the flag.
    let tried = |text: OsString| (declared.set)(&mut SolveOptions::default(), &text).map(|()| text);
    let with_value = |arg: Arg, placeholder| {
        let arg = arg.value_name(placeholder).value_parser(OsStringValueParser::new().try_map(tried));
        if declared.is_path { arg.value_hint(ValueHint::AnyPath) } else { arg.allow_hyphen_values(true) }
    };
    Some(match declared.flag {
        Flag::Positional(placeholder) => with_value(arg, placeholder),
        Flag::Value(placeholder) => with_value(arg.long(name), placeholder),
        Flag::Repeated(placeholder) => with_value(arg.long(name).action(ArgAction::Append), placeholder),
        Flag::On => arg.long(name).action(ArgAction::SetTrue),
        Flag::Off(help) => arg.long(format!("no-{name}")).action(ArgAction::SetTrue).help(help),
        Flag::None => return None,
    })
}

#[derive(Args)]
pub struct Settings {
    /// Any option of a run file, as in dts.initial_length=500 or migration.every=5%. It overrides the file and the other flags
    #[arg(long, value_name = "KEY=VALUE", value_parser = key_and_value)]
    set: Vec<(String, String)>,
}

fn key_and_value(text: &str) -> Result<(String, String)> {
    let parts = text.split_once('=').map(|(key, value)| (key.trim().into(), value.trim().into()));
    parts.ok_or_else(|| Error::input(format!("{} is not KEY=VALUE", quoted(text))))
}

impl Settings {
    /// Whole options come first, since they may list the islands that the others are for.
    fn in_order(&self) -> Vec<&(String, String)> {
        let mut settings: Vec<_> = self.set.iter().collect();
        settings.order_by_key(|(key, _)| key.contains('.'));
        settings
    }

    /// The options of the run file `config`, with the `flags` over them, and these settings over both.
    pub fn over(
        &self,
        config: Option<&Path>,
        flags: &SolveOptions,
        registry: &Registry,
    ) -> Result<SolveOptions> {
        let from_file = config.map(|path| SolveOptions::read(path, registry)).transpose()?;
        let mut options = from_file.unwrap_or_default().overridden_by(flags.clone());
        for (key, text) in self.in_order() {
            options.adjust(key, text, registry).map_err(|error| error.at(option("set")))?;
        }
        Ok(options)
    }

    /// An algorithm's option goes to the contestants that list it, and the rest to all.
    pub fn apply_to_contestants(&self, contestants: &mut [Contestant], registry: &Registry) -> Result<()> {
        for (key, text) in self.in_order() {
            let table = key.split('.').next().unwrap_or_default();
            let is_for =
                |contestant: &&mut Contestant| SET_UP.contains(&table) || contestant.options.lists(table);
            let mut chosen = contestants.iter_mut().filter(is_for).peekable();
            if chosen.peek().is_none() {
                let cause = format!(
                    "{key} is neither about migration nor about an algorithm that a contestant lists"
                );
                return Err(Error::input(cause).at(option("set")));
            }
            for contestant in chosen {
                contestant.options.adjust(key, text, registry).map_err(|error| error.at(option("set")))?;
            }
        }
        Ok(())
    }
}
