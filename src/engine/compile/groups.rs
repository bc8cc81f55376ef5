//! Splits cells into groups of like transmitters, and finds the slots that each group may use.
//!
//! Most rules treat all transmitters of a cell alike, so the compiler can work on groups and not on single
//! transmitters. A cell is cut wherever something tells its transmitters apart: the role of the BCCH, a pin, a live
//! channel or a product.

use std::collections::HashMap;
use std::ops::Range;

use crate::engine::instance::{BLOCKED, Domain, Grid, Slot};
use crate::error::{Error, Result};
use crate::guard::{Deadline, memory};
use crate::model::{Channel, ChannelSet, Cost, Hold, LiveBands, Problem};

/// Any group may have a domain of its own, so time and memory are checked before each so many.
const DOMAINS_PER_CHECK: usize = 64;
/// A domain has a mask and a list, and the list is also its key.
const DOMAIN_BYTES_PER_SLOT: usize = size_of::<i32>() + 2 * size_of::<Slot>();

/// Consecutive transmitters of one cell that no rule tells apart.
pub struct Group {
    pub trxs: Range<usize>,
    pub domain: u32,
    /// The transmitter that follows this one, and its view.
    pub partner: Option<(usize, u16)>,
    pub bias: Option<Vec<i32>>,
    /// The changes from the live plan that a member makes on each slot, if they count.
    pub changes: Vec<u8>,
    /// What leaving out a member, with its follower, costs.
    pub priority: Cost,
    /// Whether it has to keep a row of its own.
    pub unique: bool,
}

impl Group {
    /// The model's transmitter that is seen through `view`: the group's first, or its follower.
    pub fn member(&self, view: u16) -> usize {
        self.partner.filter(|_| self.is_follower(view)).map_or(self.trxs.start, |(follower, _)| follower)
    }

    pub fn is_follower(&self, view: u16) -> bool {
        self.partner.is_some_and(|(_, own)| own == view)
    }

    /// Adds a cost that depends on the group's slot alone.
    pub fn add_bias(&mut self, grid: &Grid, cost: impl Fn(Slot) -> i32) {
        self.unique = true;
        let bias = self.bias.get_or_insert_with(|| vec![0; grid.width()]);
        grid.slots().for_each(|slot| bias[slot.index()] += cost(slot));
    }
}

pub struct Groups {
    pub list: Vec<Group>,
    pub domains: Vec<Domain>,
    /// The duplex pairs that have yet to be merged: two transmitters, and their distance in positions.
    pub duplex: Vec<(usize, usize, i32)>,
    /// The group of each of the model's transmitters, and its view there.
    membership: Vec<(u32, u16)>,
    domain_numbers: HashMap<Vec<Slot>, u32>,
}

