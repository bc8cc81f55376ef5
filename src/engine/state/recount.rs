//! Keeps the list of broken rules current, and finds the transmitters that break one.
//!
//! The table says what a transmitter pays, but not for which rules. Finding that out takes longer than a move, so a
//! method that makes many moves in a row lets the list fall behind, and has it recounted once at the end.

use std::mem::replace;

use super::State;
use crate::engine::instance::{Rule, Slot, product_members};
use crate::engine::work;

impl State {
    /// Brings the list of broken rules up to date, if [`Self::slide`] has left it behind.
    #[inline]
    pub fn recount(&mut self) {
        if self.broken.outdated {
            self.count_afresh();
        }
    }

    pub(super) fn count_afresh(&mut self) {
        self.broken.clear();
        self.assignment.large_classes.clear();
        for trx in 0..self.slots().len() {
            self.count_broken(trx, 1, trx);
            self.assignment.large_classes.add(self.instance.class(trx), self.assignment.slots[trx], 1);
        }
        let groups = self.instance.intermod_groups.all.iter().zip(self.intermod.totals());
        for (group, &hits) in groups.filter(|(_, hits)| **hits > 0) {
            self.broken.add(&self.instance.rules, group.rule, hits, self.weights[group.rule]);
        }
        self.work += work::PAIR * self.slots().len() as u64;
    }

    /// Adds the products that `trx` has a part in to the list of broken rules, or takes them out.
    #[inline]
    pub(super) fn count_hits(&mut self, trx: usize, sign: i32) {
        if let Some((rule, hits @ 1..)) = self.intermod.hits(&self.instance, trx, self.slot(trx)) {
            self.broken.add(&self.instance.rules, rule, (sign * hits).into(), self.weights[rule]);
        }
    }

    /// Adds the rules that `trx` breaks with transmitters below `end` to the list, or takes them out.
    #[inline]
    pub(super) fn count_broken(&mut self, trx: usize, sign: i32, end: usize) {
        if self.slot(trx) == Slot::NONE {
            return;
        }
        let (instance, paid) = (&*self.instance, self.current_cost(trx));
        let limits = (self.broken.tracked(), self.broken.lightest);
        let found = |rule, pairs: i32| {
            self.broken.add(&instance.rules, rule, (sign * pairs).into(), self.weights[rule])
        };
        self.work += self.assignment.find_broken(instance, &self.weights, (trx, paid), end, limits, found);
    }

    /// Adds the transmitters that break `rule` to `culprits`. Of a large class, one on each slot is added.
    pub fn find_culprits(&mut self, rule: usize, culprits: &mut Vec<u32>) {
        let [a, b] = match &self.instance.rules.all[rule] {
            Rule::Product { trxs, .. } => return culprits.extend(product_members(trxs)),
            Rule::IntermodHits(group) => {
                let members = &self.instance.intermod_groups.all[*group as usize].members;
                let hits = |trx: usize| self.intermod.hits(&self.instance, trx, self.slot(trx));
                let is_hit = |&trx: &u32| hits(trx as usize).is_some_and(|(_, hits)| hits > 0);
                return culprits.extend(members.iter().map(|member| member.trx).filter(is_hit));
            }
            Rule::Pair { classes, .. } => *classes,
        };
        for class in [a, b].into_iter().take(if a == b { 1 } else { 2 }) {
            let members = self.instance.classes[class as usize].members();
            self.work += work::PAIR * members.len() as u64;
            let breaks_it = |&trx: &usize| {
                self.slot(trx) != Slot::NONE
                    && self.current_cost(trx) >= self.weights[rule]
                    && self.assignment.conflicts(&self.instance, trx, rule, self.slots().len()).0 > 0
            };
            match members.len() {
                1 => culprits.push(members.start as u32),
                _ if self.instance.classes[class as usize].is_large() => {
                    let mut is_taken = vec![false; self.instance.grid.width()];
                    let is_first = |&trx: &usize| {
                        is_taken.get_mut(self.slot(trx).index()).is_some_and(|taken| !replace(taken, true))
                    };
                    culprits.extend(members.filter(is_first).filter(breaks_it).map(|trx| trx as u32));
                }
                _ => culprits.extend(members.filter(breaks_it).map(|trx| trx as u32)),
            }
        }
    }
}
