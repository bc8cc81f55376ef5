//! Bit masks for problems that are nothing but hard separations on evenly spaced channels.
//!
//! Each slot has one bit for each class that may not use it. Placing a transmitter is then a few
//! word operations, however many neighbours it has, and constructions run many times faster than on the table.

use super::grid::Slot;
use super::instance::Instance;
use crate::model::{Cost, Distance, Objective};

const MOST_CLASSES: usize = 1024;
const WIDEST_GAP: usize = 64;

pub struct Masks {
    /// The words that hold one bit for each class.
    pub words: usize,
    /// No separation reaches this far.
    pub reach: usize,
    /// For each class, the classes that it bars from `reach - 1` slots below it to as many above.
    barred: Vec<u64>,
    /// An empty spectrum, with room to overshoot the grid.
    empty: Vec<u64>,
}

impl Masks {
    pub fn new(instance: &Instance) -> Option<Self> {
        let (count, grid) = (instance.classes.len(), &instance.grid);
        let bonds = |class: usize| {
            let others = instance.neighbours[class].iter().map(|other| (other.class as usize, other.bond));
            others.chain([(class, instance.classes[class].own)])
        };
        let reach = (0..count).flat_map(bonds).map(|(_, bond)| bond.gap as usize).max()?.max(1);
        let plain = instance.objective.saves_spectrum()
            && count <= MOST_CLASSES
            && reach <= WIDEST_GAP
            && grid.range as usize + 1 == grid.width()
            && grid.views.len() == 1
            && instance.more_rules.items().is_empty()
            && instance.changes.items().is_empty()
            && !instance.has_products();
        if !plain {
            return None;
        }
        let (words, length) = (count.div_ceil(64), 2 * reach - 1);
        let (mut barred, mut empty) =
            (vec![0; count * length * words], vec![0; (2 * grid.width() + length) * words]);
        for class in 0..count {
            for (other, bond) in bonds(class) {
                for offset in (0..length).filter(|offset| offset.abs_diff(reach - 1) < bond.gap as usize) {
                    barred[(class * length + offset) * words + other / 64] |= 1 << (other % 64);
                }
            }
            for slot in grid.slots().filter(|slot| instance.domain(class).mask[slot.index()] != 0) {
                empty[(slot.index() + reach - 1) * words + class / 64] |= 1 << (class % 64);
            }
        }
        Some(Self { words, reach, barred, empty })
    }

    /// The classes that a member of `class` bars, slot by slot from `reach - 1` below it.
    #[inline]
    pub fn barred_by(&self, class: usize) -> &[u64] {
        let length = (2 * self.reach - 1) * self.words;
        &self.barred[class * length..][..length]
    }
}

impl Instance {
    /// Whether the aim is a short span for a few cells with many transmitters each, on channels that all may use.
    pub fn has_high_demands(&self) -> bool {
        const FEW: usize = 256;
        self.masks.is_some()
            && self.objective != Objective::Order
            && self.classes.len() <= FEW
            && 2 * self.transmitters() >= 3 * self.classes.len()
            && (0..self.classes.len()).all(|class| self.domain(class).slots.len() == self.grid.width())
    }

    /// The span or the highest channel of a plan that reaches over `extent` evenly spaced slots.
    pub fn value_of_extent(&self, extent: usize) -> Cost {
        let span = Distance(self.grid.unit.0 * (extent as i64 - 1));
        if self.objective == Objective::Span {
            span.into()
        } else {
            (self.grid.channels[0].unwrap_or_default() + span).into()
        }
    }

    /// The slots, or under `order` the channels, that a plan of this value takes.
    pub fn extent_of_value(&self, value: Cost) -> usize {
        let lowest = if self.objective == Objective::Highest {
            self.grid.channels[0].unwrap_or_default().into()
        } else {
            Cost::ZERO
        };
        match self.objective {
            Objective::Order => (value.0 / Cost::whole(1).0) as usize,
            _ => self.grid.slot_from(((value - lowest).0 / Cost::from(self.grid.unit).0) as i64) + 1,
        }
    }
}

/// A spectrum that is being filled. It is twice as wide as the grid, so that poor attempts can still be ranked.
pub struct Occupancy<'a> {
    masks: &'a Masks,
    barred: Vec<u64>,
    /// No lower slot is free for each class.
    lowest: Vec<u32>,
    length: usize,
}

impl<'a> Occupancy<'a> {
    pub fn new(masks: &'a Masks, instance: &Instance) -> Self {
        Self {
            masks,
            barred: masks.empty.clone(),
            lowest: vec![0; instance.classes.len()],
            length: 2 * instance.grid.width(),
        }
    }

    /// The classes that may not use `slot`.
    #[inline]
    pub fn barred_at(&self, slot: usize) -> &[u64] {
        &self.barred[(slot + self.masks.reach - 1) * self.masks.words..][..self.masks.words]
    }

    #[inline]
    pub fn place(&mut self, class: usize, slot: usize) {
        let words = self.barred[slot * self.masks.words..].iter_mut();
        words.zip(self.masks.barred_by(class)).for_each(|(word, barred)| *word |= barred);
    }

    /// Puts a member of `class` on its lowest free slot, or on the last if none is free.
    #[inline]
    pub fn place_lowest(&mut self, class: usize) -> Slot {
        let mut slot = self.lowest[class] as usize;
        while slot + 1 < self.length && self.barred_at(slot)[class / 64] >> (class % 64) & 1 != 0 {
            slot += 1;
        }
        self.lowest[class] = slot as u32;
        self.place(class, slot);
        Slot::new(slot)
    }
}
