//! The bonds once more, laid out in the order in which the kernels read them.

use std::ops::Range;

use super::lists::Lists;
use crate::engine::kernel::{AdjacentArc, CoArc, Form, ShapeArc};

/// Spare entries before and after the table, for kernels that overhang a row. One cache line.
pub const MARGIN: usize = 16;

/// Where a class's row starts in the table.
#[inline]
pub fn row_start(class: usize, stride: usize) -> usize {
    MARGIN + class * stride
}

/// Arcs from one class that one kernel call can serve.
pub struct Run {
    /// How the moving class and its neighbours are seen.
    pub views: [u16; 2],
    pub form: Form,
    /// The arcs reach no further than this many slots.
    pub radius: usize,
    /// A stretch of [`Arcs::shaped`].
    pub arcs: Range<usize>,
}

/// What a member of each class adds to the rows of the table.
pub struct Arcs {
    pub co: Lists<CoArc>,
    pub adjacent: Lists<AdjacentArc>,
    pub runs: Lists<Run>,
    pub shaped: Vec<ShapeArc>,
    /// The work of placing or lifting a member of each class.
    pub effort: Vec<u32>,
}
