//! `sweep`.

use std::path::PathBuf;

use clap::Args;

use super::args::Json;
use super::flags::{Flags, Selection};
use super::output::Console;
use super::progress::ProgressLines;
use super::settings::Settings;
use super::signals::Signals;
use super::{DONE, INFEASIBLE};
use crate::algorithm::Registry;
use crate::error::Result;
use crate::report::SweepRow;
use crate::report::figures::{estimate_row, labelled};
use crate::run::options::{Channels, Count, Kind};
use crate::run::{Axes, Event, SolveOptions, Sweep};

/// The files of a single run, which a sweep does not write.
const OUTPUTS: [&str; 6] = ["out", "trace", "report", "checkpoint", "checkpoint_every", "migrations"];

#[derive(Args)]
#[command(after_help = "The budget is for each run, 10 s by default. Ctrl-C keeps the points that are done.")]
pub struct SweepArgs {
    /// Use only these of the problem's channels; give it once for each point
    #[arg(long, value_name = "LIST", value_parser = Channels::parse)]
    spectrum: Vec<String>,
    /// Retune at most this many transmitters; one point for each
    #[arg(long, value_name = "N,N,…", value_delimiter = ',', value_parser = |text: &str| <Count as Kind<u64>>::parse(text.trim()))]
    max_changes: Vec<u64>,
    /// The folder for sweep.csv, report.html and the plans
    #[arg(long, value_name = "DIR", default_value = "sweep")]
    out: PathBuf,
    /// A TOML run file
    #[arg(long, value_name = "F")]
    config: Option<PathBuf>,
    #[command(flatten)]
    flags: Flags<EveryPoint>,
    #[command(flatten)]
    settings: Settings,
    #[command(flatten)]
    output: Json,
}

/// The options that all points of a sweep share.
struct EveryPoint;

impl Selection for EveryPoint {
    fn includes(key: &str) -> bool {
        !OUTPUTS.contains(&key) && !["spectrum", "max_changes"].contains(&key)
    }
}

pub fn sweep(args: &SweepArgs, registry: &Registry, console: Console) -> Result<u8> {
    let signals = Signals::install()?;
    let from_file = args.config.as_ref().map(|path| SolveOptions::read(path, registry)).transpose()?;
    let options = from_file.unwrap_or_default().overridden_by(args.flags.options.clone());
    let options = args.settings.apply(options, registry)?;
    let idle = options.stated().filter(|key| OUTPUTS.contains(key));
    console.warn_of(idle.map(|key| format!("a sweep has no use for {key} in its run file")));

    let mut lines = ProgressLines::new(console);
    let mut listen = |event: Event| match event {
        Event::Read => {}
        Event::Started(progress) => lines.start(progress),
        Event::Progress(progress) => lines.update(progress),
        Event::Warning(text) => lines.above(|| console.warn(text)),
        Event::Note(text) => {
            lines.clear();
            console.note(text);
        }
    };
    let axes = Axes { spectra: args.spectrum.clone(), limits: args.max_changes.clone() };
    let mut sweep = Sweep::prepare(options, axes, &args.out, args.config.as_deref(), registry, &mut listen)?;
    signals.reading_is_over();
    let ran = sweep.run(registry, &signals.control, &mut listen);
    lines.clear();
    ran?;

    let report = sweep.report();
    report.remarks().for_each(|(setting, remark)| console.note(format_args!("{setting}: {remark}")));
    match args.output.json {
        true => console.print_json(&report.json()),
        false => {
            console.print(&(report.overview().text() + &labelled(estimate_row(report.problem.estimated))))
        }
    }?;
    let (done, folder) = (report.rows.len(), args.out.display());
    console.note(format_args!(
        "wrote {done} of {} points to {folder}, with seed {}",
        report.planned, report.seed
    ));
    let code = if report.rows.iter().any(SweepRow::is_feasible) { DONE } else { INFEASIBLE };
    Ok(signals.exit_code().unwrap_or(code))
}
