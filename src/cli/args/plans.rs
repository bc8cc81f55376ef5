//! The flags of the commands that look at plans.

use std::path::PathBuf;

use clap::Args;

use super::common::{Json, ProblemArgs};
use crate::cli::flags::{Flags, Terms};

/// A plan, and what it is held to.
#[derive(Args)]
pub struct PlanArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A CSV, .xlsx or .ass file, or a checkpoint
    pub plan: PathBuf,
    #[command(flatten)]
    pub terms: Flags<Terms>,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub subject: PlanArgs,
    /// How many of the worst cells, pairs and soft rules to show
    #[arg(long, value_name = "N", default_value_t = 10, value_parser = clap::builder::RangedU64ValueParser::<usize>::new().range(..=1_000_000_000))]
    pub top: usize,
    /// Write the audit's tables into this folder, or only the broken rules to a .csv file or to -
    #[arg(long, value_name = "DIR", num_args = 0..=1, default_missing_value = "-")]
    pub csv: Option<PathBuf>,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub subject: PlanArgs,
    /// The name of the transmitter's cell
    pub cell: String,
    /// Which of the cell's transmitters; 0 is its BCCH
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub trx: usize,
    /// How many of the best channels to show; --json has them all
    #[arg(long, value_name = "N", default_value_t = 10)]
    pub top: usize,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct DiffArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// The plan before
    pub old: PathBuf,
    /// The plan after
    pub new: PathBuf,
    /// Write the work order as CSV or as an .xlsx workbook; - is standard output
    #[arg(long, value_name = "F")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A CSV, .xlsx or .ass file, or a checkpoint
    pub plan: PathBuf,
    /// Also show the changes from this plan
    #[arg(long, value_name = "PLAN")]
    pub from: Option<PathBuf>,
    /// The page, or a .kml or .geojson file
    #[arg(long, value_name = "F", default_value = "report.html")]
    pub out: PathBuf,
}
