//! The choice of a code for a cell whose site has to keep to few groups of PCIs.
//!
//! A cell that opens another group puts the mates in its old one in the way, like any rival, and they then follow it.
//! So the moves that place one cell at a time move whole groups. They only have to choose with foresight: a code is
//! priced together with the best that the mates can do on the other codes of its group.

use std::mem::take;

use super::choice::{CodeCandidates, IMMOVABLE};
use super::coding::{Coding, Undo};
use super::prices::Prices;
use crate::engine::instance::{Code, CodeNetwork, GroupedSite, NO_CODE};
use crate::engine::random::Rng;
use crate::engine::work;
use crate::model::GROUP_SIZE;

/// What it counts for that a mate has to follow, in evictions.
const FOLLOWING: f64 = 0.1;

/// How some cells would fare. Lower is better.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Outlook {
    /// Those that would find no code, and what the others would pay.
    stranded: u32,
    price: f64,
}

impl Outlook {
    #[inline]
    fn of(prices: impl Iterator<Item = f64>) -> Self {
        prices.fold(Self::default(), |sum, price| match price < f64::INFINITY {
            true => Self { price: sum.price + price, ..sum },
            false => Self { stranded: sum.stranded + 1, ..sum },
        })
    }
}

/// What each code would cost a cell that has none.
struct Quote {
    cell: usize,
    /// The code that it has left for the while, and the price of not getting it back.
    former: Code,
    leaving: f64,
    by_residue: Vec<f64>,
    /// The summed eviction weight of its rivals on each code.
    taken: Vec<f32>,
}

impl Coding {
    /// The groups that the cells of a site are in, each with the summed weight of those cells.
    fn groups_in_use(&self, network: &CodeNetwork, site: &GroupedSite, weights: &[f32]) -> Vec<(u32, f32)> {
        let mut groups: Vec<(u32, f32)> = Vec::new();
        for mate in site.cells.iter().map(|&mate| mate as usize) {
            let Some(group) = network.group(self.code(mate)) else { continue };
            match groups.iter_mut().find(|(known, _)| *known == group) {
                Some((_, weight)) => *weight += weights[mate],
                None => groups.push((group, weights[mate])),
            }
        }
        groups
    }

    /// A mate that has to leave its group before `cell`, which has no code, can have `code`.
    #[inline]
    pub(super) fn mate_in_the_way(
        &self,
        network: &CodeNetwork,
        cell: usize,
        code: Code,
        weights: &[f32],
    ) -> Option<usize> {
        let site = network.grouped_site(cell)?;
        let groups = self.groups_in_use(network, site, weights);
        let is_open = groups.iter().any(|&(group, _)| Some(group) == network.group(code));
        let leaving = group_to_leave(site, &groups).filter(|_| !is_open)?;
        site.cells
            .iter()
            .map(|&mate| mate as usize)
            .find(|&mate| network.group(self.code(mate)) == Some(leaving))
    }

