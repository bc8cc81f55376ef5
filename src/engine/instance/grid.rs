//! The spectrum as a row of slots at whole-numbered positions.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::engine::kernel::{LANES, Shape};
use crate::model::{Channel, Distance};

/// The index of a channel in the search's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Slot(pub(crate) u32);

impl Slot {
    /// The slot of a transmitter that has no channel.
    pub(crate) const NONE: Self = Self(u32::MAX);
    /// A slot that nobody is ever on.
    pub(crate) const ABSENT: Self = Self(u32::MAX - 1);

    #[inline]
    pub(crate) fn new(index: usize) -> Self {
        Self(index as u32)
    }

    /// Slots count from 0 in order of frequency.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A position that is out of every rule's reach.
pub const FAR: i32 = 1 << 29;

/// Where each slot of a transmitter puts some channel: its own, or that of its duplex partner. A view may also give
/// the slots marks in place of positions, so that a rule on distances says something else about them.
#[derive(Clone, PartialEq)]
pub struct View {
    /// The slot of that channel, or [`Slot::NONE`].
    pub slots: Vec<Slot>,
    /// Its position. A vector beyond the stride is padded with one that is far from every other, and from [`FAR`].
    pub positions: Vec<i32>,
}

pub struct Grid {
    /// The channel in each slot. A spacer between two stretches of spectrum has none.
    pub channels: Vec<Option<Channel>>,
    /// The slot of the transmitters that are left out, or [`Slot::ABSENT`]. It is the last, after a spacer, and its
    /// position is [`FAR`].
    pub off_air: Slot,
    /// The length of a table row: whole vectors, with at least one lane to spare.
    pub stride: usize,
    /// View 0 is the identity.
    pub views: Vec<View>,
    /// For each modulus of a rule, the view in which slots that are equal modulo it have the same mark.
    pub modulo_views: Vec<(u32, u16)>,
    /// The distance between two positions.
    pub unit: Distance,
    /// The position of the highest channel.
    pub range: i32,
    /// The least distance between two slots, in positions.
    pub least_gap: i32,
    /// Whether slots are neighbours exactly when their channels are adjacent.
    pub slots_adjoin: bool,
}

pub fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

impl Grid {
    /// The number of slots.
    pub fn width(&self) -> usize {
        self.channels.len()
    }

    /// Whether every position has its slot.
    #[inline]
    pub fn is_even(&self) -> bool {
        self.range as usize + 1 == self.width() && self.off_air == Slot::ABSENT
    }

    pub fn slots(&self) -> impl DoubleEndedIterator<Item = Slot> + Clone + use<> {
        (0..self.width()).map(Slot::new)
    }

    #[inline]
    pub fn position(&self, view: u16, slot: Slot) -> i32 {
        self.views[usize::from(view)].positions[slot.index()]
    }

    /// The first slot at or above a position.
    #[inline]
    pub fn slot_from(&self, position: i64) -> usize {
        if self.is_even() {
            return position.clamp(0, self.width() as i64) as usize;
        }
        self.views[0].positions[..self.width()].partition_point(|&at| i64::from(at) < position)
    }

    pub fn slot_of(&self, channel: Channel) -> Option<Slot> {
        let lowest = (*self.channels.first()?)?;
        let index = self.slot_from((channel.0 - lowest.0) / self.unit.0);
        (self.channels.get(index) == Some(&Some(channel))).then(|| Slot::new(index))
    }

    /// A distance in positions, rounded up.
    pub fn positions_up(&self, distance: Distance) -> i64 {
        (distance.0 + self.unit.0 - 1) / self.unit.0
    }

    /// The least number of positions that keeps a separation, or one more than the range.
    pub fn gap(&self, separation: Distance) -> i32 {
        self.positions_up(separation).min(i64::from(self.range) + 1) as i32
    }

    /// A distance in positions, unless no two slots can be that far apart.
    pub fn exact(&self, distance: Distance) -> Option<i32> {
        let positions = distance.0 / self.unit.0;
        (distance.0 % self.unit.0 == 0 && positions <= self.range.into()).then_some(positions as i32)
    }

    /// How many slots to each side a shape can reach in a row that is seen through `view`.
    pub fn radius(&self, view: u16, shape: Shape) -> usize {
        /// Two windows of several vectors cost more than one pass over a row of fewer than so many radii.
        const SHORT_ROW: usize = 6;
        let reach = shape.reach().filter(|_| view == 0);
        let radius = reach.map(|reach| ((reach - 1).max(0) / self.least_gap) as usize);
        radius
            .filter(|&radius| radius < LANES / 2 || SHORT_ROW * radius < self.width())
            .unwrap_or(self.width())
    }

    /// The whole vectors that cover every slot within `radius` slots of `centre`.
    #[inline]
    pub fn window(&self, centre: Slot, radius: usize) -> Range<usize> {
        let start = centre.index().saturating_sub(radius);
        let end = self.width().min(centre.index() + radius + 1);
        start..start + (end - start).next_multiple_of(LANES)
    }

    /// The number of the view in which each slot has this mark. A slot whose mark is [`FAR`] breaks no rule.
    pub fn add_marks(&mut self, mark: impl Fn(Slot) -> i32) -> u16 {
        let mut view = self.views[0].clone();
        self.slots().for_each(|slot| view.positions[slot.index()] = mark(slot));
        // A rule through view 0 could be taken for a separation.
        let known = self.views.iter().skip(1).position(|known| *known == view);
        self.views.extend(known.is_none().then_some(view));
        known.map_or(self.views.len() - 1, |place| place + 1) as u16
    }

    /// The number of the view with these slots.
    pub fn add_view(&mut self, slots: Vec<Slot>) -> Option<u16> {
        let number = self.views.iter().position(|view| view.slots == slots).unwrap_or_else(|| {
            let mut positions = self.views[0].positions.clone();
            for (index, &slot) in slots.iter().enumerate().filter(|(_, slot)| **slot != Slot::NONE) {
                positions[index] = self.position(0, slot);
            }
            self.views.push(View { slots, positions });
            self.views.len() - 1
        });
        number.try_into().ok()
    }
}
