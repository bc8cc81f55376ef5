//! Plays a run's rounds, and has the ranks confer between them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rayon::ThreadPool;
use serde::{Deserialize, Serialize};

use super::island::{Island, Standing};
use super::ledger::Ledger;
use super::round::Round;
use super::traffic::Arrival;
use super::{Point, Run, effort};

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
struct Bulletin {
    standings: Vec<(usize, Standing)>,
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
            .ledger
            .open_round
            .filter(|_| !self.ledger.schedule.is_timed())
            .unwrap_or_else(|| self.open_round());
        let (first, opened_at) = (self.ledger.rounds, self.ledger.schedule.progress_at(stretch[0]));
        self.with_round(stretch, |round, pool, islands| round.play(pool, islands, first));
        // The pause is read first, so that the signal behind it is among the requests.
        let paused = self.host.pause.load(Ordering::SeqCst);
        let (paused, requests) = self.confer(paused, requests(self));
        self.ledger.open_round = paused.then_some(stretch);
        if !paused {
            self.ledger.rounds += 1;
            if self.ledger.schedule.is_timed() {
                self.ledger.schedule.granted = self.work();
            }
            if self.stop_reason().is_none() {
                self.select();
            }
            self.skip_idle_time();
            // Islands that start now need the last plans of those that have stopped.
            let is_due = self.ledger.schedule.migration_is_due(self.config.migration.every)
                || self.has_changed_shift(opened_at);
            if is_due && self.stop_reason().is_none() {
                self.migrate();
                self.rebalance();
            }
        }
        requests
    }

    /// Hands out the next round's work by the islands' shares.
    fn open_round(&mut self) -> [f64; 2] {
        let active = self.active_islands();
        let Ledger { schedule, standings, .. } = &mut self.ledger;
        let (start, length) =
            (schedule.position(), schedule.round(standings.len(), self.config.migration.every));
        if schedule.is_timed() {
            return [start, start + length];
        }
        let (length, searching) =
            (length.ceil(), standings.iter().zip(&active).filter(|(_, is_active)| **is_active));
        let shares: f64 = searching.map(|(standing, _)| standing.share).sum();
        for (standing, is_active) in standings.iter_mut().zip(active) {
            let more = if is_active { (length * standing.share / shares).ceil() as u64 } else { 0 };
            standing.quota = [standing.quota[1], standing.quota[1] + more];
        }
        schedule.granted += length as u64;
        [start, start + length]
    }

    fn with_round(&mut self, stretch: [f64; 2], play: impl FnOnce(&Round, &ThreadPool, &mut [Island])) {
        for island in &mut self.islands {
            island.standing.clone_from(&self.ledger.standings[island.index]);
        }
        let mut schedule = self.ledger.schedule.clone();
        if self.host.cluster.leads() {
            schedule.seconds = self.seconds();
        }
        let round = Round {
            problem: &self.problem,
            schedule: &schedule,
            migration: self.config.migration,
            stretch,
            target: self.target(),
            // The method for codes stops by itself, once what breaks ties is settled too.
            lower_bound: self.ledger.lower_bound.filter(|_| self.problem.codes.is_none()),
            began: Instant::now(),
            pause: &self.host.pause,
            arrival: AtomicBool::new(false),
        };
        play(&round, &self.pool, &mut self.islands);
    }

    /// Learns where new islands stand before they have had a turn.
    pub(super) fn take_stock(&mut self) {
        for island in &self.islands {
            self.ledger.standings[island.index].clone_from(&island.standing);
        }
        self.with_round([0.0; 2], |round, _, islands| {
            islands.iter_mut().for_each(|island| island.observe(round, false))
        });
        self.confer(false, Requests::default());
    }

    /// Brings the ledger up to date on every rank. Returns whether any rank was paused, and what they ask for.
    fn confer(&mut self, paused: bool, requests: Requests) -> (bool, Requests) {
        let bulletins = self.host.cluster.exchange(Bulletin {
            standings: self.islands.iter().map(|island| (island.index, island.standing.clone())).collect(),
            points: self.islands.iter_mut().flat_map(|island| island.points.drain(..)).collect(),
            arrivals: self.islands.iter_mut().flat_map(|island| island.arrivals.drain(..)).collect(),
            seconds: self.seconds(),
            paused,
            requests,
        });
        self.ledger.schedule.seconds = bulletins[0].seconds;
        let (mut paused, mut all, mut points) = (false, requests, Vec::new());
        for mut bulletin in bulletins {
            bulletin
                .standings
                .into_iter()
                .for_each(|(index, standing)| self.ledger.standings[index] = standing);
            points.append(&mut bulletin.points);
            self.traffic.extend(bulletin.arrivals);
            paused |= bulletin.paused;
            all.checkpoint |= bulletin.requests.checkpoint;
            all.plan |= bulletin.requests.plan;
            all.report |= bulletin.requests.report;
            all.signal = all.signal.max(bulletin.requests.signal);
        }
        self.trace.extend(points, self.ledger.standings.len());
        (paused, all)
    }

    fn rebalance(&mut self) {
        if self.config.adaptive {
            let base = |index: usize| {
                let island = &self.config.islands[index];
                self.host
                    .registry
                    .find(&island.algorithm)
                    .is_ok_and(|entry| !entry.scheduled)
                    .then_some(island.share)
            };
            self.ledger.record = effort::rebalance(&mut self.ledger.standings, base, self.ledger.record);
        }
    }
}
