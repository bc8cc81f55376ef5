//! The heat bath: a transmitter's slot is drawn afresh, with a chance in proportion to exp(-cost / temperature).
//!
//! Adding Gumbel noise to every cost and taking the least is such a draw, and needs neither an exponential nor a
//! sum. The noise is made once for a temperature, and each draw reads it from a random offset.

use crate::engine::instance::{Energy, Slot};
use crate::engine::random::{QUANTILES, Quantiles, Rng};
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::work;

/// The thresholds of a whole round, and of a few visits. Both are powers of two.
const SAMPLES: usize = 2048;
const FEW_SAMPLES: usize = 128;
/// Above this, the noise would not fit in a table entry beside a cost.
const HOTTEST: f64 = (1 << 23) as f64;

/// The moves of each kind that clearly raised the energy. They are the ones that get a search out of a valley.
#[derive(Clone, Copy, Default)]
pub struct Uphill {
    pub draws: u64,
    pub swaps: u64,
    pub clusters: u64,
}

/// Random thresholds for one temperature, and a record of the moves made at it.
pub struct HeatBath {
    noise: Vec<i32>,
    /// How far uphill a Metropolis move may go.
    slack: Vec<i32>,
    /// A rise of more than this counts as uphill.
    pub(super) clearly: Energy,
    /// The transmitters on each slot, while cluster moves are in use.
    pub(super) occupants: Vec<Vec<u32>>,
    /// Whether moves keep the list of broken rules current, and do not leave it for a recount.
    is_counting: bool,
    pub uphill: Uphill,
}

impl HeatBath {
    pub fn new(state: &mut State, temperature: f64, rng: &mut Rng) -> Self {
        Self::sampled(state, temperature, SAMPLES, rng)
    }

    /// For a few visits, which would cost less than making all the thresholds.
    pub fn brief(state: &mut State, temperature: f64, rng: &mut Rng) -> Self {
        Self::sampled(state, temperature, FEW_SAMPLES, rng)
    }

    fn sampled(state: &mut State, temperature: f64, count: usize, rng: &mut Rng) -> Self {
        let temperature = temperature.min(HOTTEST) as f32;
        // An odd step visits every quantile, in an order of its own.
        let (step, start) = (2 * rng.below(Quantiles::SAMPLES) + 1, rng.below(Quantiles::SAMPLES));
        let thresholds = |quantiles: &[f32], count: usize| {
            let quantiles = &quantiles[..Quantiles::SAMPLES];
            let sample = |index: usize| quantiles[(start + step * index) % Quantiles::SAMPLES];
            (0..count).map(|index| (temperature * sample(index)) as i32).collect()
        };
        state.work += work::THRESHOLD * count as u64;
        Self {
            noise: thresholds(&QUANTILES.gumbel, count + state.instance.grid.stride),
            slack: thresholds(&QUANTILES.exponential, count),
            clearly: (temperature / 2.0) as Energy,
            occupants: Vec::new(),
            is_counting: false,
            uphill: Uphill::default(),
        }
    }

    /// Keeps the list of broken rules current, which is cheaper than a recount after a few moves.
    pub fn counting(self) -> Self {
        Self { is_counting: true, ..self }
    }

    /// A rise below this passes the Metropolis test. The low `bits` have to be random.
    #[inline]
    pub(super) fn slack(&self, bits: u64) -> Energy {
        self.slack[bits as usize & (self.slack.len() - 1)].into()
    }

    #[inline]
    pub(super) fn slide(&mut self, state: &mut State, trx: usize, slot: Slot) -> Energy {
        if let Some(left) = self.occupants.get_mut(state.slot(trx).index()) {
            if let Some(place) = left.iter().position(|&other| other as usize == trx) {
                left.swap_remove(place);
            }
            self.occupants[slot.index()].push(trx as u32);
        }
        if self.is_counting { state.assign(trx, slot) } else { state.slide(trx, slot) }
    }

    /// Draws a slot for `trx`. Returns whether it moved.
    #[inline(always)]
    pub fn draw(&mut self, state: &mut State, trx: usize, rng: &mut Rng) -> bool {
        let noise = &self.noise[rng.bits() as usize & (self.slack.len() - 1)..];
        let staying = state.current_cost(trx) + noise[state.slot(trx).index()];
        let Some((slot, _)) = state.cheapest(trx, noise, staying) else { return false };
        let change = self.slide(state, trx, slot);
        self.uphill.draws += u64::from(change > self.clearly);
        true
    }
}

impl Search {
    /// Draws a usable slot for `trx`, each with a chance in proportion to exp(-[cost](Self::cost) / `temperature`).
    /// The temperature is in units of energy. Nothing is moved.
    pub fn draw_slot(&mut self, trx: usize, temperature: f64) -> Option<Slot> {
        let slots: Vec<Slot> = self.slots(trx).collect();
        let least = slots.iter().map(|&slot| self.cost(trx, slot)).min()?;
        let chance = |&slot: &Slot| {
            libm::exp((least - self.cost(trx, slot)) as f64 / temperature.max(f64::MIN_POSITIVE))
        };
        let chances: Vec<f64> = slots.iter().map(chance).collect();
        self.charge(work::DRAW + work::DELTA * slots.len() as u64);
        Some(slots[self.rng.roulette(&chances)])
    }
}
