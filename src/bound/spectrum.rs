//! Bounds on span, highest channel and order.

use super::Bound;
use super::allowance::Allowance;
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

/// The separations to try, spread over those that occur.
pub fn levels(network: &Network) -> Vec<i64> {
    let levels = network.levels();
    levels.iter().copied().step_by(levels.len().div_ceil(LEVELS).max(1)).collect()
}

/// The greatest distance that divides every distance between two channels.
pub fn unit(problem: &Problem) -> i64 {
    let Some(listed) = &problem.spectrum.listed else { return Distance::whole(1).0 };
    listed
        .as_slice()
        .windows(2)
        .fold(0, |unit, pair| crate::engine::gcd((pair[1].0 - pair[0].0).into(), unit.into()) as i64)
        .max(1)
}

pub fn least_span(problem: &Problem, network: &Network, work: u64, deadline: &Deadline) -> Span {
    let unit = unit(problem);
    let units = |separation: i64| (separation + unit - 1) / unit;
    let mut best = (0, "no two transmitters have to differ".to_string(), Vec::new());
    let mut offer = |span: i64, method: String, cells: &[u32]| {
        if span > best.0 {
            best = (span, method, cells.to_vec());
        }
        best.0
    };
    let mut to_beat = 0;
    for (cell, &demand) in (0..).zip(&network.demands).filter(|(_, demand)| **demand > 1) {
        let span = units(network.separation(cell, cell)).saturating_mul(demand as i64 - 1);
        to_beat = offer(
            span,
            format!("co-cell: cell {:?} has {demand} transmitters", problem.cells[cell as usize].name),
            &[cell],
        );
    }
    for site in &network.large_sites {
        let (size, apart) = (site.transmitters as i64, Distance(units(site.separation) * unit));
        let method = format!("co-site: {size} transmitters are all at least {apart} apart");
        to_beat = offer(units(site.separation).saturating_mul(size - 1), method, &site.cells);
    }
    let (levels, mut sets) = (levels(network), Vec::new());
    for &level in levels.iter().take_while(|_| !deadline.is_up()) {
        let graph = network.graph(level);
        let clique = graph.heaviest_clique(work / 4 / levels.len() as u64, deadline);
        let size = graph.weight(&clique) as i64;
        let apart = Distance(units(level) * unit);
        to_beat = offer(
            units(level).saturating_mul(size - 1),
            format!("clique: {size} transmitters are all at least {apart} apart"),
            &clique,
        );
        sets.push(clique);
    }

    let mut work = Allowance::new(work - work / 4, deadline);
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
            match flow::least_span(
                &Cells { demands, separations: set.iter().map(row).collect() },
                to_beat,
                MOST_STATES,
                &mut work,
            ) {
                Ok(span) => {
                    to_beat = offer(
                        span.unwrap_or(0),
                        format!("flow: the order of the channels of {} cells", set.len()),
                        &set,
                    );
                    break;
                }
                Err(()) => set.truncate(set.len() - set.len().div_ceil(8)),
            }
        }
    }
    Span { distance: Distance(best.0.saturating_mul(unit)), method: best.1, cells: best.2 }
}

/// Sets of cells that may be hard to fit together, each with its most demanding cells first:
/// the cells close around a busy one, and cliques.
fn candidates(
    network: &Network,
    levels: &[i64],
    cliques: Vec<Vec<u32>>,
    work: &mut Allowance,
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
    let mut seeds = loosest.by_promise();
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
