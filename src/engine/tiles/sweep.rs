//! The moves on tiles: draws, steps and swaps.
//!
//! - One pass over a tile's rows **draws** a channel for each of its classes. Each member then compares that with
//!   staying, which takes two lookups.
//! - A member's own weight hides the rows beside its own from that draw. Yet those are its likeliest moves, since its
//!   neighbours keep away from them already. So it also tries a **step** of one or two rows.
//! - **Swaps** go in batches, down a list of partners. Nearly all fail, so a trial is kept to a few lookups.
//!
//! These short cuts keep detailed balance only roughly, which a search for the least cost can bear.
//!
//! A transmitter with many channels of about equal cost would move at almost every visit, and change nothing that
//! matters. So each move lowers its chance of being visited, and each sweep raises it.

use std::ops::Range;

use super::couplings::{BATCH, BATCHES};
use super::noise::Noise;
use super::region::Region;
use crate::engine::instance::Tiling;
use crate::engine::kernel::TILE;
use crate::engine::random::Rng;
use crate::engine::work;
use crate::tuning::tuning;

/// A large network is swept so many tiles at a time, again and again, while they are in the cache.
const WINDOW: usize = 64;
/// A move takes one part in so many from a transmitter's chance, which stays above the least.
const CALMING: u16 = 32;
const LEAST_CHANCE: u16 = u16::MAX / 20;
/// What a transmitter may lose by a swap that it starts, beyond its slack. It is about the last temperature.
const LENIENCE: i32 = 12;
/// The random bits that pick one list of thresholds.
const BITS: u32 = 12;
/// The share of the visits that try swaps is counted in so many parts.
const PARTS: usize = 256;

/// What a sweep needs beside its region.
pub struct Sweep<'a> {
    noise: &'a Noise,
    rng: Rng,
    /// The transmitters of a tile that take part in this visit to it.
    visited: [u32; TILE * Tiling::LARGEST_CLASS],
    /// The [`PARTS`] of a visit between two batches of swaps.
    swap_interval: usize,
}

impl<'a> Sweep<'a> {
    pub fn new(noise: &'a Noise, rng: Rng) -> Self {
        let swap_interval = (PARTS as f64 / tuning().swap_batches) as u32 as usize;
        Self { noise, rng, visited: [0; _], swap_interval }
    }

    /// Does a `part` of the `work` that all of a region is to get. Each part goes to other tiles.
    pub fn run(&mut self, region: &mut Region, efforts: &[f32], work: u64, part: Range<f64>) {
        let (tiles, whole_load) = (region.tiles.clone(), region.load(region.tiles.clone(), efforts));
        let length = tiles.len().div_ceil(tiles.len().div_ceil(WINDOW));
        let (mut end, mut passed) = (region.tally.work, 0.0);
        for window in tiles.clone().step_by(length).map(|first| first..tiles.end.min(first + length)) {
            let share = region.load(window.clone(), efforts) / whole_load;
            if part.contains(&passed) {
                end += (share * work as f64) as u64;
                self.sweep_until(region, window, efforts, end);
            }
            passed += share;
        }
    }

    /// Sweeps some tiles at least once, and until the region's work reaches `end`.
    fn sweep_until(&mut self, region: &mut Region, tiles: Range<usize>, efforts: &[f32], end: u64) {
        let mut sweeps = 0.0;
        while sweeps == 0.0 || region.tally.work < end {
            for tile in tiles.clone() {
                if (self.rng.bits() as u16) <= (efforts[tile] * f32::from(u16::MAX)) as u16 {
                    self.visit(region, tile);
                }
            }
            region.tally.work += work::TILE_VISIT * tiles.len() as u64;
            sweeps += 1.0;
        }
        for tile in tiles {
            // A chance settles where the transmitter moves in this share of the visits to its tile.
            let recovery = 1.0 + tuning().move_rate as f32 * sweeps * efforts[tile] / f32::from(CALMING);
            let members = region.members(tile);
            region.trxs[members]
                .iter_mut()
                .for_each(|trx| trx.chance = (f32::from(trx.chance) * recovery) as u16);
        }
    }

    fn visit(&mut self, region: &mut Region, tile: usize) {
        let (bits, trxs) = (self.rng.bits(), region.members(tile));
        let mut count = 0;
        for ((index, trx), &coin) in
            trxs.clone().zip(&region.trxs[trxs.clone()]).zip(self.noise.uniform(bits))
        {
            self.visited[count % self.visited.len()] = index as u32;
            count += usize::from(trx.is_free & (coin < trx.chance));
        }
        let (span, visited) = (&region.couplings.spans[tile], &self.visited[..count]);
        let rows = span.start.max(region.band.start)..span.end.min(region.band.end);
        region.tally.work += work::tile_scan(if count == 0 { 0 } else { rows.len() }, trxs.len());
        if count == 0 {
            return;
        }
        region.tally.work += work::TILE_VISIT * count as u64;
        region.tally.visits += count as u64;
        draw(region, tile, rows, visited, self.noise, bits >> BITS);
        step(region, visited, self.noise, bits >> (3 * BITS));
        let mut place = self.rng.below(self.swap_interval);
        while let Some(&index) = visited.get(place / PARTS) {
            swap(region, index as usize, self.noise, self.rng.bits());
            place += self.swap_interval;
        }
    }

