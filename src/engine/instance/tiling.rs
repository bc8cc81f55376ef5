//! Whether a problem suits the [tiles](crate::engine::tiles), and which row of a tile each slot has.

use super::classes::Class;
use super::grid::{Grid, Slot};
use super::rules::{Rule, RuleSet};
use crate::engine::kernel::Form;

/// Two rows are as far apart as their channels, except that a gap in the spectrum is cut down to what no rule reaches
/// across. So a rule adds the same stretch of rows around every channel.
pub struct Tiling {
    /// The greatest distance at which a pair pays anything, and at least [`Self::STEP`]. A tile has so many spare rows
    /// at each end.
    pub reach: usize,
    pub row_of: Vec<u16>,
    /// The slot of each row of a tile, or [`Slot::NONE`].
    pub slot_of: Vec<Slot>,
}

impl Tiling {
    /// A transmitter can step so many rows up or down.
    pub const STEP: usize = 2;
    /// With rules that reach further, a move takes longer on tiles than on the exact table.
    pub const LONGEST_REACH: usize = 7;
    pub const LARGEST_CLASS: usize = 64;
    pub const MOST_ROWS: usize = 1024;

    /// `None` unless every rule is on the distance between two channels, and ends within a few of them.
    pub fn new(grid: &Grid, classes: &[Class], rules: &RuleSet) -> Option<Self> {
        // A member takes its own part out of its class's entries, which is quick only for a plain separation.
        let is_plain = |&Class { own, size, .. }: &Class| {
            own.co == 0 && own.adjacent == 0 && own.more == 0 && size as usize <= Self::LARGEST_CLASS
        };
        if grid.views.len() > 1 || !classes.iter().all(is_plain) {
            return None;
        }
        let mut reach = Self::STEP;
        for (number, rule) in rules.all.iter().enumerate() {
            let Rule::Pair { shape, .. } = rule else { return None };
            let is_graded_weight = number < rules.hard && shape.form == Form::Ramp;
            reach = reach.max((shape.reach().filter(|_| !is_graded_weight)? as usize).saturating_sub(1));
        }
        if reach > Self::LONGEST_REACH {
            return None;
        }
        let (mut row_of, mut slot_of) = (Vec::new(), vec![Slot::NONE; reach]);
        for slot in grid.slots() {
            let below = Slot::new(slot.index().saturating_sub(1));
            let missing = (grid.position(0, slot) - grid.position(0, below) - 1).max(0) as usize;
            slot_of.resize(slot_of.len() + missing.min(reach), Slot::NONE);
            row_of.push(slot_of.len() as u16);
            slot_of.push(slot);
        }
        slot_of.resize(slot_of.len() + reach, Slot::NONE);
        (slot_of.len() <= Self::MOST_ROWS).then_some(Self { reach, row_of, slot_of })
    }

    /// The rows of one tile.
    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.slot_of.len()
    }
}
