//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use super::flags::{All, Effort, EveryPoint, Flags, Reading, Settings, Terms};
use super::output::Console;
use crate::compare::Shard;
use crate::error::Result;
use crate::format::Loaded;
use crate::generate::{self, Family};
use crate::model::Cost;
use crate::run::options::{Channels, Count, Syntax};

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
    Check(Box<Check>),
    /// Show a problem's sizes, and the objective that would be used
    #[command(before_help = "Example: freqplan info builtin:city")]
    Info(Inspect),
    /// Prove a lower bound
    #[command(before_help = "Example: freqplan bound builtin:philadelphia-1")]
    Bound(Inspect),
    /// Carry on a run from its checkpoint
    #[command(before_help = "Example: freqplan resume night.ckpt --time 1h")]
    Resume(Resume),
    /// Show how far a run is, from its checkpoint, without disturbing it
    #[command(before_help = "Example: freqplan status night.ckpt")]
    Status(Status),
    /// Plot the cost against the spectrum, or against the number of retunes
    #[command(
        before_help = "Example: freqplan sweep builtin:city --spectrum 1-40 --spectrum 1-48 --time 2s --out sweep"
    )]
    Sweep(Box<SweepArgs>),
    /// Run algorithms head to head over seeds
    #[command(
        before_help = "Example: freqplan compare builtin:city --algorithm sa,dts --seeds 5 --time 2s --out results"
    )]
    Compare(Box<Compare>),
    /// List what changed between two plans, and what that gained
    #[command(before_help = "Example: freqplan diff network.toml live.csv plan.csv --out retunes.csv")]
    Diff(DiffArgs),
    /// Write an HTML page about a plan, or its sectors as KML or GeoJSON
    #[command(before_help = "Example: freqplan report builtin:city plan.csv --out plan.html")]
    Report(Report),
    /// Make a synthetic problem
    #[command(before_help = "Example: freqplan generate gsm --cells 1000 --out town.scen")]
    Generate(Generate),
    /// Write any problem as the native TOML and CSV files, or a plan in another form
    #[command(before_help = "Example: freqplan convert builtin:city --out city")]
    Convert(Convert),
    /// List the algorithms and their options
    #[command(before_help = "Example: freqplan algorithms")]
    Algorithms(Json),
    /// Write a small commented problem to start from, or the problem file for your own tables
    #[command(before_help = "Example: freqplan init network --from sites.csv matrix.txt neighbours.csv")]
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
    /// Write the problem file for these tables of your own, and say what was guessed
    #[arg(long, value_name = "TABLE", num_args = 1..)]
    pub from: Vec<PathBuf>,
    /// The encoding of those tables, such as gbk or windows-1252, if they are not UTF-8 or UTF-16
    #[arg(long, value_name = "NAME", requires = "from")]
    pub encoding: Option<String>,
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

#[derive(Args)]
pub struct Inspect {
    #[command(flatten)]
    pub problem: ProblemArgs,
    #[command(flatten)]
    pub output: Json,
}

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
    #[command(flatten)]
    pub output: Json,
}

#[derive(Args)]
pub struct Check {
    #[command(flatten)]
    pub problem: ProblemArgs,
    /// A CSV, .xlsx or .ass file
    pub plan: PathBuf,
    #[command(flatten)]
    pub terms: Flags<Terms>,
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
    /// The page, or a .kml or .geojson file
    #[arg(long, value_name = "F", default_value = "report.html")]
    pub out: PathBuf,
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
    pub reading: Flags<Reading>,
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
