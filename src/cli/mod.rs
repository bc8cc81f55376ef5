//! Flags, progress and exit codes. Nothing else in the crate knows about terminals.

mod args;
mod audit;
mod compare;
mod create;
mod flags;
mod inspect;
mod manual;
mod output;
mod progress;
mod signals;
mod solve;
mod starter;
mod summary;

use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use self::args::{Cli, Command};
use self::output::{BAD_INPUT, Console, FAILED, INFEASIBLE};
use self::solve::Process;
use crate::algorithm::Registry;
use crate::error::{ErrorKind, Result};
use crate::island::Cluster;

/// Runs the `freqplan` command line on the process's arguments, with the algorithms of `registry`.
pub fn command_line(registry: Registry) -> ExitCode {
    let started = Instant::now();
    let cli = parse();
    let console = Console::new(cli.quiet);
    let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| {
        exit_code(run(cli.command, &registry, started, console), console)
    }));
    outcome.unwrap_or(FAILED).into()
}

/// Exits after printing help, or a mistake. clap quotes a mistaken argument as it is, control characters and all.
fn parse() -> Cli {
    Cli::try_parse().unwrap_or_else(|error| {
        if error.use_stderr()
            && std::env::args_os().any(|word| word.to_string_lossy().contains(char::is_control))
        {
            Console::new(false).aside(error.render().to_string().trim_end());
            std::process::exit(BAD_INPUT.into());
        }
        error.exit()
    })
}

fn run(command: Command, registry: &Registry, started: Instant, console: Console) -> Result<u8> {
    // Each rank gets the same error, and only the first reports it.
    let on_ranks = |body: &dyn Fn(Process) -> Result<u8>| {
        Cluster::join(|cluster| {
            let console = console.silent_unless(cluster.leads());
            Ok(exit_code(body(Process { registry, cluster, started, console }), console))
        })
    };
    match command {
        Command::Solve(args) => on_ranks(&|process| solve::solve(&args, process)),
        Command::Resume(args) => on_ranks(&|process| solve::resume(&args, process)),
        Command::Sweep(args) => solve::sweep(&args, registry, console),
        Command::Status(args) => summary::status(&args, console),
        Command::Check(args) => audit::check(&args, console),
        Command::Explain(args) => audit::explain(&args, console),
        Command::Diff(args) => audit::diff(&args, console),
        Command::Report(args) => audit::report(&args, console),
        Command::Compare(args) => compare::compare(&args, registry, console),
        Command::Generate(args) => create::generate(&args, console),
        Command::Convert(args) => create::convert(&args, console),
        Command::Info(args) => inspect::info(&args, console),
        Command::Bound(args) => inspect::bound(&args, console),
        Command::Algorithms(args) => inspect::algorithms(&args, registry, console),
        Command::Init(args) => starter::init(&args, console),
        Command::Completions(args) => manual::completions(&args, console),
        Command::Man => manual::man(console),
    }
}

fn exit_code(outcome: Result<u8>, console: Console) -> u8 {
    outcome.unwrap_or_else(|error| {
        console.error(&error);
        match error.kind() {
            ErrorKind::Input => BAD_INPUT,
            ErrorKind::Impossible => INFEASIBLE,
            ErrorKind::Failed => FAILED,
        }
    })
}
