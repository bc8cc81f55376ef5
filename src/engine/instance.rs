//! A problem compiled for the search. It never changes, and all islands share it.

use std::ops::{Index, Range};

use super::first_fit::Masks;
use super::grid::{Grid, Slot};
use super::kernel::{AdjacentArc, CoArc, Isa, ShapeArc};
use super::scale::Scale;
use super::shape::{Form, Shape};
use crate::model::{ChangeTerms, Cost, Objective, Plan};

/// The bit of a table entry that marks a slot as unusable. Everything else in an entry stays below it.
pub const BLOCKED: i32 = 1 << 30;
/// Spare entries before and after the table, for kernels that overhang a row. One cache line.
pub const MARGIN: usize = 16;

/// A list for each class, stored end to end.
pub struct Lists<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { starts: vec![0], items: Vec::new() }
    }
}

impl<T> Lists<T> {
    pub fn push(&mut self, list: impl IntoIterator<Item = T>) {
        self.items.extend(list);
        self.starts.push(self.items.len() as u32);
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    /// Sorts `(list, item)` pairs into `count` lists, keeping their order.
    pub fn grouped(count: usize, pairs: impl Iterator<Item = (usize, T)> + Clone) -> Self
    where
        T: Clone + Default,
    {
        let mut starts = vec![0_u32; count + 1];
        pairs.clone().for_each(|(list, _)| starts[list + 1] += 1);
        (0..count).for_each(|list| starts[list + 1] += starts[list]);
        let (mut next, mut items) = (starts.clone(), vec![T::default(); starts[count] as usize]);
        for (list, item) in pairs {
            items[next[list] as usize] = item;
            next[list] += 1;
        }
        Self { starts, items }
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        &self.items[self.starts[list] as usize..self.starts[list + 1] as usize]
    }
}

/// Transmitters that every rule treats alike. They are numbered consecutively and share a table row.
#[derive(Clone, Copy)]
pub struct Class {
    pub first: u32,
    pub size: u32,
    /// Its entry in [`Instance::domains`].
    pub domain: u32,
    /// The view of the duplex partner that moves with it, or 0.
    pub partner_view: u16,
    /// What two members pay each other.
    pub own: Bond,
}

impl Class {
    #[inline]
    pub fn members(&self) -> Range<usize> {
        self.first as usize..(self.first + self.size) as usize
    }
}

/// Everything between two classes. The usual parts are inline, so that most pairs cost no lookup.
#[derive(Clone, Copy, Default)]
pub struct Bond {
    pub co: i32,
    pub adjacent: i32,
    /// A separation in positions, or 0.
    pub gap: i32,
    /// The rule whose weight is paid within `gap`.
    pub rule: u32,
    /// The entry of [`Instance::more_rules`] with any others. Entry 0 is empty.
    pub more: u32,
}

#[derive(Clone, Copy)]
pub struct Neighbour {
    pub class: u32,
    pub bond: Bond,
}

/// A strongly tied neighbour, with its members at hand.
#[derive(Clone, Copy)]
pub struct Partner {
    pub class: u32,
    pub first: u32,
    pub size: u32,
    pub bond: Bond,
}

/// A rule with a weight of its own.
#[derive(Clone, Copy)]
pub enum Constraint {
    Pair {
        classes: [u32; 2],
        views: [u16; 2],
        shape: Shape,
    },
    /// Broken while `|a + b - c - d|` is below `gap`.
    Product {
        trxs: [u32; 4],
        gap: i32,
    },
}

/// Arcs from one class that one kernel call can serve.
pub struct Run {
    /// How the moving class and its neighbours are seen.
    pub views: [u16; 2],
    pub form: Form,
    /// The arcs reach no further than this many slots.
    pub radius: usize,
    pub arcs: Range<usize>,
}

/// The usable slots of some classes.
pub struct Domain {
    /// [`BLOCKED`] or 0 for each lane of a row.
    pub mask: Vec<i32>,
    pub slots: Vec<Slot>,
}

/// The search's transmitters are numbered by class, and a merged duplex pair is one of them.
// Aligned, so that counting references to it does not take the first fields out of other cores' caches.
#[repr(align(64))]
pub struct Instance {
    pub objective: Objective,
    pub isa: Isa,
    pub grid: Grid,
    pub scale: Scale,
    pub classes: Vec<Class>,
    pub class_of: Vec<u32>,
    /// The model's number for each transmitter, and for its duplex partner.
    pub origins: Vec<(usize, Option<usize>)>,
    /// The transmitters that have a choice of slot.
    pub movable: Vec<u32>,
    pub cells: Lists<u32>,
    pub sites: Lists<u32>,
    pub domains: Vec<Domain>,
    /// What some classes pay for each slot, whatever the others do.
    pub biases: Vec<(u32, Vec<i32>)>,
    /// The changes from the live plan that a member of each class makes on each slot. Empty unless they count.
    pub changes: Lists<u8>,
    pub change_terms: ChangeTerms,
    /// Whether the tables rank all plans exactly as the model does, and no better plan lies beyond the grid.
    pub exact: bool,
    /// Present where every rule is a plain hard separation.
    pub masks: Option<Masks>,

