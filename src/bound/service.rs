//! A bound on the priority that has to be left out.
//!
//! Transmitters that all keep some distance from each other fit only so often into the channels that they may use,
//! and the rest, at best those of the lowest priority, go without. Sites add up, as they have no transmitter in common.

use super::Bound;
use super::network::{Network, capacity, usable_channels};
use super::spectrum::{self, Span};
use crate::guard::Deadline;
use crate::model::{CellId, Cost, Distance, Problem};
use crate::sorting::Sorting;

/// So many transmitters of a cell.
type Demand = (CellId, u64);

pub fn bound(problem: &Problem, network: &Network, span: &Span, work: u64, deadline: &Deadline) -> Bound {
    let sites = problem.sites().into_iter().take_while(|_| !deadline.is_up());
    let of_sites = sites.map(|site| of_site(problem, network, &site)).sum();
    let mut bounds = vec![
        (
            of_span(problem, network, span),
            format!("the spectrum is too narrow for some cells ({})", span.method),
        ),
        (of_sites, "sites: some have more transmitters than room".into()),
    ];
    let levels = spectrum::levels(network);
    for &level in levels.iter().take_while(|_| !deadline.is_up()) {
        let graph = network.graph(level);
        let clique = graph.heaviest_clique(work / levels.len() as u64, deadline);
        let demands: Vec<Demand> =
            clique.iter().map(|&cell| (CellId(cell), graph.weights[cell as usize])).collect();
        let method = format!("clique: {} transmitters all have to be apart", graph.weight(&clique));
        bounds.push((overflow(problem, &demands, Distance(level)), method));
    }
    bounds.push((Cost::ZERO, "no priority is negative".into()));
    let (value, method) = bounds.into_iter().max_by_key(|&(value, _)| value).unwrap_or_default();
    Bound { value, method }
}

/// What its cells lose each by itself, or if that is more, all together.
fn of_site(problem: &Problem, network: &Network, site: &[CellId]) -> Cost {
    let demands: Vec<Demand> = site.iter().map(|&cell| (cell, problem.cell(cell).demand.into())).collect();
    let demands: Vec<Demand> = demands.into_iter().filter(|&(_, count)| count > 0).collect();
    let alone =
        |&demand: &Demand| overflow(problem, &[demand], Distance(network.separation(demand.0.0, demand.0.0)));
    let gap = network.least_separation(problem, site);
    let together = if demands.len() > 1 { overflow(problem, &demands, gap) } else { Cost::ZERO };
    together.max(demands.iter().map(alone).sum())
}

/// The least that is lost of transmitters that are all `gap` apart.
fn overflow(problem: &Problem, demands: &[Demand], gap: Distance) -> Cost {
    let cells: Vec<CellId> = demands.iter().map(|&(cell, _)| cell).collect();
    let (mut usable, count) =
        (usable_channels(problem, &cells), demands.iter().map(|demand| demand.1).sum::<u64>());
    let room = match gap == Distance::ZERO || count == 1 {
        true => usable.next().map_or(0, |_| count),
        false => capacity(usable, gap),
    };
    cheapest(problem, demands, count.saturating_sub(room))
}

/// A plan that leaves some out becomes a whole one if each is added beyond its end, at the widest separation. So that
/// many such steps have to make up for what the spectrum lacks of the span.
fn of_span(problem: &Problem, network: &Network, span: &Span) -> Cost {
    let width = problem.spectrum.width().0;
    let on_sites = network.large_sites.iter().map(|site| site.separation);
    let (widest, unit) =
        (network.levels().into_iter().chain(on_sites).max().unwrap_or(0), spectrum::unit(problem));
    let step = (widest.max(1) as u64).next_multiple_of(unit as u64);
    let demands: Vec<Demand> =
        span.cells.iter().map(|&cell| (CellId(cell), problem.cell(CellId(cell)).demand.into())).collect();
    cheapest(problem, &demands, ((span.distance.0 - width).max(0) as u64).div_ceil(step))
}

/// The summed priority of the `count` transmitters that have the lowest.
fn cheapest(problem: &Problem, demands: &[Demand], mut count: u64) -> Cost {
    let mut demands: Vec<_> =
        demands.iter().map(|&(cell, members)| (problem.cell(cell).priority, members)).collect();
    demands.order();
    let taken = |(priority, members): (Cost, u64)| {
        let members = members.min(count);
        count -= members;
        priority.repeated(members)
    };
    demands.into_iter().map(taken).sum()
}
