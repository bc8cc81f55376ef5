//! The kinds of rule on pairs of transmitters, and all that the rest of the crate knows about each.
//!
//! The scorer, the bounds, the reports and the compiler ask a [`Requirement`] what they need, and do not match on its
//! kind. So a new kind is a variant here, with its answers to the questions below. Beyond that it needs its shapes on
//! the search's grid (`engine/compile/terms.rs`), a column of the relations table (`format/native/rules/columns.rs`),
//! and an arm in the reference scorer, which is independent on purpose.

use serde::{Deserialize, Serialize};

use super::{Cell, CellId, Cost, Distance};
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
    /// At most this far apart. It can have a penalty, but no shortfall.
    MaxSeparation(Distance, Price),
}

impl Price {
    /// The cost that it names, unless it is hard.
    pub(crate) fn cost(self) -> Option<Cost> {
        match self {
            Self::Hard => None,
            Self::Penalty(cost) | Self::Shortfall(cost) => Some(cost),
        }
    }

    pub(crate) fn is_free(self) -> bool {
        self.cost() == Some(Cost::ZERO)
    }

    pub(super) fn check(self) -> Result<()> {
        match self.cost().filter(|&cost| cost < Cost::ZERO) {
            Some(cost) => Err(Error::input(format!("a cost cannot be negative, and this is {cost}"))),
            None => Ok(()),
        }
    }
}

/// What a requirement states.
impl Requirement {
    pub(crate) const LARGEST_MODULUS: u32 = 1008;

