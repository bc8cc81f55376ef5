//! The pair costs as the tiles need them: what a transmitter adds to which rows, and whom it tries swaps with.

use std::array::from_fn;
use std::ops::Range;

use super::units::Unit;
use crate::engine::instance::{Energy, Instance, PairCost, Rule, Tiling};
use crate::engine::kernel::{Shape, TILE, Vector};

/// The transmitters that the members of a class try swaps with, in batches.
pub const BATCH: usize = 8;
pub const BATCHES: usize = 4;

/// What a pair pays at each distance.
type Profile = [u16; Tiling::LONGEST_REACH + 1];

/// A class, and what is paid with it.
type Neighbour = (usize, Profile);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partner {
    /// A number beyond all transmitters pads the batch of a class that has few neighbours.
    pub trx: u32,
    /// What the two pay each other on one channel.
    pub co: u16,
}

/// An arc goes from a class to one row of one tile, and has a lane for each class there.
#[derive(Debug, PartialEq)]
pub struct Couplings {
    /// The rows of a tile.
    pub rows: usize,
    pub reach: usize,
    /// Where each class's arcs begin. They are in the order of their targets.
    starts: Vec<u32>,
    /// The row that an arc adds to, counted over all tiles, if the transmitter is on row `reach` of its own.
    pub targets: Vec<u32>,
    pub costs: Vec<Vector>,
    pub partners: Vec<[[Partner; BATCH]; BATCHES]>,
    /// For each class, whether it may use more than one row.
    pub has_choice: Vec<bool>,
    /// For each class, the lowest and the highest tile with which it has a separation.
    pub bound_tiles: Vec<[u32; 2]>,
    /// For each row of each tile, a bit for each class that may use it.
    usable: Vec<u16>,
    /// For each tile, the rows from the first to the last that any of its classes may use.
    pub spans: Vec<Range<usize>>,
}

impl Couplings {
    pub fn new(instance: &Instance, tiling: &Tiling, unit: Unit, weights: &[i32]) -> Self {
        let (classes, rows, reach) = (instance.classes.len(), tiling.rows(), tiling.reach);
        let mut usable = vec![0; classes.div_ceil(TILE) * rows];
        for class in 0..classes {
            for slot in &instance.domain(class).slots {
                usable[class / TILE * rows + usize::from(tiling.row_of[slot.index()])] |= 1 << (class % TILE);
            }
        }
        let span = |rows: &[u16]| {
            let is_used = |&lanes: &u16| lanes != 0;
            rows.iter().position(is_used).unwrap_or(0)..rows.iter().rposition(is_used).unwrap_or(0) + 1
        };
        let profile = |pair_cost: &PairCost| profile(instance, pair_cost, unit, weights);
        let mut couplings = Self {
            rows,
            reach,
            starts: vec![0],
            targets: Vec::new(),
            costs: Vec::new(),
            partners: (0..classes).map(|class| partners(instance, class, &profile)).collect(),
            has_choice: (0..classes).map(|class| instance.domain(class).slots.len() > 1).collect(),
            bound_tiles: (0..classes).map(|class| bound_tiles(instance, class)).collect(),
            spans: usable.chunks(rows).map(span).collect(),
            usable,
        };
        // The arcs are counted first, since a list that grew would for a moment take twice their memory.
        let mut count = 0;
        for class in 0..classes {
            for_each_tile(instance, class, &profile, &mut |_, reach| count += 2 * reach + 1);
            couplings.starts.push(count as u32);
        }
        (couplings.targets, couplings.costs) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for class in 0..classes {
            for_each_tile(instance, class, &profile, &mut |neighbours, reach| {
                couplings.add_arcs(neighbours, reach)
            });
        }
        couplings
    }

    /// Adds the arcs to some `neighbours` in one tile, which are paid up to this distance.
    fn add_arcs(&mut self, neighbours: &[Neighbour], reach: usize) {
        for row in self.reach - reach..=self.reach + reach {
            let mut costs = Vector::default();
            for (class, profile) in neighbours {
                costs.0[class % TILE] = profile[row.abs_diff(self.reach)];
            }
            self.targets.push((neighbours[0].0 / TILE * self.rows + row) as u32);
            self.costs.push(costs);
        }
    }

    #[inline(always)]
    pub fn arcs(&self, class: usize) -> Range<usize> {
        self.starts[class] as usize..self.starts[class + 1] as usize
    }

    /// The arc from `class` to the row of `other` that is so many above a member's own.
    #[inline]
    fn find_arc(&self, class: usize, other: usize, above: isize) -> Option<usize> {
        let target = (other / TILE * self.rows + self.reach).wrapping_add_signed(above) as u32;
        let arcs = self.arcs(class);
        Some(arcs.start + self.targets[arcs].binary_search(&target).ok()?)
    }

    /// What members of two classes pay each other at a distance.
    #[inline]
    pub fn pair_cost(&self, class: usize, other: usize, distance: usize) -> u16 {
        let arc = (distance <= self.reach).then(|| self.find_arc(class, other, distance as isize)).flatten();
        arc.map_or(0, |arc| self.costs[arc].0[other % TILE])
    }

