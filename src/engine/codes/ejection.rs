//! Ejection chains: a cell takes a code, those that are in its way take others, and so on until nobody is left over.
//!
//! Where codes are plentiful, a chain is one move, or a swap within a site. Where they are scarce, it is what lets the
//! choice of residues and the choice of codes give way to each other.

use super::choice::{CodeCandidates, IMMOVABLE};
use super::coding::{Coding, Undo};
use super::prices::Prices;
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;

/// The most cells that one chain moves, and the same where they move in groups.
const LONGEST: usize = 6;
const LONGEST_IN_GROUPS: usize = 12;

/// What the first cell of a chain is to take.
#[derive(Clone, Copy)]
pub enum Offer {
    /// The cheapest other code on this residue.
    Residue(usize),
    /// This code, which it may use, whoever is in the way.
    Code(Code),
}

/// Scratch space for chains.
#[derive(Default)]
pub struct EjectionChain {
    /// The eviction weights: 1 for a cell that may move, and [`IMMOVABLE`] for one that is pinned or is in this chain.
    weights: Vec<f32>,
    links: Vec<Undo>,
}

impl EjectionChain {
    /// Makes `cell` an offer, by the Metropolis rule. Returns the cells that have moved. No chain is
    /// kept that ends with more than `most_changes`, unless it makes them fewer.
    pub fn offer(
        &mut self,
        (network, coding): (&CodeNetwork, &mut Coding),
        (cell, offer): (usize, Offer),
        (prices, most_changes): (&Prices, i64),
        rng: &mut Rng,
    ) -> &[Undo] {
        self.links.clear();
        coding.work += work::RESIDUE;
        let slack = prices.slack(rng);
        let residue = match offer {
            Offer::Residue(residue) => residue,
            Offer::Code(code) => network.residue_of[usize::from(code)] as usize,
        };
        if least_rise(network, coding, cell, residue, prices).is_none_or(|rise| rise > slack) {
            return &self.links;
        }
        if self.weights.is_empty() {
            let weight = |cell| if network.is_pinned(cell) { IMMOVABLE } else { 1.0 };
            self.weights = (0..network.cells.len()).map(weight).collect();
        }
        let (energy, changes) = (prices.energy(coding), coding.totals().changes);
        let is_kept = self.follow((network, coding), (cell, offer), (prices, energy + slack), rng)
            && prices.energy(coding) <= energy + slack
            && coding.totals().changes <= most_changes.max(changes);
        self.links.iter().for_each(|&(cell, _)| self.weights[cell as usize] = 1.0);
        if !is_kept {
            coding.undo(network, self.links.drain(..));
        }
        &self.links
    }

    /// Returns whether every cell of the chain has found a code. It gives up once its energy is above `ceiling`.
    fn follow(
        &mut self,
        (network, coding): (&CodeNetwork, &mut Coding),
        (first, offer): (usize, Offer),
        (prices, ceiling): (&Prices, f64),
        rng: &mut Rng,
    ) -> bool {
        let except = coding.code(first);
        self.eject(network, coding, first);
        let longest = if network.grouped_sites.is_empty() { LONGEST } else { LONGEST_IN_GROUPS };
        let mut placed = 0;
        while let Some(&(cell, _)) = self.links.get(placed) {
            let cell = cell as usize;
            // A cell without a code counts as a change already.
            let left = ceiling - prices.energy(coding) + prices.change;
            if left < 0.0 {
                return false;
            }
            let prices = Prices { eviction: prices.eviction.max(left), ..*prices };
            let mut cheapest =
                |candidates| coding.cheapest_code(network, (cell, candidates), &prices, &self.weights, rng);
            let code = match offer {
                _ if placed > 0 => cheapest(CodeCandidates::ANY),
                Offer::Residue(residue) => cheapest(CodeCandidates { residue: Some(residue), except }),
                Offer::Code(code) => Some(code),
            };
            let Some(code) = code else { return false };
            while let Some(other) = coding.in_the_way(network, cell, code, &self.weights) {
                if self.links.len() == longest || self.weights[other] == IMMOVABLE {
                    return false;
                }
                self.eject(network, coding, other);
            }
            coding.work += work::code_survey(network.rivals[cell].len(), 0);
            coding.set(network, cell, code);
            placed += 1;
        }
        true
    }

    /// Takes the code of `cell` away, and adds it to the chain.
    fn eject(&mut self, network: &CodeNetwork, coding: &mut Coding, cell: usize) {
        self.links.push((cell as u32, coding.code(cell)));
        self.weights[cell] = IMMOVABLE;
        coding.set(network, cell, NO_CODE);
    }
}

/// A guess at the least that the energy rises by if `cell` goes to `residue`, from the table alone. Most offers fail
/// here, and so cost no look at any code. `None` if it cannot go there.
#[inline]
fn least_rise(
    network: &CodeNetwork,
    coding: &Coding,
    cell: usize,
    residue: usize,
    prices: &Prices,
) -> Option<f64> {
    let here = network.residue(coding.code(cell))?;
    // On a crowded site the table also counts the mate that would make way.
    if network.cells[cell].site.is_some() {
        return Some(0.0);
    }
    let mut rise = step(network, coding, cell, [here, residue], prices);
    for tie in &network.hard_ties[cell] {
        let other = tie.other as usize;
        let Some(there) = network.residue(coding.code(other)) else { continue };
        if network.are_congruent(residue, there, tie.modulus) {
            let ways_out =
                (0..network.residues).filter(|&to| !network.are_congruent(residue, to, tie.modulus));
            let is_open = |&to: &usize| {
                let others = network.hard_ties[other].iter().filter(|tie| tie.other as usize != cell);
                let mut theirs = others
                    .filter_map(|tie| Some((network.residue(coding.code(tie.other as usize))?, tie.modulus)));
                to == here || !theirs.any(|(theirs, modulus)| network.are_congruent(to, theirs, modulus))
            };
            let steps = ways_out.filter(is_open).map(|to| step(network, coding, other, [there, to], prices));
            rise += steps.reduce(f64::min).filter(|_| !network.is_pinned(other))?;
        }
    }
    Some(rise)
}

/// The least rise in energy when `cell` alone goes from one residue to another.
#[inline]
fn step(network: &CodeNetwork, coding: &Coding, cell: usize, [from, to]: [usize; 2], prices: &Prices) -> f64 {
    let (row, facts, code) = (coding.row(network, cell), &network.cells[cell], coding.code(cell));
    let change = match code == facts.live {
        true => prices.change,
        false if network.residue(facts.live) == Some(to) => -prices.change,
        false => 0.0,
    };
    (row[to] - row[from] - coding.own_cost(network, cell, code)) as f64 + change
        - prices.shuffle * network.shuffles(cell, code) as f64
}
