//! Plans, and how they rank.

use serde::{Deserialize, Serialize};

use crate::engine::instance::Slot;
use crate::model::Cost;

/// How good a plan is by the search's tables. Lower is better.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fitness {
    pub(crate) violations: u64,
    pub(crate) value: Cost,
    /// What decides between plans of equal value.
    pub(crate) tie: u32,
}

impl Fitness {
    pub(crate) const WORST: Self = Self { violations: u64::MAX, value: Cost::ZERO, tie: 0 };

    /// Whether the plan breaks no hard rule, and no limit on changes.
    pub fn is_feasible(self) -> bool {
        self.violations == 0
    }

    /// The value of the objective. The tables may have rounded it.
    pub fn value(self) -> Cost {
        self.value
    }
}

/// A complete plan in the search's numbering. Migrants are these.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Elite {
    pub(crate) fitness: Fitness,
    pub(crate) slots: Vec<Slot>,
}

impl Elite {
    /// The slot of each transmitter.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// How good it is.
    pub fn fitness(&self) -> Fitness {
        self.fitness
    }

    /// Whether this plan is strictly better than `other`.
    pub fn beats(&self, other: &Self) -> bool {
        self.fitness < other.fitness
    }
}
