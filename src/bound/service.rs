//! A bound on the priority that has to be left out.
//!
//! Transmitters that all keep some distance from each other fit only so often into the channels that they may use,
//! and the rest, at best those of the lowest priority, go without. Sites add up, as they have no transmitter in common.

use super::Bound;
use super::network::Network;
use super::pigeonhole::capacity;
use super::spectrum::{self, Span};
use crate::guard::Deadline;
use crate::model::{CellId, Cost, Distance, Problem};
use crate::sorting::Sorting;

/// So many transmitters of a cell.
type Party = (CellId, u64);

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
        let parties: Vec<Party> =
            clique.iter().map(|&cell| (CellId(cell), graph.weights[cell as usize])).collect();
        let method = format!("clique: {} transmitters all have to be apart", graph.weight(&clique));
        bounds.push((overflow(problem, &parties, Distance(level)), method));
    }
    bounds.push((Cost::ZERO, "no priority is negative".into()));
    let (value, method) = bounds.into_iter().max_by_key(|&(value, _)| value).unwrap_or_default();
    Bound { value, method }
}

/// What its cells lose each by itself, or if that is more, all together.
fn of_site(problem: &Problem, network: &Network, site: &[CellId]) -> Cost {
    let parties: Vec<Party> = site.iter().map(|&cell| (cell, problem.cell(cell).demand.into())).collect();
    let parties: Vec<Party> = parties.into_iter().filter(|&(_, count)| count > 0).collect();
    let alone =
        |&party: &Party| overflow(problem, &[party], Distance(network.separation(party.0.0, party.0.0)));
    let pairs =
        parties.iter().enumerate().flat_map(|(index, &a)| parties[..=index].iter().map(move |&b| (a, b)));
    let mut gaps = pairs.filter(|(a, b)| a != b || a.1 > 1).map(|(a, b)| network.separation(a.0.0, b.0.0));
    let gap = match network.large_sites.iter().find(|large| large.cells[0] == site[0].0) {
        Some(large) => Some(large.separation),
        None => gaps.try_fold(i64::MAX, |least, gap| (gap > 0).then_some(least.min(gap))),
    };
    let together = gap
        .filter(|_| parties.len() > 1)
        .map_or(Cost::ZERO, |gap| overflow(problem, &parties, Distance(gap)));
    together.max(parties.iter().map(alone).sum())
}

/// The least that is lost of transmitters that are all `gap` apart.
fn overflow(problem: &Problem, parties: &[Party], gap: Distance) -> Cost {
    let roles = |cell: CellId| 0..problem.cell(cell).demand.min(2) as usize;
    let is_usable = |channel| {
        parties.iter().any(|&(cell, _)| roles(cell).any(|index| problem.allows(cell, index, channel)))
    };
    let listed = problem.spectrum.channels().iter().copied();
    let (mut usable, count) =
        (listed.filter(|&channel| is_usable(channel)), parties.iter().map(|party| party.1).sum::<u64>());
    let room = match gap == Distance::ZERO || count == 1 {
        true => usable.next().map_or(0, |_| count),
        false => capacity(usable, gap),
    };
    cheapest(problem, parties, count.saturating_sub(room))
}

/// A plan that leaves some out becomes a whole one if each is added beyond its end, at the widest separation. So that
/// many such steps have to make up for what the spectrum lacks of the span.
fn of_span(problem: &Problem, network: &Network, span: &Span) -> Cost {
    let listed = problem.spectrum.channels();
    let width = listed.first().zip(listed.last()).map_or(0, |(low, high)| low.distance(*high).0);
    let on_sites = network.large_sites.iter().map(|site| site.separation);
    let (widest, unit) =
        (network.levels().into_iter().chain(on_sites).max().unwrap_or(0), spectrum::unit(problem));
    let step = (widest.max(1) as u64).next_multiple_of(unit as u64);
    let parties: Vec<Party> =
        span.cells.iter().map(|&cell| (CellId(cell), problem.cell(CellId(cell)).demand.into())).collect();
    cheapest(problem, &parties, ((span.distance.0 - width).max(0) as u64).div_ceil(step))
}

/// The summed priority of the `count` transmitters that have the lowest.
fn cheapest(problem: &Problem, parties: &[Party], mut count: u64) -> Cost {
    let mut parties: Vec<_> =
        parties.iter().map(|&(cell, members)| (problem.cell(cell).priority, members)).collect();
    parties.order();
    let taken = |(priority, members): (Cost, u64)| {
        let members = members.min(count);
        count -= members;
        Cost(priority.0 * i128::from(members))
    };
    parties.into_iter().map(taken).sum()
}
