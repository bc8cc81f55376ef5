//! The commands and their flags.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};

use crate::compare::Shard;
use crate::format::{Format, ReadOptions};
use crate::generate::Kind;
use crate::island::{Budget, parse_duration, parse_work};
use crate::model::{Cost, Objective};

#[derive(Parser)]
#[command(name = "freqplan", version, about, before_help = "Example: freqplan solve builtin:city --time 5s")]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    /// Show no progress and no notes, only results, warnings and errors
    #[arg(long, short, global = true)]
    pub quiet: bool,
}

#[derive(Subcommand)]
pub enum Command {
    /// Search for a plan
    #[command(before_help = "Example: freqplan solve network.scen --time 60s --out plan.csv")]
    Solve(Box<Solve>),
    /// Score a plan from scratch, and list what it breaks
    #[command(before_help = "Example: freqplan check builtin:city plan.csv")]
    Check(Check),
    /// Show a problem's sizes, and the objective that would be used
    #[command(before_help = "Example: freqplan info builtin:city")]
    Info(Inspect),
    /// Prove a lower bound
    #[command(before_help = "Example: freqplan bound builtin:philadelphia-1")]
    Bound(Inspect),
    /// Carry on a run from its checkpoint
    #[command(before_help = "Example: freqplan resume night.ckpt --time 1h")]
    Resume(Resume),
    /// Run algorithms head to head over seeds
    #[command(
        before_help = "Example: freqplan compare builtin:city --algorithm sa,dts --seeds 5 --time 2s --out results"
    )]
    Compare(Compare),
    /// List what changed between two plans, and what that gained
    #[command(before_help = "Example: freqplan diff network.toml live.csv plan.csv --out retunes.csv")]
    Diff(DiffArgs),
    /// Write an HTML page about a plan
    #[command(before_help = "Example: freqplan report builtin:city plan.csv --out plan.html")]
    Report(Report),
    /// Make a synthetic problem
    #[command(before_help = "Example: freqplan generate gsm --cells 1000 --out town.scen")]
    Generate(Generate),
    /// Write any problem as the native TOML and CSV files
    #[command(before_help = "Example: freqplan convert builtin:city --out city")]
    Convert(Convert),
    /// List the algorithms and their options
    #[command(before_help = "Example: freqplan algorithms")]
    Algorithms(Json),
    /// Write a small commented problem and run file to start from
    #[command(before_help = "Example: freqplan init network")]
    Init(Init),
    /// Print a script that completes commands and flags in a shell
    #[command(before_help = "Example: freqplan completions bash > freqplan.bash")]
    Completions(Completions),
    /// Print the manual page
    #[command(before_help = "Example: freqplan man > freqplan.1")]
    Man,
}

#[derive(Args)]
pub struct Init {
    /// The folder to write into
    #[arg(value_name = "DIR", default_value = ".")]
    pub folder: PathBuf,
}

#[derive(Args)]
pub struct Completions {
    /// The shell that the script is for
    pub shell: clap_complete::Shell,
}

#[derive(Args)]
pub struct Json {
    /// Print the result as one JSON object
    #[arg(long)]
    pub json: bool,
}

/// How to read a problem.
#[derive(Args)]
pub struct Reading {
    /// interference, violations, span, highest or order [default: from the problem]
    #[arg(long, value_name = "O")]
    objective: Option<Objective>,
    /// Use channels 1 to N, for formats that state no spectrum
    #[arg(long, value_name = "N")]
    channels: Option<usize>,
    /// native, scen, celar, ctr, col or cap [default: from the content]
    #[arg(long, value_name = "F")]
    format: Option<Format>,
    /// Give each vertex of a .col file one channel, whatever its demand
    #[arg(long)]
    single: bool,
}

impl Reading {
    /// These flags, and `base` where they say nothing.
    pub fn over(&self, base: &ReadOptions) -> ReadOptions {
        ReadOptions {
            format: self.format.or(base.format),
            objective: self.objective.or(base.objective),
            channels: self.channels.or(base.channels),
            single: self.single || base.single,
        }
    }
}

