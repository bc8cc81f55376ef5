//! Bounds on span, highest channel and order.
//!
//! If n transmitters all have to be d apart, they need n channels and a span of (n - 1) d. Cliques are looked for at
//! several separations d, since a small clique at a wide one can need more than a large clique at a narrow one. Where
//! separations differ within a set of cells, the bound in `flow.rs` is stronger, and it is tried around the busiest
//! cells.

use super::Bound;
use super::budget::WorkBudget;
use super::flow::{self, Cells};
use super::network::Network;
use crate::guard::Deadline;
use crate::model::{Channel, ChannelSet, Cost, Distance, Hold, Objective, Problem};
use crate::sorting::Sorting;

/// The separations at which cliques are looked for, and the cells that flow bounds are tried around.
const LEVELS: usize = 12;
const SEEDS: usize = 24;
const MOST_CELLS: usize = 14;
const MOST_STATES: usize = 40_000;

/// A span that no plan stays below, and why.
pub struct Span {
    pub distance: Distance,
    pub method: String,
    /// The cells that need it.
    pub cells: Vec<u32>,
}

impl Span {
    /// Takes a span of so many units in its place, if that is wider.
    fn offer(&mut self, units: i64, unit: i64, method: String, cells: &[u32]) {
        let distance = Distance(units.saturating_mul(unit));
        if distance > self.distance {
            *self = Self { distance, method, cells: cells.to_vec() };
        }
    }
}

/// The separations to try, spread over those that occur.
pub fn levels(network: &Network) -> Vec<i64> {
    let levels = network.levels();
    levels.iter().copied().step_by(levels.len().div_ceil(LEVELS).max(1)).collect()
}

/// The greatest distance that divides every distance between two channels.
pub fn unit(problem: &Problem) -> i64 {
    if problem.spectrum.listed.is_none() {
        return Distance::whole(1).0;
    }
    let gaps = problem.spectrum.channels().windows(2).map(|pair| i128::from(pair[1].0 - pair[0].0));
    gaps.fold(0, crate::engine::gcd).max(1) as i64
}

pub fn least_span(problem: &Problem, network: &Network, work: u64, deadline: &Deadline) -> Span {
    let unit = unit(problem);
    let units = |separation: i64| (separation + unit - 1) / unit;
    let mut best = Span {
        distance: Distance::ZERO,
        method: "no two transmitters have to differ".into(),
        cells: Vec::new(),
    };

    for (cell, &demand) in (0..).zip(&network.demands).filter(|(_, demand)| **demand > 1) {
        let method =
            format!("co-cell: cell {:?} has {demand} transmitters", problem.cells[cell as usize].name);
        best.offer(
            units(network.separation(cell, cell)).saturating_mul(demand as i64 - 1),
            unit,
            method,
            &[cell],
        );
    }
    let mut all_apart = |what: &str, size: i64, separation: i64, cells: &[u32]| {
        let method = format!(
            "{what}: {size} transmitters are all at least {} apart",
            Distance(units(separation) * unit)
        );
        best.offer(units(separation).saturating_mul(size - 1), unit, method, cells);
    };
    for site in &network.large_sites {
        all_apart("co-site", site.transmitters as i64, site.separation, &site.cells);
    }
    let (levels, mut sets) = (levels(network), Vec::new());
    for &level in levels.iter().take_while(|_| !deadline.is_up()) {
        let graph = network.graph(level);
        let clique = graph.heaviest_clique(work / 4 / levels.len() as u64, deadline);
        all_apart("clique", graph.weight(&clique) as i64, level, &clique);
        sets.push(clique);
    }

    let mut work = WorkBudget::new(work - work / 4, deadline);
    let mut tried = Vec::new();
    let mut is_new = |set: &[u32]| {
        let mut sorted = set.to_vec();
        sorted.order();
        let is_new = !tried.contains(&sorted);
        tried.push(sorted);
        is_new
    };
    let sets = if deadline.is_up() { Vec::new() } else { candidates(network, &levels, sets, &mut work) };
    for mut set in sets {
        set.truncate(MOST_CELLS);
        while set.len() > 1 && work.remains() && is_new(&set) {
            // A cell of one transmitter can take any own separation, and a narrower separation only weakens the bound.
            let gap = |a: u32, b: u32| match a == b && network.demands[a as usize] == 1 {
                true => set.iter().map(|&other| network.separation(a, other)).max().unwrap_or(0).max(1),
                false => network.separation(a, b),
            };
            let row = |&a: &u32| set.iter().map(|&b| units(gap(a, b)).min(u16::MAX.into()) as u16).collect();
            let demands = set.iter().map(|&cell| network.demands[cell as usize] as i64).collect();
            let cells = Cells { demands, separations: set.iter().map(row).collect() };
            if let Ok(span) = flow::least_span(&cells, best.distance.0 / unit, MOST_STATES, &mut work) {
                let method = format!("flow: the order of the channels of {} cells", set.len());
                best.offer(span.unwrap_or(0), unit, method, &set);
                break;
            }
            set.truncate(set.len() - set.len().div_ceil(8));
        }
    }
    best
}

