//! The products of a problem: those that its triples state, and those of its intermodulation rule.
//!
//! A triple of cells stands for every three of their transmitters, and the rule for all that mix. Neither is ever
//! listed: products are visited one by one, or counted by formula.

use super::{CellId, Cost, Distance, Margins, Plan, Problem, Product, Signal, Triple, name_key};
use crate::error::Result;
use crate::guard::Deadline;
use crate::sorting::Sorting;

impl Problem {
    /// Visits each product that the triples imply, once.
    pub(crate) fn for_each_product(&self, visit: &mut dyn FnMut(Product)) {
        self.for_each_product_until(&Deadline::default(), visit)
            .expect("a deadline without a limit never runs out");
    }

    pub(crate) fn for_each_product_until(
        &self,
        deadline: &Deadline,
        visit: &mut dyn FnMut(Product),
    ) -> Result<()> {
        for Triple { cells: [first, second, third], separation, penalty } in self.distinct_triples() {
            for a in self.trxs(first) {
                deadline.check()?;
                for b in self.trxs(second).filter(|&b| a < b) {
                    for c in self.trxs(third).filter(|&c| c != a && c != b) {
                        visit(Product {
                            penalty,
                            ..Product::hard([a, b, c, c].map(|trx| trx as u32), separation)
                        });
                    }
                }
            }
        }
        Ok(())
    }

    /// Those that the triples imply.
    pub(crate) fn product_count(&self) -> u128 {
        self.distinct_triples().iter().map(|triple| self.products_of(triple)).sum()
    }

    /// Those of the triples and of the intermodulation rule.
    pub(crate) fn count_all_products(&self) -> u128 {
        let of_group = |trxs: Vec<u32>| {
            let members: Vec<Margins> = trxs.into_iter().map(|trx| self.margins_of_trx(trx)).collect();
            self.intermodulation.map_or(0, |rule| rule.count(&members))
        };
        self.product_count() + self.mixing_groups().into_iter().map(of_group).sum::<u128>()
    }

    /// The number of products that a triple implies.
    pub(crate) fn products_of(&self, &Triple { cells, .. }: &Triple) -> u128 {
        let left = |place: usize| {
            let taken = cells[..place].iter().filter(|&&cell| cell == cells[place]).count();
            self.trxs(cells[place]).len().saturating_sub(taken) as u128
        };
        left(0) * left(1) * left(2) / if cells[0] == cells[1] { 2 } else { 1 }
    }

    /// The triples that can be broken and say something new, each with its first two cells in order.
    pub(crate) fn distinct_triples(&self) -> Vec<Triple> {
        let site = |cell| self.cell(cell).site.as_deref().map(name_key).ok_or(cell);
        let is_implied = |triple: &Triple| {
            let is_on_one_site = triple.cells.iter().all(|&cell| site(cell) == site(triple.cells[0]));
            self.intermodulation.is_some_and(|rule| {
                let gap = Margins::two_signal_gap(triple.cells.map(|cell| self.margins(cell)));
                (triple.separation, triple.penalty) == (gap, None) && (is_on_one_site || !rule.within_site)
            })
        };
        let mut triples = self.triples.clone();
        triples.retain(|triple| {
            triple.separation > Distance::ZERO && triple.penalty != Some(Cost::ZERO) && !is_implied(triple)
        });
        triples.iter_mut().for_each(|triple| triple.cells[..2].sort_unstable());
        triples.order_by_key(|triple| (triple.cells, triple.separation, triple.penalty));
        triples.dedup();
        triples
    }

    /// The sets of transmitters whose signals mix, where that can hurt any of them. Each is in order.
    pub(crate) fn mixing_groups(&self) -> Vec<Vec<u32>> {
        let Some(rule) = self.intermodulation else { return Vec::new() };
        let mut groups = if rule.within_site { self.sites() } else { vec![self.cell_ids().collect()] };
        groups.retain(|cells| {
            let sources = cells.iter().filter(|&&cell| self.margins(cell).causes_products);
            sources.map(|&cell| self.trxs(cell).len()).sum::<usize>() > 1
                && cells.iter().any(|&cell| self.margins(cell).can_be_hit())
        });
        let trxs =
            |cells: Vec<CellId>| cells.into_iter().flat_map(|cell| self.trxs(cell)).map(|trx| trx as u32);
        groups
            .into_iter()
            .map(|cells| trxs(cells).collect())
            .filter(|trxs: &Vec<u32>| trxs.len() > 2)
            .collect()
    }

    pub(crate) fn margins_of_trx(&self, trx: u32) -> Margins {
        self.margins(self.locate(trx as usize).0)
    }

    /// Those of a group that have a channel.
    pub(crate) fn signals(&self, group: &[u32], plan: &Plan) -> Vec<Signal> {
        let signal = |&trx: &u32| {
            let channel = plan.position(trx as usize)?;
            Some(Signal { trx, channel, margins: self.margins_of_trx(trx) })
        };
        group.iter().filter_map(signal).collect()
    }
}
