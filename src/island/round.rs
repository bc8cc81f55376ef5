//! One round: the islands take turns on the worker threads until each has had its share.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rayon::ThreadPool;

use super::Migration;
use super::island::{Island, Standing};
use super::schedule::Schedule;
use crate::model::{Cost, Problem};

/// The length of a turn at an average share, in nanoseconds or in work.
const TURN: f64 = 1e7;

/// What the islands share during a round.
pub struct Round<'a> {
    pub problem: &'a Problem,
    pub schedule: &'a Schedule,
    pub migration: Migration,
    /// Where on the schedule the round starts and ends.
    pub stretch: [f64; 2],
    /// The values at which the run may stop.
    pub target: Option<Cost>,
    pub lower_bound: Option<Cost>,
    /// When the schedule's `seconds` were read.
    pub began: Instant,
    /// Set from outside, to stop between two steps.
    pub pause: &'a AtomicBool,
    pub arrival: AtomicBool,
}

impl Round<'_> {
    pub fn seconds(&self) -> f64 {
        self.schedule.seconds + self.began.elapsed().as_secs_f64()
    }

    /// The budget's progress at the start of the round, which decides whose stint it is.
    pub fn opened_at(&self) -> f64 {
        self.schedule.progress_at(self.stretch[0])
    }

    pub fn is_paused(&self) -> bool {
        self.pause.load(Ordering::Relaxed)
    }

    pub fn announce_arrival(&self) {
        self.arrival.store(true, Ordering::Relaxed);
    }

    /// The budget's progress for an island that has done this much work, unless its round is over.
    /// Under a work budget the others finish their round even after an arrival, so that no race decides the result.
    pub fn progress(&self, standing: &Standing, work: u64) -> Option<f64> {
        let ([start, end], [first, last]) = (self.stretch, standing.quota);
        if self.schedule.is_timed() {
            let now = self.seconds();
            return (now < end && !self.arrival.load(Ordering::Relaxed))
                .then(|| self.schedule.progress_at(now));
        }
        let done = |work: u64| work.saturating_sub(first) as f64 / (last - first) as f64;
        (work < last).then(|| self.schedule.progress_at(start + (end - start) * done(work)))
    }

    /// A worker that finds the queue empty is done, which frees its thread for another island's bands.
    pub fn play(&self, pool: &ThreadPool, islands: &mut [Island], first: usize) {
        let searching = || islands.iter().filter(|island| island.standing.is_searching());
        let average =
            searching().map(|island| island.standing.share).sum::<f64>() / searching().count().max(1) as f64;
        let workers = pool.current_num_threads().min(islands.len());
        // A short round has short turns, so that every island gets some.
        let round = (self.stretch[1] - self.stretch[0]) * 1e9 * workers as f64 / islands.len().max(1) as f64;
        let turn = if self.schedule.is_timed() { TURN.min(round / 2.0) } else { TURN };

        let (sender, receiver) = crossbeam_channel::unbounded();
        let (later, sooner) = islands.split_at_mut(first % islands.len().max(1));
        let requeue = |island| sender.send(island).expect("the receiver outlives the round");
        sooner.iter_mut().chain(later).for_each(requeue);
        let work = || {
            while let Ok(island) = receiver.try_recv() {
                let island: &mut Island = island;
                let (began, length) =
                    (Instant::now(), (turn * island.standing.share / average.max(1e-9)) as u64);
                let spent =
                    |work| if self.schedule.is_timed() { began.elapsed().as_nanos() as u64 } else { work };
                if island.take_turn(self, |work| spent(work) > length.max(TURN as u64 / 100)) {
                    requeue(island);
                }
            }
        };
        pool.scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work())));
    }
}
