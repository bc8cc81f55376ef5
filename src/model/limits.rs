//! The largest problems that are accepted.

use crate::error::{Error, Result};

/// Transmitters in a problem, and cells too.
pub const TRANSMITTERS: usize = 1_000_000;
/// Channels in a spectrum.
pub const CHANNELS: usize = 65_536;
/// Transmitters whose signals mix with each other.
pub const MIXING: usize = 1000;
/// A priority.
pub const PRIORITY: u64 = 1_000_000_000_000;
/// Relations, and the products of triples. For a search, also the pairs of cells that a site or a spacing keeps apart.
pub const RULES: usize = 100_000_000;
/// A channel number, frequency or distance. Four of them still add up within 64 bits.
pub const CHANNEL_VALUE: i64 = 1_000_000_000_000;
/// A single cost.
pub const COST: u64 = 1_000_000_000_000_000;
/// The cost of breaking every rule at once, which has to fit a 128-bit count of 1e-18.
pub const TOTAL_COST: u64 = 10_000_000_000_000_000_000;

/// Refuses a count above its limit, by name.
pub fn check(count: u128, limit: usize, what: &str) -> Result<()> {
    if count > limit as u128 {
        return Err(Error::input(format!("{count} {what} are more than the limit of {limit}")));
    }
    Ok(())
}
