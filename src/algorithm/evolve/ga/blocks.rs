//! The blocks of a chromosome: the largest clique, the largest of what is left, and so on, and then the rest.

use crate::bound::Graph;
use crate::engine::Instance;
use crate::guard::Deadline;

const CLIQUE_WORK: u64 = 10_000_000;

pub fn blocks(instance: &Instance, count: usize) -> Vec<Vec<u32>> {
    let has_hard_rules = instance.rules.hard > 0;
    let apart = |class: usize| {
        let bound = instance
            .graph
            .edges
            .pair_costs(class)
            .filter(|(_, pair_cost)| pair_cost.has_rules() || !has_hard_rules);
        bound.map(|(other, _)| other as u32).collect()
    };
    let weights = instance.classes.iter().map(|class| u64::from(class.size)).collect();
    let mut graph = Graph { weights, neighbours: (0..instance.classes.len()).map(apart).collect() };
    let mut blocks: Vec<Vec<u32>> = Vec::new();
    for block in 1..=count {
        let left = (0..graph.weights.len() as u32).filter(|&class| graph.weights[class as usize] > 0);
        let mut classes = if block < count { central_clique(&graph) } else { left.collect() };
        classes.sort_unstable();
        classes.iter().for_each(|&class| graph.weights[class as usize] = 0);
        blocks.push(
            classes
                .iter()
                .flat_map(|&class| instance.classes[class as usize].members())
                .map(|trx| trx as u32)
                .collect(),
        );
    }
    blocks.retain(|block| !block.is_empty());
    blocks
}

/// Of the heaviest cliques, the one with the most weight around it. Where demand is even, there are many.
fn central_clique(graph: &Graph) -> Vec<u32> {
    let heaviest = graph.heaviest_clique(CLIQUE_WORK, &Deadline::default());
    let around = |&vertex: &u32| graph.weight(&graph.neighbours[vertex as usize]);
    let rank = |clique: &Vec<u32>| (graph.weight(clique), clique.iter().map(around).sum::<u64>());
    graph.grown_cliques(CLIQUE_WORK).into_iter().chain([heaviest]).max_by_key(rank).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Isa;
    use crate::model::Problem;

    #[test]
    fn philadelphia_6_has_the_blocks_of_the_paper() {
        let problem = Problem::read("builtin:philadelphia-6", &Default::default()).unwrap().0;
        let instance = Instance::new(&problem, Isa::PORTABLE, &Deadline::default()).unwrap();
        assert_eq!(blocks(&instance, 4).iter().map(Vec::len).collect::<Vec<_>>(), [140, 100, 100, 80]);
    }
}
