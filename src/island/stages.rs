//! Runs in two stages: some islands end early, and others take their plans up from there.

use super::IslandConfig;
use super::threads::Machine;
use crate::algorithm::{Algorithm, Coder};
use crate::engine::Instance;
use crate::tuning::tuning;

/// Below this many cells, the residues get less of the budget.
const SMALL_NETWORK: usize = 300;

/// Fits the `feeders` into the budget up to a percentage, and gives every thread of theirs one of the `successors`, in
/// turn, from then on. Those stand between the feeders, so that on a ring they start from different plans.
pub fn hand_over(
    feeders: &[IslandConfig],
    percent: f64,
    successors: &[&str],
    machine: Machine,
) -> Vec<IslandConfig> {
    let mut successors =
        successors.iter().cycle().map(|&name| IslandConfig::new(name).active_between(percent, 100.0));
    let shortened = |feeder: &IslandConfig| {
        feeder
            .clone()
            .active_between(feeder.stint.from * percent / 100.0, feeder.stint.until * percent / 100.0)
    };
    let mut islands = Vec::new();
    for on_each_rank in feeders.chunks(machine.ranks) {
        islands.extend(on_each_rank.iter().map(shortened));
        islands.extend(successors.by_ref().take(on_each_rank.iter().map(IslandConfig::workers).sum()));
    }
    islands
}

/// Has islands that choose codes follow those that search residues, unless some are listed already.
pub fn add_coders(islands: &mut Vec<IslandConfig>, instance: &Instance, machine: Machine) {
    if instance.codes.is_some() && islands.iter().all(|island| island.algorithm != Coder::NAME) {
        let is_small = instance.trxs.movable.len() < SMALL_NETWORK;
        let percent = if is_small { tuning().small_residue_stage } else { tuning().residue_stage };
        *islands = hand_over(islands, percent, &[Coder::NAME], machine);
    }
}
