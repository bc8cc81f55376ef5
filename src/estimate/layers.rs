//! Which cells can clash at all.

use std::collections::{BTreeMap, HashMap};

use crate::model::{Channel, ChannelSet, CodeKind, Problem};
use crate::sorting::Sorting;

/// The layer of each cell. For PCIs and roots that is its carrier. The neighbours of a GSM cell are on any BCCH, so for BSICs
/// it is its band.
pub fn of(problem: &Problem) -> Vec<usize> {
    let numbers = match problem.codes.map(|codes| codes.kind) {
        Some(CodeKind::Pci | CodeKind::Rsi(_)) => problem.carrier_numbers(),
        Some(CodeKind::Bsic) => problem.label_numbers(|cell| &cell.band),
        None => return by_channels(problem),
    };
    numbers.into_iter().map(|number| number as usize).collect()
}

/// Cells whose allowed channels coincide or are adjacent share one, so the bands of a
/// dual-band network are two layers, and the two halves of one band are one.
fn by_channels(problem: &Problem) -> Vec<usize> {
    let mut numbers: HashMap<Option<&ChannelSet>, usize> = HashMap::new();
    let list_of_cell: Vec<usize> = (problem.cells.iter())
        .map(|cell| {
            let next = numbers.len();
            *numbers.entry(cell.allowed.as_ref().filter(|_| cell.demand > 0)).or_insert(next)
        })
        .collect();
    if problem.cells.iter().any(|cell| cell.allowed.is_none() && cell.demand > 0) {
        return vec![0; problem.cells.len()];
    }
    let mut lists: Vec<_> = numbers.into_iter().collect();
    lists.order_by_key(|&(_, number)| number);

    let (mut layers, mut users) =
        (DisjointSets((0..lists.len()).collect()), BTreeMap::<Channel, usize>::new());
    for (channels, list) in lists {
        let channels = channels.iter().flat_map(|channels| channels.as_slice());
        for &channel in channels.filter(|&&channel| problem.spectrum.contains(channel)) {
            layers.join(list, *users.entry(channel).or_insert(list));
        }
    }
    for (&channel, &list) in &users {
        users.get(&(channel + problem.spectrum.step)).into_iter().for_each(|&above| layers.join(list, above));
    }
    list_of_cell.into_iter().map(|list| layers.find(list)).collect()
}

/// Disjoint sets, in which each member leads on to the least of its set.
struct DisjointSets(Vec<usize>);

impl DisjointSets {
    fn find(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