    /// The place of a class's entry for a row, among all the lanes of the table.
    #[inline(always)]
    pub fn entry(&self, class: usize, row: usize) -> usize {
        (class / TILE * self.rows + row) * TILE + class % TILE
    }

    /// Whether its class may use the row of an entry. An entry cannot be trusted to say so, since it may overflow.
    #[inline(always)]
    pub fn is_usable(&self, entry: usize) -> bool {
        self.usable[entry / TILE] >> (entry % TILE) & 1 != 0
    }

    /// Adds to the weight of a hard rule, in what `class` puts on `other`, which has these `members`. The sum wraps.
    pub fn add_weight(
        &mut self,
        [class, other]: [usize; 2],
        members: Range<usize>,
        shape: Shape,
        change: u16,
    ) {
        for above in broken_at(shape) {
            let arc = self.find_arc(class, other, above).expect("a hard rule has arcs as far as it reaches");
            let cost = &mut self.costs[arc].0[other % TILE];
            *cost = cost.wrapping_add(change);
        }
        for partner in self.partners[class].as_flattened_mut() {
            let is_bound = shape.at(0) > 0 && members.contains(&(partner.trx as usize));
            partner.co = partner.co.wrapping_add(if is_bound { change } else { 0 });
        }
    }
}

/// How far one channel may not be above another, by a hard rule of this shape.
pub fn broken_at(shape: Shape) -> impl Iterator<Item = isize> + Clone {
    let reach = shape.reach().unwrap_or(0) as isize;
    (1 - reach..reach).filter(move |above| shape.at(above.abs() as i32) > 0)
}

/// Calls `found` for each tile in which `class` has a cost: with the classes there that it has one with, itself
/// included, and with the greatest distance at which any is paid.
fn for_each_tile(
    instance: &Instance,
    class: usize,
    profile: &impl Fn(&PairCost) -> Profile,
    found: &mut dyn FnMut(&[Neighbour], usize),
) {
    let mut neighbours = Vec::with_capacity(instance.graph.edges[class].len() + 1);
    let all = instance.graph.edges.pair_costs(class).map(|(other, cost)| (other, profile(&cost)));
    neighbours.extend(all.filter(|(_, profile)| *profile != Profile::default()));
    let place = neighbours.partition_point(|&(other, _)| other < class);
    neighbours.insert(place, (class, profile(&instance.classes[class].own)));
    for tile in neighbours.chunk_by(|a, b| a.0 / TILE == b.0 / TILE) {
        let reaches = tile.iter().filter_map(|(_, profile)| profile.iter().rposition(|&cost| cost > 0));
        reaches.max().into_iter().for_each(|reach| found(tile, reach));
    }
}

#[inline]
fn profile(instance: &Instance, pair_cost: &PairCost, unit: Unit, weights: &[i32]) -> Profile {
    let mut profile = Profile::default();
    if !pair_cost.has_rules() {
        (profile[0], profile[1]) = (unit.cost(pair_cost.co.into()), unit.cost(pair_cost.adjacent.into()));
        return profile;
    }
    for (distance, cost) in profile.iter_mut().enumerate() {
        let (mut soft, mut hard) =
            (Energy::from([pair_cost.co, pair_cost.adjacent, 0][distance.min(2)]), 0_u16);
        for rule in instance.rules.of_pair_cost(pair_cost) {
            match instance.rules.all[rule] {
                Rule::Pair { shape, .. } if rule >= instance.rules.hard => {
                    soft +=
                        Energy::from(instance.rules.prices[rule]) * Energy::from(shape.at(distance as i32));
                }
                Rule::Pair { shape, .. } if shape.at(distance as i32) > 0 => {
                    hard = hard.wrapping_add(unit.weight(weights[rule]));
                }
                _ => {}
            }
        }
        *cost = unit.cost(soft).wrapping_add(hard);
    }
    profile
}

fn bound_tiles(instance: &Instance, class: usize) -> [u32; 2] {
    let tiles = instance
        .pair_costs(class)
        .filter(|(_, cost)| cost.has_rules())
        .map(|(other, _)| (other / TILE) as u32);
    tiles.fold([(class / TILE) as u32; 2], |[lowest, highest], tile| [lowest.min(tile), highest.max(tile)])
}

/// The members of the most strongly coupled classes that can move, repeated until the batches are full.
fn partners(
    instance: &Instance,
    class: usize,
    profile: &dyn Fn(&PairCost) -> Profile,
) -> [[Partner; BATCH]; BATCHES] {
    let edges = &instance.graph.edges;
    let can_move = |other: usize| instance.domain(other).slots.len() > 1;
    let members = edges.strongest(class, BATCH * BATCHES, &instance.rules, can_move).flat_map(|edge| {
        let co = profile(&edges.pair_cost(&edge))[0];
        instance.classes[edge.class as usize].members().map(move |trx| Partner { trx: trx as u32, co })
    });
    // Within one batch, a partner that came twice would make swaps with it likelier than their reversal.
    let mut members: Vec<Partner> = members.take(BATCH * BATCHES).collect();
    members.resize(members.len().max(BATCH), Partner { trx: u32::MAX, co: 0 });
    from_fn(|batch| from_fn(|place| members[(batch * BATCH + place) % members.len()]))
}
