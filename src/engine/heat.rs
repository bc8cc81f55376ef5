//! Moves at a temperature: the heat bath, swaps and Kempe clusters.

use std::sync::LazyLock;

use super::grid::Slot;
use super::instance::BLOCKED;
use super::random::Rng;
use super::scale::Energy;
use super::state::State;
use super::work;

/// The thresholds of a whole round, and of a few visits. Both are powers of two.
const SAMPLES: usize = 2048;
const FEW_SAMPLES: usize = 128;
/// The largest Kempe cluster. Bigger ones are hardly ever accepted.
const CLUSTER: usize = 12;

/// Evenly spaced quantiles of the exponential distribution and of its logarithm, shuffled.
static QUANTILES: LazyLock<Vec<[f32; 2]>> = LazyLock::new(|| {
    let exponential = |index: usize| -libm::log((index as f64 + 0.5) / SAMPLES as f64);
    let lowest = libm::log(exponential(SAMPLES - 1));
    let mut pairs: Vec<_> =
        (0..SAMPLES).map(exponential).map(|x| [x as f32, (libm::log(x) - lowest) as f32]).collect();
    Rng::new(0, 0).shuffle(&mut pairs);
    pairs
});

/// What one kind of move has done.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    /// The moves that clearly raised the energy. They are the ones that get a search out of a valley.
    pub uphill: u64,
    pub work: u64,
}

/// Random thresholds for one temperature, and a record of the moves made at it.
pub struct Heat {
    /// Gumbel noise. The slot with the least cost plus noise is a draw from the Boltzmann distribution.
    noise: Vec<i32>,
    /// How far uphill a Metropolis move may go.
    slack: Vec<i32>,
    clearly: Energy,
    /// The transmitters on each slot, while Kempe moves are in use.
    occupants: Vec<Vec<u32>>,
    pub baths: Tally,
    pub swaps: Tally,
    pub clusters: Tally,
}

impl Heat {
    pub fn new(state: &mut State, temperature: f64, rng: &mut Rng) -> Self {
        Self::sampled(state, temperature, SAMPLES, rng)
    }

    fn sampled(state: &mut State, temperature: f64, count: usize, rng: &mut Rng) -> Self {
        let temperature = temperature.min(f64::from(1 << 23)) as f32;
        let (step, start) = (2 * rng.below(SAMPLES) + 1, rng.below(SAMPLES));
        let quantiles = &QUANTILES[..SAMPLES];
        let sample = |kind: usize, index: usize| {
            (temperature * quantiles[(start + step * index) % SAMPLES][kind]) as i32
        };
        state.work += 3 * count as u64;
        Self {
            noise: (0..count + state.instance.grid.stride).map(|index| sample(1, index)).collect(),
            slack: (0..count).map(|index| sample(0, index)).collect(),
            clearly: (temperature / 2.0) as Energy,
            occupants: Vec::new(),
            baths: Tally::default(),
            swaps: Tally::default(),
            clusters: Tally::default(),
        }
    }

    /// For a few visits, which would cost less than making all the thresholds.
    pub fn brief(state: &mut State, temperature: f64, rng: &mut Rng) -> Self {
        Self::sampled(state, temperature, FEW_SAMPLES, rng)
    }

    /// Starts keeping track of who is on each slot, which [`Self::kempe`] needs.
    pub fn enable_kempe(&mut self, state: &mut State) {
        self.occupants = vec![Vec::new(); state.instance.grid.width()];
        for (trx, slot) in state.slots().iter().enumerate() {
            self.occupants[slot.index()].push(trx as u32);
        }
        state.work += 8 * state.slots().len() as u64;
    }

    #[inline]
    fn slack(&self, bits: u64) -> Energy {
        self.slack[bits as usize & (self.slack.len() - 1)].into()
    }

    #[inline]
    fn slide(&mut self, state: &mut State, trx: usize, slot: Slot) -> Energy {
        if let Some(left) = self.occupants.get_mut(state.slot(trx).index()) {
            left.retain(|&other| other as usize != trx);
            self.occupants[slot.index()].push(trx as u32);
        }
        state.slide(trx, slot)
    }

    /// Draws a slot for `trx` and then tries some swaps. Returns whether it moved.
    #[inline(always)]
    pub fn stir(&mut self, state: &mut State, trx: usize, swaps: usize, rng: &mut Rng) -> bool {
        let mut moved = self.bathe(state, trx, rng);
        // A swap's cost is not in the table where products tie the two together.
        for _ in 0..if state.instance.has_products() { 0 } else { swaps } {
            moved |= self.swap(state, trx, rng);
        }
        moved
    }