#[derive(Args)]
pub struct ProblemArgs {
    /// A file, a folder, builtin:city, or builtin:philadelphia-1 to -9
    pub problem: PathBuf,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Effort {
    /// Wall-clock time, such as 90, 30s, 5m or 8h
    #[arg(long, value_name = "D", value_parser = parse_duration, allow_hyphen_values = true)]
    time: Option<Duration>,
    /// Counted work over all islands, about 1e9 to a core-second; makes the run reproducible
    #[arg(long, value_name = "N", value_parser = parse_work, conflicts_with = "time", allow_hyphen_values = true)]
    work: Option<u64>,
    /// Worker threads [default: the cores that the process may use]
    #[arg(long, value_name = "N")]
    pub threads: Option<usize>,
}

impl Effort {
    pub fn budget(&self) -> Option<Budget> {
        self.time.map(Budget::Time).or(self.work.map(Budget::Work))
    }
}

#[derive(Args)]
#[command(after_help = "With no budget given, a run lasts 10 s. Flags override the run file.")]
pub struct Solve {
    /// A file, a folder, builtin:city, or builtin:philadelphia-1 to -9
    pub problem: Option<PathBuf>,
    /// A TOML run file
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    /// One island for each name [default: a mix for the problem and the cores]
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    pub algorithm: Vec<String>,
    #[command(flatten)]
    pub effort: Effort,
    /// Stop when a feasible plan reaches this value
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub target: Option<Cost>,
    /// Work out no lower bound, and do not stop at one
    #[arg(long)]
    pub no_bound: bool,
    /// [default: drawn at random, and printed]
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub reading: Reading,
    /// Start from this plan, complete or partial
    #[arg(long, value_name = "PLAN")]
    pub from: Option<PathBuf>,
    /// Retune at most this many transmitters
    #[arg(long, value_name = "N")]
    pub max_changes: Option<u64>,
    /// Add this to the value for each retuned transmitter
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub change_cost: Option<Cost>,
    /// Retune only these cells or sites: names with commas between them, or a file with one to a line
    #[arg(long, value_name = "CELLS", allow_hyphen_values = true)]
    pub only: Vec<String>,
    /// The plan: CSV, or COST 259 if it ends in .ass; - is standard output [default: plan.csv]
    #[arg(long, value_name = "F")]
    pub out: Option<PathBuf>,
    /// A CSV file of every improvement
    #[arg(long, value_name = "F")]
    pub trace: Option<PathBuf>,
    /// An HTML page about the plan
    #[arg(long, value_name = "F")]
    pub report: Option<PathBuf>,
    /// Save the whole run here as it goes
    #[arg(long, value_name = "F")]
    pub checkpoint: Option<PathBuf>,
    /// The time between checkpoints [default: 60s]
    #[arg(long, value_name = "D", value_parser = parse_duration)]
    pub checkpoint_every: Option<Duration>,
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
    pub effort: Effort,
    /// The plan [default: where the run would have written it]
    #[arg(long, value_name = "F")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A CSV, .xlsx or .ass file
    pub plan: PathBuf,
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
pub struct DiffArgs {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// The plan before
    pub old: PathBuf,
    /// The plan after
    pub new: PathBuf,
    /// Write the retune list as CSV; - is standard output
    #[arg(long, value_name = "F")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Report {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A CSV, .xlsx or .ass file
    pub plan: PathBuf,
    /// Also show the changes from this plan
    #[arg(long, value_name = "PLAN")]
    pub from: Option<PathBuf>,
    /// The page
    #[arg(long, value_name = "F", default_value = "report.html")]
    pub out: PathBuf,
}

#[derive(Args)]
pub struct Generate {
    /// The family of problems
    pub kind: Kind,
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
    /// A folder, or a .toml file to put the tables beside
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
}

#[derive(Args)]
#[command(
    after_help = "The budget is for each run, 10 s by default. Running the command again does only the runs that are missing."
)]
pub struct Compare {
    /// Files, folders or built-in problems
    #[arg(value_name = "PROBLEM")]
    pub problems: Vec<PathBuf>,
    /// A TOML file of problems and contestants
    #[arg(long, value_name = "F")]
    pub config: Option<PathBuf>,
    /// One contestant for each name; "default" is the default mix
    #[arg(long, value_name = "A,B,…", value_delimiter = ',')]
    pub algorithm: Vec<String>,
    /// Use seeds 1 to N [default: 10]
    #[arg(long, value_name = "N")]
    pub seeds: Option<u64>,
    #[command(flatten)]
    pub effort: Effort,
    /// [default: as many as the contestant with the most islands can use]
    #[arg(long, value_name = "N")]
    pub threads_per_run: Option<usize>,
    /// End a run when a feasible plan reaches this value
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    pub target: Option<Cost>,
    /// Work out no lower bounds, and do not stop at one
    #[arg(long)]
    pub no_bound: bool,
    #[command(flatten)]
    pub reading: Reading,
    /// Start every run from this plan
    #[arg(long, value_name = "PLAN")]
    pub from: Option<PathBuf>,
    /// Do only part I of N of the runs, counting from 1
    #[arg(long, value_name = "I/N")]
    pub shard: Option<Shard>,
    /// The folder for the results [default: results]
    #[arg(long, value_name = "DIR")]
    pub out: Option<PathBuf>,
    #[command(flatten)]
    pub output: Json,
}
