//! Whose rows a move changes, and over how many slots.

use std::ops::Range;

use crate::engine::instance::{Instance, Lists, PairCost};
use crate::engine::kernel::LANES;
use crate::engine::work;

/// The slots that most pair costs touch: a channel and its two neighbours.
pub const NARROW: usize = 3;
/// The change in energy of a transmitter that has no move.
pub const NO_MOVE: i32 = i32::MAX;
/// The best move is kept for each bucket of so many transmitters, so that finding the best of all reads few entries.
pub const BUCKET: usize = 64;
/// Passing over so many transmitters for nothing is quicker than starting a new stretch after them.
const BRIDGE: u32 = 4;

/// For each class, the transmitters around it, laid out for the loops of a [`Neighbourhood`](super::Neighbourhood).
pub struct AffectedRows {
    /// Stretches with all those whose rows change on [`NARROW`] slots.
    narrow: Lists<Range<u32>>,
    /// Stretches of the others, each with the slots that cover the change, in whole vectors.
    wide: Lists<(Range<u32>, u32)>,
    /// Stretches with both kinds, bridged over whole buckets.
    all: Lists<Range<u32>>,
    /// The work of passing over them all.
    work: Vec<u64>,
}

impl AffectedRows {
    pub fn new(instance: &Instance) -> Self {
        let (narrow, wide, all) = Default::default();
        let mut affected = Self { narrow, wide, all, work: Vec::new() };
        (0..instance.classes.len()).for_each(|class| affected.add(instance, class));
        affected
    }

    /// The slots to each side within which a pair cost is paid.
    pub fn radius(instance: &Instance, pair_cost: &PairCost) -> usize {
        let separation = (pair_cost.gap - 1).max(0) / instance.grid.least_gap.max(1);
        if pair_cost.more > 0 { instance.grid.width() } else { (separation as usize).max(NARROW / 2) }
    }

    fn add(&mut self, instance: &Instance, class: usize) {
        let members = |class: usize| {
            let members = instance.classes[class].members();
            members.start as u32..members.end as u32
        };
        let in_pairs = instance.pair_costs(class).map(|(other, pair)| (other, Self::radius(instance, &pair)));
        let in_products =
            instance.intermod_partners(class).map(|trx| (instance.class(trx), instance.grid.width()));
        let mut around: Vec<_> =
            in_pairs.chain(in_products).map(|(other, radius)| (members(other), radius)).collect();
        around.sort_by_key(|(trxs, radius)| (trxs.start, std::cmp::Reverse(*radius)));
        around.dedup_by_key(|(trxs, _)| trxs.start);

        let length =
            |radius: usize| (2 * radius + 1).next_multiple_of(LANES).min(instance.grid.stride) as u32;
        let (narrow, wide): (Vec<_>, Vec<_>) =
            around.iter().cloned().partition(|(_, radius)| *radius <= NARROW / 2);
        self.narrow.push(joined(narrow, BRIDGE));
        self.wide.push(wide.into_iter().map(|(trxs, radius)| (trxs, length(radius))));
        self.all.push(joined(around, BUCKET as u32));

        let narrow = self.narrow(class).map(|trxs| work::lower_bounds(trxs.len()));
        let wide = self.wide(class).map(|(_, slots)| work::lower_bound(slots));
        let buckets = self.all[class].iter().map(|trxs| work::gather(trxs.len()));
        self.work.push(narrow.chain(wide).chain(buckets).sum());
    }

    #[inline(always)]
    pub fn narrow(&self, class: usize) -> impl Iterator<Item = Range<usize>> {
        self.narrow[class].iter().map(|trxs| trxs.start as usize..trxs.end as usize)
    }

    #[inline(always)]
    pub fn wide(&self, class: usize) -> impl Iterator<Item = (usize, usize)> {
        let each = |(trxs, slots): &(Range<u32>, u32)| {
            let slots = *slots as usize;
            trxs.clone().map(move |trx| (trx as usize, slots))
        };
        self.wide[class].iter().flat_map(each)
    }

    /// The buckets that hold any of them.
    #[inline(always)]
    pub fn buckets(&self, class: usize) -> impl Iterator<Item = Range<usize>> {
        self.all[class].iter().map(|trxs| trxs.start as usize / BUCKET..(trxs.end as usize).div_ceil(BUCKET))
    }

    /// The work of passing over them all.
    #[inline(always)]
    pub fn work(&self, class: usize) -> u64 {
        self.work[class]
    }
}

/// Ascending stretches without their radii, with those that are at most `gap` apart made one.
fn joined(stretches: Vec<(Range<u32>, usize)>, gap: u32) -> Vec<Range<u32>> {
    let mut joined: Vec<Range<u32>> = Vec::new();
    for (stretch, _) in stretches {
        match joined.last_mut() {
            Some(last) if stretch.start <= last.end + gap => last.end = stretch.end,
            _ => joined.push(stretch),
        }
    }
    joined
}
