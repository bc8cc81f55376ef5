//! Visits transmitters in turn at one temperature, and spends the work where it changes most.
//!
//! A transmitter with many channels of about equal cost moves at almost every visit, pays for a table update each
//! time, and changes nothing that matters. So the higher its move rate, the less often it is visited. Kempe clusters
//! get a share of the work that follows how many uphill moves they make for it, compared with draws and swaps.

use serde::{Deserialize, Serialize};

use super::heat_bath::HeatBath;
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::work;
use crate::tuning::tuning;

/// How fast a transmitter's move rate follows its visits.
const MEMORY: f32 = 0.01;
/// The most sweeps that a transmitter is passed over for.
const LONGEST_REST: f32 = 8.0;
/// The least and the most of the work that goes to clusters, and the parts in which that is counted.
const KEMPE_SHARES: [f64; 2] = [0.01, 0.5];
const PARTS: u64 = 1024;
/// With more transmitters than this on each slot, pricing a cluster costs more than it can earn.
const CROWDED: usize = 200;
/// What is left of an uphill rate after each run, and the work that an uphill move is assumed to take at first.
const YIELD_MEMORY: f64 = 0.97;
const PRIOR_WORK: f64 = 1e4;

/// The recent uphill moves of one kind, and the work that they took.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct UphillRate {
    uphill: f64,
    work: f64,
}

impl UphillRate {
    fn rate(self) -> f64 {
        (self.uphill + 1.0) / (self.work + PRIOR_WORK)
    }

    fn update(&mut self, uphill: u64, work: u64) {
        (self.uphill, self.work) =
            (YIELD_MEMORY * self.uphill + uphill as f64, YIELD_MEMORY * self.work + work as f64);
    }
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct VisitState {
    /// The share of its recent visits at which it moved.
    move_rate: f32,
    /// The sweeps until its next visit.
    wait: f32,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Sweeper {
    visit_states: Vec<VisitState>,
    /// The next sweep goes on from this transmitter.
    next: u32,
    clusters: UphillRate,
    /// That of draws and swaps.
    others: UphillRate,
}

impl Sweeper {
    pub fn new(state: &State) -> Self {
        Self {
            visit_states: vec![VisitState::default(); state.slots().len()],
            next: 0,
            clusters: UphillRate::default(),
            others: UphillRate::default(),
        }
    }

    /// Sweeps over `trxs`, which ascend, for this much work, and returns the visits. The island counts those as its
    /// trials. Leaves the list of broken rules out of date.
    pub fn sweep(&mut self, search: &mut Search, trxs: &[u32], temperature: f64, work: u64) -> u64 {
        let (started, state, rng) = (search.work(), &mut search.state, &mut search.rng);
        let mut bath = HeatBath::new(state, temperature, rng);
        let cluster_parts = self.cluster_parts(state);
        if cluster_parts > 0 {
            bath.enable_clusters(state);
        }
        let (swaps, rest) = (tuning().swaps as usize, tuning().rest as f32);
        let mut at = trxs.partition_point(|&trx| trx < self.next);
        let (mut cluster_work, mut visits, mut moves) = (0, 0, 0);
        state.instance.isa.enable(
            #[inline(always)]
            || {
                while state.work < started + work && !trxs.is_empty() {
                    at = if at < trxs.len() { at } else { 0 };
                    let (trx, visit) = (trxs[at] as usize, &mut self.visit_states[trxs[at] as usize]);
                    (at, visit.wait) = (at + 1, visit.wait - 1.0);
                    state.work += work::VISIT;
                    if visit.wait > 0.0 {
                        continue;
                    }
                    let moved = bath.draw_and_swap(state, trx, swaps, rng);
                    (visits, moves) = (visits + 1, moves + u64::from(moved));
                    visit.move_rate += (f32::from(moved) - visit.move_rate) * MEMORY;
                    visit.wait += (visit.move_rate * rest).clamp(1.0, LONGEST_REST);
                    if cluster_work * PARTS < cluster_parts * (state.work - started) {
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
        search.count_trials(visits, moves);
        visits
    }

    /// The [`PARTS`] of the work that go to clusters. The more often they succeed for their cost, the more they get.
    fn cluster_parts(&self, state: &State) -> u64 {
        if state.slots().len() > CROWDED * state.instance.grid.width() || state.instance.has_products() {
            return 0;
        }
        let share = tuning().cluster_bonus * self.clusters.rate() / self.others.rate();
        (share.clamp(KEMPE_SHARES[0], KEMPE_SHARES[1]) * PARTS as f64) as u64
    }
}
