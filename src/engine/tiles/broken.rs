//! Finds the hard rules that the plan on the tiles breaks.
//!
//! The rows of a class's members are folded into a set of 64 bits, and widened by each distance that a rule can reach.
//! One AND then clears nearly every rule, and only the rest are counted pair by pair.

use std::ops::Range;

use super::region::Trx;
use crate::engine::instance::{Instance, Rule};
use crate::engine::kernel::Shape;

/// The members of the two classes of a rule, and its shape.
pub fn sides(instance: &Instance, rule: usize) -> ([usize; 2], [Range<usize>; 2], Shape) {
    let Rule::Pair { classes, shape, .. } = instance.rules.all[rule] else {
        unreachable!("tiles have no products")
    };
    let classes = classes.map(|class| class as usize);
    (classes, classes.map(|class| instance.classes[class].members()), shape)
}

/// Calls `found` with each two transmitters that break a rule.
#[inline]
pub fn for_each_pair(instance: &Instance, trxs: &[Trx], rule: usize, mut found: impl FnMut([usize; 2])) {
    let ([a, b], [first, second], shape) = sides(instance, rule);
    for one in first {
        for other in if a == b { one + 1 } else { second.start }..second.end {
            if shape.at(trxs[one].row.abs_diff(trxs[other].row).into()) > 0 {
                found([one, other]);
            }
        }
    }
}

pub struct RuleFilter {
    /// For each class: the rows at which its members crowd each other, and then their rows widened by 0, 1 and so on.
    sets: Vec<u64>,
    per_class: usize,
    /// For each hard rule, two sets that meet if it is broken.
    tests: Vec<[u32; 2]>,
}

impl RuleFilter {
    pub fn new(instance: &Instance, reach: usize) -> Self {
        let per_class = reach + 2;
        let test = |rule| {
            let ([a, b], _, shape) = sides(instance, rule);
            let [in_a, in_b] = if a == b { [0, 0] } else { [shape.reach().unwrap_or(0) as usize, 1] };
            [(a * per_class + in_a) as u32, (b * per_class + in_b) as u32]
        };
        let tests = (0..instance.rules.hard).map(test).collect();
        Self { sets: vec![0; instance.classes.len() * per_class], per_class, tests }
    }

    pub fn broken(&mut self, instance: &Instance, trxs: &[Trx]) -> Vec<u32> {
        for (class, sets) in instance.classes.iter().zip(self.sets.chunks_exact_mut(self.per_class)) {
            let gap = class.own.gap.max(1) as u32;
            let too_close = ((1_u64 << (2 * gap - 1)) - 1).rotate_right(gap - 1);
            let (mut crowded, mut rows) = (0, 0_u64);
            for trx in &trxs[class.members()] {
                crowded |= rows & too_close.rotate_left(trx.row.into());
                rows |= 1_u64.rotate_left(trx.row.into());
            }
            sets[0] = crowded;
            for set in &mut sets[1..] {
                *set = rows;
                rows |= rows.rotate_left(1) | rows.rotate_right(1);
            }
        }
        let mut broken = Vec::new();
        for (rule, &[a, b]) in self.tests.iter().enumerate() {
            if self.sets[a as usize] & self.sets[b as usize] != 0 {
                let mut is_broken = false;
                for_each_pair(instance, trxs, rule, |_| is_broken = true);
                broken.extend(is_broken.then_some(rule as u32));
            }
        }
        broken
    }
}
