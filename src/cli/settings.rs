//! `--set`, which reaches every option of a run file.

use clap::Args;

use crate::algorithm::Registry;
use crate::compare::Contestant;
use crate::error::{Error, Result, option, quoted};
use crate::run::SolveOptions;
use crate::run::options::SET_UP;
use crate::sorting::Sorting;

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

    pub fn apply(&self, mut options: SolveOptions, registry: &Registry) -> Result<SolveOptions> {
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
