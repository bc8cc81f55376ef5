//! Turns an order of transmitters into a plan: each takes the lowest of its cheapest slots.

use crate::engine::{Elite, Occupancy, Search, Slot};
use crate::model::Objective;

/// How an order turned out. Lower is better.
#[derive(Clone, Copy)]
pub struct Decoded {
    /// The energy, or where the aim is to save spectrum, the channels used plus a spectrum for each violation.
    pub value: f64,
    /// The same when only the first `head` transmitters had been placed, where the aim is to save spectrum.
    pub head: f64,
}

/// Decodes `order`, which lists every transmitter once, and records the plan if it is the best so far.
pub fn decode(search: &mut Search, order: &[u32], head: usize) -> Decoded {
    let instance = search.state.instance.clone();
    let Some(masks) = &instance.masks else { return decode_on_table(search, order, head) };
    let (mut occupancy, mut slots) = (Occupancy::new(masks, &instance), vec![Slot::NONE; order.len()]);
    let (mut low, mut high, mut head_value) = (usize::MAX, 0, 0.0);
    let extent = |low: usize, high: usize| {
        (high + 1 - if instance.objective == Objective::Span { low } else { 0 }) as f64
    };
    for (placed, &trx) in (1..).zip(order) {
        let slot = occupancy.place_lowest(instance.class(trx as usize));
        slots[trx as usize] = slot;
        (low, high) = (low.min(slot.index()), high.max(slot.index()));
        if placed == head {
            head_value = extent(low, high);
        }
    }
    search.charge(
        (order.len() * (12 + masks.reach * masks.words / 2) + instance.classes.len() * high / 2) as u64,
    );

    let fits = high < instance.grid.width();
    let mut value = extent(low, high);
    let best = search.best().fitness;
    let might_beat = || best.violations > 0 || instance.value_of_extent(value as usize) <= best.value;
    if fits && (instance.objective == Objective::Order || might_beat()) {
        let fitness = instance.spectrum_fitness(&slots, 0);
        search.charge(4 * order.len() as u64);
        search.offer(&Elite { fitness, slots });
        if instance.objective == Objective::Order {
            (value, head_value) = (fitness.value.to_f64(), 0.0);
        }
    }
    Decoded { value, head: head_value }
}

fn decode_on_table(search: &mut Search, order: &[u32], head: usize) -> Decoded {
    let instance = search.state.instance.clone();
    let quiet = vec![0; instance.grid.stride];
    let channels_used = |search: &Search| {
        let usage = instance.usage(search.state.slots());
        let mut used = (0..usage.len()).filter(|&slot| usage[slot] > 0);
        let (count, low, high) =
            (used.clone().count(), used.clone().next().unwrap_or(0), used.next_back().unwrap_or(0));
        match instance.objective {
            Objective::Order => count as f64,
            Objective::Span => (high + 1 - low) as f64,
            _ => (high + 1) as f64,
        }
    };
    search.state.clear();
    let mut head_value = 0.0;
    for (placed, &trx) in (1..).zip(order) {
        search.state.place_cheapest(trx as usize, &quiet);
        if placed == head && instance.objective.saves_spectrum() {
            head_value = channels_used(search);
        }
    }
    search.record();
    // Energies have to stay comparable between orders, so the toll on changes is left out of them.
    let violations = search.state.violations().min(1 << 41) as f64;
    let weights = (search.state.energy()
        - search.state.soft_energy()
        - search.state.toll() * search.state.changes() as i64) as f64;
    search.adjust_toll();
    let value = match instance.objective.saves_spectrum() {
        true => channels_used(search) + violations * instance.grid.width() as f64,
        false => {
            search.state.soft_energy() as f64 + weights.max(violations * f64::from(instance.firm_weight()))
        }
    };
    Decoded { value, head: head_value }
}
