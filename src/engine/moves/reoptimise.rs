//! Exact reassignment of one cell by branch and bound, with everything else fixed.
//!
//! The transmitters of a cell have to keep their distance, so one can often only improve if the others move too. What
//! each pays other cells is known from the table, and the sum of their cheapest slots bounds what is left of a branch.

use crate::engine::instance::{Energy, Slot};
use crate::engine::state::State;
use crate::engine::work;

/// A cell whose tree has more nodes than this keeps the best assignment found among them.
const MOST_NODES: u64 = 200_000;

struct Tree<'a> {
    state: &'a State,
    trxs: &'a [u32],
    /// For each transmitter, its slots and what they cost against other cells, cheapest first.
    options: Vec<Vec<(Energy, Slot)>>,
    chosen: Vec<usize>,
    best: Vec<Slot>,
    least: Energy,
    nodes: u64,
}

/// The slots with which a cell's transmitters have the least energy, if they beat the present ones.
pub fn best_for_cell(state: &mut State, trxs: &[u32]) -> Option<Vec<Slot>> {
    let options = |&trx: &u32| {
        let (trx, class) = (trx as usize, state.instance.class(trx as usize));
        let usable = state.instance.domain(class).slots.iter().filter(|&&slot| state.usable(trx, slot));
        let mut options: Vec<_> = usable.map(|&slot| (state.cost_outside(trx, slot, trxs), slot)).collect();
        options.sort_unstable();
        options
    };
    let size = (trxs.len().pow(2) * state.instance.grid.width()) as u64;
    let in_product =
        |&trx: &u32| state.instance.intermod_partners(state.instance.class(trx as usize)).next().is_some();
    if size > MOST_NODES || trxs.len() > 1 && trxs.iter().any(in_product) {
        return None;
    }

    // Each pair within the cell is counted at the first of its two.
    let paid = |(index, &trx): (usize, &u32)| {
        state.cost_outside(trx as usize, state.slot(trx as usize), &trxs[..index])
    };
    let present = trxs.iter().enumerate().map(paid).sum();
    let options = trxs.iter().map(options).collect();
    let mut tree =
        Tree { state, trxs, options, chosen: Vec::new(), best: Vec::new(), least: present, nodes: 0 };
    tree.branch(0);
    let Tree { best, nodes, .. } = tree;
    state.work += work::reoptimise(size + nodes);
    (!best.is_empty()).then_some(best)
}

impl Tree<'_> {
    fn branch(&mut self, spent: Energy) {
        let depth = self.chosen.len();
        let slot_of = |tree: &Self, level: usize| tree.options[level][tree.chosen[level]].1;
        if depth == self.trxs.len() {
            (self.least, self.best) = (spent, (0..depth).map(|level| slot_of(self, level)).collect());
            return;
        }
        let trx = self.trxs[depth] as usize;
        let class = |level: usize| self.state.instance.class(self.trxs[level] as usize);
        // Twins are interchangeable, so they take their options in order.
        let first = if depth > 0 && class(depth - 1) == class(depth) { self.chosen[depth - 1] } else { 0 };
        let rest: Energy =
            self.options[depth + 1..].iter().filter_map(|options| Some(options.first()?.0)).sum();
        for index in first..self.options[depth].len() {
            let (cost, slot) = self.options[depth][index];
            if spent + cost + rest >= self.least || self.nodes > MOST_NODES {
                return;
            }
            self.nodes += depth as u64 + 1;
            let pair = |level| {
                self.state.pairs().between(trx, slot, self.trxs[level] as usize, slot_of(self, level))
            };
            let spent = spent + cost + (0..depth).map(pair).sum::<Energy>();
            if spent + rest < self.least {
                self.chosen.push(index);
                self.branch(spent);
                self.chosen.pop();
            }
        }
    }
}
