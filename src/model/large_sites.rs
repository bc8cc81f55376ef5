//! Sites with too many cells to visit each pair of them.
//!
//! The co-site separation holds between all cells of a site, so a site of 100,000 cells implies five billion rules.
//! They are all the same rule, though. The scorer and the bounds can therefore take such a site as a whole, and the
//! search can merge its like cells into one cell of large demand.

use std::collections::HashMap;

use super::{Cell, CellId, Distance, Hold, Preset, Problem, Relation, Requirement, SiteIndex, Triple};
use crate::sorting::Sorting;

/// A site whose pairs of cells are too many to visit.
pub struct LargeSite<'a> {
    problem: &'a Problem,
    pub cells: &'a [CellId],
    /// The pairs of its cells that have rules of their own, which take the site's separation into account.
    pub related: Vec<(CellId, CellId)>,
    /// The least separation that one of those is given in place of the site's.
    least_override: Option<Distance>,
}

impl LargeSite<'_> {
    fn demand(&self, cell: CellId) -> u64 {
        self.problem.cell(cell).demand.into()
    }

    pub fn transmitters(&self) -> u64 {
        self.cells.iter().map(|&cell| self.demand(cell)).sum()
    }

    /// The pairs of transmitters that nothing but the site's separation ties.
    pub fn plain_pairs(&self) -> u64 {
        let within_cells: u64 = self.cells.iter().map(|&cell| self.demand(cell).pow(2)).sum();
        let related = self.related.iter().filter(|(a, b)| a != b);
        let related: u64 = related.map(|&(a, b)| self.demand(a) * self.demand(b)).sum();
        (self.transmitters().pow(2) - within_cells) / 2 - related
    }

    /// A separation that any two of its transmitters keep.
    pub fn least_separation(&self) -> Distance {
        let crowded = self.cells.iter().filter(|&&cell| self.demand(cell) > 1);
        let within_cells = crowded.map(|&cell| self.problem.co_cell_of(cell));
        within_cells.chain(self.least_override).fold(self.problem.co_site, Distance::min)
    }
}

impl Problem {
    pub(crate) fn large_sites(&self) -> Vec<LargeSite<'_>> {
        let index = &self.site_index;
        let large = index.sites.iter().filter(|cells| index.is_large(cells));
        let mut sites: Vec<_> = large
            .map(|cells| LargeSite { problem: self, cells, related: Vec::new(), least_override: None })
            .collect();
        if sites.is_empty() {
            return sites;
        }
        for relation in self.relations.iter().filter(|relation| index.are_mates(relation.from, relation.to)) {
            let own = index.site_of(relation.from);
            let Ok(found) = sites.binary_search_by_key(&own, |site| index.site_of(site.cells[0])) else {
                continue;
            };
            let site = &mut sites[found];
            if site.related.last() != Some(&relation.pair()) {
                site.related.push(relation.pair());
            }
            if let Requirement::Override(distance) = relation.requirement {
                site.least_override = Some(site.least_override.map_or(distance, |least| least.min(distance)));
            }
        }
        sites
    }

    /// The same problem with the cells of each large site that no rule tells apart made into one, and the
    /// transmitter of this problem that each of that one's stands for. `None` if there are no such cells.
    pub(crate) fn with_like_cells_merged(&self) -> Option<(Self, Vec<usize>)> {
        let leaders = self.like_cell_leaders()?;
        let (mut members, mut new_ids) = (Vec::<Vec<CellId>>::new(), Vec::<CellId>::new());
        for (id, leader) in self.cell_ids().zip(leaders) {
            new_ids.push(if id == leader { CellId(members.len() as u32) } else { new_ids[leader.index()] });
            members.extend((id == leader).then(Vec::new));
            members[new_ids[id.index()].index()].push(id);
        }
        let origins: Vec<usize> = members.iter().flatten().flat_map(|&cell| self.trxs(cell)).collect();
        let mut new_trxs = vec![0; origins.len()];
        origins.iter().enumerate().for_each(|(new, &old)| new_trxs[old] = new);

        let merge = |cells: &Vec<CellId>| {
            let (leader, demand) =
                (self.cell(cells[0]), cells.iter().map(|&cell| self.cell(cell).demand).sum());
            let co_cell = if cells.len() > 1 { Some(self.co_site) } else { leader.co_cell };
            Cell { demand, co_cell, ..leader.clone() }
        };
        let renumber = |cell: CellId| new_ids[cell.index()];
        let relation = |old: &Relation| Relation { from: renumber(old.from), to: renumber(old.to), ..*old };
        let mut merged = Self {
            cells: members.iter().map(merge).collect(),
            relations: self.relations.iter().map(relation).collect(),
            triples: self
                .triples
                .iter()
                .map(|old| Triple { cells: old.cells.map(renumber), ..*old })
                .collect(),
            presets: self.presets.iter().map(|old| Preset { trx: new_trxs[old.trx], ..*old }).collect(),
            baseline: None,
            first_trx: vec![0],
            ..self.clone()
        };
        for cell in &merged.cells {
            merged.first_trx.push(merged.first_trx[merged.first_trx.len() - 1] + cell.demand as usize);
        }
        merged.presets.order_by_key(|preset| preset.trx);
        merged.site_index = SiteIndex::new(&merged);
        Some((merged, origins))
    }

    /// For each cell, the first that is like it.
    fn like_cell_leaders(&self) -> Option<Vec<CellId>> {
        let sites = self.large_sites();
        let changes_count = self.binding_baseline().is_some();
        let has_own_rows = self.may_leave_out() && self.intermodulation.is_some();
        if sites.is_empty() || changes_count || has_own_rows || self.pools[0] != self.pools[1] {
            return None;
        }
        let mut is_plain: Vec<bool> = self
            .cell_ids()
            .map(|id| self.cell(id).demand < 2 || self.co_cell_of(id) == self.co_site)
            .collect();
        let related = self.relations.iter().flat_map(|relation| [relation.from, relation.to]);
        let held = self.presets.iter().filter(|preset| preset.hold != Hold::Free);
        (related.chain(self.triples.iter().flat_map(|triple| triple.cells)))
            .chain(held.map(|preset| self.locate(preset.trx).0))
            .for_each(|cell| is_plain[cell.index()] = false);
        let mut leaders: Vec<CellId> = self.cell_ids().collect();
        for site in sites {
            let mut firsts = HashMap::new();
            for &id in site.cells.iter().filter(|id| is_plain[id.index()]) {
                leaders[id.index()] = *firsts
                    .entry((&self.cell(id).allowed, &self.cell(id).blocked, self.cell(id).priority))
                    .or_insert(id);
            }
        }
        (!leaders.iter().copied().eq(self.cell_ids())).then_some(leaders)
    }
}
