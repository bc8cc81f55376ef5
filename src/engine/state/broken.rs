//! The list of the weighted rules that are broken.

use serde::{Deserialize, Serialize};

use crate::engine::instance::{Energy, RuleSet};
use crate::model::Cost;

#[derive(Clone, Serialize, Deserialize)]
pub struct BrokenRules {
    pub rules: Vec<u32>,
    /// For each weighted rule, the pairs that break it and its place in `rules`.
    counts: Vec<(u64, u32)>,
    /// Those pairs, over the rules that are truly hard.
    pub violations: u64,
    /// Their true cost, over the rules that stand for overwhelming penalties.
    pub penalties: Cost,
    /// Their weights, less the prices of the soft ones.
    pub energy: Energy,
    /// No weighted rule weighs less, so a transmitter that pays less breaks none.
    pub lightest: i32,
    /// Whether moves have been made that all this does not show yet.
    pub outdated: bool,
}

impl BrokenRules {
    /// None of the first `tracked` rules is broken.
    pub fn new(tracked: usize, lightest: i32) -> Self {
        let (rules, counts) = (Vec::new(), vec![(0, 0); tracked]);
        Self { rules, counts, violations: 0, penalties: Cost::ZERO, energy: 0, lightest, outdated: false }
    }

    pub fn tracked(&self) -> usize {
        self.counts.len()
    }

    /// The pairs that break a rule.
    pub fn pairs(&self, rule: usize) -> u64 {
        self.counts[rule].0
    }

    pub fn clear(&mut self) {
        self.rules.drain(..).for_each(|rule| self.counts[rule as usize] = (0, 0));
        (self.violations, self.penalties, self.energy, self.outdated) = (0, Cost::ZERO, 0, false);
    }

    /// Notes that so many more pairs, or if negative fewer, break a rule of this weight.
    pub fn add(&mut self, set: &RuleSet, rule: usize, pairs: i64, weight: i32) {
        let (count, place) = self.counts[rule];
        self.counts[rule].0 = count.wrapping_add_signed(pairs);
        if count == 0 {
            self.counts[rule].1 = self.rules.len() as u32;
            self.rules.push(rule as u32);
        } else if self.counts[rule].0 == 0 {
            self.rules.swap_remove(place as usize);
            if let Some(&moved) = self.rules.get(place as usize) {
                self.counts[moved as usize].1 = place;
            }
        }
        self.energy += pairs * Energy::from(weight);
        match set.penalties.get(rule) {
            Some(&Cost::ZERO) => self.violations = self.violations.wrapping_add_signed(pairs),
            Some(penalty) => self.penalties += Cost(penalty.0 * i128::from(pairs)),
            None => self.energy -= pairs * Energy::from(set.prices[rule]),
        }
    }
}