/// Sets of cells that may be hard to fit together, each with its most demanding cells first:
/// the cells close around a busy one, and cliques.
fn candidates(
    network: &Network,
    levels: &[i64],
    cliques: Vec<Vec<u32>>,
    work: &mut WorkBudget,
) -> Vec<Vec<u32>> {
    let mut sets = Vec::new();
    let graphs: Vec<_> = levels.iter().take(3).rev().map(|&level| network.graph(level)).collect();
    let Some(loosest) = graphs.last() else { return sets };
    let load = |cell: u32| {
        let around = loosest.neighbours[cell as usize].iter().chain([&cell]);
        around
            .map(|&other| {
                i128::from(network.separation(cell, other)) * i128::from(network.demands[other as usize])
            })
            .sum::<i128>()
    };
    let mut seeds = loosest.by_weight_around();
    seeds.order_by_key(|&cell| std::cmp::Reverse(load(cell)));
    seeds.truncate(SEEDS);
    for graph in &graphs[..graphs.len() - 1] {
        let star = |&seed: &u32| [&[seed], &graph.neighbours[seed as usize][..]].concat();
        sets.extend(seeds.iter().map(star));
    }
    sets.extend(cliques);
    sets.extend(seeds.iter().map_while(|&seed| (work.remains()).then(|| loosest.grow_clique(seed, work))));
    for set in &mut sets {
        set.retain(|&cell| network.demands[cell as usize] > 0);
        let pull =
            |cell: u32| set.iter().map(|&other| i128::from(network.separation(cell, other))).sum::<i128>();
        let mut keyed: Vec<_> = set
            .iter()
            .take(200)
            .map(|&cell| (-pull(cell) * i128::from(network.demands[cell as usize]), cell))
            .collect();
        keyed.order();
        *set = keyed.into_iter().map(|(_, cell)| cell).collect();
    }
    sets
}

pub fn bound(problem: &Problem, network: &Network, span: Span, work: u64, deadline: &Deadline) -> Bound {
    if problem.objective == Objective::Span || problem.transmitters() == 0 {
        return Bound { value: span.distance.into(), method: span.method };
    }
    let graph = network.graph(1);
    let on_sites =
        network.large_sites.iter().filter(|site| site.separation > 0).map(|site| site.transmitters);
    let size = on_sites.fold(graph.weight(&graph.heaviest_clique(work, deadline)), u64::max);
    let clique = format!("clique: {size} transmitters all need different channels");
    if problem.objective == Objective::Order {
        let pins = problem.presets.iter().filter(|preset| preset.hold == Hold::Fixed);
        let pinned = pins.map(|preset| preset.channel).collect::<ChannelSet>().as_slice().len() as u64;
        let method =
            if pinned > size { format!("pins: they are on {pinned} different channels") } else { clique };
        return Bound { value: Cost::whole(size.max(pinned)), method };
    }

    let listed = problem.spectrum.listed.as_ref().map(|listed| listed.as_slice());
    let lowest = listed.and_then(|listed| listed.first().copied()).unwrap_or(Channel::whole(1));
    let mut options = vec![(lowest + span.distance, span.method)];
    options.extend(listed.and_then(|listed| Some((*listed.get((size as usize).checked_sub(1)?)?, clique))));
    let own_lowest = problem
        .cells
        .iter()
        .filter(|cell| cell.demand > 0)
        .filter_map(|cell| Some((*cell.allowed.as_ref()?.as_slice().first()?, cell)));
    options.extend(
        own_lowest
            .max_by_key(|(channel, _)| *channel)
            .map(|(channel, cell)| (channel, format!("domain: cell {:?} may use nothing lower", cell.name))),
    );
    let (least, method) =
        options.into_iter().rev().max_by_key(|(channel, _)| *channel).expect("the span is always an option");
    let existing = listed.and_then(|listed| listed.iter().copied().find(|&channel| channel >= least));
    Bound { value: existing.unwrap_or(least).into(), method }
}
