//! Finds the problem that a command names.

use std::path::Path;

use super::args::ProblemArgs;
use super::output::Console;
use crate::error::Result;
use crate::format::{Loaded, ReadOptions};
use crate::generate;

pub fn load(name: &Path, options: &ReadOptions, console: Console) -> Result<Loaded> {
    let loaded = generate::load(name, options)?;
    loaded.warnings.iter().for_each(|warning| console.warn(warning));
    Ok(loaded)
}

impl ProblemArgs {
    pub fn load(&self, console: Console) -> Result<Loaded> {
        load(&self.problem, &self.reading.over(&ReadOptions::default()), console)
    }
}
