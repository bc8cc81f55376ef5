//! Proofs that no feasible plan exists, in a planner's terms.
//!
//! Each is a count that a planner can check: a cell or a site has more transmitters than its channels can hold at their
//! separation, two pins clash, or more transmitters have to move than the limit on changes allows.

use super::changes::check_forced_changes;
use super::conflict::blaming;
use super::network::{Network, capacity, usable_channels};
use super::spectrum::{self, Span};
use crate::error::{Result, some_of};
use crate::guard::Deadline;
use crate::model::{CellId, Channel, ChannelSet, Distance, Problem};
use crate::sorting::Sorting;

/// The most separations at which the cells of one list of channels are counted.
const LEVELS: usize = 4;

/// Runs every check on a small problem, within about this much work.
pub fn check_by_counting(problem: &Problem, work: u64) -> Result<()> {
    let (relaxed, deadline) = (problem.with_pins_allowed(), &Deadline::default());
    let problem = relaxed.as_ref().unwrap_or(problem);
    let network = Network::new(problem, &problem.clashing_cells(), deadline)?;
    check(problem, &network, deadline)?;
    check_lists(problem, &network, work / 2, deadline)?;
    check_span(problem, &spectrum::least_span(problem, &network, work / 2, deadline))
}

/// Checks what can be checked in one pass: forced changes, and the room for each cell and site.
pub fn check(problem: &Problem, network: &Network, deadline: &Deadline) -> Result<()> {
    check_forced_changes(problem)?;
    if problem.spectrum.listed.is_none() {
        return Ok(());
    }
    for (turn, site) in problem.sites().into_iter().enumerate() {
        deadline.check_turn(turn)?;
        for (turn, &cell) in (1..).zip(&site) {
            deadline.check_turn(turn)?;
            check_room(problem, network, &[cell], &|| format!("cell {:?}", problem.cell(cell).name))?;
        }
        if let (Some(name), 2..) = (&problem.cell(site[0]).site, site.len()) {
            check_room(problem, network, &site, &|| format!("site {name}"))?;
        }
    }
    Ok(())
}

/// Checks that the pins alone break no hard rule.
pub fn check_pins(problem: &Problem) -> Result<()> {
    let pinned = problem.pinned_plan();
    let mut clash = None;
    problem.breaches_of_pins(&pinned, &mut |breach, cost| clash = clash.or(cost.is_none().then_some(breach)));
    clash.map_or(Ok(()), |breach| {
        let proof = format!("pinned channels clash: {}", breach.describe(problem, &pinned));
        Err(blaming(problem, &cells_of(problem, &breach.trxs()), proof))
    })
}

fn cells_of(problem: &Problem, trxs: &[usize]) -> Vec<CellId> {
    trxs.iter().map(|&trx| problem.locate(trx).0).collect()
}

/// Checks that cells whose transmitters all keep some distance from each other have channels enough.
fn check_room(
    problem: &Problem,
    network: &Network,
    cells: &[CellId],
    name: &dyn Fn() -> String,
) -> Result<()> {
    let gap = network.least_separation(problem, cells);
    let cells: Vec<CellId> = cells.iter().copied().filter(|&cell| problem.cell(cell).demand > 0).collect();
    let count: u64 = cells.iter().map(|&cell| u64::from(problem.cell(cell).demand)).sum();
    if cells.len() == 1 {
        let listed = problem.spectrum.channels();
        let unusable =
            |&index: &usize| !listed.iter().any(|&channel| problem.allows(cells[0], index, channel));
        if let Some(index) = (0..count.min(2) as usize).find(unusable) {
            let name = problem.describe(problem.trxs(cells[0]).start + index);
            return Err(blaming(problem, &cells, format!("{name} has no usable channel")));
        }
    }
    if count < 2 || gap == Distance::ZERO {
        return Ok(());
    }
    let usable: Vec<Channel> = usable_channels(problem, &cells).collect();
    let room = capacity(usable.iter().copied(), gap);
    if room >= count {
        return check_pools(problem, &cells, gap, name);
    }
    let step = problem.spectrum.step.0;
    let is_unbroken = usable.windows(2).all(|pair| pair[1].0 - pair[0].0 == step);
    let needed = (count as i64 - 1).saturating_mul((gap.0 + step - 1) / step).saturating_add(1);
    Err(blaming(
        problem,
        &cells,
        match gap {
            _ if is_unbroken => format!(
                "{} needs {needed} channels of range for its {count} transmitters and has {}",
                name(),
                usable.len()
            ),
            Distance::LEAST => format!("{} needs {count} different channels and has {room}", name()),
            _ => format!(
                "{} needs {count} channels that are {gap} apart, and its {} usable ones hold only {room}",
                name(),
                usable.len()
            ),
        },
    ))
}

