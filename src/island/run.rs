//! A run as a whole: setting up, playing rounds, migrating, and knowing when to stop.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use rayon::ThreadPool;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::island::{Condition, Island, Standing};
use super::round::Round;
use super::schedule::Schedule;
use super::{Budget, Cluster, Point, RunConfig, StopReason, Trace, effort, mix};
use crate::algorithm::{Registry, Sizes};
use crate::bound;
use crate::engine::{Fitness, Instance, Isa, Rng, Search};
use crate::error::{Error, ErrorKind, Result};
use crate::guard::{Watch, memory};
use crate::model::{Cost, Hold, Plan, Problem, Score};

/// The share of the budget that the lower bound may take, and the most work.
const BOUND_SHARE: f64 = 0.04;
const MOST_BOUND_WORK: f64 = 5e9;

/// What a run needs from the process that it is in.
#[derive(Clone)]
pub struct Host {
    pub registry: Registry,
    pub cluster: Cluster,
    /// When the command began. The time since then counts against the budget.
    pub started: Instant,
    /// Set this to stop the islands between two steps.
    pub pause: Arc<AtomicBool>,
}

impl Host {
    pub fn alone(registry: Registry) -> Self {
        Self { registry, cluster: Cluster::ALONE, started: Instant::now(), pause: Arc::default() }
    }
}

/// What any rank can ask of all of them between two rounds.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Requests {
    pub checkpoint: bool,
    pub plan: bool,
    /// The exit code of a signal that is to stop the run, or 0.
    pub signal: u8,
}

/// What every rank knows about the run.
#[derive(Clone)]
pub struct Ledger {
    pub schedule: Schedule,
    pub standings: Vec<Standing>,
    pub rounds: usize,
    /// Where the round that is under way starts and ends, if one was paused.
    pub open_round: Option<[f64; 2]>,
    pub lower_bound: Option<Cost>,
    /// Why no feasible plan can exist.
    pub obstacle: Option<String>,
    /// The best of all islands at the last migration.
    pub record: Fitness,
}

impl Ledger {
    /// Why the run is over, if it is.
    pub fn stop_reason(&self) -> Option<StopReason> {
        let Self { standings, schedule, .. } = self;
        let first = |condition| standings.iter().find(|standing| standing.condition == condition);
        let is_idle = |standing: &Standing| match standing.condition {
            Condition::Converged => !standing.has_mail,
            _ => !standing.is_searching(),
        };
        match first(Condition::Exhausted) {
            _ if self.open_round.is_some() => None,
            _ if self.obstacle.is_some() => Some(StopReason::Infeasible),
            Some(standing) if standing.best.violations > 0 => Some(StopReason::Infeasible),
            Some(_) => Some(StopReason::Optimal),
            None if first(Condition::Arrived).is_some() => Some(StopReason::Target),
            None if standings.iter().all(is_idle) => Some(StopReason::Converged),
            None if schedule.left() > 0.0 => None,
            None => Some(if schedule.is_timed() { StopReason::Time } else { StopReason::Work }),
        }
    }
}

/// What a rank tells the others after a round.
#[derive(Serialize, Deserialize)]
struct Bulletin {
    standings: Vec<(usize, Standing)>,
    points: Vec<Point>,
    seconds: f64,
    paused: bool,
    requests: Requests,
}

pub struct Run {
    pub problem: Arc<Problem>,
    pub config: RunConfig,
    pub ledger: Ledger,
    pub trace: Trace,
    pub host: Host,
    pub(super) instance: Arc<Instance>,
    pub(super) pool: ThreadPool,
    /// This rank's islands.
    pub(super) islands: Vec<Island>,
    /// The plan that the run started from, which the result has to beat.
    pub(super) inherited: Option<(Plan, Score)>,
    /// The time that was used before this process began.
    pub(super) earlier_seconds: f64,
}

