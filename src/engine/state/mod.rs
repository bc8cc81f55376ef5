//! A plan under search, with the table of what each class would pay on each slot.

mod changes;
mod hard;
mod products;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use serde::{Deserialize, Serialize};

use self::hard::Broken;
use super::grid::{FAR, Slot};
use super::instance::{BLOCKED, Bond, Constraint, Instance, MARGIN};
use super::kernel::{self, LANES, Row, Window};
use super::random::Rng;
use super::scale::Energy;
use super::shape::Form;
use super::work;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([i32; 16]);

/// Invariant: every table entry, and `energy`, equals what a rebuild from `slots` and `weights` gives.
#[derive(Clone)]
pub struct State {
    pub instance: Arc<Instance>,
    /// The work counted so far.
    pub work: u64,
    table: Vec<CacheLine>,
    slots: Vec<Slot>,
    /// The position of each transmitter's slot, or [`FAR`].
    positions: Vec<i32>,
    unassigned: usize,
    /// Soft costs plus the weights of broken hard rules.
    energy: Energy,
    weights: Vec<i32>,
    broken: Broken,
    /// The changes from the live plan, where they count.
    changes: u64,
    /// What each of them adds to the energy, to hold their number near its limit.
    toll: i32,
    open: Vec<bool>,
    /// Whole vectors that cover the open slots.
    lanes: Range<usize>,
    scratch: Vec<i32>,
}

/// What it takes to rebuild a [`State`].
#[derive(Serialize, Deserialize)]
pub struct Snapshot {
    work: u64,
    slots: Vec<Slot>,
    weights: Vec<i32>,
    open: Vec<bool>,
    broken: Broken,
    toll: i32,
}

impl State {
    /// A state in which no transmitter has a channel yet, and each hard rule has this weight.
    pub fn new(instance: Arc<Instance>, weight: i32) -> Self {
        let (count, stride) = (instance.transmitters(), instance.grid.stride);
        let mut weights = instance.prices.clone();
        weights[..instance.hard_rules].fill(weight);
        let mut state = Self {
            work: 0,
            table: vec![CacheLine::zeroed(); (instance.row(instance.classes.len()) + MARGIN).div_ceil(16)],
            slots: vec![Slot::NONE; count],
            positions: vec![FAR; count],
            unassigned: count,
            energy: 0,
            weights,
            broken: Broken::new(instance.hard_rules, weight),
            changes: 0,
            toll: 0,
            open: Vec::new(),
            lanes: 0..stride,
            scratch: vec![0; stride],
            instance,
        };
        let table: &mut [i32] = bytemuck::cast_slice_mut(&mut state.table);
        for (class, bias) in &state.instance.biases {
            table[state.instance.row(*class as usize)..][..bias.len()].copy_from_slice(bias);
        }
        state.open_all();
        state
    }

    pub fn snapshot(&self) -> Snapshot {
        let (slots, open, broken) = (self.slots.clone(), self.open.clone(), self.broken.clone());
        Snapshot {
            work: self.work,
            slots,
            weights: self.weights[..self.weighted()].to_vec(),
            open,
            broken,
            toll: self.toll,
        }
    }

    /// Returns `None` if the snapshot is of another instance.
    pub fn restore(instance: Arc<Instance>, snapshot: Snapshot) -> Option<Self> {
        let Snapshot { work, slots, weights, open, broken, toll } = snapshot;
        let sizes =
            [instance.transmitters(), broken.tracked().min(instance.rules.len()), instance.grid.width()];
        if [slots.len(), weights.len(), open.len()] != sizes || !instance.holds(&slots) {
            return None;
        }
        let mut state = Self::new(instance, 1);
        state.weights[..weights.len()].copy_from_slice(&weights);
        state.broken = Broken::new(weights.len(), 1);
        state.adopt(&slots);
        state.restrict(&open);
        state.set_toll(toll.into());
        (state.broken, state.work) = (broken, work);
        Some(state)
    }

    #[inline(always)]
    fn table(&self) -> &[i32] {
        bytemuck::cast_slice(&self.table)
    }

    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    #[inline(always)]
    pub fn slot(&self, trx: usize) -> Slot {
        self.slots[trx]
    }

    pub fn energy(&self) -> Energy {
        self.energy
    }

    pub fn is_complete(&self) -> bool {
        self.unassigned == 0
    }

    /// What a further member of `class` would pay on `slot`, plus [`BLOCKED`] if it may not go there.
    #[inline(always)]
    pub fn entry(&self, class: usize, slot: Slot) -> i32 {
        self.table()[self.instance.row(class) + slot.index()]
    }

