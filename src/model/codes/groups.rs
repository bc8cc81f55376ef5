//! Groups of PCIs. The codes 3n, 3n + 1 and 3n + 2 share the secondary synchronisation signal n, and most operators
//! give one such group to the three sectors of a site.

use crate::model::{CellId, Channel, Plan, Problem};
use crate::sorting::Sorting;

/// The PCIs in a group.
pub const GROUP_SIZE: usize = 3;

/// The n of a PCI.
pub fn group_of(code: Channel) -> i64 {
    code.0.div_euclid(Channel::whole(GROUP_SIZE as i32).0)
}

impl Problem {
    pub(crate) fn has_site_groups(&self) -> bool {
        self.codes.is_some_and(|codes| codes.site_group)
    }

    /// The cells of each site and carrier that have to keep to as few groups as hold them, where there are several.
    pub(crate) fn grouped_sites(&self) -> Vec<Vec<CellId>> {
        if self.has_site_groups() { self.sites_by_carrier() } else { Vec::new() }
    }

    /// Two cells that show a site to take more groups than it needs: its first, and the first in a group too many.
    /// Pinned cells are counted first.
    pub(crate) fn scattering(&self, site: &[CellId], plan: &Plan) -> Option<[CellId; 2]> {
        let firsts = self.first_in_each_group(site, &|cell| plan.position(cell.index()));
        firsts.get(site.len().div_ceil(GROUP_SIZE)).map(|&surplus| [firsts[0], surplus])
    }

    /// The groups that a site may take. Where its pins take too many, the other cells keep to those.
    pub(crate) fn most_groups(&self, site: &[CellId]) -> usize {
        let pinned = self.first_in_each_group(site, &|cell| self.pin(cell.index()));
        site.len().div_ceil(GROUP_SIZE).max(pinned.len())
    }

    /// The pairs of cells that have to be in one group, and so differ modulo its size.
    pub(crate) fn pairs_in_one_group(&self) -> Vec<[CellId; 2]> {
        let mut pairs = Vec::new();
        for site in self.grouped_sites().into_iter().filter(|site| self.most_groups(site) == 1) {
            for (place, &second) in site.iter().enumerate() {
                pairs.extend(site[..place].iter().map(|&first| [first, second]));
            }
        }
        pairs
    }

    fn first_in_each_group(&self, site: &[CellId], code: &dyn Fn(CellId) -> Option<Channel>) -> Vec<CellId> {
        let entry =
            |&cell: &CellId| Some((group_of(code(cell)?), self.pin(cell.index()) != code(cell), cell));
        let mut cells: Vec<_> = site.iter().filter_map(entry).collect();
        cells.order();
        cells.dedup_by_key(|&mut (group, ..)| group);
        cells.order_by_key(|&(_, is_free, cell)| (is_free, cell));
        cells.into_iter().map(|(.., cell)| cell).collect()
    }
}
