//! The objective of serving as many transmitters as possible, in the search's terms.
//!
//! Those that are left out are on a slot of their own, which no rule on channels sees and which costs their priority.
//! So every method can search on this objective as it does on interference.

use super::fitness::Fitness;
use crate::engine::instance::{Energy, Instance, Slot};
use crate::engine::state::State;
use crate::model::Cost;

/// A plan's `tie` is its interference up to here, and beyond that drops so many bits in order to fit in 32.
const EXACT_TIES: Energy = 1 << 31;
const DROPPED_BITS: u32 = 16;

/// The value is the priority that is lost, and interference breaks ties.
pub fn fitness(state: &State) -> Fitness {
    let (instance, unserved) = (&*state.instance, state.unserved());
    let (charge, _) = instance.change_terms.judge(state.changes());
    let interference = state.soft_energy() - value_energy(state);
    let tie = interference.min(EXACT_TIES + ((interference - EXACT_TIES).max(0) >> DROPPED_BITS));
    let tie = tie.try_into().unwrap_or(u32::MAX);
    Fitness { violations: state.violations(), value: unserved.priority + charge, tie }
}

/// The part of the energy that stands for that value.
pub fn value_energy(state: &State) -> Energy {
    let change = state.instance.scale.energy_of_value(state.instance.change_terms.cost);
    state.unserved().energy + Energy::from(change) * state.changes() as Energy
}

/// The energy of a feasible plan of this fitness, if the prices are exact.
pub fn energy_of(instance: &Instance, fitness: Fitness) -> Energy {
    let cost = instance.scale.service.map_or(Cost::ZERO, |prices| prices.of(fitness.value));
    Energy::try_from(cost.0 / instance.scale.unit.0).unwrap_or(Energy::MAX).saturating_add(fitness.tie.into())
}

/// Puts transmitters on the slot `out` until no hard rule is broken that this could mend. Each time it is the one that
/// loses least for what it pays, and never one that is `kept`. Each is added to `left`, with the slot that it had.
pub fn leave_out_conflicts(state: &mut State, out: Slot, kept: &[usize], left: &mut Vec<(usize, Slot)>) {
    state.recount();
    let (mut passed, mut culprits) = (0, Vec::new());
    while let Some(&rule) = state.broken().get(passed) {
        culprits.clear();
        if (rule as usize) < state.instance.rules.hard {
            state.find_culprits(rule as usize, &mut culprits);
        }
        let can_leave = |&trx: &usize| {
            let is_free =
                if out == Slot::NONE { state.instance.is_movable(trx) } else { state.usable(trx, out) };
            is_free && state.slot(trx) != out && !kept.contains(&trx)
        };
        let worth = |trx: usize| {
            let loss = state.instance.losses.get(state.instance.class(trx)).map_or(1, |loss| loss.energy);
            loss as f64 / f64::from(state.current_cost(trx).max(1))
        };
        let leavers = culprits.iter().map(|&trx| trx as usize).filter(can_leave);
        match leavers.min_by(|&a, &b| worth(a).total_cmp(&worth(b))) {
            Some(trx) => {
                left.push((trx, state.slot(trx)));
                state.assign(trx, out);
                passed = 0;
            }
            None => passed += 1,
        }
    }
}
