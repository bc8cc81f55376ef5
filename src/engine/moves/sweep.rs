//! Visits transmitters in turn at one temperature, and spends the work where it changes most.
//!
//! A transmitter with many channels of about equal cost moves at almost every visit, pays for a table update each
//! time, and changes nothing that matters. So the higher its move rate, the less often it is visited. Kempe clusters
//! get a share of the work that follows how many uphill moves they make for it, compared with draws and swaps.

use std::iter::Sum;

use serde::{Deserialize, Serialize};

use super::heat_bath::HeatBath;
use crate::engine::random::Rng;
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

    /// Sweeps over `trxs`, which ascend, for this much work. Leaves the list of broken rules out of date.
    pub fn run(
        &mut self,
        state: &mut State,
        trxs: &[u32],
        temperature: f64,
        work: u64,
        rng: &mut Rng,
    ) -> SweepStats {
        let (end, everyone) = (state.work + work, 0..state.slots().len() as u32);
        let bath = HeatBath::new(state, temperature, rng);
        let mut sweep = self.begin(state, bath, trxs, everyone);
        self.advance(&mut sweep, state, trxs, end, rng);
        self.next = trxs.get(sweep.at).copied().unwrap_or(0);
        self.learn(sweep.stats(state));
        sweep.stats(state)
    }

    /// The same on the plan under search, with the visits counted as the island's trials. Returns their number.
    pub fn sweep(&mut self, search: &mut Search, trxs: &[u32], temperature: f64, work: u64) -> u64 {
        let SweepStats { visits, moves, .. } =
            self.run(&mut search.state, trxs, temperature, work, &mut search.rng);
        search.count_trials(visits, moves);
        visits
    }

    /// Prepares to sweep over `trxs`. `around` has all transmitters that are coupled to them.
    pub fn begin(
        &self,
        state: &mut State,
        mut bath: HeatBath,
        trxs: &[u32],
        around: impl ExactSizeIterator<Item = u32>,
    ) -> Sweep {
        let started = state.work;
        let has_clusters =
            around.len() <= CROWDED * state.instance.grid.width() && !state.instance.has_products();
        // The more often clusters succeed for their cost, the more of the work they get.
        let share = (tuning().cluster_bonus * self.clusters.rate() / self.others.rate())
            .clamp(KEMPE_SHARES[0], KEMPE_SHARES[1]);
        if has_clusters {
            bath.enable_clusters(state, around);
        }
        let cluster_parts = if has_clusters { (share * PARTS as f64) as u64 } else { 0 };
        Sweep {
            bath,
            at: trxs.partition_point(|&trx| trx < self.next),
            started,
            cluster_parts,
            cluster_work: 0,
            visits: 0,
            moves: 0,
        }
    }

    /// Goes on until the state's work reaches `end`.
    pub fn advance(&mut self, sweep: &mut Sweep, state: &mut State, trxs: &[u32], end: u64, rng: &mut Rng) {
        let Sweep { ref mut bath, mut at, started, cluster_parts, mut cluster_work, mut visits, mut moves } =
            *sweep;
        let (swaps, rest) = (tuning().swaps as usize, tuning().rest as f32);
        state.instance.isa.enable(
            #[inline(always)]
            || {
                while state.work < end && !trxs.is_empty() {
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
        (sweep.at, sweep.cluster_work, sweep.visits, sweep.moves) = (at, cluster_work, visits, moves);
    }

    pub fn learn(&mut self, stats: SweepStats) {
        self.clusters.update(stats.uphill_clusters, stats.cluster_work);
        self.others.update(stats.uphill_others, stats.work - stats.cluster_work);
    }

    /// Takes on what `other` has learnt about `trxs`, and will start at a random one of them.
    pub fn take_over(&mut self, other: &Self, trxs: &[u32], rng: &mut Rng) {
        self.copy_visit_states(other, trxs);
        (self.clusters, self.others) = (other.clusters, other.others);
        self.next = trxs.get(rng.below(trxs.len())).copied().unwrap_or(0);
    }

    pub fn copy_visit_states(&mut self, other: &Self, trxs: &[u32]) {
        trxs.iter().for_each(|&trx| self.visit_states[trx as usize] = other.visit_states[trx as usize]);
    }
}

/// Sweeping at one temperature, under way.
pub struct Sweep {
    pub bath: HeatBath,
    /// The place of the next transmitter.
    at: usize,
    started: u64,
    /// The [`PARTS`] of the work that go to clusters, and the work that has.
    cluster_parts: u64,
    cluster_work: u64,
    visits: u64,
    moves: u64,
}

impl Sweep {
    pub fn stats(&self, state: &State) -> SweepStats {
        let uphill = self.bath.uphill;
        SweepStats {
            work: state.work - self.started,
            cluster_work: self.cluster_work,
            visits: self.visits,
            moves: self.moves,
            uphill_clusters: uphill.clusters,
            uphill_others: uphill.draws + uphill.swaps,
        }
    }
}

/// What some sweeping has cost and earned.
#[derive(Clone, Copy, Default)]
pub struct SweepStats {
    pub work: u64,
    pub cluster_work: u64,
    /// The visits, and those at which the transmitter moved.
    pub visits: u64,
    pub moves: u64,
    pub uphill_clusters: u64,
    pub uphill_others: u64,
}

impl Sum for SweepStats {
    fn sum<I: Iterator<Item = Self>>(all_stats: I) -> Self {
        all_stats.fold(Self::default(), |sum, more| Self {
            work: sum.work + more.work,
            cluster_work: sum.cluster_work + more.cluster_work,
            visits: sum.visits + more.visits,
            moves: sum.moves + more.moves,
            uphill_clusters: sum.uphill_clusters + more.uphill_clusters,
            uphill_others: sum.uphill_others + more.uphill_others,
        })
    }
}