    /// What audits call its kind, and what a sentence calls one of that kind.
    pub(crate) fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Separation(..) | Self::Override(_) => ("separation", "a separation"),
            Self::Exact(..) => ("exact distance", "an exact distance"),
            Self::Interference { .. } => ("interference", "interference"),
            Self::Handover => ("handover", "a handover"),
            Self::Modulo(..) => ("modulo", "a modulo rule"),
            Self::MaxSeparation(..) => ("maximum separation", "a maximum separation"),
        }
    }

    /// For interference, this is the price of sharing a channel.
    pub(crate) fn price(self) -> Price {
        match self {
            Self::Separation(_, price)
            | Self::Exact(_, price)
            | Self::Modulo(_, price)
            | Self::MaxSeparation(_, price) => price,
            Self::Interference { co, .. } => Price::Penalty(co),
            Self::Handover | Self::Override(_) => Price::Hard,
        }
    }

    /// Every price that it can charge. Only interference has two.
    pub(crate) fn prices(self) -> impl Iterator<Item = Price> {
        let second = if let Self::Interference { adjacent, .. } = self { Some(adjacent) } else { None };
        [self.price()].into_iter().chain(second.map(Price::Penalty))
    }

    pub(crate) fn costs(self) -> impl Iterator<Item = Cost> {
        self.prices().filter_map(Price::cost)
    }

    /// The same requirement at another price, if its kind can have any.
    pub(crate) fn with_price(mut self, new: Price) -> Self {
        match &mut self {
            Self::Separation(_, price)
            | Self::Exact(_, price)
            | Self::Modulo(_, price)
            | Self::MaxSeparation(_, price) => *price = new,
            Self::Interference { .. } | Self::Handover | Self::Override(_) => {}
        }
        self
    }

    pub(crate) fn is_hard(self) -> bool {
        self.price() == Price::Hard
    }

    /// The distance that it names. A shortfall is measured from there.
    pub(crate) fn distance(self) -> Option<Distance> {
        match self {
            Self::Separation(distance, _)
            | Self::Exact(distance, _)
            | Self::Override(distance)
            | Self::MaxSeparation(distance, _) => Some(distance),
            Self::Interference { .. } | Self::Handover | Self::Modulo(..) => None,
        }
    }

    /// That distance, if it asks for nothing but to be at least so far apart.
    pub(crate) fn separation(self) -> Option<Distance> {
        self.distance().filter(|_| matches!(self, Self::Separation(..) | Self::Override(_)))
    }

    /// That distance, if it asks for nothing but to be at most so far apart.
    pub(crate) fn max_separation(self) -> Option<Distance> {
        self.distance().filter(|_| matches!(self, Self::MaxSeparation(..)))
    }

    /// That distance, if it makes two transmitters the two directions of a duplex link.
    pub(crate) fn duplex_distance(self) -> Option<Distance> {
        self.distance().filter(|_| matches!(self, Self::Exact(_, Price::Hard)))
    }

    /// That distance, if the cost grows with how far it is missed.
    pub(crate) fn graded_distance(self) -> Option<Distance> {
        self.distance().filter(|_| matches!(self.price(), Price::Shortfall(_)))
    }

    /// Present if it sees only the residues of the channels modulo this number.
    pub(crate) fn modulus(self) -> Option<u32> {
        if let Self::Modulo(modulus, _) = self { Some(modulus) } else { None }
    }

    /// The co-channel and the adjacent cost, if it is interference. Between codes that is a soft modulo rule.
    pub(crate) fn interference(self) -> Option<[Cost; 2]> {
        match self {
            Self::Interference { co, adjacent } => Some([co, adjacent]),
            _ => self.modulus().and(self.price().cost()).map(|cost| [cost, Cost::ZERO]),
        }
    }

    /// Whether it can make any plan worse.
    pub(crate) fn has_effect(self) -> bool {
        self.separation() != Some(Distance::ZERO) && !self.prices().all(Price::is_free)
    }

    /// Whether it means the same from both ends and counts each time that it is stated. A table that has such a rule
    /// in both directions means it once.
    pub(crate) fn counts_once_with_its_mirror(self) -> bool {
        match self {
            Self::Separation(_, price) | Self::Modulo(_, price) => price != Price::Hard,
            Self::Exact(..) | Self::MaxSeparation(..) => true,
            Self::Interference { .. } | Self::Handover | Self::Override(_) => false,
        }
    }

    /// Codes are equal or differ, and are never near or far.
    pub(crate) fn suits_codes(self) -> bool {
        match self {
            Self::Separation(distance, Price::Hard | Price::Penalty(_)) => distance <= Distance::whole(1),
            Self::Interference { adjacent, .. } => adjacent == Cost::ZERO,
            Self::Handover | Self::Modulo(..) => true,
            Self::Separation(_, Price::Shortfall(_))
            | Self::Exact(..)
            | Self::Override(_)
            | Self::MaxSeparation(..) => false,
        }
    }

    pub(crate) fn check_modulus(modulus: u32) -> Result<u32> {
        let largest = Self::LARGEST_MODULUS;
        let fault =
            || Error::input(format!("a modulus has to be from 2 to {largest}, and this is {modulus}"));
        (2..=largest).contains(&modulus).then_some(modulus).ok_or_else(fault)
    }

    /// Refuses what makes no sense between these cells.
    pub(super) fn check(self, [a, b]: [&Cell; 2], are_one: bool) -> Result<()> {
        if matches!(self, Self::Exact(..)) && (are_one || a.demand != 1 || b.demand != 1) {
            return Err(Error::input(format!(
                "an exact distance needs two different cells of demand 1, unlike {:?} and {:?}",
                a.name, b.name
            )));
        }
        if matches!(self, Self::MaxSeparation(_, Price::Shortfall(_))) {
            return Err(Error::input("a maximum separation can have a penalty, but no shortfall"));
        }
        self.modulus().map(Self::check_modulus).transpose()?;
        self.prices().try_for_each(Price::check)
    }
}

/// How a requirement judges two transmitters. Channels that are `step` apart are adjacent. A handover is never broken
/// itself, but implies separations that are.
impl Requirement {
    #[inline]
    pub(crate) fn is_broken_at(self, distance: Distance, step: Distance) -> bool {
        match self {
            Self::Separation(needed, _) | Self::Override(needed) => distance < needed,
            Self::Exact(needed, _) => distance != needed,
            Self::MaxSeparation(most, _) => distance > most,
            Self::Interference { .. } => distance == Distance::ZERO || distance == step,
            Self::Handover => false,
            Self::Modulo(modulus, _) => distance.0 % Distance::whole(modulus).0 == 0,
        }
    }

