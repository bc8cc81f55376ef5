//! A problem compiled for the search. It never changes, and all islands share it.

mod arcs;
mod classes;
mod codes;
mod distance;
mod graph;
mod grid;
mod intermod;
mod lists;
mod masks;
mod places;
mod rules;
mod runs;
mod scale;
mod tiling;

pub use self::arcs::{Arcs, MARGIN, Run, row_start};
pub use self::classes::{BLOCKED, Class, Domain, Transmitters};
pub use self::codes::{Code, CodeCell, CodeNetwork, CrowdedSite, GroupedSite, NO_CODE, Tie};
pub use self::graph::{Edge, Edges, EdgesBuilder, Graph};
pub use self::grid::{FAR, Grid, Slot, View, gcd};
pub use self::intermod::{IntermodGroup, IntermodGroups, Margins, Member};
pub use self::lists::Lists;
pub use self::masks::{Masks, Occupancy};
pub use self::places::Places;
pub use self::rules::{PairCost, Rule, RuleSet, product_members};
pub use self::runs::Runs;
pub use self::scale::{Energy, HARD_ROOM, Loss, SOFT_ROOM, Scale, ServicePrices};
pub use self::tiling::Tiling;
use super::kernel::Isa;
use crate::model::{ChangeTerms, Objective, Plan};
use crate::sorting::Sorting;

// Aligned, so that counting references to it does not take the first fields out of other cores' caches.
#[repr(align(64))]
pub struct Instance {
    /// Only [`goal`](super::goal) reads this.
    pub objective: Objective,
    pub isa: Isa,
    pub grid: Grid,
    pub scale: Scale,
    pub classes: Vec<Class>,
    pub domains: Vec<Domain>,
    pub trxs: Transmitters,
    pub rules: RuleSet,
    pub intermod_groups: IntermodGroups,
    pub graph: Graph,
    pub arcs: Arcs,
    /// What some classes pay for each slot, whatever the others do.
    pub biases: Vec<(u32, Vec<i32>)>,
    /// What leaving a member of each class out costs. Empty unless the objective allows that.
    pub losses: Vec<Loss>,
    /// The changes from the live plan that a member of each class makes on each slot. Empty unless they count.
    pub changes: Lists<u8>,
    pub change_terms: ChangeTerms,
    /// Whether the tables rank all plans exactly as the model does, and no better plan lies beyond the grid.
    pub exact: bool,
    /// Whether strongly coupled classes have close numbers. If not, they are in the order of their cells.
    pub is_lined_up: bool,
    /// Present where every rule is a plain hard separation.
    pub masks: Option<Masks>,
    /// Present where an anneal can run on [tiles](super::tiles).
    pub tiling: Option<Tiling>,
    /// Present for a problem of cell codes. All the rest is then about their residues, with a slot for each.
    pub codes: Option<CodeNetwork>,
}

impl Instance {
    pub fn transmitters(&self) -> usize {
        self.trxs.class_of.len()
    }

    #[inline]
    pub fn class(&self, trx: usize) -> usize {
        self.trxs.class_of[trx] as usize
    }

    /// Where a class's row starts in the table.
    #[inline]
    pub fn row(&self, class: usize) -> usize {
        row_start(class, self.grid.stride)
    }

    pub fn domain(&self, class: usize) -> &Domain {
        &self.domains[self.classes[class].domain as usize]
    }

    /// Whether `trx` has a choice of slot.
    pub fn is_movable(&self, trx: usize) -> bool {
        self.domain(self.class(trx)).slots.len() > 1
    }

    /// What two classes pay each other, or two members of one.
    #[inline]
    pub fn pair_cost(&self, class: usize, other: usize) -> PairCost {
        if class == other { self.classes[class].own } else { self.graph.pair_cost(class, other) }
    }

    /// The neighbours of a class and then the class itself, each with the pair cost to it.
    #[inline]
    pub fn pair_costs(&self, class: usize) -> impl Iterator<Item = (usize, PairCost)> + Clone {
        self.graph.edges.pair_costs(class).chain([(class, self.classes[class].own)])
    }

    #[inline]
    pub fn has_products(&self) -> bool {
        !self.rules.products_of.items().is_empty() || !self.intermod_groups.all.is_empty()
    }

