//! Counts the members of very large classes slot by slot, so that nobody has to go through them one by one.

use crate::engine::instance::{Grid, Instance, Slot};
use crate::engine::kernel::Shape;

/// For each class that [is a crowd](crate::engine::instance::Class::is_crowd), how many members each slot has.
#[derive(Clone)]
pub struct Crowds(Vec<(usize, Vec<i32>)>);

impl Crowds {
    pub fn empty(instance: &Instance) -> Self {
        let crowds = instance.classes.iter().enumerate().filter(|(_, class)| class.is_crowd());
        Self(crowds.map(|(class, _)| (class, vec![0; instance.grid.width()])).collect())
    }

    #[inline(always)]
    pub fn are_none(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(|(_, counts)| counts.fill(0));
    }

    /// Does nothing for a class that is no crowd, or for no slot.
    pub fn add(&mut self, class: usize, slot: Slot, members: i32) {
        if let Ok(index) = self.0.binary_search_by_key(&class, |(crowd, _)| *crowd)
            && let Some(count) = self.0[index].1.get_mut(slot.index())
        {
            *count += members;
        }
    }

    /// The sum of a shape around `centre` over the members of a crowd, seen through `view`, and the slots looked at.
    pub fn sum(&self, grid: &Grid, class: usize, view: u16, shape: Shape, centre: i32) -> (i32, usize) {
        let counts = &self.0[self.0.partition_point(|(crowd, _)| *crowd < class)].1;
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
