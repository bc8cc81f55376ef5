//! Finds the pairs among many transmitters that are close in the spectrum, without looking at the others.
//!
//! Once the transmitters are sorted by channel, those close to one are the next few. Many on a single channel would
//! still make a square number of pairs, so such a crowd is one entry, whose pairs are counted and not visited.

use super::{Channel, Distance, Plan};

/// More transmitters than this on one channel are counted together, and one of them stands for all.
const CROWD: usize = 32;

/// One transmitter, or a crowd of them on one channel.
#[derive(Clone, Copy)]
struct Entry {
    channel: Channel,
    first: usize,
    last: usize,
    size: u64,
}

/// Some pairs at one distance.
#[derive(Clone, Copy)]
pub struct ClosePair {
    /// One of the pairs.
    pub trxs: [usize; 2],
    pub distance: Distance,
    pub count: u64,
}

/// The transmitters of a set that have a channel, in order of it.
pub struct ByChannel(Vec<Entry>);

impl ByChannel {
    pub fn new(plan: &Plan, trxs: &mut dyn Iterator<Item = usize>) -> Self {
        let placed = plan.by_channel(trxs);
        let entries = placed.chunk_by(|x, y| x.0 == y.0).flat_map(|sharers| {
            sharers.chunks(if sharers.len() > CROWD { sharers.len() } else { 1 }).map(|entry| Entry {
                channel: entry[0].0,
                first: entry[0].1,
                last: entry[entry.len() - 1].1,
                size: entry.len() as u64,
            })
        });
        Self(entries.collect())
    }

    /// The pair that [`Self::pairs_within`] reports in place of these two of its transmitters.
    pub fn stand_ins(&self, plan: &Plan, trxs: [usize; 2]) -> [usize; 2] {
        let place = |trx| {
            self.0.partition_point(|entry| (Some(entry.channel), entry.last) < (plan.position(trx), trx))
        };
        let [a, b] = trxs.map(|trx| self.0[place(trx)]);
        if a.first == b.first { [a.first, a.last] } else { [a.first.min(b.first), a.first.max(b.first)] }
    }

    /// Visits the pairs of its own transmitters that are less than `reach` apart, the lower transmitter first.
    pub fn pairs_within(&self, reach: Distance, visit: &mut dyn FnMut(ClosePair)) {
        for (index, a) in self.0.iter().enumerate() {
            if a.size > 1 && reach > Distance::ZERO {
                let count = a.size * (a.size - 1) / 2;
                visit(ClosePair { trxs: [a.first, a.last], distance: Distance::ZERO, count });
            }
            for b in self.0[index + 1..].iter().take_while(|b| a.channel.distance(b.channel) < reach) {
                visit(if a.first < b.first { pair(a, b) } else { pair(b, a) });
            }
        }
    }

    /// Visits the pairs of one of its transmitters and one of `other`'s that are less than `reach` apart.
    pub fn pairs_with(&self, other: &Self, reach: Distance, visit: &mut dyn FnMut(ClosePair)) {
        for a in &self.0 {
            let is_far = |b: &Entry| a.channel.distance(b.channel) >= reach;
            let start = other.0.partition_point(|b| b.channel < a.channel && is_far(b));
            other.0[start..].iter().take_while(|b| !is_far(b)).for_each(|b| visit(pair(a, b)));
        }
    }
}

fn pair(a: &Entry, b: &Entry) -> ClosePair {
    ClosePair { trxs: [a.first, b.first], distance: a.channel.distance(b.channel), count: a.size * b.size }
}
