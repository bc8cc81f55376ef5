//! Moves a transmitter, and updates the energy and the rows of its neighbours.

use super::State;
use super::intermod::Retuning;
use crate::engine::instance::{Energy, FAR, Rule, Run, Slot};

impl State {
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

    /// Updates the assignment, the table and the energy, and leaves the broken rules to the caller.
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

    /// Updates the table for a move of `trx` to another slot, products aside.
    fn spread(&mut self, trx: usize, slot: Slot) {
        let (instance, table, weights, old) =
            (&*self.instance, &mut self.table, &self.weights, self.assignment.slots[trx]);
        if (old == instance.grid.off_air) | (slot == instance.grid.off_air) {
            return self.spread_off_air(trx, slot);
        }
        let ends = u64::from(old != Slot::NONE) + u64::from(slot != Slot::NONE);
        let bundle = &instance.arcs.bundles[instance.class(trx)];
        let arcs = instance.arcs.parts(bundle);
        instance.isa.specialise(
            #[inline(always)]
            |isa| match (old.index(), slot.index()) {
                (_, to) if old == Slot::NONE => table.spread(isa, instance, weights, arcs, [(to, 1)]),
                (from, _) if slot == Slot::NONE => table.spread(isa, instance, weights, arcs, [(from, -1)]),
                (from, to) => table.spread(isa, instance, weights, arcs, [(from, -1), (to, 1)]),
            },
        );
        self.work += ends * u64::from(bundle.effort);
        if instance.arcs.has_co_in_edges {
            self.work += ends * table.spread_along_edges(instance, instance.class(trx), [old, slot]);
        }
    }

    /// The same for a move from or to the slot of those that are left out, which hardly any rule sees.
    #[cold]
    fn spread_off_air(&mut self, trx: usize, slot: Slot) {
        let (instance, ends) = (&*self.instance, [(self.slot(trx), -1), (slot, 1)]);
        let bundle = &instance.arcs.bundles[instance.class(trx)];
        let arcs @ (_, _, runs) = instance.arcs.parts(bundle);
        for (slot, sign) in ends.into_iter().filter(|&(slot, _)| slot != Slot::NONE) {
            let mut spread =
                |arcs| self.table.spread_one(instance, &self.weights, arcs, (slot.index(), sign));
            if slot == instance.grid.off_air {
                let sees_it = |run: &&[Run]| instance.grid.position(run[0].views[0], slot) != FAR;
                runs.chunks(1).filter(sees_it).for_each(|run| spread((&[], &[], run)));
            } else {
                spread(arcs);
            }
        }
        self.work += u64::from(bundle.effort);
    }

    /// Gives `trx` its new slot, and brings the rows up to date that products tie to it. Returns the part of the
    /// change in energy that the table does not show.
    fn shift_products(&mut self, trx: usize, slot: Slot) -> Energy {
        let hidden = self.intermod.count_move(&self.instance, &self.weights, trx, [self.slot(trx), slot]);
        let left = self.assignment.positions[trx];
        self.spread_products(trx, -1);
        self.assignment.set(&self.instance, trx, slot);
        self.spread_products(trx, 1);
        let positions = &self.assignment.positions;
        let moved = Retuning { trx, positions: [left, positions[trx]] };
        self.work += self.intermod.spread(&self.instance, &mut self.table, (&self.weights, positions), moved);
        hidden
    }

    /// Adds what `trx` causes through the products of triples to the other members' rows, or takes it out.
    fn spread_products(&mut self, trx: usize, sign: i32) {
        let (instance, positions) = (&*self.instance, &self.assignment.positions);
        for rule in instance.rules.products_of[instance.class(trx)].iter().map(|&rule| rule as usize) {
            if let Rule::Product { trxs, gap } = instance.rules.all[rule] {
                let weight = sign * self.weights[rule];
                self.table.add_product(instance, (trxs, gap), positions, weight, Some(trx as u32));
            }
        }
    }
}
