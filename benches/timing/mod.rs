//! Times a piece of work for the benchmarks.

use std::hint::black_box;
use std::time::{Duration, Instant};

const SAMPLES: usize = 9;
/// A sample repeats the work until it lasts this long, so that reading the clock counts for nothing.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(20);

/// Prints the median time of one call, unless an argument of the program picks other names.
pub fn time<T>(name: &str, mut work: impl FnMut() -> T) {
    if std::env::args().skip(1).any(|filter| !filter.starts_with('-') && !name.contains(&filter)) {
        return;
    }
    let mut sample = |calls: u32| {
        let started = Instant::now();
        (0..calls).for_each(|_| drop(black_box(work())));
        started.elapsed()
    };
    let mut calls = 1;
    while sample(calls) < SHORTEST_SAMPLE {
        calls *= 2;
    }
    let mut samples = [(); SAMPLES].map(|()| sample(calls));
    samples.sort();
    println!("{name:40} {:>12.1} ns", samples[SAMPLES / 2].as_nanos() as f64 / f64::from(calls));
}
