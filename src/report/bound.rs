//! What `freqplan bound` has to say about a problem.

use std::sync::atomic::AtomicBool;
use std::time::Instant;

use serde_json::json;

use super::figures::number;
use crate::bound::{self, Bound};
use crate::error::{Error, ErrorKind, Result};
use crate::guard::Deadline;
use crate::island::Budget;
use crate::model::Problem;

/// What can be proven about a problem within a budget.
#[derive(Clone, Debug)]
pub struct BoundSummary<'a> {
    problem: &'a Problem,
    /// A lower bound, or the proof that no feasible plan exists, with its [`conflict`](Error::conflict).
    pub bound: Result<Bound>,
}

impl<'a> BoundSummary<'a> {
    /// Without a budget, this takes some seconds at most. Setting `stop` ends it early, with a weaker bound.
    pub fn new(problem: &'a Problem, budget: Option<Budget>, stop: &AtomicBool) -> Result<Self> {
        let deadline = Deadline::new(budget.and_then(|budget| budget.deadline(Instant::now())), stop);
        let work = budget.map(|budget| if let Budget::Work(work) = budget { work } else { u64::MAX });
        match bound::prove(problem, work, &deadline) {
            Err(error) if error.kind() != ErrorKind::Impossible => Err(error),
            bound => Ok(Self { problem, bound }),
        }
    }

    /// One JSON object, as `freqplan bound --json` prints it.
    pub fn to_json(&self) -> String {
        let (problem, bound, proof) = (self.problem, self.bound.as_ref().ok(), self.bound.as_ref().err());
        let fields = json!({
            "objective": problem.objective,
            "lower_bound": bound.map(|bound| number(problem.written_value(bound.value))),
            "method": bound.map(|bound| &bound.method),
            "proof": proof.map(Error::to_string),
            "conflict": proof.map(Error::conflict),
            "conflict_rules": proof.map(|proof| bound::conflict_rules(problem, proof.conflict())),
            "estimated": problem.estimated,
        });
        fields.to_string()
    }
}
