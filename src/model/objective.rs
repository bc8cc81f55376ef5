//! What a plan is judged by.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Cost, Hold};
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
}

impl Objective {
    pub(crate) const ALL: [Self; 6] =
        [Self::Interference, Self::Violations, Self::Span, Self::Highest, Self::Order, Self::Unserved];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Interference => "interference",
            Self::Violations => "violations",
            Self::Span => "span",
            Self::Highest => "highest",
            Self::Order => "order",
            Self::Unserved => "unserved",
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
            Hold::MoveCost(Cost::ZERO) if self.saves_spectrum() => Hold::Free,
            Hold::MoveCost(cost) => self.price(Some(cost)).map_or(Hold::Fixed, Hold::MoveCost),
            Hold::Free | Hold::Fixed => hold,
        }
    }

    /// What is charged for so many broken soft rules, which together have this cost.
    pub(crate) fn charge(self, cost: Cost, rules: u64) -> Cost {
        if self.counts_rules() && cost > Cost::ZERO { Cost::whole(rules) } else { cost }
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
