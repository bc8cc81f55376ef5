//! Cuts a long budget into several searches from scratch.
//!
//! On a small problem a list that shrinks more slowly soon stops helping: the search stays in the valley that it first
//! settled in. The paper takes the best of five runs for the same reason.

use serde::{Deserialize, Serialize};

use crate::engine::Search;

/// One search stops gaining at about this much work times the fourth power of the transmitters.
const SATURATION: f64 = 2.7;
/// The least work of a pass, which leaves the list time to find its length.
const SHORTEST: f64 = 2e8;
/// The share of the budget that shows how much work the whole will have.
const TRIAL: f64 = 0.005;

#[derive(Serialize, Deserialize)]
pub struct Passes {
    /// Unknown until the trial is over.
    count: Option<usize>,
    /// From 0.
    current: usize,
}

impl Passes {
    /// A search from a given plan stays near that plan, in one pass.
    pub fn new(search: &Search) -> Self {
        Self { count: search.warm.then_some(1), current: 0 }
    }

    /// Returns whether a new pass begins at this `progress` through the budget.
    pub fn advance(&mut self, search: &mut Search, progress: f64) -> bool {
        if self.count.is_none() && progress >= TRIAL {
            let enough = SATURATION * (search.movable().len() as f64).powi(4);
            let passes = search.work() as f64 / progress / enough.max(SHORTEST);
            self.count = Some((passes as usize).max(1));
        }
        let count = self.count.unwrap_or(1);
        let due = ((progress * count as f64) as usize).min(count - 1);
        let begins = std::mem::replace(&mut self.current, due) != due;
        if begins {
            search.count("restarts", 1);
        }
        begins
    }

    /// How far the present pass has come.
    pub fn within(&self, progress: f64) -> f64 {
        (progress * self.count.unwrap_or(1) as f64 - self.current as f64).clamp(0.0, 1.0)
    }
}
