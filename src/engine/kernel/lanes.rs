//! Eight 32-bit lanes, in plain Rust and in AVX2. Both wrap on overflow, so they agree bit for bit.

/// The lanes in a vector.
pub const LANES: usize = 8;

/// The operations that the kernels are written in. A comparison gives all ones where it holds.
pub trait Lanes: Copy {
    fn splat(value: i32) -> Self;
    fn load(from: &[i32; LANES]) -> Self;
    fn store(self, to: &mut [i32; LANES]);
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn less(self, other: Self) -> Self;
    fn abs(self) -> Self;
    /// One bit for each negative lane.
    fn signs(self) -> u32;
    fn least(self) -> i32;
}

/// Left to the compiler, which uses NEON on 64-bit Arm and SSE2 on older x86.
#[derive(Clone, Copy)]
pub struct Portable([i32; LANES]);

macro_rules! lane_by_lane {
    ($($name:ident: $operation:expr,)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            Self(std::array::from_fn(|lane| $operation(self.0[lane], other.0[lane])))
        }
    )*};
}

impl Lanes for Portable {
    lane_by_lane! {
        add: i32::wrapping_add,
        sub: i32::wrapping_sub,
        mul: i32::wrapping_mul,
        min: i32::min,
        max: i32::max,
        and: |a, b| a & b,
        less: |a, b| -i32::from(a < b),
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn load(from: &[i32; LANES]) -> Self {
        Self(*from)
    }

    #[inline(always)]
    fn store(self, to: &mut [i32; LANES]) {
        *to = self.0;
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.map(i32::wrapping_abs))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        (0..LANES).map(|lane| u32::from(self.0[lane] < 0) << lane).sum()
    }

    #[inline(always)]
    fn least(self) -> i32 {
        self.0.into_iter().fold(i32::MAX, i32::min)
    }
}

#[cfg(target_arch = "x86_64")]
pub(super) use avx2::Avx2;

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use bytemuck::cast;

    use super::{LANES, Lanes};

    /// Invariant: only `dispatch!` names this type, and only once AVX2 has been detected.
    #[derive(Clone, Copy)]
    pub struct Avx2(__m256i);

    macro_rules! intrinsic {
        ($($name:ident: $intrinsic:ident,)*) => {$(
            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                // SAFETY: AVX2 is present, by the type's invariant.
                Self(unsafe { $intrinsic(self.0, other.0) })
            }
        )*};
    }

    impl Lanes for Avx2 {
        intrinsic! {
            add: _mm256_add_epi32,
            sub: _mm256_sub_epi32,
            mul: _mm256_mullo_epi32,
            min: _mm256_min_epi32,
            max: _mm256_max_epi32,
            and: _mm256_and_si256,
        }

        #[inline(always)]
        fn splat(value: i32) -> Self {
            Self(cast([value; LANES]))
        }

        #[inline(always)]
        fn load(from: &[i32; LANES]) -> Self {
            Self(cast(*from))
        }

        #[inline(always)]
        fn store(self, to: &mut [i32; LANES]) {
            *to = cast(self.0);
        }

        #[inline(always)]
        fn less(self, other: Self) -> Self {
            // SAFETY: AVX2 is present, by the type's invariant.
            Self(unsafe { _mm256_cmpgt_epi32(other.0, self.0) })
        }

        #[inline(always)]
        fn abs(self) -> Self {
            // SAFETY: AVX2 is present, by the type's invariant.
            Self(unsafe { _mm256_abs_epi32(self.0) })
        }

        #[inline(always)]
        fn signs(self) -> u32 {
            // SAFETY: AVX2 is present, by the type's invariant.
            unsafe { _mm256_movemask_ps(_mm256_castsi256_ps(self.0)) as u32 }
        }

        #[inline(always)]
        fn least(self) -> i32 {
            // SAFETY: AVX2 is present, by the type's invariant.
            unsafe {
                let four =
                    _mm_min_epi32(_mm256_castsi256_si128(self.0), _mm256_extracti128_si256::<1>(self.0));
                let two = _mm_min_epi32(four, _mm_shuffle_epi32::<0b01_00_11_10>(four));
                _mm_cvtsi128_si32(_mm_min_epi32(two, _mm_shuffle_epi32::<0b10_11_00_01>(two)))
            }
        }
    }
}
