//! Runs the workers' steps on whatever threads are free, in any order that their lag allows.
//!
//! Each thread has workers of its own, which keeps their rows in its cache, and takes over any other when its own
//! have to wait. So no worker waits for a thread that has not started. A thread that loses its core in the middle of
//! a step does hold up the rest, and when that happens much, the team falls back to fewer threads for a while.
//! The clock is read for this alone, and has no bearing on the plan.

use crate::guard::cores;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering};
use std::sync::{LazyLock, Mutex};
use std::time::{Duration, Instant};

/// A step needs its peers to have finished the one this many before it.
pub const LAG: usize = 2;

/// The fruitless looks after which a thread takes over another's worker, and after which it gives up its core.
const LOOKS_BEFORE_TAKEOVER: u32 = 256;
const LOOKS_BEFORE_YIELD: u32 = 2048;
/// Waits beyond this are stalls: no step takes so long, unless its thread has no core or its worker is huge.
const STALL: Duration = Duration::from_micros(500);
/// The time over which stalls are judged, and the share of it from which half the threads are given up.
const TRIAL: Duration = Duration::from_millis(100);
const MOST_STALLED: f64 = 0.25;
/// The trials after which twice as many threads are tried again.
const REST: u32 = 8;

static CORES: LazyLock<usize> = LazyLock::new(cores);

/// Decides how many threads a round runs on, from how long they have stalled lately.
#[derive(Default)]
pub struct StepScheduler {
    /// How often their number has been halved.
    halvings: u32,
    /// The trials since that last changed.
    trials: u32,
    /// In this trial: the time that has passed, and that an average thread was stalled.
    elapsed: Duration,
    stalled: Duration,
}

#[repr(align(128))]
#[derive(Default)]
struct Counter(AtomicUsize);

#[repr(align(128))]
struct WorkerLock<'a, T>(Mutex<&'a mut T>);

/// One round under way.
struct Round<'a, T, F> {
    workers: Vec<WorkerLock<'a, T>>,
    /// The steps that each worker has finished.
    done: Vec<Counter>,
    peers: &'a [Vec<usize>],
    steps: usize,
    step: F,
    threads: usize,
    stalled_nanos: AtomicU64,
    has_panicked: AtomicBool,
}

impl StepScheduler {
    /// Calls `step` for each worker with 0, 1, … up to `steps`.
    pub fn run<T: Send>(
        &mut self,
        workers: &mut [T],
        peers: &[Vec<usize>],
        steps: usize,
        step: impl Fn(&mut T, usize) + Sync,
    ) {
        let most = workers.len().min(rayon::current_num_threads()).min(*CORES);
        let round = Round {
            done: workers.iter().map(|_| Counter::default()).collect(),
            workers: workers.iter_mut().map(|worker| WorkerLock(Mutex::new(worker))).collect(),
            peers,
            steps,
            step,
            threads: (most >> self.halvings).max(1),
            stalled_nanos: AtomicU64::new(0),
            has_panicked: AtomicBool::new(false),
        };
        let (began, round) = (Instant::now(), &round);
        rayon::in_place_scope(|scope| {
            (1..round.threads).for_each(|thread| scope.spawn(move |_| round.run_on(thread)));
            round.run_on(0);
        });
        let stalled =
            Duration::from_nanos(round.stalled_nanos.load(Ordering::Relaxed)) / round.threads as u32;
        self.adapt_threads(began.elapsed(), stalled);
    }

    fn adapt_threads(&mut self, elapsed: Duration, stalled: Duration) {
        (self.elapsed, self.stalled) = (self.elapsed + elapsed, self.stalled + stalled);
        if self.elapsed < TRIAL {
            return;
        }
        let (halvings, trials) = match self.stalled > self.elapsed.mul_f64(MOST_STALLED) {
            true => (self.halvings + 1, 0),
            false if self.trials >= REST => (self.halvings.saturating_sub(1), 0),
            false => (self.halvings, self.trials + 1),
        };
        *self = Self { halvings, trials, ..Self::default() };
    }
}

