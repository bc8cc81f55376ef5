//! Finds the pairs among many transmitters that are close in the spectrum, without looking at the others.

use super::{Channel, Distance, Plan};

/// More transmitters than this on one channel are counted together, and one of them stands for all.
const CROWD: usize = 32;

/// One transmitter, or a crowd of them on one channel.
#[derive(Clone, Copy)]
struct Bunch {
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
pub struct Lineup(Vec<Bunch>);

impl Lineup {
    pub fn new(plan: &Plan, trxs: &mut dyn Iterator<Item = usize>) -> Self {
        let mut placed: Vec<_> = trxs.filter_map(|trx| Some((position(plan, trx)?, trx))).collect();
        placed.sort_unstable();
        let bunches = placed.chunk_by(|x, y| x.0 == y.0).flat_map(|sharers| {
            sharers.chunks(if sharers.len() > CROWD { sharers.len() } else { 1 }).map(|bunch| Bunch {
                channel: bunch[0].0,
                first: bunch[0].1,
                last: bunch[bunch.len() - 1].1,
                size: bunch.len() as u64,
            })
        });
        Self(bunches.collect())
    }

    /// The pair that [`Self::pairs_within`] reports in place of these two of its transmitters.
    pub fn stand_ins(&self, plan: &Plan, trxs: [usize; 2]) -> [usize; 2] {
        let place = |trx| {
            self.0.partition_point(|bunch| (Some(bunch.channel), bunch.last) < (position(plan, trx), trx))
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
            let is_far = |b: &Bunch| a.channel.distance(b.channel) >= reach;
            let start = other.0.partition_point(|b| b.channel < a.channel && is_far(b));
            other.0[start..].iter().take_while(|b| !is_far(b)).for_each(|b| visit(pair(a, b)));
        }
    }
}

/// Where a plan has a transmitter, if anywhere.
pub fn position(plan: &Plan, trx: usize) -> Option<Channel> {
    plan.channels.get(trx).copied().flatten()
}

fn pair(a: &Bunch, b: &Bunch) -> ClosePair {
    ClosePair { trxs: [a.first, b.first], distance: a.channel.distance(b.channel), count: a.size * b.size }
}
