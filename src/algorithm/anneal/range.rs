//! The temperatures that an anneal passes through.

use serde::{Deserialize, Serialize};

use crate::engine::{Search, geometric};
use crate::model::ChangeTerms;
use crate::tuning::tuning;

/// The factor by which the closing descent of a schedule cools.
const QUENCH_COOLING: f64 = 16.0;
/// How far down the range a given plan starts: if it is free to wander, if a price on changes holds it, and if a limit
/// on them does.
const FREE_START: f64 = 0.75;
const HELD_START: f64 = 0.5;
const LIMITED_START: f64 = 0.25;

/// Temperatures, in units of energy.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TemperatureRange {
    /// Above this a plan is a liquid, and time spent there is lost.
    pub hot: f64,
    /// Below this only the last descent is left.
    pub cold: f64,
    /// The least weight of a hard rule.
    pub(crate) weight: f64,
}

impl TemperatureRange {
    /// The temperature at a point of the schedule. The last stretch is a quick descent to almost nothing.
    pub(crate) fn at(&self, progress: f64) -> f64 {
        let quench = 1.0 - tuning().quench;
        match progress < quench {
            true => geometric(self.hot, self.cold, progress / quench),
            false => geometric(self.cold, self.cold / QUENCH_COOLING, (progress - quench) / (1.0 - quench)),
        }
    }

    /// Only the cold end, if the search began from a plan that is good already.
    pub(super) fn for_start(self, search: &Search) -> Self {
        let share = match search.instance().change_terms {
            ChangeTerms { most: Some(_), .. } => LIMITED_START,
            terms if terms == ChangeTerms::default() => FREE_START,
            _ => HELD_START,
        };
        if search.warm { Self { hot: geometric(self.hot, self.cold, share), ..self } } else { self }
    }

    /// With the ends that the user has set. An end that is left open gives way to one that is set.
    pub(super) fn with_ends(self, [hot, cold]: [Option<f64>; 2]) -> Self {
        let hot = hot.unwrap_or(self.hot.max(cold.unwrap_or_default()));
        Self { hot, cold: cold.unwrap_or(self.cold).min(hot), ..self }
    }
}
