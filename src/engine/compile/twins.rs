//! Finds groups that every rule treats alike, so that they can share one table row.
//!
//! Twins are coupled to each other as their own members are, and have the same pair cost to everyone else.
//! A sum of hashes over each group's pair costs rules out nearly all other pairs in constant time.

use super::groups::Groups;
use super::pair_costs::{GroupPairCost, GroupPairCosts};
use crate::engine::instance::Lists;
use crate::error::Result;
use crate::guard::{Deadline, memory};

/// The groups of each class, in ascending order.
pub fn find(groups: &Groups, pair_costs: &GroupPairCosts, deadline: &Deadline) -> Result<Vec<Vec<usize>>> {
    let count = groups.list.len();
    let across = pair_costs
        .list
        .iter()
        .filter(|([a, b], _)| a != b)
        .map(|&(pair, pair_cost)| (pair.map(|group| group as usize), pair_cost));
    let mut sums = vec![0_u64; count];
    for ([a, b], pair_cost) in across.clone() {
        (sums[a], sums[b]) =
            (sums[a].wrapping_add(hash(b, pair_cost)), sums[b].wrapping_add(hash(a, pair_cost)));
    }
    let look_alike = |a: usize, b: usize, pair_cost| {
        sums[a].wrapping_add(hash(a, pair_cost)) == sums[b].wrapping_add(hash(b, pair_cost))
    };
    let mut has_lookalike = vec![false; count];
    for ([a, b], _) in across.clone().filter(|&([a, b], pair_cost)| look_alike(a, b, pair_cost)) {
        (has_lookalike[a], has_lookalike[b]) = (true, true);
    }

    let bytes = 2 * pair_costs.list.len() * size_of::<(u32, GroupPairCost)>();
    memory::check(bytes as u64, "the search's lists of rules", "leave out the weakest rules")?;
    let around =
        across.flat_map(|([a, b], pair_cost)| [(a, (b as u32, pair_cost)), (b, (a as u32, pair_cost))]);
    let around = Lists::grouped(count, around.filter(|&(group, _)| has_lookalike[group]));
    let mut inner = vec![None; count];
    pair_costs
        .list
        .iter()
        .filter(|([a, b], _)| a == b)
        .for_each(|&([a, _], pair_cost)| inner[a as usize] = Some(pair_cost));

    let are_twins = |a: usize, b: usize, pair_cost: GroupPairCost| {
        let fits = |g: usize| {
            !groups.list[g].unique && (groups.list[g].trxs.len() == 1 || inner[g] == Some(pair_cost))
        };
        let others =
            |g: usize, twin: usize| around[g].iter().filter(move |(other, _)| *other as usize != twin);
        look_alike(a, b, pair_cost)
            && groups.list[a].domain == groups.list[b].domain
            && groups.list[a].priority == groups.list[b].priority
            && fits(a)
            && fits(b)
            && others(a, b).eq(others(b, a))
    };
    // A pair cost to a duplex pair reads differently from its two ends, so equal pair costs prove nothing there.
    let mergeable = !groups.has_duplex();
    let (mut classes, mut placed) = (Vec::new(), vec![false; count]);
    for leader in (0..count).filter(|&group| !groups.list[group].trxs.is_empty()) {
        deadline.check_turn(leader)?;
        if !placed[leader] {
            let mut class = vec![leader];
            for &(other, pair_cost) in
                around[leader].iter().filter(|(other, _)| mergeable && *other as usize > leader)
            {
                if !placed[other as usize] && are_twins(leader, other as usize, pair_cost) {
                    placed[other as usize] = true;
                    class.push(other as usize);
                }
            }
            classes.push(class);
        }
    }
    Ok(classes)
}

fn hash(group: usize, pair_cost: GroupPairCost) -> u64 {
    /// 2^64 over the golden ratio.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word: u32| (hash ^ u64::from(word)).wrapping_mul(MULTIPLIER).rotate_left(29);
    [group as u32, pair_cost.co as u32, pair_cost.adjacent as u32, pair_cost.terms].into_iter().fold(1, mix)
}
