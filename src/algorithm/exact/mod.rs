//! Exact search on hard rules with a SAT solver.
//!
//! Until some island has a feasible plan, it asks whether there is one. Where the aim is to save spectrum, it then asks
//! whether there is one that beats the best so far. A yes is a new best plan, and a no ends the run.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::bound::{Prover, Verdict};
use crate::engine::goal::SpectrumGoal;
use crate::engine::{Elite, Fitness, Search, Slot};
use crate::error::Error;
use crate::model::{Plan, Problem};

const WIDEST_GAP: Setting = Setting::number(
    "widest_gap",
    [0.0, 1.0],
    Some(1.0),
    "After 3% of the budget, it rests while the lower bound is more than this share of the spectrum below the best plan",
);
const OPENING: f64 = 0.03;

#[derive(Serialize, Deserialize)]
pub struct Sat {
    prover: Prover,
    widest_gap: f64,
    /// Why it has no answer to the prover's question.
    refusal: Option<Error>,
    #[serde(skip)]
    problem: Option<Arc<Problem>>,
}

impl Algorithm for Sat {
    const NAME: &'static str = "sat";
    const ABOUT: &'static str =
        "A SAT solver on the hard rules, which proves that no plan exists or that none takes less spectrum";
    const SETTINGS: &'static [Setting] = &[WIDEST_GAP];

    fn start(options: &Options, _: &mut Search) -> Self {
        let widest_gap = options.number(&WIDEST_GAP).unwrap_or(1.0);
        Self { prover: Prover::new(None), widest_gap, refusal: None, problem: None }
    }

    fn load(&mut self, problem: &Arc<Problem>) -> bool {
        if self.problem.is_none() {
            self.problem = Some(problem.clone());
            self.refusal = Prover::check(problem).err().or(self.refusal.take());
        }
        self.prover.replay(problem)
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let problem = self.problem.clone().expect("the island loads a method before its first step");
        let best = search.best().fitness;
        if !self.has_a_question(search) {
            // That frees the solver.
            self.prover = Prover::new(None);
            return Status::Converged;
        }
        let below = best.is_feasible().then_some(best.value);
        if self.prover.below != below {
            self.prover = Prover::new(below);
        }
        match self.prover.step(&problem, search) {
            Verdict::Open => {}
            Verdict::Refuted => return Status::Exhausted,
            Verdict::Declined(refusal) => self.refusal = Some(refusal),
            Verdict::Plan(plan, omitted) => {
                search.count("plans", 1);
                if !adopt(&problem.in_live_rows(plan), search) {
                    self.refusal = Some(Error::input(match omitted {
                        Some(rule) => format!("it cannot encode {rule}"),
                        None => "a feasible plan exists, but the search's tables cannot hold it".into(),
                    }));
                }
            }
        }
        Status::Searching
    }

    fn phase(&self, _: &Search) -> &'static str {
        self.prover.phase()
    }

    /// A better migrant sharpens the question, and is where the next solver starts.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        search.offer(migrant) && self.has_a_question(search)
    }

    fn finding(&self) -> Option<Error> {
        self.prover.proof.clone().or_else(|| self.refusal.clone())
    }
}

impl Sat {
    fn has_a_question(&self, search: &Search) -> bool {
        let (instance, best) = (search.instance(), search.best().fitness);
        let is_within_reach = |goal: SpectrumGoal| {
            let [least, own] =
                [search.lower_bound, best.value].map(|value| goal.extent_of_value(instance, value) as f64);
            search.progress < OPENING || own - least <= self.widest_gap * own
        };
        let can_tighten = self.problem.as_deref().is_some_and(Prover::can_tighten);
        self.refusal.is_none()
            && (!best.is_feasible() || can_tighten && SpectrumGoal::of(instance).is_some_and(is_within_reach))
    }
}

/// Says whether the search takes the plan for feasible, and for better than its best.
fn adopt(plan: &Plan, search: &mut Search) -> bool {
    let (before, slots) = (search.best().fitness, search.instance().slots(plan));
    if !slots.contains(&Slot::NONE) {
        search.adopt(&Elite { fitness: Fitness::WORST, slots });
    }
    let after = search.best().fitness;
    after.is_feasible() && (!before.is_feasible() || after.value < before.value)
}

#[cfg(test)]
mod tests;
