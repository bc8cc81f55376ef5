//! What a run has to show.

use std::collections::BTreeMap;

use rayon::prelude::*;

use super::island::Island;
use super::status::{Condition, IslandStatus};
use super::{IslandConfig, MigrationLog, Run, RunConfig, StopReason, Trace};
use crate::engine::MethodStats;
use crate::error::{Error, ErrorKind};
use crate::model::{Cost, Plan, Score};
use crate::sorting::Sorting;

/// What one island did.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct IslandReport {
    /// Its label, which by default is the name of its algorithm.
    pub name: String,
    /// The name of its algorithm.
    pub algorithm: String,
    /// The value of its best plan, if that is feasible.
    pub best: Option<Cost>,
    /// The rounds in which its own search lowered the best of the whole run.
    pub improvements: u64,
    /// By how much in all, in the search's values, which may be rounded. It counts from the first feasible plan.
    pub gain: Cost,
    /// The part of that which came after the first tenth of the budget, when gains are no longer easy.
    pub late_gain: Cost,
    /// The work that it did.
    pub work: u64,
    /// The plans that it sent.
    pub migrants_sent: u64,
    /// The plans that it was sent.
    pub migrants_received: u64,
    /// The ones of those that it made use of.
    pub migrants_used: u64,
    /// What its method has counted, such as `iterations` or `generations`.
    pub counts: Vec<(String, u64)>,
    /// The share of its trial moves that it made, if its method tries any.
    pub acceptance: Option<f64>,
    /// The values that its method chose for the options that were left to it.
    pub chosen: Vec<(String, f64)>,
    /// What it said, if it panicked.
    pub failure: Option<String>,
    /// Why its method has declined the problem.
    pub declined: Option<String>,
}

/// The result of a run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The best plan that was found.
    pub plan: Plan,
    /// Its score, from the plain scorer.
    pub score: Score,
    /// No feasible plan has a lower value.
    pub lower_bound: Option<Cost>,
    /// Whether the plan is proven to be the best.
    pub optimal: bool,
    /// Why the run ended.
    pub stop_reason: StopReason,
    /// Wall-clock time.
    pub seconds: f64,
    /// Counted work, over all islands.
    pub work: u64,
    /// The settings, with the islands and the threads filled in.
    pub config: RunConfig,
    /// What each island did.
    pub islands: Vec<IslandReport>,
    /// The island that found the plan, unless it is the one that the run started from.
    pub found_by: Option<usize>,
    pub(crate) trace: Trace,
    pub(crate) migration_log: MigrationLog,
    /// Why no feasible plan exists, where that is proven.
    pub(crate) proof: Option<String>,
    /// The cells that the proof blames.
    pub(crate) conflict: Vec<String>,
    /// The hard rules that were broken most: a transmitter from each side, and the share of the time.
    pub(crate) stubborn: Vec<(Vec<usize>, f64)>,
}

