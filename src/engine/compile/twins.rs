//! Finds twins: groups of transmitters that every rule treats alike.
//!
//! Two groups are twins if they pay each other what their own members do, and pay the same to everyone else. Their rows
//! of the table would then always be equal, so they can share one, which makes every move near them cheaper.
//!
//! Comparing the neighbours of every two groups would take too long. But each group can sum a hash of each neighbour
//! and its cost. The sums of two twins are equal once each has added itself, and that rules out nearly all other pairs
//! at once.

use super::groups::Groups;
use super::pair_costs::{GroupPairCost, GroupPairCosts, check_rule_lists};
use crate::engine::instance::Lists;
use crate::error::Result;
use crate::guard::Deadline;

/// The groups of each class, in ascending order.
pub fn find(groups: &Groups, pair_costs: &GroupPairCosts, deadline: &Deadline) -> Result<Vec<Vec<usize>>> {
    let count = groups.list.len();
    let across = pair_costs
        .list
        .iter()
        .filter(|([a, b], _)| a != b)
        .map(|&(pair, cost)| (pair.map(|group| group as usize), cost));
    let mut sums = vec![0_u64; count];
    for ([a, b], cost) in across.clone() {
        (sums[a], sums[b]) = (sums[a].wrapping_add(hash(b, cost)), sums[b].wrapping_add(hash(a, cost)));
    }
    let look_alike =
        |a: usize, b: usize, cost| sums[a].wrapping_add(hash(a, cost)) == sums[b].wrapping_add(hash(b, cost));
    let mut has_lookalike = vec![false; count];
    for ([a, b], _) in across.clone().filter(|&([a, b], cost)| look_alike(a, b, cost)) {
        (has_lookalike[a], has_lookalike[b]) = (true, true);
    }

    let bytes = 2 * pair_costs.list.len() * size_of::<(u32, GroupPairCost)>();
    check_rule_lists(bytes as u64)?;
    let around = across.flat_map(|([a, b], cost)| [(a, (b as u32, cost)), (b, (a as u32, cost))]);
    let around = Lists::grouped(count, around.filter(|&(group, _)| has_lookalike[group]));
    let mut inner = vec![None; count];
    for &([a, _], cost) in pair_costs.list.iter().filter(|([a, b], _)| a == b) {
        inner[a as usize] = Some(cost);
    }

    let are_twins = |a: usize, b: usize, cost: GroupPairCost| {
        let fits =
            |g: usize| !groups.list[g].unique && (groups.list[g].trxs.len() == 1 || inner[g] == Some(cost));
        let others =
            |g: usize, twin: usize| around[g].iter().filter(move |(other, _)| *other as usize != twin);
        look_alike(a, b, cost)
            && groups.list[a].domain == groups.list[b].domain
            && groups.list[a].priority == groups.list[b].priority
            && fits(a)
            && fits(b)
            && others(a, b).eq(others(b, a))
    };
    // A cost to a duplex pair reads differently from its two ends, so equal costs prove nothing there.
    let mergeable = !groups.has_duplex();
    let (mut classes, mut placed) = (Vec::new(), vec![false; count]);
    for leader in (0..count).filter(|&group| !groups.list[group].trxs.is_empty()) {
        deadline.check_turn(leader)?;
        if !placed[leader] {
            let mut class = vec![leader];
            for &(other, cost) in
                around[leader].iter().filter(|(other, _)| mergeable && *other as usize > leader)
            {
                if !placed[other as usize] && are_twins(leader, other as usize, cost) {
                    placed[other as usize] = true;
                    class.push(other as usize);
                }
            }
            classes.push(class);
        }
    }
    Ok(classes)
}

fn hash(group: usize, cost: GroupPairCost) -> u64 {
    /// 2^64 over the golden ratio.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word: u32| (hash ^ u64::from(word)).wrapping_mul(MULTIPLIER).rotate_left(29);
    [group as u32, cost.co as u32, cost.adjacent as u32, cost.terms].into_iter().fold(1, mix)
}