    /// The first `hard_rules` get adaptive weights, and the rest keep their prices.
    pub rules: Vec<Constraint>,
    pub hard_rules: usize,
    pub prices: Vec<i32>,
    /// For each of the first `hard_rules`: 0 if it is truly hard, else its overwhelming penalty.
    pub penalties: Vec<Cost>,
    /// What a soft rule may weigh above its price.
    pub surcharge_room: i32,
    /// In ascending order, and so with the hard ones first.
    pub rules_of: Lists<u32>,
    pub products_of: Lists<u32>,
    pub more_rules: Lists<u32>,

    /// Sorted by class, and without the class itself.
    pub neighbours: Lists<Neighbour>,
    /// Where each class is among each other's neighbours. Only small instances have this.
    pub directory: Vec<u16>,
    pub partners: Lists<Partner>,
    pub co_arcs: Lists<CoArc>,
    pub adjacent_arcs: Lists<AdjacentArc>,
    pub runs: Lists<Run>,
    pub shape_arcs: Vec<ShapeArc>,
    /// The work of placing or lifting a member of each class.
    pub effort: Vec<u32>,
}

impl Instance {
    pub fn transmitters(&self) -> usize {
        self.class_of.len()
    }

    #[inline]
    pub fn class(&self, trx: usize) -> usize {
        self.class_of[trx] as usize
    }

    /// Where a class's row starts in the table.
    #[inline]
    pub fn row(&self, class: usize) -> usize {
        MARGIN + class * self.grid.stride
    }

    pub fn domain(&self, class: usize) -> &Domain {
        &self.domains[self.classes[class].domain as usize]
    }

    /// What ties two classes, or two members of one.
    #[inline]
    pub fn bond(&self, class: usize, other: usize) -> Bond {
        if class == other {
            return self.classes[class].own;
        }
        let neighbours = &self.neighbours[class];
        if let Some(&index) = self.directory.get(class * self.classes.len() + other) {
            return neighbours.get(usize::from(index)).map_or(Bond::default(), |neighbour| neighbour.bond);
        }
        let found = neighbours.binary_search_by_key(&(other as u32), |neighbour| neighbour.class);
        found.map_or(Bond::default(), |index| neighbours[index].bond)
    }

    /// The least distance, in positions, at which a bond costs nothing, as far as it is a separation.
    pub fn separation(&self, bond: &Bond) -> i32 {
        let reach = |&rule: &u32| match self.rules[rule as usize] {
            Constraint::Pair { views: [0, 0], shape, .. } => shape.reach().unwrap_or(0),
            _ => 1,
        };
        let narrow = if bond.adjacent > 0 { 2 } else { i32::from(bond.co > 0) };
        self.more_rules[bond.more as usize].iter().map(reach).fold(bond.gap.max(narrow), i32::max)
    }

    #[inline]
    pub fn has_products(&self) -> bool {
        !self.products_of.items().is_empty()
    }

    /// The slots that a member of `class` occupies when it is on `slot`: one, or two for a duplex pair.
    pub fn occupied(&self, class: usize, slot: Slot) -> [Slot; 2] {
        [slot, self.grid.views[usize::from(self.classes[class].partner_view)].slots[slot.index()]]
    }

    /// One of the model's transmitters from each side of a rule.
    pub fn parties(&self, rule: usize) -> Vec<usize> {
        let origin = |trx: u32, view: u16| {
            self.origins[trx as usize].1.filter(|_| view != 0).unwrap_or(self.origins[trx as usize].0)
        };
        match self.rules[rule] {
            Constraint::Pair { classes, views, .. } => {
                (0..2).map(|side| origin(self.classes[classes[side] as usize].first, views[side])).collect()
            }
            Constraint::Product { trxs, .. } => {
                trxs[..3 + usize::from(trxs[2] != trxs[3])].iter().map(|&trx| origin(trx, 0)).collect()
            }
        }
    }

    /// The model's plan for these slots.
    pub fn plan(&self, slots: &[Slot]) -> Plan {
        let total = self.origins.iter().map(|(_, partner)| 1 + usize::from(partner.is_some())).sum();
        let mut channels = vec![None; total];
        for (trx, &slot) in slots.iter().enumerate().filter(|(_, slot)| **slot != Slot::NONE) {
            let (own, partner) = self.origins[trx];
            let [own_slot, partner_slot] = self.occupied(self.class(trx), slot);
            channels[own] = self.grid.channels[own_slot.index()];
            if let Some(partner) = partner {
                channels[partner] = self.grid.channels[partner_slot.index()];
            }
        }
        Plan::new(channels)
    }

    /// The slots of a plan. A transmitter on a channel that it may not use gets none.
    pub fn slots(&self, plan: &Plan) -> Vec<Slot> {
        let slot = |(trx, &(own, _)): (usize, &(usize, _))| {
            let slot = self.grid.slot_of((*plan.channels.get(own)?)?)?;
            (self.domain(self.class(trx)).mask[slot.index()] == 0).then_some(slot)
        };
        self.origins.iter().enumerate().map(|entry| slot(entry).unwrap_or(Slot::NONE)).collect()
    }

    /// The bytes of one island's table and weights.
    pub fn state_bytes(&self) -> u64 {
        4 * (self.classes.len() * self.grid.stride + 3 * self.rules.len() + 6 * self.transmitters()) as u64
    }
}
