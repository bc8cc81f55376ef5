//! Groups the cells that stand together, and gives each group the room that its neighbours leave.
//!
//! Sites will not do for this: one site may have antennas far apart, and two may share a roof.

use std::collections::HashMap;

use super::positions::{distance, median, nearest_distances, usual_distance};
use super::{Point, is_on_the_globe};
use crate::model::{CellId, Problem};

/// Cells stand together if they are closer than this share of the usual distance between sites.
const TOGETHER: f64 = 0.03;
/// Or closer than this, where the unit is known: each antenna on a roof may have been surveyed on its own.
const ROOF_METRES: f64 = 25.0;
/// A mast's share of the way to the nearest other. With [`TOGETHER`] it stays under a half.
const ROOM: f64 = 0.46;
/// A lonely mast counts as no further from the others than this many times the usual distance.
const LONELY: f64 = 4.0;

pub struct Masts {
    pub of_cell: Vec<usize>,
    pub radii: Vec<f64>,
}

impl Masts {
    /// `points` has each cell's position.
    pub fn new(problem: &Problem, sites: &[Vec<CellId>], points: &[Point]) -> Self {
        let site_points: Vec<Point> = sites.iter().map(|site| points[site[0].index()]).collect();
        let reach = (TOGETHER * usual_distance(site_points)).max(if is_on_the_globe(problem) {
            ROOF_METRES
        } else {
            0.0
        });
        let (of_cell, masts) = gather(points, reach);
        let gaps = nearest_distances(&masts);
        let most = LONELY * median(gaps.clone());
        Self { of_cell, radii: gaps.into_iter().map(|gap| ROOM * gap.min(most)).collect() }
    }

    /// The cells of each mast.
    pub fn cells(&self) -> Vec<Vec<CellId>> {
        let mut cells = vec![Vec::new(); self.radii.len()];
        (0..).zip(&self.of_cell).for_each(|(cell, &mast)| cells[mast].push(CellId(cell)));
        cells
    }
}

/// Each point joins a mast within `reach`, or else starts one. Returns the mast of each, and where the masts are.
fn gather(points: &[Point], reach: f64) -> (Vec<usize>, Vec<Point>) {
    let (mut masts, mut squares) = (Vec::<Point>::new(), HashMap::<[i64; 2], Vec<usize>>::new());
    let mut join = |at: Point| {
        let [column, row] = at.map(|coordinate| (coordinate / reach).floor() as i64);
        let around = (0..9).map(|n| [column.wrapping_add(n % 3 - 1), row.wrapping_add(n / 3 - 1)]);
        let mut near = around.filter_map(|square| squares.get(&square)).flatten().copied();
        near.find(|&mast| distance(masts[mast], at) <= reach).unwrap_or_else(|| {
            squares.entry([column, row]).or_default().push(masts.len());
            masts.push(at);
            masts.len() - 1
        })
    };
    (points.iter().map(|&at| join(at)).collect(), masts)
}
