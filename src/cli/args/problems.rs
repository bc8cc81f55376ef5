//! The flags of the commands that make, convert and look at problems.

use std::path::PathBuf;

use clap::Args;

use super::common::{Json, ProblemArgs};
use crate::generate::Family;

#[derive(Args)]
pub struct Init {
    /// The folder to write into
    #[arg(value_name = "DIR", default_value = ".")]
    pub folder: PathBuf,
    /// Write the problem file for these tables of your own, and say what was guessed
    #[arg(long, value_name = "TABLE", num_args = 1..)]
    pub from: Vec<PathBuf>,
    /// The encoding of those tables, such as gbk or windows-1252, if they are not UTF-8 or UTF-16
    #[arg(long, value_name = "NAME", requires = "from")]
    pub encoding: Option<String>,
}

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Generate {
    /// The family of problems
    #[arg(id = "kind", value_name = "KIND")]
    pub family: Family,
    /// A folder or a .toml file for the native format, or for gsm a .scen file
    #[arg(long, value_name = "F")]
    pub out: PathBuf,
    /// Cells, links or antennas [default: 300, 200, 500 or 49, by kind]
    #[arg(long, value_name = "N")]
    pub cells: Option<usize>,
    /// Channels or frequencies [default: 48, 40, 80 or unlimited, by kind]
    #[arg(long, value_name = "N")]
    pub channels: Option<usize>,
    /// Rules between links [default: 7.75 for each link]
    #[arg(long, value_name = "N")]
    pub rules: Option<usize>,
    /// Make sure that a plan of cost 0 exists
    #[arg(long)]
    pub plant: bool,
    /// The same seed gives the same problem
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

#[derive(Args)]
pub struct Convert {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// Write this plan, and not the problem
    pub plan: Option<PathBuf>,
    /// A folder, or a .toml file to put the tables beside; for a plan, a .csv, .xlsx or .ass file
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Write the plan as a copy of this table or workbook, in which only the channels differ
    #[arg(long, value_name = "TABLE", requires = "plan")]
    pub like: Option<PathBuf>,
}
