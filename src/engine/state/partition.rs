//! Lends the rows of a state's table to the workers of a team, and takes them back.
//!
//! A worker has a state of its own, in which only the rows of its share are current, and only the slots of the
//! transmitters that reach into them. Its energy and its list of broken rules mean nothing.

use std::ops::Range;
use std::sync::Arc;

use super::State;
use super::assignment::Assignment;
use super::broken::BrokenRules;
use crate::engine::instance::{Bundles, Energy, Instance, Share, Slot};
use crate::engine::work;
use crate::sorting::Sorting;

/// The part of the network that one worker searches: its share of the classes, and the arcs that lead into it.
pub struct Partition {
    pub share: Share,
    bundles: Arc<Bundles>,
    /// The transmitters whose moves change its rows, its own among them.
    pub coupled: Vec<u32>,
}

/// The rows of one share within the lender's table, and all that a worker has to know beside them.
pub struct BorrowedRows<'a> {
    /// Each with the entry at which it starts.
    rows: Vec<(usize, &'a mut [i32])>,
    assignment: &'a Assignment,
    weights: &'a [i32],
    broken: &'a BrokenRules,
    open: &'a [bool],
    lanes: Range<usize>,
}

/// What a worker has done with its share.
#[derive(Default)]
pub struct WorkerResult {
    moved: Vec<(usize, Slot)>,
    /// The rules that its transmitters break with lower-numbered ones, and how often.
    broken: Vec<(usize, i32)>,
    /// What its transmitters pay in all.
    paid: Energy,
    /// What kernels have added to the entry before each of its stretches of rows, which is another worker's padding.
    overhangs: Vec<(usize, i32)>,
}

impl Partition {
    pub fn new(instance: &Instance, share: Share) -> Self {
        let mut may_reach = vec![false; instance.classes.len()];
        for (other, _) in share.classes().flat_map(|class| instance.pair_costs(class)) {
            may_reach[other] = true;
        }
        let bundles = instance.arcs.leading_into(share, &may_reach, &instance.grid);
        let classes = instance.classes.iter().zip(may_reach).filter(|&(_, may_reach)| may_reach);
        let coupled = classes.flat_map(|(class, _)| class.members()).map(|trx| trx as u32).collect();
        Self { share, bundles: bundles.into(), coupled }
    }

    /// Whether a move of a member of `class` changes any of its rows.
    #[inline]
    pub fn is_coupled_to(&self, class: usize) -> bool {
        !self.bundles.of_class[class].is_empty()
    }
}

impl State {
    /// The rows of each share. Together the shares have to cover every class once, and the plan has to be complete.
    pub fn lend(&mut self, shares: &[Share]) -> Vec<BorrowedRows<'_>> {
        let (assignment, weights, broken, open) =
            (&self.assignment, &self.weights[..], &self.broken, &self.open[..]);
        let lanes = &self.lanes;
        let empty =
            |_| BorrowedRows { rows: Vec::new(), assignment, weights, broken, open, lanes: lanes.clone() };
        let mut lent: Vec<BorrowedRows> = shares.iter().map(empty).collect();
        let mut stretches = Vec::new();
        for (owner, share) in shares.iter().enumerate() {
            stretches.extend(share.ranges().map(|classes| (classes, owner)));
        }
        stretches.order_by_key(|(classes, _)| classes.start);
        let mut rest = &mut self.table.entries_mut()[self.instance.row(0)..];
        for (classes, owner) in stretches {
            let rows;
            (rows, rest) = rest.split_at_mut(classes.len() * self.instance.grid.stride);
            lent[owner].rows.push((self.instance.row(classes.start), rows));
        }
        lent
    }

    /// Makes this worker's state current for a partition.
    pub fn borrow(&mut self, borrowed: &BorrowedRows, partition: &Partition) {
        let (instance, table) = (&*self.instance, self.table.entries_mut());
        for (start, rows) in &borrowed.rows {
            table[*start..][..rows.len()].copy_from_slice(rows);
            table[start - 1] = 0;
            self.work += work::copy_row(rows.len());
        }
        for trx in partition.coupled.iter().map(|&trx| trx as usize) {
            self.assignment.set(instance, trx, borrowed.assignment.slots[trx]);
        }
        for rules in partition.share.classes().map(|class| &instance.rules.of_class[class]) {
            rules.iter().for_each(|&rule| self.weights[rule as usize] = borrowed.weights[rule as usize]);
            self.work += rules.len() as u64;
        }
        self.work += work::PAIR * partition.coupled.len() as u64;
        (self.bundles, self.lanes) = (partition.bundles.clone(), borrowed.lanes.clone());
        borrowed.open.clone_into(&mut self.open);
    }

    /// Updates its rows for another worker's move.
    #[inline]
    pub fn apply_remote_move(&mut self, trx: usize, slot: Slot) {
        self.spread(trx, slot);
        self.assignment.set(&self.instance, trx, slot);
    }

    /// Puts the rows back, once every remote move has been applied, and counts what its own transmitters break.
    pub fn return_rows(&mut self, borrowed: &mut BorrowedRows, partition: &Partition) -> WorkerResult {
        let (mut result, instance) = (WorkerResult::default(), self.instance.clone());
        for (start, rows) in &mut borrowed.rows {
            rows.copy_from_slice(&self.table.entries()[*start..][..rows.len()]);
            result.overhangs.push((*start - 1, self.table.entries()[*start - 1]));
            self.work += work::copy_row(rows.len());
        }
        for trx in partition.share.classes().flat_map(|class| instance.classes[class].members()) {
            let (slot, paid) = (self.slot(trx), self.current_cost(trx));
            result.moved.extend((slot != borrowed.assignment.slots[trx]).then_some((trx, slot)));
            result.paid += Energy::from(paid);
            let found = |rule, pairs| result.broken.push((rule, pairs));
            let limits = (borrowed.broken.tracked(), borrowed.broken.lightest);
            self.work += work::PAIR
                + self.assignment.find_broken(&instance, &self.weights, (trx, paid), trx, limits, found);
        }
        result
    }

    /// Brings everything but the table up to date, once all rows are back.
    pub fn merge_results(&mut self, results: &[WorkerResult]) {
        let instance = &*self.instance;
        self.broken.clear();
        for result in results {
            result.moved.iter().for_each(|&(trx, slot)| self.assignment.set(instance, trx, slot));
            for &(rule, pairs) in &result.broken {
                self.broken.add(&instance.rules, rule, pairs.into(), self.weights[rule]);
            }
            result.overhangs.iter().for_each(|&(entry, added)| self.table.entries_mut()[entry] += added);
            self.work += work::PAIR * result.moved.len() as u64;
        }
        // The sum of what everyone pays counts each pair twice, and what depends on one transmitter alone once.
        let biases = instance.biases.iter().flat_map(|(class, bias)| {
            let slots = &self.slots()[instance.classes[*class as usize].members()];
            slots.iter().map(|slot| Energy::from(bias[slot.index()]))
        });
        let alone = biases.sum::<Energy>() + Energy::from(self.change_penalty) * self.changes() as Energy;
        self.energy = (results.iter().map(|result| result.paid).sum::<Energy>() + alone) / 2;
    }
}
