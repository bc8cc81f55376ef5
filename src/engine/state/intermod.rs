//! Counts the intermodulation products on each slot, without ever listing them.
//!
//! With two or three transmitters on the air, one stretch of the spectrum is ruled out for any other: there it would
//! be hit by their product, or make one that hits them. Each member of a group has a row with the number of such
//! stretches on each slot, and that count times the group's weight is part of its row of the table.
//!
//! A move takes the mover's stretches away and adds new ones. They are the same for all members with the same margins,
//! but for the few that a member has a part in itself. So they are summed once, and added to each row as a whole.

use std::ops::Range;

use super::table::Table;
use crate::engine::instance::{Energy, FAR, Instance, IntermodGroup, IntermodGroups, Margins, Slot};
use crate::engine::work;

/// The slots that a member cannot use beside the mover and one or two `others`, which go by their places.
struct Stretch {
    slots: Range<usize>,
    others: [usize; 2],
    /// 1 where the mover arrives, and -1 where it leaves.
    sign: i32,
}

/// A member that is on the air.
#[derive(Clone, Copy)]
struct Signal {
    place: usize,
    position: i64,
    margins: Margins,
}

/// A transmitter that goes from one position to another. Either may be [`FAR`].
#[derive(Clone, Copy)]
pub struct Retuning {
    pub trx: usize,
    pub positions: [i32; 2],
}

#[derive(Clone, Default)]
pub struct IntermodHits {
    /// For each member and slot, the products that would be too close with the member there.
    hits: Vec<i32>,
    /// For each intermodulation group, those that are.
    totals: Vec<i64>,
}

impl IntermodHits {
    pub fn new(instance: &Instance) -> Self {
        Self {
            hits: vec![0; instance.intermod_groups.rows() * instance.grid.stride],
            totals: vec![0; instance.intermod_groups.all.len()],
        }
    }

    pub fn totals(&self) -> &[i64] {
        &self.totals
    }

    /// The rule of the intermodulation group that `trx` is in, and how often it would break that on `slot`.
    #[inline]
    pub fn hits(&self, instance: &Instance, trx: usize, slot: Slot) -> Option<(usize, i32)> {
        let (group, place) = instance.intermod_groups.find(trx).filter(|_| slot != Slot::NONE)?;
        let group = &instance.intermod_groups.all[group];
        Some((group.rule, self.hits[(group.first_row + place) * instance.grid.stride + slot.index()]))
    }

    /// Takes note that `trx` goes from one slot to another. Returns the part of the change in energy that lies beyond
    /// what the table counts.
    pub fn count_move(
        &mut self,
        instance: &Instance,
        weights: &[i32],
        trx: usize,
        slots: [Slot; 2],
    ) -> Energy {
        let Some((group, _)) = instance.intermod_groups.find(trx) else { return 0 };
        let [before, after] = slots.map(|slot| self.hits(instance, trx, slot).map_or(0, |(_, hits)| hits));
        self.totals[group] += i64::from(after - before);
        let beyond = |hits: i32| Energy::from(hits - counted(hits));
        Energy::from(weights[instance.intermod_groups.all[group].rule]) * (beyond(after) - beyond(before))
    }

    /// Brings the rows of the other members up to date. `positions` are those of all transmitters. Returns the work.
    pub fn spread(
        &mut self,
        instance: &Instance,
        table: &mut Table,
        (weights, positions): (&[i32], &[i32]),
        moved: Retuning,
    ) -> u64 {
        let Some((group, mover)) = instance.intermod_groups.find(moved.trx) else { return 0 };
        let group = &instance.intermod_groups.all[group];
        let signal = |place: usize, position: i32| {
            let margins = group.members[place].margins;
            (position != FAR).then(|| Signal { place, position: position.into(), margins })
        };
        let others = group.members.iter().enumerate().filter(|&(place, _)| place != mover);
        let others: Vec<Signal> =
            others.filter_map(|(place, member)| signal(place, positions[member.trx as usize])).collect();
        let weight = weights[group.rule];
        let mut rows = Rows { instance, group, weight, hits: &mut self.hits, table, work: 0 };
        let (mut stretches, mut first) = (Vec::new(), 0);
        for alike in group.members.chunk_by(|a, b| a.margins == b.margins) {
            stretches.clear();
            for (position, sign) in moved.positions.into_iter().zip([-1, 1]) {
                if let Some(mover) = signal(mover, position) {
                    rows.work +=
                        find_stretches(instance, alike[0].margins, (mover, sign), &others, &mut stretches);
                }
            }
            instance.isa.enable(
                #[inline(always)]
                || rows.add_all(first..first + alike.len(), mover, &stretches),
            );
            first += alike.len();
        }
        rows.work
    }