    /// Draws a slot for `trx` from the Boltzmann distribution over all slots. Returns whether it moved.
    #[inline(always)]
    pub fn bathe(&mut self, state: &mut State, trx: usize, rng: &mut Rng) -> bool {
        let noise = &self.noise[rng.bits() as usize & (self.slack.len() - 1)..];
        let staying = state.current_cost(trx) + noise[state.slot(trx).index()];
        let Some((slot, _)) = state.cheapest(trx, noise, staying) else { return false };
        let change = self.slide(state, trx, slot);
        self.baths.uphill += u64::from(change > self.clearly);
        true
    }

    /// Offers to trade slots between `trx` and a strongly tied neighbour. Returns whether they did.
    #[inline(always)]
    fn swap(&mut self, state: &mut State, trx: usize, rng: &mut Rng) -> bool {
        let instance = &*state.instance;
        let (class, bits) = (instance.class(trx), rng.bits());
        let partners = &instance.partners[class];
        let share =
            |shift: u32, count: usize| ((((bits >> shift) & 0xff_ffff) * count as u64) >> 24) as usize;
        let Some(partner) = partners.get(share(16, partners.len())) else { return false };
        let (other, other_class) =
            (partner.first as usize + share(40, partner.size as usize), partner.class as usize);
        let (here, there) = (state.slot(trx), state.slot(other));
        state.work += work::SWAP_TRIAL;
        let (to_there, at_here) = (state.entry(class, there), state.entry(class, here));
        let (to_here, at_there) = (state.entry(other_class, here), state.entry(other_class, there));

        // The entries count each mover's own presence, and the other's on the slot that it is leaving.
        let own = state.relief(class, &instance.classes[class].own, here, there)
            + state.relief(other_class, &instance.classes[other_class].own, here, there);
        let change = Energy::from(to_there - at_here) + Energy::from(to_here - at_there) + own / 2
            - state.relief(class, &partner.bond, here, there);
        if (change >= self.slack(bits))
            | (here == there)
            | ((to_there | to_here | at_here | at_there) >= BLOCKED)
        {
            return false;
        }
        let made = self.slide(state, trx, there) + self.slide(state, other, here);
        assert!(!cfg!(test) || made == change, "a swap made {made}, and not the expected {change}");
        self.swaps.uphill += u64::from(change > self.clearly);
        true
    }

    /// Exchanges two slots within a cluster grown from `trx`, in the manner of Wolff: a transmitter
    /// that a member would land on joins with a chance that pays for their co-channel cost, and
    /// everything else goes to a Metropolis test.
    pub fn kempe(&mut self, state: &mut State, trx: usize, rng: &mut Rng) {
        let (started, pair) = (state.work, [state.slot(trx), state.random_slot(trx, rng)]);
        let mut cluster = Vec::with_capacity(CLUSTER);
        cluster.push(trx as u32);
        if pair[0] != pair[1]
            && let Some(rest) = self.grow(state, &mut cluster, pair, rng)
            && cluster.len() > 1
            && rest < self.slack(rng.bits())
        {
            let mut flip = |&trx: &u32| {
                let slot = pair[usize::from(state.slot(trx as usize) == pair[0])];
                self.slide(state, trx as usize, slot)
            };
            let change: Energy = cluster.iter().map(&mut flip).sum();
            self.clusters.uphill += u64::from(change > self.clearly);
        }
        self.clusters.work += state.work - started;
    }

    /// Returns the change in energy that the bonds have not paid for, unless the cluster cannot flip.
    fn grow(
        &self,
        state: &mut State,
        cluster: &mut Vec<u32>,
        pair: [Slot; 2],
        rng: &mut Rng,
    ) -> Option<Energy> {
        let (mut rest, mut next) = (0, 0);
        while let Some(&member) = cluster.get(next) {
            let (class, here) = (state.instance.class(member as usize), state.slot(member as usize));
            let there = pair[usize::from(here == pair[0])];
            let (mates, targets) = (&self.occupants[here.index()], &self.occupants[there.index()]);
            state.work += 30 + 9 * (mates.len() + targets.len()) as u64;
            if !state.usable(member as usize, there) {
                return None;
            }
            let bond = |other: u32| {
                let bond = state.instance.bond(class, state.instance.class(other as usize));
                state.relief(class, &bond, here, there) / 2
            };
            rest += Energy::from(state.entry(class, there) - state.entry(class, here));
            rest += mates.iter().map(|&other| bond(other)).sum::<Energy>();
            for &other in targets {
                let bond = bond(other);
                rest -= bond;
                if bond > 0 && bond > self.slack(rng.bits()) && !cluster.contains(&other) {
                    if cluster.len() == CLUSTER {
                        return None;
                    }
                    cluster.push(other);
                }
            }
            next += 1;
        }
        Some(rest)
    }
}
