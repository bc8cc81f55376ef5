//! Whose rows a move changes, and over how many slots.

use std::ops::Range;

use crate::engine::instance::{Instance, Lists, PairCost};
use crate::engine::kernel::LANES;
use crate::engine::work;

/// The slots that most pair costs touch: a channel and its two neighbours.
pub const NARROW: usize = 3;
/// The transmitters whose least change is kept together.
pub const BUCKET: usize = 64;
/// Passing over so many transmitters for nothing is quicker than starting a new stretch after them.
const BRIDGE: u32 = 4;

/// For each class, the transmitters around it, laid out for the loops of a [`Neighbourhood`](super::Neighbourhood).
pub struct Reach {
    /// Stretches with all those whose rows change on [`NARROW`] slots.
    narrow: Lists<Range<u32>>,
    /// Stretches of the others, each with the slots that cover the change, in whole vectors.
    wide: Lists<(Range<u32>, u32)>,
    /// Stretches with both kinds, bridged over whole buckets.
    all: Lists<Range<u32>>,
    efforts: Vec<u64>,
}

impl Reach {
    pub fn new(instance: &Instance) -> Self {
        let (narrow, wide, all) = Default::default();
        let mut reach = Self { narrow, wide, all, efforts: Vec::new() };
        (0..instance.classes.len()).for_each(|class| reach.add(instance, class));
        reach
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
        let mut around: Vec<_> = instance
            .pair_costs(class)
            .map(|(other, pair_cost)| (members(other), Self::radius(instance, &pair_cost)))
            .collect();
        around.extend(
            instance.mixing_with(class).map(|trx| (members(instance.class(trx)), instance.grid.width())),
        );
        around.sort_by_key(|(trxs, radius)| (trxs.start, std::cmp::Reverse(*radius)));
        around.dedup_by_key(|(trxs, _)| trxs.start);

        let is_narrow = |radius: usize| radius <= NARROW / 2;
        let length =
            |radius: usize| (2 * radius + 1).next_multiple_of(LANES).min(instance.grid.stride) as u32;
        let (narrow, wide): (Vec<_>, Vec<_>) =
            around.iter().cloned().partition(|(_, radius)| is_narrow(*radius));
        self.narrow.push(joined(narrow.into_iter().map(|(trxs, _)| trxs), BRIDGE));
        self.wide.push(wide.into_iter().map(|(trxs, radius)| (trxs, length(radius))));
        self.all.push(joined(around.into_iter().map(|(trxs, _)| trxs), BUCKET as u32));

        let narrow = self.narrow(class).map(|trxs| work::lower_floors(trxs.len()));
        let wide = self.wide(class).map(|(_, slots)| work::lower_floor(slots));
        let buckets = self.all[class].iter().map(|trxs| work::gather(trxs.len()));
        self.efforts.push(narrow.chain(wide).chain(buckets).sum());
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
    pub fn effort(&self, class: usize) -> u64 {
        self.efforts[class]
    }
}

/// Ascending stretches, with those that are at most `gap` apart made one.
fn joined(stretches: impl Iterator<Item = Range<u32>>, gap: u32) -> Vec<Range<u32>> {
    let mut joined: Vec<Range<u32>> = Vec::new();
    for stretch in stretches {
        match joined.last_mut() {
            Some(last) if stretch.start <= last.end + gap => last.end = stretch.end,
            _ => joined.push(stretch),
        }
    }
    joined
}
