//! Scores and other figures as text and as JSON.

use std::fmt::Display;

use serde_json::{Map, Value, json};

use crate::engine::ACCEPTED;
use crate::error::joined;
use crate::island::{IslandReport, Outcome};
use crate::model::{Cost, Notation, Objective, Plan, Problem, Score};

/// What every output says whose figures rest on an estimate.
pub const ESTIMATED: &str = "some interference is estimated from geometry, not measured";

/// A decimal as a JSON number, which is whole where the decimal is.
pub fn number(decimal: impl Display) -> Value {
    decimal.to_string().parse().unwrap_or(Value::Null)
}

/// The fields of a JSON object, to which more can be added.
pub fn fields(object: Value) -> Map<String, Value> {
    if let Value::Object(fields) = object { fields } else { unreachable!("only an object has fields") }
}

pub fn score_json(score: &Score, notation: Notation) -> Map<String, Value> {
    let mut all = fields(json!({
        "feasible": score.feasible(),
        "hard_violations": score.hard_violations,
        "unassigned": score.unassigned,
        "objective": score.objective,
        "value": number(notation.written(score.value)),
        "interference": number(score.interference),
        "span": number(score.span),
        "highest": number(score.highest),
        "order": score.order,
    }));
    all.extend(score.changes.map(|changes| ("changes".into(), changes.into())));
    if let Some(codes) = score.codes {
        all.insert("collisions".into(), codes.collisions.into());
        all.insert("confusions".into(), codes.confusions.into());
        all.insert("least_reuse_distance".into(), codes.least_reuse_distance.map_or(Value::Null, number));
        all.extend(codes.shuffles.map(|shuffles| ("shuffles".into(), shuffles.into())));
    }
    all
}

/// A sentence for each hard rule that is broken between transmitters that cannot move.
pub fn already_there_json(problem: &Problem, plan: &Plan) -> Value {
    const MOST: usize = 100_000;
    json!(problem.already_there(plan, MOST))
}

/// Labels and values, for a terminal or a page.
pub fn score_rows(score: &Score, notation: Notation) -> Vec<(&'static str, String)> {
    let differs = score.objective != Objective::Interference || score.value != score.interference;
    let rows = [
        ("feasible", Some(if score.feasible() { "yes" } else { "no" }.into())),
        ("hard violations", Some(score.hard_violations.to_string())),
        ("already there", (score.already_broken > 0).then(|| format!("{} of those", score.already_broken))),
        (
            if score.objective == Objective::Unserved { "left out" } else { "unassigned" },
            (score.unassigned > 0).then(|| score.unassigned.to_string()),
        ),
        ("objective", Some(score.objective.to_string())),
        ("value", Some(brief(notation.written(score.value)))),
        ("interference", differs.then(|| brief(score.interference))),
        (
            "spectrum",
            score
                .codes
                .is_none()
                .then(|| format!("span {}, highest {}, order {}", score.span, score.highest, score.order)),
        ),
        ("collisions", score.codes.map(|codes| codes.collisions.to_string())),
        ("confusions", score.codes.map(|codes| codes.confusions.to_string())),
        (
            "closest reuse",
            score.codes.and_then(|codes| codes.least_reuse_distance).map(|metres| format!("{metres} m")),
        ),
        ("shuffles", score.codes.and_then(|codes| codes.shuffles).map(|shuffles| shuffles.to_string())),
        ("changes", score.changes.map(|changes| changes.to_string())),
    ];
    present(&rows)
}