    /// Adds so much more weight for each hit to the rows of a group's members. Returns the work.
    pub fn reweigh(&self, instance: &Instance, table: &mut Table, group: &IntermodGroup, change: i32) -> u64 {
        let stride = instance.grid.stride;
        for (member, hits) in group.members.iter().zip(self.hits[group.first_row * stride..].chunks(stride)) {
            let row = &mut table.entries_mut()[instance.row(instance.class(member.trx as usize))..];
            row.iter_mut().zip(hits).for_each(|(entry, &hits)| *entry += change * counted(hits));
        }
        group.members.len() as u64 * work::add_hits(stride)
    }
}

/// Lists what the `mover` and the `others` rule out for a member with these `margins`. Returns the work.
fn find_stretches(
    instance: &Instance,
    margins: Margins,
    (mover, sign): (Signal, i32),
    others: &[Signal],
    found: &mut Vec<Stretch>,
) -> u64 {
    let (mut looked_at, at) = (0, mover.position);
    let mut add = |positions: [i64; 2], others: [Signal; 2]| {
        looked_at += 1;
        let [start, end] =
            positions.map(|position| instance.intermod_groups.slot_from(&instance.grid, position));
        let is_pinned = |signal: &Signal| signal.margins.is_pinned;
        let is_unavoidable = margins.is_pinned && is_pinned(&mover) && others.iter().all(is_pinned);
        if start < end && !is_unavoidable {
            found.push(Stretch { slots: start..end, others: others.map(|other| other.place), sign });
        }
    };
    let has_three_signals = margins.three_signal > 0
        || [mover].iter().chain(others).any(|signal| signal.margins.three_signal > 0);
    for (index, &b) in others.iter().enumerate() {
        let trio = [margins, mover.margins, b.margins];
        let [own, movers, others_own] = trio.map(|member| Parties::of(member, member.two_signal));
        add(near::<1>(2 * b.position - at, own.and(movers).gap_beside(others_own)), [b; 2]);
        add(near::<1>(2 * at - b.position, own.and(others_own).gap_beside(movers)), [b; 2]);
        add(near::<2>(at + b.position, movers.and(others_own).gap_beside(own)), [b; 2]);

        if trio.iter().any(|member| member.fifth_order > 0) {
            let [own, movers, others_own] = trio.map(|member| Parties::of(member, member.fifth_order));
            for ((x, first), (y, second)) in
                [((at, movers), (b.position, others_own)), ((b.position, others_own), (at, movers))]
            {
                // The member is hit by 3x - 2y, or hits y as the b or the a of 3a - 2b.
                add(near::<1>(3 * x - 2 * y, own.gap_beside(first.and(second))), [b; 2]);
                add(near::<2>(3 * x - y, second.gap_beside(own.and(first))), [b; 2]);
                add(near::<3>(2 * x + y, second.gap_beside(own.and(first))), [b; 2]);
            }
        }

        let [own, movers, others_own] = trio.map(|member| Parties::of(member, member.three_signal));
        let trio = own.and(movers).and(others_own);
        if has_three_signals && (trio.gap > 0 || trio.cause_products) {
            for &c in &others[..index] {
                let gap = trio.and(Parties::of(c.margins, c.margins.three_signal)).gap;
                let (sum, difference) = (b.position + c.position, b.position - c.position);
                for centre in [sum - at, at - difference, at + difference] {
                    add(near::<1>(centre, gap), [b, c]);
                }
            }
        }
    }
    work::STRETCH * looked_at
}

/// The first of the positions x for which `|FACTOR x - centre| < gap`, and the one after the last.
#[inline(always)]
fn near<const FACTOR: i64>(centre: i64, gap: i32) -> [i64; 2] {
    [centre - i64::from(gap), centre + i64::from(gap) - 1].map(|edge| edge.div_euclid(FACTOR) + 1)
}

/// Some of the transmitters in the equation of a product. One is a victim only if all the others cause products.
#[derive(Clone, Copy)]
struct Parties {
    /// The widest margin of those that are victims, should the rest of the equation cause products.
    gap: i32,
    /// Whether all of them do.
    cause_products: bool,
}

impl Parties {
    fn of(member: Margins, gap: i32) -> Self {
        Self { gap, cause_products: member.causes_products }
    }

