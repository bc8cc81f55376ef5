//! The even spread of a site's cells over the residues.

use std::collections::HashMap;

use crate::model::{CellId, Plan, Problem};
use crate::sorting::Sorting;

/// The cells that every residue takes in an even spread, and the residues that take one more.
pub fn even_shares(cells: usize, modulus: u32) -> (usize, usize) {
    (cells / modulus as usize, cells % modulus as usize)
}

impl Problem {
    /// The cells of each site and carrier that have to be spread, where there are several.
    pub(crate) fn spread_sites(&self) -> Vec<Vec<CellId>> {
        let (carriers, mut groups) = (self.carrier_numbers(), Vec::new());
        for mut cells in self.sites().into_iter().filter(|_| self.site_modulo().is_some()) {
            cells.order_by_key(|cell| carriers[cell.index()]);
            let of_carriers = cells.chunk_by(|a, b| carriers[a.index()] == carriers[b.index()]);
            groups.extend(of_carriers.filter(|cells| cells.len() > 1).map(<[CellId]>::to_vec));
        }
        groups
    }

    pub(crate) fn site_modulo(&self) -> Option<u32> {
        self.codes?.site_modulo
    }

    /// The cells of a site that are one too many on their residue, each with another that is on it. No even spread
    /// has all the site's codes then, whatever the cells without one get. Pinned cells are counted first.
    pub(crate) fn crowding(&self, site: &[CellId], plan: &Plan) -> Vec<[CellId; 2]> {
        let modulus = self.site_modulo().unwrap_or(1);
        let (each, mut spare) = even_shares(site.len(), modulus);
        let code = |cell: CellId| plan.channels.get(cell.index()).copied().flatten();
        let mut cells: Vec<_> = site.iter().filter_map(|&cell| Some((cell, code(cell)?))).collect();
        cells.order_by_key(|&(cell, code)| self.pin(cell.index()) != Some(code));
        let (mut residues, mut surplus) = (HashMap::new(), Vec::new());
        for (cell, code) in cells {
            let (first, count) = residues.entry(code.residue(modulus)).or_insert((cell, 0));
            if *count > each || *count == each && spare == 0 {
                surplus.push([*first, cell]);
            } else {
                spare -= usize::from(*count == each);
                *count += 1;
            }
        }
        surplus
    }
}
