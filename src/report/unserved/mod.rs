//! Who has been left without a channel, and what stands in the way.

mod barred;
mod obstacles;

use std::cmp::Reverse;

use self::barred::BarredChannels;
use self::obstacles::{Obstacle, Obstacles};
use super::figures::counted;
use super::sheet::{Field, Sheet};
use crate::model::{Dependence, Plan, Problem};
use crate::sorting::Sorting;

/// So many transmitters get a reason, and a reason names at most so many rules.
const MOST_EXPLAINED: usize = 1000;
const MOST_NAMED: usize = 3;
/// Reasons are given until about so many products have been looked at.
const MOST_PRODUCTS: usize = 20_000_000;

/// A row for each, the highest priority first. There are none unless the objective lets transmitters be left out.
pub fn unserved_sheet(problem: &Problem, plan: &Plan) -> Sheet {
    let is_left_out = |&trx: &usize| problem.may_leave_out() && plan.channels[trx].is_none();
    let mut trxs: Vec<usize> = (0..plan.channels.len()).filter(is_left_out).collect();
    trxs.order_by_key(|&trx| Reverse(problem.cell(problem.locate(trx).0).priority));
    let explained = &trxs[..trxs.len().min(MOST_EXPLAINED)];
    let mut reasons =
        if trxs.is_empty() { Vec::new() } else { reasons(problem, plan, explained) }.into_iter();
    let row = |trx: usize| {
        let (id, index) = problem.locate(trx);
        let cell = problem.cell(id);
        vec![
            Field::text(&cell.name),
            Field::number(index),
            cell.site.as_ref().map_or(Field::Blank, Field::text),
            Field::number(cell.priority),
            reasons.next().map_or(Field::Blank, Field::Text),
        ]
    };
    Sheet::new(&["cell", "trx", "site", "priority", "in_the_way"], trxs.into_iter().map(row))
}

fn reasons(problem: &Problem, plan: &Plan, trxs: &[usize]) -> Vec<String> {
    let obstacles = Obstacles::new(problem, plan, trxs);
    let mut lacking = vec![None; plan.channels.len()];
    for ([own, needed], dependence) in
        problem.dependences().filter(|([_, needed], _)| plan.channels[*needed].is_none())
    {
        lacking[own] = Some((needed, dependence));
    }
    let mut looked_at = 0;
    let reason = |&trx: &usize| {
        (looked_at < MOST_PRODUCTS).then(|| {
            match (lacking[trx], BarredChannels::of(problem, &obstacles, trx, &mut looked_at)) {
                (Some((_, Dependence::Bcch)), _) => "its cell has no BCCH".into(),
                (_, None) => "it may use no channel".into(),
                (Some((partner, Dependence::Duplex)), Some(barred)) if barred.on_freest.is_empty() => {
                    format!("it would fit, but only together with {}", problem.describe(partner))
                }
                (_, Some(BarredChannels { freest, on_freest, .. })) if on_freest.is_empty() => {
                    format!("no hard rule: it would fit on {freest}")
                }
                (_, Some(BarredChannels { usable, barred, freest, on_freest })) => {
                    let shares: Vec<_> =
                        barred.iter().map(|(kind, count)| format!("{kind} bars {count}")).collect();
                    let (usable, rules) = (counted(usable, "channel"), listed(problem, plan, &on_freest));
                    format!("of its {usable}, {}; the freest is {freest}: {rules}", shares.join(" and "))
                }
            }
        })
    };
    trxs.iter().map_while(reason).collect()
}

fn listed(problem: &Problem, plan: &Plan, obstacles: &[Obstacle]) -> String {
    let describe = |obstacle: &Obstacle| {
        let mut others = obstacle.others.map(|trx| plan.describe(problem, trx)).to_vec();
        others.dedup();
        format!("{} with {}", obstacle.kind, others.join(" and "))
    };
    let more = obstacles.len().checked_sub(MOST_NAMED).filter(|&more| more > 0);
    let named = obstacles.iter().take(MOST_NAMED).map(describe);
    named.chain(more.map(|more| counted(more, "more rule"))).collect::<Vec<_>>().join("; ")
}