impl Run {
    /// Every rank has to call this with the same problem and settings.
    pub fn new(problem: Arc<Problem>, mut config: RunConfig, host: Host) -> Result<Self> {
        let (pause, deadline) = (host.pause.clone(), config.budget.deadline(host.started));
        let watch = Watch::new(deadline, &pause);
        let prepared = config
            .check(&host.registry)
            .and_then(|()| Ok((thread_pool(&config)?, Instance::new(&problem, Isa::detect(), &watch)?)));
        let (pool, instance) = host.cluster.agree(prepared)?;
        let threads = host.cluster.exchange(pool.current_num_threads());
        config.threads = Some(threads[0]);
        let has_start =
            problem.baseline.is_some() || problem.presets.iter().any(|preset| preset.hold == Hold::Free);
        if config.islands.is_empty() {
            config.islands = mix::choose(&instance, has_start, threads.len(), threads[0]);
            config.adaptive = true;
        }
        host.cluster.agree(check_memory(&instance, &config, &host))?;

        let (mut lower_bound, mut obstacle) = (None, None);
        if config.bound {
            let allowance = match config.budget {
                Budget::Time(time) => time.as_secs_f64() * 1e9,
                Budget::Work(work) => work as f64 / config.islands.len() as f64,
            };
            let work = (allowance * BOUND_SHARE).min(MOST_BOUND_WORK) as u64;
            match bound::lower_bound_within(&problem, work, &watch) {
                Ok(bound) => lower_bound = Some(bound.value),
                Err(proof) if proof.kind() == ErrorKind::Impossible => obstacle = Some(proof.to_string()),
                Err(_) => {}
            }
        }
        let standings = config.islands.iter().map(|island| Standing::new(island.share)).collect();
        let schedule = Schedule::new(config.budget, 0.0);
        let ledger = Ledger {
            schedule,
            standings,
            rounds: 0,
            open_round: None,
            lower_bound,
            obstacle,
            record: Fitness::WORST,
        };
        let (instance, trace) = (Arc::new(instance), Trace::default());
        let mut run = Self {
            problem,
            config,
            ledger,
            trace,
            host,
            instance,
            pool,
            islands: Vec::new(),
            inherited: None,
            earlier_seconds: 0.0,
        };

        let given = run
            .problem
            .baseline
            .as_ref()
            .map(|live| Plan::new(live.plan.channels.clone()))
            .or(run.problem.preset_plan());
        run.inherit(given.clone());
        run.found_islands(given.filter(|_| has_start).as_ref(), 0, &watch)?;
        run.ledger.schedule = Schedule::new(run.config.budget, run.seconds());
        run.take_stock();
        Ok(run)
    }

    pub(super) fn inherit(&mut self, plan: Option<Plan>) {
        self.inherited = plan.map(|plan| {
            let score = self.problem.score(&plan);
            (plan, score)
        });
    }

    /// Starts each of this rank's islands afresh, from `plan` if there is one.
    pub(super) fn found_islands(
        &mut self,
        plan: Option<&Plan>,
        generation: u64,
        watch: &Watch,
    ) -> Result<()> {
        let slots = plan.map(|plan| self.instance.slots(plan));
        let own: Vec<usize> =
            (0..self.config.islands.len()).filter(|&index| self.host.cluster.owns(index)).collect();
        let found = |index: usize| {
            Ok(self.island(index, self.new_search(index, slots.as_deref(), generation, watch)?))
        };
        self.islands =
            self.host.cluster.agree(self.pool.install(|| own.into_par_iter().map(found).collect()))?;
        Ok(())
    }

    pub(super) fn new_search(
        &self,
        index: usize,
        slots: Option<&[crate::engine::Slot]>,
        generation: u64,
        watch: &Watch,
    ) -> Result<Search> {
        let rng = Rng::new(self.config.seed, generation << 32 | index as u64);
        let mut search = Search::new(self.instance.clone(), rng, slots, watch)?;
        search.lower_bound = self.ledger.lower_bound.unwrap_or_default();
        search.charge(self.ledger.standings[index].work);
        Ok(search)
    }

