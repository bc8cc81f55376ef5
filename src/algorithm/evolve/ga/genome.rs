//! The chromosome of an order: blocks of transmitters, and ordinal genes that each pick one of the items still left.
//!
//! Any gene within its range is valid wherever it came from, so crossover and mutation need no repair.

use serde::{Deserialize, Serialize};

use crate::bound::Graph;
use crate::engine::{Instance, Rng, Slot};
use crate::guard::Deadline;
use crate::sorting::Sorting;

/// Items are kept in runs of this length, so that taking one out moves little memory.
const RUN: usize = 1024;
/// The work that each search for cliques may take.
const CLIQUE_WORK: u64 = 10_000_000;

/// Appends `items` to `order` as `genes` pick them. Genes count from 0.
pub fn pick<T: Copy>(items: &[T], genes: &[u32], order: &mut Vec<T>) {
    let mut runs: Vec<Vec<T>> = items.chunks(RUN).map(<[T]>::to_vec).collect();
    for &gene in genes {
        let (mut place, mut run) = (gene as usize, 0);
        while place >= runs[run].len() {
            place -= runs[run].len();
            run += 1;
        }
        order.push(runs[run].remove(place));
    }
}

/// The genes that pick `0..order.len()` in this order.
fn genes_for(order: &[usize]) -> Vec<u32> {
    let mut runs: Vec<Vec<usize>> =
        (0..order.len()).collect::<Vec<_>>().chunks(RUN).map(<[usize]>::to_vec).collect();
    let gene = |&item: &usize| {
        let before: usize = runs[..item / RUN].iter().map(Vec::len).sum();
        let place = runs[item / RUN].partition_point(|&other| other < item);
        runs[item / RUN].remove(place);
        (before + place) as u32
    };
    order.iter().map(gene).collect()
}

/// How a chromosome is laid out: genes for the order of the blocks, then genes for the order within each.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    blocks: Vec<Vec<u32>>,
    /// How many values each gene can take.
    ranges: Vec<u32>,
}

impl Layout {
    pub fn new(blocks: Vec<Vec<u32>>) -> Self {
        let lengths = [blocks.len()].into_iter().chain(blocks.iter().map(Vec::len));
        Self { ranges: lengths.flat_map(|length| (1..=length as u32).rev()).collect(), blocks }
    }

    /// The work of [`Self::order`] for so many genes. Each passes over the runs before its item.
    pub fn work(genes: usize) -> u64 {
        const EACH: usize = 10;
        const GENES_PER_UNIT: usize = 200;
        (genes * (EACH + genes / GENES_PER_UNIT)) as u64
    }

    pub fn random(&self, rng: &mut Rng) -> Vec<u32> {
        self.ranges.iter().map(|&range| rng.below(range as usize) as u32).collect()
    }

    /// Redraws each gene with this probability.
    pub fn mutate(&self, genes: &mut [u32], probability: f64, rng: &mut Rng) {
        let mut place = 0_usize;
        // The gaps between two redrawn genes are geometric, so most genes cost no draw.
        let gap = |rng: &mut Rng| (libm::log(1.0 - rng.unit()) / libm::log1p(-probability)) as usize;
        while probability > 0.0 && place < genes.len() {
            place = place.saturating_add(gap(rng));
            if let Some(gene) = genes.get_mut(place) {
                *gene = rng.below(self.ranges[place] as usize) as u32;
                place += 1;
            }
        }
    }

    /// The order of all transmitters, and how many are placed by the end of block 0, the largest clique.
    pub fn order(&self, genes: &[u32]) -> (Vec<u32>, usize) {
        let (mut sequence, mut order, mut head) = (Vec::new(), Vec::with_capacity(genes.len()), 0);
        pick(&(0..self.blocks.len()).collect::<Vec<_>>(), &genes[..self.blocks.len()], &mut sequence);
        for block in sequence {
            let start = self.blocks.len() + self.blocks[..block].iter().map(Vec::len).sum::<usize>();
            pick(&self.blocks[block], &genes[start..][..self.blocks[block].len()], &mut order);
            head = if block == 0 { order.len() } else { head };
        }
        (order, head)
    }

    /// A chromosome that takes each block's transmitters in the order of their slots in a plan.
    pub fn encode(&self, slots: &[Slot]) -> Vec<u32> {
        let within = |block: &Vec<u32>| {
            let mut order: Vec<usize> = (0..block.len()).collect();
            order.order_by_key(|&place| slots[block[place] as usize]);
            genes_for(&order)
        };
        vec![0; self.blocks.len()].into_iter().chain(self.blocks.iter().flat_map(within)).collect()
    }
}

/// Up to `count` blocks: the largest clique, the largest of what is left, and so on, and then the rest.
pub fn blocks(instance: &Instance, count: usize) -> Vec<Vec<u32>> {
    let has_hard_rules = instance.rules.hard > 0;
    let apart = |class: usize| {
        let bound =
            instance.graph.edges.pair_costs(class).filter(|(_, pair)| pair.has_rules() || !has_hard_rules);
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
        let members = classes.iter().flat_map(|&class| instance.classes[class as usize].members());
        blocks.push(members.map(|trx| trx as u32).collect());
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

    #[test]
    fn the_papers_example_decodes() {
        let (genes, mut order) = ([1, 5, 3, 1, 3, 1, 1].map(|gene| gene - 1), Vec::new());
        pick(&[1, 2, 3, 4, 5, 6, 7], &genes, &mut order);
        assert_eq!(order, [1, 6, 4, 2, 7, 3, 5]);
    }

    #[test]
    fn genes_for_an_order_pick_that_order() {
        let items: Vec<usize> = (0..3 * RUN + 7).collect();
        let (mut wanted, mut order) = (items.clone(), Vec::new());
        Rng::new(1, 0).shuffle(&mut wanted);
        pick(&items, &genes_for(&wanted), &mut order);
        assert_eq!(order, wanted);
    }
}