impl Groups {
    pub fn new(problem: &Problem, grid: &Grid, deadline: &Deadline) -> Result<Self> {
        let total = problem.transmitters();
        let (mut starts, mut in_product, mut duplex) =
            (vec![false; total + 1], vec![false; total], Vec::new());
        problem.for_each_product_until(deadline, &mut |product| {
            product.trxs.iter().for_each(|&trx| in_product[trx as usize] = true)
        })?;
        problem.mixing_groups().concat().into_iter().for_each(|trx| in_product[trx as usize] = true);
        let mut has_own_view = vec![false; total];
        let mut isolate = |trxs: Range<usize>| (starts[trxs.start], starts[trxs.end]) = (true, true);
        for trxs in problem.cell_ids().map(|cell| problem.trxs(cell)) {
            if problem.pools[0] != problem.pools[1] && !trxs.is_empty() {
                isolate(trxs.start..trxs.start + 1);
            }
            isolate(trxs);
        }
        let bands = own_bands(problem);
        bands.keys().for_each(|&trx| isolate(trx..trx + 1));
        live_stretches(problem).into_iter().for_each(|(trxs, _)| isolate(trxs));
        let held = problem.presets.iter().filter(|preset| preset.hold != Hold::Free).map(|preset| preset.trx);
        held.chain((0..total).filter(|&trx| in_product[trx])).for_each(|trx| isolate(trx..trx + 1));
        problem.rules().for_each_until(deadline, &mut |rule| {
            if let Some(distance) = rule.requirement.duplex_distance() {
                duplex.extend(grid.exact(distance).map(|distance| (rule.a.start, rule.b.start, distance)));
            }
            if rule.requirement.modulus().is_some() {
                // Its view would have to be seen through that of a duplex pair.
                (has_own_view[rule.a.start], has_own_view[rule.b.start]) = (true, true);
            }
            isolate(rule.a);
            isolate(rule.b);
        })?;

        for trxs in problem.cell_ids().map(|cell| problem.trxs(cell)).filter(|_| problem.may_leave_out()) {
            // The others depend on the BCCH, which only twins can do without a rule.
            if starts[trxs.clone()].iter().skip(1).any(|&starts| starts) {
                starts[trxs.start + 1] = true;
            }
        }

        duplex.retain(|(leader, follower, _)| !has_own_view[*leader] && !has_own_view[*follower]);
        let mut groups = Self {
            duplex,
            list: Vec::new(),
            domains: Vec::new(),
            membership: Vec::new(),
            domain_numbers: HashMap::new(),
        };
        let starts: Vec<usize> = (0..=total).filter(|&trx| starts[trx]).collect();
        let mut known = HashMap::new();
        for trxs in starts.windows(2).map(|pair| pair[0]..pair[1]) {
            if groups.list.len().is_multiple_of(DOMAINS_PER_CHECK) {
                deadline.check()?;
                let bytes = DOMAINS_PER_CHECK * grid.stride * DOMAIN_BYTES_PER_SLOT;
                memory::check(bytes as u64, "the lists of usable channels", "use fewer channels")?;
            }
            let (cell, index) = problem.locate(trxs.start);
            let (pin, band) = (problem.pin(trxs.start), bands.get(&trxs.start));
            let key = (&problem.cell(cell).allowed, &problem.cell(cell).blocked, index == 0, pin, band);
            let domain = *known.entry(key).or_insert_with(|| {
                let usable = |channel| {
                    pin.map_or_else(|| problem.allows(cell, index, channel), |pin| pin == channel)
                        && band.is_none_or(|band| band.contains(channel))
                };
                let is_open = |&slot: &Slot| {
                    grid.channels[slot.index()].map_or(slot == grid.off_air && pin.is_none(), usable)
                };
                groups.domain(grid, grid.slots().filter(is_open).collect())
            });
            if groups.domains[domain as usize].slots.is_empty() {
                let name = problem.describe(trxs.start);
                return Err(Error::impossible(format!("{name} has no usable channel")));
            }
            groups.membership.resize(trxs.end, (groups.list.len() as u32, 0));
            groups.list.push(Group {
                unique: in_product[trxs.start],
                trxs,
                domain,
                priority: if problem.may_leave_out() { problem.cell(cell).priority } else { Cost::ZERO },
                partner: None,
                bias: None,
                changes: Vec::new(),
            });
        }
        Ok(groups)
    }

    /// Notes for each group which slots count as a change from the live plan.
    pub fn count_changes(&mut self, problem: &Problem, grid: &Grid) {
        for (trxs, homes) in live_stretches(problem) {
            let homes: Vec<Slot> = homes.into_iter().filter_map(|channel| grid.slot_of(channel)).collect();
            let (covering, view) = self.covering(&trxs);
            for group in &mut self.list[covering] {
                group.unique = true;
                group.changes.resize(grid.width(), 0);
                for (count, slot) in group.changes.iter_mut().zip(&grid.views[usize::from(view)].slots) {
                    *count += u8::from(!homes.contains(slot));
                }
            }
        }
    }

    /// The group of one of the model's transmitters, and its view there.
    pub fn of(&self, trx: usize) -> (usize, u16) {
        (self.membership[trx].0 as usize, self.membership[trx].1)
    }

