//! Types of equipment, whose needs hold for every cell that has one.

use super::{CellId, Distance, Problem};

/// Its tuning range is no part of this: that has gone into the cells' allowed channels.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Equipment {
    pub name: String,
    /// From every other transmitter, on any site.
    pub spacing: Distance,
    /// What it needs as the victim of a product, where that is not what the problem states for all.
    pub margin: Option<Distance>,
    pub three_signal_margin: Option<Distance>,
}

impl Problem {
    pub(crate) fn equipment_of(&self, cell: CellId) -> Option<&Equipment> {
        self.equipment.get(self.cell(cell).equipment? as usize)
    }

    pub(crate) fn spacing(&self, cell: CellId) -> Distance {
        self.equipment_of(cell).map_or(Distance::ZERO, |own| own.spacing)
    }

    /// The cells whose equipment keeps them from all others, in order.
    pub(crate) fn spaced_cells(&self) -> Vec<CellId> {
        let cells = self.cell_ids().take(if self.equipment.is_empty() { 0 } else { usize::MAX });
        cells.filter(|&cell| self.spacing(cell) > Distance::ZERO).collect()
    }

    /// The pairs of cells that a site or a spacing keeps apart, or somewhat more.
    pub(crate) fn implied_pairs(&self) -> u64 {
        let (all, spaced) = (self.cells.len() as u64, self.spaced_cells().len() as u64);
        self.site_index.pair_count() + spaced * (all - spaced) + spaced * spaced.saturating_sub(1) / 2
    }
}