    /// As [`Self::cheapest_code`], for a cell of this `site`.
    pub(super) fn cheapest_code_in_group(
        &mut self,
        (network, site): (&CodeNetwork, &GroupedSite),
        (cell, candidates): (usize, CodeCandidates),
        prices: &Prices,
        weights: &[f32],
        rng: &mut Rng,
    ) -> Option<Code> {
        let followers = self.followers(network, site, cell, weights);
        followers.iter().for_each(|&(mate, _)| self.set(network, mate as usize, NO_CODE));
        let staying = self.groups_in_use(network, site, weights);
        let mut own = self.quote(network, (cell as u32, NO_CODE), prices, weights);
        own.by_residue.iter_mut().for_each(|price| *price -= prices.slack(rng));
        let quote = |&mate: &Undo| self.quote(network, mate, prices, weights);
        let theirs: Vec<Quote> = followers.iter().take(GROUP_SIZE - 1).map(quote).collect();

        let price = |quote: &Quote, code: Code| self.price(network, quote, code, prices);
        // On a site of several groups, the mates need not follow into one that others hold.
        let by_itself = |quote: &Quote| {
            let codes =
                (0..network.codes.len() as Code).filter(|&code| [code, NO_CODE].contains(&quote.former));
            codes.map(|code| price(quote, code)).fold(f64::INFINITY, f64::min)
        };
        let apart = Outlook::of(theirs.iter().filter(|_| site.most > 1).map(by_itself));
        let following = |codes: &[Code], taken: Code| {
            let mut others = codes.iter().copied().filter(|&code| code != taken);
            let [a, b] = [others.next(), others.next()];
            let [straight, crossed] = [[a, b], [b, a]].map(|codes| {
                let mates = theirs.iter().zip(codes);
                Outlook::of(mates.map(|(quote, code)| code.map_or(f64::INFINITY, |code| price(quote, code))))
            });
            if crossed < straight { crossed } else { straight }
        };
        let is_wanted = |&code: &Code| {
            code != candidates.except
                && candidates.residue.is_none_or(|residue| network.residue(code) == Some(residue))
        };
        let (groups, first) = (network.of_group.len(), rng.below(network.of_group.len()));
        let (mut best, mut looked_at) = (None, groups + if site.most > 1 { network.codes.len() } else { 0 });
        for group in (first..groups).chain(0..first) {
            let (codes, is_held) =
                (&network.of_group[group], staying.iter().any(|&(held, _)| held as usize == group));
            for code in
                codes.iter().copied().filter(is_wanted).filter(|_| is_held || staying.len() < site.most)
            {
                let own = price(&own, code);
                if own < f64::INFINITY {
                    let mates = if is_held && site.most > 1 { apart } else { following(codes, code) };
                    let outlook = Outlook { price: own + mates.price, ..mates };
                    best = best.filter(|&(least, _)| least <= outlook).or(Some((outlook, code)));
                    looked_at += 2 * theirs.len();
                }
                looked_at += 1;
            }
        }
        self.work += work::code_prices(looked_at, network.sharers[cell].len());
        self.undo(network, followers);
        best.map(|(_, code)| code)
    }

    /// The mates that would go along to another group, each with its code: those that can leave the group which
    /// would be given up, and then those without a code.
    fn followers(
        &self,
        network: &CodeNetwork,
        site: &GroupedSite,
        cell: usize,
        weights: &[f32],
    ) -> Vec<Undo> {
        let leaving = group_to_leave(site, &self.groups_in_use(network, site, weights));
        let mates = site.cells.iter().filter(|&&mate| mate as usize != cell);
        let mates = mates.map(|&mate| (mate, self.code(mate as usize)));
        let coded = mates.clone().filter(|&(mate, code)| {
            code != NO_CODE && network.group(code) == leaving && weights[mate as usize] != IMMOVABLE
        });
        coded.chain(mates.filter(|&(_, code)| code == NO_CODE)).collect()
    }

    fn quote(
        &mut self,
        network: &CodeNetwork,
        (cell, former): Undo,
        prices: &Prices,
        weights: &[f32],
    ) -> Quote {
        let cell = cell as usize;
        self.survey(network, cell, weights);
        self.work += work::RESIDUE * network.residues as u64;
        let of_residue = |(residue, &ties): (usize, &i64)| {
            let evictions: f32 =
                self.blockers(network, cell, residue, weights).map(|other| weights[other]).sum();
            ties as f64 + prices.eviction * f64::from(evictions)
        };
        let by_residue = self.row(network, cell).iter().enumerate().map(of_residue).collect();
        let leaving =
            if former == NO_CODE { 0.0 } else { FOLLOWING * prices.eviction * f64::from(weights[cell]) };
        Quote { cell, former, leaving, by_residue, taken: take(&mut self.taken) }
    }

    /// Infinite for a code that the cell cannot have.
    #[inline]
    fn price(&self, network: &CodeNetwork, quote: &Quote, code: Code, prices: &Prices) -> f64 {
        let (cell, facts, place) = (quote.cell, &network.cells[quote.cell], usize::from(code));
        if !network.domain(cell)[place] {
            return f64::INFINITY;
        }
        quote.by_residue[network.residue_of[place] as usize]
            + prices.eviction * f64::from(quote.taken[place])
            + self.own_cost(network, cell, code) as f64
            + prices.shuffle * network.shuffles(cell, code) as f64
            + if facts.is_on_air && code != facts.live { prices.change } else { 0.0 }
            + if code == quote.former { 0.0 } else { quote.leaving }
    }
}

/// The lightest of a site's `groups`, unless it has room for another.
fn group_to_leave(site: &GroupedSite, groups: &[(u32, f32)]) -> Option<u32> {
    let lightest = groups.iter().min_by(|a, b| a.1.total_cmp(&b.1));
    lightest.filter(|_| groups.len() >= site.most).map(|&(group, _)| group)
}
