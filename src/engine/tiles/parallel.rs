//! Sweeps the tiles on several threads, cut by cells or by channels. Either way each part has a generator of its own
//! and sees no other's moves until all have finished, so the plan does not depend on the threads.

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Tiles;
use super::region::{Region, Tally};
use super::sweep::Sweep;
use crate::engine::instance::Instance;
use crate::engine::kernel::TILE;
use crate::engine::random::Rng;

/// The rounds after which a team's cuts move, so that no two neighbours stay apart for long.
const RECUT_EVERY: u64 = 4;

/// Workers that share one anneal. Each owns whole tiles, and sweeps them in place.
///
/// Two neighbours across a cut could land on clashing channels, unaware of each other. So where they have a
/// separation, only one of them moves in a round, and the two sides take turns.
#[derive(Serialize, Deserialize)]
pub struct Team {
    size: usize,
    rounds: u64,
    /// Where the first cut is, as a share of one worker's tiles.
    offset: f64,
}

/// A transmitter that has moved, and the rows that it has left and reached.
type Move = (usize, [u16; 2]);

impl Team {
    /// The most workers that can share an instance.
    pub fn largest(instance: &Instance) -> usize {
        if instance.tiling.is_some() { instance.classes.len().div_ceil(TILE) } else { 1 }
    }

    /// Returns `None` where that would be a team of one.
    pub fn new(instance: &Instance, size: usize) -> Option<Self> {
        let size = size.min(Self::largest(instance));
        (size > 1).then_some(Self { size, rounds: 0, offset: 0.0 })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// As [`Tiles::sweep`], with the work shared.
    pub fn sweep(&mut self, tiles: &mut Tiles, temperature: f64, work: u64, part: Range<f64>, rng: &mut Rng) {
        if part.start == 0.0 {
            self.offset = if self.rounds.is_multiple_of(RECUT_EVERY) { rng.unit() } else { self.offset };
            self.rounds += 1;
        }
        let (noise, efforts) = (tiles.noise(temperature, rng), tiles.efforts.shares());
        let whole = Region::whole(&tiles.instance, &tiles.couplings, &mut tiles.table, &mut tiles.trxs);
        let load = whole.load(whole.tiles.clone(), &efforts);
        let mut shares = self.cut(whole, &efforts, load);
        let generators: Vec<Rng> = shares.iter().map(|_| rng.fork()).collect();
        let lower_side_moves = self.rounds.is_multiple_of(2);
        let sweep_share = |(share, rng): (&mut Vec<Region>, Rng)| {
            let (mut sweep, mut moves) = (Sweep::new(&noise, rng), Vec::new());
            for region in share {
                let (couplings, Range { start, end }) = (region.couplings, region.tiles.clone());
                region.set_free(|trx| match couplings.bound_tiles[trx.class as usize] {
                    [lowest, _] if lower_side_moves => lowest as usize >= start,
                    [_, highest] => (highest as usize) < end,
                });
                let work = (work as f64 * region.load(start..end, &efforts) / load) as u64;
                let made = moves_made(region, &mut |region| sweep.run(region, &efforts, work, part.clone()));
                moves.extend(made.into_iter().filter(|&(trx, _)| region.reaches_outside(trx)));
            }
            moves
        };
        let moves: Vec<Vec<Move>> =
            (&mut shares, generators).into_par_iter().with_max_len(1).map(sweep_share).collect();
        let hear = |share: &mut Vec<Region>| share.iter_mut().for_each(|region| region.hear_of(&moves));
        shares.par_iter_mut().with_max_len(1).for_each(hear);
        let tallies: Vec<Tally> = shares.into_iter().flatten().map(|region| region.tally).collect();
        tallies.into_iter().for_each(|tally| tiles.count(tally));
    }

    /// One share for each worker, with about as much of the `load` in each. The first has both ends of the table.
    fn cut<'a>(&self, whole: Region<'a>, efforts: &[f32], load: f64) -> Vec<Vec<Region<'a>>> {
        let (mut shares, mut rest): (Vec<Vec<_>>, _) = ((0..self.size).map(|_| Vec::new()).collect(), whole);
        let (mut tile, mut passed) = (0, 0.0);
        for (worker, share) in shares.iter_mut().enumerate() {
            while passed < (worker as f64 + self.offset) / self.size as f64 * load
                && tile + 1 < rest.tiles.end
            {
                (passed, tile) = (passed + rest.load(tile..tile + 1, efforts), tile + 1);
            }
            let [lower, upper] = rest.split(tile);
            share.extend((!lower.tiles.is_empty()).then_some(lower));
            rest = upper;
        }
        shares[0].push(rest);
        shares
    }
}

impl Region<'_> {
    fn reaches_outside(&self, trx: usize) -> bool {
        let targets = &self.couplings.targets[self.couplings.arcs(self.instance.class(trx))];
        let is_outside = |&target: &u32| !self.tiles.contains(&(target as usize / self.couplings.rows));
        targets.first().is_some_and(is_outside) || targets.last().is_some_and(is_outside)
    }

    /// Updates its tiles for the moves of other regions.
    fn hear_of(&mut self, moves: &[Vec<Move>]) {
        let own = self.first_trx..self.first_trx + self.trxs.len();
        for &(trx, rows) in moves.iter().flatten().filter(|(trx, _)| !own.contains(trx)) {
            self.spread(self.instance.class(trx), rows);
        }
    }
}

impl Tiles {
    /// Sweeps disjoint bands of slots at once, each on a copy of the table and for this much work. Nobody leaves its
    /// band, and nobody outside them moves.
    pub fn sweep_bands(&mut self, bands: &[Range<usize>], temperature: f64, work: u64, rng: &mut Rng) {
        let (noise, efforts) = (self.noise(temperature, rng), self.efforts.shares());
        let Self { instance, couplings, table, trxs, .. } = &*self;
        let Some(tiling) = &instance.tiling else { return };
        let sweep_band = |(slots, rng): (&Range<usize>, Rng)| {
            let (mut table, mut trxs) = (table.clone(), trxs.clone());
            let band = usize::from(tiling.row_of[slots.start])..usize::from(tiling.row_of[slots.end - 1]) + 1;
            let mut region =
                Region { band: band.clone(), ..Region::whole(instance, couplings, &mut table, &mut trxs) };
            region.set_free(|trx| band.contains(&trx.row.into()));
            Sweep::new(&noise, rng).run(&mut region, &efforts, work, 0.0..1.0);
            // The change in energy is counted when the moves are made on the table itself.
            (Tally { change: 0, ..region.tally }, trxs)
        };
        let tasks: Vec<_> =
            bands.iter().filter(|slots| !slots.is_empty()).map(|slots| (slots, rng.fork())).collect();
        let results: Vec<_> = tasks.into_par_iter().with_max_len(1).map(sweep_band).collect();
        for (tally, trxs) in results {
            self.count(tally);
            let own = trxs.iter().enumerate().filter(|(_, trx)| trx.is_free);
            own.clone().for_each(|(index, trx)| self.trxs[index].chance = trx.chance);
            self.put(&mut own.map(|(index, trx)| (index, trx.row)));
        }
    }
}

/// What `body` comes to, with transmitters by their numbers in the whole.
fn moves_made(region: &mut Region, body: &mut dyn FnMut(&mut Region)) -> Vec<Move> {
    let before: Vec<u16> = region.trxs.iter().map(|trx| trx.row).collect();
    body(region);
    let rows = before.into_iter().zip(region.trxs.iter()).map(|(before, trx)| [before, trx.row]);
    (region.first_trx..).zip(rows).filter(|(_, [before, after])| before != after).collect()
}
