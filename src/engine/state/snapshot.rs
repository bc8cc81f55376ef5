//! A state without its table, which can be worked out again.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::State;
use super::broken::BrokenRules;
use crate::engine::instance::{Instance, Slot};

#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    work: u64,
    slots: Vec<Slot>,
    weights: Vec<i32>,
    open: Vec<bool>,
    broken: BrokenRules,
    change_penalty: i32,
}

impl Snapshot {
    pub fn of(state: &State) -> Self {
        Self {
            work: state.work,
            slots: state.slots().to_vec(),
            weights: state.weights[..state.weighted()].to_vec(),
            open: state.open.clone(),
            broken: state.broken.clone(),
            change_penalty: state.change_penalty,
        }
    }

    /// Returns `None` if the snapshot is of another instance.
    pub fn restore(self, instance: Arc<Instance>) -> Option<State> {
        let Self { work, slots, weights, open, broken, change_penalty } = self;
        let sizes =
            [instance.transmitters(), broken.tracked().min(instance.rules.all.len()), instance.grid.width()];
        if [slots.len(), weights.len(), open.len()] != sizes || !instance.holds(&slots) {
            return None;
        }
        let mut state = State::new(instance, 1);
        state.weights[..weights.len()].copy_from_slice(&weights);
        state.broken = BrokenRules::new(weights.len(), 1);
        state.adopt(&slots);
        state.restrict(&open);
        state.set_change_penalty(change_penalty.into());
        (state.broken, state.work) = (broken, work);
        Some(state)
    }
}

#[cfg(test)]
impl State {
    /// Panics unless everything that is kept incrementally equals a rebuild on `instance`.
    pub fn assert_equals_rebuild(&self, instance: Arc<Instance>) {
        let mut fresh = Snapshot::of(self).restore(instance).unwrap();
        fresh.count_afresh();
        assert_eq!(self.table.entries(), fresh.table.entries());
        assert_eq!((self.energy, self.soft_cost()), (fresh.energy, fresh.soft_cost()));
        let counts = |state: &Self| (state.unassigned(), state.changes(), state.violations());
        assert_eq!(counts(self), counts(&fresh));
        let sorted = |state: &Self| state.broken().iter().copied().collect::<std::collections::BTreeSet<_>>();
        assert_eq!(sorted(self), sorted(&fresh));
    }
}
