//! Cuts the classes into shares that take about equal work to sweep.

use crate::engine::instance::{Instance, Share};

/// A sweep costs about this much for each transmitter, and this share of what it takes to move it.
const VISIT: f64 = 100.0;
const MOVING: f64 = 0.1;

/// So many shares of at least one class each. The first starts after `offset` of the whole load.
pub fn shares(instance: &Instance, count: usize, offset: f64) -> Vec<Share> {
    let classes = instance.classes.len();
    let load = |class: usize| {
        let effort = f64::from(instance.arcs.whole.of_class[class][0].effort);
        let can_move = instance.domain(class).slots.len() > 1;
        if can_move { f64::from(instance.classes[class].size) * (VISIT + MOVING * effort) } else { 0.0 }
    };
    // The load before each class, twice round.
    let sums: Vec<f64> = (0..2 * classes)
        .scan(0.0, |sum, class| Some(std::mem::replace(sum, *sum + load(class % classes))))
        .collect();
    let after = |fraction: f64| sums.partition_point(|&sum| sum < fraction * sums[classes]);
    let mut cuts = vec![after(offset).min(classes - 1)];
    for share in 1..count {
        let room = cuts[share - 1] + 1..=cuts[0] + classes - (count - share);
        cuts.push(after(offset + share as f64 / count as f64).clamp(*room.start(), *room.end()));
    }
    (0..count)
        .map(|share| Share::between(cuts[share] % classes, cuts[(share + 1) % count] % classes, classes))
        .collect()
}
