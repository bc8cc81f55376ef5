//! The separations that a live plan suggests.

use super::draft::Draft;
use super::spectrum::{Live, ONE};
use crate::format::channels;
use crate::model::{CellId, Channel, Distance};
use crate::sorting::Sorting;

/// GSM's usual separations within a cell and within a site.
const USUAL_SEPARATIONS: [u32; 2] = [3, 2];
/// One cell or site in so many may break a rule that a network has all the same.
const EXCEPTIONS: usize = 20;

impl Live {
    /// The usual separations, or less where the live plan keeps less.
    pub fn write_separations(&self, draft: &mut Draft) {
        let step = channels::default_step(&self.channels());
        if step != ONE {
            draft.line("");
            draft.note("separation: these are not GSM's channels, so state the distances that yours need");
            draft.line(format!("[separation]\nco_cell = {step}\nco_site = {step}\nhandover = {step}"));
            return;
        }
        let channels = |cells: &[CellId]| -> Vec<Channel> {
            cells.iter().flat_map(|&cell| self.of_cell(cell)).flatten().copied().collect()
        };
        let least_gap = |mut channels: Vec<Channel>| {
            channels.order();
            channels.array_windows().map(|[low, high]| low.distance(*high)).min()
        };
        let kept = |mut gaps: Vec<Distance>| {
            gaps.order();
            gaps.get(gaps.len() / EXCEPTIONS).copied()
        };
        let in_cells =
            kept(self.problem.cell_ids().filter_map(|cell| least_gap(channels(&[cell]))).collect());
        let sites = self.problem.sites().into_iter().filter(|site| site.len() > 1);
        let on_sites = kept(sites.filter_map(|site| least_gap(channels(&site))).collect());
        let [co_cell, co_site] = USUAL_SEPARATIONS.map(Distance::whole);

        draft.line("");
        draft.note("separation: the usual ones for GSM, or less where the live plan keeps less: check them");
        draft.line("[separation]");
        draft.line(format!("co_cell = {}", in_cells.map_or(co_cell, |kept| kept.clamp(ONE, co_cell))));
        if self.problem.cells.iter().any(|cell| cell.site.is_some()) {
            draft.line(format!("co_site = {}", on_sites.map_or(co_site, |kept| kept.min(co_site))));
        }
        draft.line("handover = 1");
    }
}