    /// The groups that make up one side of a rule, with their view.
    pub fn covering(&self, trxs: &Range<usize>) -> (Range<usize>, u16) {
        let (first, view) = self.of(trxs.start);
        (first..self.of(trxs.end - 1).0 + 1, view)
    }

    pub fn has_duplex(&self) -> bool {
        self.list.iter().any(|group| group.partner.is_some())
    }

    /// Makes a transmitter, which is a group of its own, follow the one of group `leader` through a view.
    pub fn join(&mut self, leader: usize, follower: usize, view: u16) {
        let emptied = &mut self.list[self.membership[follower].0 as usize];
        emptied.trxs = follower..follower;
        let (priority, group) = (emptied.priority, &mut self.list[leader]);
        (group.partner, group.unique) = (Some((follower, view)), true);
        group.priority += priority;
        self.membership[follower] = (leader as u32, view);
    }

    /// Takes slots away from a group. Returns whether any are left.
    pub fn retain(&mut self, grid: &Grid, group: usize, keep: impl Fn(Slot) -> bool) -> bool {
        let slots = &self.domains[self.list[group].domain as usize].slots;
        let slots: Vec<Slot> = slots.iter().copied().filter(|&slot| keep(slot)).collect();
        let any = !slots.is_empty();
        self.list[group].domain = self.domain(grid, slots);
        any
    }

    fn domain(&mut self, grid: &Grid, slots: Vec<Slot>) -> u32 {
        *self.domain_numbers.entry(slots).or_insert_with_key(|slots| {
            let mut mask = vec![BLOCKED; grid.stride];
            slots.iter().for_each(|slot| mask[slot.index()] = 0);
            self.domains.push(Domain { mask, slots: slots.clone() });
            self.domains.len() as u32 - 1
        })
    }
}

/// The band of each live transmitter whose cell is live in several, which the cell's own list cannot keep it to.
fn own_bands(problem: &Problem) -> HashMap<usize, ChannelSet> {
    let mut own = HashMap::new();
    let live = problem.baseline.as_ref().map(|live| live.plan.clone()).or_else(|| problem.preset_plan());
    let Some((live, bands)) = live.and_then(|live| LiveBands::new(problem, &live).map(|bands| (live, bands)))
    else {
        return own;
    };
    for cell in problem.cell_ids() {
        let band = |trx: usize| Some((trx, bands.of(cell, live.channels[trx]?)?.clone()));
        let found: Vec<_> = problem.trxs(cell).filter_map(band).collect();
        if found.iter().any(|(_, band)| *band != found[0].1) {
            own.extend(found);
        }
    }
    own
}

/// Consecutive transmitters that have a live channel, with the channels on which they make no change.
/// There are none unless changes cost something or are limited.
fn live_stretches(problem: &Problem) -> Vec<(Range<usize>, Vec<Channel>)> {
    let Some(live) = problem.binding_baseline() else {
        return Vec::new();
    };
    // Traffic channels can share their live channels as a set only if no two can land on the same one.
    let distinct = problem.own_channels_differ();
    let mut stretches: Vec<(Range<usize>, Vec<Channel>)> = Vec::new();
    for cell in problem.cell_ids() {
        let trxs = problem.trxs(cell);
        for (trx, channel) in trxs.clone().filter_map(|trx| Some((trx, live.plan.channels[trx]?))) {
            match stretches.last_mut() {
                _ if trx == trxs.start => stretches.push((trx..trx + 1, vec![channel])),
                _ if !distinct[cell.index()] => {
                    let surplus = live.plan.surplus_of(cell).filter(|_| trx + 1 == trxs.end);
                    stretches.push((trx..trx + 1, surplus.chain([channel]).collect()))
                }
                Some((last, _)) if last.end == trx && last.start > trxs.start => last.end += 1,
                _ => {
                    let traffic = trxs.clone().skip(1).filter_map(|trx| live.plan.channels[trx]);
                    stretches.push((trx..trx + 1, traffic.chain(live.plan.surplus_of(cell)).collect()))
                }
            }
        }
    }
    stretches
}
