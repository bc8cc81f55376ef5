//! Finds heavy cliques, under a limit on work.
//!
//! A vertex is a cell, weighed by its transmitters, and an edge joins two cells that have to be apart. All transmitters
//! of a clique then need channels of their own, so its weight bounds the spectrum that a plan takes. Any clique gives a
//! true bound, which is why greedy growth and a branch and bound that is cut short are enough.

use std::cmp::Reverse;

use super::budget::WorkBudget;
use crate::guard::Deadline;
use crate::sorting::Sorting;

/// A vertex of weight 0 counts as absent.
pub struct Graph {
    pub weights: Vec<u64>,
    /// In ascending order.
    pub neighbours: Vec<Vec<u32>>,
}

impl Graph {
    pub fn weight(&self, vertices: &[u32]) -> u64 {
        vertices.iter().map(|&vertex| self.weights[vertex as usize]).sum()
    }

    /// Those of `candidates`, which ascend, that are next to `vertex`.
    fn common(&self, candidates: &[u32], vertex: u32, work: &mut WorkBudget) -> Vec<u32> {
        let mut neighbours = self.neighbours[vertex as usize].iter().peekable();
        work.spend(40 + 3 * (candidates.len() + neighbours.len()));
        let mut is_neighbour = |candidate: &u32| {
            while neighbours.next_if(|&neighbour| neighbour < candidate).is_some() {}
            neighbours.peek() == Some(&candidate)
        };
        candidates
            .iter()
            .copied()
            .filter(|next| is_neighbour(next) && self.weights[*next as usize] > 0)
            .collect()
    }

    /// The vertices, those with the most weight around them first.
    pub fn by_weight_around(&self) -> Vec<u32> {
        let mut vertices: Vec<u32> =
            (0..self.weights.len() as u32).filter(|&vertex| self.weights[vertex as usize] > 0).collect();
        vertices.order_by_key(|&vertex| {
            Reverse(self.weights[vertex as usize] + self.weight(&self.neighbours[vertex as usize]))
        });
        vertices
    }

    /// Grows a clique from `seed`, each time by the vertex that leaves the most weight within reach.
    pub fn grow_clique(&self, seed: u32, work: &mut WorkBudget) -> Vec<u32> {
        /// In a larger neighbourhood only so many vertices are weighed up.
        const CONSIDERED: usize = 48;
        let (mut clique, mut candidates) =
            (vec![seed], self.common(&self.neighbours[seed as usize], seed, work));
        loop {
            let spacing =
                if work.remains() { candidates.len().div_ceil(CONSIDERED) } else { candidates.len() };
            let options = candidates
                .iter()
                .step_by(spacing.max(1))
                .map(|&vertex| (vertex, self.common(&candidates, vertex, work)));
            let Some((vertex, rest)) =
                options.max_by_key(|(vertex, rest)| self.weights[*vertex as usize] + self.weight(rest))
            else {
                return clique;
            };
            clique.push(vertex);
            candidates = rest;
        }
    }

    /// The cliques that grow from the most promising vertices, as many as `work` allows.
    pub fn grown_cliques(&self, work: u64) -> Vec<Vec<u32>> {
        let deadline = Deadline::default();
        let mut left = WorkBudget::new(work, &deadline);
        let grow = |seed| left.remains().then(|| self.grow_clique(seed, &mut left));
        self.by_weight_around().into_iter().map_while(grow).collect()
    }

    /// The heaviest clique that greedy growth and then branch and bound find within `work`.
    pub fn heaviest_clique(&self, work: u64, deadline: &Deadline) -> Vec<u32> {
        let (mut left, mut best) = (WorkBudget::new(work / 2, deadline), Vec::new());
        let seeds = self.by_weight_around();
        for &seed in &seeds {
            let reach = self.weights[seed as usize] + self.weight(&self.neighbours[seed as usize]);
            if left.is_overdrawn() || reach <= self.weight(&best) {
                break;
            }
            best =
                std::cmp::max_by_key(self.grow_clique(seed, &mut left), best, |clique| self.weight(clique));
        }
        let mut all = seeds;
        all.sort_unstable();
        left.grant(work / 2);
        self.branch(&mut Vec::new(), all, &mut best, &mut left);
        best
    }

    fn branch(
        &self,
        clique: &mut Vec<u32>,
        mut candidates: Vec<u32>,
        best: &mut Vec<u32>,
        work: &mut WorkBudget,
    ) {
        const DEEPEST: usize = 1000;
        let (held, mut reachable) = (self.weight(clique), self.weight(&candidates));
        if held > self.weight(best) {
            best.clone_from(clique);
        }
        while let Some(vertex) = candidates
            .pop()
            .filter(|_| work.remains() && held + reachable > self.weight(best) && clique.len() < DEEPEST)
        {
            reachable -= self.weights[vertex as usize];
            clique.push(vertex);
            let rest = self.common(&candidates, vertex, work);
            self.branch(clique, rest, best, work);
            clique.pop();
        }
    }
}
