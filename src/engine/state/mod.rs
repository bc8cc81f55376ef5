//! A plan under search: the assignment, the weights, and the table that follows from the two.

mod assignment;
mod broken;
mod crowds;
mod intermod;
mod loan;
mod pairs;
mod reweigh;
mod scan;
mod snapshot;
mod table;

use std::ops::Range;
use std::sync::Arc;

use self::assignment::Assignment;
use self::broken::BrokenRules;
use self::intermod::{IntermodHits, Retuning};
pub use self::loan::{Account, Loan, Territory};
use self::pairs::Pairs;
pub use self::snapshot::Snapshot;
use self::table::Table;
use super::instance::{BLOCKED, Bundles, Energy, FAR, Instance, Loss, Rule, Slot, product_members};
use super::kernel::LANES;
use super::work;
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
    /// The arcs into the rows that it keeps current: all of them, unless it is a worker's.
    bundles: Arc<Bundles>,
    assignment: Assignment,
    mixing: IntermodHits,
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
}

impl State {
    /// A state in which no transmitter has a channel yet, and each hard rule has this weight.
    pub fn new(instance: Arc<Instance>, weight: i32) -> Self {
        let (grid, rules) = (&instance.grid, &instance.rules);
        let mut weights = rules.prices.clone();
        weights[..rules.hard].fill(weight);
        let mut state = Self {
            work: 0,
            table: Table::new(&instance),
            bundles: instance.arcs.whole.clone(),
            assignment: Assignment::empty(&instance),
            mixing: IntermodHits::new(&instance),
            energy: 0,
            weights,
            broken: BrokenRules::new(rules.hard, weight),
            change_penalty: 0,
            open: Vec::new(),
            lanes: 0..grid.stride,
            scratch: vec![0; grid.stride],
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
        let table = (instance.classes.len() + instance.intermod_groups.rows())
            * instance.grid.stride
            * size_of::<i32>();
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

    /// Moves `trx` to `slot`, or takes its channel away with [`Slot::NONE`]. Returns the change in energy.
    pub fn assign(&mut self, trx: usize, slot: Slot) -> Energy {
        self.recount();
        self.count_broken(trx, -1, self.slots().len());
        self.count_hits(trx, -1);
        let change = self.shift(trx, slot);
        self.count_broken(trx, 1, self.slots().len());
        self.count_hits(trx, 1);
        change
    }

    /// Like [`Self::assign`], but leaves the list of broken rules for [`Self::recount`] to bring up to date.
    #[inline(always)]
    pub fn slide(&mut self, trx: usize, slot: Slot) -> Energy {
        self.broken.outdated |= slot != self.slot(trx);
        self.shift(trx, slot)
    }

    /// Undoes all slides since the last recount, which spares the next one its pass over the whole plan.
    /// `trxs` are all who have slid, and `slots` where they were.
    pub fn take_back(&mut self, trxs: &[u32], slots: &[Slot]) {
        trxs.iter().zip(slots).for_each(|(&trx, &slot)| _ = self.shift(trx as usize, slot));
        self.broken.outdated = false;
    }

    /// Moves every transmitter to its slot in `slots`.
    pub fn adopt(&mut self, slots: &[Slot]) {
        slots.iter().enumerate().for_each(|(trx, &slot)| _ = self.slide(trx, slot));
        self.recount();
    }

    pub fn clear(&mut self) {
        self.adopt(&vec![Slot::NONE; self.slots().len()]);
    }

    fn shift(&mut self, trx: usize, slot: Slot) -> Energy {
        let old = self.slot(trx);
        if slot == old {
            return 0;
        }
        let paid = if old == Slot::NONE { 0 } else { self.cost(trx, old) };
        let mut change = Energy::from(if slot == Slot::NONE { 0 } else { self.cost(trx, slot) } - paid);
        self.spread(trx, slot);
        if self.instance.has_products() {
            change += self.shift_products(trx, slot);
        } else {
            self.assignment.set(&self.instance, trx, slot);
        }
        self.energy += change;
        change
    }

    /// Updates the rows that it keeps for a move of `trx` to another slot, products aside.
    fn spread(&mut self, trx: usize, slot: Slot) {
        let (instance, table, weights, old) =
            (&*self.instance, &mut self.table, &self.weights, self.assignment.slots[trx]);
        if (old == instance.grid.off_air) | (slot == instance.grid.off_air) {
            return self.spread_off_air(trx, slot);
        }
        let ends = u64::from(old != Slot::NONE) + u64::from(slot != Slot::NONE);
        for bundle in &self.bundles.of_class[instance.class(trx)] {
            let arcs = bundle.parts(&instance.arcs, &self.bundles);
            instance.isa.enable(
                #[inline(always)]
                || match (old, slot) {
                    (Slot::NONE, _) => table.spread(instance, weights, arcs, [(slot.index(), 1)]),
                    (_, Slot::NONE) => table.spread(instance, weights, arcs, [(old.index(), -1)]),
                    _ => table.spread(instance, weights, arcs, [(old.index(), -1), (slot.index(), 1)]),
                },
            );
            self.work += ends * u64::from(bundle.effort);
        }
    }

    /// The same for a move from or to the slot of those that are left out, which hardly any rule sees.
    #[cold]
    fn spread_off_air(&mut self, trx: usize, slot: Slot) {
        let (instance, ends) = (&*self.instance, [(self.slot(trx), -1), (slot, 1)]);
        for bundle in &self.bundles.of_class[instance.class(trx)] {
            let arcs @ (_, _, runs) = bundle.parts(&instance.arcs, &self.bundles);
            for (slot, sign) in ends.into_iter().filter(|&(slot, _)| slot != Slot::NONE) {
                let mut spread =
                    |arcs| self.table.spread(instance, &self.weights, arcs, [(slot.index(), sign)]);
                if slot == instance.grid.off_air {
                    let seen =
                        runs.chunks(1).filter(|run| instance.grid.position(run[0].views[0], slot) != FAR);
                    seen.for_each(|run| spread((&[], &[], run)));
                } else {
                    spread(arcs);
                }
            }
            self.work += u64::from(bundle.effort);
        }
    }

    /// Gives `trx` its new slot, and brings the rows up to date that products tie to it. Returns the part of the
    /// change in energy that the table does not show.
    fn shift_products(&mut self, trx: usize, slot: Slot) -> Energy {
        let hidden = self.mixing.count_move(&self.instance, &self.weights, trx, [self.slot(trx), slot]);
        let left = self.assignment.positions[trx];
        self.spread_products(trx, -1);
        self.assignment.set(&self.instance, trx, slot);
        self.spread_products(trx, 1);
        let positions = &self.assignment.positions;
        let moved = Retuning { trx, positions: [left, positions[trx]] };
        self.work += self.mixing.spread(&self.instance, &mut self.table, (&self.weights, positions), moved);
        hidden
    }

    /// Adds what `trx` causes through the products of triples to the other members' rows, or takes it out.
    fn spread_products(&mut self, trx: usize, sign: i32) {
        let (instance, positions) = (&*self.instance, &self.assignment.positions);
        for rule in instance.rules.products_of[instance.class(trx)].iter().map(|&rule| rule as usize) {
            if let Rule::Product { trxs, gap } = instance.rules.all[rule] {
                self.table.add_product(
                    instance,
                    (trxs, gap),
                    positions,
                    sign * self.weights[rule],
                    Some(trx as u32),
                );
            }
        }
    }

    /// Brings the list of broken rules up to date, if [`Self::slide`] has left it behind.
    #[inline]
    pub fn recount(&mut self) {
        if self.broken.outdated {
            self.count_afresh();
        }
    }

    fn count_afresh(&mut self) {
        self.broken.clear();
        self.assignment.crowds.clear();
        for trx in 0..self.slots().len() {
            self.count_broken(trx, 1, trx);
            if !self.assignment.crowds.are_none() {
                self.assignment.crowds.add(self.instance.class(trx), self.assignment.slots[trx], 1);
            }
        }
        for (intermod_group, &hits) in
            self.instance.intermod_groups.all.iter().zip(self.mixing.totals()).filter(|(_, hits)| **hits > 0)
        {
            self.broken.add(
                &self.instance.rules,
                intermod_group.rule,
                hits,
                self.weights[intermod_group.rule],
            );
        }
        self.work += work::PAIR * self.slots().len() as u64;
    }

    /// Adds the products that `trx` has a part in to the list of broken rules, or takes them out.
    #[inline]
    fn count_hits(&mut self, trx: usize, sign: i32) {
        if let Some((rule, hits @ 1..)) = self.mixing.hits(&self.instance, trx, self.slot(trx)) {
            self.broken.add(&self.instance.rules, rule, (sign * hits).into(), self.weights[rule]);
        }
    }

    /// Adds the rules that `trx` breaks with transmitters below `end` to the list, or takes them out.
    #[inline]
    fn count_broken(&mut self, trx: usize, sign: i32, end: usize) {
        if self.slot(trx) == Slot::NONE {
            return;
        }
        let (instance, paid) = (&*self.instance, self.current_cost(trx));
        let limits = (self.broken.tracked(), self.broken.lightest);
        let found = |rule, pairs: i32| {
            self.broken.add(&instance.rules, rule, (sign * pairs).into(), self.weights[rule])
        };
        self.work += self.assignment.find_broken(instance, &self.weights, (trx, paid), end, limits, found);
    }

    /// Adds the transmitters that break `rule` to `culprits`. Of a crowd, one on each slot stands for all there.
    pub fn find_culprits(&mut self, rule: usize, culprits: &mut Vec<u32>) {
        let [a, b] = match &self.instance.rules.all[rule] {
            Rule::Product { trxs, .. } => return culprits.extend(product_members(trxs)),
            Rule::IntermodHits(intermod_group) => {
                let members = self.instance.intermod_groups.all[*intermod_group as usize]
                    .members
                    .iter()
                    .map(|member| member.trx);
                let hits = |trx: usize| self.mixing.hits(&self.instance, trx, self.slot(trx));
                return culprits
                    .extend(members.filter(|&trx| hits(trx as usize).is_some_and(|(_, hits)| hits > 0)));
            }
            Rule::Pair { classes, .. } => *classes,
        };
        for class in [a, b].into_iter().take(if a == b { 1 } else { 2 }) {
            let members = self.instance.classes[class as usize].members();
            self.work += work::PAIR * members.len() as u64;
            let is_guilty = |&trx: &usize| {
                self.slot(trx) != Slot::NONE
                    && self.current_cost(trx) >= self.weights[rule]
                    && self.assignment.conflicts(&self.instance, trx, rule, self.slots().len()).0 > 0
            };
            match members.len() {
                1 => culprits.push(members.start as u32),
                _ if self.instance.classes[class as usize].is_crowd() => {
                    let mut is_taken = vec![false; self.instance.grid.width()];
                    let is_first = |&trx: &usize| {
                        is_taken
                            .get_mut(self.slot(trx).index())
                            .is_some_and(|taken| !std::mem::replace(taken, true))
                    };
                    culprits.extend(members.filter(is_first).filter(is_guilty).map(|trx| trx as u32));
                }
                _ => culprits.extend(members.filter(is_guilty).map(|trx| trx as u32)),
            }
        }
    }

    /// The slots that may be moved to.
    pub fn open(&self) -> &[bool] {
        &self.open
    }

    pub fn open_all(&mut self) {
        self.restrict(&vec![true; self.instance.grid.width()]);
    }

    /// Blocks every slot but the open ones, for both halves of a duplex pair. Transmitters stay where they are.
    pub fn restrict(&mut self, open: &[bool]) {
        if self.open != open {
            self.open = open.to_vec();
            self.confine(None);
        }
    }

    /// Also blocks every slot outside a band, until this is called without one.
    pub fn confine(&mut self, band: Option<&[bool]>) {
        let grid = &self.instance.grid;
        let is_open = |lane: usize| self.open.get(lane) == Some(&true);
        let is_free = |&lane: &usize| is_open(lane) && band.is_none_or(|band| band[lane]);
        let mask = |partners: &[Slot]| -> Vec<i32> {
            let lanes = (0..grid.stride).map(|lane| is_free(&lane) && is_open(partners[lane].index()));
            lanes.map(|free| if free { 0 } else { BLOCKED }).collect()
        };
        let masks: Vec<_> = grid.views.iter().map(|view| mask(&view.slots)).collect();
        self.table.block(&self.instance, &masks);
        let first = (0..self.open.len()).find(is_free).unwrap_or(0);
        let end = (0..self.open.len()).rfind(is_free).map_or(0, |last| last + 1);
        self.lanes = first / LANES * LANES..end.next_multiple_of(LANES);
        self.work += work::block_slots(self.instance.classes.len(), grid.stride);
    }
}
