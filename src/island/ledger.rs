//! How far a run has come, and when it is over.

use super::island::{Condition, Standing};
use super::schedule::Schedule;
use super::{RunConfig, StopReason};
use crate::engine::Fitness;
use crate::model::Cost;
use crate::sorting::Sorting;

/// The search's values may be rounded, so this many of the best are scored exactly.
const FINALISTS: usize = 16;

/// What every rank knows about the run.
#[derive(Clone)]
pub struct Ledger {
    pub schedule: Schedule,
    pub standings: Vec<Standing>,
    pub rounds: usize,
    /// Where the round that is under way starts and ends, if one was paused.
    pub open_round: Option<[f64; 2]>,
    pub lower_bound: Option<Cost>,
    /// Why no feasible plan can exist.
    pub obstacle: Option<String>,
    /// The best of all islands at the last migration.
    pub record: Fitness,
}

impl Ledger {
    /// That of a run in which nothing has happened yet.
    pub fn new(config: &RunConfig) -> Self {
        Self {
            schedule: Schedule::new(config.budget, 0.0),
            standings: config.islands.iter().map(|island| Standing::new(island.share)).collect(),
            rounds: 0,
            open_round: None,
            lower_bound: None,
            obstacle: None,
            record: Fitness::WORST,
        }
    }

    /// Counted work, over all islands.
    pub fn work(&self) -> u64 {
        self.standings.iter().map(|standing| standing.work).sum()
    }

    /// The island with the best plan.
    pub fn leader(&self) -> usize {
        let leader = (0..self.standings.len()).min_by_key(|&index| self.standings[index].best);
        leader.expect("a run has at least one island")
    }

    /// The islands whose plans are worth an exact score, best first.
    pub fn finalists(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.standings.len()).collect();
        order.order_by_key(|&index| (self.standings[index].best, self.standings[index].borrowed));
        order.truncate(FINALISTS);
        order
    }

    /// Why the run is over, if it is.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let Self { standings, schedule, .. } = self;
        let first = |condition| standings.iter().find(|standing| standing.condition == condition);
        let is_idle = |standing: &Standing| match standing.condition {
            Condition::Converged => !standing.has_mail,
            _ => !standing.is_searching(),
        };
        match first(Condition::Exhausted) {
            _ if self.open_round.is_some() => None,
            _ if self.obstacle.is_some() => Some(StopReason::Infeasible),
            Some(standing) if standing.best.violations > 0 => Some(StopReason::Infeasible),
            Some(_) => Some(StopReason::Optimal),
            None if first(Condition::Arrived).is_some() => Some(StopReason::Target),
            None if standings.iter().all(is_idle) => Some(StopReason::Converged),
            None if schedule.left() > 0.0 => None,
            None => Some(if schedule.is_timed() { StopReason::Time } else { StopReason::Work }),
        }
    }
}
