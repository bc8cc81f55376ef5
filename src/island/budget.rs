//! Amounts of time and of work, as users state them.

use std::fmt;
use std::str::FromStr;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, quoted};

/// Ten years. Anything longer is a slip.
const LONGEST: Duration = Duration::from_secs(315_360_000);

/// How long a run may search.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Budget {
    /// Wall-clock time.
    Time(Duration),
    /// Counted work over all islands, about 1e9 to a core-second. Such a run is reproducible.
    Work(u64),
}

impl Budget {
    /// When a run that began at `started` has to end, if its budget is time.
    pub(crate) fn deadline(self, started: Instant) -> Option<Instant> {
        match self {
            Self::Time(time) => started.checked_add(time),
            Self::Work(_) => None,
        }
    }
}

/// The time between two migrations.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Interval {
    /// This percentage of the budget.
    Percent(f64),
    /// This much wall-clock time.
    Time(Duration),
}

/// Reads `90`, `2.5s`, `5m` or `1h 30m`.
pub fn parse_duration(text: &str) -> Result<Duration> {
    let parsed = match text.parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        // To humantime, a capital M is a month.
        Err(_) => humantime::parse_duration(&text.to_lowercase()).ok(),
    };
    let parsed = parsed.filter(|&duration| duration <= LONGEST);
    parsed.ok_or_else(|| {
        Error::input(format!(
            "{} is not a duration such as 90, 30s, 5m or 8h, of at most ten years",
            quoted(text)
        ))
    })
}

/// Reads `2e9`.
pub fn parse_work(text: &str) -> Result<u64> {
    let work = text.replace('_', "").parse::<f64>().ok().filter(|work| (0.0..=1e18).contains(work));
    work.map(|work| work as u64).ok_or_else(|| {
        Error::input(format!("{} is not an amount of work from 0 to 1e18, such as 2e9", quoted(text)))
    })
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some(percent) = text.trim().strip_suffix('%') else {
            return match parse_duration(text)? {
                Duration::ZERO => Err(Error::input("the interval cannot be 0")),
                duration => Ok(Self::Time(duration)),
            };
        };
        let percent = percent.trim().parse().ok().filter(|percent| (0.001..=100.0).contains(percent));
        percent
            .map(Self::Percent)
            .ok_or_else(|| Error::input(format!("{} is not a share from 0.001% to 100%", quoted(text))))
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Percent(percent) => write!(f, "{percent}%"),
            Self::Time(duration) => write!(f, "{}s", duration.as_secs_f64()),
        }
    }
}
