//! The pair costs once more, laid out in the order in which the kernels read them.

use std::ops::Range;

use super::grid::Grid;
use crate::engine::kernel::{AdjacentArc, CoArc, Form, LANES, ShapeArc};
use crate::engine::work;

/// Spare entries before and after the table, for kernels that overhang a row. One cache line.
pub const MARGIN: usize = 16;

/// Where a class's row starts in the table.
#[inline]
pub fn row_start(class: usize, stride: usize) -> usize {
    MARGIN + class * stride
}

/// What transmitters add to the rows of the table. Each class's arcs of a kind are together, in order of their rows.
pub struct Arcs {
    pub co: Vec<CoArc>,
    /// Whether the co-channel costs between classes have no arcs, and are read from the edges.
    pub has_co_in_edges: bool,
    /// The co-channel and adjacent costs, from each end, whether or not they have arcs.
    pub narrow_costs: usize,
    pub adjacent: Vec<AdjacentArc>,
    pub shaped: Vec<ShapeArc>,
    /// One for each class.
    pub bundles: Vec<Bundle>,
    pub runs: Vec<Run>,
}

/// Shaped arcs from one class that one kernel call can serve.
#[derive(Clone)]
pub struct Run {
    /// How the moving class and its neighbours are seen.
    pub views: [u16; 2],
    pub form: Form,
    /// The arcs reach no further than this many slots.
    pub radius: usize,
    pub arcs: Range<usize>,
}

/// The arcs from one class.
pub struct Bundle {
    co: Range<u32>,
    adjacent: Range<u32>,
    runs: Range<u32>,
    /// The work of placing or lifting a transmitter along them.
    pub effort: u32,
}

impl Run {
    /// The vectors of a row that an arc of this radius touches.
    pub fn vectors(radius: usize, grid: &Grid) -> usize {
        (2 * radius + 1).min(grid.width()).div_ceil(LANES)
    }
}

impl Arcs {
    /// The arcs of a bundle, by kind.
    #[inline(always)]
    pub fn parts(&self, bundle: &Bundle) -> (&[CoArc], &[AdjacentArc], &[Run]) {
        (
            &self.co[widen(&bundle.co)],
            &self.adjacent[widen(&bundle.adjacent)],
            &self.runs[widen(&bundle.runs)],
        )
    }

    /// Makes these arcs the bundle of the next class, which is in so many `products`.
    pub fn add_bundle(
        &mut self,
        [co, adjacent]: [Range<usize>; 2],
        runs: Vec<Run>,
        products: usize,
        grid: &Grid,
    ) {
        let first = self.runs.len();
        self.runs.extend(runs);
        // Whole rows take the lifting and the placing in one pass.
        let touched = |run: &Run| {
            run.arcs.len() * Run::vectors(run.radius, grid) / if run.radius >= grid.width() { 2 } else { 1 }
        };
        let runs = &self.runs[first..];
        let effort =
            work::spread(co.len(), adjacent.len(), runs.len(), runs.iter().map(touched).sum(), products);
        let narrow = |range: Range<usize>| range.start as u32..range.end as u32;
        let runs = narrow(first..self.runs.len());
        self.bundles.push(Bundle { co: narrow(co), adjacent: narrow(adjacent), runs, effort });
    }
}

#[inline(always)]
fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
