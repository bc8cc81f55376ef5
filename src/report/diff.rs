//! What changed between two plans, and what that gained.

use serde_json::{Map, Value, json};

use super::figures::{brief, counted, percent};
use super::results::{BandResults, Bands, Results};
use super::sheet::{Column, Field, Sheet};
use crate::model::{CellId, Plan, Problem};

pub struct Diff {
    pub whole: ChangeCounts,
    pub by_cell: Vec<ChangeCounts>,
    /// In the order of the results' bands.
    by_band: Vec<ChangeCounts>,
    /// Before and after.
    pub results: [Results; 2],
}

/// What has to be done to some transmitters.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct ChangeCounts {
    /// The retunes that count as changes.
    pub changes: usize,
    /// The transmitters that get their first channel.
    pub switched_on: usize,
    /// The carriers that go because their cells need fewer.
    pub switched_off: usize,
}

impl Diff {
    pub fn new(problem: &Problem, old: &Plan, new: &Plan) -> Self {
        let matched = problem.match_rows(old, new, |_| true);
        let (left, gone) = problem.switch_off(old, &matched);
        let bands = Bands::new(problem);
        let mut whole = ChangeCounts::default();
        let (mut by_cell, mut by_band) = (vec![whole; problem.cells.len()], vec![whole; bands.names.len()]);
        let mut count = |cell: CellId, counter: fn(&mut ChangeCounts) -> &mut usize| {
            for counts in [&mut whole, &mut by_cell[cell.index()], &mut by_band[bands.of(cell)]] {
                *counter(counts) += 1;
            }
        };
        for trx in (0..problem.transmitters()).filter(|&trx| left.channels[trx] != matched.channels[trx]) {
            let cell = problem.locate(trx).0;
            match left.channels[trx] {
                Some(_) => count(cell, |counts| &mut counts.changes),
                None => count(cell, |counts| &mut counts.switched_on),
            }
        }
        gone.iter().for_each(|gone| count(gone.cell, |counts| &mut counts.switched_off));

        Self {
            whole,
            by_cell,
            by_band,
            results: [old, new].map(|plan| Results::new(problem, plan, problem.score(plan))),
        }
    }

    /// The changes in each band of the results.
    pub fn band_changes(&self) -> impl Iterator<Item = usize> {
        self.by_band.iter().map(|counts| counts.changes)
    }

    /// Before and after, for the whole network and for each band. Each table follows an empty line.
    pub fn tables(&self) -> String {
        self.totals().paragraph() + &self.band_sheet().paragraph()
    }

    fn totals(&self) -> Sheet {
        let columns: &[Column<(&str, &Results)>] = &[
            ("plan", &|&(label, _)| Field::text(label)),
            ("value", &|(_, plan)| Field::Number(brief(plan.notation.written(plan.score.value)))),
            ("interference", &|(_, plan)| Field::Number(brief(plan.score.interference))),
            ("hard_violations", &|(_, plan)| Field::number(plan.score.hard_violations)),
            ("unassigned", &|(_, plan)| Field::number(plan.score.unassigned)),
            ("traffic_interfered", &|(_, plan)| {
                Field::optional(plan.traffic().map(|all| percent(all.share())))
            }),
            ("collisions", &|(_, plan)| Field::optional(plan.score.codes.map(|codes| codes.collisions))),
            ("confusions", &|(_, plan)| Field::optional(plan.score.codes.map(|codes| codes.confusions))),
        ];
        Sheet::of(&[("before", &self.results[0]), ("after", &self.results[1])], columns)
            .without_blank_columns()
    }

    fn band_sheet(&self) -> Sheet {
        let row = |band: &BandResults, plan: &str, changes: Option<usize>| {
            [&[band.label(), Field::text(plan)][..], &band.fields(), &[Field::optional(changes)]].concat()
        };
        let [before, after] = &self.results;
        let bands = before.bands.iter().zip(&after.bands).zip(self.band_changes());
        let rows = bands.flat_map(|((before, after), changes)| {
            [row(before, "before", None), row(after, "after", Some(changes))]
        });
        Sheet::new(&[&["band", "plan"][..], &BandResults::HEADER, &["changes"]].concat(), rows)
            .without_blank_columns()
    }

    pub fn headline(&self) -> String {
        let ChangeCounts { changes, switched_on, switched_off } = self.whole;
        let surplus = match switched_off {
            0 => String::new(),
            _ => format!(" {} to switch off,", counted(switched_off, "surplus carrier")),
        };
        let (changes, new) = (counted(changes, "change"), counted(switched_on, "transmitter"));
        format!("{changes},{surplus} and {new} to switch on")
    }

    /// The results before and after. Each band has its `changes` in those after.
    fn results_json(&self) -> [Map<String, Value>; 2] {
        let [before, mut after] = self.results.each_ref().map(Results::json);
        let bands = after.get_mut("bands").and_then(Value::as_array_mut).into_iter().flatten();
        bands.zip(self.band_changes()).for_each(|(band, changes)| band["changes"] = changes.into());
        [before, after]
    }

    /// The results after, with those `before` as one of their fields.
    pub fn outcome_json(&self) -> Map<String, Value> {
        let [before, mut after] = self.results_json();
        after.insert("before".into(), before.into());
        after
    }

    pub fn json(&self, retunes: &Sheet) -> Value {
        let [before, after] = self.results_json();
        json!({
            "changes": self.whole.changes,
            "switched_off": self.whole.switched_off,
            "estimated": self.results[1].estimated,
            "before": before,
            "after": after,
            "retunes": retunes.json(),
        })
    }
}
