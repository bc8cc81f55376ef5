//! `compare`.

use std::path::{Path, PathBuf};

use indicatif::{ProgressBar, ProgressStyle};

use super::args::Compare;
use super::output::{Console, DONE, FAILED, printable};
use super::signals;
use crate::algorithm::Registry;
use crate::compare::{Contestant, Entry, Event, Experiment, ExperimentFile, Runner, Shard};
use crate::error::Result;
use crate::format::Source;
use crate::run::SolveOptions;
use crate::run::options::RunFile;

pub(super) fn compare(args: &Compare, registry: &Registry, console: Console) -> Result<u8> {
    signals::outlive_terminal()?;
    let (experiment, folder) = plan(args, registry, console)?;
    let runner = Runner::new(&experiment, &folder, registry)?;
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
            let value = if run.feasible { &run.value } else { "infeasible" };
            let line = format!("{}, {}, seed {}: {value}", run.problem, run.contestant, run.seed);
            if bar.is_hidden() {
                console.note(format_args!("[{}/{}] {line}", bar.position(), bar.length().unwrap_or(0)))
            } else {
                bar.set_message(printable(&line).into_owned())
            }
        }
    };
    let ran = runner.run(args.shard.unwrap_or(Shard::WHOLE), &listen);
    bar.finish_and_clear();
    ran?;
    if args.shard.is_some() {
        console.note("this shard is done: once all are, the same command without --shard merges them");
        return Ok(DONE);
    }
    let published = runner.publish()?;
    console.warn_of(&published.warnings);
    if args.output.json { console.print_json(&published.json) } else { console.print(&published.text) }?;
    console.note(format_args!("wrote the tables and report.html to {}", folder.display()));
    if published.failures > 0 {
        console.aside(format_args!("error: an island panicked in {} runs", published.failures));
    }
    Ok(if published.failures > 0 { FAILED } else { DONE })
}

/// The run file with the flags over it, and the folder for the results.
pub fn plan(args: &Compare, registry: &Registry, console: Console) -> Result<(Experiment, PathBuf)> {
    let read = |path| ExperimentFile::parse(&Source::read(path)?, RunFile::at(path, registry));
    let ExperimentFile { mut experiment, common, mut entries, out } =
        args.config.as_deref().map(read).transpose()?.unwrap_or_default();
    if !args.problems.is_empty() {
        entries = args.problems.iter().map(|path| Entry { path: path.clone(), ..common.clone() }).collect();
    }
    if !args.algorithm.is_empty() {
        let named = |name: &String| Contestant::named(name.trim(), registry);
        experiment.contestants = args.algorithm.iter().map(named).collect::<Result<_>>()?;
    }
    if args.no_bound {
        experiment.contestants.iter_mut().for_each(|contestant| contestant.options.bound = Some(false));
    }
    args.settings.apply_to_contestants(&mut experiment.contestants, registry)?;
    experiment.baseline = args.baseline.clone().or(experiment.baseline);
    experiment.first_seed = args.first_seed.unwrap_or(experiment.first_seed);
    experiment.seeds = args.seeds.unwrap_or(experiment.seeds);
    experiment.budget = args.effort.options.budget().unwrap_or(experiment.budget);
    experiment.threads = args.effort.options.threads.or(experiment.threads);
    experiment.threads_per_run = args.threads_per_run.or(experiment.threads_per_run);

    let is_ambiguous = |path: &Path| {
        entries.iter().any(|other| other.path != path && other.path.file_stem() == path.file_stem())
    };
    let flags = SolveOptions { from: args.from.clone(), target: args.target, ..args.reading.options.clone() };
    let flags = flags.overridden_by(args.effort.options.clone());
    for mut entry in entries.iter().cloned() {
        entry.name =
            entry.name.or_else(|| is_ambiguous(&entry.path).then(|| entry.path.display().to_string()));
        entry.options = entry.options.overridden_by(flags.clone());
        let (problem, warnings) = entry.load()?;
        console.warn_of(warnings);
        experiment.problems.push(problem);
    }
    Ok((experiment, args.out.clone().or(out).unwrap_or("results".into())))
}
