//! What every rank knows about an island.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::algorithm::SEARCHING;
use crate::engine::{Fitness, MethodStats};
use crate::error::Error;
use crate::model::Cost;

/// The phase of an island whose active window has not begun.
pub const WAITING: &str = "waiting";

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Condition {
    Searching,
    Converged,
    /// It has proved that nothing beats its best.
    Exhausted,
    /// Its best plan meets the target or the bound.
    #[serde(alias = "Arrived")]
    Reached,
    Panicked(String),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IslandStatus {
    pub condition: Condition,
    pub best: Fitness,
    /// Whether its best plan came as a migrant.
    pub borrowed: bool,
    pub work: u64,
    /// Its work at the start of this round, and the work that its share entitles it to by the end.
    pub quota: [u64; 2],
    pub share: f64,
    pub sent: u64,
    pub received: u64,
    pub used: u64,
    pub has_mail: bool,
    /// What its method said it was doing, after its last turn.
    #[serde(default = "first_phase")]
    pub phase: Cow<'static, str>,
    #[serde(default)]
    pub stats: MethodStats,
    #[serde(default)]
    pub credit: Credit,
    /// Its method's proof that no plan exists, or its reason for declining the problem.
    #[serde(default)]
    pub finding: Option<Error>,
}

/// How often, and by how much, an island's own search has lowered the best of the whole run.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Credit {
    pub improvements: u64,
    pub gain: Cost,
    /// The part of the gain that came after the opening of the run.
    pub late_gain: Cost,
}

impl IslandStatus {
    pub fn new(share: f64) -> Self {
        let (condition, best) = (Condition::Searching, Fitness::WORST);
        Self {
            condition,
            best,
            borrowed: false,
            work: 0,
            quota: [0; 2],
            share,
            sent: 0,
            received: 0,
            used: 0,
            has_mail: false,
            phase: first_phase(),
            stats: MethodStats::default(),
            credit: Credit::default(),
            finding: None,
        }
    }

    pub fn is_searching(&self) -> bool {
        self.condition == Condition::Searching
    }
}

fn first_phase() -> Cow<'static, str> {
    SEARCHING.into()
}
