//! Sets any option of a run file from text, with a dot in its name for one that is inside a table.

use std::path::Path;

use super::islands::{island_setting, set_on_migration};
use super::{RunFile, SolveOptions};
use crate::algorithm::Registry;
use crate::error::{Error, Result, option_as};
use crate::format::Source;
use crate::island::Adjustment;

const MIGRATION: &str = "migration";
/// The options whose values are TOML tables.
const TABLES: [&str; 2] = [MIGRATION, "island"];

impl SolveOptions {
    /// Replaces an option, as `--set KEY=TEXT` does.
    ///
    /// | `key` | Sets |
    /// |---|---|
    /// | `time`, `adaptive` and so on | That option. `migration` and `island` take inline TOML, and `elite` a file or a TOML list. |
    /// | `migration.every` and so on | One setting of the migration. |
    /// | `dts.initial_length` and so on | An option or the `share` of every island with that algorithm, listed or in the default mix. There has to be one. |
    pub fn adjust(&mut self, key: &str, text: &str, registry: &Registry) -> Result<()> {
        let adjusted = match key.split_once('.') {
            Some((MIGRATION, setting)) => self.adjust_migration(setting, text),
            Some((algorithm, setting)) => self.adjust_islands(algorithm, setting, text, registry),
            None => return self.replace(key, text, registry),
        };
        adjusted.map_err(|error| error.at(key))
    }

    /// Whether an island of this algorithm is listed.
    pub(crate) fn lists(&self, algorithm: &str) -> bool {
        self.islands().iter().any(|island| island.algorithm.eq_ignore_ascii_case(algorithm))
    }

    fn replace(&mut self, key: &str, text: &str, registry: &Registry) -> Result<()> {
        let mut stated = Self::default();
        if TABLES.contains(&key) || key == "elite" && text.starts_with('[') {
            let source = Source::new(key.into(), format!("{key} = {text}"));
            stated = Self::parse(&source, RunFile::at(Path::new(""), registry))?;
        } else {
            stated.set(key, text)?;
        }
        *self = std::mem::take(self).overridden_by(stated);
        Ok(())
    }

    pub(crate) fn adjust_migration(&mut self, setting: &str, text: &str) -> Result<()> {
        set_on_migration(self.migration.get_or_insert_default(), setting, text)
    }

    fn adjust_islands(
        &mut self,
        algorithm: &str,
        setting: &str,
        text: &str,
        registry: &Registry,
    ) -> Result<()> {
        let entry = registry.find(algorithm)?;
        if !self.lists(entry.name) && !self.islands().is_empty() {
            let remedy = option_as("algorithm", entry.name);
            return Err(Error::input(format!("the run lists no island of {}: add {remedy}", entry.name)));
        }
        self.adjustments
            .push(Adjustment { algorithm: entry.name, setting: island_setting(entry, setting, text)? });
        Ok(())
    }
}
