//! Counts changes from the live plan, and charges a toll on them.

use super::State;
use crate::engine::grid::Slot;
use crate::engine::scale::Energy;

impl State {
    pub fn changes(&self) -> u64 {
        self.changes
    }

    pub fn toll(&self) -> Energy {
        self.toll.into()
    }

    pub(super) fn count_change(&mut self, class: usize, old: Slot, new: Slot) {
        let count =
            |slot: Slot| self.instance.changes[class].get(slot.index()).map_or(0, |&count| u64::from(count));
        self.changes = self.changes + count(new) - count(old);
    }

    /// Sets the toll, as far as the table has room for it.
    pub fn set_toll(&mut self, toll: Energy) {
        let rise = toll.clamp(0, (self.instance.scale.heaviest / 2).into()) as i32 - self.toll;
        if rise == 0 {
            return;
        }
        let (instance, table): (_, &mut [i32]) = (&*self.instance, bytemuck::cast_slice_mut(&mut self.table));
        for class in 0..instance.classes.len() {
            for (entry, &count) in table[instance.row(class)..].iter_mut().zip(&instance.changes[class]) {
                *entry += rise * i32::from(count);
            }
        }
        self.work += instance.changes.items().len() as u64 / 3;
        self.energy += Energy::from(rise) * self.changes as Energy;
        self.toll += rise;
    }
}
