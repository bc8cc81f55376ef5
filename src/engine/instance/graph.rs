//! Which classes are bonded to which.

use super::lists::Lists;
use super::rules::Bond;

/// A class, and the bond to it.
#[derive(Clone, Copy, Default)]
pub struct Edge {
    pub class: u32,
    pub bond: Bond,
}

/// A strongly bonded neighbour, with its members at hand.
#[derive(Clone, Copy)]
pub struct Partner {
    pub class: u32,
    pub first: u32,
    pub size: u32,
    pub bond: Bond,
}

pub struct Graph {
    /// Sorted by class, and without the class itself.
    pub edges: Lists<Edge>,
    /// The neighbours that each class tries swaps with.
    pub partners: Lists<Partner>,
    /// Where each class is among each other's edges. Only small instances have this.
    directory: Vec<u16>,
}

impl Graph {
    /// Up to here a square directory is small enough to beat a binary search.
    const DIRECTORY_CLASSES: usize = 2048;

    pub fn new(edges: Lists<Edge>, partners: Lists<Partner>) -> Self {
        let listed = if edges.len() <= Self::DIRECTORY_CLASSES { edges.len() } else { 0 };
        let mut directory = vec![u16::MAX; listed * listed];
        for class in 0..listed {
            for (index, edge) in (0..).zip(&edges[class]) {
                directory[class * listed + edge.class as usize] = index;
            }
        }
        Self { edges, partners, directory }
    }

    /// The bond between two different classes.
    #[inline]
    pub fn bond(&self, class: usize, other: usize) -> Bond {
        let edges = &self.edges[class];
        if let Some(&index) = self.directory.get(class * self.edges.len() + other) {
            return edges.get(usize::from(index)).map_or(Bond::default(), |edge| edge.bond);
        }
        let found = edges.binary_search_by_key(&(other as u32), |edge| edge.class);
        found.map_or(Bond::default(), |index| edges[index].bond)
    }
}
