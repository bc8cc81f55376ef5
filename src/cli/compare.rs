//! `compare`.

use std::path::Path;

use indicatif::{ProgressBar, ProgressStyle};

use super::args::Compare;
use super::output::{Console, DONE, FAILED, printable};
use super::signals;
use crate::algorithm::Registry;
use crate::compare::{CompareOptions, Contestant, Entry, Event, Experiment, Runner, Shard};
use crate::error::Result;
use crate::run::{Control, SolveOptions};

pub(super) fn compare(args: &Compare, registry: &Registry, console: Console) -> Result<u8> {
    signals::outlive_terminal()?;
    let options = options(args, registry)?;
    let folder = options.out.clone().unwrap_or("results".into());
    let (experiment, warnings) = options.load()?;
    console.warn_of(warnings);
    let comparison = if args.report_only {
        experiment.report(&folder)?
    } else {
        run(&experiment, &folder, args.shard.unwrap_or(Shard::WHOLE), registry, console)?;
        if args.shard.is_some() {
            console.note("this shard is done: once all are, the same command without --shard merges them");
            return Ok(DONE);
        }
        experiment.report_on(&folder, experiment.seed_range())?
    };
    console.warn_of(&comparison.warnings);
    if args.output.json { console.print_json(&comparison.json) } else { console.print(&comparison.text) }?;
    console.note(format_args!("wrote the tables, figures/ and report.html to {}", folder.display()));
    if comparison.failures > 0 {
        console.aside(format_args!("error: an island panicked in {} runs", comparison.failures));
    }
    Ok(if comparison.failures > 0 { FAILED } else { DONE })
}

fn run(
    experiment: &Experiment,
    folder: &Path,
    shard: Shard,
    registry: &Registry,
    console: Console,
) -> Result<()> {
    let runner = Runner::new(experiment, folder, registry)?;
    let style = ProgressStyle::with_template("{bar:40} {pos}/{len} runs, {eta} left  {wide_msg}")
        .expect("a valid template");
    let bar = if console.is_live() { ProgressBar::new(0).with_style(style) } else { ProgressBar::hidden() };
    let listen = |event: Event| match event {
        Event::Planned { missing, done } => {
            console.note(format_args!("{missing} runs to do, and {done} already in {}", folder.display()));
            bar.set_length(missing as u64);
        }
        Event::Warning(text) => bar.suspend(|| console.warn(text)),
        Event::Finished(run) => {
            bar.inc(1);
            let value = run.value.clone().filter(|_| run.feasible);
            let value = value.or(run.loss.as_ref().map(ToString::to_string)).unwrap_or("infeasible".into());
            let line = format!("{}, {}, seed {}: {value}", run.problem, run.contestant, run.seed);
            if bar.is_hidden() {
                console.note(format_args!("[{}/{}] {line}", bar.position(), bar.length().unwrap_or(0)))
            } else {
                bar.set_message(printable(&line).into_owned())
            }
        }
    };
    let ran = runner.run(shard, &Control::default(), &listen);
    bar.finish_and_clear();
    ran
}

/// The run file with the flags over it.
fn options(args: &Compare, registry: &Registry) -> Result<CompareOptions> {
    let from_file = args.config.as_ref().map(|path| CompareOptions::read(path, registry)).transpose()?;
    let terms = SolveOptions { from: args.from.clone(), target: args.target, ..args.reading.options.clone() };
    let named = |name: &String| Contestant::named(name.trim(), registry);
    let mut options = from_file.unwrap_or_default().overridden_by(CompareOptions {
        common: Entry {
            options: terms.overridden_by(args.effort.options.clone()),
            analysis_target: args.analysis_target,
            ..Entry::default()
        },
        entries: args.problems.iter().map(|path| Entry { path: path.clone(), ..Entry::default() }).collect(),
        contestants: args.algorithm.iter().map(named).collect::<Result<_>>()?,
        seeds: args.seeds,
        first_seed: args.first_seed,
        baseline: args.baseline.clone(),
        threads: args.effort.options.threads,
        threads_per_run: args.threads_per_run,
        best_known: args.best_known.clone(),
        out: args.out.clone(),
    });
    if args.no_bound {
        options.contestants.iter_mut().for_each(|contestant| contestant.options.bound = Some(false));
    }
    args.settings.apply_to_contestants(&mut options.contestants, registry).map(|()| options)
}
