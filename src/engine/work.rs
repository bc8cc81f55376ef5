//! Counted work. One unit is about a nanosecond of a current core, so budgets need no clock.
//!
//! The figures were fitted to timings of each operation. Changing one changes the plan that a seed gives.

use super::kernel::LANES;

/// Working out what one pair of transmitters pays.
pub const PAIR: u64 = 4;
/// Drawing a random slot.
pub const DRAW: u64 = 10;
/// Working out the change from one move.
pub const DELTA: u64 = 12;
/// Finding the pair cost between two classes.
pub const LOOKUP: u64 = 18;
/// Looking at one rule's weight.
pub const WEIGHT: u64 = 2;
/// Checking whether a transmitter's slot is still open.
pub const EVICTION: u64 = 10;

/// Counting one transmitter towards the spectrum that a plan takes.
pub const MEASURE: u64 = 3;

/// Making one pair of thresholds for a temperature.
pub const THRESHOLD: u64 = 3;
/// Coming to a transmitter in a sweep, whether or not it rests.
pub const VISIT: u64 = 6;
/// Trying one swap.
pub const SWAP_TRIAL: u64 = 18;
/// Entering a transmitter in the list of its slot.
pub const OCCUPANT: u64 = 8;

/// Finding the cheapest of so many rows for a whole tile, and picking which of its transmitters to visit.
#[inline]
pub fn tile_scan(rows: usize, transmitters: usize) -> u64 {
    (20 + rows / 2 + transmitters / 2) as u64
}

/// Offering a transmitter on tiles its draw and its steps.
pub const TILE_VISIT: u64 = 3;
/// Trying a batch of swaps there.
pub const TILE_SWAPS: u64 = 26;

/// Making the tiles' thresholds for a temperature.
pub const TILE_NOISE: u64 = 3000;
/// Changing the weight of a rule there.
pub const TILE_WEIGHT: u64 = 150;

/// Moving a transmitter on tiles along so many arcs.
#[inline]
pub fn tile_move(arcs: usize) -> u64 {
    (25 + arcs) as u64
}

/// Laying out the tiles' arcs for so many edges.
pub fn tile_arcs(edges: usize) -> u64 {
    16 * edges as u64
}

/// Adding a transmitter to its neighbours' rows, or taking it out.
pub fn spread(co_arcs: usize, adjacent_arcs: usize, runs: usize, vectors: usize, products: usize) -> u32 {
    (22 + co_arcs + 3 * (adjacent_arcs + vectors) / 2 + 9 * runs + 21 * products) as u32
}

/// Finding the cheapest of so many slots.
#[inline]
pub fn scan(slots: usize) -> u64 {
    (27 + 3 * slots / (2 * LANES)) as u64
}

/// Adding to one stretch of a row.
#[inline]
pub fn add_to_row(slots: usize) -> u64 {
    scan(slots) * 2 / 3
}

/// Marking the closed slots of every row.
pub fn block_slots(rows: usize, stride: usize) -> u64 {
    rows as u64 * scan(stride) / 2
}

/// Revising so many entries for a new penalty on changes.
pub fn change_penalty(entries: usize) -> u64 {
    entries as u64 / 3
}

/// Checking one transmitter against so many others under one rule.
#[inline]
pub fn conflicts(others: usize) -> u64 {
    PAIR + (others / LANES) as u64
}

/// Copying a plan.
#[inline]
pub fn copy(transmitters: usize) -> u64 {
    transmitters as u64 / 16
}

/// Finding how far apart two plans are.
pub fn distance(transmitters: usize) -> u64 {
    6 * transmitters as u64
}

/// Pricing one member of a cluster against everyone on its two slots.
#[inline]
pub fn cluster_member(occupants: usize) -> u64 {
    30 + 9 * occupants as u64
}

/// Choosing a repair among the moves of so many transmitters, their scans aside.
pub fn repair(culprits: usize) -> u64 {
    90 + 38 * culprits as u64
}

/// Finding the best of all best moves.
pub fn best_move(buckets: usize) -> u64 {
    40 + buckets as u64 / 2
}

/// Lowering the bounds on best moves from three slots in the rows of so many consecutive transmitters.
pub fn lower_bounds(transmitters: usize) -> u64 {
    (6 + 2 * transmitters) as u64
}

/// Looking at so many slots in one transmitter's row.
pub fn lower_bound(slots: usize) -> u64 {
    (7 + slots / LANES) as u64
}

/// Finding the least change in the buckets that hold so many consecutive transmitters.
pub fn gather(transmitters: usize) -> u64 {
    (10 + transmitters / LANES) as u64
}

/// Pricing a cell's options, and visiting so many nodes of its tree.
pub fn reoptimise(options_and_nodes: u64) -> u64 {
    100 + LOOKUP * options_and_nodes
}

/// Passing over one transmitter in a fusion.
pub const FUSION: u64 = 3 * PAIR;

/// Pricing two transmitters on both their slots, where their pair cost has so many further rules.
pub fn coupling(more_rules: usize) -> u64 {
    4 * PAIR * (1 + more_rules as u64)
}

/// Queueing a choice of a fusion that has so many links.
pub fn queue_choice(links: usize) -> u64 {
    80 + 3 * links as u64
}

/// Choosing the transmitter with the fewest free slots, and passing over its neighbours.
pub fn saturation(buckets: usize, neighbours: usize) -> u64 {
    30 + (buckets + neighbours) as u64 / 2
}

/// First fit on bit masks, where each transmitter takes so many `words` and each class passes up to `slots`.
pub fn first_fit(transmitters: usize, words: usize, classes: usize, slots: usize) -> u64 {
    (transmitters * (12 + words / 2) + classes * slots / 2) as u64
}

/// Pricing one residue for a cell.
pub const RESIDUE: u64 = 16;
/// Giving a cell another code, its ties aside.
pub const RECODING: u64 = 20;

/// Following so many of a cell's ties.
#[inline]
pub fn code_ties(ties: usize) -> u64 {
    3 * ties as u64 / 2
}

/// Noting which of so many codes a cell's rivals have.
#[inline]
pub fn code_survey(rivals: usize, codes: usize) -> u64 {
    (10 + rivals + codes / 32) as u64
}

/// Pricing so many codes for a cell that pays for sharing one with so many others.
#[inline]
pub fn code_prices(codes: usize, sharers: usize) -> u64 {
    (codes * (4 + sharers)) as u64
}

/// Finding the nearest holder of each of so many codes among so many cells.
pub fn reuse_survey(cells: usize, codes: usize) -> u64 {
    (100 + 4 * cells + 3 * codes) as u64
}

/// Finding the slots that one product rules out, or adding them to one row.
pub const STRETCH: u64 = 6;

/// Adding a count of products to each of so many slots.
pub fn add_hits(slots: usize) -> u64 {
    (10 + slots / 5) as u64
}
