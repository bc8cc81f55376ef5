//! Turns an order of transmitters into a plan: each takes the lowest of its cheapest slots.
//!
//! First fit packs the spectrum from below, so a search over orders only ever sees compact plans. Where every rule is
//! a hard separation it runs on bit masks, which is many times quicker than updating the table.

use crate::engine::construct::place_cheapest;
use crate::engine::goal::SpectrumGoal;
use crate::engine::instance::{Masks, Occupancy, Slot};
use crate::engine::search::Search;
use crate::engine::state::EXCESS_CHANGE;
use crate::engine::{weights, work};

/// How an order turned out. Lower is better.
#[derive(Clone, Copy)]
pub struct Decoded {
    /// The energy, or where the aim is to save spectrum, the extent plus a whole spectrum for each violation.
    pub value: f64,
    /// The extent when only the first `head` transmitters had been placed, where the aim is to save spectrum.
    pub head: f64,
}

impl Search {
    /// Builds a plan in which the transmitters, in this order, each take the lowest of their cheapest slots.
    /// It is kept if it is the best so far, and may or may not become the plan under search.
    ///
    /// # Panics
    /// Unless `order` lists every transmitter once.
    pub fn first_fit(&mut self, order: &[usize]) {
        let mut is_listed = vec![false; self.transmitters()];
        let is_new = |&trx: &usize| !std::mem::replace(&mut is_listed[trx], true);
        let is_permutation = order.len() == self.transmitters() && order.iter().all(is_new);
        assert!(is_permutation, "an order lists every transmitter once");
        decode(self, &order.iter().map(|&trx| trx as u32).collect::<Vec<_>>(), 0);
    }
}

/// Decodes `order`, which lists every transmitter once, and records the plan if it is the best so far.
pub fn decode(search: &mut Search, order: &[u32], head: usize) -> Decoded {
    let instance = search.state.instance.clone();
    match (&instance.masks, SpectrumGoal::of(&instance)) {
        (Some(masks), Some(goal)) => decode_on_masks(search, order, head, masks, goal),
        (_, goal) => decode_on_table(search, order, head, goal),
    }
}

fn decode_on_masks(
    search: &mut Search,
    order: &[u32],
    head: usize,
    masks: &Masks,
    goal: SpectrumGoal,
) -> Decoded {
    let instance = search.state.instance.clone();
    let (mut occupancy, mut slots) = (Occupancy::new(masks), vec![Slot::NONE; order.len()]);
    let (mut low, mut high, mut head_length) = (usize::MAX, 0, 0);
    for (placed, &trx) in (1..).zip(order) {
        let slot = occupancy.place_lowest(instance.class(trx as usize));
        slots[trx as usize] = slot;
        (low, high) = (low.min(slot.index()), high.max(slot.index()));
        if placed == head {
            head_length = goal.length(low, high);
        }
    }
    search.charge(work::first_fit(order.len(), masks.words_per_placement(), instance.classes.len(), high));

    let (length, best) = (goal.length(low, high), search.best().fitness);
    let by_length = Decoded { value: length as f64, head: head_length as f64 };
    let might_beat =
        !goal.is_length() || !best.is_feasible() || goal.value_of_length(&instance, length) <= best.value;
    if high >= instance.grid.width() || !might_beat {
        return by_length;
    }
    let plan = goal.feasible_plan(&instance, slots);
    search.charge(work::PAIR * order.len() as u64);
    search.offer(&plan);
    if goal.is_length() { by_length } else { Decoded { value: plan.fitness.value.to_f64(), head: 0.0 } }
}

fn decode_on_table(search: &mut Search, order: &[u32], head: usize, goal: Option<SpectrumGoal>) -> Decoded {
    let instance = search.state.instance.clone();
    let extent = |search: &Search| goal.map(|goal| goal.extent(&instance, search.state.slots()) as f64);
    let mut head_extent = None;
    search.state.clear();
    for (placed, &trx) in (1..).zip(order) {
        place_cheapest(&mut search.state, trx as usize, None);
        if placed == head {
            head_extent = extent(search);
        }
    }
    search.record();
    search.revise_change_penalty();

    // Values have to stay comparable between orders, so the penalty on changes is left out of them.
    let violations = search.state.violations().min(2 * EXCESS_CHANGE) as f64;
    let value = match extent(search) {
        Some(extent) => extent + violations * instance.grid.width() as f64,
        None => {
            let least_weight = violations * f64::from(weights::firm(&instance));
            search.state.soft_energy() as f64 + least_weight.max(search.state.weight_energy() as f64)
        }
    };
    Decoded { value, head: head_extent.unwrap_or_default() }
}
