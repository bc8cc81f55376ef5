//! The flags of the commands that make, convert and look at problems.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::common::{Json, ProblemArgs};
use crate::generate::Family;
use crate::island::{parse_duration, parse_work};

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
pub struct BoundArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// Spend up to this long on a better bound, such as 30s or 5m
    #[arg(long, value_name = "D", value_parser = parse_duration, conflicts_with = "work")]
    pub time: Option<Duration>,
    /// Spend up to this much counted work, such as 2e10, for a result that is the same on every machine
    #[arg(long, value_name = "N", value_parser = parse_work)]
    pub work: Option<u64>,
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
    /// Write this plan, and not the problem; it may be a checkpoint, or a solver's answer to the exported model
    pub plan: Option<PathBuf>,
    /// A folder, or a .toml file to put the tables beside; a .cnf, .wcsp or .lp file for another solver; for a plan, a .csv, .xlsx or .ass file
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Write the plan as a copy of this table or workbook, in which only the channels differ
    #[arg(long, value_name = "TABLE", requires = "plan")]
    pub like: Option<PathBuf>,
}
