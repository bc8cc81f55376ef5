//! Turns estimated shares into costs, in whatever unit the measured cells have theirs.

use std::collections::HashMap;

use libm::{exp10, log10};
use rayon::prelude::*;

use super::network::{Network, interferers};
use super::survey::{Overlap, Survey};
use crate::model::{CellId, Cost, Problem, Requirement, limits};

/// At most about this many masts of measured cells are compared with their estimate.
const MASTS_COMPARED: usize = 1000;
/// An estimate deserves no more digits.
const DIGITS: i32 = 3;
const COST_PLACES: i32 = 18;

/// The cost of disturbing one erlang on the same channel, and on the adjacent one.
#[derive(Clone, Copy)]
pub struct Calibration([f64; 2]);

impl Calibration {
    /// For a network without measurements.
    pub const SHARES: Self = Self([1.0; 2]);

    /// The scale at which the measured cells, if they were estimated, would suffer as much from each other as they do.
    /// `None` if they would suffer nothing.
    pub fn of(problem: &Problem, network: &Network, survey: &Survey) -> Option<Self> {
        let measured = measured_sums(problem, network);
        if measured.is_empty() {
            return Some(Self::SHARES);
        }
        let sums_of = |cell: usize| measured.get(&network.ids[cell]);
        let has_measured =
            |&mast: &usize| survey.masts()[mast].antennas.iter().any(|&cell| sums_of(cell).is_some());
        let masts: Vec<usize> = (0..survey.masts().len()).filter(has_measured).collect();
        let compared: Vec<usize> =
            masts.iter().copied().step_by(masts.len().div_ceil(MASTS_COMPARED)).collect();
        let overlaps: Vec<_> = compared.par_iter().map(|&mast| survey.overlaps(mast)).collect();

        let (mut real, mut estimated) = ([0.0; 2], [0.0; 2]);
        let cells = compared.iter().flat_map(|&mast| &survey.masts()[mast].antennas);
        for (&cell, overlaps) in cells.zip(overlaps.iter().flatten()) {
            let Some(&sums) = sums_of(cell) else { continue };
            add(&mut real, sums);
            for overlap in
                interferers(overlaps).iter().filter(|overlap| !network.lacks_interference[overlap.other])
            {
                add(
                    &mut estimated,
                    [overlap.co, overlap.adjacent].map(|share| share * network.traffic[cell]),
                );
            }
        }
        (estimated[0] > 0.0).then(|| Self([0, 1].map(|kind| real[kind] / estimated[kind])))
    }

    /// `None` if it costs nothing.
    pub fn interference(self, overlap: Overlap, traffic: f64) -> Option<Requirement> {
        let [co, adjacent] =
            [overlap.co * self.0[0], overlap.adjacent * self.0[1]].map(|cost| rounded(cost * traffic));
        (co.max(adjacent) > Cost::ZERO).then_some(Requirement::Interference { co, adjacent })
    }
}

fn add(sums: &mut [f64; 2], costs: [f64; 2]) {
    *sums = [sums[0] + costs[0], sums[1] + costs[1]];
}

/// What each measured cell suffers in all, from the cells that it can clash with.
fn measured_sums(problem: &Problem, network: &Network) -> HashMap<CellId, [f64; 2]> {
    let layer = |id: CellId| network.ids.binary_search(&id).ok().map(|cell| network.antennas[cell].layer);
    let mut sums = HashMap::new();
    for relation in &problem.relations {
        if let Some(costs) = relation.requirement.interference()
            && relation.from != relation.to
            && layer(relation.from).is_some_and(|own| layer(relation.to) == Some(own))
        {
            let costs = costs.map(|cost| cost.0 as f64 / Cost::whole(1).0 as f64);
            add(sums.entry(relation.from).or_default(), costs);
        }
    }
    sums
}

fn rounded(cost: f64) -> Cost {
    let cost = cost.min(limits::COST as f64);
    // The power of ten of the last digit, which a cost has to be able to hold.
    let last = (log10(cost).floor() as i32).max(DIGITS - 1 - COST_PLACES) + 1 - DIGITS;
    Cost((cost / exp10(last.into())).round() as i128 * 10_i128.pow((last + COST_PLACES) as u32))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cost_keeps_three_digits_at_any_size() {
        let cases = [
            (0.123_456, "0.123"),
            (98_765.4, "98800"),
            (4.567e-9, "0.00000000457"),
            (1e-30, "0"),
            (0.0, "0"),
        ];
        for (cost, text) in cases {
            assert_eq!(rounded(cost).to_string(), text);
        }
        assert_eq!(rounded(f64::INFINITY), Cost::whole(limits::COST));
    }
}
