//! A position for every cell, including those that have no coordinates.

use std::f64::consts::TAU;

use rstar::RTree;

use crate::model::{CellId, Problem, is_on_earth};
use crate::sorting::Sorting;

/// East and north.
pub type Point = [f64; 2];

/// The distance between sites where there is only one.
const USUAL_DISTANCE: f64 = 500.0;

/// The width of the rows of sites, against their height.
const ASPECT: f64 = 1.5;
/// Coordinates are held within this, so that no distance overflows.
const FURTHEST: f64 = 1e15;

/// For each cell, the one whose coordinates it has: itself, or else the first of its site that has any.
pub fn sources(problem: &Problem, sites: &[Vec<CellId>]) -> Vec<Option<CellId>> {
    let is_located = |cell: &CellId| problem.cell(*cell).location.is_some();
    let mut sources = vec![None; problem.cells.len()];
    for site in sites {
        let first = site.iter().copied().find(is_located);
        site.iter().for_each(|&cell| sources[cell.index()] = Some(cell).filter(is_located).or(first));
    }
    sources
}

/// Sites without coordinates go in rows below the others, with the two ends of a link side by side. A mesh of
/// links that has no coordinates at all goes in a circle, where no link runs through a third site.
pub fn points(
    problem: &Problem,
    sites: &[Vec<CellId>],
    sources: &[Option<CellId>],
    partners: &[Option<CellId>],
) -> Vec<Point> {
    let location = |source: &Option<CellId>| {
        Some(problem.cell((*source)?).location?.map(|at| at.clamp(-FURTHEST, FURTHEST)))
    };
    let mut points: Vec<Point> = sources.iter().map(|source| location(source).unwrap_or_default()).collect();
    let mut adrift: Vec<&Vec<CellId>> =
        sites.iter().filter(|site| sources[site[0].index()].is_none()).collect();
    if adrift.is_empty() {
        return points;
    }
    let known: Vec<Point> = sources.iter().filter_map(location).collect();
    let is_hub = |site: &Vec<CellId>| site.iter().filter(|cell| partners[cell.index()].is_some()).count() > 1;
    let places = if known.is_empty() && sites.iter().any(is_hub) {
        circle(adrift.len())
    } else {
        adrift.order_by_key(|site| {
            partners[site[0].index()].map_or((true, site[0]), |other| (false, other.min(site[0])))
        });
        rows(adrift.len(), known)
    };
    for (site, at) in adrift.into_iter().zip(places) {
        site.iter().for_each(|cell| points[cell.index()] = at);
    }
    points
}

fn circle(count: usize) -> Vec<Point> {
    let place = |index: usize| (TAU * index as f64 / count as f64).sin_cos().into();
    (0..count).map(place).collect()
}

/// The rows are of even length, so that no link is split between two.
fn rows(count: usize, known: Vec<Point>) -> Vec<Point> {
    let least = |axis: usize| known.iter().map(|at| at[axis]).reduce(f64::min).unwrap_or(0.0);
    let (west, south) = (least(0), least(1));
    let columns = ((ASPECT * count as f64).sqrt().ceil() as usize).next_multiple_of(2);
    let step = usual_distance(known);
    let place =
        |index: usize| [west + step * (index % columns) as f64, south - step * (index / columns + 2) as f64];
    (0..count).map(place).collect()
}

/// Whether cells have a latitude and a longitude, which puts their locations in metres.
pub fn is_on_the_globe(problem: &Problem) -> bool {
    let mut places = problem.cells.iter().filter_map(|cell| cell.geographic).peekable();
    places.peek().is_some() && places.all(is_on_earth)
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The median distance from one place to the next.
pub fn usual_distance(mut points: Vec<Point>) -> f64 {
    points.order_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup();
    median(nearest_distances(&points))
}

/// From each point to the nearest other, which is infinitely far if there is none.
pub fn nearest_distances(points: &[Point]) -> Vec<f64> {
    let tree = RTree::bulk_load(points.to_vec());
    let nearest = |&at: &Point| {
        tree.nearest_neighbor_iter(at).nth(1).map_or(f64::INFINITY, |&other| distance(at, other))
    };
    points.iter().map(nearest).collect()
}

pub fn median(mut gaps: Vec<f64>) -> f64 {
    gaps.retain(|gap| gap.is_normal());
    gaps.order_by(f64::total_cmp);
    gaps.get(gaps.len() / 2).copied().unwrap_or(USUAL_DISTANCE)
}
