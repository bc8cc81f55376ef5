//! Turns a checkpoint back into a run, and adds to its budget.

use std::sync::Arc;

use super::save::{Dealings, ENGINE_IN_ORDER, Private, engine_version};
use super::stored::{self, Body};
use super::{Checkpoint, check_fit};
use crate::engine::codes::CodedPlan;
use crate::engine::{Fitness, Instance, Isa};
use crate::error::Result;
use crate::guard::Deadline;
use crate::island::emigrants::{Emigrants, Migrant};
use crate::island::island::{Condition, Island};
use crate::island::setup::{check_memory, thread_pool};
use crate::island::{Budget, Host, Ledger, Run, Trace};
use crate::model::Plan;

impl Run {
    /// Carries on from a checkpoint, on any number of threads and ranks. Also returns what there is to warn of.
    pub fn resume(checkpoint: Checkpoint, threads: Option<usize>, host: Host) -> Result<(Self, Vec<String>)> {
        let Checkpoint {
            mut config,
            ledger,
            additions,
            traffic,
            body: Body { problem, inherited, trace, islands },
            ..
        } = checkpoint;
        let trace: Trace = trace.into_iter().map(Into::into).collect();
        config.threads = threads;
        let pause = host.pause.clone();
        let deadline = Deadline::new(None, &pause);
        let prepare = || {
            config.check(&host.registry)?;
            let problem = problem.rebuild(additions)?;
            check_fit(&problem, &config, &ledger, &islands, inherited.as_ref())?;
            let is_in_order = ENGINE_IN_ORDER.contains(&islands[0].versions[0]);
            let compile = if is_in_order { Instance::without_lineup } else { Instance::new };
            let pool = thread_pool(&config)?;
            let instance = pool.install(|| compile(&problem, Isa::detect(), &deadline))?;
            check_memory(&instance, &config, &host)?;
            Ok((Arc::new(problem), Arc::new(instance), pool))
        };
        let (problem, instance, pool) = host.cluster.agree(prepare())?;
        config.threads = Some(pool.current_num_threads());
        let earlier_seconds = ledger.schedule.seconds;
        let mut run = Self {
            problem,
            config,
            ledger,
            trace,
            traffic,
            host,
            instance,
            pool,
            islands: Vec::new(),
            inherited: None,
            earlier_seconds,
        };
        run.inherit(inherited.as_ref().map(Into::into));

        if run.is_owed_its_bound() {
            (run.ledger, run.trace) = (Ledger::new(&run.config), Trace::default());
            run.begin(&deadline)?;
            return Ok((run, Vec::new()));
        }
        let mut warnings = Vec::new();
        let bring_back = |(index, stored)| {
            deadline.check()?;
            run.revive(index, stored).map_or_else(
                || {
                    let name = &run.config.islands[index].algorithm;
                    warnings.push(format!(
                        "island {index} ({name}) cannot use its saved state, and carries on from its plans"
                    ));
                    run.restart(index, stored, &deadline)
                },
                Ok,
            )
        };
        let own = islands.iter().enumerate().filter(|(index, _)| run.host.cluster.owns(*index));
        run.islands = run.host.cluster.agree(own.map(bring_back).collect())?;
        if run.problem.codes.is_some()
            && !run.host.cluster.exchange(warnings.is_empty()).iter().all(|&is_whole| is_whole)
        {
            // An island that carries on from its plans has only their residues, so the codes are kept for the run.
            let plans = islands.iter().map(|island| &island.best).chain(&inherited).map(Plan::from);
            run.inherit(plans.min_by_key(|plan| run.problem.score(plan).rank()));
        }
        run.take_stock();
        let warnings = run.host.cluster.exchange(warnings).concat();
        Ok((run, warnings))
    }

    /// Whether it was stopped while it worked out its bound. Nothing is lost by starting such a run again.
    fn is_owed_its_bound(&self) -> bool {
        let Ledger { rounds, open_round, lower_bound, .. } = self.ledger;
        let has_played = rounds > 0 || open_round.is_some();
        self.config.bound && lower_bound.is_none() && !has_played && self.stop_reason().is_none()
    }

    fn revive(&self, index: usize, stored: &stored::Island) -> Option<Island> {
        let entry = self.host.registry.find(&self.config.islands[index].algorithm).ok()?;
        let [engine, version] = stored.versions;
        if engine != engine_version(&self.instance) {
            return None;
        }
        let (private, rest): (Private, _) = postcard::take_from_bytes(&stored.private).ok()?;
        let (dealings, rest) = if rest.is_empty() {
            let unsigned = |plan| Migrant { plan, origin: index, from: index, work: 0, is_repeat: true };
            let (mail, emigrants) =
                (private.mail.into_iter().map(unsigned).collect(), Emigrants::having_sent(private.elite));
            (Dealings { mail, newcomers: Vec::new(), emigrants, exported: Fitness::WORST }, rest)
        } else {
            postcard::take_from_bytes(rest).ok()?
        };
        let mut island = self.island(index, private.search.restore(&self.instance)?);
        if let Some(network) = &self.instance.codes {
            let fits = |coded: &CodedPlan| coded.codes.len() == network.cells.len();
            island.search.coded = postcard::from_bytes::<Option<CodedPlan>>(rest).ok()?.filter(fits);
        }
        island.method =
            private.method.map_or(Some(None), |bytes| (entry.restore)(version, &bytes).map(Some))?;
        (island.emigrants, island.exported) = (dealings.emigrants, dealings.exported);
        dealings.newcomers.into_iter().for_each(|newcomer| island.newcomers.post(newcomer));
        dealings.mail.into_iter().for_each(|migrant| island.mailbox.post(migrant));
        Some(island)
    }

    fn restart(&self, index: usize, stored: &stored::Island, deadline: &Deadline) -> Result<Island> {
        let mut search = self.new_search(
            index,
            Some(&self.instance.slots(&(&stored.best).into())),
            self.ledger.rounds as u64,
            deadline,
        )?;
        search.state.adopt(&self.instance.slots(&(&stored.current).into()));
        search.complete(deadline)?;
        let mut island = self.island(index, search);
        island.standing.has_mail = false;
        if matches!(island.standing.condition, Condition::Panicked(_)) {
            island.standing.condition = Condition::Searching;
        }
        Ok(island)
    }

    /// Adds to the budget. A run that was over starts a new schedule from its best plan, without its target.
    pub fn extend(&mut self, extra: Budget) -> Result<()> {
        self.config.budget = extra;
        self.config.check(&self.host.registry)?;
        let outcome = self.outcome();
        let afresh = self.stop_reason().is_some() && !outcome.optimal && outcome.proof.is_none();
        self.ledger.schedule.seconds = self.earlier_seconds;
        self.ledger.schedule.extend(extra, afresh);
        self.ledger.open_round = None;
        self.config.budget = self.ledger.schedule.end;
        for standing in &mut self.ledger.standings {
            standing.quota = [standing.work; 2];
            if afresh {
                (standing.condition, standing.best, standing.has_mail) =
                    (Condition::Searching, Fitness::WORST, false);
            }
        }
        if afresh {
            if outcome.score.breaks_nothing_new() && Some(outcome.score.value) <= self.target() {
                self.config.target = None;
            }
            let plan = self.host.cluster.exchange(outcome.plan).swap_remove(0);
            let pause = self.host.pause.clone();
            self.found_islands(Some(&plan), self.ledger.rounds as u64 + 1, &Deadline::new(None, &pause))?;
            self.inherited = Some((plan, outcome.score));
            self.take_stock();
        }
        Ok(())
    }
}
