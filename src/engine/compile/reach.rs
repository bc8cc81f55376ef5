//! How much of an unlimited spectrum the search needs.
//!
//! The table needs a last channel. First fit gives a feasible plan at once, and no optimal plan has a wider span than
//! that one. So its highest channel is enough, with some allowance for pins, lists of channels and the objective
//! `order`.

use crate::error::{Error, Result, option_as};
use crate::guard::Deadline;
use crate::model::{CellId, Channel, Distance, Objective, Problem, limits};
use crate::sorting::Sorting;

/// A construction may need one channel in so many more than first fit does.
const OVERSHOOT: i64 = 4;

/// A number of channels that holds an optimal plan, with room for constructions that overshoot.
pub fn enough_channels(problem: &Problem, deadline: &Deadline) -> Result<i32> {
    let one = Distance::whole(1).0;
    let mut neighbours = vec![Vec::new(); problem.cells.len()];
    let mut only_separations = problem.count_all_products() == 0;
    problem.rules().all_hard().for_each_until(deadline, &mut |rule| match rule.requirement.separation() {
        Some(distance) => {
            let [a, b] = rule.cells.map(CellId::index);
            neighbours[b].push((a, (distance.0 + one - 1) / one));
        }
        None => only_separations = false,
    })?;
    if !only_separations {
        return Err(Error::input(format!(
            "exact distances, maximum separations, modulo rules and intermodulation need a fixed spectrum: give {}",
            option_as("channels", "N")
        )));
    }
    let too_wide =
        || Error::input(format!("a plan could need more than the limit of {} channels", limits::CHANNELS));

    // First fit, cell by cell, as if every cell could use every channel.
    let mut taken: Vec<Vec<i64>> = Vec::new();
    for (cell, earlier) in neighbours.iter().enumerate() {
        deadline.check_turn(cell)?;
        let (own, others): (Vec<_>, Vec<_>) = earlier.iter().partition(|(other, _)| *other == cell);
        let own_gap = own.iter().map(|&&(_, gap)| gap).max().unwrap_or(0);
        let barred =
            |&&(other, gap): &&(usize, i64)| taken[other].iter().map(move |&at| (at - gap + 1, at + gap));
        let mut barred: Vec<(i64, i64)> = others.iter().flat_map(barred).collect();
        barred.order_by(|a, b| b.cmp(a));
        let (mut next, mut channels) = (1, Vec::new());
        for _ in 0..problem.cells[cell].demand {
            while let Some((_, end)) = barred.pop_if(|(start, _)| *start <= next) {
                next = next.max(end);
            }
            if next > limits::CHANNELS as i64 {
                return Err(too_wide());
            }
            channels.push(next);
            next += own_gap;
        }
        taken.push(channels);
    }
    let first_fit = taken.iter().flatten().copied().max().unwrap_or(1);

    // Cells with their own lists may take everything below, and the first fit then goes on top.
    let lists = problem.cells.iter().flat_map(|cell| cell.allowed.iter().chain([&cell.blocked]));
    let named =
        lists.chain(problem.pools.iter().flatten()).filter_map(|list| list.as_slice().last().copied());
    let named =
        named.chain(problem.presets.iter().map(|preset| preset.channel)).max().map(|Channel(at)| at / one);
    if named > Some(limits::CHANNELS as i64) {
        return Err(too_wide());
    }
    let widest = neighbours.iter().flatten().map(|&(_, gap)| gap).max().unwrap_or(0);
    // The fewest channels may have to lie far apart.
    let own = match problem.objective {
        Objective::Order => {
            first_fit.min(problem.transmitters() as i64).saturating_mul(widest).max(first_fit)
        }
        _ => first_fit + first_fit / OVERSHOOT,
    };
    let needed = named.map_or(0, |named| named.max(0) + widest).saturating_add(own);
    Ok(needed.min(limits::CHANNELS as i64) as i32)
}
