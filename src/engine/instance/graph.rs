//! Which classes are coupled to which.

use std::ops::Index;

use rayon::prelude::*;

use super::lists::{Filler, Lists};
use super::rules::PairCost;

/// A class, and the pair cost to it. Most pair costs have no rules, so those are kept apart.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub class: u32,
    co: i32,
    adjacent: i32,
    /// An entry of [`Edges::ruled`]. Entry 0 has no rules.
    ruled: u32,
}

/// The parts of a [`PairCost`] that are rules.
#[derive(Clone, Copy, Default)]
struct Ruled {
    gap: i32,
    rule: u32,
    more: u32,
}

/// The edges of each class, sorted by class, and without the class itself.
pub struct Edges {
    lists: Lists<Edge>,
    ruled: Vec<Ruled>,
}

impl Edges {
    #[inline]
    pub fn pair_cost(&self, &Edge { co, adjacent, ruled, .. }: &Edge) -> PairCost {
        let Ruled { gap, rule, more } = self.ruled[ruled as usize];
        PairCost { co, adjacent, gap, rule, more }
    }

    /// The neighbours of a class, each with the pair cost to it.
    #[inline]
    pub fn pair_costs(&self, class: usize) -> impl Iterator<Item = (usize, PairCost)> + Clone {
        self.lists[class].iter().map(|edge| (edge.class as usize, self.pair_cost(edge)))
    }

    /// Those of all classes.
    pub fn all(&self) -> &[Edge] {
        self.lists.items()
    }
}

impl Index<usize> for Edges {
    type Output = [Edge];

    #[inline]
    fn index(&self, class: usize) -> &[Edge] {
        &self.lists[class]
    }
}

/// Edges that are being added in any order.
pub struct EdgesBuilder {
    lists: Filler<Edge>,
    ruled: Vec<Ruled>,
}

impl EdgesBuilder {
    /// For `count` classes, of which these `pairs` are to be coupled.
    pub fn new(count: usize, pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        Self {
            lists: Filler::new(count, pairs.flatten().map(|class| class as usize)),
            ruled: vec![Ruled::default()],
        }
    }

    #[inline]
    pub fn add(&mut self, [a, b]: [u32; 2], pair_cost: PairCost) {
        let PairCost { co, adjacent, gap, rule, more } = pair_cost;
        let ruled = if pair_cost.has_rules() { self.ruled.len() as u32 } else { 0 };
        self.ruled.extend(pair_cost.has_rules().then_some(Ruled { gap, rule, more }));
        self.lists.add(a as usize, Edge { class: b, co, adjacent, ruled });
        self.lists.add(b as usize, Edge { class: a, co, adjacent, ruled });
    }

    pub fn finish(self) -> Edges {
        let mut lists = self.lists.finish();
        let mut each: Vec<&mut [Edge]> = lists.iter_mut().collect();
        each.par_iter_mut().for_each(|edges| edges.sort_unstable_by_key(|edge| edge.class));
        Edges { lists, ruled: self.ruled }
    }
}

/// A strongly coupled neighbour, with its members at hand.
#[derive(Clone, Copy)]
pub struct Partner {
    pub class: u32,
    pub first: u32,
    pub size: u32,
    pub pair_cost: PairCost,
}

pub struct Graph {
    pub edges: Edges,
    /// The neighbours that each class tries swaps with.
    pub partners: Lists<Partner>,
    /// Where each class is among each other's edges. Only small instances have this.
    directory: Vec<u16>,
}

impl Graph {
    /// Up to here a square directory is small enough to beat a binary search.
    const DIRECTORY_CLASSES: usize = 2048;

    pub fn new(edges: Edges, partners: Lists<Partner>) -> Self {
        let listed = if partners.len() <= Self::DIRECTORY_CLASSES { partners.len() } else { 0 };
        let mut directory = vec![u16::MAX; listed * listed];
        for class in 0..listed {
            for (index, edge) in (0..).zip(&edges[class]) {
                directory[class * listed + edge.class as usize] = index;
            }
        }
        Self { edges, partners, directory }
    }

    /// The pair cost between two different classes.
    #[inline]
    pub fn pair_cost(&self, class: usize, other: usize) -> PairCost {
        let edges = &self.edges[class];
        if let Some(&index) = self.directory.get(class * self.partners.len() + other) {
            return edges
                .get(usize::from(index))
                .map_or(PairCost::default(), |edge| self.edges.pair_cost(edge));
        }
        let found = edges.binary_search_by_key(&(other as u32), |edge| edge.class);
        found.map_or(PairCost::default(), |index| self.edges.pair_cost(&edges[index]))
    }
}
