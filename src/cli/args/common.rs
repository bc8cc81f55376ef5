//! The flags that several commands share.

use std::path::PathBuf;

use clap::Args;

use crate::cli::flags::{Flags, Reading};
use crate::cli::output::Console;
use crate::error::Result;
use crate::format::Loaded;
use crate::generate;

#[derive(Args)]
pub struct Json {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

#[derive(Args)]
pub struct ProblemArgs {
    /// A file, a folder, builtin:city, or builtin:philadelphia-1 to -9
    pub problem: PathBuf,
    #[command(flatten)]
    pub reading: Flags<Reading>,
}

impl ProblemArgs {
    pub fn load(&self, console: Console) -> Result<Loaded> {
        let loaded = generate::load(&self.problem, &self.reading.options.reading())?;
        console.warn_of(&loaded.warnings);
        Ok(loaded)
    }
}
