//! The search's transmitters, and the classes that they fall into.

use std::ops::Range;

use super::grid::Slot;
use super::lists::Lists;
use super::rules::PairCost;

/// The bit of a table entry that marks a slot as unusable. Everything else in an entry stays below it.
pub const BLOCKED: i32 = 1 << 30;

/// Transmitters that every rule treats alike. They are numbered consecutively and share a table row.
#[derive(Clone, Copy)]
pub struct Class {
    pub first: u32,
    pub size: u32,
    /// The number of its [`Domain`].
    pub domain: u32,
    /// The view of the duplex partner that moves with it, or 0.
    pub partner_view: u16,
    /// What two members pay each other.
    pub own: PairCost,
}

impl Class {
    /// Whether it has so many members that nothing may take time for each two of them.
    #[inline]
    pub fn is_large(&self) -> bool {
        const CROWD: u32 = 1024;
        self.size > CROWD
    }

    #[inline]
    pub fn members(&self) -> Range<usize> {
        self.first as usize..(self.first + self.size) as usize
    }
}

/// The usable slots of some classes.
pub struct Domain {
    /// [`BLOCKED`] or 0 for each lane of a row.
    pub mask: Vec<i32>,
    pub slots: Vec<Slot>,
}

/// The search's transmitters are numbered by class, and a merged duplex pair is one of them.
pub struct Transmitters {
    pub class_of: Vec<u32>,
    /// The model's number for each, and for its duplex partner.
    pub origins: Vec<(usize, Option<usize>)>,
    /// Those that have a choice of slot.
    pub movable: Vec<u32>,
    pub of_cell: Lists<u32>,
    pub of_site: Lists<u32>,
}
