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
/// The ways of dealing the codes of a group to a cell and two mates.
const DEALS: [[usize; GROUP_SIZE]; 6] = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

impl Coding {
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

    /// As [`Self::cheapest_code`], for a cell of this `site`. The mates that may follow are priced without their codes.
    pub(super) fn cheapest_code_in_group(
        &mut self,
        (network, site): (&CodeNetwork, &GroupedSite),
        (cell, candidates): (usize, CodeCandidates),
        prices: &Prices,
        weights: &[f32],
        rng: &mut Rng,
    ) -> Option<Code> {
        let followers = self.followers(network, site, cell, weights);
        // A mate that keeps the cell off a residue has to move, wherever it would rather be.
        let surcharge = |residue: usize| {
            let blockers = self.blockers(network, cell, residue, weights);
            let mates = blockers.filter(|&other| followers.iter().any(|&(mate, _)| mate as usize == other));
            match candidates.residue.is_none_or(|wanted| wanted == residue) {
                true => {
                    FOLLOWING * prices.eviction * mates.map(|mate| f64::from(weights[mate])).sum::<f64>()
                        - prices.slack(rng)
                }
                false => f64::INFINITY,
            }
        };
        let surcharges: Vec<f64> = (0..network.residues).map(surcharge).collect();
        followers.iter().for_each(|&(mate, _)| self.set(network, mate as usize, NO_CODE));
        let members = [(cell as u32, NO_CODE)].into_iter().chain(followers.iter().copied()).take(GROUP_SIZE);
        let mut quotes: Vec<Quote> =
            members.map(|member| self.quote(network, member, prices, weights)).collect();
        quotes[0].by_residue.iter_mut().zip(surcharges).for_each(|(price, more)| *price += more);
        let choice = GroupChoice {
            network,
            coding: self,
            prices,
            site,
            held: self.groups_in_use(network, site, weights).into_iter().map(|(group, _)| group).collect(),
            ties: ties_among(network, &quotes),
            quotes,
            except: candidates.except,
        };
        let (code, looked_at) = choice.best(rng);
        self.work += work::code_prices(looked_at, network.sharers[cell].len());
        self.undo(network, followers);
        code
    }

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
        self.work += work::RESIDUE * (network.residues + DEALS.len()) as u64;
        let of_residue = |(residue, &ties): (usize, &i64)| {
            let evictions: f32 =
                self.blockers(network, cell, residue, weights).map(|other| weights[other]).sum();
            ties as f64 + prices.eviction * f64::from(evictions)
        };
        Quote {
            cell,
            former,
            leaving: if former == NO_CODE {
                0.0
            } else {
                FOLLOWING * prices.eviction * f64::from(weights[cell])
            },
            change: if network.cells[cell].is_on_air { prices.change } else { 0.0 },
            by_residue: self.row(network, cell).iter().enumerate().map(of_residue).collect(),
            taken: take(&mut self.taken),
        }
    }
}

/// The lightest of a site's `groups`, unless it has room for another.
fn group_to_leave(site: &GroupedSite, groups: &[(u32, f32)]) -> Option<u32> {
    let lightest = groups.iter().min_by(|a, b| a.1.total_cmp(&b.1));
    lightest.filter(|_| groups.len() >= site.most).map(|&(group, _)| group)
}

/// The hard ties among some cells that the codes of one group could break, by the places of their cells, lower first.
fn ties_among(network: &CodeNetwork, quotes: &[Quote]) -> Vec<([usize; 2], u32)> {
    let mut ties = Vec::new();
    for (second, quote) in quotes.iter().enumerate() {
        for tie in network.hard_ties[quote.cell].iter().filter(|tie| (tie.modulus as usize) < GROUP_SIZE) {
            let first = quotes[..second].iter().position(|other| other.cell == tie.other as usize);
            ties.extend(first.map(|first| ([first, second], tie.modulus)));
        }
    }
    ties
}

/// What each code would cost a cell that has none.
struct Quote {
    cell: usize,
    /// The code that it has left for the while, and the price of not getting it back.
    former: Code,
    leaving: f64,
    /// The price of not getting its live code.
    change: f64,
    by_residue: Vec<f64>,
    /// The summed eviction weight of its rivals on each code.
    taken: Vec<f32>,
}

/// How a cell and its mates would fare. Lower is better.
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

