//! Plans of codes as they are kept and handed out.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::coding::{Coding, Merit};
use super::prices::CostScales;
use super::repair::CodeRepair;
use crate::engine::goal::Fitness;
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::state::EXCESS_CHANGE;
use crate::model::{Cost, Plan};

/// A quick repair may take so many times the work of the first codes, and this much at least.
const REPAIR_FACTOR: u64 = 10;
const LEAST_REPAIR: u64 = 20_000_000;
/// A problem has fewer cells than two to this power.
const CHANGE_BITS: u32 = 20;

#[derive(Clone, Serialize, Deserialize)]
pub struct CodedPlan {
    pub merit: Merit,
    pub codes: Vec<Code>,
}

impl CodedPlan {
    pub fn of(network: &CodeNetwork, coding: &Coding) -> Self {
        let evened = (network.may_leave_out && !network.sites.is_empty()).then(|| coding.evened(network));
        let coding = evened.as_ref().unwrap_or(coding);
        Self { merit: coding.merit(network), codes: coding.codes().to_vec() }
    }

    /// Quickly gives codes to a plan of residues, and always the same ones.
    pub fn of_residues(network: &CodeNetwork, residues: &[usize]) -> Self {
        let (scales, rng) = (CostScales::of(network), &mut Rng::new(0, 0));
        let mut coding = Coding::greedy(network, Some(residues), scales, rng);
        let (mut repair, mut best) = (CodeRepair::new(network, &mut coding), Self::of(network, &coding));
        let (end, prices) = (LEAST_REPAIR.max(REPAIR_FACTOR * coding.work), scales.for_repair(network));
        while !repair.is_done() && coding.work < end {
            repair.step((network, &mut coding), &prices, rng);
            if coding.merit(network) < best.merit {
                best = Self::of(network, &coding);
            }
        }
        best
    }

    /// A cell without a code counts as one broken rule, unless cells may be left out.
    pub fn fitness(&self, network: &CodeNetwork) -> Fitness {
        let Merit { excess, lost, cost, shuffles, changes } = self.merit;
        let value = |units: i64| Cost(network.unit.0.saturating_mul(units.into()));
        let moves = shuffles.saturating_mul(1 << CHANGE_BITS).saturating_add(changes);
        let (broken, units, tie) =
            if network.may_leave_out { (0, lost, cost) } else { (lost as u64, cost, moves) };
        let tie = tie.try_into().unwrap_or(u32::MAX);
        Fitness { violations: EXCESS_CHANGE * excess + broken, value: value(units), tie }
    }

    /// The model's plan. Unless cells may be left out, one without a code gets that which breaks the fewest rules.
    pub fn plan(&self, network: &CodeNetwork) -> Plan {
        let mut codes = self.codes.clone();
        for cell in (0..codes.len()).filter(|_| !network.may_leave_out) {
            if codes[cell] == NO_CODE {
                codes[cell] = least_clashing(network, &codes, cell);
            }
        }
        Plan::new(codes.into_iter().map(|code| network.codes.get(usize::from(code)).copied()).collect())
    }
}

fn least_clashing(network: &CodeNetwork, codes: &[Code], cell: usize) -> Code {
    let mut clashes = vec![0; network.codes.len()];
    for rival in network.rivals[cell].iter().map(|&rival| rival as usize) {
        network.for_each_shared(cell, (rival, codes[rival]), |code| clashes[code] += 1);
    }
    for tie in &network.hard_ties[cell] {
        let Some(theirs) = network.residue(codes[tie.other as usize]) else { continue };
        for (count, &residue) in clashes.iter_mut().zip(&network.residue_of) {
            *count += u32::from(network.are_congruent(residue as usize, theirs, tie.modulus));
        }
    }
    if let Some(site) = network.grouped_site(cell) {
        let groups: BTreeSet<u32> =
            site.cells.iter().filter_map(|&mate| network.group(codes[mate as usize])).collect();
        for (count, group) in clashes.iter_mut().zip(&network.group_of) {
            *count += u32::from(groups.len() == site.most && !groups.contains(group));
        }
    }
    let usable = (0..network.codes.len() as Code).filter(|&code| network.domain(cell)[usize::from(code)]);
    let rank = |&code: &Code| (clashes[usize::from(code)], code != network.cells[cell].live);
    usable.min_by_key(rank).unwrap_or(NO_CODE)
}
