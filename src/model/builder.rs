//! Builds a problem, and refuses one that makes no sense or breaks a limit.

use std::collections::HashMap;

use super::{
    Cell, CellId, Channel, ChannelSet, Cost, Dialect, Distance, Hold, Intermodulation, Objective, Preamble,
    Preset, Price, Problem, Relation, Requirement, SiteIndex, Spectrum, Triple, limits, name_key,
};
use crate::error::{Error, Result, option_as, quoted, unknown};
use crate::sorting::Sorting;

/// A [`Problem`] under construction.
#[derive(Clone, Debug)]
pub struct ProblemBuilder {
    pub(crate) draft: Problem,
    ids: HashMap<String, CellId>,
}

impl ProblemBuilder {
    /// Starts a problem on these channels. Transmitters of one cell need different channels.
    pub fn new(channels: impl IntoIterator<Item = Channel>) -> Self {
        Self::on(Spectrum::of(channels.into_iter().collect()))
    }

    pub(crate) fn on(spectrum: Spectrum) -> Self {
        let draft = Problem {
            name: String::new(),
            objective: Objective::Interference,
            codes: None,
            spectrum,
            pools: [None, None],
            bands: Vec::new(),
            co_cell: Distance::LEAST,
            co_site: Distance::ZERO,
            handover: [Distance::ZERO; 4],
            cells: Vec::new(),
            geographic: false,
            relations: Vec::new(),
            estimated: false,
            triples: Vec::new(),
            intermodulation: None,
            equipment: Vec::new(),
            scanned: ChannelSet::default(),
            presets: Vec::new(),
            baseline: None,
            initial_notes: Default::default(),
            dialect: Dialect::default(),
            first_trx: vec![0],
            site_index: SiteIndex::default(),
        };
        Self { draft, ids: HashMap::new() }
    }

    /// Sets what plans are judged by. The default is interference.
    pub fn objective(&mut self, objective: Objective) -> &mut Self {
        self.draft.objective = objective;
        self
    }

    /// Sets the hard separation within a cell, and between cells of one site.
    pub fn separations(&mut self, co_cell: Distance, co_site: Distance) -> &mut Self {
        (self.draft.co_cell, self.draft.co_site) = (co_cell, co_site);
        self
    }

    /// Sets the hard separation across a handover: BCCH to BCCH, BCCH to TCH, TCH to BCCH, TCH to TCH.
    pub fn handover(&mut self, by_role: [Distance; 4]) -> &mut Self {
        self.draft.handover = by_role;
        self
    }

    /// Keeps the intermodulation products of the transmitters away from the others. The rule is hard.
    pub fn intermodulation(&mut self, rule: Intermodulation) -> &mut Self {
        self.draft.intermodulation = Some(rule);
        self
    }

    /// Adds a cell, whose name has to be new.
    pub fn cell(&mut self, cell: Cell) -> Result<CellId> {
        let total = self.draft.transmitters() as u128 + u128::from(cell.demand);
        limits::check(total, limits::TRANSMITTERS, "transmitters")?;
        limits::check(self.draft.cells.len() as u128 + 1, limits::TRANSMITTERS, "cells")?;
        Cell::check_priority(cell.priority)?;
        if self.lookup(&cell.name).is_some() {
            return Err(Error::input(format!("duplicate cell {}", quoted(&cell.name))));
        }
        let id = CellId(self.draft.cells.len() as u32);
        self.ids.insert(name_key(&cell.name).into(), id);
        self.draft.first_trx.push(total as usize);
        self.draft.cells.push(cell);
        Ok(id)
    }

    pub(crate) fn lookup(&self, name: &str) -> Option<CellId> {
        self.ids.get(&*name_key(name)).copied()
    }

    pub(crate) fn find(&self, name: &str) -> Result<CellId> {
        self.lookup(name)
            .ok_or_else(|| unknown("cell", name, self.draft.cells.iter().map(|cell| &*cell.name)))
    }

    /// Adds a requirement on every pair of transmitters from two cells, or within one.
    pub fn relate(&mut self, from: CellId, to: CellId, requirement: Requirement) -> Result<()> {
        limits::check(self.draft.relations.len() as u128 + 1, limits::RULES, "rules")?;
        let cell = |id: CellId| self.draft.cells.get(id.index());
        let (Some(a), Some(b)) = (cell(from), cell(to)) else {
            return Err(Error::input("a relation names a cell of another problem"));
        };
        requirement.check([a, b], from == to)?;
        self.draft.relations.push(Relation { from, to, requirement });
        Ok(())
    }

    /// Requires `|a + b - 2c|` to be at least `separation`. Without a penalty the rule is hard.
    pub fn triple(&mut self, cells: [CellId; 3], separation: Distance, penalty: Option<Cost>) -> Result<()> {
        if cells.iter().any(|cell| cell.index() >= self.draft.cells.len()) {
            return Err(Error::input("a triple names a cell of another problem"));
        }
        penalty.map_or(Price::Hard, Price::Penalty).check()?;
        self.draft.triples.push(Triple { cells, separation, penalty });
        Ok(())
    }

