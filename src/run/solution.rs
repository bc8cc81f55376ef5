//! What a run hands back.

use std::path::PathBuf;
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::SolveOptions;
use crate::bound::conflict_rules;
use crate::error::Error;
use crate::island::{IslandReport, Outcome, Point, RunConfig};
use crate::model::{Notation, Problem};
use crate::report::figures::{already_there_json, number};
use crate::report::{Diff, Results, unserved_sheet};

/// A finished run: its outcome, its problem, and what became of its files.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// The best plan, its score, and how the search went.
    pub outcome: Outcome,
    /// The problem that the plan is for, with the live plan and its limits if there were any.
    pub problem: Arc<Problem>,
    /// Where the plan was written. This is not `out` if that could not be written, or is a live plan that an
    /// infeasible one would have spoilt.
    pub plan_file: Option<PathBuf>,
    /// The files that could not be written at the end. They do not fail the run, as that would lose its plan.
    pub write_errors: Vec<Error>,
    /// The processor time of the run's threads in this process, where the system tells it.
    pub cpu_seconds: Option<f64>,
    /// The options that the outcome's settings do not tell.
    pub(super) origin: Map<String, Value>,
    /// The table that the plan is written like.
    pub(crate) like: Option<PathBuf>,
}

impl Outcome {
    /// Each island's improvements, in order of time. A long run's are thinned out.
    pub fn trace(&self) -> &[Point] {
        self.trace.points()
    }

    /// Why no feasible plan exists, where that is proven.
    pub fn proof(&self) -> Option<&str> {
        self.proof.as_deref()
    }

    /// With a proof, the names of a few cells that cannot be planned together.
    pub fn conflict(&self) -> &[String] {
        &self.conflict
    }
}

impl Solution {
    /// The summary as one JSON object, as `freqplan solve` prints it. Its `config` is a run file that repeats the run.
    pub fn to_json(&self) -> String {
        let (outcome, notation) = (&self.outcome, self.problem.notation());
        let run = [
            ("lower_bound", json!(outcome.lower_bound.map(|bound| number(notation.written(bound))))),
            ("optimal", json!(outcome.optimal)),
            ("stop_reason", json!(outcome.stop_reason)),
            ("seconds", json!(outcome.seconds)),
            ("work", json!(outcome.work)),
            ("seed", json!(outcome.config.seed)),
            ("version", json!(env!("CARGO_PKG_VERSION"))),
            ("plan", json!(self.plan_file.as_ref().map(|path| path.display().to_string()))),
            ("found_by", json!(outcome.found_by)),
            ("proof", json!(outcome.proof)),
            ("conflict", json!(outcome.proof.as_ref().map(|_| &outcome.conflict))),
            (
                "conflict_rules",
                json!(outcome.proof.as_ref().map(|_| conflict_rules(&self.problem, &outcome.conflict))),
            ),
            ("already_there", already_there_json(&self.problem, &outcome.plan)),
            ("config", run_file(&self.origin, &outcome.config)),
            ("islands", outcome.islands.iter().map(|island| island_json(island, notation)).collect()),
        ];
        let results = match &self.problem.baseline {
            Some(live) => Diff::new(&self.problem, &live.plan, &outcome.plan).outcome_json(),
            None => Results::new(&self.problem, &outcome.plan, outcome.score).json(),
        };
        let unserved = self
            .problem
            .may_leave_out()
            .then(|| ("unserved", unserved_sheet(&self.problem, &outcome.plan).json()));
        let fields = results
            .into_iter()
            .chain(run.into_iter().chain(unserved).map(|(key, value)| (key.into(), value)));
        fields.collect::<Value>().to_string()
    }
}

/// The options that repeat a run.
pub(super) fn run_file(origin: &Map<String, Value>, config: &RunConfig) -> Value {
    let settled = SolveOptions { adaptive: Some(config.adaptive), ..config.clone().into() };
    origin.clone().into_iter().chain(settled.describe()).collect()
}

fn island_json(island: &IslandReport, notation: Notation) -> Value {
    json!({
        "name": island.name,
        "algorithm": island.algorithm,
        "best": island.best.map(|best| number(notation.written(best))),
        "improvements": island.improvements,
        "gain": number(island.gain),
        "late_gain": number(island.late_gain),
        "work": island.work,
        "migrants_sent": island.migrants_sent,
        "migrants_received": island.migrants_received,
        "migrants_used": island.migrants_used,
        "counts": island.counts.iter().cloned().collect::<Value>(),
        "acceptance": island.acceptance,
        "chosen": island.chosen.iter().map(|(option, value)| (option.clone(), number(value))).collect::<Value>(),
        "failure": island.failure,
        "declined": island.declined,
    })
}
