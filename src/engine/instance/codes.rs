//! A problem of cell codes, compiled for the search that gives each cell its code.
//!
//! A code's residue is its remainder by the least common multiple of the problem's moduli. Modulo rules see nothing
//! else, so a table with a row of residues for each cell prices them all.

use super::lists::Lists;
use super::places::Places;
use super::runs::Runs;
use crate::model::{Channel, Cost};

/// A place in [`CodeNetwork::codes`].
pub type Code = u16;
pub const NO_CODE: Code = Code::MAX;

/// A rule that two cells differ modulo a number.
#[derive(Clone, Copy, Default)]
pub struct Tie {
    pub other: u32,
    pub modulus: u32,
    /// What breaking it costs, unless it is hard.
    pub cost: i64,
}

pub struct CodeCell {
    /// The place of its list in [`CodeNetwork::domains`].
    pub domain: u32,
    /// The only code that it may have, or [`NO_CODE`].
    pub pin: Code,
    /// The code on which it makes no change. It is [`NO_CODE`] if it has none, or one that it may not keep.
    pub live: Code,
    /// Whether it has a live code, so that any other is a change.
    pub is_on_air: bool,
    /// The code that it pays `move_cost` for leaving.
    pub home: Code,
    pub move_cost: i64,
    /// What is lost if it gets no code.
    pub priority: i64,
    /// The place of its site in [`CodeNetwork::sites`], if it is on one of those.
    pub site: Option<u32>,
    /// The same in [`CodeNetwork::grouped_sites`].
    pub grouped_site: Option<u32>,
}

/// The cells of one site and carrier, and the most groups of PCIs that they may take.
pub struct GroupedSite {
    pub cells: Vec<u32>,
    pub most: usize,
}

/// The cells of one site and carrier, where they outnumber the residues that they are to be spread over.
pub struct CrowdedSite {
    pub cells: Vec<u32>,
    /// Every residue takes this many cells, and so many residues take one more.
    pub each: u32,
    pub spare: u32,
}

/// Cells are numbered as in the model. Costs are whole numbers of `unit`.
pub struct CodeNetwork {
    /// In ascending order.
    pub codes: Vec<Channel>,
    pub residues: usize,
    /// Whether every modulo rule has that many for its modulus, and they are few.
    pub has_one_modulus: bool,
    pub residue_of: Vec<u32>,
    pub of_residue: Lists<Code>,
    /// The groups of PCIs, numbered from 0.
    pub group_of: Vec<u32>,
    pub of_group: Lists<Code>,
    pub cells: Vec<CodeCell>,
    /// Whether each code may be used.
    pub domains: Vec<Vec<bool>>,
    /// Present if each cell takes a run of roots.
    pub runs: Option<Runs>,
    /// The cells whose codes each cell's has to differ from.
    pub rivals: Lists<u32>,
    pub hard_ties: Lists<Tie>,
    pub soft_ties: Lists<Tie>,
    /// The cells with which each pays for having the very same code.
    pub sharers: Lists<(u32, i64)>,
    pub sites: Vec<CrowdedSite>,
    pub site_modulus: usize,
    pub grouped_sites: Vec<GroupedSite>,
    /// For each cell and code, the rivals whose live code that is. Empty unless shuffles count.
    pub shuffles: Vec<u16>,
    pub places: Places,
    pub unit: Cost,
    pub change_cost: i64,
    pub most_changes: Option<u64>,
    /// No plan makes fewer changes.
    pub fewest_changes: i64,
    /// Whether a plan may leave cells without a code.
    pub may_leave_out: bool,
    /// Whether every plan's residues keep the hard rules of the instance that they are searched on.
    pub is_relaxed: bool,
}

impl CodeNetwork {
    #[inline]
    pub fn residue(&self, code: Code) -> Option<usize> {
        self.residue_of.get(usize::from(code)).map(|&residue| residue as usize)
    }

    #[inline]
    pub fn group(&self, code: Code) -> Option<u32> {
        self.group_of.get(usize::from(code)).copied()
    }

    #[inline]
    pub fn grouped_site(&self, cell: usize) -> Option<&GroupedSite> {
        self.cells[cell].grouped_site.map(|site| &self.grouped_sites[site as usize])
    }

    #[inline]
    pub fn domain(&self, cell: usize) -> &[bool] {
        &self.domains[self.cells[cell].domain as usize]
    }

    #[inline]
    pub fn is_pinned(&self, cell: usize) -> bool {
        self.cells[cell].pin != NO_CODE
    }

    /// Whether two cells share a code if they have these.
    #[inline]
    pub fn share(&self, own: (usize, Code), other: (usize, Code)) -> bool {
        self.runs.as_ref().map_or(own.1 == other.1, |runs| runs.overlap(own, other))
    }

    /// Visits the codes on which `cell` would share one with `other`, which may have none. Returns their number.
    #[inline]
    pub fn for_each_shared(&self, cell: usize, other: (usize, Code), mut visit: impl FnMut(usize)) -> usize {
        match &self.runs {
            _ if other.1 == NO_CODE => 0,
            Some(runs) => runs.overlapping(cell, other).map(|code| visit(code.into())).count(),
            None => {
                visit(other.1.into());
                1
            }
        }
    }

    /// The shuffles that `cell` makes on `code`.
    #[inline]
    pub fn shuffles(&self, cell: usize, code: Code) -> i64 {
        self.shuffles.get(cell * self.codes.len() + usize::from(code)).map_or(0, |&count| count.into())
    }

    /// Whether two residues are equal modulo `modulus`.
    #[inline]
    pub fn are_congruent(&self, a: usize, b: usize, modulus: u32) -> bool {
        a == b || (modulus as usize) < self.residues && (a.abs_diff(b) as u32).is_multiple_of(modulus)
    }

    /// The cells whose residues some rule ties to that of `cell`.
    pub fn tied_to(&self, cell: usize) -> impl Iterator<Item = usize> + '_ {
        let tied = self.hard_ties[cell].iter().chain(&self.soft_ties[cell]).map(|tie| tie.other);
        let mates = self.cells[cell].site.iter().flat_map(|&site| &self.sites[site as usize].cells);
        tied.chain(mates.copied()).map(|other| other as usize)
    }

    pub fn movable(&self) -> impl Iterator<Item = u32> + '_ {
        (0..self.cells.len() as u32).filter(|&cell| !self.is_pinned(cell as usize))
    }
}
