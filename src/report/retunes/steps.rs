//! Puts retunes in an order that keeps the network on the air.
//!
//! A transmitter has to wait for another if its new channel clashes with the other's old one. Those that wait for each
//! other in a circle have to change at once, so the steps are the strongly connected components of that graph. For
//! rules on pairs, no smaller steps exist. A rule on more transmitters can also be broken by some mixture of old and new
//! channels that no edge foresees. So the steps are played through, and one that breaks such a rule takes in later ones.
//!
//! Beyond that, the retunes that gain most by themselves come first. One that only pays once others are done comes late.

use std::collections::HashMap;

use super::local::{Broken, LocalScorer, soft_cost};
use crate::model::{Cost, Plan};
use crate::sorting::Sorting;

pub struct Steps {
    /// The transmitters of each step.
    pub steps: Vec<Vec<usize>>,
    /// For a transmitter, the one whose new channel would suffer most from its old one.
    pub makes_room_for: HashMap<usize, usize>,
}

impl Steps {
    pub fn new(scorer: &mut LocalScorer, old: &Plan, new: &Plan) -> Self {
        let moved: Vec<usize> =
            (0..old.channels.len()).filter(|&trx| old.channels[trx] != new.channels[trx]).collect();
        scorer.load(&moved);
        let place = |trx: usize| moved.partition_point(|&other| other < trx);
        let (mut plan, mut waits_for, mut losses) = (old.clone(), Vec::new(), Vec::new());
        let mut worst: HashMap<usize, ((bool, Option<Cost>), usize)> = HashMap::new();
        for &trx in &moved {
            let before = soft_cost(&scorer.broken(&plan, trx, true));
            plan.channels[trx] = new.channels[trx];
            let broken = scorer.broken(&plan, trx, true);
            losses.push(soft_cost(&broken) - before);
            for broken in &broken {
                if let Some(other) = yet_to_move(broken, &plan, new) {
                    let harm = ((broken.is_hard(), broken.cost), trx);
                    worst.entry(other).and_modify(|known| *known = harm.max(*known)).or_insert(harm);
                }
            }
            let awaited = awaited(scorer, trx, broken, [old, &plan, new]);
            waits_for.push(awaited.into_iter().map(place).collect());
            plan.channels[trx] = old.channels[trx];
        }

        let mut roots: Vec<usize> = (0..moved.len()).collect();
        roots.order_by_key(|&place| losses[place]);
        let (components, mut component_of) = (components(&waits_for, roots), vec![0; moved.len()]);
        for (number, component) in components.iter().enumerate() {
            component.iter().for_each(|&place| component_of[place] = number);
        }
        let mut steps = Vec::new();
        for component in &components {
            let (mut step, mut wanted, mut checked) = (Vec::new(), vec![moved[component[0]]], 0);
            loop {
                while let Some(trx) = wanted.pop() {
                    if plan.channels[trx] != new.channels[trx] {
                        for trx in components[component_of[place(trx)]].iter().map(|&place| moved[place]) {
                            plan.channels[trx] = new.channels[trx];
                            step.push(trx);
                        }
                    }
                }
                let Some(&trx) = step.get(checked) else { break };
                let broken = scorer.broken(&plan, trx, false);
                wanted = awaited(scorer, trx, broken, [old, &plan, new]);
                checked += 1;
            }
            step.order();
            steps.extend((!step.is_empty()).then_some(step));
        }
        Self { steps, makes_room_for: worst.into_iter().map(|(trx, (_, other))| (trx, other)).collect() }
    }
}

/// One of the transmitters of a rule that `plan` does not have on its `new` channel yet.
fn yet_to_move(broken: &Broken, plan: &Plan, new: &Plan) -> Option<usize> {
    broken
        .others
        .iter()
        .chain(&broken.rule.trxs)
        .copied()
        .find(|&trx| plan.channels[trx] != new.channels[trx])
}

/// Those that have to move for `trx` to keep the hard rules which hold in both the `old` and the `new` plan.
fn awaited(
    scorer: &mut LocalScorer,
    trx: usize,
    mut broken: Vec<Broken>,
    [old, plan, new]: [&Plan; 3],
) -> Vec<usize> {
    broken.retain(Broken::is_hard);
    for end in [old, new] {
        if !broken.is_empty() {
            let anyway = scorer.broken(end, trx, false);
            broken.retain(|broken| !broken.is_among(&anyway));
        }
    }
    broken.iter().filter_map(|broken| yet_to_move(broken, plan, new)).collect()
}

/// The strongly connected components of a graph by Gabow's method, each after all those that it has an edge to. They are
/// otherwise in the order of `roots`, which has every node.
fn components(edges: &[Vec<usize>], roots: Vec<usize>) -> Vec<Vec<usize>> {
    const FINISHED: usize = usize::MAX;
    // The nodes that are in no component yet, each node's place among them, and the places where a component may start.
    let (mut open, mut places, mut starts) = (Vec::new(), vec![None; edges.len()], Vec::new());
    let (mut components, mut path) = (Vec::new(), Vec::new());
    for root in roots {
        path.extend(places[root].is_none().then(|| (root, edges[root].iter())));
        while let Some((node, rest)) = path.last_mut() {
            let (node, next) = (*node, rest.next().copied());
            let own = *places[node].get_or_insert_with(|| {
                starts.push(open.len());
                open.push(node);
                open.len() - 1
            });
            match next.map(|next| (next, places[next])) {
                Some((next, None)) => path.push((next, edges[next].iter())),
                Some((_, Some(place))) => starts.truncate(starts.partition_point(|&start| start <= place)),
                None => {
                    path.pop();
                    if starts.pop_if(|start| *start == own).is_some() {
                        open[own..].iter().for_each(|&node| places[node] = Some(FINISHED));
                        components.push(open.split_off(own));
                    }
                }
            }
        }
    }
    components
}
