//! The part of the budget in which an island searches.
//!
//! An anneal has no good plan until its schedule ends. Islands that are to build on that plan therefore need it to end
//! early, and have little use for their own time before it does.

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, quoted};
use crate::sorting::Sorting;

/// The keys of a run file that state it.
pub const WINDOW_KEYS: [&str; 2] = ["active_from", "active_until"];

/// In percent of the budget.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ActiveWindow {
    pub from: f64,
    pub until: f64,
}

impl Default for ActiveWindow {
    fn default() -> Self {
        Self::WHOLE
    }
}

impl ActiveWindow {
    pub const WHOLE: Self = Self { from: 0.0, until: 100.0 };

    /// Reads `60%`.
    pub fn parse_end(text: &str) -> Result<f64> {
        let percent = text.trim().strip_suffix('%').and_then(|percent| percent.trim().parse().ok());
        let percent = percent.filter(|percent| (0.0..=100.0).contains(percent));
        percent.ok_or_else(|| {
            Error::input(format!("{} is not a share of the budget, such as \"60%\"", quoted(text)))
        })
    }

    pub fn check(self) -> Result<Self> {
        let Self { from, until } = self;
        let [first, last] = WINDOW_KEYS;
        let fault = || {
            Error::input(format!(
                "{first} is {from}% and {last} is {until}%, which leaves the island no time"
            ))
        };
        (0.0 <= from && from < until && until <= 100.0).then_some(self).ok_or_else(fault)
    }

    /// The keys and values of a run file, for each end that is not the budget's own.
    pub fn stated(self) -> impl Iterator<Item = (String, String)> {
        let ends =
            WINDOW_KEYS.into_iter().zip([(self.from, Self::WHOLE.from), (self.until, Self::WHOLE.until)]);
        ends.filter(|(_, (own, usual))| own != usual).map(|(key, (own, _))| (key.into(), format!("{own}%")))
    }

    /// The budget, cut wherever one of the `windows` starts or ends.
    pub fn parts(windows: impl Iterator<Item = Self>) -> Vec<Self> {
        let mut ends: Vec<f64> = windows.flat_map(|window| [window.from, window.until]).collect();
        ends.order_by(f64::total_cmp);
        ends.dedup();
        ends.windows(2).map(|ends| Self { from: ends[0], until: ends[1] }).collect()
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.from < other.until && other.from < self.until
    }

    pub fn is_ahead(self, progress: f64) -> bool {
        progress < self.from / 100.0
    }

    pub fn is_over(self, progress: f64) -> bool {
        self.until < 100.0 && progress >= self.until / 100.0
    }

    pub fn holds(self, progress: f64) -> bool {
        !self.is_ahead(progress) && !self.is_over(progress)
    }

    /// The progress that the island's method is told, so that its schedule fits the active window.
    pub fn within(self, progress: f64) -> f64 {
        let (from, until) = (self.from / 100.0, self.until / 100.0);
        ((progress - from) / (until - from)).clamp(0.0, 1.0)
    }
}
