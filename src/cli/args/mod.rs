//! The commands and their flags.

mod common;
mod compare;
mod plans;
mod problems;
mod runs;

use clap::{Args, Parser, Subcommand};

pub use self::common::Json;
pub use self::compare::Compare;
pub use self::plans::{Check, DiffArgs, Explain, PlanArgs, Report};
pub use self::problems::{BoundArgs, Convert, Generate, Init, Inspect};
pub use self::runs::{Resume, Solve, Status, SweepArgs};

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
    /// Rank the channels of one transmitter: what each would cost, who blocks it, and how to make room
    #[command(before_help = "Example: freqplan explain builtin:city plan.csv S001-1 --trx 1")]
    Explain(Box<Explain>),
    /// Show a problem's sizes, and the objective that would be used
    #[command(before_help = "Example: freqplan info builtin:city")]
    Info(Inspect),
    /// Prove a lower bound, or that no plan exists
    #[command(before_help = "Example: freqplan bound builtin:philadelphia-1")]
    Bound(BoundArgs),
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
    /// Write the work order from one plan to another: each retune with its step, gain and reason
    #[command(before_help = "Example: freqplan diff network.toml live.csv plan.csv --out retunes.csv")]
    Diff(DiffArgs),
    /// Write an HTML page about a plan, or its sectors as KML or GeoJSON
    #[command(before_help = "Example: freqplan report builtin:city plan.csv --out plan.html")]
    Report(Report),
    /// Make a synthetic problem
    #[command(before_help = "Example: freqplan generate gsm --cells 1000 --out town.scen")]
    Generate(Generate),
    /// Write any problem as the native TOML and CSV files or as a model for another solver, or a plan in another form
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
pub struct Completions {
    /// The shell that the script is for
    pub shell: clap_complete::Shell,
}
