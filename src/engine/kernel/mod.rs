//! The inner loops: add a transmitter's effect to its neighbours' rows, and find the cheapest slot in a row.
//!
//! A row is contiguous and padded to whole vectors, so each loop handles eight slots at once without a remainder. The
//! loops are written once over [`Lanes`], in integers, and so give identical results with and without AVX2.

mod lanes;
mod shape;
mod tile;

pub use lanes::LANES;
use lanes::{Lanes, Portable};

pub use shape::{Form, Shape};
pub use tile::{TILE, Vector};

/// Which instructions the kernels use. Results are the same on all.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa {
    /// Invariant: set only where the processor has AVX2.
    avx2: bool,
}

/// Calls a kernel that is generic in [`Lanes`] with the chosen kind.
macro_rules! dispatch {
    ($isa:expr, $kernel:ident $(::<$size:tt>)? ($($argument:expr),*)) => {{
        #[cfg(target_arch = "x86_64")]
        if $isa.avx2 {
            return $isa.enable(#[inline(always)] move || $kernel::<lanes::Avx2 $(, $size)?>($($argument),*));
        }
        $kernel::<Portable $(, $size)?>($($argument),*)
    }};
}

impl Isa {
    pub const PORTABLE: Self = Self { avx2: false };

    /// The best that this processor has, unless `FREQPLAN_PORTABLE` is set.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && std::env::var_os("FREQPLAN_PORTABLE").is_none() {
            return Self { avx2: true };
        }
        Self::PORTABLE
    }

    pub fn name(self) -> &'static str {
        if self.avx2 { "avx2" } else { "portable" }
    }

    /// Runs `body` compiled for these instructions. Kernels that are inlined into it then cost no call.
    #[inline(always)]
    pub fn enable<R>(self, body: impl FnOnce() -> R) -> R {
        self.specialise(
            #[inline(always)]
            |_| body(),
        )
    }

    /// The same, and hands `body` the instructions as a constant, so that the other kind's kernels are left out of it.
    #[inline(always)]
    pub fn specialise<R>(self, body: impl FnOnce(Self) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            #[inline]
            #[target_feature(enable = "avx2")]
            fn with_avx2<R>(body: impl FnOnce(Isa) -> R) -> R {
                body(Isa { avx2: true })
            }
            // SAFETY: the processor has AVX2, by the invariant of `Isa`.
            return unsafe { with_avx2(body) };
        }
        body(Self::PORTABLE)
    }

    /// Adds each arc's shape, at each of the window's centres, to the arc's row.
    #[inline(always)]
    pub fn spread<const N: usize>(
        self,
        table: &mut [i32],
        arcs: &[ShapeArc],
        weights: &[i32],
        window: Window<N>,
    ) {
        // Without vectors this kernel is so long that a copy in each caller would add a tenth to the build.
        #[inline(never)]
        fn portably<const N: usize>(
            table: &mut [i32],
            arcs: &[ShapeArc],
            weights: &[i32],
            window: Window<N>,
        ) {
            spread::<Portable, N>(table, arcs, weights, window);
        }
        if self == Self::PORTABLE {
            return portably(table, arcs, weights, window);
        }
        dispatch!(self, spread::<N>(table, arcs, weights, window))
    }

    /// The first slot with the least cost plus noise, if that is below `limit`.
    #[inline(always)]
    pub fn least(self, row: Row, noise: &[i32], limit: i32) -> Option<(usize, i32)> {
        dispatch!(self, least::<false>(row, noise, (noise, 0), limit))
    }

    /// The same, among the slots that are not tabu: those whose stamp is below `fresh`.
    #[inline(always)]
    pub fn least_stale(
        self,
        row: Row,
        noise: &[i32],
        stamps: &[i32],
        fresh: i32,
        limit: i32,
    ) -> Option<(usize, i32)> {
        dispatch!(self, least::<true>(row, noise, (stamps, fresh), limit))
    }
}

/// A co-channel cost towards the class whose row starts at `row`.
#[derive(Clone, Copy)]
pub struct CoArc {
    pub row: u32,
    pub co: i32,
}

