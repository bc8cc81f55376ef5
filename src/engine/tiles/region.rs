//! Some consecutive tiles with their transmitters, and how a move changes them.

use std::cell::Cell;
use std::ops::Range;

use super::couplings::Couplings;
use crate::engine::instance::Instance;
use crate::engine::kernel::{TILE, Vector};
use crate::engine::work;

/// All that a trial reads about a transmitter, in a quarter of a cache line.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Trx {
    pub class: u32,
    /// The [entry](Couplings::entry) for the row that it is on.
    pub entry: u32,
    pub row: u16,
    /// It adds this to its class's entries that are less than `own_gap` rows away, and does not pay that itself.
    pub own_weight: u16,
    pub own_gap: u8,
    /// Whether the sweep under way may move it.
    pub is_free: bool,
    /// The share of `u16::MAX` with which it takes part in a sweep.
    pub chance: u16,
}

impl Trx {
    /// What to add to the difference between two of its entries, to get the change in its cost.
    #[inline(always)]
    pub fn own_correction(self, rows_up: i32) -> i32 {
        std::hint::select_unpredictable(
            rows_up.unsigned_abs() >= self.own_gap.into(),
            self.own_weight.into(),
            0,
        )
    }
}

/// A region's table, to read from.
#[derive(Clone, Copy)]
pub struct Entries<'a> {
    lanes: &'a [u16],
    first: usize,
}

impl Entries<'_> {
    /// A transmitter's entry for the row that is so many above its own.
    #[inline(always)]
    pub fn at(self, trx: Trx, rows_up: i32) -> i32 {
        let entry = (trx.entry as usize).wrapping_sub(self.first);
        self.lanes[entry.wrapping_add_signed(rows_up as isize * TILE as isize)].into()
    }

    /// What it would pay more there.
    #[inline(always)]
    pub fn rise(self, trx: Trx, rows_up: i32) -> i32 {
        self.at(trx, rows_up) - self.at(trx, 0) + trx.own_correction(rows_up)
    }
}

/// What has been done in a region.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    pub work: u64,
    pub visits: u64,
    pub moves: u64,
    /// The change in energy, in units.
    pub change: i64,
}

/// The whole table, a band's copy of it, or a worker's part. Transmitters are counted from its own first.
pub struct Region<'a> {
    pub instance: &'a Instance,
    pub couplings: &'a Couplings,
    pub tiles: Range<usize>,
    pub table: &'a mut [Vector],
    pub trxs: &'a mut [Trx],
    /// The numbers that its first row and its first transmitter have in the whole.
    pub first_row: usize,
    pub first_trx: usize,
    /// The rows of each tile that may be moved to.
    pub band: Range<usize>,
    pub tally: Tally,
}

impl<'a> Region<'a> {
    pub fn whole(
        instance: &'a Instance,
        couplings: &'a Couplings,
        table: &'a mut [Vector],
        trxs: &'a mut [Trx],
    ) -> Self {
        let (tiles, band, tally) = (0..couplings.spans.len(), 0..couplings.rows, Tally::default());
        Self { instance, couplings, tiles, table, trxs, first_row: 0, first_trx: 0, band, tally }
    }

    /// Cuts it in two, before `tile`.
    pub fn split(self, tile: usize) -> [Self; 2] {
        let (rows, count) = ((tile - self.tiles.start) * self.couplings.rows, self.first_of(tile));
        let ((table, upper_table), (trxs, upper_trxs)) =
            (self.table.split_at_mut(rows), self.trxs.split_at_mut(count));
        let upper = Self {
            tiles: tile..self.tiles.end,
            table: upper_table,
            trxs: upper_trxs,
            first_row: self.first_row + rows,
            first_trx: self.first_trx + count,
            band: self.band.clone(),
            ..self
        };
        [Self { tiles: self.tiles.start..tile, table, trxs, ..self }, upper]
    }

    /// The transmitters of a tile.
    #[inline(always)]
    pub fn members(&self, tile: usize) -> Range<usize> {
        self.first_of(tile)..self.first_of(tile + 1)
    }

    #[inline(always)]
    fn first_of(&self, tile: usize) -> usize {
        let class = self.instance.classes.get(tile * TILE);
        class.map_or(self.trxs.len(), |class| class.first as usize - self.first_trx)
    }

    /// The visits to transmitters that a sweep makes in some of its tiles, given the `efforts` of all.
    pub fn load(&self, tiles: Range<usize>, efforts: &[f32]) -> f64 {
        tiles.map(|tile| f64::from(efforts[tile]) * self.members(tile).len() as f64).sum()
    }

    /// Says who may move from now on, of those that have a choice.
    pub fn set_free(&mut self, may_move: impl Fn(&Trx) -> bool) {
        for trx in &mut *self.trxs {
            trx.is_free = self.couplings.has_choice[trx.class as usize] & may_move(trx);
        }
        self.tally.work += self.trxs.len() as u64 / 2;
    }

    #[inline(always)]
    pub fn entries(&self) -> Entries<'_> {
        Entries { lanes: bytemuck::cast_slice(self.table), first: self.first_row * TILE }
    }

    #[inline(always)]
    pub fn may_go(&self, trx: Trx, rows_up: i32) -> bool {
        self.band.contains(&((i32::from(trx.row) + rows_up) as usize))
            && self.couplings.is_usable(trx.entry.wrapping_add_signed(rows_up * TILE as i32) as usize)
    }

    /// Moves a transmitter up by so many rows. Tiles outside the region do not learn of it.
    #[inline(never)]
    pub fn shift(&mut self, index: usize, rows_up: i32) {
        let before = self.trxs[index];
        self.tally.change += i64::from(self.entries().rise(before, rows_up));
        let trx = &mut self.trxs[index];
        trx.row = trx.row.wrapping_add_signed(rows_up as i16);
        trx.entry = trx.entry.wrapping_add_signed(rows_up * TILE as i32);
        let rows = [before.row, trx.row];
        self.spread(before.class as usize, rows);
    }

    /// Updates the region's tiles for a member of any class that has gone from one row to another.
    #[inline(always)]
    pub fn spread(&mut self, class: usize, rows: [u16; 2]) {
        let Couplings { reach, targets, costs, .. } = self.couplings;
        let (arcs, table) = (self.couplings.arcs(class), Cell::from_mut(self.table).as_slice_of_cells());
        self.tally.work += work::tile_move(arcs.len());
        let length = table.len() + 2 * reach + 1 - self.couplings.rows;
        let view = |row: u16| &table[usize::from(row) - reach..][..length];
        let (targets, costs) = (&targets[arcs.clone()], &costs[arcs]);
        self.instance.isa.spread_on_tiles(view(rows[0]), view(rows[1]), targets, costs, self.first_row);
    }
}
