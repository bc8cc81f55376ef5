//! A score as text and as JSON.

use std::fmt::{Display, Write};

use serde_json::{Map, Value, json};

use crate::model::{Notation, Objective, Score};

/// A decimal as a JSON number, which is whole where the decimal is.
pub fn number(decimal: impl Display) -> Value {
    serde_json::from_str(&decimal.to_string()).unwrap_or(Value::Null)
}

pub fn score_json(score: &Score, notation: Notation) -> Map<String, Value> {
    let fields = [
        ("feasible", json!(score.feasible())),
        ("hard_violations", json!(score.hard_violations)),
        ("unassigned", json!(score.unassigned)),
        ("objective", json!(score.objective)),
        ("value", number(notation.written(score.value))),
        ("interference", number(score.interference)),
        ("span", number(score.span)),
        ("highest", number(score.highest)),
        ("order", json!(score.order)),
    ];
    let changes = score.changes.map(|changes| ("changes", json!(changes)));
    fields.into_iter().chain(changes).map(|(key, value)| (key.into(), value)).collect()
}

/// Labels and values, for a terminal or a page.
pub fn score_rows(score: &Score, notation: Notation) -> Vec<(&'static str, String)> {
    let differs = score.objective != Objective::Interference || score.value != score.interference;
    let rows = [
        ("feasible", Some(if score.feasible() { "yes" } else { "no" }.into())),
        ("hard violations", Some(score.hard_violations.to_string())),
        ("unassigned", (score.unassigned > 0).then(|| score.unassigned.to_string())),
        ("objective", Some(score.objective.to_string())),
        ("value", Some(brief(notation.written(score.value)))),
        ("interference", differs.then(|| brief(score.interference))),
        ("spectrum", Some(format!("span {}, highest {}, order {}", score.span, score.highest, score.order))),
        ("changes", score.changes.map(|changes| changes.to_string())),
    ];
    rows.into_iter().filter_map(|(label, value)| Some((label, value?))).collect()
}

/// Six decimals, or all of them for a cost so small that six would hide it.
pub fn brief(cost: crate::model::Cost) -> String {
    if cost.to_f64() < 1e-3 { cost.to_string() } else { format!("{cost:.6}") }
}

pub fn score_text(score: &Score, notation: Notation) -> String {
    labelled(score_rows(score, notation))
}

/// One line to a row, with the values lined up.
pub fn labelled<'a>(rows: impl IntoIterator<Item = (&'a str, String)>) -> String {
    rows.into_iter().fold(String::new(), |mut text, (label, value)| {
        let _ = writeln!(text, "{label:<16} {value}");
        text
    })
}
