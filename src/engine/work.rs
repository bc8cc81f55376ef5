//! Counted work. One unit is about a nanosecond of a current core, so budgets need no clock.

use super::kernel::LANES;

/// Trying one swap.
pub const SWAP_TRIAL: u64 = 18;
/// Working out what one pair of transmitters pays.
pub const PAIR: u64 = 4;
/// Drawing a random slot.
pub const DRAW: u64 = 10;
/// Working out the change from one move.
pub const DELTA: u64 = 12;
/// Finding the bond between two classes.
pub const LOOKUP: u64 = 18;

/// Adding a transmitter to its neighbours' rows, or taking it out.
pub fn spread(co_arcs: usize, adjacent_arcs: usize, runs: usize, vectors: usize, products: usize) -> u32 {
    (22 + co_arcs + 3 * (adjacent_arcs + vectors) / 2 + 9 * runs + 21 * products) as u32
}

/// Finding the cheapest of so many slots.
#[inline]
pub fn scan(slots: usize) -> u64 {
    (27 + 3 * slots / (2 * LANES)) as u64
}
