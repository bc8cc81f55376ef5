//! Visits transmitters in turn at a temperature, and shares the effort by what it earns.
//!
//! A transmitter with many channels of about equal cost moves at almost every visit, pays for a table
//! update each time, and changes nothing that matters. Such transmitters are visited less often.

use serde::{Deserialize, Serialize};

use super::heat::Heat;
use super::random::Rng;
use super::state::State;

/// How fast a transmitter's restlessness follows its visits.
const MEMORY: f32 = 0.01;
/// The sweeps that a transmitter rests, for its restlessness and at most.
const REST: f32 = 11.0;
const LONGEST_REST: f32 = 8.0;
/// Swaps that are tried at each visit.
const SWAPS: usize = 2;
/// A cluster that goes uphill counts as this many single moves that do.
const KEMPE_BONUS: f64 = 6.0;
const KEMPE_SHARES: [f64; 2] = [0.01, 0.5];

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
    /// Kempe moves: their recent successes and work, against those of all moves.
    earnings: [f64; 4],
}

impl Sweeper {
    pub fn new(state: &State) -> Self {
        Self { paces: vec![Pace::default(); state.slots().len()], next: 0, earnings: [0.0; 4] }
    }

    /// The share of the work that goes to Kempe moves: the more, the more often they succeed for their cost.
    fn kempe_share(&self, state: &State) -> f64 {
        const CROWDED: usize = 200;
        let [kempe_made, kempe_work, made, work] = self.earnings;
        if state.slots().len() > CROWDED * state.instance.grid.width() || state.instance.has_products() {
            return 0.0;
        }
        let yield_ratio = (kempe_made + 1.0) / (kempe_work + 1e4) / ((made + 1.0) / (work + 1e4));
        (KEMPE_BONUS * yield_ratio).clamp(KEMPE_SHARES[0], KEMPE_SHARES[1])
    }

    /// Sweeps over `trxs`, which ascend, for this much work. Leaves the list of broken rules out of date.
    pub fn run(&mut self, state: &mut State, trxs: &[u32], temperature: f64, work: u64, rng: &mut Rng) {
        let (started, mut heat) = (state.work, Heat::new(state, temperature, rng));
        let kempe_share = (self.kempe_share(state) * 1024.0) as u64;
        if kempe_share > 0 {
            heat.enable_kempe(state);
        }
        let mut at = trxs.partition_point(|&trx| trx < self.next);
        state.instance.isa.enable(
            #[inline(always)]
            || {
                while state.work - started < work && !trxs.is_empty() {
                    at = if at < trxs.len() { at } else { 0 };
                    let (trx, pace) = (trxs[at] as usize, &mut self.paces[trxs[at] as usize]);
                    (at, pace.wait) = (at + 1, pace.wait - 1.0);
                    state.work += 6;
                    if pace.wait > 0.0 {
                        continue;
                    }
                    let moved = heat.stir(state, trx, SWAPS, rng);
                    pace.restlessness += (f32::from(moved) - pace.restlessness) * MEMORY;
                    pace.wait += (pace.restlessness * REST).clamp(1.0, LONGEST_REST);
                    if heat.clusters.work * 1024 < kempe_share * (state.work - started) {
                        heat.kempe(state, rng.pick(trxs) as usize, rng);
                    }
                }
            },
        );
        self.next = trxs.get(at).copied().unwrap_or(0);
        let latest = [
            heat.clusters.uphill,
            heat.clusters.work,
            heat.baths.uphill + heat.swaps.uphill,
            state.work - started - heat.clusters.work,
        ];
        self.earnings
            .iter_mut()
            .zip(latest)
            .for_each(|(earned, latest)| *earned = 0.97 * *earned + latest as f64);
    }
}
