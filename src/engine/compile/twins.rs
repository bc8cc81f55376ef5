//! Finds groups that every rule treats alike, so that they can share one table row.
//!
//! Twins are bonded to each other as their own members are, and have the same bond to everyone else.
//! A sum of hashes over each group's bonds rules out nearly all other pairs in constant time.

use super::bonds::{GroupBond, GroupBonds};
use super::groups::Groups;
use crate::engine::instance::Lists;
use crate::error::Result;
use crate::guard::{Watch, memory};

/// The groups of each class, in ascending order.
pub fn find(groups: &Groups, bonds: &GroupBonds, watch: &Watch) -> Result<Vec<Vec<usize>>> {
    let count = groups.list.len();
    let across = bonds
        .list
        .iter()
        .filter(|([a, b], _)| a != b)
        .map(|&(pair, bond)| (pair.map(|group| group as usize), bond));
    let mut sums = vec![0_u64; count];
    for ([a, b], bond) in across.clone() {
        (sums[a], sums[b]) = (sums[a].wrapping_add(hash(b, bond)), sums[b].wrapping_add(hash(a, bond)));
    }
    let look_alike =
        |a: usize, b: usize, bond| sums[a].wrapping_add(hash(a, bond)) == sums[b].wrapping_add(hash(b, bond));
    let mut has_lookalike = vec![false; count];
    for ([a, b], _) in across.clone().filter(|&([a, b], bond)| look_alike(a, b, bond)) {
        (has_lookalike[a], has_lookalike[b]) = (true, true);
    }

    let bytes = 2 * bonds.list.len() * size_of::<(u32, GroupBond)>();
    memory::check(bytes as u64, "the search's lists of rules", "leave out the weakest rules")?;
    let around = across.flat_map(|([a, b], bond)| [(a, (b as u32, bond)), (b, (a as u32, bond))]);
    let around = Lists::grouped(count, around.filter(|&(group, _)| has_lookalike[group]));
    let mut inner = vec![None; count];
    bonds.list.iter().filter(|([a, b], _)| a == b).for_each(|&([a, _], bond)| inner[a as usize] = Some(bond));

    let are_twins = |a: usize, b: usize, bond: GroupBond| {
        let fits =
            |g: usize| !groups.list[g].unique && (groups.list[g].trxs.len() == 1 || inner[g] == Some(bond));
        let others =
            |g: usize, twin: usize| around[g].iter().filter(move |(other, _)| *other as usize != twin);
        look_alike(a, b, bond)
            && groups.list[a].domain == groups.list[b].domain
            && groups.list[a].priority == groups.list[b].priority
            && fits(a)
            && fits(b)
            && others(a, b).eq(others(b, a))
    };
    // A bond to a duplex pair reads differently from its two ends, so equal bonds prove nothing there.
    let mergeable = !groups.has_duplex();
    let (mut classes, mut placed) = (Vec::new(), vec![false; count]);
    for leader in (0..count).filter(|&group| !groups.list[group].trxs.is_empty()) {
        watch.check_turn(leader)?;
        if !placed[leader] {
            let mut class = vec![leader];
            for &(other, bond) in
                around[leader].iter().filter(|(other, _)| mergeable && *other as usize > leader)
            {
                if !placed[other as usize] && are_twins(leader, other as usize, bond) {
                    placed[other as usize] = true;
                    class.push(other as usize);
                }
            }
            classes.push(class);
        }
    }
    Ok(classes)
}

fn hash(group: usize, bond: GroupBond) -> u64 {
    /// 2^64 over the golden ratio.
    const MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word: u32| (hash ^ u64::from(word)).wrapping_mul(MULTIPLIER).rotate_left(29);
    [group as u32, bond.co as u32, bond.adjacent as u32, bond.terms].into_iter().fold(1, mix)
}
