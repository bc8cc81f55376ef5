//! How far a run has come, and when it is over.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::schedule::Schedule;
use super::status::{Condition, IslandStatus, WAITING};
use super::{IslandConfig, RunConfig, shares};
use crate::engine::Fitness;
use crate::model::Cost;
use crate::sorting::Sorting;

/// The search's values may be rounded, so this many of the best are scored exactly.
const FINALISTS: usize = 16;
/// Under adaptive effort, a share stays within these multiples of the one that it started with.
const SHARE_RANGE: [f64; 2] = [0.25, 2.0];
const REWARD: f64 = 2.0;
const DECAY: f64 = 0.8;
/// In this share of a budget any method gains much, since the first plans are poor.
const OPENING: f64 = 0.1;

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StopReason {
    /// The time was up.
    Time,
    /// The work was done.
    Work,
    /// A feasible plan reached the target.
    Target,
    /// The plan is proven to be the best.
    Optimal,
    /// Every island had finished.
    Converged,
    /// It is proven that there is no feasible plan.
    Infeasible,
    /// It was told to stop.
    Interrupted,
    /// Doubling the effort gained less than `min_gain`.
    Diminishing,
}

impl fmt::Display for StopReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&format!("{self:?}").to_lowercase())
    }
}

/// What every rank knows about the run.
#[derive(Clone, Serialize, Deserialize)]
pub struct RunProgress {
    pub schedule: Schedule,
    #[serde(alias = "standings")]
    pub statuses: Vec<IslandStatus>,
    pub rounds: usize,
    /// Where the round that is under way starts and ends, if one was paused.
    pub open_round: Option<[f64; 2]>,
    pub lower_bound: Option<Cost>,
    /// Why no feasible plan can exist.
    pub obstacle: Option<String>,
    /// The cells that it blames.
    #[serde(default)]
    pub conflict: Vec<String>,
    /// The best of all islands at the last migration.
    pub record: Fitness,
    /// The island whose plan has become the one to beat, with fewer changes.
    #[serde(default)]
    pub inherited_from: Option<usize>,
    /// The plan that an island has to beat to get credit.
    #[serde(default)]
    pub run_best: Option<Fitness>,
    /// The seconds at which one last did, or else at which the search began.
    #[serde(default)]
    pub improved_at: Option<f64>,
    /// Under `min_gain`, the value of a feasible plan after the last stage, and whether that stage gained too little.
    #[serde(default)]
    pub stage_value: Option<Cost>,
    #[serde(default)]
    pub has_diminished: bool,
    /// How often the run's elites have been offered again.
    #[serde(default)]
    pub elite_offers: usize,
}

impl RunProgress {
    /// That of a run in which nothing has happened yet.
    pub fn new(config: &RunConfig) -> Self {
        let status = |island: &IslandConfig| match island.window.is_ahead(0.0) {
            true => IslandStatus { phase: WAITING.into(), ..IslandStatus::new(island.share) },
            false => IslandStatus::new(island.share),
        };
        Self {
            schedule: Schedule::new(config.budget, 0.0),
            statuses: config.islands.iter().map(status).collect(),
            rounds: 0,
            open_round: None,
            lower_bound: None,
            obstacle: None,
            conflict: Vec::new(),
            record: Fitness::WORST,
            inherited_from: None,
            run_best: None,
            improved_at: None,
            stage_value: None,
            has_diminished: false,
            elite_offers: 0,
        }
    }

    /// Counted work, over all islands.
    pub fn work(&self) -> u64 {
        self.statuses.iter().map(|status| status.work).sum()
    }

    /// The island with the best plan.
    pub fn leader(&self) -> usize {
        let leader = (0..self.statuses.len()).min_by_key(|&index| self.statuses[index].best);
        leader.expect("a run has at least one island")
    }

