//! Visits transmitters in turn at a temperature, and shares the effort by what it earns.
//!
//! A transmitter with many channels of about equal cost moves at almost every visit, pays for a table
//! update each time, and changes nothing that matters. Such transmitters are visited less often.

use serde::{Deserialize, Serialize};

use super::heat_bath::HeatBath;
use crate::engine::random::Rng;
use crate::engine::state::State;
use crate::engine::work;

/// How fast a transmitter's restlessness follows its visits.
const MEMORY: f32 = 0.01;
/// The sweeps that a transmitter rests, for its restlessness and at most.
const REST: f32 = 11.0;
const LONGEST_REST: f32 = 8.0;
/// Swaps that are tried at each visit.
const SWAPS: usize = 2;
/// A cluster that goes uphill counts as this many single moves that do.
const KEMPE_BONUS: f64 = 6.0;
/// The least and the most of the work that goes to clusters, and the parts in which that is counted.
const KEMPE_SHARES: [f64; 2] = [0.01, 0.5];
const PARTS: u64 = 1024;
/// With more transmitters than this on each slot, pricing a cluster costs more than it can earn.
const CROWDED: usize = 200;
/// What is left of a yield after each run, and the work that one uphill move is assumed to take before any is seen.
const YIELD_MEMORY: f64 = 0.97;
const PRIOR_WORK: f64 = 1e4;

/// The recent uphill moves of one kind, and the work that they took.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Yield {
    uphill: f64,
    work: f64,
}

impl Yield {
    fn rate(self) -> f64 {
        (self.uphill + 1.0) / (self.work + PRIOR_WORK)
    }

    fn update(&mut self, uphill: u64, work: u64) {
        (self.uphill, self.work) =
            (YIELD_MEMORY * self.uphill + uphill as f64, YIELD_MEMORY * self.work + work as f64);
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Pace {
    /// The share of its recent visits at which it moved.
    restlessness: f32,
    /// The sweeps until its next visit.
    wait: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Sweeper {
    paces: Vec<Pace>,
    /// The next sweep goes on from this transmitter.
    next: u32,
    clusters: Yield,
    /// That of draws and swaps.
    others: Yield,
}

impl Sweeper {
    pub fn new(state: &State) -> Self {
        Self {
            paces: vec![Pace::default(); state.slots().len()],
            next: 0,
            clusters: Yield::default(),
            others: Yield::default(),
        }
    }

    /// The share of the work that goes to Kempe moves: the more, the more often they succeed for their cost.
    fn kempe_share(&self, state: &State) -> f64 {
        if state.slots().len() > CROWDED * state.instance.grid.width() || state.instance.has_products() {
            return 0.0;
        }
        let yield_ratio = self.clusters.rate() / self.others.rate();
        (KEMPE_BONUS * yield_ratio).clamp(KEMPE_SHARES[0], KEMPE_SHARES[1])
    }

    /// Sweeps over `trxs`, which ascend, for this much work. Leaves the list of broken rules out of date.
    pub fn run(&mut self, state: &mut State, trxs: &[u32], temperature: f64, work: u64, rng: &mut Rng) {
        let (started, mut bath) = (state.work, HeatBath::new(state, temperature, rng));
        let kempe_share = (self.kempe_share(state) * PARTS as f64) as u64;
        if kempe_share > 0 {
            bath.enable_clusters(state);
        }
        let (mut at, mut cluster_work) = (trxs.partition_point(|&trx| trx < self.next), 0);
        state.instance.isa.enable(
            #[inline(always)]
            || {
                while state.work - started < work && !trxs.is_empty() {
                    at = if at < trxs.len() { at } else { 0 };
                    let (trx, pace) = (trxs[at] as usize, &mut self.paces[trxs[at] as usize]);
                    (at, pace.wait) = (at + 1, pace.wait - 1.0);
                    state.work += work::VISIT;
                    if pace.wait > 0.0 {
                        continue;
                    }
                    let moved = bath.draw_and_swap(state, trx, SWAPS, rng);
                    pace.restlessness += (f32::from(moved) - pace.restlessness) * MEMORY;
                    pace.wait += (pace.restlessness * REST).clamp(1.0, LONGEST_REST);
                    if cluster_work * PARTS < kempe_share * (state.work - started) {
                        let before = state.work;
                        bath.flip_cluster(state, rng.pick(trxs) as usize, rng);
                        cluster_work += state.work - before;
                    }
                }
            },
        );
        self.next = trxs.get(at).copied().unwrap_or(0);
        self.clusters.update(bath.uphill.clusters, cluster_work);
        self.others.update(bath.uphill.draws + bath.uphill.swaps, state.work - started - cluster_work);
    }
}
