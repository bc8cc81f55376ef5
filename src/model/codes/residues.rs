//! The residues of a problem's codes, and the even spread of each site over them.
//!
//! Modulo rules depend on nothing but residues, and there are only a few of those where there are hundreds of codes. So
//! the costs are searched on a problem of channels, one for each residue, which knows nothing of collisions or
//! confusions. Each residue has many codes, so those can nearly always be settled afterwards without changing any cost.

use std::collections::HashMap;

use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{
    Baseline, Cell, CellId, ChangeTerms, Channel, ChannelSet, Cost, Distance, GROUP_SIZE, Hold, Plan, Price,
    Problem, ProblemBuilder, Requirement,
};
use crate::sorting::Sorting;

/// The cells that every residue takes in an even spread, and the residues that take one more.
pub fn even_shares(cells: usize, modulus: u32) -> (usize, usize) {
    (cells / modulus as usize, cells % modulus as usize)
}

impl Problem {
    /// The cells of each site and carrier that have to be spread, where there are several.
    pub(crate) fn spread_sites(&self) -> Vec<Vec<CellId>> {
        if self.site_modulo().is_some() { self.sites_by_carrier() } else { Vec::new() }
    }

    /// The cells of each site and carrier, where there are several.
    pub(crate) fn sites_by_carrier(&self) -> Vec<Vec<CellId>> {
        let (carriers, mut groups) = (self.carrier_numbers(), Vec::new());
        for mut cells in self.sites() {
            cells.order_by_key(|cell| carriers[cell.index()]);
            let of_carriers = cells.chunk_by(|a, b| carriers[a.index()] == carriers[b.index()]);
            groups.extend(of_carriers.filter(|cells| cells.len() > 1).map(<[CellId]>::to_vec));
        }
        groups
    }

