//! Why a run's plan is not feasible.

use super::Solution;
use crate::bound::conflict_rules;
use crate::island::StopReason;
use crate::report::Audit;

/// The most broken rules that a diagnosis lists.
const FAULTS_SHOWN: usize = 8;

impl Solution {
    /// Why the plan is not feasible, if it is not. What is proven is kept apart from what was only not found.
    pub fn diagnosis(&self) -> Option<String> {
        let score = &self.outcome.score;
        let parts = [
            (!score.breaks_nothing_new()).then(|| self.new_faults()),
            (score.already_broken > 0).then(|| self.old_faults()),
            self.problem.way_out().filter(|_| !score.breaks_nothing_new()),
        ];
        parts.into_iter().flatten().reduce(|text, part| format!("{text}\n{part}"))
    }

    fn old_faults(&self) -> String {
        let Self { outcome, problem, .. } = self;
        let mut lines = problem.already_there(&outcome.plan, FAULTS_SHOWN);
        let more = outcome.score.already_broken - lines.len() as u64;
        lines.extend((more > 0).then(|| format!("and {more} more")));
        let opening = match outcome.score.breaks_nothing_new() {
            true => "the rest is planned, but these broken rules were already there",
            false => "These broken rules were already there",
        };
        format!("{opening}, where pinned channels clash:\n  {}", lines.join("\n  "))
    }

    fn new_faults(&self) -> String {
        let Self { outcome, problem, .. } = self;
        // A clash of pins is a proof too, but says nothing about the rest.
        let is_about_the_rest =
            outcome.score.already_broken == 0 || outcome.stop_reason == StopReason::Infeasible;
        if let Some(proof) = outcome.proof().filter(|_| is_about_the_rest) {
            let rules = conflict_rules(problem, outcome.conflict());
            return rules
                .iter()
                .fold(format!("proven impossible: {proof}"), |text, rule| format!("{text}\n  {rule}"));
        }
        let wanted = if outcome.score.already_broken == 0 { "feasible plan" } else { "plan for the rest" };
        let mut lines = vec![format!(
            "no {wanted} found; one may still exist, so more time may help. The best one breaks:"
        )];
        let new = outcome.score.hard_violations - outcome.score.already_broken;
        let faults = Audit::new(problem, &outcome.plan).faults(FAULTS_SHOWN.min(new as usize));
        lines.extend(faults.iter().map(|fault| format!("  {fault}")));
        if !outcome.stubborn.is_empty() {
            lines.push("The rules that stayed broken longest are between:".into());
        }
        for (trxs, share) in outcome.stubborn.iter().take(FAULTS_SHOWN) {
            let names: Vec<String> =
                trxs.iter().map(|&trx| format!("{:?}", problem.cell(problem.locate(trx).0).name)).collect();
            lines.push(format!("  {} ({:.0}% of the time)", names.join(" and "), 100.0 * share));
        }
        lines.join("\n")
    }
}
