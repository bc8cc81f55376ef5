//! What it costs the search to leave a transmitter without a channel.

use super::scale::Energy;
use crate::model::Cost;

/// Some priority, and the energy that stands for it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loss {
    pub priority: Cost,
    pub energy: Energy,
}

impl Loss {
    /// This and so many times `more`.
    pub fn plus(self, more: Self, times: i32) -> Self {
        Self {
            priority: self.priority + Cost(more.priority.0 * i128::from(times)),
            energy: self.energy + more.energy * Energy::from(times),
        }
    }
}
