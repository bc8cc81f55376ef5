//! Where each cell is drawn, and in what shape. The page's map, KML and GeoJSON all draw from this.

mod links;
mod masts;
mod positions;
mod sectors;

pub use self::links::Link;
use self::masts::Masts;
pub use self::positions::{Point, is_on_the_globe};
pub use self::sectors::Sector;
use super::results::Bands;
use crate::model::{CellId, Problem};

/// How one cell is drawn.
#[derive(Clone, Copy)]
pub struct Symbol {
    /// The cell whose coordinates it has: itself or another of its site. Without one, `at` is made up.
    pub located_by: Option<CellId>,
    pub at: Point,
    /// The same number for all cells that stand together.
    pub mast: usize,
    /// How far the mast's sectors may reach without touching another's.
    pub radius: f64,
    pub shape: Shape,
}

#[derive(Clone, Copy)]
pub enum Shape {
    Sector(Sector),
    Link(Link),
}

/// A symbol for each cell.
pub fn symbols(problem: &Problem) -> Vec<Symbol> {
    let (sites, partners) = (problem.sites(), links::partners(problem));
    let located_by = positions::sources(problem, &sites);
    let points = positions::points(problem, &sites, &located_by, &partners);
    let (masts, bands) = (Masts::new(problem, &sites, &points), Bands::new(problem));
    let mut shapes: Vec<Option<Shape>> =
        links::links(&partners, &masts, &located_by).into_iter().map(|link| link.map(Shape::Link)).collect();
    let has_azimuths = problem.cells.iter().any(|cell| cell.azimuth.is_some());
    for mut cells in masts.cells() {
        cells.retain(|cell| shapes[cell.index()].is_none());
        for (cell, sector) in sectors::arrange(problem, &bands, &cells, has_azimuths) {
            shapes[cell.index()] = Some(Shape::Sector(sector));
        }
    }
    let symbol = |(cell, shape): (usize, Option<Shape>)| Symbol {
        located_by: located_by[cell],
        at: points[cell],
        mast: masts.of_cell[cell],
        radius: masts.radii[masts.of_cell[cell]],
        shape: shape.expect("a cell that is no link is a sector"),
    };
    shapes.into_iter().enumerate().map(symbol).collect()
}

#[cfg(test)]
mod tests;
