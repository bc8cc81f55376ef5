//! Interference and neighbours from the position, azimuth, beamwidth and height of each antenna.

mod layers;
mod masts;
mod radio;
mod scale;
mod survey;

use rayon::prelude::*;

use self::radio::Antenna;
use self::scale::Scale;
use self::survey::{Overlap, Survey};
use crate::error::Result;
use crate::guard::memory;
use crate::model::{CellId, Price, Problem, ProblemBuilder, Relation, Requirement};
use crate::sorting::Sorting;

/// A cell gets at most this many interferers, and none that spoils less than this share of it.
const MOST_INTERFERERS: usize = 64;
const LEAST_INTERFERENCE: f64 = 0.002;
/// A neighbour is the next best server for at least this share of a cell's users.
const LEAST_BORDER: f64 = 0.003;
/// Masts are surveyed this many at a time, so that their overlaps are never all in memory.
const BATCH: usize = 1024;

/// What is to be estimated, for each cell that no table gives any.
#[derive(Clone, Copy)]
pub struct Request {
    pub interference: bool,
    /// At most, for each cell.
    pub neighbours: usize,
}

/// Adds the estimated relations to a problem whose cells all have a location. Returns what there is to warn of.
pub fn add(builder: &mut ProblemBuilder, mut request: Request) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    if request.neighbours > 0 && !builder.draft.has_use_for_handovers() {
        warnings.push(
            "estimated no neighbours, as they would have no effect: state handover under [separation]".into(),
        );
        request.neighbours = 0;
    }
    let network = Network::new(&builder.draft, &layers::of(&builder.draft), request);
    let lacking = network.lacks_interference.iter().filter(|&&lacks| lacks).count();
    if lacking == 0 && !network.lacks_neighbours.contains(&true) {
        return Ok(warnings);
    }
    // A list doubles as it grows, and is then sorted.
    let bytes = 3 * lacking * MOST_INTERFERERS * size_of::<Relation>();
    memory::check(bytes as u64, "the estimated interference", "allow the process more")?;

    let survey = Survey::new(&network.antennas);
    let scale = if lacking > 0 { Scale::of(&builder.draft, &network, &survey) } else { Some(Scale::SHARES) };
    warnings.extend(scale.is_none().then(|| {
        "the measured interference has nothing in common with the estimate, which could not be brought to its scale: \
         check the cells' coordinates"
            .into()
    }));
    let masts: Vec<usize> = (0..survey.masts().len()).collect();
    for batch in masts.chunks(BATCH) {
        let found =
            batch.par_iter().map(|&mast| network.relations_at(mast, &survey, scale.unwrap_or(Scale::SHARES)));
        for Relation { from, to, requirement } in found.collect::<Vec<_>>().into_iter().flatten() {
            let requirement = match (builder.draft.codes, requirement.interference()) {
                (Some(_), Some(_)) if !builder.draft.share_carrier(from, to) => continue,
                (Some(codes), Some([co, _])) => {
                    Requirement::Modulo(codes.kind.main_modulus(), Price::Penalty(co))
                }
                _ => requirement,
            };
            builder.draft.estimated |= requirement != Requirement::Handover;
            builder.relate(from, to, requirement)?;
        }
    }
    Ok(warnings)
}

/// The cells that are on air. Each list has an entry for each of them.
struct Network {
    request: Request,
    ids: Vec<CellId>,
    antennas: Vec<Antenna>,
    traffic: Vec<f64>,
    /// Whether it is to be estimated.
    lacks_interference: Vec<bool>,
    lacks_neighbours: Vec<bool>,
}

impl Network {
    /// Only cells with the same entry in `layers` can clash.
    fn new(problem: &Problem, layers: &[usize], request: Request) -> Self {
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

    /// The estimated relations from the cells of one mast.
    fn relations_at(&self, mast: usize, survey: &Survey, scale: Scale) -> Vec<Relation> {
        let cells = &survey.masts()[mast].antennas;
        let mut heard = survey.heard(mast).flat_map(|mast| &mast.antennas);
        if !cells.iter().any(|&cell| self.lacks_neighbours[cell])
            && !heard.any(|&cell| self.lacks_interference[cell])
        {
            return Vec::new();
        }
        let mut relations = Vec::new();
        for (&cell, overlaps) in cells.iter().zip(survey.overlaps(mast)) {
            let relation = |other: usize, requirement| Relation {
                from: self.ids[cell],
                to: self.ids[other],
                requirement,
            };
            for overlap in interferers(&overlaps) {
                if self.lacks_interference[cell] || self.lacks_interference[overlap.other] {
                    let costs = scale.interference(overlap, self.traffic[cell]);
                    relations.extend(costs.map(|costs| relation(overlap.other, costs)));
                }
            }
            if self.lacks_neighbours[cell] {
                let neighbours =
                    largest(&overlaps, |overlap| overlap.border, LEAST_BORDER, self.request.neighbours);
                relations
                    .extend(neighbours.iter().map(|overlap| relation(overlap.other, Requirement::Handover)));
            }
        }
        relations
    }
}

fn interferers(overlaps: &[Overlap]) -> Vec<Overlap> {
    largest(overlaps, |overlap| overlap.co, LEAST_INTERFERENCE, MOST_INTERFERERS)
}

/// The `most` overlaps with the largest share, of those with at least the `least`.
fn largest(overlaps: &[Overlap], share: fn(&Overlap) -> f64, least: f64, most: usize) -> Vec<Overlap> {
    let mut kept: Vec<Overlap> = overlaps.iter().filter(|overlap| share(overlap) >= least).copied().collect();
    kept.order_by(|a, b| share(b).total_cmp(&share(a)));
    kept.truncate(most);
    kept
}