impl Run {
    /// The best plan so far by the model's score. Ties go to the plan that the run started from, then to
    /// the island that found it, then to the lower island. Every rank has to call this, and only the leading one gets
    /// the plan's channels.
    pub fn outcome(&mut self) -> Outcome {
        let order = self.progress.finalists();
        let problem = &*self.problem;
        let score = |island: &mut Island| (Some(island.index), island.scored(problem).1);
        let leading = self.islands.par_iter_mut().filter(|island| order.contains(&island.index));
        let local: Vec<_> = self.pool.install(|| leading.map(score).collect());
        let scored = self.host.cluster.exchange(local).concat();

        let report = |(index, (status, config)): (usize, (&IslandStatus, &IslandConfig))| {
            let exact = scored.iter().find(|(island, ..)| *island == Some(index)).map(|(.., score)| score);
            let estimate = (status.best.violations == 0).then_some(status.best.value);
            let MethodStats { counts, chosen, .. } = &status.stats;
            let chosen = chosen.iter().filter(|(option, _)| !config.options.0.contains_key(&**option));
            IslandReport {
                name: config.name().into(),
                algorithm: config.algorithm.clone(),
                best: exact.map_or(estimate, |score| score.breaks_nothing_new().then_some(score.value)),
                improvements: status.credit.improvements,
                gain: status.credit.gain,
                late_gain: status.credit.late_gain,
                work: status.work,
                migrants_sent: status.sent,
                migrants_received: status.received,
                migrants_used: status.used,
                counts: counts.iter().map(|(what, count)| (what.to_string(), *count)).collect(),
                acceptance: status.stats.acceptance(),
                chosen: chosen.map(|(option, value)| (option.to_string(), *value)).collect(),
                declined: status.finding.as_ref().filter(|finding| !is_proof(finding)).map(Error::to_string),
                failure: if let Condition::Panicked(message) = &status.condition {
                    Some(message.clone())
                } else {
                    None
                },
            }
        };
        let islands =
            self.progress.statuses.iter().zip(&self.config.islands).enumerate().map(report).collect();

        let inherited = self.inherited.as_ref().map(|(_, score)| (None, *score));
        let borrowed =
            |island: Option<usize>| island.is_some_and(|index| self.progress.statuses[index].borrowed);
        let best = inherited
            .into_iter()
            .chain(scored)
            .min_by_key(|(island, score)| (score.rank(), borrowed(*island), *island));
        let (found_by, score) = best.expect("a run has at least one island");
        let plan = self.plan_of(found_by);
        let exhausted = self.progress.statuses.iter().any(|status| status.condition == Condition::Exhausted);
        let lower_bound =
            if exhausted && score.feasible() { Some(score.value) } else { self.progress.lower_bound };
        let optimal =
            score.feasible() && Some(score.value) <= lower_bound && (exhausted || !score.has_open_tie());
        let proven = self
            .progress
            .statuses
            .iter()
            .filter_map(|status| status.finding.as_ref())
            .find(|finding| is_proof(finding));
        let stop_reason = match self.stop_reason().unwrap_or(StopReason::Interrupted) {
            StopReason::Target | StopReason::Optimal if !score.feasible() => StopReason::Converged,
            StopReason::Target if optimal && self.target().is_none_or(|target| score.value > target) => {
                StopReason::Optimal
            }
            StopReason::Converged | StopReason::Diminishing if optimal && self.problem.codes.is_some() => {
                StopReason::Optimal
            }
            // The budget may end while a method still narrows the blame.
            StopReason::Time | StopReason::Work | StopReason::Diminishing if proven.is_some() => {
                StopReason::Infeasible
            }
            reason => reason,
        };
        let (proof, conflict) = match (&self.progress.obstacle, proven) {
            (Some(obstacle), _) => (Some(obstacle.clone()), self.progress.conflict.clone()),
            (None, Some(proof)) => (Some(proof.to_string()), proof.conflict().into()),
            _ if stop_reason == StopReason::Infeasible => {
                let cells = self.problem.cells.iter().map(|cell| cell.name.clone());
                (Some("every possible plan breaks a hard rule".into()), cells.collect())
            }
            _ => (None, Vec::new()),
        };
        Outcome {
            plan,
            score,
            lower_bound,
            optimal,
            stop_reason,
            seconds: self.seconds(),
            work: self.work(),
            config: self.config.clone(),
            islands,
            found_by: found_by.or(self.progress.inherited_from),
            trace: self.trace.clone(),
            migration_log: self.migration_log.clone(),
            proof,
            conflict,
            stubborn: if score.breaks_nothing_new() { Vec::new() } else { self.stubborn_rules() },
        }
    }

    /// An island's best plan, or with `None` the inherited one. It is empty on all but the leading rank.
    fn plan_of(&mut self, finder: Option<usize>) -> Plan {
        let found = self.islands.iter_mut().find(|island| Some(island.index) == finder);
        let found =
            self.host.cluster.gather(found.map(|island| island.scored(&self.problem).0.clone())).pop();
        let inherited = || Some(self.inherited.as_ref()?.0.clone()).filter(|_| self.host.cluster.leads());
        found.or_else(inherited).unwrap_or_else(|| Plan::new(Vec::new()))
    }

    fn stubborn_rules(&self) -> Vec<(Vec<usize>, f64)> {
        let (looks, mut counts) =
            (self.islands.iter().map(|island| island.broken.0).sum::<u64>(), BTreeMap::new());
        for (&rule, &count) in self.islands.iter().flat_map(|island| &island.broken.1) {
            *counts.entry(self.instance.parties(rule as usize)).or_insert(0) += count;
        }
        let mut rules: Vec<_> =
            counts.into_iter().map(|(trxs, count)| (trxs, (count as f64 / looks as f64).min(1.0))).collect();
        rules.order_by(|a, b| b.1.total_cmp(&a.1));
        rules
    }
}

fn is_proof(finding: &Error) -> bool {
    finding.kind() == ErrorKind::Impossible
}
