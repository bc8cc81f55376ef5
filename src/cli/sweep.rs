//! `sweep`.

use super::args::SweepArgs;
use super::flags::OUTPUTS;
use super::output::{Console, DONE, INFEASIBLE};
use super::progress::ProgressLines;
use super::signals::Signals;
use crate::algorithm::Registry;
use crate::error::Result;
use crate::report::SweepRow;
use crate::report::figures::{estimate_row, labelled};
use crate::run::{Axes, Event, Sweep};

pub fn sweep(args: &SweepArgs, registry: &Registry, console: Console) -> Result<u8> {
    let signals = Signals::install()?;
    let options = args.settings.over(args.config.as_deref(), &args.flags.options, registry)?;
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
