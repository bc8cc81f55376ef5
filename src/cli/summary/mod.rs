//! What `solve`, `resume` and `status` say about a run.

mod status;

use std::fmt::Write;

pub use self::status::status;
use super::progress::budget;
use crate::island::Outcome;
use crate::model::{Notation, Plan, Problem};
use crate::report::figures::{bound_row, counted, island_details, labelled, present};
use crate::report::{Diff, Results, unserved_sheet};
use crate::run::{Progress, Solution};

/// The islands whose counts the text gives. The JSON has those of all.
const DETAILED_ISLANDS: usize = 8;
/// The same for the transmitters that are left out.
const LEFT_OUT_SHOWN: usize = 20;

pub fn opening(progress: Progress, ranks: usize) -> String {
    let (problem, config) = (progress.problem(), progress.config());
    let budget = budget(config.budget);
    let ranks = (ranks > 1).then(|| format!(" of each of {ranks} ranks"));
    format!(
        "{}: {}, minimising {} for {budget}; {} on {}{} ({}), seed {}",
        problem.name,
        counted(problem.transmitters(), "transmitter"),
        problem.objective,
        counted(config.islands.len(), "island"),
        counted(config.thread_count(), "thread"),
        ranks.unwrap_or_default(),
        progress.instructions(),
        config.seed
    )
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
        for (label, details) in [
            ("counted", counts),
            ("chose", chosen),
            ("declined", island.declined.clone().unwrap_or_default()),
        ]
        .iter()
        .filter(|(_, text)| !text.is_empty())
        {
            let _ = writeln!(text, "{index:>6}  {label:<8} {details}");
        }
    }
    text.trim_end().to_string() + "\n"
}
