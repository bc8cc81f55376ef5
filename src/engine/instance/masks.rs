//! Bit masks for problems that are nothing but hard separations on evenly spaced channels.
//!
//! Each slot has one bit for each class that may not use it. Placing a transmitter is then a few
//! word operations, however many neighbours it has, and constructions run many times faster than on the table.

use super::classes::{Class, Domain};
use super::graph::Graph;
use super::grid::{Grid, Slot};

const MOST_CLASSES: usize = 1024;
const WIDEST_GAP: usize = 64;

pub struct Masks {
    /// The words that hold one bit for each class.
    words: usize,
    /// No separation reaches this far.
    pub reach: usize,
    /// For each class, the classes that it bars from `reach - 1` slots below it to as many above.
    barred: Vec<u64>,
    /// An empty spectrum, with room to overshoot the grid.
    empty: Vec<u64>,
    classes: usize,
    width: usize,
}

impl Masks {
    /// Every pair cost has to be a plain separation. Returns `None` where the masks would be too large to pay.
    pub fn new(grid: &Grid, classes: &[Class], domains: &[Domain], graph: &Graph) -> Option<Self> {
        let count = classes.len();
        let pair_costs = |class: usize| {
            let others = graph.edges.pair_costs(class);
            others.chain([(class, classes[class].own)])
        };
        let reach = (0..count).flat_map(pair_costs).map(|(_, cost)| cost.gap as usize).max()?.max(1);
        if count > MOST_CLASSES || reach > WIDEST_GAP || !grid.is_even() || grid.views.len() > 1 {
            return None;
        }
        let (words, length) = (count.div_ceil(64), 2 * reach - 1);
        let (mut barred, mut empty) =
            (vec![0; count * length * words], vec![0; (2 * grid.width() + length) * words]);
        for class in 0..count {
            for (other, cost) in pair_costs(class) {
                for offset in (0..length).filter(|offset| offset.abs_diff(reach - 1) < cost.gap as usize) {
                    barred[(class * length + offset) * words + other / 64] |= 1 << (other % 64);
                }
            }
            let mask = &domains[classes[class].domain as usize].mask;
            for slot in grid.slots().filter(|slot| mask[slot.index()] != 0) {
                empty[(slot.index() + reach - 1) * words + class / 64] |= 1 << (class % 64);
            }
        }
        Some(Self { words, reach, barred, empty, classes: count, width: grid.width() })
    }

    /// The words that placing one transmitter touches, about.
    pub fn words_per_placement(&self) -> usize {
        self.reach * self.words
    }

    /// The classes that a member of `class` bars, slot by slot from `reach - 1` below it.
    #[inline]
    pub fn barred_by(&self, class: usize) -> &[u64] {
        let length = (2 * self.reach - 1) * self.words;
        &self.barred[class * length..][..length]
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
    pub fn new(masks: &'a Masks) -> Self {
        Self { masks, barred: masks.empty.clone(), lowest: vec![0; masks.classes], length: 2 * masks.width }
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
