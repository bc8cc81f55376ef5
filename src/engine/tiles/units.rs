//! The coarse units in which the tiles count, and whether they are good enough for a plan.

use serde::{Deserialize, Serialize};

use crate::engine::instance::{Energy, Rule};
use crate::engine::state::State;
use crate::tuning::tuning;

/// Added to an entry that its class may not use.
pub const BARRED: u16 = 1 << 15;
/// The most that one soft cost and one hard rule count for. With one limit for both, a crowded cell would rather break
/// a rule than pay its interference.
pub const LARGEST_COST: u16 = 1 << 12;
const LARGEST_WEIGHT: u16 = 1 << 13;
/// A weight keeps so many leading bits, so that a small change leaves the table alone.
const WEIGHT_BITS: u32 = 5;
/// The temperatures that a unit serves. Below them rounding decides the moves, and above them the limits on costs do.
const TEMPERATURES: [f64; 2] = [3.0, 200.0];
/// The factor from one unit to the next.
const COARSER: f64 = 4.0;
/// The tiles are not used if transmitters that pay more than they can count pay this share of the whole.
const MOST_UNCOUNTED: f64 = 0.05;

/// The energy that one unit of a tile's entry stands for.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Unit(pub f64);

impl Unit {
    /// The unit for a `temperature` in an anneal that freezes at `cold`. Costs under half a unit vanish, which on a
    /// real network is most of them. `None` if it is so cold that those matter.
    pub fn at(temperature: f64, cold: f64) -> Option<Self> {
        let mut unit = cold / tuning().cold_in_units;
        while unit > 0.0 && temperature > TEMPERATURES[1] * unit {
            unit *= COARSER;
        }
        (unit > 0.0 && temperature >= TEMPERATURES[0] * unit).then_some(Self(unit))
    }

    #[inline]
    pub fn cost(self, energy: Energy) -> u16 {
        ((energy as f64 / self.0 + 0.5) as u16).min(LARGEST_COST)
    }

    pub fn weight(self, energy: i32) -> u16 {
        let weight = ((f64::from(energy) / self.0) as u16).clamp(1, LARGEST_WEIGHT);
        let dropped = (weight.ilog2() + 1).saturating_sub(WEIGHT_BITS);
        weight >> dropped << dropped
    }

    /// Whether the costs that a plan pays are within the limit, but for a few. Any larger cost is then one to avoid,
    /// and its exact size does not matter. The list of broken rules has to be current.
    pub fn can_count(self, state: &State) -> bool {
        let instance = &state.instance;
        let mut pays_a_weight = vec![false; instance.classes.len()];
        for &rule in state.broken() {
            if let Rule::Pair { classes, .. } = instance.rules.all[rule as usize] {
                classes.into_iter().for_each(|class| pays_a_weight[class as usize] = true);
            }
        }
        let (limit, mut all, mut uncounted) = (self.0 * f64::from(LARGEST_COST), 0.0, 0.0);
        for trx in instance.trxs.movable.iter().map(|&trx| trx as usize) {
            let paid = if pays_a_weight[instance.class(trx)] { 0.0 } else { state.current_cost(trx).into() };
            all += paid;
            uncounted += if paid > limit { paid } else { 0.0 };
        }
        uncounted <= MOST_UNCOUNTED * all
    }
}