/// A co-channel and an adjacent-channel cost, laid out for one four-lane addition.
#[derive(Clone, Copy)]
pub struct AdjacentArc {
    pub row: u32,
    pub costs: [i32; 4],
}

/// Any other rule towards a class. Its weight is the island's own.
#[derive(Clone, Copy)]
pub struct ShapeArc {
    pub row: u32,
    pub rule: u32,
    pub from: i32,
    pub len: u32,
}

/// The stretch of each row that a set of arcs can touch.
#[derive(Clone, Copy)]
pub struct Window<'a, const N: usize> {
    pub start: usize,
    /// The position of each slot from `start` on, in whole vectors.
    pub positions: &'a [i32],
    /// The positions that the shapes are centred on, each with 1 to add or -1 to take away.
    pub centres: [(i32, i32); N],
    pub form: Form,
}

/// A class's row as one member sees it: without the step that the member itself puts there.
#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub costs: &'a [i32],
    pub positions: &'a [i32],
    pub own_position: i32,
    pub own_gap: i32,
    pub own_weight: i32,
}

/// A stamp for each slot, and the least one that makes a slot tabu.
pub type Stamps<'a> = (&'a [i32], i32);

/// Adds co-channel and adjacent-channel costs at each `(slot, sign)`. Four lanes need no dispatch.
#[inline(always)]
pub fn spread_narrow<const N: usize>(
    table: &mut [i32],
    co: &[CoArc],
    adjacent: &[AdjacentArc],
    at: [(usize, i32); N],
) {
    let signed = |cost: i32, sign: i32| if sign < 0 { cost.wrapping_neg() } else { cost };
    // Cutting each row to the one length that all slots need leaves one check of bounds for each arc.
    let length = at.iter().fold(0, |last, &(slot, _)| last.max(slot as u32)) as usize + 1;
    let at = at.map(|(slot, sign)| (slot.min(length - 1), sign));
    for &CoArc { row, co } in co {
        let row = &mut table[row as usize..row as usize + length];
        for &(slot, sign) in &at {
            row[slot] = row[slot].wrapping_add(signed(co, sign));
        }
    }
    for &AdjacentArc { row, costs } in adjacent {
        let before = row.wrapping_sub(1) as usize;
        let row = &mut table[before..before + length + 3];
        for &(slot, sign) in &at {
            let entries: &mut [i32; 4] = row[slot..].first_chunk_mut().expect("the row has room for four");
            let mut sums = *entries;
            for (sum, &cost) in sums.iter_mut().zip(&costs) {
                *sum = sum.wrapping_add(signed(cost, sign));
            }
            *entries = sums;
        }
    }
}

#[inline(always)]
fn vectors(values: &[i32]) -> &[[i32; LANES]] {
    values.as_chunks().0
}

/// The vector form of [`Shape::at`], times `weight`.
#[inline(always)]
fn charge<V: Lanes>(Shape { form, from, len }: Shape, distance: V, weight: V) -> V {
    match form {
        Form::Step => distance.less(V::splat(len as i32)).and(weight),
        Form::Interval => {
            // Adding the sign bit to both sides makes the signed comparison an unsigned one.
            let offset = distance.sub(V::splat(from.wrapping_add(i32::MIN)));
            offset.less(V::splat((len as i32).wrapping_add(i32::MIN))).and(weight)
        }
        Form::Ramp => V::splat(len as i32).sub(distance).max(V::splat(0)).mul(weight),
        Form::Miss => distance.sub(V::splat(from)).abs().and(distance.less(V::splat(len as i32))).mul(weight),
    }
}

#[inline(always)]
fn spread<V: Lanes, const N: usize>(
    table: &mut [i32],
    arcs: &[ShapeArc],
    weights: &[i32],
    window: Window<N>,
) {
    // Each arm has a constant form, so that no loop has to branch on it.
    match window.form {
        Form::Step => spread_as::<V, N>(table, arcs, weights, Window { form: Form::Step, ..window }),
        Form::Interval => spread_as::<V, N>(table, arcs, weights, Window { form: Form::Interval, ..window }),
        Form::Ramp => spread_as::<V, N>(table, arcs, weights, Window { form: Form::Ramp, ..window }),
        Form::Miss => spread_as::<V, N>(table, arcs, weights, Window { form: Form::Miss, ..window }),
    }
}

