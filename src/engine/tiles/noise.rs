//! The random thresholds of one temperature, in the tiles' units.

use crate::engine::instance::Tiling;
use crate::engine::kernel::{TILE, Vector};
use crate::engine::random::{QUANTILES, Quantiles, Rng};

/// Each list of thresholds starts at a random one of so many places, and has room beyond for the largest tile.
const SAMPLES: usize = Quantiles::SAMPLES;
const LENGTH: usize = SAMPLES + TILE * Tiling::LARGEST_CLASS;
const _: () = assert!(2 * SAMPLES + TILE * Tiling::MOST_ROWS <= Quantiles::LENGTH);

pub struct Noise {
    gumbel: Vec<Vector>,
    slack: Vec<u16>,
    uniform: &'static [u16],
}

impl Noise {
    /// For tiles of so many `rows`.
    pub fn new(temperature: f64, rows: usize, rng: &mut Rng) -> Self {
        let scaled = |&quantile: &f32| (quantile * temperature as f32 + 0.5) as u16;
        let mut gumbel = vec![Vector::default(); LENGTH.max(SAMPLES + TILE * rows) / TILE];
        // From a new offset, each lane gets other quantiles.
        let lanes = bytemuck::cast_slice_mut::<_, u16>(&mut gumbel).iter_mut();
        lanes
            .zip(&QUANTILES.gumbel[rng.below(SAMPLES)..])
            .for_each(|(lane, quantile)| *lane = scaled(quantile));
        Self {
            gumbel,
            slack: QUANTILES.exponential[..LENGTH].iter().map(scaled).collect(),
            uniform: &QUANTILES.uniform,
        }
    }

    /// Gumbel noise for the rows of a tile. The least sum of a cost and its noise is a draw from the Boltzmann
    /// distribution. Here and below, the low 12 `bits` have to be random.
    #[inline(always)]
    pub fn for_rows(&self, bits: u64) -> &[Vector] {
        &self.gumbel[bits as usize % SAMPLES / TILE..]
    }

    /// The same noise, for the rows that a tile's transmitters are on.
    #[inline(always)]
    pub fn for_staying(&self, bits: u64) -> &[u16] {
        &bytemuck::cast_slice(&self.gumbel)[bits as usize % SAMPLES..]
    }

    /// How far uphill some Metropolis moves may go.
    #[inline(always)]
    pub fn slacks(&self, bits: u64) -> &[u16] {
        &self.slack[bits as usize % SAMPLES..]
    }

    /// Numbers that are spread evenly below `u16::MAX`.
    #[inline(always)]
    pub fn uniform(&self, bits: u64) -> &[u16] {
        &self.uniform[bits as usize % SAMPLES..]
    }
}
