//! A few cells of a problem, as a problem of their own.

use crate::model::{Baseline, CellId, InitialNotes, Plan, Preset, Problem, Relation, SiteIndex, Triple};

impl Problem {
    /// These cells, which ascend, with the rules among them. Unless the problem is one of codes, a feasible plan of the
    /// whole is feasible for the part. So a part that is impossible proves the whole so.
    pub(crate) fn part(&self, cells: &[CellId]) -> Self {
        let renumber = |cell: CellId| Some(CellId(cells.binary_search(&cell).ok()? as u32));
        let trxs: Vec<usize> = cells.iter().flat_map(|&cell| self.trxs(cell)).collect();
        let (mut relations, mut first_trx) = (Vec::new(), vec![0]);
        for &cell in cells {
            let later = &self.relations[self.relations.partition_point(|rule| rule.pair().0 < cell)..];
            relations.extend(later.iter().take_while(|rule| rule.pair().0 == cell).filter_map(|rule| {
                Some(Relation { from: renumber(rule.from)?, to: renumber(rule.to)?, ..*rule })
            }));
            first_trx.push(first_trx[first_trx.len() - 1] + self.trxs(cell).len());
        }
        let triple = |old: &Triple| {
            let [a, b, c] = old.cells.map(renumber);
            Some(Triple { cells: [a?, b?, c?], ..*old })
        };
        let preset = |(trx, &old): (usize, &usize)| Some(Preset { trx, ..*self.preset(old)? });
        let baseline = |live: &Baseline| {
            let surplus = live.plan.surplus.iter().filter_map(|&(cell, at)| Some((renumber(cell)?, at)));
            let channels = trxs.iter().map(|&trx| live.plan.channels[trx]).collect();
            Baseline {
                plan: Plan { channels, surplus: surplus.collect() },
                terms: live.terms,
                left_alone: (0..trxs.len()).filter(|&trx| self.is_left_alone(trxs[trx])).collect(),
            }
        };
        let mut part = Self {
            cells: cells.iter().map(|&cell| self.cell(cell).clone()).collect(),
            relations,
            triples: self.triples.iter().filter_map(triple).collect(),
            presets: trxs.iter().enumerate().filter_map(preset).collect(),
            baseline: self.baseline.as_ref().map(baseline),
            first_trx,
            initial_notes: InitialNotes::default(),
            site_index: SiteIndex::default(),
            name: self.name.clone(),
            spectrum: self.spectrum.clone(),
            pools: self.pools.clone(),
            bands: self.bands.clone(),
            equipment: self.equipment.clone(),
            scanned: self.scanned.clone(),
            dialect: self.dialect.clone(),
            ..*self
        };
        part.site_index = SiteIndex::new(&part);
        part
    }
}
