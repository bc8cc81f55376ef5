//! Finds the best code for a cell, and the cells that would have to give up theirs for it.
//!
//! A code costs what its residue costs in the table, plus its own price, plus the evictions that it needs. Each cell
//! has an eviction weight, by which a caller says how unwilling it is to have that cell moved.

use super::coding::Coding;
use super::prices::Prices;
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;

/// The eviction weight of a cell that cannot be evicted.
pub const IMMOVABLE: f32 = f32::INFINITY;

/// The codes that a cell is to choose among.
#[derive(Clone, Copy)]
pub struct CodeCandidates {
    /// Any, if this is `None`.
    pub residue: Option<usize>,
    pub except: Code,
}

impl CodeCandidates {
    pub const ANY: Self = Self { residue: None, except: NO_CODE };
}

impl Coding {
    /// The cheapest code for a cell that has none, with evictions counted by each cell's weight. Residues are drawn as
    /// in a heat bath, and ties go to a random code, or for a run of roots to an aligned one.
    pub(super) fn cheapest_code(
        &mut self,
        network: &CodeNetwork,
        (cell, candidates): (usize, CodeCandidates),
        prices: &Prices,
        weights: &[f32],
        rng: &mut Rng,
    ) -> Option<Code> {
        if let Some(site) = network.grouped_site(cell) {
            return self.cheapest_code_in_group((network, site), (cell, candidates), prices, weights, rng);
        }
        self.survey(network, cell, weights);
        let (facts, domain) = (&network.cells[cell], network.domain(cell));
        let change = if facts.is_on_air { prices.change } else { 0.0 };
        let (mut best, mut least, mut looked_at) = (None, f64::INFINITY, 0);
        for residue in candidates.residue.map_or(0..network.residues, |residue| residue..residue + 1) {
            if network.of_residue[residue].is_empty() {
                continue;
            }
            let evictions: f32 =
                self.blockers(network, cell, residue, weights).map(|other| weights[other]).sum();
            let base = self.row(network, cell)[residue] as f64 + prices.eviction * f64::from(evictions)
                - prices.slack(rng);
            // The two codes that may cost less than the others come first, so that the first free one ends the search.
            let own =
                [facts.live, facts.home].into_iter().filter(|&code| network.residue(code) == Some(residue));
            let (earlier, later) =
                network.of_residue[residue].split_at(rng.below(network.of_residue[residue].len()));
            let aligned = network
                .runs
                .iter()
                .flat_map(|runs| runs.aligned(cell, runs.firsts[usize::from(later[0])] as usize));
            for code in own.chain(aligned).chain(later.iter().chain(earlier).copied()) {
                let with_change = base + if code == facts.live { 0.0 } else { change };
                let floor = with_change + if code == facts.home { 0.0 } else { facts.move_cost as f64 };
                if floor >= least && code != facts.live && code != facts.home {
                    break;
                }
                looked_at += 1;
                if domain[usize::from(code)] && code != candidates.except {
                    let price = with_change
                        + self.own_cost(network, cell, code) as f64
                        + prices.shuffle * network.shuffles(cell, code) as f64
                        + prices.eviction * f64::from(self.taken[usize::from(code)]);
                    if price < least {
                        (best, least) = (Some(code), price);
                    }
                }
            }
            self.work += work::RESIDUE;
        }
        self.work += work::code_prices(looked_at, network.sharers[cell].len());
        best
    }

    /// Notes on which codes `cell` would share one with its rivals.
    pub(super) fn survey(&mut self, network: &CodeNetwork, cell: usize, weights: &[f32]) {
        self.taken.clear();
        self.taken.resize(network.codes.len(), 0.0);
        let mut noted = 0;
        for rival in network.rivals[cell].iter().map(|&rival| rival as usize) {
            let theirs = (rival, self.code(rival));
            noted += network.for_each_shared(cell, theirs, |code| self.taken[code] += weights[rival]).max(1);
        }
        self.work += work::code_survey(noted, network.codes.len());
    }

    /// The next cell that has to give up its code before `cell` can have `code`.
    pub(super) fn in_the_way(
        &self,
        network: &CodeNetwork,
        cell: usize,
        code: Code,
        weights: &[f32],
    ) -> Option<usize> {
        let mut rivals = network.rivals[cell].iter().map(|&rival| rival as usize);
        let holder = rivals.find(|&rival| network.share((cell, code), (rival, self.code(rival))));
        holder
            .or_else(|| self.mate_in_the_way(network, cell, code, weights))
            .or_else(|| self.blockers(network, cell, network.residue(code)?, weights).next())
    }

    /// The cells that keep `cell`, which has no code, off a whole residue.
    #[inline]
    pub(super) fn blockers<'a>(
        &'a self,
        network: &'a CodeNetwork,
        cell: usize,
        residue: usize,
        weights: &'a [f32],
    ) -> impl Iterator<Item = usize> + 'a {
        let tied = network.hard_ties[cell].iter().filter(move |tie| {
            let theirs = network.residue(self.code(tie.other as usize));
            theirs.is_some_and(|theirs| network.are_congruent(residue, theirs, tie.modulus))
        });
        let full = network.cells[cell].site.filter(|&site| self.is_full(network, site, residue));
        let mate = full.and_then(|site| self.lightest_on_site(network, site, residue, weights));
        tied.map(|tie| tie.other as usize).chain(mate)
    }

    /// Of the cells whose leaving makes room on `residue` of a full site, the one with the least weight.
    #[cold]
    fn lightest_on_site(
        &self,
        network: &CodeNetwork,
        site: u32,
        residue: usize,
        weights: &[f32],
    ) -> Option<usize> {
        let (counts, site) = (self.occupancy(network, site), &network.sites[site as usize]);
        let own = residue % network.site_modulus;
        let makes_room = |&mate: &usize| {
            let theirs = network.residue(self.code(mate)).map(|theirs| theirs % network.site_modulus);
            theirs
                .is_some_and(|theirs| theirs == own || counts[own] <= site.each && counts[theirs] > site.each)
        };
        let mates = site.cells.iter().map(|&mate| mate as usize).filter(makes_room);
        mates.min_by(|&a, &b| weights[a].total_cmp(&weights[b]))
    }
}
