//! Bounds for cell codes, and proofs that they cannot all keep their rules.
//!
//! The neighbours of one cell all need different codes, and so do cells that are all within the reuse distance of each
//! other. Such a set is impossible if it outnumbers its codes. Modulo rules see only residues, so their cost is bounded
//! on the problem of residues, where there are few channels and the pigeonhole bound is strong.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use super::clique::Graph;
use super::conflict::blaming;
use super::network::{Network, usable_channels};
use super::{Bound, changes, pigeonhole};
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{CellId, Channel, ChannelSet, Cost, Problem, group_of};
use crate::sorting::Sorting;

/// A proof names at most this many cells.
const NAMED: usize = 8;

pub fn bound(problem: &Problem, work: u64, deadline: &Deadline) -> Result<Bound> {
    changes::check_forced_changes(problem)?;
    if problem.may_leave_out() {
        return Ok(Bound { value: Cost::ZERO, method: "no priority is negative".into() });
    }
    check_crowds(problem, deadline)?;
    check_runs(problem, work / 8, deadline)?;
    check_groups(problem, deadline)?;
    let residues = problem.of_residues(false, deadline)?;
    let (count, clashing) = (problem.residue_count(), BTreeSet::new());
    let clique = Network::new(&residues, &clashing, deadline)?.graph(1).heaviest_clique(work / 8, deadline);
    let clique: Vec<CellId> = clique.into_iter().map(CellId).collect();
    let room = usable(&residues, &clique);
    if clique.len() > room {
        let (names, size) = (names(problem, &clique), clique.len());
        return Err(blaming(
            problem,
            &clique,
            format!(
                "the {size} cells {names} all have to differ modulo {count}, and their codes have {room} residues"
            ),
        ));
    }
    let bound = pigeonhole::bound(&residues, &clashing, work / 8, deadline);
    Ok(if bound.value > Cost::ZERO {
        Bound { method: format!("residues, {}", bound.method), ..bound }
    } else {
        bound
    })
}

/// Checks the groups of cells that all need different codes: each site, each neighbour list, and each circle whose diameter is
/// the reuse distance.
fn check_crowds(problem: &Problem, deadline: &Deadline) -> Result<()> {
    let (carriers, firsts) = (problem.carrier_numbers(), problem.first_with_same_lists());
    let with_new_lists = problem.cell_ids().filter(|&cell| firsts[cell.index()] == cell);
    let fewest = with_new_lists.map(|cell| usable(problem, &[cell])).min().unwrap_or(0);
    for site in problem.sites_by_carrier() {
        let name = || {
            format!(
                "the cells of site {:?} on one carrier",
                problem.cell(site[0]).site.as_deref().unwrap_or_default()
            )
        };
        check_room(problem, &site, fewest, &name)?;
    }
    let within_half = problem.cells_within(problem.reuse_metres().map(|metres| metres / 2.0));
    for (cell, mut heard) in problem.cell_ids().zip(problem.neighbour_lists()) {
        deadline.check_turn(cell.index())?;
        let name = &problem.cell(cell).name;
        check_room(problem, &[cell], fewest, &|| format!("cell {name:?}"))?;
        heard.push(cell);
        heard.order_by_key(|other| carriers[other.index()]);
        for group in heard.chunk_by(|a, b| carriers[a.index()] == carriers[b.index()]) {
            let who = if group.contains(&cell) {
                format!("cell {name:?} and its")
            } else {
                format!("cell {name:?}'s")
            };
            check_room(problem, group, fewest, &|| format!("{who} neighbours on one carrier"))?;
        }
        let around = || format!("the cells within half the reuse distance of cell {name:?}");
        check_room(problem, &within_half(cell), fewest, &around)?;
    }
    Ok(())
}

/// Checks that the cells of a heavy clique of rivals find roots enough. Pinned cells may overlap, so they are left out.
fn check_runs(problem: &Problem, work: u64, deadline: &Deadline) -> Result<()> {
    if problem.preamble().is_none() {
        return Ok(());
    }
    let roots =
        |cell: CellId| if problem.pin(cell.index()).is_some() { 0 } else { problem.cell(cell).roots.into() };
    let mut graph = Graph { weights: problem.cell_ids().map(roots).collect(), neighbours: Vec::new() };
    problem.for_each_with_rivals(deadline, &mut |_, rivals| {
        graph.neighbours.push(rivals.iter().map(|rival| rival.0).collect())
    })?;
    let clique = graph.heaviest_clique(work, deadline);
    let (needed, cells) = (graph.weight(&clique), Vec::from_iter(clique.into_iter().map(CellId)));
    let room = reachable(problem, &cells);
    if needed <= room as u64 {
        return Ok(());
    }
    let (names, size) = (names(problem, &cells), cells.len());
    let proof = format!(
        "no two of the {size} cells {names} may share a root, so they need {needed}, and have {room}"
    );
    Err(blaming(problem, &cells, proof))
}

