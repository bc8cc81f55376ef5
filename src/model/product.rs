//! Intermodulation: rules on three or four transmitters at once.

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

/// Keeps third-order products away from every other transmitter.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Intermodulation {
    pub margin: Distance,
    /// Whether only transmitters on one site mix.
    pub within_site: bool,
    /// Whether `a + b - c` counts as well as `2a - b`.
    pub three_signal: bool,
}

/// Needs `|a + b - c - d|` to be at least `separation`. In a two-signal product, `c` and `d` are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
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

impl Intermodulation {
    /// The number of products among `n` transmitters.
    pub fn count(&self, n: usize) -> u128 {
        let less = |k| n.saturating_sub(k) as u128;
        let two_signal = less(0) * less(1) * less(2) / 2;
        two_signal + if self.three_signal { two_signal * less(3) / 4 } else { 0 }
    }

    /// Adds the products among `trxs`, which ascend.
    pub fn expand(&self, trxs: &[u32], products: &mut Vec<Product>) {
        let mut add = |trxs| products.push(Product { trxs, separation: self.margin, penalty: None });
        for (i, &a) in trxs.iter().enumerate() {
            for (j, &b) in trxs.iter().enumerate().skip(i + 1) {
                for (k, &c) in trxs.iter().enumerate().skip(j + 1) {
                    [[a, b, c, c], [a, c, b, b], [b, c, a, a]].into_iter().for_each(&mut add);
                    for &d in trxs.iter().skip(k + 1).filter(|_| self.three_signal) {
                        [[a, b, c, d], [a, c, b, d], [a, d, b, c]].into_iter().for_each(&mut add);
                    }
                }
            }
        }
    }
}
