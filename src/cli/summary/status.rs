//! `status`.

use std::path::Path;
use std::time::{Duration, SystemTime};

use crate::cli::args::Status;
use crate::cli::output::{Console, DONE};
use crate::cli::progress::{budget, clock, describe, time_left};
use crate::error::{Result, joined};
use crate::format::output::Lock;
use crate::island::IslandConfig;
use crate::report::figures::{brief, estimate_row, labelled, present, score_rows};
use crate::report::{Field, Sheet};
use crate::run::{IslandProgress, RunStatus};

/// How often `--watch` looks for a new checkpoint.
const LOOK_EVERY: Duration = Duration::from_millis(500);
/// The most islands that get a row. The JSON has all.
const SHOWN: usize = 32;

pub fn status(args: &Status, console: Console) -> Result<u8> {
    let (path, json) = (&args.checkpoint, args.output.json);
    let redraws = args.watch && !json && console.can_redraw();
    // A run locks its checkpoint before it prepares its search, and writes it only after.
    while args.watch && !path.exists() && Lock::is_held(path) {
        std::thread::sleep(LOOK_EVERY);
    }
    loop {
        let written = last_written(path);
        let status = RunStatus::read(path)?;
        console.warn_of(&status.warning);
        let goes_on = args.watch && status.alive;
        let show = || match json {
            true => console.print_screen(&(status.to_json() + "\n"), false),
            false => console.print_screen(&(text(&status) + if goes_on { "\n" } else { "" }), redraws),
        };
        if !show()? || !goes_on {
            return Ok(DONE);
        }
        // A checkpoint can be large, so it is read again only once there is news.
        loop {
            std::thread::sleep(LOOK_EVERY);
            if last_written(path) != written || !status.is_still_alive(path) {
                break;
            }
            if redraws {
                show()?;
            }
        }
    }
}

fn last_written(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|file| file.modified()).ok()
}

fn text(status: &RunStatus) -> String {
    let RunStatus { problem, config, finished, .. } = status;
    let progress = if *finished { "finished".into() } else { format!("{:.1}%", 100.0 * status.progress) };
    let improved = |time: Duration| format!("{} before it was saved", clock(time.as_secs_f64()));
    let run = [
        ("problem", Some(format!("{}, {} transmitters", problem.name, problem.transmitters()))),
        ("state", Some(state(status))),
        ("saved", status.stamp.as_ref().map(|stamp| format!("{} ago", clock(stamp.age().as_secs_f64())))),
        (
            "progress",
            Some(format!("{progress}, after {} and {:.2e} work", clock(status.seconds), status.work as f64)),
        ),
        ("time left", time_left(status.time_left.filter(|_| !finished), config.budget)),
        ("last improved", status.since_improvement.map(improved)),
    ];
    let mut plan = score_rows(&status.score, problem.notation());
    plan.extend(estimate_row(problem.estimated));
    let settings = [
        ("lower bound", status.lower_bound.map(|bound| format!("{:.6}", problem.written_value(bound)))),
        ("budget", Some(budget(config.budget))),
        ("target", config.target.map(|target| target.to_string())),
        ("islands", Some(island_counts(&config.islands))),
        ("threads", config.threads.map(|threads| threads.to_string())),
        ("seed", Some(config.seed.to_string())),
    ];
    labelled([present(&run), plan, present(&settings)].concat()) + &islands(status)
}

fn state(status: &RunStatus) -> String {
    let process = status.stamp.as_ref().map(|stamp| format!(" (process {} on {})", stamp.pid, stamp.host));
    let expected_more = status.stamp.as_ref().is_some_and(|stamp| stamp.next_in.is_some());
    let (state, advice) = match status {
        RunStatus { alive: true, .. } => ("running", ""),
        RunStatus { finished: true, .. } => ("finished", ""),
        _ if expected_more => ("killed", "; `freqplan resume` carries on from this checkpoint"),
        _ => ("stopped", "; `freqplan resume` carries on"),
    };
    format!("{state}{}{advice}", process.unwrap_or_default())
}

fn islands(status: &RunStatus) -> String {
    let row = |island: IslandProgress| {
        let best = Field::Number(describe(island, status.problem.notation()));
        let (improvements, gain) = (Field::number(island.improvements), Field::Number(brief(island.gain)));
        vec![
            Field::number(island.index),
            Field::text(island.name),
            Field::text(island.phase),
            best,
            improvements,
            gain,
        ]
    };
    let header = ["island", "name", "phase", "best", "improvements", "gain"];
    let more = status.islands().len().checked_sub(SHOWN).filter(|&more| more > 0);
    Sheet::new(&header, status.islands().take(SHOWN).map(row)).paragraph()
        + &more.map(|more| format!("and {more} more, which --json lists\n")).unwrap_or_default()
}

/// As in `4 sa, 1 lns`.
fn island_counts(islands: &[IslandConfig]) -> String {
    let mut counts: Vec<(&str, usize)> = Vec::new();
    for name in islands.iter().map(IslandConfig::name) {
        match counts.iter_mut().find(|(known, _)| *known == name) {
            Some((_, count)) => *count += 1,
            None => counts.push((name, 1)),
        }
    }
    joined(counts.iter().map(|(name, count)| format!("{count} {name}")), ", ")
}
