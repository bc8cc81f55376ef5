//! `solve` and `resume`.

use std::path::Path;

use super::args::{Resume, Solve};
use super::keeper::{Keeper, in_folder};
use super::output::Console;
use super::progress::Progress;
use super::request::{Request, absolute, plan_destination};
use super::signals::Signals;
use super::{DONE, FAILED, INFEASIBLE, summary};
use crate::error::Result;
use crate::format::{plan_text, write_atomically};
use crate::island::{Checkpoint, Host, Outcome, Requests, Run};
use crate::report::plan_page;

pub fn solve(args: &Solve, host: Host, console: Console) -> Result<u8> {
    let drawn_seed = host.cluster.exchange(u64::from(rand::random::<u32>()))[0];
    let request = Request::new(args, &host.registry, drawn_seed, console);
    let Request { problem, config, destinations } = host.cluster.agree(request)?;
    let keeper = Keeper::new(destinations);
    host.cluster.agree(if host.cluster.leads() { keeper.check(&problem) } else { Ok(()) })?;
    let signals = Signals::install(&host.pause)?;
    drive(Run::new(problem.into(), config, host)?, keeper, &signals, args.output.json, console)
}

pub fn resume(args: &Resume, host: Host, console: Console) -> Result<u8> {
    let (checkpoint, fallback) = host.cluster.agree(Checkpoint::read(&args.checkpoint))?;
    fallback.iter().for_each(|warning| console.warn(warning));
    let mut keeper = Keeper::new(checkpoint.destinations().clone());
    keeper.destinations.checkpoint = Some(absolute(&args.checkpoint));
    if let Some(out) = &args.out {
        keeper.destinations.plan = plan_destination(out);
    }
    let signals = Signals::install(&host.pause)?;
    let (mut run, warnings) = Run::resume(checkpoint, args.effort.threads, host)?;
    warnings.iter().for_each(|warning| console.warn(warning));
    if run.host.cluster.leads() {
        keeper.drop_lost_extras().iter().for_each(|warning| console.warn(warning));
    }
    run.host.cluster.agree(if run.host.cluster.leads() { keeper.check(&run.problem) } else { Ok(()) })?;
    match args.effort.budget() {
        Some(extra) => run.extend(extra)?,
        None if run.stop_reason().is_some() => {
            console.note("the run was already over: give --time or --work to search on")
        }
        None => {}
    }
    drive(run, keeper, &signals, args.output.json, console)
}

/// Plays rounds until the run is over or a signal comes, and then writes everything.
fn drive(mut run: Run, mut keeper: Keeper, signals: &Signals, json: bool, console: Console) -> Result<u8> {
    console.note(summary::opening(&run));
    let mut progress = Progress::new(console, &run);
    keeper.save(&mut run, Requests { checkpoint: true, ..Requests::default() }, &progress);
    let mut signal = 0;
    while signal == 0 && run.stop_reason().is_none() {
        let requests = run
            .advance(|run| Requests { signal: signals.stop(), ..keeper.requests(run, signals.take_save()) });
        signal = requests.signal;
        progress.update(&run);
        if signal == 0 && run.stop_reason().is_none() {
            keeper.save(&mut run, requests, &progress);
        }
    }
    progress.clear();

    let outcome = run.outcome();
    let checkpoint =
        keeper.destinations.checkpoint.as_ref().map(|path| (path, run.checkpoint(&keeper.destinations)));
    let mut code = if outcome.score.feasible() { DONE } else { INFEASIBLE };
    if run.host.cluster.leads() {
        let mut failures = vec![write_results(&run, &keeper, &outcome, json, console)];
        failures.extend(checkpoint.map(|(path, checkpoint)| in_folder(path, || checkpoint.write(path))));
        failures.extend(
            keeper
                .destinations
                .trace
                .iter()
                .map(|path| in_folder(path, || write_atomically(path, outcome.trace.csv().as_bytes()))),
        );
        failures.extend(keeper.destinations.report.iter().map(|path| {
            let live = run.problem.baseline.as_ref().map(|live| &live.plan);
            in_folder(path, || {
                write_atomically(
                    path,
                    plan_page(&run.problem, &outcome.plan, live, Some(&outcome)).as_bytes(),
                )
            })
        }));
        if !outcome.score.feasible() {
            console.aside(summary::diagnosis(&run.problem, &outcome));
        }
        let failures: Vec<_> = failures.into_iter().filter_map(Result::err).collect();
        failures.iter().for_each(|error| console.error(error));
        if !failures.is_empty() || outcome.islands.iter().any(|island| island.failure.is_some()) {
            code = FAILED;
        }
    }
    // A launcher ends the job when any rank exits with an error, so none may do so before the files are whole.
    let code = run.host.cluster.exchange(code)[0];
    Ok(if signal != 0 && code != FAILED { signal } else { code })
}

fn write_results(run: &Run, keeper: &Keeper, outcome: &Outcome, json: bool, console: Console) -> Result<()> {
    let destinations = &keeper.destinations;
    let (written, saved) = match &destinations.plan {
        Some(path) => keeper.write_final_plan(&run.problem, outcome, path),
        None => (None, Ok(())),
    };
    // The plan takes standard output if it was asked to, or if no file would have it.
    let printed = if written.is_none() {
        console.print(&plan_text(&run.problem, &outcome.plan, Path::new("-"))?)
    } else {
        Ok(())
    };
    let text = match json {
        true => format!("{}\n", summary::json(outcome, &destinations.origin, written.as_deref())),
        false => summary::text(outcome, written.as_deref()),
    };
    let summarised = if written.is_some() { console.print(&text) } else { Ok(()) };
    if written.is_none() {
        console.aside(text.trim_end());
    }
    for (index, island) in outcome.islands.iter().enumerate() {
        island.failure.iter().for_each(|message| {
            console.aside(format!("error: island {index} ({}) panicked: {message}", island.algorithm))
        });
    }
    saved.and(printed).and(summarised)
}
