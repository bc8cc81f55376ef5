//! Lends the rows of a state's table to the workers of a team, and takes them back.
//!
//! A worker has a state of its own, in which only the rows of its share are current, and only the slots of the
//! transmitters that reach into them. Its energy and its list of broken rules mean nothing.

use std::ops::Range;
use std::sync::Arc;

use super::State;
use super::assignment::Assignment;
use super::broken::BrokenRules;
use super::intermod::IntermodHits;
use super::table::Table;
use crate::engine::instance::{Bundles, Energy, Instance, Share, Slot};
use crate::engine::work;
use crate::sorting::Sorting;

/// A share, and what follows from it.
pub struct Territory {
    pub share: Share,
    bundles: Arc<Bundles>,
    /// The transmitters whose moves change its rows, its own among them.
    pub audible: Vec<u32>,
}

/// The rows of one share within the lender's table, and all that a worker has to know beside them.
pub struct Loan<'a> {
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
pub struct Account {
    moved: Vec<(usize, Slot)>,
    /// The rules that its transmitters break with lower-numbered ones, and how often.
    broken: Vec<(usize, i32)>,
    /// What its transmitters pay in all.
    paid: Energy,
    /// What kernels have added to the entry before each of its stretches of rows, which is another worker's padding.
    overhangs: Vec<(usize, i32)>,
}

impl Territory {
    pub fn new(instance: &Instance, share: Share) -> Self {
        let mut may_reach = vec![false; instance.classes.len()];
        share
            .classes()
            .flat_map(|class| instance.pair_costs(class))
            .for_each(|(other, _)| may_reach[other] = true);
        let bundles = instance.arcs.leading_into(share, &may_reach, &instance.grid);
        let classes = instance.classes.iter().zip(may_reach).filter(|&(_, may_reach)| may_reach);
        let audible = classes.flat_map(|(class, _)| class.members()).map(|trx| trx as u32).collect();
        Self { share, bundles: bundles.into(), audible }
    }

    #[inline]
    pub fn hears(&self, class: usize) -> bool {
        !self.bundles.of_class[class].is_empty()
    }

    fn transmitters<'a>(&self, instance: &'a Instance) -> impl Iterator<Item = usize> + use<'a> {
        self.share.classes().flat_map(|class| instance.classes[class].members())
    }
}

impl State {
    /// A state for a worker. It is of no use until it has borrowed.
    pub fn for_worker(instance: Arc<Instance>) -> Self {
        Self {
            work: 0,
            table: Table::new(&instance),
            bundles: instance.arcs.whole.clone(),
            assignment: Assignment::empty(&instance),
            mixing: IntermodHits::default(),
            energy: 0,
            weights: instance.rules.prices.clone(),
            broken: BrokenRules::new(0, 1),
            change_penalty: 0,
            open: Vec::new(),
            lanes: 0..0,
            scratch: vec![0; instance.grid.stride],
            instance,
        }
    }

    /// One loan for each share. Together the shares have to cover every class once, and the plan has to be complete.
    pub fn lend(&mut self, shares: &[Share]) -> Vec<Loan<'_>> {
        let (assignment, weights, broken, open) =
            (&self.assignment, &self.weights[..], &self.broken, &self.open[..]);
        let loan =
            |_| Loan { rows: Vec::new(), assignment, weights, broken, open, lanes: self.lanes.clone() };
        let mut loans: Vec<Loan> = shares.iter().map(loan).collect();
        let mut stretches: Vec<_> = shares
            .iter()
            .enumerate()
            .flat_map(|(owner, share)| share.ranges().map(move |classes| (classes, owner)))
            .collect();
        stretches.order_by_key(|(classes, _)| classes.start);
        let mut rest = &mut self.table.entries_mut()[self.instance.row(0)..];
        for (classes, owner) in stretches {
            let rows;
            (rows, rest) = rest.split_at_mut(classes.len() * self.instance.grid.stride);
            loans[owner].rows.push((self.instance.row(classes.start), rows));
        }
        loans
    }

    /// Makes this worker's state current for a territory.
    pub fn borrow(&mut self, loan: &Loan, territory: &Territory) {
        let (instance, table) = (&*self.instance, self.table.entries_mut());
        for (start, rows) in &loan.rows {
            table[*start..][..rows.len()].copy_from_slice(rows);
            table[start - 1] = 0;
            self.work += work::copy_row(rows.len());
        }
        for trx in territory.audible.iter().map(|&trx| trx as usize) {
            self.assignment.set(instance, trx, loan.assignment.slots[trx]);
        }
        for rules in territory.share.classes().map(|class| &instance.rules.of_class[class]) {
            rules.iter().for_each(|&rule| self.weights[rule as usize] = loan.weights[rule as usize]);
            self.work += rules.len() as u64;
        }
        self.work += work::PAIR * territory.audible.len() as u64;
        (self.bundles, self.lanes) = (territory.bundles.clone(), loan.lanes.clone());
        loan.open.clone_into(&mut self.open);
    }

    /// Takes note of another worker's move.
    #[inline]
    pub fn hear(&mut self, trx: usize, slot: Slot) {
        self.spread(trx, slot);
        self.assignment.set(&self.instance, trx, slot);
    }

    /// Puts the rows back, once every move has been heard, and judges its own transmitters.
    pub fn repay(&mut self, loan: &mut Loan, territory: &Territory) -> Account {
        let (mut account, instance) = (Account::default(), self.instance.clone());
        for (start, rows) in &mut loan.rows {
            rows.copy_from_slice(&self.table.entries()[*start..][..rows.len()]);
            account.overhangs.push((*start - 1, self.table.entries()[*start - 1]));
            self.work += work::copy_row(rows.len());
        }
        for trx in territory.transmitters(&instance) {
            let (slot, paid) = (self.slot(trx), self.current_cost(trx));
            account.moved.extend((slot != loan.assignment.slots[trx]).then_some((trx, slot)));
            account.paid += Energy::from(paid);
            let found = |rule, pairs| account.broken.push((rule, pairs));
            let limits = (loan.broken.tracked(), loan.broken.lightest);
            self.work += work::PAIR
                + self.assignment.find_broken(&instance, &self.weights, (trx, paid), trx, limits, found);
        }
        account
    }

    /// Brings everything but the table up to date after a loan.
    pub fn settle_accounts(&mut self, accounts: &[Account]) {
        let instance = &*self.instance;
        self.broken.clear();
        for account in accounts {
            account.moved.iter().for_each(|&(trx, slot)| self.assignment.set(instance, trx, slot));
            for &(rule, pairs) in &account.broken {
                self.broken.add(&instance.rules, rule, pairs.into(), self.weights[rule]);
            }
            account.overhangs.iter().for_each(|&(entry, added)| self.table.entries_mut()[entry] += added);
            self.work += work::PAIR * account.moved.len() as u64;
        }
        // The sum of what everyone pays counts each pair twice, and what depends on one transmitter alone once.
        let biases = instance.biases.iter().flat_map(|(class, bias)| {
            self.slots()[instance.classes[*class as usize].members()]
                .iter()
                .map(|slot| Energy::from(bias[slot.index()]))
        });
        let alone = biases.sum::<Energy>() + Energy::from(self.change_penalty) * self.changes() as Energy;
        self.energy = (accounts.iter().map(|account| account.paid).sum::<Energy>() + alone) / 2;
    }
}
