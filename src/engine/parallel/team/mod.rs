//! One anneal, shared by a team of workers.
//!
//! Each worker owns a stretch of the table's rows, and moves only the transmitters of those rows. It logs its moves,
//! and applies everyone's moves to its own rows alone. So every entry is still updated once, and each core's cache
//! holds only its share.
//!
//! Workers go in batches of counted work, and apply each other's moves one batch late. The plan therefore depends on
//! the number of workers, and not on which thread runs which of them, or when.

mod cuts;
mod log;
mod scheduler;
mod worker;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::log::Log;
use self::scheduler::StepScheduler;
use self::worker::{RoundParams, Worker, WorkerRound};
use crate::engine::instance::Instance;
use crate::engine::moves::{SweepStats, Sweeper};
use crate::engine::search::Search;
use crate::engine::work;

/// The rounds after which the shares are cut afresh, so that no two neighbours stay apart for long.
const RECUT_EVERY: u64 = 16;
/// The work of a batch for each transmitter of a worker, and at least. Shorter batches pass moves on sooner, and
/// cost more in traffic between cores.
const BATCH_PER_TRANSMITTER: u64 = 30;
const LEAST_BATCH: u64 = 3000;

#[derive(Serialize, Deserialize)]
pub struct Team {
    size: usize,
    rounds: u64,
    /// Where the first share starts, as a fraction of the whole.
    offset: f64,
    /// These follow from the above, and hold nothing from one round to the next.
    #[serde(skip)]
    workers: Vec<Worker>,
    #[serde(skip)]
    scheduler: StepScheduler,
}

impl Team {
    /// The most workers that can share an instance. Only a rule on a pair can be split between two workers' rows.
    pub fn largest(instance: &Instance) -> usize {
        let can_share = !instance.has_products() && !instance.has_large_classes();
        if can_share { instance.classes.len() } else { 1 }
    }

    /// Returns `None` where that would be a team of one.
    pub fn new(instance: &Instance, size: usize) -> Option<Self> {
        let size = size.min(Self::largest(instance));
        let scheduler = StepScheduler::default();
        (size > 1).then(|| Self { size, rounds: 0, offset: 0.0, workers: Vec::new(), scheduler })
    }

    /// Sweeps over all transmitters for about this much work in all, as [`Sweeper::sweep`] would.
    pub fn sweep(&mut self, search: &mut Search, sweeper: &mut Sweeper, temperature: f64, work: u64) -> u64 {
        self.cut(search);
        let (size, instance) = (self.size as u64, search.state.instance.clone());
        let batch = (BATCH_PER_TRANSMITTER * instance.trxs.movable.len() as u64 / size).max(LEAST_BATCH);
        let logs: Vec<Log> = self.workers.iter().map(|_| Log::new(batch)).collect();
        let batches = (work / size / batch).max(1) as usize;
        let params = RoundParams { temperature, batch, batches, sweeper, logs: &logs };

        let shares: Vec<_> = self.workers.iter().map(Worker::share).collect();
        let peers: Vec<_> = self.workers.iter().map(|worker| worker.peers().to_vec()).collect();
        let lent = search.state.lend(&shares);
        let running = self.workers.iter_mut().zip(lent);
        let mut running: Vec<_> = running
            .map(|(worker, rows)| WorkerRound::new(worker, rows, search.rng.fork(), &params))
            .collect();
        self.scheduler.run(&mut running, &peers, params.steps(), WorkerRound::step);

        let (results, all_stats): (Vec<_>, Vec<SweepStats>) =
            running.into_iter().map(WorkerRound::finish).unzip();
        search.state.merge_results(&results);
        self.workers.iter().for_each(|worker| worker.return_visit_states(sweeper));
        let stats: SweepStats = all_stats.into_iter().sum();
        search.charge(stats.work);
        search.count_trials(stats.visits, stats.moves);
        sweeper.learn(stats);
        self.rounds += 1;
        stats.visits
    }

    /// Gives the workers their shares, if it is time for new ones or they have none yet.
    fn cut(&mut self, search: &mut Search) {
        let instance = search.state.instance.clone();
        let is_due = self.rounds.is_multiple_of(RECUT_EVERY);
        if is_due {
            self.offset = search.rng.unit();
        } else if !self.workers.is_empty() {
            return;
        }
        let shares = cuts::shares(&instance, self.size, self.offset);
        let mut owners = vec![0; instance.classes.len()];
        for (owner, share) in shares.iter().enumerate() {
            share.classes().for_each(|class| owners[class] = owner);
        }
        let mut old: Vec<Option<Worker>> = self.workers.drain(..).map(Some).collect();
        old.resize_with(self.size, || None);
        let assign = |(number, old)| Worker::new(&instance, number, shares[number], &owners, old);
        self.workers = old.into_par_iter().enumerate().map(assign).collect();
        if is_due {
            let coupled = self.workers.iter().map(Worker::coupled).sum();
            search.charge(work::recut(instance.graph.edges.all().len(), coupled));
        }
    }
}
