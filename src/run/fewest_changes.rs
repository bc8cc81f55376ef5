//! Looks for a plan that is as good as a re-plan's result, and retunes less.
//!
//! A search has no reason to stay near the live plan unless changes have a price, so it retunes much that gains
//! nothing. Once its value is settled, short runs with that value for their target and a limit on changes find the
//! lowest limit that still reaches it, by bisection.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::island::{Budget, Cluster, Host, Requests, Run, RunConfig};
use crate::model::{Plan, Problem, Score};

/// A run that has ended early spends at most this many times as much again, or the least below if that is more.
const MOST_EXTRA: f64 = 10.0;
const LEAST_SECONDS: f64 = 1.0;
const LEAST_WORK: f64 = 1e9;

/// Gives a run that is over the better plan, if it finds one. Every rank has to call this.
pub fn reduce(run: &mut Run) {
    if !run.problem.breaks_ties_by_changes() {
        return;
    }
    let outcome = run.outcome();
    let searches = run.host.cluster.leads() && outcome.score.breaks_nothing_new();
    let found = searches.then(|| bisect(run, outcome.plan, outcome.score));
    let Some((plan, work)) = run.host.cluster.exchange(found).swap_remove(0) else { return };
    run.progress.statuses.iter_mut().zip(work).for_each(|(status, work)| status.work += work);
    if run.problem.score(&plan).rank() < outcome.score.rank() {
        run.inherit(Some(plan));
        run.progress.inherited_from = outcome.found_by;
    }
}

/// Returns the best plan, and the work that each island has done for it.
fn bisect(run: &Run, mut plan: Plan, mut score: Score) -> (Plan, Vec<u64>) {
    let (started, mut work) = (Instant::now(), vec![0; run.config.islands.len()]);
    let (schedule, is_timed) = (&run.progress.schedule, run.progress.schedule.is_timed());
    let most = (MOST_EXTRA * schedule.position()).max(if is_timed { LEAST_SECONDS } else { LEAST_WORK });
    let allowance = schedule.left().min(most) + schedule.for_ties;
    // No limit below this has been met.
    let mut lowest = 0;
    while let Some(changes) = score.changes.filter(|&changes| changes > lowest) {
        let spent = if is_timed { started.elapsed().as_secs_f64() } else { work.iter().sum::<u64>() as f64 };
        let each = (allowance - spent) / f64::from(2 * ((changes - lowest).ilog2() + 1));
        if each <= if is_timed { run.preparation.as_secs_f64() } else { 0.0 } || run.is_paused() {
            break;
        }
        let budget =
            if is_timed { Budget::Time(Duration::from_secs_f64(each)) } else { Budget::Work(each as u64) };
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
    let host = Host { cluster: Cluster::ALONE, started: Instant::now(), ..run.host.clone() };
    let mut trial = Run::new(Arc::new(problem), config, host, start).ok()?;
    trial.progress.schedule.for_ties = 0.0;
    while trial.stop_reason().is_none() && !trial.is_paused() {
        trial.advance(|_| Requests::default());
    }
    work.iter_mut().zip(&trial.progress.statuses).for_each(|(work, status)| *work += status.work);
    Some(trial.outcome().plan)
}
