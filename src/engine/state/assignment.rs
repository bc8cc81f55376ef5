//! Who is on which slot, and whom that brings into conflict.

use super::crowds::Crowds;
use crate::engine::instance::{FAR, Instance, Loss, Rule, Slot};
use crate::engine::kernel::{Form, LANES};
use crate::engine::work;

#[derive(Clone)]
pub struct Assignment {
    pub slots: Vec<Slot>,
    /// The position of each transmitter's slot, or [`FAR`].
    pub positions: Vec<i32>,
    pub unassigned: usize,
    /// The changes from the live plan, where they count.
    pub changes: u64,
    /// Of the transmitters that are left out.
    pub unserved: Loss,
    pub crowds: Crowds,
}

impl Assignment {
    pub fn empty(instance: &Instance) -> Self {
        let count = instance.transmitters();
        Self {
            slots: vec![Slot::NONE; count],
            positions: vec![FAR; count],
            unassigned: count,
            changes: 0,
            unserved: Loss::default(),
            crowds: Crowds::empty(instance),
        }
    }

    #[inline(always)]
    pub fn set(&mut self, instance: &Instance, trx: usize, slot: Slot) {
        let old = std::mem::replace(&mut self.slots[trx], slot);
        self.positions[trx] = if slot == Slot::NONE { FAR } else { instance.grid.position(0, slot) };
        self.unassigned = self.unassigned + usize::from(slot == Slot::NONE) - usize::from(old == Slot::NONE);
        if (old == instance.grid.off_air) != (slot == instance.grid.off_air) {
            let sign = if slot == instance.grid.off_air { 1 } else { -1 };
            self.unserved = self.unserved.plus(instance.losses[instance.class(trx)], sign);
        }
        if !self.crowds.are_none() {
            self.crowds.add(instance.class(trx), old, -1);
            self.crowds.add(instance.class(trx), slot, 1);
        }
        let changes = &instance.changes[instance.class(trx)];
        if !changes.is_empty() {
            let count = |slot: Slot| changes.get(slot.index()).map_or(0, |&count| u64::from(count));
            self.changes = self.changes + count(slot) - count(old);
        }
    }

    /// Calls `found` with each of the first `tracked` rules that `trx` breaks with transmitters below `end`, and how
    /// often. It pays `paid`, and no such rule weighs less than `lightest`. Returns the work.
    #[inline]
    pub fn find_broken(
        &self,
        instance: &Instance,
        weights: &[i32],
        (trx, paid): (usize, i32),
        end: usize,
        (tracked, lightest): (usize, i32),
        mut found: impl FnMut(usize, i32),
    ) -> u64 {
        // Each broken pair accounts for its weight, so the search can end once too little cost is left.
        let (mut unexplained, mut total_work) = (paid, 0);
        for rule in instance.rules.of_class[instance.class(trx)].iter().map(|&rule| rule as usize) {
            if unexplained < lightest || rule >= tracked {
                break;
            }
            let (pairs, work) = self.conflicts(instance, trx, rule, end);
            total_work += work;
            if pairs > 0 {
                unexplained -= pairs * weights[rule];
                found(rule, pairs);
            }
        }
        total_work
    }

    /// How often `trx` breaks `rule` with transmitters below `end`, and the work of finding that out.
    /// The crowds must hold just those transmitters.
    #[inline]
    pub fn conflicts(&self, instance: &Instance, trx: usize, rule: usize, end: usize) -> (i32, u64) {
        match instance.rules.all[rule] {
            Rule::Pair { classes, views, shape } => {
                let side = usize::from(classes[0] as usize != instance.class(trx));
                let other = classes[1 - side] as usize;
                let members = instance.classes[other].members();
                let others = members.start.min(end)..members.end.min(end);
                let (centre, view) = (instance.grid.position(views[side], self.slots[trx]), views[1 - side]);
                if centre == FAR {
                    return (0, work::PAIR);
                }
                let to_itself = if others.contains(&trx) { shape.at(0) } else { 0 };
                if instance.classes[other].is_crowd() {
                    let (pairs, slots) = self.crowds.sum(&instance.grid, other, view, shape, centre);
                    return (pairs - to_itself, work::PAIR * (1 + slots as u64));
                }
                let pairs: i32 = if shape.form == Form::Step && view == 0 {
                    let is_close = |at: &i32| (at - centre).abs() < shape.len as i32;
                    self.positions[others.clone()].iter().map(|at| i32::from(is_close(at))).sum()
                } else {
                    let placed = self.slots[others.clone()].iter().filter(|&&slot| slot != Slot::NONE);
                    placed.map(|&slot| shape.at((instance.grid.position(view, slot) - centre).abs())).sum()
                };
                (pairs - to_itself, work::conflicts(others.len()))
            }
            Rule::Product { trxs, gap } => {
                let is_counted = |&other: &u32| other as usize == trx || (other as usize) < end;
                let positions @ [a, b, c, d] = trxs.map(|trx| self.positions[trx as usize]);
                let is_broken =
                    trxs.iter().all(is_counted) && !positions.contains(&FAR) && (a + b - c - d).abs() < gap;
                (i32::from(is_broken), work::conflicts(LANES))
            }
            Rule::IntermodHits(_) => (0, 0),
        }
    }
}
