//! What a plan is judged by, and how the values of that are written for people.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Channel, Cost, Hold, Numbering};
use crate::error::{Error, Result, unknown};

/// What to minimise. Any plan without hard violations beats any plan with one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Objective {
    /// The sum of all soft costs.
    #[default]
    Interference,
    /// The number of broken soft rules.
    Violations,
    /// The highest channel used minus the lowest.
    Span,
    /// The highest channel used.
    Highest,
    /// The number of different channels used.
    Order,
    /// The summed priority of the transmitters that get no channel. A plan may then leave some out, and ties go to less
    /// interference.
    Unserved,
    /// The transmitters that have to be retuned from the live plan. Ties go to less interference.
    Changes,
}

impl Objective {
    pub(crate) const ALL: [Self; 7] = [
        Self::Interference,
        Self::Violations,
        Self::Span,
        Self::Highest,
        Self::Order,
        Self::Unserved,
        Self::Changes,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Interference => "interference",
            Self::Violations => "violations",
            Self::Span => "span",
            Self::Highest => "highest",
            Self::Order => "order",
            Self::Unserved => "unserved",
            Self::Changes => "changes",
        }
    }

    /// Whether the aim is to use little spectrum, which makes every rule hard.
    pub(crate) fn saves_spectrum(self) -> bool {
        matches!(self, Self::Span | Self::Highest | Self::Order)
    }

    /// Whether a broken soft rule costs 1, whatever its price and however far it misses.
    pub(crate) fn counts_rules(self) -> bool {
        self == Self::Violations
    }

    /// What breaking one rule with this flat penalty is charged. `None` stands for a hard rule.
    pub(crate) fn price(self, penalty: Option<Cost>) -> Option<Cost> {
        penalty.filter(|_| !self.saves_spectrum()).map(|cost| self.charge(cost, 1))
    }

    /// How firmly a transmitter is in effect tied to its channel.
    pub(crate) fn hold(self, hold: Hold) -> Hold {
        match hold {
            Hold::MoveCost(_) if self == Self::Changes => Hold::Free,
            Hold::MoveCost(Cost::ZERO) if self.saves_spectrum() => Hold::Free,
            Hold::MoveCost(cost) => self.price(Some(cost)).map_or(Hold::Fixed, Hold::MoveCost),
            Hold::Free | Hold::Fixed => hold,
        }
    }

    /// What is charged for so many broken soft rules, which together have this cost.
    pub(crate) fn charge(self, cost: Cost, rules: u64) -> Cost {
        match self {
            Self::Changes => Cost::ZERO,
            _ if self.counts_rules() && cost > Cost::ZERO => Cost::whole(rules),
            _ => cost,
        }
    }

    /// What each change from the live plan adds to the value, unless the user sets a price.
    pub(crate) fn change_cost(self) -> Cost {
        Cost::whole(u64::from(self == Self::Changes))
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|objective| objective.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| unknown("objective", name, Self::ALL.map(Self::name)))
    }
}

/// Under the objective `highest` a value is a position in the spectrum, so that lower is always better. Where channel
/// numbers wrap round, people read and write it as the number of the channel there. Any other value is written as it
/// is.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Notation(pub(crate) Numbering);

impl Notation {
    pub fn is_plain(self) -> bool {
        self.0 == Numbering::Plain
    }

    pub fn written(self, value: Cost) -> Cost {
        value + shift(value.to_f64(), |position| self.0.number(position))
    }

    /// The value that `written` stands for.
    pub fn meant(self, written: Cost) -> Cost {
        written + shift(written.to_f64(), |number| self.0.position(number))
    }

    pub fn written_f64(self, value: f64) -> f64 {
        value + shift(value, |position| self.0.number(position)).to_f64()
    }

    pub fn meant_f64(self, written: f64) -> f64 {
        written + shift(written, |number| self.0.position(number)).to_f64()
    }
}

/// How far `map` moves the whole channel at or below `value`.
fn shift(value: f64, map: impl Fn(Channel) -> Channel) -> Cost {
    let channel = Channel::whole(value.floor() as i32);
    Cost::from(map(channel)) - Cost::from(channel)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_follow_the_frequency_and_are_written_as_numbers() {
        let notation = Notation(Numbering::ArfcnWith850);
        let rising = [128, 251, 975, 1023, 0, 124, 512].map(Cost::whole);
        let values = rising.map(|number| notation.meant(number));
        assert!(values.is_sorted());
        assert_eq!(values.map(|value| notation.written(value)), rising);
        assert_eq!([-0.5, f64::INFINITY].map(|value| notation.written_f64(value)), [1023.5, f64::INFINITY]);
    }
}
