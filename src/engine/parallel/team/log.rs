//! The moves of one worker's latest batches, for the others to read.

use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::engine::instance::Slot;
use crate::engine::moves::Move;
use crate::engine::work;

/// A batch is read two steps after it is written, by workers that may be two steps behind.
const BATCHES: usize = 4;
/// The moves that the last visit of a batch can make: a draw, its swaps and a cluster.
const OVERSHOOT: usize = 32;
/// Entries that fill two cache lines, which some processors fetch together.
const PADDING: usize = 16;

/// Each batch is a count and then its moves. The scheduler's own counters order the writing and the reading.
pub struct Log {
    entries: Vec<AtomicU64>,
    room: usize,
}

impl Log {
    /// For batches of this much work.
    pub fn new(batch: u64) -> Self {
        let room = (batch / work::LEAST_MOVE) as usize + OVERSHOOT + PADDING;
        Self { entries: (0..BATCHES * room).map(|_| AtomicU64::new(0)).collect(), room }
    }

    fn batch(&self, batch: usize) -> &[AtomicU64] {
        &self.entries[batch % BATCHES * self.room..][..self.room]
    }

    pub fn write(&self, batch: usize, moves: &[Move]) {
        let entries = &self.batch(batch)[..=moves.len()];
        entries[0].store(moves.len() as u64, Relaxed);
        for (entry, &(trx, slot)) in entries[1..].iter().zip(moves) {
            entry.store(u64::from(trx) << u32::BITS | u64::from(slot.0), Relaxed);
        }
    }

    #[inline]
    pub fn read(&self, batch: usize) -> impl ExactSizeIterator<Item = Move> {
        let entries = self.batch(batch);
        let moves = entries[1..=entries[0].load(Relaxed) as usize].iter().map(|entry| entry.load(Relaxed));
        moves.map(|packed| ((packed >> u32::BITS) as u32, Slot(packed as u32)))
    }
}
