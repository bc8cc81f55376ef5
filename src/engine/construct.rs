//! Greedy construction: the hardest transmitters choose first, while most slots are still free.

use std::cmp::Reverse;

use super::instance::{BLOCKED, Instance, Slot};
use super::random::{Rng, TieBreaks};
use super::state::State;
use super::work;
use crate::error::Result;
use crate::guard::Deadline;
use crate::sorting::Sorting;

/// Which of several equally cheap slots a transmitter takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Preference {
    Lowest,
    Random,
}

/// The transmitters, hardest first: those without a choice, then by their priority if any may be left out, then by
/// how many hard rules bind them.
pub fn by_difficulty(instance: &Instance) -> Vec<u32> {
    /// Keeps the fraction when whole numbers are divided.
    const PRECISION: u64 = 1024;
    let difficulty = |class: usize| {
        // The positions that the others can bar, for each slot that it has.
        let barred = instance.pair_costs(class).map(|(other, pair)| {
            u64::from(instance.classes[other].size) * (pair.gap as u64 + u64::from(pair.more > 0))
        });
        let choices = instance.domain(class).slots.len() as u64;
        (
            choices == 1,
            instance.losses.get(class).map(|loss| loss.priority),
            barred.sum::<u64>() * PRECISION / choices,
            instance.graph.edges[class].len(),
        )
    };
    let mut classes: Vec<usize> = (0..instance.classes.len()).collect();
    classes.order_by_key(|&class| Reverse(difficulty(class)));
    classes.into_iter().flat_map(|class| instance.classes[class].members()).map(|trx| trx as u32).collect()
}

/// Puts an unassigned `trx` on its cheapest slot, or anywhere if none is open. Without `noise`, ties go to the lowest.
pub fn place_cheapest(state: &mut State, trx: usize, noise: Option<&[i32]>) -> Slot {
    let found = match noise {
        Some(noise) => state.cheapest(trx, noise, BLOCKED),
        None => state.lowest_cheapest(trx, BLOCKED),
    };
    let slot =
        found.map_or_else(|| state.instance.domain(state.instance.class(trx)).slots[0], |(slot, _)| slot);
    state.slide(trx, slot);
    slot
}

/// Gives each unassigned transmitter its cheapest slot.
pub fn complete(state: &mut State, preference: Preference, rng: &mut Rng, deadline: &Deadline) -> Result<()> {
    let ties = TieBreaks::new(state.instance.grid.stride, rng);
    for (turn, trx) in by_difficulty(&state.instance).into_iter().map(|trx| trx as usize).enumerate() {
        deadline.check_turn(turn)?;
        if state.slot(trx) == Slot::NONE {
            place_cheapest(state, trx, (preference == Preference::Random).then(|| ties.row(rng)));
        }
    }
    state.recount();
    Ok(())
}

/// Moves each transmitter that is on a closed slot to its cheapest open one.
pub fn evict(state: &mut State) {
    for trx in 0..state.slots().len() {
        if !state.usable(trx, state.slot(trx))
            && let Some((slot, _)) = state.lowest_cheapest(trx, BLOCKED)
        {
            state.assign(trx, slot);
        }
    }
    state.work += work::EVICTION * state.slots().len() as u64;
}
