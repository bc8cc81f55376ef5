//! What the search needs to leave transmitters out: prices for that, and rules for those that depend on others.

use super::groups::Groups;
use super::terms::{Charge, Term};
use crate::engine::instance::{FAR, Grid, ServicePrices, gcd};
use crate::engine::kernel::Shape;
use crate::model::{Cost, Problem};
use crate::sorting::Sorting;

/// The highest priority is at most this many steps, to leave the table's precision to interference.
const MOST_STEPS: i128 = 1024;
/// A step costs this many times the largest soft cost, which a transmitter on its best channel hardly ever pays. If
/// all soft costs together are no more than the second number of times that, a step outweighs them all.
const OUTWEIGH: [f64; 2] = [8.0, 256.0];

/// The sizes of the soft costs, in units of 1e-18.
pub struct SoftCosts {
    pub divisor: i128,
    pub largest: f64,
    /// No plan pays more.
    pub total: f64,
}

pub fn prices(problem: &Problem, soft: SoftCosts) -> ServicePrices {
    let change_cost = problem.baseline.as_ref().map(|live| live.terms.cost);
    let values = problem.cells.iter().map(|cell| cell.priority).chain(change_cost).map(|value| value.0);
    let (divisor, highest) =
        values.fold((0, 0), |(divisor, highest), value| (gcd(value, divisor), value.max(highest)));
    let step = Cost(divisor.max(highest / MOST_STEPS).max(1));
    let outweighs_all = soft.total <= OUTWEIGH[1] * soft.largest;
    let to_outweigh = if outweighs_all { soft.total } else { OUTWEIGH[0] * soft.largest };
    // The floats are rounded, which one part in a million more than makes up for.
    let each = match soft.divisor {
        0 => Cost::whole(1),
        divisor => Cost(divisor.saturating_mul((1.000_001 * to_outweigh) as i128 / divisor + 1)),
    };
    ServicePrices { step, each, is_exact: outweighs_all && divisor % step.0 == 0 }
}

/// A hard rule for each group that can only be on the air with another, lower group first.
pub fn dependences(problem: &Problem, grid: &mut Grid, groups: &mut Groups) -> Vec<([u32; 2], Term)> {
    if !problem.may_leave_out() {
        return Vec::new();
    }
    let of_groups = problem.dependences().map(|(trxs, _)| trxs.map(|trx| groups.of(trx).0 as u32));
    let mut pairs: Vec<[u32; 2]> = of_groups.filter(|[own, needed]| own != needed).collect();
    pairs.order();
    pairs.dedup();
    if pairs.is_empty() {
        return Vec::new();
    }
    // Only a group that is on the air and one that is not have the same mark.
    let off_air = grid.off_air;
    let own_view = grid.add_marks(|slot| if slot == off_air { FAR } else { 0 });
    let needed_view = grid.add_marks(|slot| i32::from(slot != off_air));
    pairs.iter().flatten().for_each(|&group| groups.list[group as usize].unique = true);
    let rule = |[own, needed]: [u32; 2]| {
        let (groups, views) = if own < needed {
            ([own, needed], [own_view, needed_view])
        } else {
            ([needed, own], [needed_view, own_view])
        };
        (groups, Term { charge: Charge::HARD, shape: Shape::closer_than(1), views })
    };
    pairs.into_iter().map(rule).collect()
}
