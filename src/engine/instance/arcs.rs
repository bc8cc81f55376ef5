//! The pair costs once more, laid out in the order in which the kernels read them.

use std::ops::Range;
use std::sync::Arc;

use super::grid::Grid;
use super::lists::Lists;
use super::share::Share;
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
    pub adjacent: Vec<AdjacentArc>,
    pub shaped: Vec<ShapeArc>,
    /// One bundle for each class, with all its arcs.
    pub whole: Arc<Bundles>,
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

/// The arcs from one class into some consecutive rows.
#[derive(Clone)]
pub struct Bundle {
    co: Range<u32>,
    adjacent: Range<u32>,
    runs: Range<u32>,
    /// The work of placing or lifting a transmitter along them.
    pub effort: u32,
}

/// For each class, the arcs that lead into the rows which one state keeps current.
#[derive(Default)]
pub struct Bundles {
    pub of_class: Lists<Bundle>,
    runs: Vec<Run>,
}

impl Run {
    /// The vectors of a row that an arc of this radius touches.
    pub fn vectors(radius: usize, grid: &Grid) -> usize {
        (2 * radius + 1).min(grid.width()).div_ceil(LANES)
    }
}

impl Bundle {
    #[inline(always)]
    pub fn parts<'a>(
        &self,
        arcs: &'a Arcs,
        bundles: &'a Bundles,
    ) -> (&'a [CoArc], &'a [AdjacentArc], &'a [Run]) {
        (&arcs.co[widen(&self.co)], &arcs.adjacent[widen(&self.adjacent)], &bundles.runs[widen(&self.runs)])
    }

    fn is_empty(&self) -> bool {
        self.co.is_empty() && self.adjacent.is_empty() && self.runs.is_empty()
    }
}

impl Bundles {
    /// Makes a bundle of these arcs, for a class that is in so many `products`.
    pub fn bundle(
        &mut self,
        [co, adjacent]: [Range<usize>; 2],
        runs: impl Iterator<Item = Run>,
        products: usize,
        grid: &Grid,
    ) -> Bundle {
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
        Bundle { co: narrow(co), adjacent: narrow(adjacent), runs: narrow(first..self.runs.len()), effort }
    }
}

impl Arcs {
    /// The arcs into the rows of a share, from the classes that `may_reach` it. Its own classes always get a bundle.
    pub fn leading_into(&self, share: Share, may_reach: &[bool], grid: &Grid) -> Bundles {
        let mut bundles = Bundles::default();
        for (class, &may_reach) in may_reach.iter().enumerate() {
            let mut found = Vec::new();
            for classes in share.ranges().filter(|_| may_reach) {
                let rows = [classes.start, classes.end].map(|class| row_start(class, grid.stride) as u32);
                let whole = &self.whole.of_class[class][0];
                let co = within(&self.co, widen(&whole.co), rows, |arc| arc.row);
                let adjacent = within(&self.adjacent, widen(&whole.adjacent), rows, |arc| arc.row);
                let cut = |run: &Run| Run {
                    arcs: within(&self.shaped, run.arcs.clone(), rows, |arc| arc.row),
                    ..*run
                };
                let runs =
                    self.whole.runs[widen(&whole.runs)].iter().map(cut).filter(|run| !run.arcs.is_empty());
                let bundle = bundles.bundle([co, adjacent], runs, 0, grid);
                found.extend((classes.contains(&class) || !bundle.is_empty()).then_some(bundle));
            }
            bundles.of_class.push(found);
        }
        bundles
    }
}

#[inline(always)]
fn widen(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

/// The part of a range of arcs whose rows start from the first of `rows` up to the second.
fn within<T>(arcs: &[T], range: Range<usize>, rows: [u32; 2], row: impl Fn(&T) -> u32) -> Range<usize> {
    let [start, end] =
        rows.map(|from| range.start + arcs[range.clone()].partition_point(|arc| row(arc) < from));
    start..end
}
