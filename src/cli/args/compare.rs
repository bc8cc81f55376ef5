//! The flags of `compare`.

use std::path::PathBuf;

use clap::Args;

use super::common::Json;
use crate::cli::flags::{Effort, Flags, Reading, Settings};
use crate::compare::{AnalysisTarget, Shard};
use crate::model::Cost;

#[derive(Args)]
#[command(
    after_help = "The budget is for each run, 10 s by default. Running the command again does only the runs that are missing."
)]
pub struct Compare {
    /// Files, folders, built-in problems, or patterns such as "graphs/*.col"
    #[arg(value_name = "PROBLEM")]
    pub problems: Vec<PathBuf>,
    /// A TOML file of problems and contestants
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    /// One contestant for each name; "default" is the default mix
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    pub algorithm: Vec<String>,
    #[command(flatten)]
    pub settings: Settings,
    /// Test every other contestant against this one, and not each against each
    #[arg(long, value_name = "NAME")]
    pub baseline: Option<String>,
    /// The number of seeds [default: 10]
    #[arg(long, value_name = "N")]
    pub seeds: Option<u64>,
    /// The seed that they count up from [default: 1]
    #[arg(long, value_name = "N")]
    pub first_seed: Option<u64>,
    #[command(flatten)]
    pub effort: Flags<Effort>,
    /// The threads of each run, unless its contestant states its own [default: 1]
    #[arg(long, value_name = "N")]
    pub threads_per_run: Option<usize>,
    /// End a run when a feasible plan reaches this value
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub target: Option<Cost>,
    /// Time the runs to this value, or to X% above the best known one, and stop none there
    #[arg(long, value_name = "X")]
    pub analysis_target: Option<AnalysisTarget>,
    /// A table with the columns problem and value, which gives each result its gap
    #[arg(long, value_name = "F")]
    pub best_known: Option<PathBuf>,
    /// Work out no lower bounds, and do not stop at one
    #[arg(long)]
    pub no_bound: bool,
    #[command(flatten)]
    pub reading: Flags<Reading>,
    /// Start every run from this plan
    #[arg(long, value_name = "PLAN")]
    pub from: Option<PathBuf>,
    /// Do only part I of N of the runs, counting from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// Run nothing, and write the tables and figures from the runs that are there
    #[arg(long, conflicts_with = "shard")]
    pub report_only: bool,
    /// The folder for the results [default: results]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Json,
}
