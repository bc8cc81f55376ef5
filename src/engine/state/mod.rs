//! A plan under search: the assignment, the weights of the rules, and the cost table that follows from the two.
//!
//! The table holds what a transmitter would pay on every slot with all others where they are. Pricing a move is then
//! one subtraction, and only a move that is made has to update its neighbours' rows. A search prices far more moves
//! than it makes, so this is much quicker than working each price out from the rules.

mod assignment;
mod broken;
mod intermod;
mod pairs;
mod recount;
mod reweigh;
mod scan;
mod snapshot;
mod table;
mod update;

use std::ops::Range;
use std::sync::Arc;

use self::assignment::Assignment;
use self::broken::BrokenRules;
use self::intermod::IntermodHits;
use self::pairs::Pairs;
pub use self::snapshot::Snapshot;
use self::table::Table;
use super::instance::{BLOCKED, Energy, Instance, Loss, Slot};
use crate::model::Cost;

/// One change too many counts as this many broken rules, which is more than any plan has.
pub const EXCESS_CHANGE: u64 = 1 << 40;

/// Invariant: every table entry, and `energy`, equals what a rebuild from the assignment and the weights gives.
#[derive(Clone)]
pub struct State {
    pub instance: Arc<Instance>,
    /// The work counted so far.
    pub work: u64,
    table: Table,
    assignment: Assignment,
    intermod: IntermodHits,
    /// Soft costs, plus the weights of broken rules and the penalty on changes.
    energy: Energy,
    weights: Vec<i32>,
    broken: BrokenRules,
    /// What each change from the live plan adds to the energy, to hold their number near its limit.
    change_penalty: i32,
    /// The slots that may be moved to.
    open: Vec<bool>,
    /// Whole vectors that cover the open slots.
    lanes: Range<usize>,
    scratch: Vec<i32>,
    /// A row of zeros, for scans that break no ties at random.
    no_noise: Vec<i32>,
}

impl State {
    /// A state in which no transmitter has a channel yet, and each hard rule has this weight.
    pub fn new(instance: Arc<Instance>, weight: i32) -> Self {
        let mut weights = instance.rules.prices.clone();
        weights[..instance.rules.hard].fill(weight);
        let mut state = Self {
            work: 0,
            table: Table::new(&instance),
            assignment: Assignment::empty(&instance),
            intermod: IntermodHits::new(&instance),
            energy: 0,
            weights,
            broken: BrokenRules::new(instance.rules.hard, weight),
            change_penalty: 0,
            open: Vec::new(),
            lanes: 0..0,
            scratch: vec![0; instance.grid.stride],
            no_noise: vec![0; instance.grid.stride],
            instance,
        };
        state.open_all();
        state
    }

    /// The memory that one state takes.
    pub fn bytes(instance: &Instance) -> u64 {
        /// A weight, a count and a place in the list; a slot and a position, here and in a few plans.
        const PER_RULE: usize = 20;
        const PER_TRANSMITTER: usize = 24;
        let rows = instance.classes.len() + instance.intermod_groups.rows();
        let table = rows * instance.grid.stride * size_of::<i32>();
        (table + PER_RULE * instance.rules.all.len() + PER_TRANSMITTER * instance.transmitters()) as u64
    }

    pub fn slots(&self) -> &[Slot] {
        &self.assignment.slots
    }

    #[inline(always)]
    pub fn slot(&self, trx: usize) -> Slot {
        self.assignment.slots[trx]
    }

    pub fn is_complete(&self) -> bool {
        self.assignment.unassigned == 0
    }

    pub fn unassigned(&self) -> usize {
        self.assignment.unassigned
    }

    pub fn changes(&self) -> u64 {
        self.assignment.changes
    }

    /// The summed priority of the transmitters that are left out, and the energy that stands for it.
    pub fn unserved(&self) -> Loss {
        self.assignment.unserved
    }

    pub fn energy(&self) -> Energy {
        self.energy
    }

    /// The part of the energy that the weights of broken rules make up.
    pub fn weight_energy(&self) -> Energy {
        self.broken.energy
    }

    /// The energy without the weights of broken rules and the penalty on changes.
    pub fn soft_energy(&self) -> Energy {
        self.energy - self.broken.energy - Energy::from(self.change_penalty) * self.changes() as Energy
    }

    /// The soft costs in the model's unit.
    pub fn soft_cost(&self) -> Cost {
        self.instance.scale.cost(self.soft_energy()) + self.broken.penalties
    }

    /// The pairs and products that break a hard rule, and [`EXCESS_CHANGE`] for each change too many.
    #[inline]
    pub fn violations(&self) -> u64 {
        assert!(!(cfg!(test) && self.broken.outdated), "the broken rules need a recount");
        self.broken.violations + EXCESS_CHANGE * self.instance.change_terms.judge(self.changes()).1
    }

    /// The pairs and products that broke a hard rule at the last recount.
    pub fn broken_hard_rules(&self) -> u64 {
        self.broken.violations
    }

    /// The weighted rules that were broken at the last recount.
    pub fn broken(&self) -> &[u32] {
        &self.broken.rules
    }

    pub fn is_broken(&self, rule: usize) -> bool {
        self.broken.pairs(rule) > 0
    }

    #[inline(always)]
    pub fn pairs(&self) -> Pairs<'_> {
        Pairs { instance: &self.instance, weights: &self.weights }
    }

    /// The whole table, for loops that have the places of their [entries](Self::entry) at hand.
    #[inline(always)]
    pub(super) fn entries(&self) -> &[i32] {
        self.table.entries()
    }

    /// What a further member of `class` would pay on `slot`, plus [`BLOCKED`] if it may not go there.
    #[inline(always)]
    pub fn entry(&self, class: usize, slot: Slot) -> i32 {
        self.table.entries()[self.instance.row(class) + slot.index()]
    }

    #[inline(always)]
    pub fn usable(&self, trx: usize, slot: Slot) -> bool {
        self.entry(self.instance.class(trx), slot) < BLOCKED
    }

    /// What `trx` would pay on `slot`, with everyone else where they are.
    #[inline(always)]
    pub fn cost(&self, trx: usize, slot: Slot) -> i32 {
        let (class, current) = (self.instance.class(trx), self.slot(trx));
        let own = &self.instance.classes[class].own;
        let to_itself = if current == Slot::NONE { 0 } else { self.pairs().pay(class, own, slot, current) };
        (self.entry(class, slot) & !BLOCKED) - to_itself
    }

    /// What `trx` pays where it is. It has to have a slot.
    #[inline(always)]
    pub fn current_cost(&self, trx: usize) -> i32 {
        self.cost(trx, self.slot(trx))
    }

    /// What `trx` would pay on `slot` to all but the transmitters of `group`, products aside.
    #[inline]
    pub fn cost_outside(&self, trx: usize, slot: Slot, group: &[u32]) -> Energy {
        let others = group.iter().map(|&other| other as usize).filter(|&other| other != trx);
        let within = others.map(|other| self.pairs().between(trx, slot, other, self.slot(other)));
        Energy::from(self.cost(trx, slot)) - within.sum::<Energy>()
    }
}