/// Checks that each site finds enough codes in the groups that it may take: those of its pins, and the fullest of the
/// others. The code of a pinned rival is of no use to a cell.
fn check_groups(problem: &Problem, deadline: &Deadline) -> Result<()> {
    if !problem.has_site_groups() {
        return Ok(());
    }
    let (pin, mut held) = (|cell: &CellId| problem.pin(cell.index()), Vec::new());
    problem.for_each_with_rivals(deadline, &mut |cell, rivals| {
        held.push(rivals.iter().filter(|_| pin(&cell).is_none()).filter_map(pin).collect::<ChannelSet>());
    })?;
    for (turn, site) in problem.grouped_sites().into_iter().enumerate() {
        deadline.check_turn(turn)?;
        let free: Vec<CellId> = site.iter().copied().filter(|cell| pin(cell).is_none()).collect();
        let pinned: BTreeSet<i64> = site.iter().filter_map(pin).map(group_of).collect();
        let is_open = |&&code: &&Channel| {
            free.iter().any(|&cell| problem.allows(cell, 0, code) && !held[cell.index()].contains(code))
        };
        let open: Vec<i64> =
            problem.spectrum.channels().iter().filter(is_open).map(|&code| group_of(code)).collect();
        let (of_pins, mut others): (Vec<_>, Vec<_>) =
            open.chunk_by(|a, b| a == b).partition(|codes| pinned.contains(&codes[0]));
        others.order_by_key(|codes| Reverse(codes.len()));
        others.truncate(problem.most_groups(&site) - pinned.len());
        let room: usize = of_pins.iter().chain(&others).map(|codes| codes.len()).sum();
        if room < free.len() {
            let (name, cells) =
                (problem.cell(site[0]).site.as_deref().unwrap_or_default(), names(problem, &free));
            let proof = format!(
                "under site_group, the groups that site {name:?} can take have {room} free PCIs, and it needs {} for {cells}",
                free.len()
            );
            return Err(blaming(problem, &site, proof));
        }
    }
    Ok(())
}

/// No cell has fewer than `fewest` codes to choose from. Pinned cells that share a code need it only once.
fn check_room(problem: &Problem, cells: &[CellId], fewest: usize, name: &dyn Fn() -> String) -> Result<()> {
    if cells.len() <= fewest {
        return Ok(());
    }
    let pins: Vec<_> = cells.iter().filter_map(|cell| problem.pin(cell.index())).collect();
    let needed = cells.len() - pins.len() + pins.into_iter().collect::<ChannelSet>().as_slice().len();
    match reachable(problem, cells) {
        0 => Err(blaming(problem, cells, format!("{} has no usable code", name()))),
        room if needed > room => {
            let remedy = problem.codes.and_then(|codes| codes.live_nccs).map_or(String::new(), |nccs| {
                format!(" in the NCCs of the live plan ({nccs}): state more with ncc under [codes]")
            });
            let proof = format!("{} need {needed} different codes, and have {room}{remedy}", name());
            Err(blaming(problem, cells, proof))
        }
        _ => Ok(()),
    }
}

/// The codes that any of the cells can take, as its own or within its run of roots.
fn reachable(problem: &Problem, cells: &[CellId]) -> usize {
    if problem.preamble().is_none() {
        return usable(problem, cells);
    }
    let mut taken = BTreeSet::new();
    for &cell in cells {
        let firsts = usable_channels(problem, std::slice::from_ref(&cell));
        taken.extend(firsts.flat_map(|first| problem.codes_taken(cell, first)));
        if taken.len() == problem.spectrum.channels().len() {
            break;
        }
    }
    taken.len()
}

/// The channels that any of the cells may use.
fn usable(problem: &Problem, cells: &[CellId]) -> usize {
    usable_channels(problem, cells).count()
}

fn names(problem: &Problem, cells: &[CellId]) -> String {
    let names: Vec<String> =
        cells.iter().take(NAMED).map(|&cell| format!("{:?}", problem.cell(cell).name)).collect();
    names.join(", ") + if cells.len() > NAMED { ", …" } else { "" }
}
