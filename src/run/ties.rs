//! Looks for a plan of the same value as a re-plan's result that wins the tie, by short runs on a changed problem.
//!
//! A search has no reason to stay near the live plan unless changes have a price, so it retunes much that gains
//! nothing. If every rule is hard, all feasible plans tie, and one run under the objective `changes` finds the best.
//! Otherwise runs with the value for their target find the lowest limit on changes that still reaches it, by bisection.
//! Under the objective `changes` it is the other way round: a run with that many for its limit lowers the interference.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::island::{Budget, Cluster, Host, Requests, Run, RunConfig};
use crate::model::{ChangeTerms, Cost, Objective, Plan, Problem, Score};
use crate::tuning::tuning;

/// A run that has ended early spends at most this many times as much again, or the least below if that is more.
const MOST_EXTRA: f64 = 10.0;
const LEAST_SECONDS: f64 = 1.0;
const LEAST_WORK: f64 = 1e9;
/// A run under another objective rarely proves itself done, so it gets at most this much work for the cube of the
/// transmitters, or the shortest run if that is more.
const WORK_PER_CUBE: f64 = 2e4;
const SHORTEST_RUN: f64 = 1e7;

/// Gives a run that is over the better plan, if it finds one. Every rank has to call this.
pub fn break_ties(run: &mut Run) {
    if !run.problem.has_unseen_ties() {
        return;
    }
    let outcome = run.outcome();
    let searches = run.host.cluster.leads() && outcome.score.breaks_nothing_new();
    let found = searches.then(|| {
        let (plan, score) = (outcome.plan, outcome.score);
        match score.objective {
            Objective::Changes if score.interference > Cost::ZERO => {
                with_objective(run, Objective::Interference, score.changes, plan)
            }
            Objective::Interference | Objective::Violations
                if !run.problem.has_soft_rules() && score.changes > Some(0) =>
            {
                with_objective(run, Objective::Changes, None, plan)
            }
            Objective::Changes => (plan, Vec::new()),
            _ => bisect(run, plan, score),
        }
    });
    let Some((plan, work)) = run.host.cluster.exchange(found).swap_remove(0) else { return };
    run.progress.statuses.iter_mut().zip(work).for_each(|(status, work)| status.work += work);
    if run.problem.score(&plan).rank() < outcome.score.rank() {
        run.inherit(Some(plan));
        run.progress.inherited_from = outcome.found_by;
    }
}

/// What may be spent on ties, in the budget's unit.
fn allowance(run: &Run) -> f64 {
    let schedule = &run.progress.schedule;
    let least = if schedule.is_timed() { LEAST_SECONDS } else { LEAST_WORK };
    schedule.left().min((MOST_EXTRA * schedule.position()).max(least)) + schedule.for_ties
}

/// A budget of this amount, unless it would not even do for preparing a run.
fn budget(run: &Run, amount: f64) -> Option<Budget> {
    match run.progress.schedule.is_timed() {
        _ if run.is_paused() => None,
        true => {
            (amount > run.preparation.as_secs_f64()).then(|| Budget::Time(Duration::from_secs_f64(amount)))
        }
        false => (amount > 0.0).then_some(Budget::Work(amount as u64)),
    }
}

/// Carries on from a plan under another objective, with the default islands for that and at `most` so many changes.
/// Returns the best plan, and the work, all of which counts for the first island.
fn with_objective(run: &Run, objective: Objective, most: Option<u64>, plan: Plan) -> (Plan, Vec<u64>) {
    let mut problem = Problem { objective, ..Problem::clone(&run.problem) };
    problem
        .baseline
        .iter_mut()
        .for_each(|live| live.terms = ChangeTerms { cost: objective.change_cost(), most });
    let RunConfig { seed, threads, .. } = run.config;
    let per_unit = if run.progress.schedule.is_timed() { tuning().work_per_second } else { 1.0 };
    let enough = (WORK_PER_CUBE * (problem.transmitters() as f64).powi(3)).max(SHORTEST_RUN) / per_unit;
    let found = budget(run, allowance(run).min(enough)).and_then(|budget| {
        let config = RunConfig { budget, seed, threads, bound: true, ..RunConfig::default() };
        trial(run, problem, config, Some(plan.clone()))
    });
    let Some((found, work)) = found else { return (plan, Vec::new()) };
    // These are not the run's own methods, so the value that those are judged by has to stay theirs.
    let is_tie = run.problem.score(&found).value == run.problem.score(&plan).value;
    (if is_tie { found } else { plan }, vec![work.iter().sum()])
}

/// Returns the best plan, and the work that each island has done for it.
fn bisect(run: &Run, mut plan: Plan, mut score: Score) -> (Plan, Vec<u64>) {
    let (started, mut work) = (Instant::now(), vec![0; run.config.islands.len()]);
    let (allowance, is_timed) = (allowance(run), run.progress.schedule.is_timed());
    // No limit below this has been met.
    let mut lowest = 0;
    while let Some(changes) = score.changes.filter(|&changes| changes > lowest) {
        let spent = if is_timed { started.elapsed().as_secs_f64() } else { work.iter().sum::<u64>() as f64 };
        let each = (allowance - spent) / f64::from(2 * ((changes - lowest).ilog2() + 1));
        let Some(budget) = budget(run, each) else { break };
        let limit = lowest + (changes - lowest) / 2;
        // Undoing changes suits fine costs, and starting again from the live plan suits hard rules.
        let better = [Some(plan.clone()), None].into_iter().find_map(|start| {
            let found = attempt(run, score, (limit, budget), start, &mut work)?;
            Some((run.problem.score(&found), found)).filter(|(found, _)| found.rank() < score.rank())
        });
        match better {
            Some(better) => (score, plan) = better,
            None => lowest = limit + 1,
        }
    }
    (plan, work)
}

/// The best plan that the run's islands find within a limit on changes and a budget. They stop once it is as good as
/// `goal`.
fn attempt(
    run: &Run,
    goal: Score,
    (limit, budget): (u64, Budget),
    start: Option<Plan>,
    work: &mut [u64],
) -> Option<Plan> {
    let mut problem = Problem::clone(&run.problem);
    problem.baseline.as_mut()?.terms.most = Some(limit);
    let target = (!goal.has_open_tie()).then(|| problem.written_value(goal.value));
    let config = RunConfig { budget, target, min_gain: None, bound: true, ..run.config.clone() };
    let (plan, done) = trial(run, problem, config, start)?;
    work.iter_mut().zip(done).for_each(|(work, done)| *work += done);
    Some(plan)
}

/// Plays a whole run on this rank alone. Returns its plan, and the work of each island.
fn trial(run: &Run, problem: Problem, config: RunConfig, start: Option<Plan>) -> Option<(Plan, Vec<u64>)> {
    let host = Host { cluster: Cluster::ALONE, started: Instant::now(), ..run.host.clone() };
    let mut trial = Run::new(Arc::new(problem), config, host, start).ok()?;
    trial.progress.schedule.for_ties = 0.0;
    while trial.stop_reason().is_none() && !trial.is_paused() {
        trial.advance(|_| Requests::default());
    }
    Some((trial.outcome().plan, trial.progress.statuses.iter().map(|status| status.work).collect()))
}
