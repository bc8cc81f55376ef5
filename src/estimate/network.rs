//! The cells as the estimate sees them, and which of their relations are missing.

use super::radio::Antenna;
use super::survey::Overlap;
use crate::model::{CellId, Problem, Requirement};
use crate::sorting::Sorting;

/// A cell gets at most this many interferers, and none that spoils less than this share of it.
pub const MOST_INTERFERERS: usize = 64;
const LEAST_INTERFERENCE: f64 = 0.002;

/// What is to be estimated, for each cell that no table gives any.
#[derive(Clone, Copy)]
pub struct Request {
    pub interference: bool,
    /// At most, for each cell.
    pub neighbours: usize,
}

/// The cells that are on air. Each list has an entry for each of them.
pub struct Network {
    pub request: Request,
    pub ids: Vec<CellId>,
    pub antennas: Vec<Antenna>,
    pub traffic: Vec<f64>,
    /// Whether it is to be estimated.
    pub lacks_interference: Vec<bool>,
    pub lacks_neighbours: Vec<bool>,
}

impl Network {
    /// Only cells with the same entry in `layers` can clash.
    pub fn new(problem: &Problem, layers: &[usize], request: Request) -> Self {
        let site_of = problem.site_numbers();
        let ids: Vec<CellId> = problem.cell_ids().filter(|&id| problem.cell(id).demand > 0).collect();
        let antenna = |&id: &CellId| {
            let cell = problem.cell(id);
            Antenna {
                position: cell.location.expect("an estimate's reader refuses a cell without one"),
                azimuth: cell.azimuth,
                beamwidth: cell.beamwidth,
                height: cell.height,
                indoor: cell.indoor,
                site: site_of[id.index()] as usize,
                layer: layers[id.index()],
            }
        };
        let lacks = |is_asked_for: bool, is_one: fn(Requirement) -> bool| {
            let mut lacks = vec![is_asked_for; problem.cells.len()];
            for relation in problem.relations.iter().filter(|relation| is_one(relation.requirement)) {
                (lacks[relation.from.index()], lacks[relation.to.index()]) = (false, false);
            }
            ids.iter().map(|id| lacks[id.index()]).collect()
        };
        Self {
            request,
            antennas: ids.iter().map(antenna).collect(),
            traffic: ids.iter().map(|&id| problem.cell(id).traffic.unwrap_or(1.0)).collect(),
            lacks_interference: lacks(request.interference, |rule| rule.interference().is_some()),
            lacks_neighbours: lacks(request.neighbours > 0, |rule| rule == Requirement::Handover),
            ids,
        }
    }
}

pub fn interferers(overlaps: &[Overlap]) -> Vec<Overlap> {
    largest(overlaps, |overlap| overlap.co, LEAST_INTERFERENCE, MOST_INTERFERERS)
}

/// The `most` overlaps with the largest share, of those with at least the `least`.
pub fn largest(overlaps: &[Overlap], share: fn(&Overlap) -> f64, least: f64, most: usize) -> Vec<Overlap> {
    let mut kept: Vec<Overlap> = overlaps.iter().filter(|overlap| share(overlap) >= least).copied().collect();
    kept.order_by(|a, b| share(b).total_cmp(&share(a)));
    kept.truncate(most);
    kept
}
