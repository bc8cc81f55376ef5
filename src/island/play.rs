//! Plays a run's rounds, and has the ranks synchronise between them.

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use super::island::Island;
use super::migration_log::Arrival;
use super::round::Round;
use super::status::IslandStatus;
use super::{IslandConfig, Point, Run, shares};

/// The length of a turn, in nanoseconds or in work.
const TURN: f64 = 1e7;

/// What any rank can ask of all of them between two rounds.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Requests {
    pub checkpoint: bool,
    pub plan: bool,
    pub report: bool,
    /// The exit code of a signal that is to stop the run, or 0.
    pub signal: u8,
}

/// What a rank tells the others after a round.
#[derive(Serialize, Deserialize)]
struct RankUpdate {
    statuses: Vec<(usize, IslandStatus)>,
    points: Vec<Point>,
    arrivals: Vec<Arrival>,
    seconds: f64,
    paused: bool,
    requests: Requests,
}

impl Run {
    /// Plays one round, or the rest of a paused one, and returns what any rank asks for.
    pub fn advance(&mut self, requests: impl FnOnce(&Self) -> Requests) -> Requests {
        let stretch = self
            .progress
            .open_round
            .filter(|_| !self.progress.schedule.is_timed())
            .unwrap_or_else(|| self.progress.start_round(&self.config));
        let opened_at = self.progress.schedule.progress_at(stretch[0]);
        self.with_round(stretch, take_turns);
        // The pause is read first, so that the signal behind it is among the requests.
        let paused = self.is_paused();
        let (paused, requests) = self.sync_ranks(paused, requests(self));
        self.progress.open_round = paused.then_some(stretch);
        if !paused {
            self.progress.rounds += 1;
            self.progress.give_credit(self.problem.codes.is_some());
            if self.progress.schedule.is_timed() {
                self.progress.schedule.granted = self.work();
            }
            if self.stop_reason().is_none() {
                self.select();
            }
            self.progress.skip_idle_time(&self.config);
            // Islands that start now need the last plans of those that have stopped.
            let now = self.progress.schedule.progress();
            let has_changed =
                |island: &IslandConfig| island.window.holds(opened_at) != island.window.holds(now);
            let is_due = self.progress.schedule.migration_is_due(self.config.migration.every)
                || self.config.islands.iter().any(has_changed);
            if is_due && self.stop_reason().is_none() {
                self.migrate();
                self.offer_elites_again();
                if self.config.adaptive {
                    self.rebalance();
                }
            }
            self.double_if_due();
        }
        requests
    }

    pub(super) fn with_round(
        &mut self,
        stretch: [f64; 2],
        play: impl FnOnce(&Round, &ThreadPool, &mut [Island]),
    ) {
        for island in &mut self.islands {
            island.status.clone_from(&self.progress.statuses[island.index]);
        }
        let mut schedule = self.progress.schedule.clone();
        if self.host.cluster.leads() {
            schedule.seconds = self.seconds();
        }
        let active = self.progress.active_islands(&self.config);
        let round = Round {
            problem: &self.problem,
            schedule: &schedule,
            migration: self.config.migration,
            stretch,
            held_to_quota: shares::held_to_quota(&self.config, &active, &self.host.registry),
            target: self.target(),
            // A method for codes stops by itself, once what breaks ties is settled too.
            lower_bound: self.progress.lower_bound.filter(|_| self.problem.codes.is_none()),
            began: Instant::now(),
            pause: &self.host.pause,
            goal_reached: AtomicBool::new(false),
        };
        play(&round, &self.pool, &mut self.islands);
    }

    /// Learns where new islands stand before they have had a turn.
    pub fn sync_new_islands(&mut self) {
        for island in &self.islands {
            self.progress.statuses[island.index].clone_from(&island.status);
        }
        self.with_round([0.0; 2], |round, _, islands| {
            islands.iter_mut().for_each(|island| island.observe(round, false))
        });
        self.sync_ranks(false, Requests::default());
    }

    /// Brings the progress up to date on every rank. Returns whether any rank was paused, and what they ask for.
    pub(super) fn sync_ranks(&mut self, paused: bool, requests: Requests) -> (bool, Requests) {
        let updates = self.host.cluster.exchange(RankUpdate {
            statuses: self.islands.iter().map(|island| (island.index, island.status.clone())).collect(),
            points: self.islands.iter_mut().flat_map(|island| island.points.drain(..)).collect(),
            arrivals: self.islands.iter_mut().flat_map(|island| island.arrivals.drain(..)).collect(),
            seconds: self.seconds(),
            paused,
            requests,
        });
        self.progress.schedule.seconds = updates[0].seconds;
        let (mut paused, mut all, mut points) = (false, requests, Vec::new());
        for mut update in updates {
            update.statuses.into_iter().for_each(|(index, status)| self.progress.statuses[index] = status);
            points.append(&mut update.points);
            self.migration_log.extend(update.arrivals);
            paused |= update.paused;
            all.checkpoint |= update.requests.checkpoint;
            all.plan |= update.requests.plan;
            all.report |= update.requests.report;
            all.signal = all.signal.max(update.requests.signal);
        }
        self.trace.extend(points, self.progress.statuses.len());
        (paused, all)
    }

    /// Islands on a schedule keep their shares, as they look poor until it ends.
    fn rebalance(&mut self) {
        let Self { config, host, progress, .. } = self;
        progress.rebalance(|index| {
            let island = &config.islands[index];
            (!island.entry(&host.registry).scheduled).then_some(island.share)
        });
    }
}

/// Has the islands take turns on the worker threads, and first the one that is furthest behind its share.
/// A worker that finds the queue empty is done, which frees its thread for another island's bands.
fn take_turns(round: &Round, pool: &ThreadPool, islands: &mut [Island]) {
    let (workers, is_timed) = (pool.current_num_threads().min(islands.len()), round.schedule.is_timed());
    // A short round has short turns, so that every island gets some.
    let per_island =
        (round.stretch[1] - round.stretch[0]) * 1e9 * workers as f64 / islands.len().max(1) as f64;
    let turn = if is_timed { (per_island / 2.0).clamp(TURN / 100.0, TURN) } else { TURN } as u64;

    let place = |Island { status, index, .. }: &Island| {
        (((status.work as f64 - status.quota[1] as f64) / status.share) as i64, *index)
    };
    let queue: Mutex<BTreeMap<_, _>> =
        Mutex::new(islands.iter_mut().map(|island| (place(island), island)).collect());
    let queue = || queue.lock().expect("no turn is taken under the lock");
    let next = || queue().pop_first();
    let work = || {
        while let Some((_, island)) = next() {
            let began = Instant::now();
            let spent = |work| if is_timed { began.elapsed().as_nanos() as u64 } else { work };
            if island.take_turn(round, |work| spent(work) > turn) {
                queue().insert(place(island), island);
            }
        }
    };
    pool.scope(|scope| (0..workers).for_each(|_| scope.spawn(|_| work())));
}
