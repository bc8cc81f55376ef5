//! Intermodulation: rules on three or four transmitters at once.

use super::{CellId, Channel, Cost, Distance, Problem, name_key};
use crate::error::Result;
use crate::guard::Watch;

/// Needs `|a + b - 2c|` to be at least `separation`, for every three different transmitters of these cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Triple {
    pub cells: [CellId; 3],
    pub separation: Distance,
    /// `None` for a hard rule.
    pub penalty: Option<Cost>,
}

/// Keeps third-order products away from every other transmitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Intermodulation {
    pub(crate) margin: Distance,
    /// Whether only transmitters on one site mix.
    pub(crate) within_site: bool,
    /// Whether `a + b - c` counts as well as `2a - b`.
    pub(crate) three_signal: bool,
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

impl Intermodulation {
    /// Every product `2a - b` of two transmitters on a site has to be `margin` from the site's others.
    pub fn new(margin: Distance) -> Self {
        Self { margin, within_site: true, three_signal: false }
    }

    /// Lets all transmitters mix, whatever their site.
    pub fn across_sites(self) -> Self {
        Self { within_site: false, ..self }
    }

    /// Also keeps the products `a + b - c` of three transmitters away.
    pub fn with_three_signals(self) -> Self {
        Self { three_signal: true, ..self }
    }

    /// The products among `n` transmitters: n(n-1)(n-2)/2 of two signals, and n(n-1)(n-2)(n-3)/8 of three.
    fn count(&self, n: usize) -> u128 {
        let less = |k| n.saturating_sub(k) as u128;
        let two_signal = less(0) * less(1) * less(2) / 2;
        two_signal + if self.three_signal { two_signal * less(3) / 4 } else { 0 }
    }

    /// Visits the products among `trxs`, which ascend, in ascending order.
    fn for_each_product(&self, trxs: &[u32], watch: &Watch, visit: &mut impl FnMut(Product)) -> Result<()> {
        let mut emit = |trxs| visit(Product { trxs, separation: self.margin, penalty: None });
        for (index, &a) in trxs.iter().enumerate() {
            watch.check()?;
            for &b in &trxs[index + 1..] {
                for (place, &c) in trxs.iter().enumerate().filter(|&(_, &c)| c != a && c != b) {
                    emit([a, b, c, c]);
                    // The two sides of a + b = c + d can trade places, so the lowest transmitter is always `a`.
                    if self.three_signal && c > a {
                        trxs[place + 1..].iter().filter(|&&d| d != b).for_each(|&d| emit([a, b, c, d]));
                    }
                }
            }
        }
        Ok(())
    }
}

impl Problem {
    /// Visits each product that the triples and the intermodulation rule imply, once.
    pub(crate) fn for_each_product(&self, visit: impl FnMut(Product)) {
        self.for_each_product_watched(&Watch::default(), visit)
            .expect("a watch without limits never runs out");
    }

    pub(crate) fn for_each_product_watched(
        &self,
        watch: &Watch,
        mut visit: impl FnMut(Product),
    ) -> Result<()> {
        for Triple { cells: [first, second, third], separation, penalty } in self.distinct_triples() {
            for a in self.trxs(first) {
                watch.check()?;
                for b in self.trxs(second).filter(|&b| a < b) {
                    for c in self.trxs(third).filter(|&c| c != a && c != b) {
                        visit(Product { trxs: [a, b, c, c].map(|trx| trx as u32), separation, penalty });
                    }
                }
            }
        }
        self.mixing_groups()
            .iter()
            .try_for_each(|(rule, trxs)| rule.for_each_product(trxs, watch, &mut visit))
    }

    pub(crate) fn product_count(&self) -> u128 {
        let of_groups = self.mixing_groups().iter().map(|(rule, trxs)| rule.count(trxs.len())).sum::<u128>();
        of_groups + self.distinct_triples().iter().map(|triple| self.products_of(triple)).sum::<u128>()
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
                (triple.separation, triple.penalty) == (rule.margin, None)
                    && (is_on_one_site || !rule.within_site)
            })
        };
        let mut triples = self.triples.clone();
        triples.retain(|triple| {
            triple.separation > Distance::ZERO && triple.penalty != Some(Cost::ZERO) && !is_implied(triple)
        });
        triples.iter_mut().for_each(|triple| triple.cells[..2].sort_unstable());
        triples.sort_unstable_by_key(|triple| (triple.cells, triple.separation, triple.penalty));
        triples.dedup();
        triples
    }

    /// The sets of transmitters whose signals mix.
    fn mixing_groups(&self) -> Vec<(Intermodulation, Vec<u32>)> {
        let Some(rule) = self.intermodulation.filter(|rule| rule.margin > Distance::ZERO) else {
            return Vec::new();
        };
        let groups = if rule.within_site { self.sites() } else { vec![self.cell_ids().collect()] };
        let trxs =
            |cells: Vec<CellId>| cells.into_iter().flat_map(|cell| self.trxs(cell)).map(|trx| trx as u32);
        groups.into_iter().map(|cells| (rule, trxs(cells).collect())).collect()
    }
}
