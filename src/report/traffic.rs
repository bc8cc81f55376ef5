//! How much traffic a plan exposes to interference.
//!
//! A cell's traffic is spread evenly over those of its transmitters that have a channel. Of what one of them
//! carries, each transmitter on the same or an adjacent channel spoils the share that its relation states. The
//! shares add, as they do in the cost, but only up to the whole. So the result is in erlangs, which the cost is
//! not: that counts a cell's whole traffic once for each of its transmitters.

use std::iter::Sum;

use crate::model::{CellId, Channel, Plan, Problem, Requirement};

/// In erlangs.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Traffic {
    pub carried: f64,
    pub interfered: f64,
}

impl Traffic {
    /// From 0 to 1.
    pub fn share(self) -> f64 {
        if self.carried > 0.0 { self.interfered / self.carried } else { 0.0 }
    }

    /// For each cell, or `None` if the problem states no traffic or no interference, or is one of codes. An
    /// estimate ranks interferers, but its level may be out tenfold, so it gives no share either. A cell that states no
    /// traffic or has no channel carries none.
    pub fn by_cell(problem: &Problem, plan: &Plan) -> Option<Vec<Self>> {
        problem
            .cells
            .iter()
            .find(|cell| cell.traffic.is_some() && problem.codes.is_none() && !problem.estimated)?;
        let on_air: Vec<Vec<Channel>> = problem.cell_ids().map(|cell| on_air(problem, plan, cell)).collect();
        let of_cell = |(cell, exposures): (CellId, Vec<f64>)| match problem.cell(cell).traffic {
            Some(carried) if !exposures.is_empty() => {
                let capped: f64 = exposures.iter().map(|exposure| exposure.min(carried)).sum();
                Self { carried, interfered: capped / exposures.len() as f64 }
            }
            _ => Self::default(),
        };
        Some(problem.cell_ids().zip(exposures(problem, &on_air)?).map(of_cell).collect())
    }
}

impl Sum for Traffic {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            carried: sum.carried + part.carried,
            interfered: sum.interfered + part.interfered,
        })
    }
}

/// A cell's channels, in order.
fn on_air(problem: &Problem, plan: &Plan, cell: CellId) -> Vec<Channel> {
    let mut channels: Vec<Channel> = plan.channels[problem.trxs(cell)].iter().flatten().copied().collect();
    channels.sort_unstable();
    channels
}

/// The interference that each transmitter on air suffers, if the problem states any. Like every such cost, it has
/// been multiplied by the traffic of the victim's cell.
fn exposures(problem: &Problem, on_air: &[Vec<Channel>]) -> Option<Vec<Vec<f64>>> {
    let mut exposures: Vec<Vec<f64>> = on_air.iter().map(|channels| vec![0.0; channels.len()]).collect();
    let (step, mut is_stated) = (problem.spectrum.step.0, false);
    for relation in &problem.relations {
        let Requirement::Interference { co, adjacent } = relation.requirement else { continue };
        is_stated = true;
        let (victim, others) = (relation.from.index(), &on_air[relation.to.index()]);
        let count = |at: i64| {
            others.partition_point(|other| other.0 <= at) - others.partition_point(|other| other.0 < at)
        };
        for (exposure, &Channel(at)) in exposures[victim].iter_mut().zip(&on_air[victim]) {
            let sharers = count(at) - usize::from(relation.from == relation.to);
            let beside = count(at - step) + count(at + step);
            if sharers + beside > 0 {
                *exposure += co.to_f64() * sharers as f64 + adjacent.to_f64() * beside as f64;
            }
        }
    }
    is_stated.then_some(exposures)
}
