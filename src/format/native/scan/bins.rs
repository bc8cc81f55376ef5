//! The stretch of spectrum that each reading stands for.
//!
//! A sweep has readings at regular steps, and each stands for half a step on either side. The step is judged from the
//! readings nearby, since one file may join sweeps of different resolutions and leave holes between them. A reading
//! that belongs to no sweep, as in a list of peaks, stands for its own frequency alone.

use crate::sorting::Sorting;

/// In hertz. The filters of the usual scanners are narrower, so a coarser sweep only samples the spectrum, and a signal
/// may end anywhere before the next reading.
const WIDEST_FILTER: i64 = 1_000_000;
/// How many distances on each side are compared with one. Rounding or two interleaved sweeps make them alternate.
const NEARBY: usize = 2;
/// Two distances are the same step if they differ by at most one part in this many.
const JITTER: i64 = 20;
/// It takes this many readings to show a step.
const SHORTEST_SWEEP: usize = 3;

/// All frequencies here are in hertz.
#[derive(Clone, Copy)]
pub struct Point {
    pub frequency: i64,
    /// `None` where the receiver measured nothing.
    pub level: Option<f64>,
}

pub struct Bin {
    pub frequency: i64,
    pub level: f64,
    /// The first and the last frequency that count as measured.
    pub measured: [i64; 2],
    /// Those on which the signal may lie, if there is one.
    pub affected: [i64; 2],
}

/// The bins of a file's readings. They overlap where it holds several sweeps.
pub fn of(mut points: Vec<Point>) -> Vec<Bin> {
    let rises = |a: &Point, b: &Point| a.frequency <= b.frequency;
    if 2 * points.chunk_by(rises).count() > points.len() {
        points.reverse();
    }
    if points.chunk_by(rises).any(|sweep| sweep.len() < SHORTEST_SWEEP) {
        points.order_by_key(|point| point.frequency);
    }
    points.chunk_by(rises).flat_map(of_sweep).collect()
}

fn of_sweep(points: &[Point]) -> Vec<Bin> {
    let repeats: Vec<&[Point]> = points.chunk_by(|a, b| a.frequency == b.frequency).collect();
    let gaps: Vec<i64> = repeats.array_windows().map(|[a, b]| b[0].frequency - a[0].frequency).collect();
    let nearby = |index: usize| index.saturating_sub(NEARBY)..gaps.len().min(index + NEARBY + 1);
    let is_step = |index: usize| match gaps[..] {
        [only] => only <= WIDEST_FILTER,
        _ => nearby(index)
            .any(|other| other != index && JITTER * (gaps[other] - gaps[index]).abs() <= gaps[index]),
    };
    // Where a reading is missing, the gap is two steps wide.
    let swept = |index: usize| {
        let gap = *gaps.get(index)?;
        nearby(index).any(|other| 2 * gap <= 3 * gaps[other] && is_step(other)).then_some(gap)
    };
    let bin = |(index, repeats): (usize, &&[Point])| {
        let (below, above) = (index.checked_sub(1).and_then(swept), swept(index));
        let steps = [below.or(above), above.or(below)].map(|step| step.unwrap_or(0));
        let halves = steps.map(|step| (step + 1) / 2);
        let reaches =
            [0, 1].map(|side| if steps[side] > WIDEST_FILTER { steps[side] - 1 } else { halves[side] });
        let frequency = repeats[0].frequency;
        let around = |[down, up]: [i64; 2]| [frequency - down, frequency + up];
        let level = repeats.iter().filter_map(|point| point.level).reduce(f64::max)?;
        Some(Bin { frequency, level, measured: around(halves), affected: around(reaches) })
    };
    repeats.iter().enumerate().filter_map(bin).collect()
}
