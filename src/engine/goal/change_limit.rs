//! Holds the changes from a live plan near their limit, by a penalty on each that follows their number.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use crate::engine::instance::Energy;
use crate::engine::state::State;
use crate::engine::weights;

/// The first penalty is a firm weight over this.
const FIRST_SHARE: Energy = 16;
/// The penalty rises by one part in so many while there are too many changes, and falls while there are too few.
const RISE: Energy = 16;
const FALL: Energy = 32;
/// The work between two revisions: at least this much, and at least so many times what the last one took.
const LEAST_WAIT: u64 = 300_000;
const LEISURE: u64 = 20;

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub struct ChangeLimit {
    /// The work at which the penalty is next looked at.
    next_revision: u64,
}

impl ChangeLimit {
    /// Sets the first penalty.
    pub fn start(state: &mut State) -> Self {
        if state.instance.change_terms.most.is_some() {
            state.set_change_penalty(Energy::from(weights::firm(&state.instance)) / FIRST_SHARE);
        }
        Self::default()
    }

    /// Returns whether the penalty changed.
    #[inline]
    pub fn revise(&mut self, state: &mut State) -> bool {
        let Some(most) = state.instance.change_terms.most.filter(|_| state.work >= self.next_revision) else {
            return false;
        };
        let (penalty, before) = (state.change_penalty(), state.work);
        match state.changes().cmp(&most) {
            Ordering::Greater => state.set_change_penalty(penalty + penalty / RISE + 1),
            Ordering::Less => state.set_change_penalty(penalty - (penalty + FALL - 1) / FALL),
            Ordering::Equal => {}
        }
        self.next_revision = state.work + LEAST_WAIT.max(LEISURE * (state.work - before));
        state.change_penalty() != penalty
    }
}
