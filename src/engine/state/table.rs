//! The table: a row for each class, with what a further member would pay on each slot.

use bytemuck::{Pod, Zeroable};

use crate::engine::instance::{BLOCKED, FAR, Instance, MARGIN, Run, Slot, product_members};
use crate::engine::kernel::{self, AdjacentArc, CoArc, Form, Isa, Shape, ShapeArc, Window};
use crate::engine::work;

/// The arcs of one bundle, by kind.
type ArcLists<'a> = (&'a [CoArc], &'a [AdjacentArc], &'a [Run]);

const ENTRIES_PER_LINE: usize = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine([i32; ENTRIES_PER_LINE]);

#[derive(Clone)]
pub struct Table(Vec<CacheLine>);

impl Table {
    /// The table of a plan in which nobody has a channel.
    pub fn new(instance: &Instance) -> Self {
        let entries = instance.row(instance.classes.len()) + MARGIN;
        let mut table = Self(vec![CacheLine::zeroed(); entries.div_ceil(ENTRIES_PER_LINE)]);
        for (class, bias) in &instance.biases {
            table.entries_mut()[instance.row(*class as usize)..][..bias.len()].copy_from_slice(bias);
        }
        table
    }

    #[inline(always)]
    pub fn entries(&self) -> &[i32] {
        bytemuck::cast_slice(&self.0)
    }

    #[inline(always)]
    pub fn entries_mut(&mut self) -> &mut [i32] {
        bytemuck::cast_slice_mut(&mut self.0)
    }

    /// Adds a transmitter along some arcs at each `(slot, 1)`, and takes one out at each `(slot, -1)`.
    #[inline(always)]
    pub fn spread<const N: usize>(
        &mut self,
        isa: Isa,
        instance: &Instance,
        weights: &[i32],
        (co, adjacent, runs): ArcLists,
        at: [(usize, i32); N],
    ) {
        let table = self.entries_mut();
        kernel::spread_narrow(table, co, adjacent, at);
        for run in runs {
            let shaped = &instance.arcs.shaped[run.arcs.clone()];
            if run.radius >= instance.grid.width() {
                // Whole rows take the removal and the addition in one pass.
                isa.spread(table, shaped, weights, window(instance, run.views, at, run.radius, run.form));
            } else {
                for &one in &at {
                    isa.spread(
                        table,
                        shaped,
                        weights,
                        window(instance, run.views, [one], run.radius, run.form),
                    );
                }
            }
        }
    }

    /// Moves a member of `class` from one slot to another in the co-channel costs of its edges. Returns their number.
    pub fn spread_along_edges(&mut self, instance: &Instance, class: usize, [from, to]: [Slot; 2]) -> u64 {
        let (table, edges) = (self.entries_mut(), &instance.graph.edges[class]);
        for (slot, sign) in [(from, -1), (to, 1)].into_iter().filter(|&(slot, _)| slot != Slot::NONE) {
            edges
                .iter()
                .for_each(|edge| table[instance.row(edge.class as usize) + slot.index()] += sign * edge.co);
        }
        edges.len() as u64
    }

    /// As [`Self::spread`] at one slot, compiled once for callers that are not hot.
    #[inline(never)]
    pub fn spread_one(&mut self, instance: &Instance, weights: &[i32], arcs: ArcLists, at: (usize, i32)) {
        self.spread(instance.isa, instance, weights, arcs, [at]);
    }

    /// Adds `weight` times a shape around each of `slots` to the row of `class`. Returns the work.
    pub fn add_shape(
        &mut self,
        instance: &Instance,
        class: usize,
        (shape, views): (Shape, [u16; 2]),
        slots: &[Slot],
        weight: i32,
    ) -> u64 {
        let arc = ShapeArc { row: instance.row(class) as u32, rule: 0, from: shape.from, len: shape.len };
        let (radius, mut work) = (instance.grid.radius(views[1], shape), 0);
        let is_seen = |&&slot: &&Slot| slot != Slot::NONE && instance.grid.position(views[0], slot) != FAR;
        for slot in slots.iter().filter(is_seen) {
            let window = window(instance, views, [(slot.index(), 1)], radius, shape.form);
            instance.isa.spread(self.entries_mut(), &[arc], &[weight], window);
            work += work::add_to_row(window.positions.len());
        }
        work
    }

    /// With its other members placed, a product rules out one stretch of spectrum for the last. This adds `weight`
    /// to that stretch in the row of every member but `except`, so that the cost of a move stays one lookup.
    pub fn add_product(
        &mut self,
        instance: &Instance,
        (trxs, gap): ([u32; 4], i32),
        positions: &[i32],
        weight: i32,
        except: Option<u32>,
    ) {
        let [a, b, c, d] = trxs.map(|trx| i64::from(positions[trx as usize]));
        // A member at x breaks |a + b - c - d| >= gap where |factor x - centre| < gap.
        let third = if trxs[2] == trxs[3] { (a + b, 2) } else { (a + b - d, 1) };
        let stretches = [(c + d - b, 1), (c + d - a, 1), third, (a + b - c, 1)];
        for (&trx, (centre, factor)) in product_members(&trxs).iter().zip(stretches) {
            let is_placed = |&other: &u32| other == trx || positions[other as usize] != FAR;
            if Some(trx) != except && trxs.iter().all(is_placed) {
                let beyond = |position: i64| ((position >> (factor - 1)) + 1).min(FAR.into());
                let first = instance.grid.slot_from(beyond(centre - i64::from(gap)));
                let end = instance.grid.slot_from(beyond(centre + i64::from(gap) - 1));
                let row = &mut self.entries_mut()[instance.row(instance.class(trx as usize))..];
                row[first..end.max(first)].iter_mut().for_each(|entry| *entry += weight);
            }
        }
    }

    /// Adds `penalty` to each entry for every change from the live plan that it stands for.
    pub fn add_change_penalty(&mut self, instance: &Instance, penalty: i32) {
        for class in 0..instance.classes.len() {
            let row = &mut self.entries_mut()[instance.row(class)..];
            for (entry, &count) in row.iter_mut().zip(&instance.changes[class]) {
                *entry += penalty * i32::from(count);
            }
        }
    }

    /// Blocks the slots that are outside a class's domain or closed in its duplex partner's view, and frees the rest.
    pub fn block(&mut self, instance: &Instance, masks_by_view: &[Vec<i32>]) {
        for (number, class) in instance.classes.iter().enumerate() {
            let masks =
                instance.domain(number).mask.iter().zip(&masks_by_view[usize::from(class.partner_view)]);
            for (entry, (never, now)) in self.entries_mut()[instance.row(number)..].iter_mut().zip(masks) {
                *entry = (*entry & !BLOCKED) | never | now;
            }
        }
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
