//! Gives each class the list of its neighbours, and picks its partners for swaps.

use std::cmp::Reverse;

use super::bonds::GroupBonds;
use super::rules::RuleSetBuilder;
use crate::engine::instance::{
    Bond, Class, Domain, Edge, Edges, EdgesBuilder, Lists, Partner, Rule, RuleSet,
};
use crate::error::Result;
use crate::guard::Watch;

/// The neighbours that a class tries swaps with. Weaker bonds gain nothing over two single moves.
const PARTNERS: usize = 16;

/// The edges of each of `count` classes, and its bond to itself.
pub fn edges(
    count: usize,
    bonds: GroupBonds,
    rules: &mut RuleSetBuilder,
    watch: &Watch,
) -> Result<(Edges, Vec<Bond>)> {
    let across = bonds.list.iter().map(|&(pair, _)| pair).filter(|[a, b]| a != b);
    let mut edges = EdgesBuilder::new(count, across);
    let mut own = vec![Bond::default(); count];
    for (turn, &([a, b], bond)) in bonds.list.iter().enumerate() {
        watch.check_turn(turn)?;
        let bond = rules.bond([a, b], bond, &bonds.terms[bond.terms as usize]);
        if a == b {
            own[a as usize] = bond;
        } else {
            edges.add([a, b], bond);
        }
    }
    Ok((edges.finish(), own))
}

pub fn partners(
    edges: &Edges,
    classes: &[Class],
    domains: &[Domain],
    rules: &RuleSet,
    watch: &Watch,
) -> Result<Lists<Partner>> {
    let can_move = |edge: &Edge| domains[classes[edge.class as usize].domain as usize].slots.len() > 1;
    let room = (0..classes.len()).map(|class| edges[class].len().min(PARTNERS)).sum();
    let (mut partners, mut ranked) = (Lists::with_capacity(room), Vec::new());
    for class in 0..classes.len() {
        watch.check_turn(class)?;
        let movable = edges[class].iter().enumerate().filter(|(_, edge)| can_move(edge));
        ranked.extend(movable.map(|(index, edge)| (Reverse(strength(rules, &edges.bond(edge))), index)));
        if ranked.len() > PARTNERS {
            ranked.select_nth_unstable(PARTNERS);
            ranked.truncate(PARTNERS);
        }
        ranked.sort_unstable();
        partners.push(ranked.drain(..).map(|(_, index)| {
            let (class, bond) = (edges[class][index].class, edges.bond(&edges[class][index]));
            Partner { class, first: classes[class as usize].first, size: classes[class as usize].size, bond }
        }));
    }
    Ok(partners)
}

/// The widest hard separation, and then the soft cost of sharing a channel.
fn strength(rules: &RuleSet, bond: &Bond) -> (i32, i64) {
    let (mut gap, mut soft) = (0, i64::from(bond.co) + i64::from(bond.adjacent));
    for rule in rules.of_bond(bond) {
        match rules.all[rule] {
            Rule::Pair { shape, .. } if rule < rules.hard => gap = gap.max(shape.reach().unwrap_or(1)),
            Rule::Pair { shape, .. } => soft += i64::from(rules.prices[rule]) * i64::from(shape.at(0)),
            Rule::Product { .. } | Rule::Mixing(_) => {}
        }
    }
    (gap, soft)
}
