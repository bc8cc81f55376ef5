//! Which channels count as a change from the live plan.

use std::ops::Range;

use crate::model::{Channel, Problem};

/// Consecutive transmitters that have a live channel, with the channels on which they make no change.
/// There are none unless changes cost something or are limited.
pub fn stretches(problem: &Problem) -> Vec<(Range<usize>, Vec<Channel>)> {
    let Some(live) = problem.binding_baseline() else {
        return Vec::new();
    };
    // Traffic channels can share their live channels as a set only if no two can land on the same one.
    let distinct = problem.own_channels_differ();
    let mut stretches: Vec<(Range<usize>, Vec<Channel>)> = Vec::new();
    for cell in problem.cell_ids() {
        let trxs = problem.trxs(cell);
        for (trx, channel) in trxs.clone().filter_map(|trx| Some((trx, live.plan.channels[trx]?))) {
            match stretches.last_mut() {
                _ if trx == trxs.start => stretches.push((trx..trx + 1, vec![channel])),
                _ if !distinct[cell.index()] => {
                    let surplus = live.plan.surplus_of(cell).filter(|_| trx + 1 == trxs.end);
                    stretches.push((trx..trx + 1, surplus.chain([channel]).collect()))
                }
                Some((last, _)) if last.end == trx && last.start > trxs.start => last.end += 1,
                _ => {
                    let traffic = trxs.clone().skip(1).filter_map(|trx| live.plan.channels[trx]);
                    stretches.push((trx..trx + 1, traffic.chain(live.plan.surplus_of(cell)).collect()))
                }
            }
        }
    }
    stretches
}
