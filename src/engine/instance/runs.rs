//! The runs of PRACH roots that cells take, on the ring of all roots.

use super::lists::Lists;

/// Codes are numbered as in the network, and cells as in the model.
pub struct Runs {
    /// The roots that each cell takes.
    pub lengths: Vec<u32>,
    /// The first root of each code.
    pub firsts: Vec<u32>,
    /// The codes that start at each root of the ring. There is more than one only if a pin lies outside it.
    pub starting_at: Lists<u16>,
}

impl Runs {
    /// Whether two cells share a root if they have these codes. A cell without a code shares none.
    #[inline]
    pub fn overlap(&self, (cell, code): (usize, u16), (other, theirs): (usize, u16)) -> bool {
        let [Some(own), Some(theirs)] = [code, theirs].map(|code| self.firsts.get(usize::from(code))) else {
            return false;
        };
        let ring = self.starting_at.len() as u32;
        let ahead = if theirs >= own { theirs - own } else { theirs + ring - own };
        ahead < self.lengths[cell] || ring - ahead < self.lengths[other]
    }

    /// The codes on which `cell` would share a root with `other`, which has the code `theirs`.
    #[inline]
    pub fn overlapping(&self, cell: usize, (other, theirs): (usize, u16)) -> impl Iterator<Item = u16> + '_ {
        let (ring, before) = (self.starting_at.len(), self.lengths[cell] as usize - 1);
        let start = (self.firsts[usize::from(theirs)] as usize + ring - before) % ring;
        let end = start + ring.min(before + self.lengths[other] as usize);
        let roots = (start..end.min(ring)).chain(0..end.saturating_sub(ring));
        roots.flat_map(|root| self.starting_at[root].iter().copied())
    }

    /// The codes on which a run of `cell` starts at a multiple of its length, from the one around this `root` on. Such
    /// runs of one length leave no gap that is too short to use.
    #[inline]
    pub fn aligned(&self, cell: usize, root: usize) -> impl Iterator<Item = u16> + '_ {
        let (ring, length) = (self.starting_at.len(), self.lengths[cell] as usize);
        let start = root - root % length;
        let roots = (start..ring).step_by(length).chain((0..start).step_by(length));
        roots.flat_map(|root| self.starting_at[root].iter().copied())
    }
}