    /// The transmitters that have a product in common with the one of `class`. Some may come more than once.
    pub fn intermod_partners(&self, class: usize) -> impl Iterator<Item = usize> {
        let members = |&rule: &u32| match &self.rules.all[rule as usize] {
            Rule::Product { trxs, .. } => product_members(trxs),
            Rule::Pair { .. } | Rule::IntermodHits(_) => &[],
        };
        let found = self.intermod_groups.find(self.classes[class].first as usize);
        let group = found.map_or(&[][..], |(group, _)| &self.intermod_groups.all[group].members);
        let in_triples = self.rules.products_of[class].iter().flat_map(members);
        in_triples.chain(group.iter().map(|member| &member.trx)).map(|&trx| trx as usize)
    }

    /// Whether a transmitter may be left without a channel, on the grid's slot for that.
    pub fn may_leave_out(&self) -> bool {
        self.grid.off_air != Slot::ABSENT
    }

    pub fn has_large_classes(&self) -> bool {
        self.classes.iter().any(Class::is_large)
    }

    /// Whether anything costs a price in the table, as opposed to a weight.
    #[inline]
    pub fn has_soft_costs(&self) -> bool {
        self.scale.largest > 0
    }

    /// Whether two transmitters can pay each other a price.
    pub fn has_interference(&self) -> bool {
        self.arcs.narrow_costs + self.rules.soft() > 0
    }

    /// The slots that a member of `class` occupies when it is on `slot`: one, or two for a duplex pair.
    pub fn occupied(&self, class: usize, slot: Slot) -> [Slot; 2] {
        [slot, self.grid.views[usize::from(self.classes[class].partner_view)].slots[slot.index()]]
    }

    /// How many transmitters occupy each slot.
    pub fn usage(&self, slots: &[Slot]) -> Vec<u32> {
        let mut usage = vec![0; self.grid.width()];
        for (trx, &slot) in slots.iter().enumerate().filter(|(_, slot)| **slot != Slot::NONE) {
            let [own, partner] = self.occupied(self.class(trx), slot);
            usage[own.index()] += 1;
            usage[partner.index()] += u32::from(partner != own);
        }
        usage
    }

    /// One of the model's transmitters from each side of a rule, or the first few of an intermodulation group.
    pub fn parties(&self, rule: usize) -> Vec<usize> {
        const NAMED: usize = 3;
        let origin = |trx: u32, view: u16| {
            let (own, partner) = self.trxs.origins[trx as usize];
            partner.filter(|_| view != 0).unwrap_or(own)
        };
        match self.rules.all[rule] {
            Rule::Pair { classes, views, .. } => {
                let [a, b] = classes.map(|class| self.classes[class as usize].first);
                let is_within_class = a == b && views[0] == views[1];
                vec![origin(a, views[0]), origin(b + u32::from(is_within_class), views[1])]
            }
            Rule::Product { trxs, .. } => product_members(&trxs).iter().map(|&trx| origin(trx, 0)).collect(),
            Rule::IntermodHits(group) => {
                let members = &self.intermod_groups.all[group as usize].members;
                members.iter().take(NAMED).map(|member| origin(member.trx, 0)).collect()
            }
        }
    }

    /// The model's plan for these slots. Of twins the last are left out, so that a cell keeps its BCCH.
    pub fn plan(&self, slots: &[Slot]) -> Plan {
        let mut slots = slots.to_vec();
        self.classes
            .iter()
            .for_each(|class| slots[class.members()].order_by_key(|&slot| slot == self.grid.off_air));
        let total = self.trxs.origins.iter().map(|(_, partner)| 1 + usize::from(partner.is_some())).sum();
        let mut channels = vec![None; total];
        for (trx, &slot) in slots.iter().enumerate().filter(|(_, slot)| **slot != Slot::NONE) {
            let (own, partner) = self.trxs.origins[trx];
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
            let channel = (*plan.channels.get(own)?)?;
            let slot = self.grid.slot_of(
                self.codes.as_ref().map_or(channel, |codes| channel.residue(codes.residues as u32)),
            )?;
            self.allows(trx, slot).then_some(slot)
        };
        self.trxs.origins.iter().enumerate().map(|entry| slot(entry).unwrap_or(Slot::NONE)).collect()
    }

    fn allows(&self, trx: usize, slot: Slot) -> bool {
        self.domain(self.class(trx)).mask.get(slot.index()) == Some(&0)
    }

    /// Whether every transmitter is unassigned or on a slot that it may use.
    pub fn holds(&self, slots: &[Slot]) -> bool {
        let fits = |(trx, &slot): (usize, &Slot)| slot == Slot::NONE || self.allows(trx, slot);
        slots.len() == self.transmitters() && slots.iter().enumerate().all(fits)
    }
}
