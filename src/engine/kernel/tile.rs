//! Sixteen 16-bit lanes, one for each class of a tile.
//!
//! Sums are plain loops, of which the compiler makes vector instructions. It cannot be trusted to do so for the search
//! of a tile, so that is also written out for AVX2.

use std::array::from_fn;
use std::cell::Cell;

use bytemuck::{Pod, Zeroable};

use super::Isa;

/// The classes in a tile.
pub const TILE: usize = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(32))]
pub struct Vector(pub [u16; TILE]);

impl Vector {
    /// Sums wrap, so [`Self::minus`] undoes one exactly even where it has overflowed.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane].wrapping_add(other.0[lane])))
    }

    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        Self(from_fn(|lane| self.0[lane].wrapping_sub(other.0[lane])))
    }
}

impl Isa {
    /// Takes the `costs` of some arcs out of the table as seen from the row `left`, and adds them to it as seen from
    /// the row `entered`. The views start at the target `first`, and arcs that lead outside them are passed over.
    #[inline(always)]
    pub fn spread_on_tiles(
        self,
        left: &[Cell<Vector>],
        entered: &[Cell<Vector>],
        targets: &[u32],
        costs: &[Vector],
        first: usize,
    ) {
        self.enable(
            #[inline(always)]
            move || {
                let entered = &entered[..left.len()];
                for (&target, &costs) in targets.iter().zip(costs) {
                    let target = (target as usize).wrapping_sub(first);
                    if target < left.len() {
                        left[target].update(|row| row.minus(costs));
                        entered[target].update(|row| row.plus(costs));
                    }
                }
            },
        );
    }

    /// For each lane, the least sum of an entry and its noise, and the last of the `rows` that has it.
    #[inline]
    pub fn cheapest_rows(self, rows: &[Vector], noise: &[Vector]) -> [Vector; 2] {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            // SAFETY: the processor has AVX2, by the invariant of `Isa`.
            return unsafe { cheapest_rows_with_avx2(rows, noise) };
        }
        let [mut least, mut best] = [[u16::MAX; TILE], [0; TILE]];
        for ((row, noise), number) in rows.iter().zip(noise).zip(0_u16..) {
            let sum: [u16; TILE] = from_fn(|lane| row.0[lane].saturating_add(noise.0[lane]));
            best = from_fn(|lane| best[lane].max(number * u16::from(sum[lane] <= least[lane])));
            least = from_fn(|lane| least[lane].min(sum[lane]));
        }
        [Vector(least), Vector(best)]
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn cheapest_rows_with_avx2(rows: &[Vector], noise: &[Vector]) -> [Vector; 2] {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    let (mut least, mut best, mut number) =
        (_mm256_set1_epi16(-1), _mm256_setzero_si256(), _mm256_setzero_si256());
    for (&row, &noise) in rows.iter().zip(noise) {
        let sum = _mm256_adds_epu16(cast(row), cast(noise));
        least = _mm256_min_epu16(least, sum);
        best = _mm256_max_epu16(best, _mm256_and_si256(number, _mm256_cmpeq_epi16(least, sum)));
        number = _mm256_add_epi16(number, _mm256_set1_epi16(1));
    }
    [cast(least), cast(best)]
}
