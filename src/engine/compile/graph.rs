//! Gives each class the list of its neighbours, and picks its partners for swaps.

use super::pair_costs::GroupPairCosts;
use super::rules::RuleSetBuilder;
use crate::engine::instance::{Class, Domain, Edge, Edges, EdgesBuilder, Lists, PairCost, RuleSet};
use crate::error::Result;
use crate::guard::Deadline;

/// The neighbours that a class tries swaps with. Weaker pair costs gain nothing over two single moves.
const PARTNERS: usize = 16;

/// The edges of each of `count` classes, and its pair cost to itself.
pub fn edges(
    count: usize,
    pair_costs: GroupPairCosts,
    rules: &mut RuleSetBuilder,
    deadline: &Deadline,
) -> Result<(Edges, Vec<PairCost>)> {
    let across = pair_costs.list.iter().map(|&(pair, _)| pair).filter(|[a, b]| a != b);
    let mut edges = EdgesBuilder::new(count, across);
    let mut own = vec![PairCost::default(); count];
    for (turn, &([a, b], cost)) in pair_costs.list.iter().enumerate() {
        deadline.check_turn(turn)?;
        let cost = rules.pair_cost([a, b], cost, &pair_costs.terms[cost.terms as usize]);
        if a == b {
            own[a as usize] = cost;
        } else {
            edges.add([a, b], cost);
        }
    }
    Ok((edges.finish(), own))
}

pub fn partners(
    edges: &Edges,
    classes: &[Class],
    domains: &[Domain],
    rules: &RuleSet,
    deadline: &Deadline,
) -> Result<Lists<Edge>> {
    let can_move = |class: usize| domains[classes[class].domain as usize].slots.len() > 1;
    let room = (0..classes.len()).map(|class| edges[class].len().min(PARTNERS)).sum();
    let mut partners = Lists::with_capacity(room);
    for class in 0..classes.len() {
        deadline.check_turn(class)?;
        partners.push(edges.strongest(class, PARTNERS, rules, can_move));
    }
    Ok(partners)
}
