//! What changed between two plans, and what that gained.

use serde_json::{Value, json};

use super::figures::{brief, score_json};
use super::sheet::{Field, Sheet};
use crate::model::{Plan, Problem, Score};

pub struct Diff {
    /// Every transmitter to retune, and every new one, whose `old` is blank.
    pub retunes: Sheet,
    /// The retunes that count as changes.
    pub changes: usize,
    scores: [Score; 2],
}

impl Diff {
    pub fn new(problem: &Problem, old: &Plan, new: &Plan) -> Self {
        let matched = problem.match_rows(old, new, |_| true);
        let row = |trx: usize| {
            let (cell, index) = problem.locate(trx);
            let channel = |plan: &Plan| {
                Field::optional(plan.channels[trx].map(|at| problem.spectrum.numbering.number(at)))
            };
            vec![Field::text(&problem.cell(cell).name), Field::number(index), channel(old), channel(&matched)]
        };
        let differing = (0..problem.transmitters()).filter(|&trx| old.channels[trx] != matched.channels[trx]);
        Self {
            retunes: Sheet::new(&["cell", "trx", "old", "new"], differing.map(row)),
            changes: problem.count_changes(old, new),
            scores: [old, new].map(|plan| problem.score(plan)),
        }
    }

    pub fn totals(&self) -> Sheet {
        let row = |(label, score): (&str, &Score)| {
            let costs = [score.value, score.interference].map(|cost| Field::Number(brief(cost)));
            [&[Field::text(label)][..], &costs, &[score.hard_violations, score.unassigned].map(Field::number)]
                .concat()
        };
        Sheet::new(
            &["plan", "value", "interference", "hard_violations", "unassigned"],
            ["before", "after"].into_iter().zip(&self.scores).map(row),
        )
    }

    pub fn headline(&self) -> String {
        format!(
            "{} changes, and {} transmitters that get their first channel",
            self.changes,
            self.retunes.rows.len() - self.changes
        )
    }

    pub fn json(&self) -> Value {
        let [before, after] = self.scores.each_ref().map(score_json);
        json!({ "changes": self.changes, "before": before, "after": after, "retunes": self.retunes.json() })
    }
}
