//! The flags of the commands that start, follow and resume runs.

use std::path::PathBuf;

use clap::Args;

use super::common::Json;
use crate::cli::flags::{EveryPoint, Flags, Resuming, Settings, Starting};
use crate::run::options::{Channels, Count, Syntax};

#[derive(Args)]
#[command(after_help = "With no budget given, a run lasts 10 s. Flags override the run file.")]
pub struct Solve {
    /// A TOML run file
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub flags: Flags<Starting>,
    #[command(flatten)]
    pub settings: Settings,
    /// Print the run file that would be used, with every island spelt out, and search nothing
    #[arg(long)]
    pub dry_run: bool,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
#[command(
    after_help = "--time or --work adds to what is left, and gives a run that was over a new start. The run keeps the files that it had, unless others are named."
)]
pub struct Resume {
    /// A file that solve --checkpoint wrote
    pub checkpoint: PathBuf,
    #[command(flatten)]
    pub flags: Flags<Resuming>,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Status {
    /// A file that solve --checkpoint wrote, or is still writing
    pub checkpoint: PathBuf,
    /// Show each new checkpoint, until the run ends
    #[arg(long)]
    pub watch: bool,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
#[command(after_help = "The budget is for each run, 10 s by default. Ctrl-C keeps the points that are done.")]
pub struct SweepArgs {
    /// Use only these of the problem's channels; give it once for each point
    #[arg(long, value_name = "LIST", value_parser = Channels::parse)]
    pub spectrum: Vec<String>,
    /// Retune at most this many transmitters; one point for each
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', value_parser = |text: &str| <Count as Syntax<u64>>::parse(text.trim()))]
    pub max_changes: Vec<u64>,
    /// The folder for sweep.csv, report.html and the plans
    #[arg(long, value_name = "DIR", default_value = "sweep")]
    pub out: PathBuf,
    /// A TOML run file
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub flags: Flags<EveryPoint>,
    #[command(flatten)]
    pub settings: Settings,
    #[command(flatten)]
    pub output: Json,
}
