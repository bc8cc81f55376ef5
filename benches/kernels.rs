//! The kernels, with this processor's vector instructions against the portable ones.

// The kernels are private to the crate, so they are compiled in here, and not all of them are used.
#![allow(dead_code)]

#[path = "../src/engine/kernel/mod.rs"]
mod kernel;

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion};
use kernel::{Form, Isa, Row, ShapeArc, Window};

/// A GSM operator's spectrum, and a typical number of neighbours.
const SLOTS: usize = 64;
const NEIGHBOURS: usize = 100;

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let scrambled = |factor: i32| (0..SLOTS as i32).map(|slot| slot * factor % 1009).collect::<Vec<_>>();
    let (positions, costs, noise, stamps) = (scrambled(1), scrambled(577), scrambled(331), scrambled(101));
    let row = Row { costs: &costs, positions: &positions, own_position: 20, own_gap: 3, own_weight: 50 };
    let arc = |index: usize| ShapeArc { row: (index * SLOTS) as u32, rule: 0, from: 2, len: 5 };
    let (arcs, mut table): (Vec<_>, _) = ((0..NEIGHBOURS).map(arc).collect(), vec![0; NEIGHBOURS * SLOTS]);

    let mut group = criterion.benchmark_group("kernels");
    let mut kinds = vec![Isa::detect(), Isa::PORTABLE];
    kinds.dedup();
    for isa in kinds {
        group.bench_function(BenchmarkId::new("cheapest", isa.name()), |bencher| {
            bencher.iter(|| isa.least(black_box(row), &noise, i32::MAX))
        });
        group.bench_function(BenchmarkId::new("cheapest-not-tabu", isa.name()), |bencher| {
            bencher.iter(|| isa.least_stale(black_box(row), &noise, &stamps, 500, i32::MAX))
        });
        for (name, form) in [("move-step", Form::Step), ("move-ramp", Form::Ramp)] {
            let window = Window { start: 0, positions: &positions, centres: [(10, -1), (40, 1)], form };
            group.bench_function(BenchmarkId::new(name, isa.name()), |bencher| {
                bencher.iter(|| isa.spread(black_box(&mut table), &arcs, &[7], black_box(window)))
            });
        }
    }
    group.finish();
    criterion.final_summary();
}
