//! Which classes are coupled to which.

use std::cmp::Reverse;
use std::ops::Index;

use rayon::prelude::*;

use super::lists::{Filler, Lists};
use super::rules::{PairCost, RuleSet};

/// A class, and the pair cost to it. Most pair costs are only a co-channel cost, so the rest is kept apart.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub class: u32,
    pub co: i32,
    /// An entry of [`Edges::rests`]. Entry 0 is empty.
    rest: u32,
}

/// The other parts of a [`PairCost`].
#[derive(Clone, Copy, Default)]
struct Rest {
    adjacent: i32,
    gap: i32,
    rule: u32,
    more: u32,
}

/// The edges of each class, sorted by class, and without the class itself.
pub struct Edges {
    lists: Lists<Edge>,
    rests: Vec<Rest>,
}

impl Edges {
    #[inline]
    pub fn pair_cost(&self, &Edge { co, rest, .. }: &Edge) -> PairCost {
        let Rest { adjacent, gap, rule, more } = self.rests[rest as usize];
        PairCost { co, adjacent, gap, rule, more }
    }

    /// The neighbours of a class, each with the pair cost to it.
    #[inline]
    pub fn pair_costs(&self, class: usize) -> impl Iterator<Item = (usize, PairCost)> + Clone {
        self.lists[class].iter().map(|edge| (edge.class as usize, self.pair_cost(edge)))
    }

    /// The edges to the `count` most strongly coupled neighbours of a class that `can_move`, strongest first.
    pub fn strongest(
        &self,
        class: usize,
        count: usize,
        rules: &RuleSet,
        can_move: impl Fn(usize) -> bool,
    ) -> impl Iterator<Item = Edge> {
        let edges = &self.lists[class];
        let movable = edges.iter().enumerate().filter(|(_, edge)| can_move(edge.class as usize));
        let mut ranked: Vec<_> =
            movable.map(|(place, edge)| (Reverse(rules.strength(&self.pair_cost(edge))), place)).collect();
        if ranked.len() > count {
            ranked.select_nth_unstable(count);
            ranked.truncate(count);
        }
        ranked.sort_unstable();
        ranked.into_iter().map(|(_, place)| edges[place])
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
    rests: Vec<Rest>,
}

impl EdgesBuilder {
    /// For `count` classes, of which these `pairs` are to be coupled.
    pub fn new(count: usize, pairs: impl Iterator<Item = [u32; 2]>) -> Self {
        Self {
            lists: Filler::new(count, pairs.flatten().map(|class| class as usize)),
            rests: vec![Rest::default()],
        }
    }

    #[inline]
    pub fn add(&mut self, [a, b]: [u32; 2], pair_cost: PairCost) {
        let PairCost { co, adjacent, gap, rule, more } = pair_cost;
        let has_rest = adjacent != 0 || pair_cost.has_rules();
        let rest = if has_rest { self.rests.len() as u32 } else { 0 };
        self.rests.extend(has_rest.then_some(Rest { adjacent, gap, rule, more }));
        self.lists.add(a as usize, Edge { class: b, co, rest });
        self.lists.add(b as usize, Edge { class: a, co, rest });
    }

    pub fn finish(self) -> Edges {
        let mut lists = self.lists.finish();
        let mut each: Vec<&mut [Edge]> = lists.iter_mut().collect();
        each.par_iter_mut().for_each(|edges| edges.sort_unstable_by_key(|edge| edge.class));
        Edges { lists, rests: self.rests }
    }
}

pub struct Graph {
    pub edges: Edges,
    /// The neighbours that each class tries swaps with.
    pub partners: Lists<Edge>,
    /// Where each class is among each other's edges. Only small instances have this.
    directory: Vec<u16>,
}

impl Graph {
    /// Up to here a square directory is small enough to beat a binary search.
    const DIRECTORY_CLASSES: usize = 2048;

    pub fn new(edges: Edges, partners: Lists<Edge>) -> Self {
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
