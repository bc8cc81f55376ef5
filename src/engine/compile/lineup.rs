//! Puts the classes in an order in which strongly coupled ones are close.
//!
//! Any stretch of that order is then a compact part of the network, which can be a tile or the share of a team's
//! worker, and a move touches rows that lie together in memory. Each class starts as a chain of its own. The most
//! strongly coupled pairs of chains are joined end to end, again and again, as in the coarsening of a multilevel graph
//! partitioner. Classes that are joined early stay close, because no later join comes between them.

use super::pair_costs::GroupPairCosts;
use super::terms::Charge;
use crate::engine::instance::Scale;
use crate::error::Result;
use crate::guard::Deadline;
use crate::sorting::Sorting;

/// Fewer classes than this are never shared between workers, and fit in any cache.
const FEWEST_CLASSES: usize = 64;
/// With more pair costs than this, only those above the mean at one of their ends are looked at.
const MANY_PAIR_COSTS: usize = 500_000;
/// One chain in so many finds a partner at each level. Fewer would choose better, and take longer.
const CHAINS_PER_JOIN: usize = 4;

/// The summed strength of the pair costs between two chains, each named by its first class.
#[derive(Clone, Copy)]
struct Link {
    chains: [u32; 2],
    strength: f32,
}

/// Tiles and teams are for anneals, and so for problems with soft costs.
pub fn pays(classes: usize, scale: &Scale) -> bool {
    classes >= FEWEST_CLASSES && scale.largest > 0
}

/// The classes in their new order.
pub fn order(
    classes: usize,
    pair_costs: &GroupPairCosts,
    scale: &Scale,
    deadline: &Deadline,
) -> Result<Vec<u32>> {
    let (mut links, mut chains) =
        (links(classes, pair_costs, scale), Vec::from_iter((0..classes as u32).map(|class| vec![class])));
    let (mut left, mut joined_to) = (classes, Vec::from_iter(0..classes as u32));
    while !links.is_empty() {
        deadline.check()?;
        let (mut is_joined, mut joins) = (vec![false; classes], left.div_ceil(CHAINS_PER_JOIN));
        for [a, b] in best_matches(&links, &chains) {
            if joins > 0 && !is_joined[a] && !is_joined[b] {
                let tail = std::mem::take(&mut chains[b]);
                chains[a].extend(tail);
                (is_joined[a], is_joined[b], joined_to[b]) = (true, true, a as u32);
                (joins, left) = (joins - 1, left - 1);
            }
        }
        contract(&mut links, &joined_to);
    }
    Ok(chains.concat())
}

fn links(classes: usize, pair_costs: &GroupPairCosts, scale: &Scale) -> Vec<Link> {
    // A hard separation counts as the largest soft cost for each position that it spans.
    let of_terms = pair_costs.terms.iter().map(|terms| {
        let each = terms.iter().map(|term| match term.charge {
            Charge::Weighted(_) => scale.largest as f32 * term.shape.reach().unwrap_or(1) as f32,
            Charge::Fixed(price) => price as f32 * term.shape.at(0).max(1) as f32,
        });
        each.sum::<f32>()
    });
    let of_terms: Vec<f32> = of_terms.collect();
    let links = pair_costs.list.iter().filter(|([a, b], _)| a != b).map(|&(chains, cost)| Link {
        chains,
        strength: (cost.co + cost.adjacent) as f32 + of_terms[cost.terms as usize],
    });
    if pair_costs.list.len() <= MANY_PAIR_COSTS {
        return links.collect();
    }
    let mut totals = vec![(0.0_f32, 0.0_f32); classes];
    for Link { chains, strength } in links.clone() {
        for class in chains {
            let (sum, count) = &mut totals[class as usize];
            (*sum, *count) = (*sum + strength, *count + 1.0);
        }
    }
    let means: Vec<f32> = totals.into_iter().map(|(sum, count)| sum / count).collect();
    links.filter(|link| link.chains.iter().any(|&class| link.strength >= means[class as usize])).collect()
}

/// For each chain, the pair with the partner to which it has the most strength for each two members. Best first.
fn best_matches(links: &[Link], chains: &[Vec<u32>]) -> Vec<[usize; 2]> {
    let sizes: Vec<f32> = chains.iter().map(|chain| chain.len() as f32).collect();
    let mut best: Vec<Option<(f32, [usize; 2])>> = vec![None; chains.len()];
    for link in links {
        let pair @ [a, b] = link.chains.map(|chain| chain as usize);
        let density = link.strength / (sizes[a] * sizes[b]);
        for end in pair {
            if best[end].is_none_or(|(most, _)| density > most) {
                best[end] = Some((density, pair));
            }
        }
    }
    let mut best: Vec<_> = best.into_iter().flatten().collect();
    best.order_by(|x, y| y.0.total_cmp(&x.0));
    best.into_iter().map(|(_, pair)| pair).collect()
}

/// Hands each link on to the chains that its ends have joined, and adds up those that then run side by side.
fn contract(links: &mut Vec<Link>, joined_to: &[u32]) {
    links.retain_mut(|link| {
        let [a, b] = link.chains.map(|chain| joined_to[chain as usize]);
        link.chains = [a.min(b), a.max(b)];
        a != b
    });
    links.sort_by_key(|link| u64::from(link.chains[0]) << u32::BITS | u64::from(link.chains[1]));
    links.dedup_by(|next, kept| {
        let is_parallel = next.chains == kept.chains;
        kept.strength += if is_parallel { next.strength } else { 0.0 };
        is_parallel
    });
}