    fn and(self, other: Self) -> Self {
        let gap = self.gap_beside(other).max(other.gap_beside(self));
        Self { gap, cause_products: self.cause_products && other.cause_products }
    }

    fn gap_beside(self, sources: Self) -> i32 {
        if sources.cause_products { self.gap } else { 0 }
    }
}

/// The rows of one intermodulation group's members, in the counts and in the table.
struct Rows<'a> {
    instance: &'a Instance,
    group: &'a IntermodGroup,
    weight: i32,
    hits: &'a mut [i32],
    table: &'a mut Table,
    work: u64,
}

impl Rows<'_> {
    /// Adds the stretches to the rows of some `members`, but for the mover's and those that they have a part in.
    #[inline(always)]
    fn add_all(&mut self, members: Range<usize>, mover: usize, stretches: &[Stretch]) {
        let (stride, rows) = (self.instance.grid.stride, members.clone().filter(|&place| place != mover));
        if stretches.len() as u64 * work::STRETCH < work::add_hits(stride) {
            for place in rows {
                for stretch in stretches.iter().filter(|stretch| !stretch.others.contains(&place)) {
                    self.add_one(place, stretch, stretch.sign);
                }
            }
            return;
        }
        let sums = summed(stretches, stride);
        self.work += stride as u64;
        for place in rows {
            self.add(place, 0..stride, sums.iter().copied());
            self.work += work::add_hits(stride);
        }
        for stretch @ &Stretch { others: [b, c], sign, .. } in stretches {
            let own = [b, c].into_iter().take(if b == c { 1 } else { 2 });
            for place in own.filter(|place| members.contains(place)) {
                self.add_one(place, stretch, -sign);
            }
        }
    }

    #[inline(always)]
    fn add_one(&mut self, place: usize, stretch: &Stretch, count: i32) {
        self.add(place, stretch.slots.clone(), std::iter::repeat(count));
        self.work += work::STRETCH + stretch.slots.len() as u64 / 4;
    }

    #[inline(always)]
    fn add(&mut self, place: usize, slots: Range<usize>, counts: impl Iterator<Item = i32>) {
        let (instance, trx) = (self.instance, self.group.members[place].trx as usize);
        let hits = &mut self.hits[(self.group.first_row + place) * instance.grid.stride..][slots.clone()];
        let entries = &mut self.table.entries_mut()[instance.row(instance.class(trx))..][slots];
        // Until a member's own stretches are taken out again, a count may be below 0.
        for ((hits, entry), count) in hits.iter_mut().zip(entries).zip(counts) {
            let before = std::mem::replace(hits, hits.wrapping_add(count));
            let more = counted(*hits).wrapping_sub(counted(before));
            *entry = entry.wrapping_add(self.weight.wrapping_mul(more));
        }
    }
}

/// The hits that a table entry counts.
#[inline(always)]
fn counted(hits: i32) -> i32 {
    hits.min(IntermodGroups::MOST_HITS)
}

/// How many more stretches cover each slot.
fn summed(stretches: &[Stretch], stride: usize) -> Vec<i32> {
    let (mut sums, mut total) = (vec![0; stride], 0);
    for Stretch { slots, sign, .. } in stretches {
        sums[slots.start] += sign;
        sums[slots.end] -= sign;
    }
    for sum in &mut sums {
        total += *sum;
        *sum = total;
    }
    sums
}

#[cfg(test)]
mod tests {
    use crate::engine::Isa;
    use crate::engine::tests::start;
    use crate::model::Objective;
    use crate::testing::{self, Flavour};

    #[test]
    fn the_counts_follow_the_scorer_from_move_to_move() {
        let mut total = 0;
        for seed in 0..60 {
            let objective = [Objective::Interference, Objective::Unserved][seed as usize % 2];
            let mut problem =
                testing::problem(Flavour::Mixing, objective, [10, [8, 30, 200][seed as usize % 3]], seed);
            problem.triples.clear();
            let mut search = start(&problem, Isa::detect(), seed).unwrap();
            for _ in 0..40 {
                let trx = search.rng.below(search.transmitters());
                let slot = search.random_slot(trx);
                search.state.assign(trx, slot);
                let (plan, mut hits) = (search.instance().plan(search.state.slots()), 0);
                problem.rules().breaches(&plan, |breach, _| {
                    hits += i64::from(
                        breach.kind() == "intermodulation" && !problem.is_already_there(&breach, &plan),
                    );
                });
                assert_eq!(search.state.intermod.totals().iter().sum::<i64>(), hits, "{seed}");
                total += hits;
            }
        }
        assert!(total > 5000, "{total}");
    }
}
