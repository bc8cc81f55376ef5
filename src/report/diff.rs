//! What changed between two plans, and what that gained.

use serde_json::{Value, json};

use super::figures::{brief, score_json};
use super::sheet::{Field, Sheet};
use crate::model::{CellId, Channel, Notation, Plan, Problem, Score};

pub struct Diff {
    /// Every transmitter to retune, every new one, whose `old` is blank, and every one to switch off.
    pub retunes: Sheet,
    /// The retunes that count as changes.
    pub changes: usize,
    /// The carriers that go because their cells need fewer.
    switched_off: usize,
    scores: [Score; 2],
    notation: Notation,
}

impl Diff {
    pub fn new(problem: &Problem, old: &Plan, new: &Plan) -> Self {
        let matched = problem.match_rows(old, new, |_| true);
        let (left, gone) = problem.switch_off(old, &matched);
        let mut rows: Vec<_> = (0..problem.transmitters())
            .map(|trx| (problem.locate(trx), [left.channels[trx], matched.channels[trx]]))
            .filter(|(_, [old, new])| old != new)
            .chain(gone.iter().map(|gone| ((gone.cell, gone.index), [Some(gone.channel), None])))
            .collect();
        rows.sort_by_key(|&(place, _)| place);
        let row = |((cell, index), channels): ((CellId, usize), [Option<Channel>; 2])| {
            let [old, new] = channels
                .map(|channel| Field::optional(channel.map(|at| problem.spectrum.numbering.number(at))));
            vec![Field::text(&problem.cell(cell).name), Field::number(index), old, new]
        };
        Self {
            retunes: Sheet::new(&["cell", "trx", "old", "new"], rows.into_iter().map(row)),
            switched_off: gone.len(),
            changes: problem.count_changes(old, new),
            scores: [old, new].map(|plan| problem.score(plan)),
            notation: problem.notation(),
        }
    }

    pub fn totals(&self) -> Sheet {
        let row = |(label, score): (&str, &Score)| {
            let costs = [self.notation.written(score.value), score.interference]
                .map(|cost| Field::Number(brief(cost)));
            [&[Field::text(label)][..], &costs, &[score.hard_violations, score.unassigned].map(Field::number)]
                .concat()
        };
        Sheet::new(
            &["plan", "value", "interference", "hard_violations", "unassigned"],
            ["before", "after"].into_iter().zip(&self.scores).map(row),
        )
    }

    pub fn headline(&self) -> String {
        let (changes, gone) = (self.changes, self.switched_off);
        let first = self.retunes.rows.len() - changes - gone;
        let surplus =
            if gone > 0 { format!(" {gone} surplus carriers to switch off,") } else { String::new() };
        format!("{changes} changes,{surplus} and {first} transmitters that get their first channel")
    }

    pub fn json(&self) -> Value {
        let [before, after] = self.scores.each_ref().map(|score| score_json(score, self.notation));
        json!({ "changes": self.changes, "switched_off": self.switched_off, "before": before, "after": after, "retunes": self.retunes.json() })
    }
}
