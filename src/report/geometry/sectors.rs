//! Arranges the cells of one mast so that none hides another.
//!
//! Those without a direction share a disc in the middle. The others point their own way, in rings around it: one
//! for each band, with the first band outermost, and a further one for a cell that points where another does.
//! A sector that has nothing between it and the mast reaches all the way in.

use crate::model::{Cell, CellId, Problem};
use crate::report::results::Bands;
use crate::sorting::Sorting;

const FULL_TURN: f64 = 360.0;
/// The beamwidth of a cell that states none, in degrees.
const USUAL_BEAMWIDTH: f64 = 65.0;
/// A narrower beam is drawn this wide, so that it can be seen and clicked.
const LEAST_WIDTH: f64 = 12.0;
/// Cells whose azimuths differ by less go in different rings. Others are narrowed until they fit in one.
const LEAST_TURN: f64 = 25.0;
/// The radius of the disc where other cells have azimuths, as a share of the mast's.
const DISC: f64 = 0.4;
/// The innermost ring is this much deeper than the others, as it has the least area.
const FIRST_RING_EXTRA: f64 = 0.6;

/// A part of a ring. The angles are in degrees clockwise from north, and the radii are shares of the mast's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sector {
    pub bearing: f64,
    pub width: f64,
    pub inner: f64,
    pub outer: f64,
}

/// The cells of one ring, with their azimuths.
type Ring = Vec<(CellId, f64)>;

/// `has_azimuths` is about the whole network.
pub fn arrange(
    problem: &Problem,
    bands: &Bands,
    cells: &[CellId],
    has_azimuths: bool,
) -> Vec<(CellId, Sector)> {
    let undirected: Vec<CellId> =
        cells.iter().copied().filter(|&cell| direction(problem.cell(cell)).is_none()).collect();
    let (disc, width) = (if has_azimuths { DISC } else { 1.0 }, FULL_TURN / undirected.len() as f64);
    let slice = |(index, &cell): (usize, &CellId)| {
        (cell, Sector { bearing: index as f64 * width, width, inner: 0.0, outer: disc })
    };
    let mut sectors: Vec<_> = undirected.iter().enumerate().map(slice).collect();

    let rings = rings(problem, bands, cells);
    let (start, extra) = if undirected.is_empty() { (0.0, FIRST_RING_EXTRA) } else { (disc, 0.0) };
    let edge = |ring: usize| match ring {
        0 => start,
        _ => start + (1.0 - start) * (ring as f64 + extra) / (rings.len() as f64 + extra),
    };
    for (place, ring) in rings.iter().rev().enumerate() {
        for &(cell, bearing) in ring {
            let others = ring.iter().filter(|other| other.0 != cell);
            let room = others.map(|other| turn(bearing, other.1)).fold(FULL_TURN, f64::min);
            let width = problem.cell(cell).beamwidth.unwrap_or(USUAL_BEAMWIDTH).clamp(LEAST_WIDTH, room);
            let covers = |(_, other): &(CellId, Sector)| {
                other.outer <= edge(place) && turn(bearing, other.bearing) <= (width + other.width) / 2.0
            };
            let inner = if sectors.iter().rev().any(covers) { edge(place) } else { 0.0 };
            sectors.push((cell, Sector { bearing, width, inner, outer: edge(place + 1) }));
        }
    }
    sectors
}

/// Site databases give indoor and omnidirectional cells an azimuth too, which means nothing.
fn direction(cell: &Cell) -> Option<f64> {
    cell.azimuth.filter(|_| !cell.indoor && cell.beamwidth.is_none_or(|width| width < FULL_TURN))
}

/// Outermost first.
fn rings(problem: &Problem, bands: &Bands, cells: &[CellId]) -> Vec<Ring> {
    /// A cell tries only so many rings, so that a crowd on one mast takes no quadratic time.
    const TRIED: usize = 16;
    let mut directed: Ring =
        cells.iter().filter_map(|&cell| Some((cell, direction(problem.cell(cell))?))).collect();
    directed.order_by_key(|&(cell, _)| bands.of(cell));
    let of_band = |cells: &[(CellId, f64)]| {
        let mut rings: Vec<Ring> = Vec::new();
        for &(cell, azimuth) in cells {
            let has_room = |ring: &&mut Ring| ring.iter().all(|other| turn(azimuth, other.1) >= LEAST_TURN);
            let first = rings.len().saturating_sub(TRIED);
            match rings[first..].iter_mut().find(has_room) {
                Some(ring) => ring.push((cell, azimuth)),
                None => rings.push(vec![(cell, azimuth)]),
            }
        }
        rings
    };
    directed.chunk_by(|a, b| bands.of(a.0) == bands.of(b.0)).flat_map(of_band).collect()
}

/// The angle between two bearings, from 0 to 180.
pub fn turn(a: f64, b: f64) -> f64 {
    let angle = (a - b).rem_euclid(FULL_TURN);
    angle.min(FULL_TURN - angle)
}
