//! The kernels, with this processor's vector instructions against the portable ones.

// The kernels are private to the crate, so they are compiled in here, and not all of them are used.
#![allow(dead_code)]

#[path = "../src/engine/kernel/mod.rs"]
mod kernel;
mod timing;

use std::hint::black_box;

use kernel::{Form, Isa, Row, ShapeArc, TILE, Vector, Window};
use timing::time;

/// A GSM operator's spectrum, and a typical number of neighbours.
const SLOTS: usize = 64;
const NEIGHBOURS: usize = 100;

fn main() {
    let scrambled = |factor: i32| (0..SLOTS as i32).map(|slot| slot * factor % 1009).collect::<Vec<_>>();
    let (positions, costs, noise, stamps) = (scrambled(1), scrambled(577), scrambled(331), scrambled(101));
    let row = Row { costs: &costs, positions: &positions, own_position: 20, own_gap: 3, own_weight: 50 };
    let arc = |index: usize| ShapeArc { row: (index * SLOTS) as u32, rule: 0, from: 2, len: 5 };
    let (arcs, mut table): (Vec<_>, _) = ((0..NEIGHBOURS).map(arc).collect(), vec![0; NEIGHBOURS * SLOTS]);

    let tile = vec![Vector([7; TILE]); SLOTS];

    let mut kinds = vec![Isa::detect(), Isa::PORTABLE];
    kinds.dedup();
    for isa in kinds {
        let label = |kernel: &str| format!("{kernel}, {}", isa.name());
        time(&label("cheapest"), || isa.least(black_box(row), &noise, i32::MAX));
        time(&label("cheapest-not-tabu"), || isa.least_stale(black_box(row), &noise, &stamps, 500, i32::MAX));
        time(&label("cheapest-of-a-tile"), || isa.cheapest_rows(black_box(&tile), black_box(&tile)));
        for (name, form) in [("move-step", Form::Step), ("move-ramp", Form::Ramp)] {
            let window = Window { start: 0, positions: &positions, centres: [(10, -1), (40, 1)], form };
            time(&label(name), || isa.spread(black_box(&mut table), &arcs, &[7], black_box(window)));
        }
    }
}
