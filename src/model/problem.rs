//! A frequency assignment problem, and the look-ups that need no walk through its rules.

use std::borrow::Cow;
use std::collections::HashMap;
use std::ops::Range;

use super::{
    Baseline, Cell, CellId, ChangeTerms, Channel, ChannelSet, Codes, Cost, Dialect, Distance, Equipment,
    Hold, InitialNotes, Intermodulation, Margins, Notation, Numbering, Objective, Plan, Preset, Relation,
    Spectrum, Triple, geography, name_key,
};
use crate::sorting::Sorting;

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
    pub(crate) first_trx: Vec<usize>,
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

    pub(crate) fn notation(&self) -> Notation {
        Notation(if self.objective == Objective::Highest {
            self.spectrum.numbering
        } else {
            Numbering::Plain
        })
    }

    /// A value of the objective as summaries and files give it, and as a target is given.
    ///
    /// This is the value itself, except under the objective `highest` with ARFCNs. Values then follow the
    /// frequency, so that they can be compared: channel 1023 lies just below channel 0, and has the value -1.
    pub fn written_value(&self, value: Cost) -> Cost {
        self.notation().written(value)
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

    pub(crate) fn may_leave_out(&self) -> bool {
        self.objective == Objective::Unserved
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

    /// Whether transmitter `index` of `cell` may use `channel`, presets aside. A cell has to be allowed all its roots.
    pub(crate) fn allows(&self, cell: CellId, index: usize, channel: Channel) -> bool {
        self.lists_allow(cell, index, channel)
            && (self.cell(cell).roots == 1
                || self.codes_taken(cell, channel).all(|root| self.lists_allow(cell, index, root)))
    }

    fn lists_allow(&self, cell: CellId, index: usize, channel: Channel) -> bool {
        let cell = self.cell(cell);
        let within = |set: &Option<ChannelSet>| set.as_ref().is_none_or(|set| set.contains(channel));
        self.spectrum.contains(channel)
            && within(&self.pools[index.min(1)])
            && within(&cell.allowed)
            && !cell.blocked.contains(channel)
            && self.codes.and_then(|codes| codes.live_nccs).is_none_or(|nccs| nccs.permit(channel))
    }
}

/// Which cells belong together.
impl Problem {
    /// The cells of each site, in order of first mention. A cell without a site is a site of its own.
    pub(crate) fn sites(&self) -> Vec<Vec<CellId>> {
        let mut sites: Vec<Vec<CellId>> = Vec::new();
        for (id, number) in self.cell_ids().zip(self.site_numbers()) {
            sites.resize_with(sites.len().max(number as usize + 1), Vec::new);
            sites[number as usize].push(id);
        }
        sites
    }

    /// For each cell, the place of its site among [`Self::sites`].
    pub(crate) fn site_numbers(&self) -> Vec<u32> {
        let (mut firsts, mut numbers, mut count) = (HashMap::new(), Vec::<u32>::new(), 0);
        for (id, cell) in self.cell_ids().zip(&self.cells) {
            let first = cell.site.as_deref().map_or(id, |site| *firsts.entry(name_key(site)).or_insert(id));
            numbers.push(if first == id { count } else { numbers[first.index()] });
            count += u32::from(first == id);
        }
        numbers
    }

    /// For each cell, a number from 0 that it shares with the others on its carrier.
    pub(crate) fn carrier_numbers(&self) -> Vec<u32> {
        self.label_numbers(|cell| &cell.carrier)
    }

    /// The same for any label. The cells that lack it have one number too.
    pub(crate) fn label_numbers(&self, label: fn(&Cell) -> &Option<String>) -> Vec<u32> {
        let (mut numbers, mut of_cell) = (HashMap::new(), Vec::new());
        for cell in &self.cells {
            let next = numbers.len() as u32;
            of_cell.push(*numbers.entry(label(cell)).or_insert(next));
        }
        of_cell
    }

    /// For each cell, the first one with the same allowed and blocked channels, and as many roots. Networks have few different lists, so
    /// what follows from them need only be worked out for those cells.
    pub(crate) fn first_with_same_lists(&self) -> Vec<CellId> {
        let mut firsts = HashMap::new();
        let first = |id: CellId| {
            *firsts.entry((&self.cell(id).allowed, &self.cell(id).blocked, self.cell(id).roots)).or_insert(id)
        };
        self.cell_ids().map(first).collect()
    }

    /// By [`name_key`].
    pub(crate) fn cells_by_name(&self) -> HashMap<Cow<'_, str>, CellId> {
        self.cell_ids().map(|id| (name_key(&self.cell(id).name), id)).collect()
    }

    /// Whether two cells can clash at all.
    pub(crate) fn share_carrier(&self, a: CellId, b: CellId) -> bool {
        self.codes.is_none() || self.cell(a).carrier == self.cell(b).carrier
    }

    pub(crate) fn site_modulo(&self) -> Option<u32> {
        self.codes?.site_modulo
    }

    /// The coordinates from which a cell's distances follow, in degrees or on a plane.
    pub(crate) fn stated_position(&self, cell: &Cell) -> Option<[f64; 2]> {
        if self.geographic { cell.geographic } else { cell.location }
    }

    /// Gives each cell with a longitude and a latitude its location on a plane.
    pub(crate) fn project(&mut self) {
        geography::project(&mut self.cells);
    }
}

/// The channels that transmitters already have.
impl Problem {
    pub(crate) fn preset(&self, trx: usize) -> Option<&Preset> {
        let found = self.presets.binary_search_by_key(&trx, |preset| preset.trx);
        found.ok().map(|index| &self.presets[index])
    }

