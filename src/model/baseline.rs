//! The live plan that a new one is to stay close to.

use serde::{Deserialize, Serialize};

use super::{CellId, Channel, Cost, Plan};

/// What changes cost, and how many are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ChangeTerms {
    pub cost: Cost,
    pub most: Option<u64>,
}

impl ChangeTerms {
    /// What so many changes cost, and how many of them are too many.
    pub fn judge(self, changes: u64) -> (Cost, u64) {
        (self.cost.repeated(changes), self.most.map_or(0, |most| changes.saturating_sub(most)))
    }
}

/// A live plan, and the terms for leaving it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    #[serde(with = "LivePlan")]
    pub plan: Plan,
    pub terms: ChangeTerms,
    /// The transmitters, in order, that are pinned only because this run leaves their cells alone.
    pub left_alone: Vec<usize>,
}

/// A live plan is stored with its surplus, which no other plan has.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Plan")]
struct LivePlan {
    channels: Vec<Option<Channel>>,
    surplus: Vec<(CellId, Channel)>,
}

impl Baseline {
    pub fn new(plan: Plan, terms: ChangeTerms) -> Self {
        Self { plan, terms, left_alone: Vec::new() }
    }
}

/// What presets cannot say about a problem's own initial plan. It matters only if that becomes the baseline.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct InitialNotes {
    /// As in a [`Plan`].
    pub surplus: Vec<(CellId, Channel)>,
}