    #[inline(always)]
    pub fn usable(&self, trx: usize, slot: Slot) -> bool {
        self.entry(self.instance.class(trx), slot) < BLOCKED
    }

    /// What `trx` would pay on `slot`, with everyone else where they are.
    #[inline(always)]
    pub fn cost(&self, trx: usize, slot: Slot) -> i32 {
        let (class, current) = (self.instance.class(trx), self.slots[trx]);
        let own = if current == Slot::NONE {
            0
        } else {
            self.pay(class, &self.instance.classes[class].own, slot, current)
        };
        (self.entry(class, slot) & !BLOCKED) - own
    }

    /// What `trx` pays where it is.
    #[inline(always)]
    pub fn current_cost(&self, trx: usize) -> i32 {
        self.cost(trx, self.slots[trx])
    }

    /// What a member of `class` on `slot` and a transmitter on `other` pay for their bond.
    #[inline(always)]
    pub fn pay(&self, class: usize, bond: &Bond, slot: Slot, other: Slot) -> i32 {
        let positions = &self.instance.grid.views[0].positions;
        let close = (positions[slot.index()] - positions[other.index()]).abs() < bond.gap;
        let apart = slot.0.abs_diff(other.0);
        let usual = bond.co * i32::from(apart == 0)
            + bond.adjacent * i32::from(apart == 1)
            + self.weights[bond.rule as usize] * i32::from(close);
        if bond.more == 0 { usual } else { usual + self.pay_more(class, bond, slot, other) }
    }

    /// What a bond costs on one of two different slots and on the other, less what it costs across them both ways.
    #[inline(always)]
    pub fn relief(&self, class: usize, bond: &Bond, x: Slot, y: Slot) -> Energy {
        let positions = &self.instance.grid.views[0].positions;
        let clears = ((positions[x.index()] - positions[y.index()]).abs() >= bond.gap) & (bond.gap > 0);
        let usual = bond.co - bond.adjacent * i32::from(x.0.abs_diff(y.0) == 1)
            + self.weights[bond.rule as usize] * i32::from(clears);
        2 * Energy::from(usual) + if bond.more == 0 { 0 } else { self.relief_more(class, bond, x, y) }
    }

    fn relief_more(&self, class: usize, bond: &Bond, x: Slot, y: Slot) -> Energy {
        let more = |x, y| Energy::from(self.pay_more(class, bond, x, y));
        more(x, x) + more(y, y) - more(x, y) - more(y, x)
    }

    fn pay_more(&self, class: usize, bond: &Bond, slot: Slot, other: Slot) -> i32 {
        let grid = &self.instance.grid;
        let pay = |&rule: &u32| match self.instance.rules[rule as usize] {
            Constraint::Pair { classes, views, shape } => {
                let (first, second) =
                    if classes[0] as usize == class { (slot, other) } else { (other, slot) };
                let distance = (grid.position(views[0], first) - grid.position(views[1], second)).abs();
                self.weights[rule as usize] * shape.at(distance)
            }
            Constraint::Product { .. } => 0,
        };
        self.instance.more_rules[bond.more as usize].iter().map(pay).sum()
    }

    /// Moves `trx` to `slot`, or takes its channel away with [`Slot::NONE`]. Returns the change in energy.
    pub fn assign(&mut self, trx: usize, slot: Slot) -> Energy {
        self.recount();
        self.count_broken(trx, -1);
        let change = self.shift(trx, slot);
        self.count_broken(trx, 1);
        change
    }

    /// Like [`Self::assign`], but leaves the list of broken rules for [`Self::recount`] to bring up to date.
    #[inline(always)]
    pub fn slide(&mut self, trx: usize, slot: Slot) -> Energy {
        self.broken.outdated |= slot != self.slots[trx];
        self.shift(trx, slot)
    }

    /// Undoes all slides since the last recount, which spares the next one its pass over the whole plan.
    /// `trxs` are all who have slid, and `slots` where they were.
    pub fn take_back(&mut self, trxs: &[u32], slots: &[Slot]) {
        trxs.iter().zip(slots).for_each(|(&trx, &slot)| _ = self.shift(trx as usize, slot));
        self.broken.outdated = false;
    }