    /// The islands whose plans are worth an exact score, best first.
    pub fn finalists(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.statuses.len()).collect();
        order.order_by_key(|&index| (self.statuses[index].best, self.statuses[index].borrowed));
        order.truncate(FINALISTS);
        order
    }

    /// Which islands have a share of a round that starts now.
    pub(super) fn active_islands(&self, config: &RunConfig) -> Vec<bool> {
        let (spent, islands) = (self.schedule.progress(), config.islands.iter().zip(&self.statuses));
        islands.map(|(island, status)| status.is_searching() && island.window.holds(spent)).collect()
    }

    /// If nobody is left to search before the next island starts, gives that one the rest of the budget at once.
    pub(super) fn skip_idle_time(&mut self, config: &RunConfig) {
        let (spent, islands) = (self.schedule.progress(), config.islands.iter().zip(&self.statuses));
        let waiting =
            islands.filter(|(island, status)| status.is_searching() && island.window.is_ahead(spent));
        let next = waiting.map(|(island, _)| island.window.from / 100.0).reduce(f64::min);
        if let Some(next) = next.filter(|_| !self.active_islands(config).contains(&true)) {
            self.schedule.skip_to(next);
        }
    }

    /// Hands out the next round's work by the islands' shares. Returns where on the schedule it starts and ends.
    pub(super) fn start_round(&mut self, config: &RunConfig) -> [f64; 2] {
        let active = self.active_islands(config);
        let Self { schedule, statuses, .. } = self;
        let (start, length) = (schedule.position(), schedule.round(statuses.len(), config.migration.every));
        if schedule.is_timed() {
            shares::settle(statuses, &active);
            return [start, start + length];
        }
        // A round of a small budget could otherwise hold all of an island's active window.
        let ends = config.islands.iter().flat_map(|island| [island.window.from, island.window.until]);
        let ahead = ends.map(|percent| percent / 100.0).filter(|&end| end > schedule.progress());
        let length = ahead.map(|end| schedule.until(end).floor() + 1.0).fold(length.ceil(), f64::min);
        shares::grant(statuses, &active, length);
        schedule.granted += length as u64;
        [start, start + length]
    }

    /// The plans that the islands start from are nobody's gain.
    pub(super) fn start_credit(&mut self) {
        self.run_best = Some(self.statuses[self.leader()].best);
        self.improved_at.get_or_insert(self.schedule.seconds);
    }

    /// Credits the island that has ended a round with a better plan than the run had before it. No thread or pause
    /// changes which that is. A migrant was part of the run already, so only what is made of one can count.
    /// Where the best `may_worsen`, as residues do when they get their codes, the run's best follows it.
    pub(super) fn give_credit(&mut self, may_worsen: bool) {
        let (leader, is_late) = (self.finalists()[0], self.schedule.spent() > OPENING);
        let IslandStatus { best, borrowed, credit, .. } = &mut self.statuses[leader];
        let before = self.run_best.unwrap_or(*best);
        let gain =
            if before.is_feasible() && best.is_feasible() { before.value - best.value } else { Cost::ZERO };
        if !*borrowed && (gain > Cost::ZERO || best.violations < before.violations) {
            credit.improvements += 1;
            credit.gain += gain;
            credit.late_gain += if is_late { gain } else { Cost::ZERO };
            self.improved_at = Some(self.schedule.seconds);
        }
        self.run_best = Some(if may_worsen { *best } else { before.min(*best) });
    }

    /// Moves effort to the islands that have themselves beaten the best of all since the last migration. Only counted
    /// results decide, so it is reproducible. `first_share` is `None` for an island whose share is to stay as it is.
    pub(super) fn rebalance(&mut self, first_share: impl Fn(usize) -> Option<f64>) {
        for (index, status) in self.statuses.iter_mut().enumerate() {
            let factor = if status.best < self.record && !status.borrowed { REWARD } else { DECAY };
            if let Some(first) = first_share(index) {
                status.share = (status.share * factor).clamp(first * SHARE_RANGE[0], first * SHARE_RANGE[1]);
            }
        }
        self.record = self.statuses[self.leader()].best;
    }

    pub(super) fn are_all_idle(&self) -> bool {
        let is_idle = |status: &IslandStatus| match status.condition {
            Condition::Converged => !status.has_mail,
            _ => !status.is_searching(),
        };
        self.statuses.iter().all(is_idle)
    }

    /// The share of the budget that is spent, as users are told it.
    pub fn fraction(&self) -> f64 {
        let is_in_stages = self.schedule.later > 0.0 || self.stage_value.is_some();
        if is_in_stages { self.schedule.spent() } else { self.schedule.progress() }
    }

    /// Why the run is over, if it is.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let Self { statuses, schedule, .. } = self;
        let first = |condition| statuses.iter().find(|status| status.condition == condition);
        match first(Condition::Exhausted) {
            _ if self.open_round.is_some() => None,
            _ if self.obstacle.is_some() => Some(StopReason::Infeasible),
            Some(status) if status.best.violations > 0 => Some(StopReason::Infeasible),
            Some(_) => Some(StopReason::Optimal),
            None if first(Condition::Reached).is_some() => Some(StopReason::Target),
            None if self.has_diminished => Some(StopReason::Diminishing),
            None if schedule.later > 0.0 => None,
            None if self.are_all_idle() => Some(StopReason::Converged),
            None if schedule.left() > 0.0 => None,
            None => Some(if schedule.is_timed() { StopReason::Time } else { StopReason::Work }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn effort_follows_own_improvements_and_spares_schedules() {
        let fitness = |value| Fitness { violations: 0, value: Cost::whole(value), tie: 0 };
        let status =
            |value, borrowed| IslandStatus { best: fitness(value), borrowed, ..IslandStatus::new(1.0) };
        let statuses = vec![status(5, false), status(5, true), status(9, false), status(9, false)];
        let mut progress =
            RunProgress { statuses, record: fitness(7), ..RunProgress::new(&RunConfig::default()) };
        progress.rebalance(|index| (index < 3).then_some(1.0));
        assert!(progress.statuses.iter().map(|status| status.share).eq([2.0, 0.8, 0.8, 1.0]));
        assert_eq!(progress.record, fitness(5));
    }
}
