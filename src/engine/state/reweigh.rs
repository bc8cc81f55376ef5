//! Changes what rules weigh, and the table with them. When and by how much is up to `engine::weights`.
//!
//! The hard rules always have weights. A method can ask for the soft rules to have them too, and what
//! a soft rule then weighs above its price steers the search without counting as cost.

use super::State;
use super::broken::BrokenRules;
use crate::engine::instance::{Energy, Rule};
use crate::engine::work;

impl State {
    pub fn weight(&self, rule: usize) -> i32 {
        self.weights[rule]
    }

    /// The number of rules that have weights. They are the first.
    #[inline]
    pub fn weighted(&self) -> usize {
        self.broken.tracked()
    }

    /// Gives weights to all soft rules but co-channel and adjacent-channel costs.
    pub fn weigh_soft_rules(&mut self) {
        let count = self.instance.rules.all.len();
        self.broken = BrokenRules::new(count, self.weights[..count].iter().copied().min().unwrap_or(1));
        self.count_afresh();
    }

    /// Gives a rule a new weight, as far as the table has room for it. A soft rule weighs at least its price.
    pub fn set_weight(&mut self, rule: usize, weight: Energy) {
        let (rules, price) = (&self.instance.rules, self.instance.rules.prices[rule]);
        let most =
            if rule < rules.hard { self.instance.scale.heaviest } else { price + rules.surcharge_room };
        let weight = weight.clamp(price.into(), most.into()) as i32;
        let change = weight - self.weights[rule];
        if change == 0 {
            return;
        }
        self.recount();
        let (instance, assignment) = (&*self.instance, &self.assignment);
        match instance.rules.all[rule] {
            Rule::Pair { classes: [a, b], views: [first, second], shape } => {
                let sides = [(a, b, [first, second]), (b, a, [second, first])];
                for (from, to, views) in sides.into_iter().take(if a == b { 1 } else { 2 }) {
                    let slots = &assignment.slots[instance.classes[from as usize].members()];
                    self.work += self.table.add_shape(instance, to as usize, (shape, views), slots, change);
                }
            }
            Rule::Product { trxs, gap } => {
                self.table.add_product(instance, (trxs, gap), &assignment.positions, change, None)
            }
            Rule::IntermodHits(group) => {
                let group = &instance.intermod_groups.all[group as usize];
                self.work += self.intermod.reweigh(instance, &mut self.table, group, change);
            }
        }
        let added = Energy::from(change) * self.broken.pairs(rule) as Energy;
        self.energy += added;
        self.broken.energy += added;
        self.weights[rule] = weight;
        self.broken.lightest = self.broken.lightest.min(weight);
    }

    /// Replaces every weighted rule's weight by a function of its number and its weight.
    pub fn reweigh(&mut self, weight: impl Fn(&Self, usize, Energy) -> Energy) {
        self.recount();
        let count = self.weighted();
        (0..count).for_each(|rule| self.set_weight(rule, weight(self, rule, self.weights[rule].into())));
        self.broken.lightest = self.weights[..count].iter().copied().min().unwrap_or(i32::MAX);
        self.work += work::WEIGHT * count as u64;
    }

    pub fn change_penalty(&self) -> Energy {
        self.change_penalty.into()
    }

    /// Sets what each change from the live plan adds to the energy, as far as the table has room for it.
    pub fn set_change_penalty(&mut self, penalty: Energy) {
        // A duplex pair can make two changes.
        let most = self.instance.scale.heaviest / 2;
        let rise = penalty.clamp(0, most.into()) as i32 - self.change_penalty;
        if rise != 0 {
            self.table.add_change_penalty(&self.instance, rise);
            self.work += work::change_penalty(self.instance.changes.items().len());
            self.energy += Energy::from(rise) * self.changes() as Energy;
            self.change_penalty += rise;
        }
    }
}
