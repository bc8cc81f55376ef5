//! Divides the effort of a round between the islands by their shares.
//!
//! Under a work budget each island gets its quota before the round. Under a time budget nobody knows how much work a
//! round will hold, so each is owed its share of the last one, and the island that is owed most has the next turn.

use super::status::IslandStatus;
use super::{IslandConfig, RunConfig};
use crate::algorithm::Registry;
use crate::engine::Search;

/// What an island is owed, or has overdrawn, is forgotten beyond so many rounds and its longest step. One that cannot
/// keep up would otherwise hoard turns.
const ROUNDS_REMEMBERED: u64 = 10;
const LONGEST_STEP: u64 = 20 * Search::STEP;
/// Shares that differ by less than this factor are equal but for rounding.
const ROUNDING: f64 = 1.001;

/// Each island's part of `work`.
fn portions(statuses: &[IslandStatus], active: &[bool], work: f64) -> Vec<u64> {
    let islands = || statuses.iter().zip(active);
    let shares: f64 = islands().filter(|(_, is_active)| **is_active).map(|(status, _)| status.share).sum();
    let portion = |(status, &is_active): (&IslandStatus, _)| {
        if is_active { (work * status.share / shares).ceil() as u64 } else { 0 }
    };
    islands().map(portion).collect()
}

/// Hands out the `work` of the next round.
pub fn grant(statuses: &mut [IslandStatus], active: &[bool], work: f64) {
    for (portion, status) in portions(statuses, active, work).into_iter().zip(statuses) {
        status.quota = [status.quota[1], status.quota[1] + portion];
    }
}

/// Hands out the work that was done in the last round of a time budget.
pub fn settle(statuses: &mut [IslandStatus], active: &[bool]) {
    let searching = statuses.iter().zip(active).filter(|(_, is_active)| **is_active);
    let done: u64 = searching.map(|(status, _)| status.work.saturating_sub(status.quota[0])).sum();
    for (index, portion) in portions(statuses, active, done as f64).into_iter().enumerate() {
        let IslandStatus { work, quota, .. } = &mut statuses[index];
        let memory = if active[index] { ROUNDS_REMEMBERED * portion + LONGEST_STEP } else { 0 };
        *quota = [*work, (quota[1] + portion).clamp(work.saturating_sub(memory), *work + memory)];
    }
}

/// Which islands stop at their quota under a time budget, even if that leaves a thread idle: those with less than the
/// largest share. A team that is short of it only by counting several threads does not. Adaptive shares are a guess,
/// which is not worth an idle thread.
pub fn held_to_quota(config: &RunConfig, active: &[bool], registry: &Registry) -> Vec<bool> {
    let shares = |island: &IslandConfig| [island.share, island.share_per_thread(registry)];
    let searching = config.islands.iter().zip(active).filter(|(_, is_active)| **is_active);
    let largest = searching
        .map(|(island, _)| shares(island))
        .fold([0.0; 2], |most: [f64; 2], own| [most[0].max(own[0]), most[1].max(own[1])]);
    let is_lesser = |island| shares(island).into_iter().zip(largest).all(|(own, most)| ROUNDING * own < most);
    config.islands.iter().map(|island| !config.adaptive && is_lesser(island)).collect()
}
