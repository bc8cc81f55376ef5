//! The flags of the commands that start, follow and resume runs.

use std::path::PathBuf;

use clap::Args;

use super::common::Json;
use crate::cli::flags::{All, Effort, EveryPoint, Flags, Settings};
use crate::run::options::{Channels, Count, Syntax};

#[derive(Args)]
#[command(after_help = "With no budget given, a run lasts 10 s. Flags override the run file.")]
pub struct Solve {
    /// A TOML run file
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    #[command(flatten)]
    pub flags: Flags<All>,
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
    after_help = "A budget is added to what is left. A run that was over carries on from its best plan."
)]
pub struct Resume {
    /// A file that solve --checkpoint wrote
    pub checkpoint: PathBuf,
    #[command(flatten)]
    pub effort: Flags<Effort>,
    /// The plan [default: where the run would have written it]
    #[arg(long, value_name = "F")]
    pub out: Option<PathBuf>,
    /// Write the plan as a copy of this table or workbook [default: that of the run]
    #[arg(long, value_name = "TABLE")]
    pub like: Option<PathBuf>,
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
