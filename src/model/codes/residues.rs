//! A problem of codes, seen only through their residues.
//!
//! Modulo rules depend on nothing else, and there are only a few residues where there are hundreds of codes. So the
//! costs are searched on a problem of channels, one for each residue, which knows nothing of collisions or confusions.

use std::collections::HashMap;

use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{
    Baseline, Cell, CellId, ChangeTerms, Channel, ChannelSet, Cost, Distance, Hold, Plan, Price, Problem,
    ProblemBuilder, Requirement,
};
use crate::sorting::Sorting;

impl Problem {
    /// The moduli of its rules, in order.
    pub(crate) fn moduli(&self) -> Vec<u32> {
        let mut moduli = Vec::from_iter(self.site_modulo());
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
        let mut known = HashMap::new();
        for (id, cell) in self.cell_ids().zip(&self.cells) {
            let allowed = known
                .entry((&cell.allowed, &cell.blocked))
                .or_insert_with(|| self.usable_residues(id, count));
            builder.cell(Cell { allowed: allowed.clone(), ..Cell::new(&cell.name, 1) })?;
        }
        let mut rules = self.site_rules(crowded_sites);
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

    /// Hard rules that spread each site. A crowded one is dealt into hands of one cell for each residue, in such a way
    /// that its live codes keep the rules if they are spread evenly.
    fn site_rules(&self, crowded_sites: bool) -> Vec<([CellId; 2], u32, Option<Cost>)> {
        let (modulus, mut rules) = (self.site_modulo().unwrap_or(1), Vec::new());
        for site in
            self.spread_sites().into_iter().filter(|site| crowded_sites || site.len() <= modulus as usize)
        {
            let mut seen = HashMap::new();
            let turn = |&cell: &CellId| {
                let live =
                    self.pin(cell.index()).or_else(|| self.baseline.as_ref()?.plan.channels[cell.index()]);
                let earlier = live.map(|code| {
                    seen.entry(code.residue(modulus)).and_modify(|count| *count += 1).or_insert(0)
                });
                (earlier.map_or(usize::MAX, |count| *count), cell)
            };
            let mut dealt: Vec<_> = site.iter().map(turn).collect();
            dealt.order();
            for hand in dealt.chunks(modulus as usize) {
                for (place, &(_, second)) in hand.iter().enumerate() {
                    rules.extend(hand[..place].iter().map(|&(_, first)| ([first, second], modulus, None)));
                }
            }
        }
        rules
    }

    /// Passes on the pins, and the live plan if changes have a price or a limit. A live code that may not be kept is
    /// a change whatever its residue.
    fn hold_residues(&self, builder: &mut ProblemBuilder, count: u32) {
        let kept =
            |trx: usize, code: Channel| self.allows(CellId(trx as u32), 0, code).then(|| code.residue(count));
        for preset in self.presets.iter().filter(|preset| preset.hold != Hold::Free) {
            let hold = self.objective.hold(preset.hold);
            kept(preset.trx, preset.channel)
                .into_iter()
                .for_each(|residue| builder.preset(preset.trx, residue, hold));
        }
        let Some(live) = self.baseline.as_ref().filter(|live| live.terms != ChangeTerms::default()) else {
            return;
        };
        let residues = live.plan.channels.iter().enumerate().map(|(trx, code)| kept(trx, (*code)?));
        let plan = Plan::new(residues.collect());
        let forced = live.plan.channels.iter().flatten().count() - plan.channels.iter().flatten().count();
        let most = live.terms.most.map(|most| most.saturating_sub(forced as u64));
        builder.draft.baseline = Some(Baseline::new(plan, ChangeTerms { most, ..live.terms }));
    }
}
