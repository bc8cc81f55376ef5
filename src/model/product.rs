//! Rules on three or four transmitters at once, and the triples that state such rules one by one.

use super::{CellId, Channel, Cost, Distance, Problem, name_key};
use crate::error::Result;
use crate::guard::Deadline;
use crate::sorting::Sorting;

/// Needs `|a + b - 2c|` to be at least `separation`, for every three different transmitters of these cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    pub cells: [CellId; 3],
    pub separation: Distance,
    /// `None` for a hard rule.
    pub penalty: Option<Cost>,
}

/// Needs `|a + b - c - d|` to be at least `separation`. In a two-signal product, `c` and `d` are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Product {
    pub trxs: [u32; 4],
    pub separation: Distance,
    /// `None` for a hard rule.
    pub penalty: Option<Cost>,
}

impl Product {
    /// How far the product falls from the transmitter that it could hit.
    pub fn distance([a, b, c, d]: [Channel; 4]) -> Distance {
        Distance((a.0 + b.0 - c.0 - d.0).abs())
    }
}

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
                        visit(Product { trxs: [a, b, c, c].map(|trx| trx as u32), separation, penalty });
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
        let of_group = |trxs: Vec<u32>| self.intermodulation.map_or(0, |rule| rule.count(trxs.len()));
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
                let [a, b, _] = triple.cells.map(|cell| self.margins(cell).two_signal);
                (triple.separation, triple.penalty) == (a.max(b), None)
                    && (is_on_one_site || !rule.within_site)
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
}
