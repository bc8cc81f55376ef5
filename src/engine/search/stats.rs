//! What a method tells of its own work, for the summary and the report.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::Search;

/// The counts from which a run works out an island's acceptance.
const TRIALS: &str = "trials";
pub const ACCEPTED: &str = "accepted";

/// Each list is in the order in which its names first came up.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct MethodStats {
    pub counts: Vec<(Cow<'static, str>, u64)>,
    /// The values that it has given to its options.
    pub chosen: Vec<(Cow<'static, str>, f64)>,
    /// How far it is through a schedule that does not follow the budget.
    pub schedule_done: Option<f64>,
}

impl MethodStats {
    pub fn add_counts(&mut self, other: Self) {
        other.counts.into_iter().for_each(|(name, count)| *entry(&mut self.counts, name) += count);
    }

    /// The share of its trials that it accepted.
    pub fn acceptance(&self) -> Option<f64> {
        let count =
            |wanted| self.counts.iter().find(|(name, _)| name == wanted).map(|(_, count)| *count as f64);
        Some(count(ACCEPTED)? / count(TRIALS).filter(|&trials| trials > 0.0)?)
    }
}

fn entry<'a, T: Default>(list: &'a mut Vec<(Cow<'static, str>, T)>, name: Cow<'static, str>) -> &'a mut T {
    let place = list.iter().position(|(known, _)| *known == name).unwrap_or_else(|| {
        list.push((name, T::default()));
        list.len() - 1
    });
    &mut list[place].1
}

impl Search {
    /// Adds to one of the counts that the island reports, such as `iterations`. Once in a step is often enough.
    pub fn count(&mut self, what: &'static str, more: u64) {
        *entry(&mut self.stats.counts, what.into()) += more;
    }

    /// Counts moves that were tried, and those of them that were made. The island reports their ratio too.
    pub fn count_trials(&mut self, trials: u64, accepted: u64) {
        self.count(TRIALS, trials);
        self.count(ACCEPTED, accepted);
    }

    /// Has the island report the value of an option, if that was left to the method.
    pub fn report_choice(&mut self, option: &'static str, value: f64) {
        if value.is_finite() {
            *entry(&mut self.stats.chosen, option.into()) = value;
        }
    }

    /// Tells what share is done of a schedule that keeps its own pace. The run warns if the budget is too short for it.
    pub fn report_schedule(&mut self, done: f64) {
        self.stats.schedule_done = Some(if done.is_nan() { 1.0 } else { done.clamp(0.0, 1.0) });
    }
}