/// One cell's choice, while it and its followers have no codes.
struct GroupChoice<'a> {
    network: &'a CodeNetwork,
    coding: &'a Coding,
    prices: &'a Prices,
    site: &'a GroupedSite,
    /// The groups of the mates that stay.
    held: Vec<u32>,
    /// The cell's, and then those of up to two followers.
    quotes: Vec<Quote>,
    ties: Vec<([usize; 2], u32)>,
    except: Code,
}

impl GroupChoice<'_> {
    /// Also returns how many codes were priced. The groups in which some code may cost less come first, so that the
    /// first free one among the others ends the search.
    fn best(&self, rng: &mut Rng) -> (Option<Code>, usize) {
        let (network, count) = (self.network, self.network.of_group.len() as u32);
        let own_codes =
            |quote: &Quote| [quote.former, network.cells[quote.cell].live, network.cells[quote.cell].home];
        let mut own = self.held.clone();
        for group in self.quotes.iter().flat_map(own_codes).filter_map(|code| network.group(code)) {
            own.extend((!own.contains(&group)).then_some(group));
        }
        let (floor, first, has_room) =
            (self.floor(), rng.below(count as usize) as u32, self.held.len() < self.site.most);
        let groups = own.iter().copied().chain(first..count).chain(0..first);
        let (mut best, mut looked_at): (Option<(Outlook, Code)>, usize) = (None, 0);
        for (turn, group) in groups.enumerate().take(if has_room { usize::MAX } else { self.held.len() }) {
            if turn >= own.len() && best.is_some_and(|(least, _)| least <= floor) {
                break;
            }
            let codes = &network.of_group[group as usize];
            for deal in DEALS.map(|deal| deal.map(|place| codes.get(place).copied().unwrap_or(NO_CODE))) {
                let price = self.price(0, deal[0]);
                if price < f64::INFINITY && deal[0] != self.except {
                    let mates =
                        (1..self.quotes.len()).map(|mate| self.following(mate, group, deal, &mut looked_at));
                    let outlook = Outlook::of([price].into_iter().chain(mates));
                    best = best.filter(|&(least, _)| least <= outlook).or(Some((outlook, deal[0])));
                }
            }
            looked_at += DEALS.len();
        }
        (best.map(|(_, code)| code), looked_at)
    }

    /// The outlook in a group in which no code is taken, and none is anybody's own.
    fn floor(&self) -> Outlook {
        let least = |(quote, place): (&Quote, usize)| {
            let of_residues = quote.by_residue.iter().skip(place).step_by(GROUP_SIZE);
            of_residues.copied().fold(f64::INFINITY, f64::min) + quote.change + quote.leaving
        };
        let outlooks = DEALS.map(|deal| Outlook::of(self.quotes.iter().zip(deal).map(least)));
        outlooks.into_iter().fold(outlooks[0], |a, b| if b < a { b } else { a })
    }

    /// What a follower pays under a `deal` of this group's codes. On a site of several groups, it need not follow into
    /// one that others hold.
    #[inline]
    fn following(&self, mate: usize, group: u32, deal: [Code; GROUP_SIZE], looked_at: &mut usize) -> f64 {
        let (network, quote) = (self.network, &self.quotes[mate]);
        *looked_at += 1;
        if self.site.most > 1 && self.held.contains(&group) {
            let anywhere = || quote.by_residue.iter().copied().fold(f64::INFINITY, f64::min) + quote.change;
            return if quote.former == NO_CODE { anywhere() } else { self.price(mate, quote.former) };
        }
        let is_broken = |&([first, second], modulus): &([usize; 2], u32)| {
            let residues = network.residue(deal[first]).zip(network.residue(deal[second]));
            second == mate && residues.is_some_and(|(a, b)| network.are_congruent(a, b, modulus))
        };
        if self.ties.iter().any(is_broken) { f64::INFINITY } else { self.price(mate, deal[mate]) }
    }

    /// Infinite for a code that this `member` cannot have.
    #[inline]
    fn price(&self, member: usize, code: Code) -> f64 {
        let (Self { network, prices, .. }, quote) = (self, &self.quotes[member]);
        let residue = network.residue(code).filter(|_| network.domain(quote.cell)[usize::from(code)]);
        residue.map_or(f64::INFINITY, |residue| {
            quote.by_residue[residue]
                + prices.eviction * f64::from(quote.taken[usize::from(code)])
                + self.coding.own_cost(network, quote.cell, code) as f64
                + prices.shuffle * network.shuffles(quote.cell, code) as f64
                + if code == network.cells[quote.cell].live { 0.0 } else { quote.change }
                + if code == quote.former { 0.0 } else { quote.leaving }
        })
    }
}