    /// Offers one transmitter every move, whatever its chance.
    pub fn shake(&mut self, region: &mut Region, index: usize) {
        let tile = region.trxs[index].class as usize / TILE;
        let (rows, only) = (region.couplings.spans[tile].clone(), [index as u32]);
        region.tally.work += work::tile_scan(rows.len(), 1);
        draw(region, tile, rows, &only, self.noise, self.rng.bits());
        for _ in 0..BATCHES / 2 {
            step(region, &only, self.noise, self.rng.bits());
            swap(region, index, self.noise, self.rng.bits());
        }
    }
}

// Each kind of move looks for its next candidate in a loop that changes nothing, and so stays in registers.

#[inline(never)]
fn draw(region: &mut Region, tile: usize, rows: Range<usize>, visited: &[u32], noise: &Noise, bits: u64) {
    let entries = &region.table[tile * region.couplings.rows - region.first_row..][rows.clone()];
    let [least, best] = region.instance.isa.cheapest_rows(entries, noise.for_rows(bits));
    let mut trials = visited.iter().zip(noise.for_staying(bits >> BITS));
    loop {
        let (entries, trxs) = (region.entries(), &*region.trxs);
        let would_leave = |&(&index, &staying): &(&u32, &u16)| {
            let trx = trxs[index as usize];
            let staying = entries.at(trx, 0) - i32::from(trx.own_weight) + i32::from(staying);
            i32::from(least.0[trx.entry as usize % TILE]) < staying
        };
        let Some((&index, &staying)) = trials.find(would_leave) else { return };
        let trx = trxs[index as usize];
        let lane = trx.entry as usize % TILE;
        let best = usize::from(best.0[lane]);
        let up = (rows.start + best) as i32 - i32::from(trx.row);
        // Moves since the pass may have changed what the row costs.
        let rise = entries.rise(trx, up) + i32::from(noise.for_rows(bits)[best].0[lane]);
        if (rise < staying.into()) & (up != 0) && region.may_go(trx, up) {
            make_move(region, index as usize, up);
        }
    }
}

#[inline(never)]
fn step(region: &mut Region, visited: &[u32], noise: &Noise, bits: u64) {
    let near = if bits & 1 == 0 { 1 } else { -1 };
    let far = near * Tiling::STEP as i32;
    let mut trials = visited.iter().zip(noise.slacks(bits >> 1));
    loop {
        let (entries, trxs) = (region.entries(), &*region.trxs);
        // Its own weight is left out here, and can only add to the rise.
        let may_step = |&(&index, &slack): &(&u32, &u16)| {
            let trx = trxs[index as usize];
            entries.at(trx, near).min(entries.at(trx, far)) - entries.at(trx, 0) < slack.into()
        };
        let Some((&index, &slack)) = trials.find(may_step) else { return };
        let trx = trxs[index as usize];
        let up = if entries.rise(trx, far) < entries.rise(trx, near) { far } else { near };
        if entries.rise(trx, up) < slack.into() && region.may_go(trx, up) {
            make_move(region, index as usize, up);
        }
    }
}

/// Offers a transmitter one batch of its partners, until it swaps with one.
#[inline(never)]
fn swap(region: &mut Region, index: usize, noise: &Noise, bits: u64) {
    region.tally.work += work::TILE_SWAPS;
    let (entries, trxs, first_trx) = (region.entries(), &*region.trxs, region.first_trx);
    let trx = trxs[index];
    let partners = &region.couplings.partners[trx.class as usize][(bits >> BITS) as usize % BATCHES];
    for (partner, &slack) in partners.iter().zip(&noise.slacks(bits)[..BATCH]) {
        let other_index = (partner.trx as usize).wrapping_sub(first_trx);
        let Some(&other) = trxs.get(other_index) else { continue };
        let up = i32::from(other.row) - i32::from(trx.row);
        // Each one's entries count the other on the row that it leaves. A swap that only the other gains from is left
        // for the other to find, which ends most trials after one lookup.
        let own_rise = entries.rise(trx, up) - i32::from(partner.co);
        if own_rise >= i32::from(slack) + LENIENCE {
            continue;
        }
        let rise = own_rise + entries.rise(other, -up) - i32::from(partner.co);
        if rise < slack.into() && may_swap(region, [index, other_index], i32::from(slack) - rise) {
            make_move(region, index, up);
            return make_move(region, other_index, -up);
        }
    }
}

/// Whether two may trade rows, if they have `room` for what they pay each other at their distance. That can only add
/// to the rise, so it is looked up last.
#[cold]
fn may_swap(region: &Region, pair: [usize; 2], room: i32) -> bool {
    let (trx, other) = (region.trxs[pair[0]], region.trxs[pair[1]]);
    let up = i32::from(other.row) - i32::from(trx.row);
    let between =
        region.couplings.pair_cost(trx.class as usize, other.class as usize, up.unsigned_abs() as usize);
    up != 0
        && other.is_free
        && 2 * i32::from(between) < room
        && region.may_go(trx, up)
        && region.may_go(other, -up)
}

#[inline(always)]
fn make_move(region: &mut Region, index: usize, rows_up: i32) {
    region.shift(index, rows_up);
    let chance = &mut region.trxs[index].chance;
    *chance = LEAST_CHANCE.max(*chance - *chance / CALMING);
    region.tally.moves += 1;
}
