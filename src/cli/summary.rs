//! What `solve`, `resume` and `status` say about a run.

use std::fmt::Write;
use std::time::Duration;

use super::args::Status;
use super::output::{Console, DONE};
use super::progress::{clock, time_left};
use crate::error::{Result, joined};
use crate::island::{Budget, IslandConfig, Outcome};
use crate::model::{Notation, Plan, Problem};
use crate::report::figures::{bound_row, estimate_row, island_details, labelled, present, score_rows};
use crate::report::{Diff, Results, unserved_sheet};
use crate::run::{Progress, RunStatus, Solution};

/// The islands whose counts the text gives. The JSON has those of all.
const DETAILED_ISLANDS: usize = 8;
/// The same for the transmitters that are left out.
const LEFT_OUT_SHOWN: usize = 20;

pub fn opening(progress: Progress, ranks: usize) -> String {
    let (problem, config) = (progress.problem(), progress.config());
    let budget = budget(config.budget);
    let ranks = (ranks > 1).then(|| format!(" of each of {ranks} ranks"));
    format!(
        "{}: {} transmitters, minimising {} for {budget}; {} islands on {} threads{} ({}), seed {}",
        problem.name,
        problem.transmitters(),
        problem.objective,
        config.islands.len(),
        config.thread_count(),
        ranks.unwrap_or_default(),
        progress.instructions(),
        config.seed
    )
}

fn budget(budget: Budget) -> String {
    match budget {
        Budget::Time(time) => {
            humantime::format_duration(Duration::from_millis(time.as_millis() as u64)).to_string()
        }
        Budget::Work(work) => format!("{:e} work", work as f64),
    }
}

pub fn text(Solution { outcome, problem, plan_file, .. }: &Solution) -> String {
    let results = Results::new(problem, &outcome.plan, outcome.score);
    let bands = match &problem.baseline {
        Some(live) => Diff::new(problem, &live.plan, &outcome.plan).tables(),
        None => results.band_sheet().paragraph(),
    };

    let found_by = outcome.found_by.map(|index| format!("island {index} ({})", outcome.islands[index].name));
    let lines = [
        bound_row(outcome, results.notation),
        (
            "stopped",
            Some(format!(
                "{}, after {:.2} s and {:.2e} work",
                outcome.stop_reason, outcome.seconds, outcome.work as f64
            )),
        ),
        ("seed", Some(outcome.config.seed.to_string())),
        ("found by", found_by.or(Some("the plan that the run started from".into()))),
        ("plan", plan_file.as_ref().map(|path| path.display().to_string())),
    ];
    labelled([results.rows(), present(&lines)].concat())
        + &bands
        + &left_out(problem, &outcome.plan)
        + &islands(outcome, results.notation)
}

fn left_out(problem: &Problem, plan: &Plan) -> String {
    let sheet = unserved_sheet(problem, plan);
    let more = match sheet.rows.len().saturating_sub(LEFT_OUT_SHOWN) {
        0 if sheet.rows.is_empty() => return String::new(),
        0 => String::new(),
        more => format!("and {more} more, which `freqplan check` lists\n"),
    };
    format!("\nLeft out\n{}{more}", sheet.first(LEFT_OUT_SHOWN).without_blank_columns().text())
}

fn islands(outcome: &Outcome, notation: Notation) -> String {
    let mut text = outcome.island_sheet(notation).paragraph() + "\n";
    for (index, island) in outcome.islands.iter().enumerate().take(DETAILED_ISLANDS) {
        let [counts, chosen] = island_details(island);
        for (label, details) in
            [("counted", counts), ("chose", chosen)].iter().filter(|(_, text)| !text.is_empty())
        {
            let _ = writeln!(text, "{index:>6}  {label:<8} {details}");
        }
    }
    text.trim_end().to_string() + "\n"
}

pub fn status(args: &Status, console: Console) -> Result<u8> {
    let status = RunStatus::read(&args.checkpoint)?;
    console.warn_of(&status.warning);
    let age = || args.checkpoint.metadata().ok()?.modified().ok()?.elapsed().ok();
    let age = age().filter(|_| status.warning.is_none());
    console
        .print(&if args.output.json { status.to_json() + "\n" } else { status_text(&status, age) })
        .map(|()| DONE)
}

/// `age` is that of the checkpoint.
fn status_text(status: &RunStatus, age: Option<Duration>) -> String {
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
        ("budget", Some(budget(config.budget))),
        ("target", config.target.map(|target| target.to_string())),
        ("islands", Some(island_counts(&config.islands))),
        ("threads", config.threads.map(|threads| threads.to_string())),
        ("seed", Some(config.seed.to_string())),
    ];
    labelled([present(&run), plan, present(&settings)].concat())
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