/// Three vectors at a time keep their distances in registers, and share the loading of each arc.
#[inline(always)]
fn spread_as<V: Lanes, const N: usize>(
    table: &mut [i32],
    arcs: &[ShapeArc],
    weights: &[i32],
    mut window: Window<N>,
) {
    while !window.positions.is_empty() {
        let done = match window.positions.len() / LANES {
            1 => spread_block::<V, N, 1>(table, arcs, weights, &window),
            2 => spread_block::<V, N, 2>(table, arcs, weights, &window),
            _ => spread_block::<V, N, 3>(table, arcs, weights, &window),
        };
        (window.start, window.positions) = (window.start + done, &window.positions[done..]);
    }
}

/// Does the first `WIDE` vectors of the window, and returns their lanes.
#[inline(always)]
fn spread_block<V: Lanes, const N: usize, const WIDE: usize>(
    table: &mut [i32],
    arcs: &[ShapeArc],
    weights: &[i32],
    window: &Window<N>,
) -> usize {
    let mut distances = [[V::splat(0); N]; WIDE];
    for (distances, positions) in distances.iter_mut().zip(&vectors(window.positions)[..WIDE]) {
        for (distance, &(centre, _)) in distances.iter_mut().zip(&window.centres) {
            *distance = V::load(positions).sub(V::splat(centre)).abs();
        }
    }
    for &ShapeArc { row, rule, from, len } in arcs {
        let (shape, weight) = (Shape { form: window.form, from, len }, V::splat(weights[rule as usize]));
        let start = row as usize + window.start;
        for (entries, distances) in
            table[start..start + WIDE * LANES].as_chunks_mut().0.iter_mut().zip(&distances)
        {
            let mut sum = V::load(entries);
            for (&distance, &(_, sign)) in distances.iter().zip(&window.centres) {
                let charge = charge(shape, distance, weight);
                sum = if sign < 0 { sum.sub(charge) } else { sum.add(charge) };
            }
            sum.store(entries);
        }
    }
    WIDE * LANES
}

/// Without `HAS_TABU` the stamps are not read.
#[inline(always)]
fn least<V: Lanes, const HAS_TABU: bool>(
    row: Row,
    noise: &[i32],
    (stamps, fresh): Stamps,
    limit: i32,
) -> Option<(usize, i32)> {
    let count = row.costs.len() / LANES;
    let (entries, positions) = (&vectors(row.costs)[..count], &vectors(row.positions)[..count]);
    let (noise, stamps) = (&vectors(noise)[..count], &vectors(stamps)[..count]);
    first_least(
        count,
        limit,
        #[inline(always)]
        |i| {
            let near =
                V::load(&positions[i]).sub(V::splat(row.own_position)).abs().less(V::splat(row.own_gap));
            let cost = V::load(&entries[i]).sub(near.and(V::splat(row.own_weight))).add(V::load(&noise[i]));
            match HAS_TABU {
                true => cost.max(V::splat(fresh - 1).less(V::load(&stamps[i])).and(V::splat(i32::MAX))),
                false => cost,
            }
        },
    )
}

#[inline(always)]
fn first_least<V: Lanes>(count: usize, limit: i32, vector: impl Fn(usize) -> V) -> Option<(usize, i32)> {
    let mut least = V::splat(i32::MAX);
    for index in 0..count {
        least = least.min(vector(index));
    }
    if least.less(V::splat(limit)).signs() == 0 {
        return None;
    }
    let least = least.least();
    // Eight vectors fill one word of hits, which keeps narrow spectra free of unpredictable branches.
    for block in (0..count).step_by(8) {
        let mut hits = 0_u64;
        for index in block..count.min(block + 8) {
            hits |= u64::from(vector(index).less(V::splat(least + 1)).signs()) << ((index - block) * LANES);
        }
        if hits != 0 {
            return Some((block * LANES + hits.trailing_zeros() as usize, least));
        }
    }
    None
}
