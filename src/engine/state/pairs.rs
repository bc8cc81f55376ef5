//! What two transmitters pay each other, worked out from their pair cost. Products play no part in it.

use crate::engine::instance::{Energy, FAR, Instance, PairCost, Rule, Slot};

/// An instance under one island's weights.
#[derive(Clone, Copy)]
pub struct Pairs<'a> {
    pub(super) instance: &'a Instance,
    pub(super) weights: &'a [i32],
}

impl Pairs<'_> {
    /// What a member of `class` on `slot` and a transmitter on `other` pay for their pair cost.
    #[inline(always)]
    pub fn pay(self, class: usize, pair_cost: &PairCost, slot: Slot, other: Slot) -> i32 {
        let positions = &self.instance.grid.views[0].positions;
        let close = (positions[slot.index()] - positions[other.index()]).abs() < pair_cost.gap;
        let apart = slot.0.abs_diff(other.0);
        let usual = pair_cost.co * i32::from(apart == 0)
            + pair_cost.adjacent * i32::from(apart == 1)
            + self.weights[pair_cost.rule as usize] * i32::from(close);
        let usual = usual * i32::from(slot != self.instance.grid.off_air);
        if pair_cost.more == 0 { usual } else { usual + self.pay_more(class, pair_cost, slot, other) }
    }

    /// What two transmitters would pay each other on these slots.
    pub fn between(self, trx: usize, slot: Slot, other: usize, other_slot: Slot) -> Energy {
        let class = self.instance.class(trx);
        self.pay(class, &self.instance.pair_cost(class, self.instance.class(other)), slot, other_slot).into()
    }

    /// What the table overstates a swap by, since each of the two still counts the other on the slot that it leaves:
    /// pay(x, x) + pay(y, y) - pay(x, y) - pay(y, x), for two different slots.
    #[inline(always)]
    pub fn swap_correction(self, class: usize, pair_cost: &PairCost, x: Slot, y: Slot) -> Energy {
        let positions = &self.instance.grid.views[0].positions;
        let clears =
            ((positions[x.index()] - positions[y.index()]).abs() >= pair_cost.gap) & (pair_cost.gap > 0);
        let usual = pair_cost.co - pair_cost.adjacent * i32::from(x.0.abs_diff(y.0) == 1)
            + self.weights[pair_cost.rule as usize] * i32::from(clears);
        let off_air = self.instance.grid.off_air;
        (2 - Energy::from((x == off_air) | (y == off_air))) * Energy::from(usual)
            + if pair_cost.more == 0 { 0 } else { self.swap_correction_more(class, pair_cost, x, y) }
    }

    fn swap_correction_more(self, class: usize, pair_cost: &PairCost, x: Slot, y: Slot) -> Energy {
        let more = |x, y| Energy::from(self.pay_more(class, pair_cost, x, y));
        more(x, x) + more(y, y) - more(x, y) - more(y, x)
    }

    fn pay_more(self, class: usize, pair_cost: &PairCost, slot: Slot, other: Slot) -> i32 {
        let (grid, rules) = (&self.instance.grid, &self.instance.rules);
        let pay = |&rule: &u32| match rules.all[rule as usize] {
            Rule::Pair { classes, views, shape } => {
                let (first, second) =
                    if classes[0] as usize == class { (slot, other) } else { (other, slot) };
                let (first, second) = (grid.position(views[0], first), grid.position(views[1], second));
                self.weights[rule as usize] * shape.at((first - second).abs()) * i32::from(first != FAR)
            }
            Rule::Product { .. } | Rule::IntermodHits(_) => 0,
        };
        rules.more[pair_cost.more as usize].iter().map(pay).sum()
    }
}
