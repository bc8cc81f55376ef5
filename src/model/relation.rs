//! What one cell asks of another, as the input states it.

use serde::{Deserialize, Serialize};

use super::{CellId, Cost, Distance};
use crate::error::{Error, Result};

/// What it means to break a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Price {
    /// The plan is infeasible.
    Hard,
    /// This much is paid.
    Penalty(Cost),
    /// This much is paid for each unit by which the distance misses.
    Shortfall(Cost),
}

/// A requirement on every pair of transmitters from two cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Requirement {
    /// At least this far apart.
    Separation(Distance, Price),
    /// Exactly this far apart, as the two directions of a duplex link are.
    Exact(Distance, Price),
    /// What the first cell suffers from the second. The two directions add.
    Interference {
        /// The cost on the same channel.
        co: Cost,
        /// The cost one step apart.
        adjacent: Cost,
    },
    /// Calls pass from the first cell to the second, so the problem's handover separation applies.
    Handover,
    /// A hard separation that replaces the co-cell, co-site and handover ones, even if it is smaller.
    Override(Distance),
    /// Different modulo this number, which is from 2 to 1,008. A shortfall is paid once, as a penalty is.
    Modulo(u32, Price),
}

impl Price {
    /// The cost that it names, unless it is hard.
    pub(crate) fn cost(self) -> Option<Cost> {
        match self {
            Self::Hard => None,
            Self::Penalty(cost) | Self::Shortfall(cost) => Some(cost),
        }
    }
}

impl Requirement {
    pub(crate) const LARGEST_MODULUS: u32 = 1008;

    pub(crate) fn check_modulus(modulus: u32) -> Result<u32> {
        let largest = Self::LARGEST_MODULUS;
        let fault =
            || Error::input(format!("a modulus has to be from 2 to {largest}, and this is {modulus}"));
        (2..=largest).contains(&modulus).then_some(modulus).ok_or_else(fault)
    }

    /// The costs that it names.
    pub(crate) fn costs(self) -> impl Iterator<Item = Cost> {
        let costs = match self {
            Self::Interference { co, adjacent } => [Some(co), Some(adjacent)],
            Self::Separation(_, price) | Self::Exact(_, price) | Self::Modulo(_, price) => {
                [price.cost(), None]
            }
            Self::Handover | Self::Override(_) => [None; 2],
        };
        costs.into_iter().flatten()
    }
}

/// A requirement between two cells, or within one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    pub from: CellId,
    pub to: CellId,
    pub requirement: Requirement,
}

impl Relation {
    /// The two cells, lower first.
    pub fn pair(&self) -> (CellId, CellId) {
        (self.from.min(self.to), self.from.max(self.to))
    }
}
