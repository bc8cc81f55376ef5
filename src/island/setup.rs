//! Sets a run up: compiles the problem, chooses the islands, bounds, and gives each island its first plan.

use std::sync::Arc;
use std::time::Duration;

use rayon::ThreadPool;
use rayon::prelude::*;

use super::fill::fill_threads;
use super::island::Island;
use super::progress::RunProgress;
use super::schedule::Schedule;
use super::threads::{Layout, Machine};
use super::{Budget, Host, IslandConfig, MigrationLog, Run, RunConfig, Trace, mix};
use crate::algorithm::{Registry, Sizes};
use crate::bound;
use crate::engine::{Instance, Isa, Rng, Search, Slot};
use crate::error::{Error, ErrorKind, Result, option, option_as};
use crate::guard::{Deadline, memory, thread_pool};
use crate::model::{Cost, Hold, Plan, Problem};

/// The share of the budget that the lower bound may take, and the most work.
const BOUND_SHARE: f64 = 0.04;
const MOST_BOUND_WORK: f64 = 5e9;

impl Run {
    /// Every rank has to call this with the same problem and settings. A `plan` takes the place of the problem's own
    /// as the one to start from and to beat.
    pub fn new(problem: Arc<Problem>, mut config: RunConfig, host: Host, plan: Option<Plan>) -> Result<Self> {
        let (pause, end) = (host.pause.clone(), config.budget.deadline(host.started));
        let deadline = Deadline::new(end, &pause);
        let (pool, instance) = spell_out(&problem, &mut config, &host, &deadline)?;
        let plan = plan.or_else(|| given_plan(&problem));
        let mut run = Self::without_islands(problem, instance, config, host, pool);
        run.inherit(plan);
        run.begin(&deadline)?;
        Ok(run)
    }

    /// A run in which nothing has happened.
    pub fn without_islands(
        problem: Arc<Problem>,
        instance: Arc<Instance>,
        config: RunConfig,
        host: Host,
        pool: ThreadPool,
    ) -> Self {
        Self {
            progress: RunProgress::new(&config),
            problem,
            config,
            trace: Trace::default(),
            migration_log: MigrationLog::default(),
            host,
            instance,
            pool,
            islands: Vec::new(),
            inherited: None,
            elites: Vec::new(),
            earlier_seconds: 0.0,
            preparation: Duration::ZERO,
        }
    }

    /// Brings a run in which nothing has happened to the start of its first round.
    pub fn begin(&mut self, deadline: &Deadline) -> Result<()> {
        let start = self.inherited.as_ref().map(|(plan, _)| plan).filter(|_| has_start(&self.problem));
        let fits = self.check_memory();
        let (bound, islands) = self.pool.join(
            || self.config.bound.then(|| self.own_bound(deadline)),
            || fits.and_then(|()| self.own_islands(start, deadline)),
        );
        bound.into_iter().for_each(|bound| self.agree_on_bound(bound, deadline));
        self.islands = self.host.cluster.agree(islands).map_err(|error| {
            // More time or memory would only buy a plan that breaks hard rules.
            let proven = |proof| Error::impossible(format!("proven impossible: {proof}"));
            self.progress.obstacle.as_ref().map_or(error, proven)
        })?;
        if let Some(bound) = self.progress.lower_bound {
            self.islands.iter_mut().for_each(|island| island.search.lower_bound = bound);
        }
        // Each rank decides from its schedule when to migrate and to stop, so all go by the leader's clock.
        self.progress.schedule =
            Schedule::new(self.config.budget, self.host.cluster.exchange(self.seconds())[0]);
        self.preparation = self.host.started.elapsed();
        if self.config.min_gain.is_some() {
            self.begin_doubling();
        }
        self.keep_back_for_ties();
        self.sync_new_islands();
        self.progress.start_credit();
        Ok(())
    }

    fn own_bound(&self, deadline: &Deadline) -> Result<Cost> {
        let allowance = match self.config.budget {
            Budget::Time(time) => time.as_secs_f64() * 1e9,
            Budget::Work(work) => work as f64 / self.config.islands.len() as f64,
        };
        let work = (allowance * BOUND_SHARE).min(MOST_BOUND_WORK) as u64;
        bound::lower_bound_within(&self.problem, work, deadline).map(|bound| bound.value)
    }

    /// A bound that a signal may have cut short is not kept, since it would steer the search after a resume.
    fn agree_on_bound(&mut self, own: Result<Cost>, deadline: &Deadline) {
        // The clock and the memory differ between ranks, and their records of progress must not.
        let (found, stopped): (Vec<_>, Vec<bool>) =
            self.host.cluster.exchange((own, deadline.is_stopped())).into_iter().unzip();
        let mut errors = found.iter().filter_map(|bound| bound.as_ref().err());
        let proof = errors.find(|error| error.kind() == ErrorKind::Impossible);
        self.progress.obstacle = proof.map(Error::to_string);
        self.progress.conflict = proof.map(|proof| proof.conflict().into()).unwrap_or_default();
        self.progress.lower_bound = found.into_iter().flatten().max().filter(|_| !stopped.contains(&true));
    }

    /// The threads, over all ranks, that the islands cannot keep busy, and all that there are.
    pub fn idle_threads(&self) -> (usize, usize) {
        let machine = Machine { ranks: self.host.cluster.size(), threads: self.pool.current_num_threads() };
        (machine.idle(&self.config.islands, &self.host.registry), machine.all_threads())
    }

    pub(super) fn keep_back_for_ties(&mut self) {
        if self.problem.has_unseen_ties() {
            self.progress.schedule.keep_back_for_ties();
        }
    }

    pub fn inherit(&mut self, plan: Option<Plan>) {
        self.inherited = plan.map(|plan| {
            let score = self.problem.score(&plan);
            (plan, score)
        });
    }

