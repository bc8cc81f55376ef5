//! Finds groups that every rule treats alike, so that they can share one table row.
//!
//! Twins are tied to each other as their own members are, and have the same tie to everyone else.
//! A sum of hashes over each group's ties rules out nearly all other pairs in constant time.

use super::groups::Groups;
use super::links::{Links, Tie};
use crate::engine::instance::Lists;

/// The groups of each class, in ascending order.
pub fn classes(groups: &Groups, links: &Links) -> Vec<Vec<usize>> {
    let count = groups.list.len();
    let across = links.ties.iter().filter(|([a, b], _)| a != b);
    let around = Lists::grouped(
        count,
        across.flat_map(|&([a, b], tie)| [(a as usize, (b, tie)), (b as usize, (a, tie))]),
    );
    let mut inner = vec![None; count];
    links.ties.iter().filter(|([a, b], _)| a == b).for_each(|&([a, _], tie)| inner[a as usize] = Some(tie));
    let sum = |group: usize| {
        around[group].iter().fold(0_u64, |sum, &(other, tie)| sum.wrapping_add(hash(other as usize, tie)))
    };
    let sums: Vec<u64> = (0..count).map(sum).collect();

    let are_twins = |a: usize, b: usize, tie: Tie| {
        let fits =
            |g: usize| !groups.list[g].unique && (groups.list[g].trxs.len() == 1 || inner[g] == Some(tie));
        let others =
            |g: usize, twin: usize| around[g].iter().filter(move |(other, _)| *other as usize != twin);
        sums[a].wrapping_add(hash(a, tie)) == sums[b].wrapping_add(hash(b, tie))
            && groups.list[a].domain == groups.list[b].domain
            && fits(a)
            && fits(b)
            && others(a, b).eq(others(b, a))
    };

    // A tie to a duplex pair reads differently from its two ends, so equal ties prove nothing there.
    let mergeable = !groups.has_duplex();
    let (mut classes, mut placed) = (Vec::new(), vec![false; count]);
    for leader in (0..count).filter(|&group| !groups.list[group].trxs.is_empty()) {
        if !placed[leader] {
            let mut class = vec![leader];
            for &(other, tie) in
                around[leader].iter().filter(|(other, _)| mergeable && *other as usize > leader)
            {
                if !placed[other as usize] && are_twins(leader, other as usize, tie) {
                    placed[other as usize] = true;
                    class.push(other as usize);
                }
            }
            classes.push(class);
        }
    }
    classes
}

fn hash(group: usize, tie: Tie) -> u64 {
    let mix =
        |hash: u64, word: u32| ((hash ^ u64::from(word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)).rotate_left(29);
    [group as u32, tie.co as u32, tie.adjacent as u32, tie.terms].into_iter().fold(1, mix)
}
