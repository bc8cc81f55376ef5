//! The slot of each transmitter, and the rules that it breaks there.

use crate::engine::instance::{FAR, Grid, Instance, Loss, Rule, Slot};
use crate::engine::kernel::{Form, LANES, Shape};
use crate::engine::work;

#[derive(Clone)]
pub struct Assignment {
    pub slots: Vec<Slot>,
    /// The position of each transmitter's slot, or [`FAR`].
    pub positions: Vec<i32>,
    pub unassigned: usize,
    /// The changes from the live plan, where they count.
    pub changes: u64,
    /// What is lost by the transmitters that are left out.
    pub unserved: Loss,
    pub large_classes: LargeClasses,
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
            large_classes: LargeClasses::empty(instance),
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
        if !self.large_classes.is_empty() {
            self.large_classes.add(instance.class(trx), old, -1);
            self.large_classes.add(instance.class(trx), slot, 1);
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
    /// The counts of large classes must hold just those transmitters.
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
                if instance.classes[other].is_large() {
                    let (pairs, slots) = self.large_classes.sum(&instance.grid, other, view, shape, centre);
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

/// For each very large class, how many members each slot has. A conflict with such a class is found by looking at a
/// few slots, and not at each of its members.
#[derive(Clone)]
pub struct LargeClasses(Vec<(usize, Vec<i32>)>);

impl LargeClasses {
    pub fn empty(instance: &Instance) -> Self {
        let large = instance.classes.iter().enumerate().filter(|(_, class)| class.is_large());
        Self(large.map(|(class, _)| (class, vec![0; instance.grid.width()])).collect())
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|(_, counts)| counts.fill(0));
    }

    /// Does nothing for a class that is not large, or for [`Slot::NONE`].
    #[inline]
    pub fn add(&mut self, class: usize, slot: Slot, members: i32) {
        if let Ok(index) = self.0.binary_search_by_key(&class, |(large, _)| *large)
            && let Some(count) = self.0[index].1.get_mut(slot.index())
        {
            *count += members;
        }
    }

    /// The sum of a shape around `centre` over a large class, seen through `view`, and the slots looked at.
    pub fn sum(&self, grid: &Grid, class: usize, view: u16, shape: Shape, centre: i32) -> (i32, usize) {
        let counts = &self.0[self.0.partition_point(|(large, _)| *large < class)].1;
        let slots = match shape.reach().filter(|_| view == 0).map(i64::from) {
            Some(reach) => {
                grid.slot_from(i64::from(centre) - reach + 1)..grid.slot_from(i64::from(centre) + reach)
            }
            None => 0..grid.width(),
        };
        let occupied = slots.clone().filter(|&slot| counts[slot] > 0);
        let sum = occupied
            .map(|slot| counts[slot] * shape.at((grid.position(view, Slot::new(slot)) - centre).abs()));
        (sum.sum(), slots.len())
    }
}
