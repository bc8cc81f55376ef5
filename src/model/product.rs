//! Rules on three or four transmitters at once, and the triples that state such rules one by one.

use serde::{Deserialize, Serialize};

use super::{CellId, Channel, Cost, Distance};

/// Needs `|a + b - 2c|` to be at least `separation`, for every three different transmitters of these cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Triple {
    pub cells: [CellId; 3],
    pub separation: Distance,
    /// `None` for a hard rule.
    pub penalty: Option<Cost>,
}

/// Needs `|a + b - c - d|` to be at least `separation`. In a two-signal product, `c` and `d` are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Product {
    pub trxs: [u32; 4],
    pub separation: Distance,
    /// `None` for a hard rule.
    pub penalty: Option<Cost>,
}

impl Product {
    /// How far the product falls from the transmitter that it could hit.
    pub fn distance([a, b, c, d]: [Channel; 4]) -> Distance {
        Distance((a.0 + b.0 - c.0 - d.0).abs())
    }
}
