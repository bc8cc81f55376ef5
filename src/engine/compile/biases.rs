//! Costs that depend on a group's own slot alone.

use super::groups::Groups;
use super::terms::{Charge, Term};
use crate::engine::instance::{Grid, Scale, Slot};
use crate::error::{Error, Result};
use crate::model::{Hold, Problem};

/// A rule between the two halves of a duplex pair depends on the pair's slot alone.
pub fn apply_within_pair(
    problem: &Problem,
    grid: &Grid,
    scale: &Scale,
    groups: &mut Groups,
    group: usize,
    term: Term,
) -> Result<()> {
    let distance = |slot| (grid.position(term.views[0], slot) - grid.position(term.views[1], slot)).abs();
    let multiple = |slot| if slot == grid.off_air { 0 } else { term.shape.at(distance(slot)) };
    let price = match term.charge {
        Charge::Fixed(price) => price,
        Charge::HARD if groups.retain(grid, group, |slot| multiple(slot) == 0) => return Ok(()),
        Charge::HARD => {
            let name = problem.describe(groups.list[group].trxs.start);
            return Err(Error::impossible(format!(
                "the rules between {name} and its duplex partner contradict each other"
            )));
        }
        Charge::Weighted(_) => scale.heaviest,
    };
    groups.list[group].add_bias(grid, |slot| price * multiple(slot));
    Ok(())
}

/// Charges for leaving a channel: by a transmitter's own cost to move, and by the cost of any change.
pub fn add_moving_costs(problem: &Problem, grid: &Grid, scale: &Scale, groups: &mut Groups) {
    for preset in &problem.presets {
        if let Hold::MoveCost(cost) = problem.objective.hold(preset.hold) {
            let (group, view) = groups.of(preset.trx);
            let (home, price) = (grid.slot_of(preset.channel), scale.energy(cost));
            let moved = |slot: Slot| {
                slot != grid.off_air && home != Some(grid.views[usize::from(view)].slots[slot.index()])
            };
            groups.list[group].add_bias(grid, |slot| price * i32::from(moved(slot)));
        }
    }
    let price = problem.baseline.as_ref().map_or(0, |live| scale.energy_of_value(live.terms.cost));
    for group in groups.list.iter_mut().filter(|group| price > 0 && !group.changes.is_empty()) {
        let changes = group.changes.clone();
        group.add_bias(grid, |slot| price * i32::from(changes[slot.index()]));
    }
}
