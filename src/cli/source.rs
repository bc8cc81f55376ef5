//! Finds the problem that a command names.

use super::args::ProblemArgs;
use super::output::Console;
use crate::error::Result;
use crate::format::Loaded;
use crate::generate;

impl ProblemArgs {
    pub fn load(&self, console: Console) -> Result<Loaded> {
        let loaded = generate::load(&self.problem, &self.reading.options.reading())?;
        console.warn_of(&loaded.warnings);
        Ok(loaded)
    }
}
