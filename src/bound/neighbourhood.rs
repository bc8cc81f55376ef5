//! The cells around a rule that a search cannot mend.

use std::collections::BinaryHeap;

use crate::engine::{Energy, Search, weights};
use crate::model::{CellId, Problem};
use crate::sorting::Sorting;

/// The work of following an edge.
const EDGE_WORK: u64 = 30;

/// A class that breaks a hard rule, or failing that any class.
pub fn seed(search: &mut Search) -> usize {
    let mut culprits = Vec::new();
    if !search.state.broken().is_empty() {
        let rule = search.rng.pick(search.state.broken());
        search.state.find_culprits(rule as usize, &mut culprits);
    }
    let trx = culprits.first().map_or_else(|| search.rng.below(search.transmitters()), |&trx| trx as usize);
    search.instance().class(trx)
}

/// The cells, in order, of up to `count` classes from `seed` on. The next class is always the one whose hard rules
/// with those before it weigh most for each channel that it may use. A rule that has long been broken is heavy.
pub fn around(problem: &Problem, search: &mut Search, seed: usize, count: usize) -> Vec<CellId> {
    let (instance, state) = (search.instance(), &search.state);
    // A class that has been taken has no pull.
    let mut pulls: Vec<Option<Energy>> = vec![Some(0); instance.classes.len()];
    let (mut queue, mut cells, mut taken, mut edges) = (BinaryHeap::from([(0, seed)]), Vec::new(), 0, 0);
    while let Some((_, class)) = queue.pop().filter(|_| taken < count) {
        if pulls[class].take().is_none() {
            continue;
        }
        taken += 1;
        for &(own, partner) in &instance.trxs.origins[instance.classes[class].members()] {
            cells.extend(partner.into_iter().chain([own]).map(|trx| problem.locate(trx).0));
        }
        let mut pull = |other: usize, weight: i32| {
            if let Some(pull) = &mut pulls[other] {
                let channels = instance.domain(other).slots.len().max(1) as Energy;
                *pull += Energy::from(weight) * instance.grid.width() as Energy / channels;
                queue.push((*pull, other));
            }
        };
        for (other, cost) in instance.pair_costs(class) {
            let hard = instance.rules.of_pair_cost(&cost).filter(|&rule| rule < instance.rules.hard);
            hard.for_each(|rule| pull(other, state.weight(rule)));
            edges += 1;
        }
        instance.intermod_partners(class).for_each(|trx| pull(instance.class(trx), weights::firm(instance)));
    }
    search.charge(pulls.len() as u64 + EDGE_WORK * edges);
    cells.order();
    cells.dedup();
    cells
}
