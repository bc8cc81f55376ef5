//! The groups of transmitters whose signals mix. Each is one hard rule, however many products it has.

use super::grid::Grid;

/// What a transmitter needs as the victim of a product, in positions, and whether it makes any.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Margins {
    pub two_signal: i32,
    pub three_signal: i32,
    pub fifth_order: i32,
    pub causes_products: bool,
    /// A product among pinned transmitters alone is taken as harmless, since no plan could mend it.
    pub is_pinned: bool,
}

/// Each is a class of its own.
#[derive(Clone, Copy)]
pub struct Member {
    pub trx: u32,
    pub margins: Margins,
}

pub struct IntermodGroup {
    pub rule: usize,
    /// In order of their margins.
    pub members: Vec<Member>,
    /// The members of all earlier intermodulation groups, each of which has a row of hits.
    pub first_row: usize,
}

#[derive(Default)]
pub struct IntermodGroups {
    pub all: Vec<IntermodGroup>,
    /// The intermodulation group of each transmitter, and its place there. Empty if there are none.
    of_trx: Vec<Option<(u32, u32)>>,
    /// The first slot at or above each position. Empty where there are too many of those.
    slots_from: Vec<u32>,
}

impl IntermodGroups {
    /// Beyond this many products on a slot, a table entry counts no more, so that it cannot overflow.
    pub const MOST_HITS: i32 = 256;

    pub fn new(all: Vec<IntermodGroup>, transmitters: usize, grid: &Grid) -> Self {
        const MOST_POSITIONS: i32 = 1 << 20;
        if all.is_empty() {
            return Self::default();
        }
        let mut of_trx = vec![None; transmitters];
        for (number, group) in (0..).zip(&all) {
            (0..)
                .zip(&group.members)
                .for_each(|(place, member)| of_trx[member.trx as usize] = Some((number, place)));
        }
        let positions = 0..if grid.range < MOST_POSITIONS { i64::from(grid.range) + 2 } else { 0 };
        Self { all, of_trx, slots_from: positions.map(|position| grid.slot_from(position) as u32).collect() }
    }

    /// The number of the intermodulation group that `trx` is in, and its place there.
    #[inline]
    pub fn find(&self, trx: usize) -> Option<(usize, usize)> {
        self.of_trx.get(trx)?.map(|(group, place)| (group as usize, place as usize))
    }

    pub fn rows(&self) -> usize {
        self.all.last().map_or(0, |last| last.first_row + last.members.len())
    }

    /// As [`Grid::slot_from`], but quicker, and never beyond the last channel.
    #[inline]
    pub fn slot_from(&self, grid: &Grid, position: i64) -> usize {
        let position = position.clamp(0, i64::from(grid.range) + 1);
        self.slots_from.get(position as usize).map_or_else(|| grid.slot_from(position), |&slot| slot as usize)
    }
}