    pub(crate) fn preset(&mut self, trx: usize, channel: Channel, hold: Hold) {
        self.draft.presets.push(Preset { trx, channel, hold });
    }

    /// Finishes the problem.
    pub fn build(self) -> Result<Problem> {
        let mut problem = self.draft;
        limits::check(problem.spectrum.channels().len() as u128, limits::CHANNELS, "channels")?;
        if problem.spectrum.listed.is_none() && !problem.objective.saves_spectrum() {
            return Err(Error::input(format!(
                "the objective {} needs a fixed spectrum: give {}",
                problem.objective,
                option_as("channels", "N")
            )));
        }
        check_codes(&problem)?;
        limits::check(problem.product_count(), limits::RULES, "intermodulation products")?;
        let largest_group = problem.mixing_groups().iter().map(Vec::len).max().unwrap_or(0);
        limits::check(largest_group as u128, limits::MIXING, "transmitters whose signals mix")?;
        problem.relations.shrink_to_fit();
        // Sorting reserves half as much memory again, even for what is in order.
        if !problem.relations.is_sorted_by_key(Relation::pair) {
            problem.relations.sort_by_key(Relation::pair);
        }
        problem.presets.order_by_key(|preset| preset.trx);
        problem.site_index = SiteIndex::new(&problem);
        if worst_cost(&problem) > Cost::whole(limits::TOTAL_COST) {
            return Err(Error::input(format!(
                "the costs could overflow: together they exceed {:e}, so scale them down",
                limits::TOTAL_COST
            )));
        }
        Ok(problem)
    }
}

/// No plan within the spectrum costs more than this.
fn worst_cost(problem: &Problem) -> Cost {
    let width = problem.spectrum.width();
    let of_relation = |relation: &Relation| {
        let pairs = problem.trxs(relation.from).len() as u64 * problem.trxs(relation.to).len() as u64;
        relation.requirement.largest_cost(width).repeated(pairs)
    };
    let of_triple =
        |triple: &Triple| triple.penalty.unwrap_or_default().repeated(problem.products_of(triple) as u64);
    let of_preset = |preset: &Preset| if let Hold::MoveCost(cost) = preset.hold { cost } else { Cost::ZERO };
    problem.relations.iter().map(of_relation).sum::<Cost>()
        + problem.distinct_triples().iter().map(of_triple).sum()
        + problem.presets.iter().map(of_preset).sum()
}

/// Refuses what means nothing for codes.
fn check_codes(problem: &Problem) -> Result<()> {
    let Some(codes) = problem.codes else { return Ok(()) };
    let (label, last) = (codes.kind.label(), Channel::whole(codes.kind.count() - 1));
    let is_code = |code: &Channel| code.as_whole().is_some() && (Channel::whole(0)..=last).contains(code);
    if !problem.spectrum.listed.as_ref().is_some_and(|listed| listed.as_slice().iter().all(is_code)) {
        let [first, last] = [Channel::whole(0), last].map(|code| problem.channel_text(code));
        return Err(Error::input(format!(
            "{label}s are whole numbers from {first} to {last}: state channels so"
        )));
    }
    let without_place =
        problem.cell_ids().find(|&cell| codes.reuse_distance.is_some() && problem.place(cell).is_none());
    let most_roots = problem.preamble().map_or(1, Preamble::roots);
    let faults = [
        (problem.objective.saves_spectrum(), format!("the objective {}", problem.objective)),
        (problem.cells.iter().any(|cell| cell.demand != 1), "a demand other than 1".into()),
        (problem.intermodulation.is_some() || !problem.triples.is_empty(), "intermodulation".into()),
        (!problem.equipment.is_empty(), "equipment".into()),
        (
            problem.preamble().is_some() && !problem.moduli().is_empty(),
            "a rule on residues, such as mod3 or site_modulo,".into(),
        ),
        (
            problem.cells.iter().any(|cell| !(1..=most_roots).contains(&cell.roots)),
            "that number of roots".into(),
        ),
        (problem.pools.iter().any(Option::is_some), "a list of BCCH or TCH channels".into()),
        (problem.co_site > Distance::whole(1), "a co-site separation above 1".into()),
        (problem.relations.iter().any(|rule| !rule.requirement.suits_codes()), "a rule on distances".into()),
        (
            codes.site_modulo.is_some_and(|modulus| Requirement::check_modulus(modulus).is_err()),
            "that site_modulo".into(),
        ),
        (codes.site_group && codes.kind != super::CodeKind::Pci, "site_group".into()),
    ];
    match (faults.into_iter().find(|(is_there, _)| *is_there), without_place) {
        (Some((_, what)), _) => Err(Error::input(format!("{what} means nothing for a plan of {label}s"))),
        (None, Some(cell)) => Err(Error::input(format!(
            "cell {} has no coordinates, and reuse_distance needs them",
            quoted(&problem.cell(cell).name)
        ))),
        (None, None) => Ok(()),
    }
}