    /// What is paid at a distance at which it is broken, or `None` if it is hard.
    pub(crate) fn cost_at(self, distance: Distance) -> Option<Cost> {
        match (self, self.graded_distance()) {
            (Self::Interference { adjacent, .. }, _) if distance > Distance::ZERO => Some(adjacent),
            (_, Some(needed)) => Some(self.price().cost()?.per(Distance((needed.0 - distance.0).abs()))),
            (_, None) => self.price().cost(),
        }
    }

    /// It is kept at this distance and at any greater one, so the scorer need not look at pairs that are further apart.
    pub(crate) fn reach(self, step: Distance) -> Distance {
        match self {
            Self::Separation(distance, _) | Self::Override(distance) => distance,
            Self::Interference { .. } => Distance(step.0 + Distance::LEAST.0),
            Self::Handover => Distance::ZERO,
            Self::Exact(..) | Self::Modulo(..) | Self::MaxSeparation(..) => Distance(i64::MAX),
        }
    }

    /// The most by which its distance can be missed in a spectrum of this `width`.
    pub(crate) fn largest_miss(self, width: Distance) -> Distance {
        self.separation().unwrap_or_else(|| self.distance().unwrap_or_default().max(width))
    }

    /// The most that one pair can pay in such a spectrum.
    pub(crate) fn largest_cost(self, width: Distance) -> Cost {
        let cost = self.costs().max().unwrap_or_default();
        if self.graded_distance().is_some() { cost.per(self.largest_miss(width)) } else { cost }
    }

    /// Completes "A and B …" for a pair that breaks it. A separation is worded by where it comes from.
    pub(crate) fn fault(self, actual: Distance) -> Option<String> {
        match self {
            Self::Exact(needed, _) => Some(format!("are {actual} apart, and need exactly {needed}")),
            Self::MaxSeparation(most, _) => Some(format!("are {actual} apart, and may be at most {most}")),
            Self::Interference { .. } => Some("interfere".into()),
            Self::Modulo(modulus, _) => Some(format!("are equal modulo {modulus}")),
            Self::Separation(..) | Self::Handover | Self::Override(_) => None,
        }
    }
}

/// What the lower bounds may conclude from a requirement. A kind that tells them nothing only weakens them.
impl Requirement {
    /// A distance that the two transmitters keep in every feasible plan.
    pub(crate) fn least_distance(self) -> Option<Distance> {
        self.separation().filter(|_| self.is_hard()).or(self.duplex_distance())
    }

    /// A distance below which every pair pays a flat penalty.
    pub(crate) fn penalised_below(self, step: Distance) -> Option<Distance> {
        match self {
            Self::Separation(distance, Price::Penalty(_)) => Some(distance),
            Self::Interference { adjacent, .. } if adjacent > Cost::ZERO => Some(self.reach(step)),
            _ => None,
        }
    }

    /// The least that a pair pays if it is closer than `level`, or `None` if that breaks a hard rule. No two different
    /// channels are closer than `least_gap`.
    pub(crate) fn least_cost_below(
        self,
        level: Distance,
        step: Distance,
        least_gap: Distance,
    ) -> Option<Cost> {
        let farthest = Distance(level.0 - Distance::LEAST.0);
        match self {
            Self::Separation(needed, _) | Self::Exact(needed, _) if needed >= level => self.cost_at(farthest),
            Self::Interference { .. } | Self::Modulo(..) if level == Distance::LEAST => self.price().cost(),
            Self::Interference { co, .. } if farthest < step && least_gap >= step => Some(co),
            Self::Interference { co, adjacent } if farthest == step && least_gap >= step => {
                Some(co.min(adjacent))
            }
            _ => Some(Cost::ZERO),
        }
    }
}

/// A requirement between two cells, or within one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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
