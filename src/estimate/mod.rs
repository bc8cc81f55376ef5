//! Interference and neighbours from the position, azimuth, beamwidth and height of each antenna.
//!
//! Which cell disturbs which depends mostly on where the antennas stand and point. So a simple model of propagation,
//! sampled on the ground around each mast, ranks the interferers of a cell well enough to plan with. Its result is the
//! share of a cell's users that another cell spoils. Where some cells have measurements, the shares are scaled to match
//! those.

mod calibration;
mod layers;
mod masts;
mod network;
mod radio;

mod survey;

use rayon::prelude::*;

use self::calibration::Calibration;
pub use self::network::Request;
use self::network::{MOST_INTERFERERS, Network, interferers, largest};
use self::survey::Survey;
use crate::error::{Error, Result};
use crate::guard::memory;
use crate::model::{Cost, Price, ProblemBuilder, Relation, Requirement};

/// A neighbour is the next best server for at least this share of a cell's users.
const LEAST_BORDER: f64 = 0.003;
/// Masts are surveyed this many at a time, so that their overlaps are never all in memory.
const BATCH: usize = 1024;

/// Adds the estimated relations to a problem whose cells all have a location.
pub fn add(builder: &mut ProblemBuilder, request: Request) -> Result<()> {
    if request.neighbours > 0 && !builder.draft.has_use_for_handovers() {
        return Err(Error::input(
            "the neighbours under [estimate] would have no effect: state handover under [separation], or remove them",
        ));
    }
    let network = Network::new(&builder.draft, &layers::of(&builder.draft), request);
    let lacking = network.lacks_interference.iter().filter(|&&lacks| lacks).count();
    if lacking == 0 && !network.lacks_neighbours.contains(&true) {
        return Ok(());
    }
    // A list doubles as it grows, and is then sorted.
    let bytes = 3 * lacking * MOST_INTERFERERS * size_of::<Relation>();
    memory::check(bytes as u64, "the estimated interference", "allow the process more")?;

    let survey = Survey::new(&network.antennas);
    let scale = if lacking > 0 {
        Calibration::of(&builder.draft, &network, &survey).ok_or_else(|| {
            Error::input(
                "by their coordinates the measured cells cannot disturb each other, so [estimate] cannot find the \
                 scale of their costs: correct the coordinates, or give every cell measured interference",
            )
        })?
    } else {
        Calibration::SHARES
    };
    let masts: Vec<usize> = (0..survey.masts().len()).collect();
    for batch in masts.chunks(BATCH) {
        let found = batch.par_iter().map(|&mast| relations_at(&network, mast, &survey, scale));
        for Relation { from, to, requirement } in found.collect::<Vec<_>>().into_iter().flatten() {
            let requirement = match (builder.draft.codes, requirement.interference()) {
                (Some(_), Some(_)) if !builder.draft.share_carrier(from, to) => continue,
                (Some(codes), Some([co, _])) => match codes.kind.main_modulus() {
                    Some(modulus) => Requirement::Modulo(modulus, Price::Penalty(co)),
                    None => Requirement::Interference { co, adjacent: Cost::ZERO },
                },
                _ => requirement,
            };
            builder.draft.estimated |= requirement != Requirement::Handover;
            builder.draft.cells[from.index()].has_estimated_neighbours |=
                requirement == Requirement::Handover && builder.draft.codes.is_some();
            builder.relate(from, to, requirement)?;
        }
    }
    Ok(())
}

/// The estimated relations from the cells of one mast.
fn relations_at(network: &Network, mast: usize, survey: &Survey, scale: Calibration) -> Vec<Relation> {
    let cells = &survey.masts()[mast].antennas;
    let mut heard = survey.heard(mast).flat_map(|mast| &mast.antennas);
    if !cells.iter().any(|&cell| network.lacks_neighbours[cell])
        && !heard.any(|&cell| network.lacks_interference[cell])
    {
        return Vec::new();
    }
    let mut relations = Vec::new();
    for (&cell, overlaps) in cells.iter().zip(survey.overlaps(mast)) {
        let relation = |other: usize, requirement| Relation {
            from: network.ids[cell],
            to: network.ids[other],
            requirement,
        };
        for overlap in interferers(&overlaps) {
            if network.lacks_interference[cell] || network.lacks_interference[overlap.other] {
                let costs = scale.interference(overlap, network.traffic[cell]);
                relations.extend(costs.map(|costs| relation(overlap.other, costs)));
            }
        }
        if network.lacks_neighbours[cell] {
            let neighbours =
                largest(&overlaps, |overlap| overlap.border, LEAST_BORDER, network.request.neighbours);
            relations.extend(neighbours.iter().map(|overlap| relation(overlap.other, Requirement::Handover)));
        }
    }
    relations
}
