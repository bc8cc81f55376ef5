//! Makes one transmitter of each duplex pair whose second channel follows from the first.
//!
//! Where a hard exact distance leaves only one channel for a link's partner, the partner needs no row of its own. It
//! follows its leader through a view of the grid. The rule can then never break, and one move takes both ends along,
//! where two single moves would have to pass through a plan that breaks it.

use super::groups::Groups;
use super::terms::{Charge, Term};
use crate::engine::instance::{Grid, Scale, Slot};
use crate::error::{Error, Result};
use crate::model::Problem;

/// Each view is a kernel call of its own, so beyond this many, duplex pairs are left as two transmitters.
const MOST_VIEWS: usize = 64;

/// Merges those of the groups' duplex pairs that allow it.
pub fn merge_pairs(groups: &mut Groups, grid: &mut Grid) {
    for (leader, follower, distance) in std::mem::take(&mut groups.duplex) {
        merge(groups, grid, leader, follower, distance);
    }
}

fn merge(groups: &mut Groups, grid: &mut Grid, leader: usize, follower: usize, distance: i32) {
    let (a, b) = (groups.of(leader).0, groups.of(follower).0);
    if groups.list[a].unique || groups.list[b].unique || distance == 0 || grid.views.len() >= MOST_VIEWS {
        return;
    }
    let [own, other] = [a, b].map(|group| &groups.domains[groups.list[group].domain as usize]);
    let mates = |slot: Slot| {
        let position = i64::from(grid.position(0, slot));
        let at = |position: i64| {
            let index = grid.slot_from(position);
            let real = grid.channels.get(index).is_some_and(Option::is_some);
            (real && i64::from(grid.position(0, Slot::new(index))) == position).then(|| Slot::new(index))
        };
        [position - i64::from(distance), position + i64::from(distance)].map(at)
    };
    let usable = |mate: &Slot| other.mask[mate.index()] == 0;
    let choices = |&slot: &Slot| mates(slot).into_iter().flatten().filter(usable).count();
    if own.slots.iter().map(choices).max() != Some(1) {
        return;
    }
    // Pairs share a view, and so a kernel call, wherever the spectrum alone decides the mate.
    let mate = |slot| match mates(slot) {
        _ if slot == grid.off_air => slot,
        [Some(only), None] | [None, Some(only)] => only,
        both => both.into_iter().flatten().find(usable).unwrap_or(Slot::NONE),
    };
    let slots: Vec<Slot> = grid.slots().map(mate).collect();
    let paired: Vec<bool> = slots.iter().map(|mate| *mate != Slot::NONE && usable(mate)).collect();
    let Some(view) = grid.add_view(slots) else { return };
    groups.retain(grid, a, |slot| paired[slot.index()]);
    groups.join(a, follower, view);
}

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