    pub(super) fn island(&self, index: usize, search: Search) -> Island {
        let config = &self.config.islands[index];
        let entry = *self.host.registry.find(&config.algorithm).expect("the settings have been checked");
        Island::new(index, entry, config.options.clone(), search, self.ledger.standings[index].clone())
    }

    pub fn isa(&self) -> Isa {
        self.instance.isa
    }

    pub fn seconds(&self) -> f64 {
        self.earlier_seconds + self.host.started.elapsed().as_secs_f64()
    }

    pub fn work(&self) -> u64 {
        self.ledger.standings.iter().map(|standing| standing.work).sum()
    }

    pub fn stop_reason(&self) -> Option<StopReason> {
        self.ledger.stop_reason()
    }

    /// Plays one round, or the rest of a paused one, and returns what any rank asks for.
    pub fn advance(&mut self, requests: impl FnOnce(&Self) -> Requests) -> Requests {
        let stretch = self
            .ledger
            .open_round
            .filter(|_| !self.ledger.schedule.is_timed())
            .unwrap_or_else(|| self.open_round());
        let first = self.ledger.rounds;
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
            if self.ledger.schedule.migration_is_due(self.config.migration.every)
                && self.stop_reason().is_none()
            {
                self.migrate();
            }
        }
        requests
    }

    /// Hands out the next round's work by the islands' shares.
    fn open_round(&mut self) -> [f64; 2] {
        let Ledger { schedule, standings, .. } = &mut self.ledger;
        let (start, length) =
            (schedule.position(), schedule.round(standings.len(), self.config.migration.every));
        if schedule.is_timed() {
            return [start, start + length];
        }
        let (length, searching) =
            (length.ceil(), standings.iter().filter(|standing| standing.is_searching()));
        let shares: f64 = searching.map(|standing| standing.share).sum();
        for standing in standings {
            let more =
                if standing.is_searching() { (length * standing.share / shares).ceil() as u64 } else { 0 };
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
            stretch,
            goal: self.config.target.max(self.ledger.lower_bound),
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
            paused |= bulletin.paused;
            all.checkpoint |= bulletin.requests.checkpoint;
            all.plan |= bulletin.requests.plan;
            all.signal = all.signal.max(bulletin.requests.signal);
        }
        self.trace.extend(points, self.ledger.standings.len());
        (paused, all)
    }

    fn migrate(&mut self) {
        let (migration, count) = (self.config.migration, self.config.islands.len());
        let sends = |island: &&mut Island| migration.topology.targets(island.index, count).next().is_some();
        let own = self
            .islands
            .iter_mut()
            .filter(sends)
            .map(|island| (island.index, island.emigrants(migration.migrants)));
        let mut all: Vec<_> =
            self.host.cluster.exchange(own.collect::<Vec<_>>()).into_iter().flatten().collect();
        all.sort_by_key(|(from, _)| *from);
        for (from, migrants) in all {
            for to in migration.topology.targets(from, count) {
                if matches!(self.ledger.standings[to].condition, Condition::Panicked(_)) {
                    continue;
                }
                self.ledger.standings[from].sent += migrants.len() as u64;
                self.ledger.standings[to].has_mail |= !migrants.is_empty();
                if self.host.cluster.owns(to) {
                    let mailbox = &self.islands[to / self.host.cluster.size()].mailbox;
                    migrants.iter().for_each(|migrant| mailbox.post(migrant.clone()));
                }
            }
        }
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

pub(super) fn thread_pool(config: &RunConfig) -> Result<ThreadPool> {
    let threads = config.thread_count();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|error| Error::input(format!("cannot start {threads} threads ({error}): lower --threads")))
}

pub(super) fn check_memory(instance: &Instance, config: &RunConfig, host: &Host) -> Result<()> {
    let copies = |island: &super::IslandConfig| {
        host.registry
            .find(&island.algorithm)
            .map_or(0, |entry| (entry.footprint)(&island.options, Sizes::of(instance)))
    };
    let bytes = config.islands.iter().map(copies).sum::<u64>() / host.cluster.size() as u64;
    memory::check(bytes, "the search", "run fewer islands, with --threads or --algorithm")
}