    /// The cells of a site that are one too many on their residue, each with another that is on it. No even spread
    /// has all the site's codes then, whatever the cells without one get. Pinned cells are counted first.
    pub(crate) fn crowding(&self, site: &[CellId], plan: &Plan) -> Vec<[CellId; 2]> {
        let modulus = self.site_modulo().unwrap_or(1);
        let (each, mut spare) = even_shares(site.len(), modulus);
        let code = |cell: CellId| plan.position(cell.index());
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

    /// The moduli of its rules, in order.
    pub(crate) fn moduli(&self) -> Vec<u32> {
        let mut moduli = Vec::from_iter(self.site_modulo());
        moduli
            .extend(Some(GROUP_SIZE as u32).filter(|size| self.has_site_groups() && !moduli.contains(size)));
        for relation in &self.relations {
            if let Some(modulus) = relation.requirement.modulus()
                && !moduli.contains(&modulus)
            {
                moduli.push(modulus);
            }
        }
        moduli.order();
        moduli
    }

    /// The least common multiple of the moduli, or the number of codes if that is less.
    pub(crate) fn residue_count(&self) -> u32 {
        let most = self.codes.map_or(1, |codes| codes.kind.count() as u32);
        let moduli = self.moduli();
        (1..most).find(|count| moduli.iter().all(|&modulus| count.is_multiple_of(modulus))).unwrap_or(most)
    }

    /// The problem of residues. Every plan of codes has its like there, at no more cost, unless the `crowded_sites`
    /// are held to one way of being spread: a rule on pairs cannot say more about them.
    pub(crate) fn of_residues(&self, crowded_sites: bool, deadline: &Deadline) -> Result<Self> {
        let count = self.residue_count();
        let mut builder = ProblemBuilder::new((0..count as i32).map(Channel::whole));
        for ((id, cell), first) in self.cell_ids().zip(&self.cells).zip(self.first_with_same_lists()) {
            let allowed = if first == id {
                self.usable_residues(id, count)
            } else {
                builder.draft.cell(first).allowed.clone()
            };
            builder.cell(Cell { allowed, ..Cell::new(&cell.name, 1) })?;
        }
        let mut rules = self.site_rules(crowded_sites);
        rules.extend(self.pairs_in_one_group().into_iter().map(|cells| (cells, GROUP_SIZE as u32, None)));
        self.rules().for_each_until(deadline, &mut |rule| {
            if let Some(modulus) = rule.requirement.modulus() {
                rules.push((rule.cells, modulus, self.objective.price(rule.requirement.price().cost())));
            }
        })?;
        for ([a, b], modulus, cost) in rules {
            let requirement = match cost {
                None if [a, b].iter().all(|cell| self.pin(cell.index()).is_some()) => continue,
                _ if modulus < count => {
                    Requirement::Modulo(modulus, cost.map_or(Price::Hard, Price::Penalty))
                }
                None => Requirement::Separation(Distance::whole(1), Price::Hard),
                Some(co) => Requirement::Interference { co, adjacent: Cost::ZERO },
            };
            builder.relate(a, b, requirement)?;
        }
        self.hold_residues(&mut builder, count);
        builder.build()
    }

    /// `None` for a cell that may use no code, which is for the search on codes to find.
    fn usable_residues(&self, cell: CellId, count: u32) -> Option<ChannelSet> {
        let codes = self.spectrum.channels().iter();
        let usable = codes.filter(|&&code| self.allows(cell, 0, code)).map(|code| code.residue(count));
        Some(usable.collect::<ChannelSet>()).filter(|residues| !residues.as_slice().is_empty())
    }

    /// Hard rules that spread each site. A crowded one is split into rounds of one cell for each residue, in such a way
    /// that its live codes keep the rules if they are spread evenly.
    fn site_rules(&self, crowded_sites: bool) -> Vec<([CellId; 2], u32, Option<Cost>)> {
        let (modulus, mut rules) = (self.site_modulo().unwrap_or(1), Vec::new());
        for site in
            self.spread_sites().into_iter().filter(|site| crowded_sites || site.len() <= modulus as usize)
        {
            let mut seen: HashMap<Channel, usize> = HashMap::new();
            let turn = |&cell: &CellId| {
                let live =
                    self.pin(cell.index()).or_else(|| self.baseline.as_ref()?.plan.channels[cell.index()]);
                let earlier = live.map(|code| {
                    seen.entry(code.residue(modulus)).and_modify(|count| *count += 1).or_insert(0)
                });
                (earlier.map_or(usize::MAX, |count| *count), cell)
            };
            let mut ranked: Vec<_> = site.iter().map(turn).collect();
            ranked.order();
            for round in ranked.chunks(modulus as usize) {
                for (place, &(_, second)) in round.iter().enumerate() {
                    rules.extend(round[..place].iter().map(|&(_, first)| ([first, second], modulus, None)));
                }
            }
        }
        rules
    }

    /// Passes on the pins, and the live plan if changes have a price or a limit. A live code that is barred and not
    /// pinned is a change whatever its residue.
    fn hold_residues(&self, builder: &mut ProblemBuilder, count: u32) {
        let kept = |trx: usize, code: Channel| {
            (self.pin(trx) == Some(code) || self.allows(CellId(trx as u32), 0, code))
                .then(|| code.residue(count))
        };
        self.barred_pins().for_each(|(cell, _)| builder.draft.cells[cell].allowed = None);
        for preset in self.presets.iter().filter(|preset| preset.hold != Hold::Free) {
            if let Some(residue) = kept(preset.trx, preset.channel) {
                builder.preset(preset.trx, residue, self.objective.hold(preset.hold));
            }
        }
        let Some(live) = self.binding_baseline() else {
            return;
        };
        let residues = live.plan.channels.iter().enumerate().map(|(trx, code)| kept(trx, (*code)?));
        let plan = Plan::new(residues.collect());
        let forced = live.plan.channels.iter().flatten().count() - plan.channels.iter().flatten().count();
        let most = live.terms.most.map(|most| most.saturating_sub(forced as u64));
        builder.draft.baseline = Some(Baseline::new(plan, ChangeTerms { most, ..live.terms }));
    }
}
