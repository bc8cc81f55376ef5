//! The whole numbers in which the table counts costs.

use crate::model::Cost;

/// Costs and weights as the tables count them.
pub type Energy = i64;

/// A table entry holds at most this much of soft costs and this much of weights, even if every neighbour
/// crowds onto one channel. So no sequence of moves can overflow it.
pub const SOFT_ROOM: i32 = 1 << 28;
pub const HARD_ROOM: i32 = 1 << 29;

pub struct Scale {
    /// The cost of one unit of energy.
    pub unit: Cost,
    /// Penalties from here up are searched as hard rules, to leave the table's precision to the others.
    pub overwhelming: Option<Cost>,
    /// The largest soft cost of one pair, or 0 if there are none.
    pub largest: Energy,
    /// The most that a hard rule may weigh.
    pub heaviest: i32,
    /// Whether every cost is a whole number of units.
    pub exact: bool,
    /// Present where transmitters may be left out.
    pub service: Option<ServicePrices>,
}

impl Scale {
    /// The nearest number of units. A positive cost never rounds to nothing.
    pub fn energy(&self, cost: Cost) -> i32 {
        cost.in_units(self.unit).min(SOFT_ROOM.into()) as i32
    }

    /// The energy of something that is part of the objective's value, as a priority or the cost of a change is.
    pub fn energy_of_value(&self, value: Cost) -> i32 {
        self.energy(self.service.map_or(value, |prices| prices.of(value)))
    }

    pub fn cost(&self, energy: Energy) -> Cost {
        Cost(self.unit.0.saturating_mul(energy.into()))
    }
}

/// Turns priorities into costs that outweigh interference. Plans are ranked by the priorities themselves, so these
/// only guide the search, unless they are exact.
#[derive(Clone, Copy)]
pub struct ServicePrices {
    /// Each `step` of priority costs `each`.
    pub step: Cost,
    pub each: Cost,
    /// Whether every priority is a whole number of steps, and one step outweighs all interference together.
    pub is_exact: bool,
}

impl ServicePrices {
    pub fn of(self, priority: Cost) -> Cost {
        Cost(self.each.0.saturating_mul(priority.in_units(self.step)))
    }
}

/// Some priority, and the energy that stands for it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loss {
    pub priority: Cost,
    pub energy: Energy,
}

impl Loss {
    /// This and so many times `more`.
    pub fn plus(self, more: Self, times: i32) -> Self {
        Self {
            priority: self.priority + Cost(more.priority.0 * i128::from(times)),
            energy: self.energy + more.energy * Energy::from(times),
        }
    }
}