impl<T, F: Fn(&mut T, usize)> Round<'_, T, F> {
    /// Works until every worker has finished.
    fn run_on(&self, thread: usize) {
        let _flag = PanicFlag(&self.has_panicked);
        let count = self.workers.len();
        let own = count * thread / self.threads..count * (thread + 1) / self.threads;
        let (mut looks, mut waiting_since) = (0, None);
        loop {
            let mut has_worked = own.clone().filter(|&worker| self.try_step(worker)).count() > 0;
            if !has_worked && looks >= LOOKS_BEFORE_TAKEOVER {
                let others = (own.end..count).chain(0..own.start);
                has_worked = others.filter(|&worker| self.try_step(worker)).count() > 0;
            }
            if has_worked || self.is_over(own.start) {
                let waited = waiting_since.take().map(|since: Instant| since.elapsed());
                if let Some(stall) = waited.filter(|&waited| waited > STALL) {
                    self.stalled_nanos.fetch_add(stall.as_nanos() as u64, Ordering::Relaxed);
                }
                if !has_worked {
                    return;
                }
                looks = 0;
            } else if looks < LOOKS_BEFORE_YIELD {
                looks += 1;
                std::hint::spin_loop();
            } else {
                waiting_since.get_or_insert_with(Instant::now);
                std::thread::yield_now();
            }
        }
    }

    fn finished(&self, worker: usize) -> usize {
        self.done[worker].0.load(Ordering::Acquire)
    }

    /// Looks first at one of its own workers, whose counter is in its cache.
    fn is_over(&self, own: usize) -> bool {
        let has_finished = |worker| self.finished(worker) == self.steps;
        has_finished(own) && (0..self.done.len()).all(has_finished)
            || self.has_panicked.load(Ordering::Relaxed)
    }

    /// Does a worker's next step, unless it has to wait or another thread is at it.
    fn try_step(&self, worker: usize) -> bool {
        let next = self.finished(worker);
        if next == self.steps || self.peers[worker].iter().any(|&peer| self.finished(peer) + LAG <= next) {
            return false;
        }
        let Ok(mut locked) = self.workers[worker].0.try_lock() else { return false };
        let is_still_next = self.finished(worker) == next;
        if is_still_next {
            (self.step)(&mut locked, next);
            self.done[worker].0.store(next + 1, Ordering::Release);
        }
        is_still_next
    }
}

/// Tells the other threads of a panic, which they would otherwise wait on for ever.
struct PanicFlag<'a>(&'a AtomicBool);

impl Drop for PanicFlag<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.store(true, Ordering::Relaxed);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ring(count: usize) -> Vec<Vec<usize>> {
        (0..count).map(|worker| vec![(worker + 1) % count, (worker + count - 1) % count]).collect()
    }

    #[test]
    fn every_step_runs_once_and_never_before_its_peers_have_caught_up() {
        for threads in [1, 2, 7] {
            let (peers, done) = (ring(5), [0; 5].map(AtomicUsize::new));
            let mut workers: Vec<(usize, Vec<usize>)> = (0..5).map(|worker| (worker, Vec::new())).collect();
            let step = |(worker, steps): &mut (usize, Vec<usize>), step: usize| {
                assert!(peers[*worker].iter().all(|&peer| done[peer].load(Ordering::SeqCst) + LAG > step));
                steps.push(step);
                done[*worker].store(step + 1, Ordering::SeqCst);
            };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| StepScheduler::default().run(&mut workers, &peers, 300, step));
            assert!(workers.iter().all(|(_, steps)| steps.iter().copied().eq(0..300)));
        }
    }

    #[test]
    #[should_panic = "gave up"]
    fn a_panic_in_one_worker_ends_the_round() {
        StepScheduler::default().run(&mut [0, 1, 2], &ring(3), 100, |&mut worker, step| {
            assert!((worker, step) != (2, 50), "gave up")
        });
    }

    #[test]
    fn stalls_halve_the_threads_until_they_have_rested() {
        let mut scheduler = StepScheduler::default();
        scheduler.adapt_threads(TRIAL, TRIAL / 10);
        assert_eq!(scheduler.halvings, 0);
        scheduler.adapt_threads(TRIAL, TRIAL / 2);
        (0..REST).for_each(|_| scheduler.adapt_threads(TRIAL, Duration::ZERO));
        assert_eq!(scheduler.halvings, 1);
        scheduler.adapt_threads(TRIAL, Duration::ZERO);
        assert_eq!(scheduler.halvings, 0);
    }
}