    fn own_islands(&self, plan: Option<&Plan>, deadline: &Deadline) -> Result<Vec<Island>> {
        let slots = plan.map(|plan| self.instance.slots(plan));
        let own: Vec<usize> =
            (0..self.config.islands.len()).filter(|&index| self.host.cluster.owns(index)).collect();
        let found =
            |index: usize| Ok(self.island(index, self.new_search(index, slots.as_deref(), 0, deadline)?));
        self.pool.install(|| own.into_par_iter().map(found).collect())
    }

    pub fn new_search(
        &self,
        index: usize,
        slots: Option<&[Slot]>,
        generation: u64,
        deadline: &Deadline,
    ) -> Result<Search> {
        let rng = Rng::new(self.config.seed, generation << 32 | index as u64);
        let mut search = Search::new(self.instance.clone(), rng, slots, deadline)?;
        search.lower_bound = self.progress.lower_bound.unwrap_or(search.lower_bound);
        search.charge(self.progress.statuses[index].work);
        Ok(search)
    }

    pub fn island(&self, index: usize, mut search: Search) -> Island {
        let sharers = self.sharers(index, &search);
        search.sharers = sharers.len();
        let config = &self.config.islands[index];
        let entry = *config.entry(&self.host.registry);
        let mut island =
            Island::new(index, entry, config.options.clone(), search, self.progress.statuses[index].clone());
        (island.first_sharer, island.window) = (sharers[0], config.window);
        island
    }

    /// The islands that have a population in common with this one, which is among them.
    fn sharers(&self, index: usize, search: &Search) -> Vec<usize> {
        let (islands, own) = (&self.config.islands, &self.config.islands[index]);
        let terms = |island: &IslandConfig| {
            (island.entry(&self.host.registry).shared_population)(&island.options, search)
        };
        let Some(own_terms) = terms(own).filter(|_| self.config.migration.topology.links_all()) else {
            return vec![index];
        };
        let is_alike = |other: &IslandConfig| {
            other.algorithm == own.algorithm
                && other.window == own.window
                && (other.options == own.options || terms(other).as_ref() == Some(&own_terms))
        };
        (0..islands.len()).filter(|&other| is_alike(&islands[other])).collect()
    }

    /// Fails on every rank if the islands of any would not fit in its memory.
    pub fn check_memory(&self) -> Result<()> {
        let Host { registry, cluster, .. } = &self.host;
        let footprint = |island: &IslandConfig| {
            (island.entry(registry).footprint)(&island.options, Sizes::of(&self.instance))
        };
        let bytes = self.config.islands.iter().map(footprint).sum::<u64>() / cluster.size() as u64;
        let remedy = format!(
            "run fewer islands or another method, with {} or {}",
            option("threads"),
            option("algorithm")
        );
        cluster.agree(memory::check(bytes, "the search", &remedy))
    }
}

/// Compiles the problem, and fills in the threads and every island of `config`. Every rank has to call this.
pub fn spell_out(
    problem: &Problem,
    config: &mut RunConfig,
    host: &Host,
    deadline: &Deadline,
) -> Result<(ThreadPool, Arc<Instance>)> {
    let compiled = compile(config, &host.registry, || Instance::new(problem, Isa::detect(), deadline));
    let (pool, instance) = host.cluster.agree(compiled)?;
    let threads = host.cluster.exchange(pool.current_num_threads());
    config.threads = Some(threads[0]);
    let machine = Machine { ranks: threads.len(), threads: threads[0] };
    let layout = Layout {
        instance: &instance,
        registry: &host.registry,
        budget: config.budget,
        machine,
        may_prove: config.bound,
    };
    if config.islands.is_empty() {
        config.islands = mix::choose(layout, has_start(problem), config);
    }
    let (islands, topology) = (&mut config.islands, &mut config.migration.topology);
    *topology = topology.among_copies(&fill_threads(islands, layout));
    let before = islands.len();
    mix::add_code_stage(islands, layout);
    if islands.len() > before {
        let chooses_codes = islands.iter().map(|island| island.entry(&host.registry).chooses_codes);
        *topology = topology.around_insertions(&chooses_codes.collect::<Vec<_>>());
    }
    for adjustment in std::mem::take(&mut config.mix_adjustments) {
        if !adjustment.apply(&mut config.islands) {
            let (name, remedy) = (adjustment.algorithm, option_as("algorithm", adjustment.algorithm));
            return Err(Error::input(format!(
                "the default mix for this problem has no island of {name} to set an option of: add {remedy}"
            )));
        }
    }
    config.check(&host.registry).map(|()| (pool, instance))
}

/// The plan that the problem comes with, which the result has to beat.
pub fn given_plan(problem: &Problem) -> Option<Plan> {
    let live = problem.baseline.as_ref().map(|live| Plan::new(live.plan.channels.clone()));
    live.or_else(|| problem.preset_plan())
}

/// Whether the islands start from that plan. The residues of live codes say little about the best ones, so they are
/// only a start where changes have a price or a limit.
pub(super) fn has_start(problem: &Problem) -> bool {
    if problem.codes.is_some() {
        return problem.binding_baseline().is_some();
    }
    problem.baseline.is_some() || problem.presets.iter().any(|preset| preset.hold == Hold::Free)
}

/// Checks the settings, starts the worker threads, and has those compile the problem.
pub fn compile(
    config: &RunConfig,
    registry: &Registry,
    instance: impl FnOnce() -> Result<Instance> + Send,
) -> Result<(ThreadPool, Arc<Instance>)> {
    config.check(registry)?;
    let pool = thread_pool(config.thread_count())?;
    pool.install(instance).map(|instance| (pool, instance.into()))
}