    /// The channel that a transmitter cannot leave.
    pub(crate) fn pin(&self, trx: usize) -> Option<Channel> {
        self.preset(trx)
            .filter(|preset| self.objective.hold(preset.hold) == Hold::Fixed)
            .map(|pin| pin.channel)
    }

    /// The plan in which only the pinned transmitters have channels.
    pub(crate) fn pinned_plan(&self) -> Plan {
        Plan::new((0..self.transmitters()).map(|trx| self.pin(trx)).collect())
    }

    /// The channels that transmitters already have, if any do.
    pub(crate) fn preset_plan(&self) -> Option<Plan> {
        let mut plan = Plan::empty(self);
        self.presets.iter().for_each(|preset| plan.channels[preset.trx] = Some(preset.channel));
        (!self.presets.is_empty()).then_some(plan)
    }

    /// Whether the user has pinned a transmitter, as opposed to leaving it alone for one run.
    pub(crate) fn is_pinned_for_good(&self, trx: usize) -> bool {
        self.preset(trx).is_some_and(|preset| preset.hold == Hold::Fixed) && !self.is_left_alone(trx)
    }

    /// Whether a transmitter is pinned only because this run may not change it.
    pub(crate) fn is_left_alone(&self, trx: usize) -> bool {
        self.baseline.as_ref().is_some_and(|live| live.left_alone.binary_search(&trx).is_ok())
    }

    /// Ties further transmitters to channels. The problem's own pins stay.
    pub(crate) fn hold(&mut self, presets: impl IntoIterator<Item = Preset>) {
        let mut presets: Vec<Preset> = presets.into_iter().collect();
        presets.reverse();
        let (pinned, loose): (Vec<Preset>, Vec<Preset>) =
            self.presets.iter().partition(|preset| preset.hold == Hold::Fixed);
        self.presets = [pinned, presets, loose].concat();
        self.presets.order_by_key(|preset| preset.trx);
        self.presets.dedup_by_key(|preset| preset.trx);
    }

    /// Both are nothing where there is no live plan.
    pub(crate) fn change_terms(&self) -> ChangeTerms {
        self.baseline.as_ref().map(|live| live.terms).unwrap_or_default()
    }

    /// The live plan, if changes to it have a cost or a limit.
    pub(crate) fn binding_baseline(&self) -> Option<&Baseline> {
        self.baseline.as_ref().filter(|live| live.terms != ChangeTerms::default())
    }
}

/// What the cells' equipment needs.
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

    /// Those of the cell's equipment, or else the problem's.
    pub(crate) fn margins(&self, cell: CellId) -> Margins {
        let Some(rule) = self.intermodulation else { return Margins::default() };
        let own = self.equipment_of(cell);
        let stated = own.and_then(|own| own.margin);
        let three_signal =
            own.and_then(|own| own.three_signal_margin).or(stated).or(rule.three_signal_margin);
        let usual_fifth_order =
            if stated == Some(Distance::ZERO) { Distance::ZERO } else { rule.fifth_order_margin };
        Margins {
            two_signal: stated.unwrap_or(rule.margin),
            three_signal: if rule.three_signal {
                three_signal.unwrap_or(rule.margin)
            } else {
                Distance::ZERO
            },
            fifth_order: own.and_then(|own| own.fifth_order_margin).unwrap_or(usual_fifth_order),
            causes_products: own.is_none_or(|own| !own.causes_no_products),
        }
    }
}

/// A site of more cells than this is taken as a whole wherever that can be done.
const LARGE: usize = 512;

/// The sites whose cells are kept apart, by a separation or by their codes.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SiteIndex {
    pub(super) sites: Vec<Vec<CellId>>,
    /// Each cell's site and its place there. Empty if sites keep nothing apart.
    places: Vec<(u32, u32)>,
    /// Whether two cells of a site can have anything but its separation between them without a relation.
    is_mixed: bool,
}

impl SiteIndex {
    pub fn new(problem: &Problem) -> Self {
        if problem.co_site == Distance::ZERO && problem.codes.is_none() {
            return Self::default();
        }
        let (sites, mut places) = (problem.sites(), vec![(0, 0); problem.cells.len()]);
        for (site, cells) in (0..).zip(&sites) {
            (0..).zip(cells).for_each(|(place, cell)| places[cell.index()] = (site, place));
        }
        Self { sites, places, is_mixed: problem.codes.is_some() || !problem.equipment.is_empty() }
    }

    pub(super) fn is_large(&self, cells: &[CellId]) -> bool {
        cells.len() > LARGE && !self.is_mixed
    }

    pub(super) fn site_of(&self, cell: CellId) -> Option<u32> {
        self.places.get(cell.index()).map(|&(site, _)| site)
    }

    pub fn are_mates(&self, a: CellId, b: CellId) -> bool {
        self.site_of(a).is_some_and(|site| self.site_of(b) == Some(site))
    }

    pub fn later_mates(&self, cell: CellId, even_if_large: bool) -> &[CellId] {
        let Some(&(site, place)) = self.places.get(cell.index()) else { return &[] };
        let cells = &self.sites[site as usize];
        if even_if_large || !self.is_large(cells) { &cells[place as usize + 1..] } else { &[] }
    }

    /// The pairs of cells that share a site.
    pub fn pair_count(&self) -> u64 {
        self.sites.iter().map(|cells| (cells.len() * (cells.len() - 1) / 2) as u64).sum()
    }
}
