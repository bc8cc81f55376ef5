//! Finds the best code for a cell, and the cells that would have to give up theirs for it.

use super::coding::Coding;
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;

/// The standing of a cell that cannot be evicted.
pub const FIRM: f32 = f32::INFINITY;

/// What things count for while a plan is searched, in units of cost.
#[derive(Clone, Copy)]
pub struct Prices {
    pub temperature: f64,
    pub change: f64,
    pub shuffle: f64,
    /// Of evicting a cell whose standing is 1.
    pub eviction: f64,
}

impl Prices {
    /// A rise in energy below this passes the Metropolis test.
    #[inline]
    pub fn slack(&self, rng: &mut Rng) -> f64 {
        self.temperature * rng.exponential()
    }

    pub fn energy(&self, coding: &Coding) -> f64 {
        let totals = coding.totals();
        totals.cost as f64 + self.change * totals.changes as f64 + self.shuffle * totals.shuffles as f64
    }
}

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

/// Scratch space for seating cells.
#[derive(Default)]
pub struct Seating {
    /// For each code, the summed standing of the cell's rivals that have it.
    taken: Vec<f32>,
}

impl Seating {
    /// The cheapest code for a cell that has none, with evictions counted by each cell's `standing`. Residues are
    /// drawn as in a heat bath, and ties go to a random code.
    pub fn choose(
        &mut self,
        (network, coding): (&CodeNetwork, &mut Coding),
        (cell, wish): (usize, CodeCandidates),
        (prices, standing): (&Prices, &[f32]),
        rng: &mut Rng,
    ) -> Option<Code> {
        self.survey(network, coding, cell, standing);
        let (facts, domain) = (&network.cells[cell], network.domain(cell));
        let change = if facts.is_on_air { prices.change } else { 0.0 };
        let (mut best, mut least, mut looked_at) = (None, f64::INFINITY, 0);
        for residue in wish.residue.map_or(0..network.residues, |residue| residue..residue + 1) {
            if network.of_residue[residue].is_empty() {
                continue;
            }
            let evictions: f32 =
                blockers(network, coding, cell, residue, standing).map(|other| standing[other]).sum();
            let base = coding.row(network, cell)[residue] as f64 + prices.eviction * f64::from(evictions)
                - prices.slack(rng);
            // The two codes that may cost less than the others come first, so that the first free one ends the search.
            let own =
                [facts.live, facts.home].into_iter().filter(|&code| network.residue(code) == Some(residue));
            let (earlier, later) =
                network.of_residue[residue].split_at(rng.below(network.of_residue[residue].len()));
            for code in own.chain(later.iter().chain(earlier).copied()) {
                let floor = base + if code == facts.live { 0.0 } else { change };
                let floor = floor + if code == facts.home { 0.0 } else { facts.move_cost as f64 };
                if floor >= least && code != facts.live && code != facts.home {
                    break;
                }
                looked_at += 1;
                if domain[usize::from(code)] && code != wish.except {
                    let price = base
                        + if code == facts.live { 0.0 } else { change }
                        + coding.own_cost(network, cell, code) as f64
                        + prices.shuffle * network.shuffles(cell, code) as f64
                        + prices.eviction * f64::from(self.taken[usize::from(code)]);
                    if price < least {
                        (best, least) = (Some(code), price);
                    }
                }
            }
            coding.work += work::RESIDUE;
        }
        coding.work += work::code_prices(looked_at, network.sharers[cell].len());
        best
    }

    /// Notes which codes the rivals of `cell` have.
    fn survey(&mut self, network: &CodeNetwork, coding: &mut Coding, cell: usize, standing: &[f32]) {
        self.taken.clear();
        self.taken.resize(network.codes.len(), 0.0);
        for rival in network.rivals[cell].iter().map(|&rival| rival as usize) {
            if let Some(taken) = self.taken.get_mut(usize::from(coding.code(rival))) {
                *taken += standing[rival];
            }
        }
        coding.work += work::code_survey(network.rivals[cell].len(), network.codes.len());
    }
}

/// The next cell that has to give up its code before `cell` can have `code`.
pub fn in_the_way(
    network: &CodeNetwork,
    coding: &Coding,
    cell: usize,
    code: Code,
    standing: &[f32],
) -> Option<usize> {
    let holder =
        network.rivals[cell].iter().map(|&rival| rival as usize).find(|&rival| coding.code(rival) == code);
    holder.or_else(|| blockers(network, coding, cell, network.residue(code)?, standing).next())
}

/// The cells that keep `cell`, which has no code, off a whole residue.
#[inline]
fn blockers<'a>(
    network: &'a CodeNetwork,
    coding: &'a Coding,
    cell: usize,
    residue: usize,
    standing: &'a [f32],
) -> impl Iterator<Item = usize> + 'a {
    let tied = network.hard_ties[cell].iter().filter(move |tie| {
        let theirs = network.residue(coding.code(tie.other as usize));
        theirs.is_some_and(|theirs| network.are_congruent(residue, theirs, tie.modulus))
    });
    let full = network.cells[cell].site.filter(|&site| coding.is_full(network, site, residue));
    let mate = full.and_then(|site| weakest_mate(network, coding, site, residue, standing));
    tied.map(|tie| tie.other as usize).chain(mate)
}

/// Of the cells whose leaving makes room on `residue` of a full site, the one with the least standing.
#[cold]
fn weakest_mate(
    network: &CodeNetwork,
    coding: &Coding,
    site: u32,
    residue: usize,
    standing: &[f32],
) -> Option<usize> {
    let (counts, site) = (coding.occupancy(network, site), &network.sites[site as usize]);
    let own = residue % network.site_modulus;
    let makes_room = |&mate: &usize| {
        let theirs = network.residue(coding.code(mate)).map(|theirs| theirs % network.site_modulus);
        theirs.is_some_and(|theirs| theirs == own || counts[own] <= site.each && counts[theirs] > site.each)
    };
    let mates = site.cells.iter().map(|&mate| mate as usize).filter(makes_room);
    mates.min_by(|&a, &b| standing[a].total_cmp(&standing[b]))
}