    fn shift(&mut self, trx: usize, slot: Slot) -> Energy {
        let (class, old) = (self.instance.class(trx), self.slots[trx]);
        if slot == old {
            return 0;
        }
        let paid = if old == Slot::NONE { 0 } else { self.cost(trx, old) };
        let change = Energy::from(if slot == Slot::NONE { 0 } else { self.cost(trx, slot) } - paid);
        self.instance.isa.enable(
            #[inline(always)]
            || match (old, slot) {
                (Slot::NONE, _) => self.spread(class, [(slot.index(), 1)]),
                (_, Slot::NONE) => self.spread(class, [(old.index(), -1)]),
                _ => self.spread(class, [(old.index(), -1), (slot.index(), 1)]),
            },
        );
        let has_products = self.instance.has_products();
        if has_products {
            self.spread_products(trx, -1);
        }
        self.slots[trx] = slot;
        self.positions[trx] = if slot == Slot::NONE { FAR } else { self.instance.grid.position(0, slot) };
        if has_products {
            self.spread_products(trx, 1);
        }
        self.unassigned = self.unassigned + usize::from(slot == Slot::NONE) - usize::from(old == Slot::NONE);
        if !self.instance.changes[class].is_empty() {
            self.count_change(class, old, slot);
        }
        self.energy += change;
        change
    }

    #[inline(always)]
    fn spread<const N: usize>(&mut self, class: usize, at: [(usize, i32); N]) {
        let (instance, table) = (&*self.instance, bytemuck::cast_slice_mut(&mut self.table));
        kernel::spread_narrow(table, &instance.co_arcs[class], &instance.adjacent_arcs[class], at);
        for run in &instance.runs[class] {
            let arcs = &instance.shape_arcs[run.arcs.clone()];
            if run.radius >= instance.grid.width() {
                // Whole rows take the lifting and the placing in one pass.
                instance.isa.spread(
                    table,
                    arcs,
                    &self.weights,
                    window(instance, run.views, at, run.radius, run.form),
                );
            } else {
                for &one in &at {
                    instance.isa.spread(
                        table,
                        arcs,
                        &self.weights,
                        window(instance, run.views, [one], run.radius, run.form),
                    );
                }
            }
        }
        self.work += N as u64 * u64::from(instance.effort[class]);
    }

    /// Moves every transmitter to its slot in `slots`.
    pub fn adopt(&mut self, slots: &[Slot]) {
        for (trx, &slot) in slots.iter().enumerate() {
            self.slide(trx, slot);
        }
        self.recount();
    }

    pub fn clear(&mut self) {
        self.adopt(&vec![Slot::NONE; self.slots.len()]);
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
        let (instance, table): (_, &mut [i32]) = (&*self.instance, bytemuck::cast_slice_mut(&mut self.table));
        let is_open = |lane: usize| self.open.get(lane) == Some(&true);
        let is_free = |&lane: &usize| is_open(lane) && band.is_none_or(|band| band[lane]);
        let veil = |slots: &[Slot]| -> Vec<i32> {
            let lanes = (0..instance.grid.stride).map(|lane| is_free(&lane) && is_open(slots[lane].index()));
            lanes.map(|free| if free { 0 } else { BLOCKED }).collect()
        };
        let veils: Vec<_> = instance.grid.views.iter().map(|view| veil(&view.slots)).collect();
        for (number, class) in instance.classes.iter().enumerate() {
            let blocks = instance.domain(number).mask.iter().zip(&veils[usize::from(class.partner_view)]);
            for (entry, (never, now)) in table[instance.row(number)..].iter_mut().zip(blocks) {
                *entry = (*entry & !BLOCKED) | never | now;
            }
        }
        let first = (0..self.open.len()).find(is_free).unwrap_or(0);
        let end = (0..self.open.len()).rfind(is_free).map_or(0, |last| last + 1);
        self.lanes = first / LANES * LANES..end.next_multiple_of(LANES);
        self.work += instance.classes.len() as u64 * work::scan(instance.grid.stride) / 2;
    }

    /// A usable slot for `trx`, drawn evenly, or its own if that takes too long.
    #[inline(always)]
    pub fn random_slot(&self, trx: usize, rng: &mut Rng) -> Slot {
        const TRIES: usize = 32;
        let slots = &self.instance.domain(self.instance.class(trx)).slots;
        let [first, end] = [self.lanes.start, self.lanes.end].map(|lane| match lane {
            0 => 0,
            _ if lane >= self.open.len() => slots.len(),
            _ => slots.partition_point(|slot| slot.index() < lane),
        });
        let drawn = (0..if first < end { TRIES } else { 0 }).map(|_| slots[first + rng.below(end - first)]);
        drawn.into_iter().find(|&slot| self.usable(trx, slot)).unwrap_or(self.slots[trx])
    }

