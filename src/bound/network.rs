//! What the bounds know about a problem: cells, their demands, and the hard separation of each pair.

use std::collections::{BTreeMap, BTreeSet};

use super::clique::Graph;
use crate::error::Result;
use crate::guard::{Deadline, memory};
use crate::model::{CellId, Channel, Distance, LargeSite, Problem};

/// What a cell takes in the network and in the graphs that are made from it, and what a separated pair does.
const CELL_BYTES: u64 = 200;
const PAIR_BYTES: u64 = 100;

/// A large site, whose pairs of cells the network does not list.
pub struct Site {
    pub cells: Vec<u32>,
    pub transmitters: u64,
    /// What any two of them keep.
    pub separation: i64,
}

pub struct Network {
    pub large_sites: Vec<Site>,
    pub demands: Vec<u64>,
    /// For each cell, the separation that all its transmitters keep from all of each other cell's, and from each other.
    separations: Vec<BTreeMap<u32, i64>>,
}

impl Network {
    /// The `clashing` cells keep no separation.
    pub fn new(problem: &Problem, clashing: &BTreeSet<[CellId; 2]>, deadline: &Deadline) -> Result<Self> {
        check_memory(problem, deadline)?;
        let demands: Vec<u64> = problem.cells.iter().map(|cell| cell.demand.into()).collect();
        let has_clash = |site: &LargeSite| {
            clashing.iter().any(|pair| pair.iter().all(|cell| site.cells.binary_search(cell).is_ok()))
        };
        let site = |site: &LargeSite| Site {
            cells: site.cells.iter().map(|cell| cell.0).collect(),
            transmitters: site.transmitters(),
            separation: if has_clash(site) { 0 } else { site.least_separation().0 },
        };
        let large_sites = problem.large_sites().iter().map(site).collect();
        let mut network = Self { large_sites, separations: vec![BTreeMap::new(); demands.len()], demands };
        // Rules by role come one after another, and count once they have covered every pair of their cells.
        let (mut pair, mut covered, mut least) = ((0, 0), 0, i64::MAX);
        problem.rules().without_large_sites().for_each_until(deadline, &mut |rule| {
            let Some(distance) = rule.requirement.least_distance() else { return };
            let [a, b] = rule.cells.map(CellId::index);
            let [left, right] = [a, b].map(|cell| network.demands[cell]);
            let pairs = if a == b { left * (left - 1) / 2 } else { left * right };
            if pair != (a, b) || covered >= pairs {
                (pair, covered, least) = ((a, b), 0, i64::MAX);
            }
            (covered, least) = (covered + rule.pair_count(), least.min(distance.0));
            if covered == pairs && distance > Distance::ZERO && !clashing.contains(&rule.cells) {
                for (from, to) in [(a, b), (b, a)] {
                    let held = network.separations[from].entry(to as u32).or_default();
                    *held = least.max(*held);
                }
            }
        })?;
        // Transmitters of a cell that may share a channel are no more demanding than one.
        for cell in 0..network.demands.len() {
            if network.separation(cell as u32, cell as u32) == 0 {
                network.demands[cell] = network.demands[cell].min(1);
            }
        }
        Ok(network)
    }

    pub fn separation(&self, a: u32, b: u32) -> i64 {
        self.separations[a as usize].get(&b).copied().unwrap_or(0)
    }

    /// The separation that any two transmitters of a cell or of a whole site keep, which may be 0.
    pub fn least_separation(&self, problem: &Problem, cells: &[CellId]) -> Distance {
        if let Some(site) =
            self.large_sites.iter().find(|site| cells.len() > 1 && site.cells[0] == cells[0].0)
        {
            return Distance(site.separation);
        }
        let (demand, mut least) = (|cell: CellId| problem.cell(cell).demand, i64::MAX);
        for (index, &a) in cells.iter().enumerate().filter(|&(_, &a)| demand(a) > 0) {
            for &b in cells[..=index].iter().filter(|&&b| demand(b) > u32::from(a == b)) {
                least = least.min(self.separation(a.0, b.0));
                if least == 0 {
                    return Distance::ZERO;
                }
            }
        }
        Distance(least)
    }

    /// The different separations that occur, narrowest first.
    pub fn levels(&self) -> Vec<i64> {
        let mut all: Vec<i64> = self.separations.iter().flat_map(BTreeMap::values).copied().collect();
        all.sort_unstable();
        all.dedup();
        all
    }

    /// The cells that are at least `level` apart. A cell whose own transmitters are not counts as one.
    pub fn graph(&self, level: i64) -> Graph {
        let cells = 0..self.demands.len() as u32;
        let weight = |cell: u32| {
            self.demands[cell as usize].min(if self.separation(cell, cell) >= level { u64::MAX } else { 1 })
        };
        let around = |cell: u32| {
            let apart = self.separations[cell as usize]
                .iter()
                .filter(|&(&other, &gap)| other != cell && gap >= level);
            apart.map(|(&other, _)| other).collect()
        };
        Graph { weights: cells.clone().map(weight).collect(), neighbours: cells.map(around).collect() }
    }
}

/// Counting the pairs takes a pass over the rules, so that is only done if there is no room for all to be separated.
fn check_memory(problem: &Problem, deadline: &Deadline) -> Result<()> {
    let check = |pairs: u64| {
        let bytes = CELL_BYTES * problem.cells.len() as u64 + PAIR_BYTES * pairs;
        memory::check(bytes, "the lower bound", "do without the bound")
    };
    check(problem.relations.len() as u64 + problem.implied_pairs()).or_else(|_| {
        let (mut pairs, mut last) = (0, None);
        problem.rules().without_large_sites().for_each_until(deadline, &mut |rule| {
            let is_hard = rule.requirement.least_distance().is_some();
            pairs += u64::from(is_hard && last.replace(rule.cells) != Some(rule.cells));
        })?;
        check(pairs)
    })
}

/// How many channels can be at least `distance` apart from each other, which is also how many narrower
/// stretches cover them.
pub fn capacity(channels: impl IntoIterator<Item = Channel>, distance: Distance) -> u64 {
    let mut free_from = None;
    let fits = |channel: &Channel| {
        let fits = free_from <= Some(*channel);
        free_from = if fits { Some(*channel + distance) } else { free_from };
        fits
    };
    channels.into_iter().filter(fits).count() as u64
}

/// The channels that some transmitter of these cells may use.
pub fn usable_channels(problem: &Problem, cells: &[CellId]) -> impl Iterator<Item = Channel> {
    let allows = move |cell: CellId, channel| {
        (0..problem.trxs(cell).len().min(2)).any(|index| problem.allows(cell, index, channel))
    };
    problem
        .spectrum
        .channels()
        .iter()
        .copied()
        .filter(move |&channel| cells.iter().any(|&cell| allows(cell, channel)))
}
