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
    /// Whether it is `3c - 2a` that has to keep away from `b`. Then too, `c` and `d` are the same.
    pub is_fifth_order: bool,
}

impl Product {
    /// A hard one of the third order.
    pub(super) fn hard(trxs: [u32; 4], separation: Distance) -> Self {
        Self { trxs, separation, penalty: None, is_fifth_order: false }
    }

    /// The factors of the four channels in the sum that has to keep away from 0. That of `b` is always 1.
    pub fn factors(&self) -> [i64; 4] {
        if self.is_fifth_order { [2, 1, -2, -1] } else { [1, 1, -1, -1] }
    }

    /// How far the product falls from the transmitter that it could hit.
    pub fn distance(&self, channels: [Channel; 4]) -> Distance {
        Distance(self.factors().iter().zip(channels).map(|(factor, at)| factor * at.0).sum::<i64>().abs())
    }
}
