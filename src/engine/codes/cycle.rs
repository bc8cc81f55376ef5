//! Anneals the codes of a few neighbouring cells, and keeps the result if the plan is no worse for it.
//!
//! Shuffles and changes only break ties, so no one energy ranks plans rightly. Each cycle draws its own prices for
//! them, and is judged by the true order afterwards. It first cools until the costs have frozen, and then on until the
//! tie-breaks have.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::coding::{Coding, Merit, Undo};
use super::ejection::{EjectionChain, Offer};
use super::kempe::KempeChain;
use super::prices::{CostScales, Prices};
use super::region::region;
use crate::engine::instance::{Code, CodeNetwork, NO_CODE};
use crate::engine::interpolate::geometric;
use crate::engine::random::Rng;
use crate::engine::work;

/// The ranges from which each cycle draws, evenly on a logarithmic scale: its cells, its sweeps over them, its first
/// temperature in hot ones, the price of its first tie-break in small costs, and that of a change in shuffles.
const CELLS: [f64; 2] = [16.0, 400.0];
const SWEEPS: [f64; 2] = [20.0, 600.0];
const HEAT: [f64; 2] = [0.6, 1.5];
const TIE_BREAK: [f64; 2] = [0.1, 0.7];
const CHANGE: [f64; 2] = [0.3, 1.0];
/// Costs have frozen at this share of a small one, and tie-breaks at this share of a change.
const FROZEN: f64 = 0.12;
/// The share of a cycle in which the costs freeze.
const COOLING: f64 = 0.7;
/// The price of an eviction, in temperatures.
const EVICTION: f64 = 3.0;
/// The chance that a cell which has changed anyway is offered another code of its residue, which makes room for others.
const DRIFT: f64 = 0.02;
/// The chance that a sweep ends with the offer of a Kempe chain.
const KEMPE_CHANCE: f64 = 0.3;
/// Under a limit on changes, the factor on their price after each sweep: with too many, and with few enough.
const RISE: f64 = 1.3;
const FALL: f64 = 0.9;

#[derive(Serialize, Deserialize)]
pub struct RegionCycle {
    cells: Vec<u32>,
    /// The plan as it was: its merit, and the codes of the cells that have moved since.
    before: Merit,
    journal: BTreeMap<u32, Code>,
    /// At the start, when the costs have frozen, and at the end.
    temperatures: [f64; 3],
    change: f64,
    shuffle: f64,
    /// What a change costs on top, to hold their number within its limit.
    surcharge: f64,
    sweeps: u32,
    /// The sweeps that are done, and the cells of the next.
    done: (u32, usize),
    #[serde(skip)]
    chain: EjectionChain,
    #[serde(skip)]
    kempe: KempeChain,
}

impl RegionCycle {
    /// A cycle around `centre`.
    pub fn around(
        centre: u32,
        network: &CodeNetwork,
        coding: &mut Coding,
        scales: CostScales,
        rng: &mut Rng,
    ) -> Self {
        let mut draw = |[low, high]: [f64; 2]| geometric(low, high, rng.unit());
        let (size, sweeps, heat) = (draw(CELLS), draw(SWEEPS), draw(HEAT));
        let first = scales.small * draw(TIE_BREAK);
        let change = if network.shuffles.is_empty() { first } else { first * draw(CHANGE) };
        let [frozen, last] = [scales.small, change].map(|price| FROZEN * price);
        let cells = region(network, coding, centre, size as usize, rng);
        let temperatures = [frozen.max(heat * scales.hot), frozen, last];
        let quench = Self::quench(cells, network, coding, scales);
        Self { temperatures, change, shuffle: first, sweeps: sweeps as u32, ..quench }
    }

