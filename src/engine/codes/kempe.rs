//! Kempe chains of residues: cells on two residues that modulo rules tie together all trade them at once.
//!
//! A modulo rule only sees whether two residues differ, so the trade changes no cost. But it may bring many cells back
//! to their live codes, which no ejection chain of a few moves could.

use super::choice::{CodeCandidates, IMMOVABLE};
use super::coding::{Coding, Undo};
use super::prices::Prices;
use super::region::grow;
use crate::engine::instance::{CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::sorting::Sorting;

/// A chain of more cells is given up.
const LARGEST: usize = 400;

/// Scratch space for Kempe chains.
#[derive(Default)]
pub struct KempeChain {
    /// All are [`IMMOVABLE`], since nobody is evicted.
    eviction_weights: Vec<f32>,
    is_member: Vec<bool>,
    members: Vec<Undo>,
}

impl KempeChain {
    /// Offers `cell` the residue of its live code, by the Metropolis rule, with all who have to go along. Returns the
    /// cells that have moved.
    pub fn offer(
        &mut self,
        network: &CodeNetwork,
        coding: &mut Coding,
        cell: usize,
        prices: &Prices,
        rng: &mut Rng,
    ) -> &[Undo] {
        let ends = [coding.code(cell), network.cells[cell].live].map(|code| network.residue(code));
        let [Some(own), Some(live)] = ends else { return &[] };
        if own == live || !network.has_one_modulus || !self.collect(network, coding, cell, [own, live]) {
            return &[];
        }
        let (slack, other) = (prices.slack(rng), |residue: usize| own + live - residue);
        let more_changes = |&(cell, code): &Undo| {
            let live = network.cells[cell as usize].live;
            i64::from(code == live) - i64::from(network.residue(live) == network.residue(code).map(other))
        };
        if prices.change * self.members.iter().map(more_changes).sum::<i64>() as f64 > slack {
            return &[];
        }
        let ceiling = prices.energy(coding) + slack;
        self.members.iter().for_each(|&(cell, _)| coding.set(network, cell as usize, NO_CODE));
        self.members.order_by_key(more_changes);
        let all_have_codes = self.members.iter().all(|&(cell, code)| {
            let candidates = CodeCandidates { residue: network.residue(code).map(other), except: NO_CODE };
            let code = coding.cheapest_code(
                network,
                (cell as usize, candidates),
                prices,
                &self.eviction_weights,
                rng,
            );
            code.map(|code| coding.set(network, cell as usize, code)).is_some()
        });
        if !all_have_codes || prices.energy(coding) > ceiling {
            coding.undo(network, self.members.drain(..));
        }
        &self.members
    }

    /// Collects the chain around `first`, and returns whether it can trade this `pair` of residues.
    fn collect(
        &mut self,
        network: &CodeNetwork,
        coding: &mut Coding,
        first: usize,
        pair: [usize; 2],
    ) -> bool {
        self.eviction_weights.resize(network.cells.len(), IMMOVABLE);
        self.is_member.resize(network.cells.len(), false);
        self.is_member[first] = true;
        let mut cells = vec![first as u32];
        let stops = |cells: &[u32], next: usize| network.is_pinned(cells[next] as usize) || next >= LARGEST;
        let admits = |other: usize| {
            let is_on_pair =
                network.residue(coding.code(other)).is_some_and(|residue| pair.contains(&residue));
            is_on_pair && !std::mem::replace(&mut self.is_member[other], true)
        };
        let (is_whole, work) = grow(network, &mut cells, false, stops, admits);
        coding.work += work;
        cells.iter().for_each(|&cell| self.is_member[cell as usize] = false);
        self.members = cells.into_iter().map(|cell| (cell, coding.code(cell as usize))).collect();
        is_whole
    }
}