/// The same for the BCCHs and for the TCHs of these cells, where each kind has channels of its own.
fn check_pools(problem: &Problem, cells: &[CellId], gap: Distance, name: &dyn Fn() -> String) -> Result<()> {
    for (index, kind) in
        ["BCCH", "TCH"].into_iter().enumerate().filter(|&(index, _)| problem.pools[index].is_some())
    {
        let of_kind = |&cell: &CellId| u64::from(if index == 0 { 1 } else { problem.cell(cell).demand - 1 });
        let count: u64 = cells.iter().map(of_kind).sum();
        let is_usable = |&channel: &Channel| {
            cells.iter().any(|cell| of_kind(cell) > 0 && problem.allows(*cell, index, channel))
        };
        let usable: Vec<Channel> = problem.spectrum.channels().iter().copied().filter(is_usable).collect();
        if capacity(usable.iter().copied(), gap) < count {
            let step = problem.spectrum.step;
            let steps = (gap.0 + step.0 - 1) / step.0;
            let run = |run: &[Channel]| match run {
                [first, .., last] => {
                    format!("{}-{}", problem.channel_text(*first), problem.channel_text(*last))
                }
                _ => problem.channel_text(run[0]),
            };
            return Err(blaming(
                problem,
                cells,
                format!(
                    "{} has {count} {kind}, {} apart, which need {} channels of range, and only {} are left for {kind}",
                    name(),
                    gap.max(step),
                    (count as i64 - 1).saturating_mul(steps).saturating_add(1),
                    some_of(usable.chunk_by(|&low, &high| low + step == high).map(run))
                ),
            ));
        }
    }
    Ok(())
}

/// Checks that each list of channels, the shortest first, can hold the largest clique of the cells that keep to it.
pub fn check_lists(problem: &Problem, network: &Network, work: u64, deadline: &Deadline) -> Result<()> {
    let (firsts, spectrum) = (problem.first_with_same_lists(), problem.spectrum.channels());
    let affordable = work as usize / (100 * (problem.cells.len() + spectrum.len())).max(1);
    let owners =
        problem.cell_ids().filter(|&cell| firsts[cell.index()] == cell && problem.cell(cell).demand > 0);
    let mut owners: Vec<CellId> = owners.filter(|_| !spectrum.is_empty()).collect();
    owners.order_by_key(|&cell| {
        let cell = problem.cell(cell);
        let allowed = cell.allowed.as_ref().map_or(spectrum.len(), |allowed| allowed.as_slice().len());
        allowed as i64 - cell.blocked.as_slice().len() as i64
    });
    owners.truncate(affordable.isqrt());
    let usable = |&cell: &CellId| {
        let allows = |&channel: &Channel| (0..2).any(|index| problem.allows(cell, index, channel));
        spectrum.iter().copied().filter(allows).collect()
    };
    let lists: Vec<ChannelSet> = owners.iter().map(usable).collect();
    let levels: Vec<i64> = network.levels().into_iter().take(LEVELS).filter(|_| !lists.is_empty()).collect();
    for &level in levels.iter().take_while(|_| !deadline.is_up()) {
        let mut graph = network.graph(level);
        let weights = graph.weights.clone();
        for list in &lists {
            let mut keeps_to_it = vec![false; firsts.len()];
            for (owner, own) in owners.iter().zip(&lists) {
                keeps_to_it[owner.index()] = own.as_slice().iter().all(|&channel| list.contains(channel));
            }
            let weight = |(weight, first): (&u64, &CellId)| weight * u64::from(keeps_to_it[first.index()]);
            graph.weights = weights.iter().zip(&firsts).map(weight).collect();
            let clique = graph.heaviest_clique(work / (levels.len() * lists.len()) as u64, deadline);
            let (count, room) =
                (graph.weight(&clique), capacity(list.as_slice().iter().copied(), Distance(level)));
            if count > room {
                let cells: Vec<CellId> = clique.into_iter().map(CellId).collect();
                let names = some_of(cells.iter().map(|&cell| format!("{:?}", problem.cell(cell).name)));
                let proof = format!(
                    "the cells {names} have {count} transmitters that all have to be {} apart, and their channels hold \
                     only {room}",
                    Distance(level).max(problem.spectrum.step.min(list.least_gap().unwrap_or_default()))
                );
                return Err(blaming(problem, &cells, proof));
            }
        }
    }
    Ok(())
}

/// Checks that the spectrum is as wide as the span that some cells need.
pub fn check_span(problem: &Problem, span: &Span) -> Result<()> {
    let width = problem.spectrum.width();
    if problem.spectrum.channels().is_empty() || width >= span.distance {
        return Ok(());
    }
    let mut names: Vec<String> =
        span.cells.iter().take(8).map(|&cell| format!("{:?}", problem.cells[cell as usize].name)).collect();
    names.extend((span.cells.len() > names.len()).then(|| format!("and {} more", span.cells.len() - 8)));
    let cells: Vec<CellId> = span.cells.iter().copied().map(CellId).collect();
    Err(blaming(
        problem,
        &cells,
        format!(
            "the cells {} need a span of {} and the spectrum has {width} ({})",
            names.join(", "),
            span.distance,
            span.method
        ),
    ))
}
