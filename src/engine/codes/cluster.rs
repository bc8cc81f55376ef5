//! Kempe clusters of residues: cells on two residues that modulo rules tie together all trade them at once.
//!
//! That changes no cost, but it may bring many cells back to their live codes, which no chain of a few moves could.

use super::coding::Coding;
use super::seating::{CodeCandidates, FIRM, Prices, Seating};
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;

/// A larger cluster is given up.
const LARGEST: usize = 400;

/// Scratch space for clusters.
#[derive(Default)]
pub struct Cluster {
    seating: Seating,
    /// Nobody is evicted.
    standing: Vec<f32>,
    is_member: Vec<bool>,
    /// Each with the code that it had.
    members: Vec<(u32, Code)>,
}

impl Cluster {
    /// Offers `cell` the residue of its live code, by the Metropolis rule, with all who have to go along. Returns the
    /// cells that have moved, each with the code that it had.
    pub fn offer(
        &mut self,
        (network, coding): (&CodeNetwork, &mut Coding),
        cell: usize,
        prices: &Prices,
        rng: &mut Rng,
    ) -> &[(u32, Code)] {
        self.members.clear();
        let ends = [coding.code(cell), network.cells[cell].live].map(|code| network.residue(code));
        let [Some(own), Some(live)] = ends else { return &[] };
        if own == live || !network.has_one_modulus || !self.grow(network, coding, cell, [own, live]) {
            return &[];
        }
        let (slack, other) = (prices.slack(rng), |residue: usize| own + live - residue);
        let more_changes = |&(cell, code): &(u32, Code)| {
            let live = network.cells[cell as usize].live;
            i64::from(code == live) - i64::from(network.residue(live) == network.residue(code).map(other))
        };
        if prices.change * self.members.iter().map(more_changes).sum::<i64>() as f64 > slack {
            return &[];
        }
        let ceiling = prices.energy(coding) + slack;
        self.members.iter().for_each(|&(cell, _)| coding.set(network, cell as usize, NO_CODE));
        self.members.sort_by_key(more_changes);
        let is_seated = self.members.iter().all(|&(cell, code)| {
            let wish = (
                cell as usize,
                CodeCandidates { residue: network.residue(code).map(other), except: NO_CODE },
            );
            let code = self.seating.choose((network, coding), wish, (prices, &self.standing), rng);
            code.map(|code| coding.set(network, cell as usize, code)).is_some()
        });
        if !is_seated || prices.energy(coding) > ceiling {
            self.members.drain(..).for_each(|(cell, code)| coding.set(network, cell as usize, code));
        }
        &self.members
    }

    /// Returns whether the cluster around `first` can trade this `pair` of residues.
    fn grow(&mut self, network: &CodeNetwork, coding: &mut Coding, first: usize, pair: [usize; 2]) -> bool {
        self.standing.resize(network.cells.len(), FIRM);
        self.is_member.resize(network.cells.len(), false);
        self.members.push((first as u32, coding.code(first)));
        self.is_member[first] = true;
        let mut next = 0;
        while let Some(&(cell, _)) = self.members.get(next)
            && !network.is_pinned(cell as usize)
            && next < LARGEST
        {
            for other in network.tied_to(cell as usize) {
                let is_on_pair =
                    network.residue(coding.code(other)).is_some_and(|residue| pair.contains(&residue));
                if is_on_pair && !std::mem::replace(&mut self.is_member[other], true) {
                    self.members.push((other as u32, coding.code(other)));
                }
                coding.work += work::PAIR;
            }
            next += 1;
        }
        self.members.iter().for_each(|&(cell, _)| self.is_member[cell as usize] = false);
        next == self.members.len()
    }
}