/// The rows that have a value.
pub fn present(rows: &[(&'static str, Option<String>)]) -> Vec<(&'static str, String)> {
    rows.iter().filter_map(|(label, value)| Some((*label, value.clone()?))).collect()
}

/// Six decimals, or all of them for a cost so small that six would hide it.
pub fn brief(cost: Cost) -> String {
    if cost.to_f64().abs() < 1e-3 { cost.to_string() } else { format!("{cost:.6}") }
}

/// Three significant digits, or the whole part if that has more.
pub fn rounded(value: f64) -> String {
    let decimals = if value == 0.0 { 0.0 } else { 2.0 - value.abs().log10().floor() };
    let text = format!("{value:.*}", decimals.max(0.0) as usize);
    match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').into(),
        false => grouped(text),
    }
}

/// A whole number, with commas between its thousands.
pub fn grouped(whole: impl Display) -> String {
    let mut text = whole.to_string();
    for at in (1 + usize::from(text.starts_with('-'))..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    text
}

/// A share from 0 to 1.
pub fn percent(share: f64) -> String {
    rounded(100.0 * share) + "%"
}

/// As in `1 cell` and `2 cells`.
pub fn counted(count: impl Display, thing: &str) -> String {
    let count = grouped(count);
    format!("{count} {thing}{}", if count == "1" { "" } else { "s" })
}

/// The row that says so, if figures rest on an estimate.
pub fn estimate_row(estimated: bool) -> Option<(&'static str, String)> {
    estimated.then(|| ("estimated", ESTIMATED.into()))
}

/// The row about a run's lower bound, which says nothing about an infeasible plan.
pub fn bound_row(run: &Outcome, notation: Notation) -> (&'static str, Option<String>) {
    let bound = run.lower_bound.filter(|_| run.score.feasible());
    ("lower bound", bound.and_then(|bound| bound_text(bound, run.score.value, run.optimal, notation)))
}

/// A lower bound, and how far `value` is above it. A bound of 0 says nothing, unless the plan has reached it.
fn bound_text(bound: Cost, value: Cost, optimal: bool, notation: Notation) -> Option<String> {
    /// A gap from here on is written as 100%, and only says that the bound is next to nothing.
    const WHOLE_GAP: f64 = 99.995;
    let (written, gap) = (notation.written(bound), value - bound);
    let percent = 100.0 * gap.to_f64() / value.to_f64();
    match () {
        _ if optimal => Some(format!("{written:.6} (optimal)")),
        _ if !notation.is_plain() => Some(format!("{written:.6} (gap {gap:.6})")),
        _ if bound == Cost::ZERO => None,
        _ if percent >= WHOLE_GAP => Some(brief(bound)),
        _ => Some(format!("{written:.6} (gap {percent:.2}%)")),
    }
}

/// One line to a row, with the values lined up.
pub fn labelled<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> String {
    joined(rows.into_iter().map(|(label, value)| format!("{label:<16} {value}\n")), "")
}

/// What an island has counted, and the values that it chose for its options. Either may be empty.
pub fn island_details(island: &IslandReport) -> [String; 2] {
    let short =
        |count: u64| if count < 100_000 { count.to_string() } else { format!("{:.2e}", count as f64) };
    let counts = island.counts.iter().filter(|(what, _)| island.acceptance.is_none() || what != ACCEPTED);
    let counts = counts.map(|(what, count)| format!("{} {}", what.replace('_', " "), short(*count)));
    let acceptance = island.acceptance.map(|share| format!("acceptance {:.1}%", 100.0 * share));
    // Four figures are more than any option needs, and a count keeps all of its own.
    let rounded = |value: f64| {
        if value.fract() == 0.0 { value } else { format!("{value:.3e}").parse().unwrap_or(value) }
    };
    let chosen = island.chosen.iter().map(|(option, value)| format!("{option} = {}", rounded(*value)));
    [joined(counts.chain(acceptance), ", "), joined(chosen, ", ")]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_gap_is_only_given_to_a_bound_that_says_something() {
        let text = |bound: &str, value: &str| {
            bound_text(bound.parse().unwrap(), value.parse().unwrap(), bound == value, Notation::default())
        };
        assert_eq!(text("0", "0.7"), None);
        assert_eq!(text("0.0000001", "0.7").unwrap(), "0.0000001");
        assert_eq!(text("0", "0").unwrap(), "0 (optimal)");
        assert_eq!(text("3", "4").unwrap(), "3 (gap 25.00%)");
    }

    #[test]
    fn rounding_keeps_three_digits_and_the_whole_part() {
        let values = [0.0, 0.000_123_45, 0.5, 19.873, 99.99, 100.0, 1_212_340.4, -123.0];
        assert_eq!(values.map(rounded), ["0", "0.000123", "0.5", "19.9", "100", "100", "1,212,340", "-123"]);
    }
}
