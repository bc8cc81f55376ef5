//! A frequency assignment problem.

use std::ops::Range;

use super::{
    Baseline, Cell, CellId, Channel, ChannelSet, Codes, Dialect, Distance, Equipment, InitialNotes,
    Intermodulation, Objective, Preset, Relation, SiteIndex, Spectrum, Triple,
};

/// Cells, a spectrum, and the rules between them. Build one with [`ProblemBuilder`](super::ProblemBuilder).
///
/// Transmitters are numbered from 0 through all cells in order.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    pub(crate) name: String,
    pub(crate) objective: Objective,
    /// Present if each cell gets a code, and not channels.
    pub(crate) codes: Option<Codes>,
    pub(crate) spectrum: Spectrum,
    /// The channels for each cell's transmitter 0 (the BCCH) and for its others, where they are limited.
    pub(crate) pools: [Option<ChannelSet>; 2],
    /// The name and the channels of each band, in the order in which they were stated.
    pub(crate) bands: Vec<(String, ChannelSet)>,
    pub(crate) co_cell: Distance,
    pub(crate) co_site: Distance,
    /// BCCH to BCCH, BCCH to TCH, TCH to BCCH, TCH to TCH.
    pub(crate) handover: [Distance; 4],
    pub(crate) cells: Vec<Cell>,
    /// Whether the cells were placed by longitude and latitude.
    pub(crate) geographic: bool,
    /// Sorted by pair of cells.
    pub(crate) relations: Vec<Relation>,
    /// Whether some interference was estimated and not measured, which every output has to say.
    pub(crate) estimated: bool,
    pub(crate) triples: Vec<Triple>,
    pub(crate) intermodulation: Option<Intermodulation>,
    pub(crate) equipment: Vec<Equipment>,
    /// The channels that a scan has taken out of the spectrum. Only reports read this.
    pub(crate) scanned: ChannelSet,
    /// Sorted by transmitter, one each at most.
    pub(crate) presets: Vec<Preset>,
    /// The live plan, where a new one is to stay close to it.
    pub(crate) baseline: Option<Baseline>,
    pub(crate) initial_notes: InitialNotes,
    pub(crate) dialect: Dialect,
    /// The first transmitter of each cell, and then their total.
    pub(super) first_trx: Vec<usize>,
    pub(crate) site_index: SiteIndex,
}

impl Problem {
    /// The number of transmitters.
    pub fn transmitters(&self) -> usize {
        self.first_trx[self.cells.len()]
    }

    /// What plans are judged by.
    pub fn objective(&self) -> Objective {
        self.objective
    }

    pub(crate) fn cell(&self, id: CellId) -> &Cell {
        &self.cells[id.index()]
    }

    pub(crate) fn cell_ids(&self) -> impl Iterator<Item = CellId> + use<> {
        (0..self.cells.len() as u32).map(CellId)
    }

    pub(crate) fn trxs(&self, cell: CellId) -> Range<usize> {
        self.first_trx[cell.index()]..self.first_trx[cell.index() + 1]
    }

    /// The separation of a cell's own transmitters.
    pub(crate) fn co_cell_of(&self, cell: CellId) -> Distance {
        self.cell(cell).co_cell.unwrap_or(self.co_cell)
    }

    /// Whether a handover would keep anything apart.
    pub(crate) fn has_use_for_handovers(&self) -> bool {
        self.codes.is_some() || self.handover != [Distance::ZERO; 4]
    }

    /// The cell of a transmitter, and its index there.
    pub(crate) fn locate(&self, trx: usize) -> (CellId, usize) {
        let cell = self.first_trx.partition_point(|&first| first <= trx) - 1;
        (CellId(cell as u32), trx - self.first_trx[cell])
    }

    /// A transmitter as messages name it.
    pub(crate) fn describe(&self, trx: usize) -> String {
        let (cell, index) = self.locate(trx);
        match self.cell(cell) {
            Cell { name, demand: 1, .. } => format!("cell {name:?}"),
            Cell { name, .. } => format!("cell {name:?} trx {index}"),
        }
    }

    /// A channel or a code as files write it.
    pub(crate) fn channel_text(&self, position: Channel) -> String {
        let numbering = self.spectrum.numbering;
        format!("{:0>1$}", numbering.number(position).to_string(), numbering.digits())
    }

    /// Whether transmitter `index` of `cell` may use `channel`, presets aside.
    pub(crate) fn allows(&self, cell: CellId, index: usize, channel: Channel) -> bool {
        let cell = self.cell(cell);
        let within = |set: &Option<ChannelSet>| set.as_ref().is_none_or(|set| set.contains(channel));
        self.spectrum.contains(channel)
            && within(&self.pools[index.min(1)])
            && within(&cell.allowed)
            && !cell.blocked.contains(channel)
    }

    pub(crate) fn preset(&self, trx: usize) -> Option<&Preset> {
        let found = self.presets.binary_search_by_key(&trx, |preset| preset.trx);
        found.ok().map(|index| &self.presets[index])
    }

    /// The cells of each site, in order of first mention. A cell without a site is a site of its own.
    pub(crate) fn sites(&self) -> Vec<Vec<CellId>> {
        let mut numbers = std::collections::HashMap::new();
        let mut sites: Vec<Vec<CellId>> = Vec::new();
        for id in self.cell_ids() {
            let name = self.cell(id).site.as_deref().map(super::name_key);
            let number = name.map_or(sites.len(), |name| *numbers.entry(name).or_insert(sites.len()));
            if number == sites.len() {
                sites.push(Vec::new());
            }
            sites[number].push(id);
        }
        sites
    }
}
