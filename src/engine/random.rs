//! Random numbers that are the same on every machine.

use std::sync::LazyLock;

use rand::seq::SliceRandom;
use rand::{Rng as _, RngExt, SeedableRng};
use rand_pcg::{Pcg64, Pcg64Mcg};
use serde::{Deserialize, Serialize};

/// Evenly spaced quantiles of three distributions, which stand in for draws where a logarithm would be too slow.
/// Each list is shuffled, and then repeated, so that a stretch of it can start anywhere in the first round.
pub struct Quantiles {
    pub exponential: Vec<f32>,
    /// The logarithm of an exponential variable, raised so that the least is 0.
    pub gumbel: Vec<f32>,
    pub uniform: Vec<u16>,
}

impl Quantiles {
    pub const SAMPLES: usize = 4096;
    pub const LENGTH: usize = 6 * Self::SAMPLES;
}

pub static QUANTILES: LazyLock<Quantiles> = LazyLock::new(|| {
    let share = |index: usize| (index as f64 + 0.5) / Quantiles::SAMPLES as f64;
    let shuffled = |stream: u64| {
        let mut shares: Vec<f64> = (0..Quantiles::SAMPLES).map(share).collect();
        Rng::new(0, stream).shuffle(&mut shares);
        shares.into_iter().cycle().take(Quantiles::LENGTH)
    };
    let gumbel = |share: f64| libm::log(-libm::log(share));
    let lowest = gumbel(share(Quantiles::SAMPLES - 1));
    Quantiles {
        gumbel: shuffled(0).map(|share| (gumbel(share) - lowest) as f32).collect(),
        exponential: shuffled(1).map(|share| -libm::log(share) as f32).collect(),
        uniform: shuffled(2).map(|share| (share * f64::from(u16::MAX)) as u16).collect(),
    }
});

/// A PCG generator. Each island, and each band, owns one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Rng(Pcg64Mcg);

impl Rng {
    pub(crate) fn new(seed: u64, stream: u64) -> Self {
        Self(Pcg64Mcg::from_rng(&mut Pcg64::new(seed.into(), stream.into())))
    }

    pub(crate) fn fork(&mut self) -> Self {
        Self::new(self.bits(), 0)
    }

    #[inline]
    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// A whole number from 0 to `count - 1`, or 0 if `count` is.
    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// A whole number from `low` to `high - 1`.
    #[inline]
    pub(crate) fn within(&mut self, [low, high]: [usize; 2]) -> usize {
        low + self.below(high - low)
    }

    /// A number from 0 up to 1.
    #[inline]
    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    /// A number from `low` up to `high`.
    #[inline]
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.unit()
    }

    /// A draw from the exponential distribution with a mean of 1.
    #[inline]
    pub(crate) fn exponential(&mut self) -> f64 {
        self.pick(&QUANTILES.exponential[..Quantiles::SAMPLES]).into()
    }

    /// One of `items`, which must not be empty.
    #[inline]
    pub(crate) fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        items.shuffle(&mut self.0);
    }

    /// An index drawn in proportion to its weight.
    pub(crate) fn roulette(&mut self, weights: &[f64]) -> usize {
        let mut left = self.unit() * weights.iter().sum::<f64>();
        let passes = |weight: &f64| {
            left -= weight;
            left < 0.0
        };
        weights.iter().position(passes).unwrap_or_else(|| self.below(weights.len()))
    }
}

/// Noise too small to matter, which breaks ties between slots at random.
#[derive(Clone, Serialize, Deserialize)]
pub struct TieBreaks(Vec<i32>);

impl TieBreaks {
    /// The noise stays below this.
    pub const SIZE: i32 = 16;
    const OFFSETS: usize = 1024;

    pub fn new(stride: usize, rng: &mut Rng) -> Self {
        Self((0..Self::OFFSETS + stride).map(|_| rng.below(Self::SIZE as usize) as i32).collect())
    }

    /// A row of noise.
    #[inline]
    pub fn row(&self, rng: &mut Rng) -> &[i32] {
        &self.0[rng.below(Self::OFFSETS)..]
    }
}