    /// A few sweeps over `cells` that only go down, or along.
    pub fn quench(cells: Vec<u32>, network: &CodeNetwork, coding: &Coding, scales: CostScales) -> Self {
        const SWEEPS: u32 = 4;
        /// In small costs. They are so far apart that a cost outranks the shuffles, and a shuffle the changes.
        const SHUFFLE: f64 = 1e-3;
        const CHANGE: f64 = 1e-5;
        Self {
            cells,
            before: coding.merit(network),
            journal: BTreeMap::new(),
            temperatures: [FROZEN * CHANGE * scales.small; 3],
            change: CHANGE * scales.small,
            shuffle: SHUFFLE * scales.small,
            surcharge: 0.0,
            sweeps: SWEEPS,
            done: (0, 0),
            chain: EjectionChain::default(),
            kempe: KempeChain::default(),
        }
    }

    /// Goes on until the plan's work reaches `end`. Returns whether the cycle is over.
    pub fn run(&mut self, network: &CodeNetwork, coding: &mut Coding, end: u64, rng: &mut Rng) -> bool {
        while self.done.0 < self.sweeps {
            let progress = f64::from(self.done.0 + 1) / f64::from(self.sweeps);
            let prices = self.prices(network, progress);
            let most = network.most_changes.filter(|_| progress > COOLING);
            let limit = most.map_or(i64::MAX, |most| most.min(i64::MAX as u64) as i64);
            while let Some(&cell) = self.cells.get(self.done.1) {
                if coding.work >= end {
                    return false;
                }
                self.visit((network, coding), cell as usize, (&prices, limit), rng);
                self.done.1 += 1;
            }
            if rng.unit() < KEMPE_CHANCE && !self.cells.is_empty() {
                let cell = rng.pick(&self.cells) as usize;
                record(&mut self.journal, self.kempe.offer(network, coding, cell, &prices, rng));
            }
            self.done = (self.done.0 + 1, 0);
            self.surcharge = match coding.merit(network).excess {
                0 => FALL * self.surcharge,
                _ => (RISE * self.surcharge).max(prices.temperature),
            };
        }
        if coding.merit(network) > self.before {
            coding.undo(network, self.journal.iter().map(|(&cell, &code)| (cell, code)));
        }
        true
    }

    /// Offers a cell each residue in turn. It then takes a free code if there is one, and evicts nobody. So where no residue
    /// costs more than another, it is also offered its live code outright, and while it pays for its own a random one.
    fn visit(
        &mut self,
        (network, coding): (&CodeNetwork, &mut Coding),
        cell: usize,
        terms: (&Prices, i64),
        rng: &mut Rng,
    ) {
        let (code, live) = (coding.code(cell), network.cells[cell].live);
        let (own, offers_codes) = (network.residue(code), network.soft_ties.items().is_empty());
        let pays = network.shuffles(cell, code) > 0 || coding.own_cost(network, cell, code) > 0;
        let may_return = !offers_codes && code != live && own == network.residue(live);
        let recodes = pays || may_return || code != live && rng.unit() < DRIFT;
        coding.work += work::VISIT;
        for residue in (0..network.residues).filter(|&residue| recodes || Some(residue) != own) {
            record(
                &mut self.journal,
                self.chain.offer((network, coding), (cell, Offer::Residue(residue)), terms, rng),
            );
        }
        if offers_codes {
            let drawn = if pays { rng.below(network.codes.len()) as Code } else { NO_CODE };
            for code in [drawn, live] {
                if code != coding.code(cell) && network.domain(cell).get(usize::from(code)) == Some(&true) {
                    record(
                        &mut self.journal,
                        self.chain.offer((network, coding), (cell, Offer::Code(code)), terms, rng),
                    );
                }
            }
        }
    }

    fn prices(&self, network: &CodeNetwork, progress: f64) -> Prices {
        let [first, frozen, last] = self.temperatures;
        let temperature = match progress < COOLING {
            true => geometric(first, frozen, progress / COOLING),
            false => geometric(frozen, last, (progress - COOLING) / (1.0 - COOLING)),
        };
        let change = self.change + self.surcharge + network.change_cost as f64;
        Prices { temperature, change, shuffle: self.shuffle, eviction: EVICTION * temperature }
    }
}

/// Notes the code that each cell had when it first moved.
fn record(journal: &mut BTreeMap<u32, Code>, moved: &[Undo]) {
    moved.iter().for_each(|&(cell, code)| _ = journal.entry(cell).or_insert(code));
}
