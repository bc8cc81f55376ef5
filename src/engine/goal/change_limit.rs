//! Holds the changes from a live plan near their limit, by a penalty on each that follows their number.
//!
//! The penalty acts as a Lagrange multiplier: it rises while there are too many changes, and falls while there are too
//! few. Only the changes that outlast a descent are counted. Heat alone makes many that gain nothing, and a penalty
//! that held those to the limit would be several temperatures high, and keep out the useful ones too.
//!
//! There may be no penalty that gives exactly the allowed number. So at each look the plan is also fitted to the limit:
//! it loses its least useful changes while it has too many, and gains the most useful ones while it has too few.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use serde::{Deserialize, Serialize};

use crate::engine::instance::{Energy, Slot};
use crate::engine::state::State;
use crate::engine::{weights, work};

// The values come from re-planning three GSM networks under limits of 5 to 200 changes.

/// The first penalty is this many times the live plan's cost for each transmitter. If that is nothing, it is a firm
/// weight over the second. An anneal finds its temperatures under it, so it has to be about what a change can gain.
const FIRST_IN_COSTS: Energy = 5;
const FIRST_SHARE: Energy = 16;
/// The penalty is multiplied by this power of the changes over their limit, and by at least one of these factors.
const RESPONSE: f64 = 0.2;
const LEAST_RISE: f64 = 1.04;
const LEAST_FALL: f64 = 0.98;
/// The work between two looks: at least this much, and at least so many times what the last one took.
const LEAST_WAIT: u64 = 300_000;
const INTERVAL: u64 = 10;
/// The passes that take out what a temperature has left in the plan.
const DESCENTS: usize = 2;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct ChangeLimit {
    /// The work at which the penalty is next looked at.
    next_revision: u64,
}

impl ChangeLimit {
    /// Sets the first penalty. The state has to hold the plan that the search starts from.
    pub fn start(state: &mut State) -> Self {
        if state.instance.change_terms.most.is_some() {
            let by_cost = FIRST_IN_COSTS * state.soft_energy() / state.slots().len().max(1) as Energy;
            let by_weight = Energy::from(weights::firm(&state.instance)) / FIRST_SHARE;
            state.set_change_penalty(if by_cost > 0 { by_cost } else { by_weight });
        }
        Self::default()
    }

    /// The limit, if there is one and it is time for a look at the penalty.
    #[inline]
    pub fn due(&self, state: &State) -> Option<u64> {
        state.instance.change_terms.most.filter(|_| state.work >= self.next_revision)
    }

    /// Ends a look that `began` at this work and found so many `changes`. Returns whether the penalty has changed.
    pub fn revise(&mut self, state: &mut State, changes: u64, most: u64, began: u64) -> bool {
        let penalty = state.change_penalty();
        let factor = libm::pow((changes as f64 + 1.0) / (most as f64 + 1.0), RESPONSE);
        let scaled = |factor: f64| (penalty as f64 * factor) as Energy;
        match changes.cmp(&most) {
            Ordering::Greater => state.set_change_penalty(scaled(factor.max(LEAST_RISE)) + 1),
            Ordering::Less => state.set_change_penalty(scaled(factor.min(LEAST_FALL))),
            Ordering::Equal => {}
        }
        self.next_revision = state.work + LEAST_WAIT.max(INTERVAL * (state.work - began));
        state.change_penalty() != penalty
    }
}

/// The plan has to be complete. No move is made that breaks more hard rules, so too many changes may be left. Returns
/// the changes that it had after a descent under the penalty.
pub fn fit_to_limit(state: &mut State, most: u64) -> u64 {
    let (penalty, instance) = (state.change_penalty(), state.instance.clone());
    for trx in (0..DESCENTS).flat_map(|_| &instance.trxs.movable).map(|&trx| trx as usize) {
        if let Some((slot, _)) = state.better_slot(trx) {
            try_move(state, trx, slot, u64::MAX);
        }
    }
    let lasting = state.changes();
    state.set_change_penalty(0);
    greedily(state, best_reversal, u64::MAX, &|state| state.changes() > most);
    greedily(state, best_move, most, &|state| state.changes() <= most);
    state.set_change_penalty(penalty);
    lasting
}

/// The gain and the slot of the best move of `trx`, if it gains anything.
fn best_move(state: &mut State, trx: usize) -> Option<(i32, Slot)> {
    state.better_slot(trx).map(|(slot, cost)| (state.current_cost(trx) - cost, slot))
}

/// The gain, which is as a rule a loss, and the slot of the best move that undoes a change of `trx`.
fn best_reversal(state: &mut State, trx: usize) -> Option<(i32, Slot)> {
    let changes = &state.instance.changes[state.instance.class(trx)];
    let own = *changes.get(state.slot(trx).index()).filter(|&&own| own > 0)?;
    let homes = (0..changes.len()).filter(|&slot| changes[slot] < own).map(Slot::new);
    let gain = |slot| (state.current_cost(trx) - state.cost(trx, slot), slot);
    let best = homes.filter(|&slot| state.usable(trx, slot)).map(gain).max();
    state.work += work::scan(changes.len());
    best
}

/// Makes the moves that `find` offers, the greatest gain first, while they are `wanted`. A move changes the gains of
/// its neighbours, so each is priced again when its turn comes.
fn greedily(
    state: &mut State,
    find: fn(&mut State, usize) -> Option<(i32, Slot)>,
    most: u64,
    wanted: &dyn Fn(&State) -> bool,
) {
    if !wanted(state) {
        return;
    }
    let instance = state.instance.clone();
    let movable = instance.trxs.movable.iter().map(|&trx| trx as usize);
    let mut queue: BinaryHeap<_> = movable.filter_map(|trx| Some((find(state, trx)?.0, trx))).collect();
    while let Some((promised, trx)) = queue.pop().filter(|_| wanted(state)) {
        match find(state, trx) {
            Some((gain, _)) if gain < promised => queue.push((gain, trx)),
            Some((_, slot)) => try_move(state, trx, slot, most),
            None => {}
        }
    }
}

/// Moves `trx`, unless that makes more than `most` changes or breaks more hard rules.
fn try_move(state: &mut State, trx: usize, slot: Slot, most: u64) {
    let (old, changes) = (state.slot(trx), &state.instance.changes[state.instance.class(trx)]);
    let on = |slot: Slot| changes.get(slot.index()).map_or(0, |&count| u64::from(count));
    if state.changes() + on(slot) - on(old) <= most {
        let broken = state.broken_hard_rules();
        state.assign(trx, slot);
        if state.broken_hard_rules() > broken {
            state.assign(trx, old);
        }
    }
}
