//! `status`.

use std::time::Duration;

use super::args::Status;
use super::output::{Console, DONE};
use super::progress::{clock, time_left};
use super::summary;
use crate::error::{Result, joined};
use crate::island::IslandConfig;
use crate::report::figures::{estimate_row, labelled, present, score_rows};
use crate::run::RunStatus;

pub fn status(args: &Status, console: Console) -> Result<u8> {
    let status = RunStatus::read(&args.checkpoint)?;
    console.warn_of(&status.warning);
    let age = || args.checkpoint.metadata().ok()?.modified().ok()?.elapsed().ok();
    let age = age().filter(|_| status.warning.is_none());
    console.print(&if args.output.json { status.to_json() + "\n" } else { text(&status, age) }).map(|()| DONE)
}

/// `age` is that of the checkpoint.
fn text(status: &RunStatus, age: Option<Duration>) -> String {
    let RunStatus { problem, config, finished, .. } = status;
    let progress = if *finished { "finished".into() } else { format!("{:.1}%", 100.0 * status.progress) };
    let run = [
        ("problem", Some(format!("{}, {} transmitters", problem.name, problem.transmitters()))),
        ("saved", age.map(|age| format!("{} ago", clock(age.as_secs_f64())))),
        (
            "progress",
            Some(format!("{progress}, after {} and {:.2e} work", clock(status.seconds), status.work as f64)),
        ),
        ("time left", time_left(status.time_left.filter(|_| !finished), config.budget)),
    ];
    let mut plan = score_rows(&status.score, problem.notation());
    plan.extend(estimate_row(problem.estimated));
    let settings = [
        ("lower bound", status.lower_bound.map(|bound| format!("{:.6}", problem.written_value(bound)))),
        ("budget", Some(summary::budget(config.budget))),
        ("target", config.target.map(|target| target.to_string())),
        ("islands", Some(islands(&config.islands))),
        ("threads", config.threads.map(|threads| threads.to_string())),
        ("seed", Some(config.seed.to_string())),
    ];
    labelled([present(&run), plan, present(&settings)].concat())
}

/// As in `4 sa, 1 lns`.
fn islands(islands: &[IslandConfig]) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for name in islands.iter().map(IslandConfig::algorithm) {
        match counts.iter_mut().find(|(known, _)| *known == name) {
            Some((_, count)) => *count += 1,
            None => counts.push((name, 1)),
        }
    }
    joined(counts.iter().map(|(name, count)| format!("{count} {name}")), ", ")
}