    /// Calls a scan with the open part of the row as `trx` sees it, and with that part's lanes.
    #[inline(always)]
    fn scan(
        &mut self,
        trx: usize,
        scan: impl FnOnce(Row, Range<usize>) -> Option<(usize, i32)>,
    ) -> Option<(Slot, i32)> {
        let (class, lanes) = (self.instance.class(trx), self.lanes.clone());
        let own = self.instance.classes[class].own;
        let is_step = (own.co | own.adjacent) == 0 && own.more == 0;
        if !is_step {
            self.write_out_row(trx);
        }
        self.work += work::scan(lanes.len());
        let costs = if is_step { &self.table()[self.instance.row(class)..] } else { &self.scratch };
        let row = Row {
            costs: &costs[lanes.clone()],
            positions: &self.instance.grid.views[0].positions[lanes.clone()],
            own_position: self.positions[trx],
            own_gap: if is_step { own.gap } else { 0 },
            own_weight: self.weights[own.rule as usize],
        };
        scan(row, lanes.clone()).map(|(lane, value)| (Slot::new(lanes.start + lane), value))
    }

    #[cold]
    fn write_out_row(&mut self, trx: usize) {
        for slot in self.lanes.clone().map(Slot::new) {
            self.scratch[slot.index()] = if self.usable(trx, slot) { self.cost(trx, slot) } else { BLOCKED };
        }
        self.work += work::PAIR * self.lanes.len() as u64;
    }

    /// The usable slot with the least cost plus noise, and that sum, if it is below `limit`.
    /// `noise` has a whole row of entries from 0 to 2^27.
    #[inline(always)]
    pub fn cheapest(&mut self, trx: usize, noise: &[i32], limit: i32) -> Option<(Slot, i32)> {
        let isa = self.instance.isa;
        self.scan(
            trx,
            #[inline(always)]
            |row, lanes| isa.least(row, &noise[lanes], limit.min(BLOCKED)),
        )
    }

    /// The same, among the slots whose entry in `stamps` is below `fresh`.
    #[inline(always)]
    pub fn cheapest_stale(
        &mut self,
        trx: usize,
        noise: &[i32],
        stamps: &[i32],
        fresh: i32,
        limit: i32,
    ) -> Option<(Slot, i32)> {
        let isa = self.instance.isa;
        self.scan(
            trx,
            #[inline(always)]
            |row, lanes| {
                isa.least_stale(row, &noise[lanes.clone()], &stamps[lanes], fresh, limit.min(BLOCKED))
            },
        )
    }
}

/// The part of a neighbour's row that a transmitter on the first `(slot, sign)` can affect.
#[inline(always)]
fn window<const N: usize>(
    instance: &Instance,
    views: [u16; 2],
    at: [(usize, i32); N],
    radius: usize,
    form: Form,
) -> Window<'_, N> {
    let (source, target) =
        (&instance.grid.views[usize::from(views[0])], &instance.grid.views[usize::from(views[1])]);
    let lanes = instance.grid.window(source.slots[at[0].0], radius);
    let mut centres = [(0, 0); N];
    for (centre, &(slot, sign)) in centres.iter_mut().zip(&at) {
        *centre = (source.positions[slot], sign);
    }
    Window { start: lanes.start, positions: &target.positions[lanes], centres, form }
}

impl Instance {
    /// Whether every transmitter is unassigned or on a slot that it may use.
    pub fn holds(&self, slots: &[Slot]) -> bool {
        let fits = |(trx, slot): (usize, &Slot)| {
            *slot == Slot::NONE || self.domain(self.class(trx)).mask.get(slot.index()) == Some(&0)
        };
        slots.len() == self.transmitters() && slots.iter().enumerate().all(fits)
    }
}

#[cfg(test)]
impl State {
    /// Panics unless everything that is kept incrementally equals a rebuild on `instance`.
    pub fn assert_equals_rebuild(&self, instance: Arc<Instance>) {
        let mut fresh = Self::restore(instance, self.snapshot()).unwrap();
        fresh.count_afresh();
        assert_eq!(self.table(), fresh.table());
        assert_eq!(
            (self.energy, self.unassigned, self.changes),
            (fresh.energy, fresh.unassigned, fresh.changes)
        );
        assert_eq!((self.violations(), self.soft_cost()), (fresh.violations(), fresh.soft_cost()));
        let sorted = |state: &Self| state.broken().iter().copied().collect::<std::collections::BTreeSet<_>>();
        assert_eq!(sorted(self), sorted(&fresh));
    }
}
