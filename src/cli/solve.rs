//! `solve`, `resume` and `sweep`.

use std::path::Path;
use std::time::Instant;

use super::args::{Resume, Solve, SweepArgs};
use super::flags::OUTPUTS;
use super::output::{Console, DONE, FAILED, INFEASIBLE};
use super::progress::ProgressLines;
use super::signals::Signals;
use super::summary;
use crate::algorithm::Registry;
use crate::error::{Error, Result};
use crate::format::plan::render_plan;
use crate::format::plan::usual_extension;
use crate::format::plan_text;
use crate::island::Cluster;
use crate::report::SweepRow;
use crate::report::figures::{estimate_row, labelled};
use crate::run::{Axes, Event, Solution, Solver, Sweep};

/// The process that a run is in: the only one, or one of several ranks.
pub struct Process<'a> {
    pub registry: &'a Registry,
    pub cluster: Cluster,
    pub started: Instant,
    pub console: Console,
}

pub fn solve(args: &Solve, process: Process) -> Result<u8> {
    let signals = process.cluster.agree(Signals::install())?;
    let options = args.settings.over(args.config.as_deref(), &args.flags.options, process.registry);
    let mut options = process.cluster.agree(options)?;
    if options.problem.is_none() {
        return Err(Error::input("name a problem, as in: freqplan solve builtin:city"));
    }
    if args.dry_run {
        return dry_run(Solver::read(options), args.output.json, process);
    }
    options.out.get_or_insert(format!("plan.{}", usual_extension(options.like.as_deref())).into());
    let solver = args.config.iter().fold(Solver::read(options), Solver::protect);
    run(solver, &signals, args.output.json, process)
}

fn dry_run(solver: Solver, json: bool, Process { registry, cluster, console, .. }: Process) -> Result<u8> {
    let solver = solver.registry(registry.clone()).on(cluster);
    let listen = |event: Event| {
        if let Event::Warning(text) = event {
            console.warn(text);
        }
    };
    match json {
        true => console.print_json(&solver.spell_out(listen)?.describe_with_outputs().into()),
        false => console.print(&solver.dry_run(listen)?),
    }
    .map(|()| DONE)
}

pub fn resume(args: &Resume, process: Process) -> Result<u8> {
    let signals = process.cluster.agree(Signals::install())?;
    run(Solver::resume(&args.checkpoint, args.flags.options.clone()), &signals, args.output.json, process)
}

fn run(solver: Solver, signals: &Signals, json: bool, process: Process) -> Result<u8> {
    let Process { registry, cluster, started, console } = process;
    let solver = solver.registry(registry.clone()).controlled_by(&signals.control).timed_from(started);
    let mut lines = ProgressLines::new(console);
    let ran = solver.on(cluster.clone()).run_observed(|event| match event {
        Event::Read => signals.reading_is_over(),
        Event::Started(progress) => {
            console.note(summary::opening(progress, cluster.size()));
            lines.start(progress);
        }
        Event::Progress(progress) => lines.update(progress),
        Event::Warning(text) => lines.above(|| console.warn(text)),
        Event::Note(text) => lines.above(|| console.note(text)),
    });
    lines.clear();

    let signal = cluster.exchange(signals.exit_code()).into_iter().max().flatten();
    let solution = match (ran, signal) {
        (Err(error), Some(code)) => {
            console.error(&error);
            return Ok(code);
        }
        (ran, _) => ran?,
    };
    let code = if cluster.leads() { conclude(&solution, json, console) } else { DONE };
    // A launcher ends the job when any rank exits with an error, so none may do so before all has been said.
    let code = cluster.exchange(code)[0];
    Ok(signal.filter(|_| code != FAILED).unwrap_or(code))
}

/// Prints the results and what went wrong, and returns the exit code.
fn conclude(solution: &Solution, json: bool, console: Console) -> u8 {
    let printed = print_results(solution, json, console);
    let mut failures: Vec<Error> = solution.write_errors.iter().cloned().chain(printed.err()).collect();
    let have_all_declined = solution.outcome.islands.iter().all(|island| island.declined.is_some());
    for (index, island) in solution.outcome.islands.iter().enumerate() {
        let panicked =
            |message| Error::failed(format!("island {index} ({}) panicked: {message}", island.name));
        failures.extend(island.failure.as_ref().map(panicked));
        let declined = |reason| format!("island {index} ({}) stopped: {reason}", island.name);
        console.warn_of(island.declined.as_ref().filter(|_| have_all_declined).map(declined));
    }
    if let Some(diagnosis) = solution.diagnosis() {
        console.aside(format_args!("error: {diagnosis}"));
    }
    failures.iter().for_each(|error| console.error(error));
    match (failures.is_empty(), solution.outcome.score.feasible()) {
        (false, _) => FAILED,
        (true, false) => INFEASIBLE,
        (true, true) => DONE,
    }
}

fn print_results(solution: &Solution, json: bool, console: Console) -> Result<()> {
    let summary = if json { solution.to_json() + "\n" } else { summary::text(solution) };
    if solution.plan_file.is_some() {
        return console.print(&summary);
    }
    // The plan takes standard output if it was asked to, or if no file would have it.
    let (problem, plan, out) = (&solution.problem, &solution.outcome.plan, Path::new("-"));
    let plan = render_plan(problem, plan, out, solution.like.as_deref())
        .map(|(bytes, of_bsics)| {
            console.warn_of(of_bsics);
            bytes
        })
        .or_else(|_| plan_text(problem, plan, out).map(String::into_bytes));
    let printed = plan.and_then(|plan| console.print_file(plan));
    console.aside(summary.trim_end());
    printed
}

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
    sweep.write_errors.iter().for_each(|error| console.error(error));
    if !sweep.write_errors.is_empty() {
        return Ok(FAILED);
    }
    let code = if report.rows.iter().any(SweepRow::is_feasible) { DONE } else { INFEASIBLE };
    Ok(signals.exit_code().unwrap_or(code))
}
