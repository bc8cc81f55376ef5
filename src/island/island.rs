//! One island: a method, its search, and the plans that it trades with the others.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::mail::{Emigrants, Mailbox, Migrant};
use super::migration_log::Arrival;
use super::round::Round;
use super::status::{Condition, IslandStatus, WAITING};
use super::trace::Point;
use super::window::ActiveWindow;
use crate::algorithm::{Entry, Method, Options, ReplicaCopy, Replicas, SEARCHING, Status};
use crate::engine::{CodeNetwork, Elite, Fitness, Search};
use crate::model::{Cost, Plan, Problem, Score};

/// A step that counts no work is charged this, so that every budget ends.
const LEAST_STEP: u64 = 1000;
/// The broken rules that are counted after a turn.
const MOST_WATCHED: usize = 1000;

pub struct Island {
    pub index: usize,
    pub entry: Entry,
    pub options: Options,
    pub window: ActiveWindow,
    pub search: Search,
    /// Started on its first turn.
    pub method: Option<Box<dyn Method>>,
    pub status: IslandStatus,
    pub mailbox: Mailbox<Migrant>,
    /// The first of the islands with which it shares one population, and the replicas that those have sent it.
    pub first_sharer: usize,
    pub replica_copies: Mailbox<ReplicaCopy>,
    pub emigrants: Emigrants,
    /// That of its best plan at the last migration.
    pub exported: Fitness,
    /// What it has not told the run of yet.
    pub points: Vec<Point>,
    pub arrivals: Vec<Arrival>,
    /// Until it has a feasible plan: how often it has looked, and how often each hard rule was broken.
    pub broken: (u64, BTreeMap<u32, u64>),
    scored: Option<((Fitness, u64), Plan, Score)>,
}

impl Island {
    pub fn new(index: usize, entry: Entry, options: Options, search: Search, status: IslandStatus) -> Self {
        let mut island = Self {
            index,
            entry,
            options,
            window: ActiveWindow::WHOLE,
            search,
            method: None,
            status,
            mailbox: Mailbox::new(),
            first_sharer: index,
            replica_copies: Mailbox::new(),
            emigrants: Emigrants::default(),
            exported: Fitness::WORST,
            points: Vec::new(),
            arrivals: Vec::new(),
            broken: Default::default(),
            scored: None,
        };
        if island.search.instance().trxs.movable.is_empty() && !island.chooses_codes() {
            island.status.condition = island.exhausted();
        }
        island.status.work = island.search.work();
        island.search.stats.clone_from(&island.status.stats);
        island
    }

    /// Works until `enough` says so. Returns whether it wants another turn in this round.
    pub fn take_turn(&mut self, round: &Round, enough: impl Fn(u64) -> bool) -> bool {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let wants_more = self.work(round, enough);
            let phase = self.method.as_ref().map_or(SEARCHING, |method| method.phase(&self.search));
            self.status.phase = if self.window.is_ahead(round.opened_at()) { WAITING } else { phase }.into();
            self.status.finding = self.method.as_ref().and_then(|method| method.finding());
            wants_more
        }));
        if let Err(panic) = &outcome {
            let message = panic
                .downcast_ref::<String>()
                .cloned()
                .or(panic.downcast_ref::<&str>().map(|text| text.to_string()));
            self.status.condition = Condition::Panicked(message.unwrap_or_else(|| "no message".into()));
            self.method = None;
        }
        self.status.work = self.search.work();
        self.status.stats.clone_from(&self.search.stats);
        if self.status.best.violations > 0 {
            self.broken.0 += 1;
            let hard = self
                .search
                .state
                .broken()
                .iter()
                .filter(|&&rule| (rule as usize) < self.search.instance().rules.hard);
            hard.take(MOST_WATCHED).for_each(|&rule| *self.broken.1.entry(rule).or_default() += 1);
        }
        self.status.has_mail = !self.mailbox.is_empty();
        outcome.unwrap_or(false)
    }

    fn work(&mut self, round: &Round, enough: impl Fn(u64) -> bool) -> bool {
        let started = self.search.work();
        while let Some(copy) = self.replica_copies.take() {
            self.with_replicas(|replicas, search| replicas.admit(copy, search));
        }
        self.observe(round, false);
        while matches!(self.status.condition, Condition::Searching | Condition::Converged)
            && !round.is_paused()
        {
            if self.window.is_over(round.opened_at()) {
                self.status.condition = Condition::Converged;
                self.search.finish_codes();
                self.observe(round, false);
            }
            let progress = round.progress(self.index, &self.status, self.search.work());
            let progress =
                progress.filter(|_| self.window.holds(round.opened_at())).map(|all| self.window.within(all));
            let may_step = self.status.is_searching() && progress.is_some();
            if !may_step && self.mailbox.is_empty() {
                return false;
            }
            if enough(self.search.work() - started) {
                return true;
            }
            self.search.progress = progress.unwrap_or(self.search.progress);
            let method =
                self.method.get_or_insert_with(|| (self.entry.start)(&self.options, &mut self.search));
            if method.load(round.problem) {
                continue;
            }
            if let Some(migrant) = self.mailbox.take() {
                let before = self.search.best().clone();
                let is_used = method.receive(&migrant.plan, &mut self.search);
                self.note_arrival(migrant, is_used, &before, round);
                continue;
            }
            let before = self.search.work();
            self.status.condition = match method.step(&mut self.search) {
                Status::Searching => Condition::Searching,
                Status::Converged => Condition::Converged,
                Status::Exhausted => self.exhausted(),
            };
            self.search.state.work = self.search.work().max(before + LEAST_STEP);
            self.observe(round, false);
        }
        false
    }

    fn chooses_codes(&self) -> bool {
        self.search.instance().codes.is_some() && self.entry.chooses_codes
    }

    /// Its condition once it has ruled out every better plan. The best residues are not yet the best codes, but where
    /// no residues keep the rules, no codes do.
    fn exhausted(&self) -> Condition {
        let is_impossible =
            |codes: &CodeNetwork| codes.is_relaxed && !self.search.best().fitness.is_feasible();
        if self.search.instance().codes.as_ref().is_none_or(is_impossible) {
            Condition::Exhausted
        } else {
            Condition::Converged
        }
    }

    /// Calls `action` if its method has started, and holds replicas.
    pub fn with_replicas<T>(
        &mut self,
        action: impl FnOnce(&mut dyn Replicas, &mut Search) -> T,
    ) -> Option<T> {
        Some(action(self.method.as_mut()?.replicas()?, &mut self.search))
    }

    /// Takes note of milestones and of a new best plan.
    pub fn observe(&mut self, round: &Round, borrowed: bool) {
        let (island, work, best) = (self.index, self.search.work(), self.search.best().fitness);
        let point = |stage: &str, fitness: Fitness| Point {
            seconds: round.seconds(),
            work,
            island,
            value: fitness.value,
            violations: fitness.violations,
            stage: stage.into(),
        };
        self.points.extend(self.search.notes.drain(..).map(|(stage, fitness)| point(stage, fitness)));
        for plan in self.search.exports.drain(..) {
            self.emigrants.add(plan.into(), island, round.migration.migrants);
        }
        if best == self.status.best {
            return;
        }
        (self.status.best, self.status.borrowed) = (best, borrowed);
        if best.violations > 0 {
            return;
        }
        self.points.push(point("", best));
        let least =
            |codes: &CodeNetwork| if codes.may_leave_out { Cost::ZERO } else { self.search.lower_bound };
        let has_best_residues =
            self.search.instance().codes.as_ref().is_some_and(|codes| best.value <= least(codes));
        if has_best_residues && !self.chooses_codes() && self.status.is_searching() {
            self.status.condition = Condition::Converged;
        }
        self.check_goal(round);
    }

    /// Ends its search if its best plan meets the target or the bound.
    pub fn check_goal(&mut self, round: &Round) {
        let best = self.search.best().fitness;
        // The tables may round, so the model has the last word on a value that is close.
        let is_close = |goal: Cost| best.value <= goal || best.value.0 - goal.0 <= goal.0 / 1000;
        let has_open_tie = self.search.instance().may_leave_out() && best.tie > 0;
        let goal = round.target.max(round.lower_bound.filter(|_| !has_open_tie));
        if let Some(goal) = goal.filter(|&goal| best.is_feasible() && is_close(goal)) {
            let (_, score) = self.scored(round.problem);
            if score.breaks_nothing_new() && score.value <= goal {
                self.status.condition = Condition::Reached;
                round.announce_goal();
            }
        }
    }

    /// The plans that it sends when the run has done this much work.
    pub fn send_off(&mut self, count: usize, work: u64) -> Vec<Migrant> {
        let best = self.search.best();
        // A queue that is full of better plans may have room at the next migration.
        if self.exported != best.fitness && self.emigrants.add(best.clone().into(), self.index, count) {
            self.exported = best.fitness;
        }
        self.emigrants.leave(count, self.index, work)
    }

    /// Takes note of what its method has made of a migrant, and passes it on. `before` was its best plan.
    fn note_arrival(&mut self, migrant: Migrant, is_used: bool, before: &Elite, round: &Round) {
        let Migrant { plan, origin, from, work, is_repeat } = migrant;
        self.status.received += 1;
        if is_used {
            self.status.used += 1;
            self.status.condition = Condition::Searching;
        }
        let after = self.search.best().fitness;
        self.observe(round, after == plan.fitness);
        let (to, value) = (self.index, plan.fitness.is_feasible().then_some(plan.fitness.value));
        let gain = if before.fitness.is_feasible() { before.fitness.value - after.value } else { Cost::ZERO };
        let distance = self.search.instance().distance(&plan.slots, &before.slots);
        self.arrivals.extend((from != to).then_some(Arrival {
            work,
            from,
            to,
            value,
            distance,
            gain,
            is_used,
        }));
        if !is_repeat && origin != to && round.migration.topology.passes_on(to) {
            self.emigrants.add(plan, origin, round.migration.migrants);
        }
    }

    /// Its best plan, with the model's score.
    pub fn scored(&mut self, problem: &Problem) -> (&Plan, Score) {
        let version = (self.search.best().fitness, self.search.codings);
        self.scored.take_if(|(scored, ..)| *scored != version);
        let (_, plan, score) = self.scored.get_or_insert_with(|| {
            let plan = problem.in_live_rows(self.search.best_plan());
            let score = problem.score(&plan);
            (version, plan, score)
        });
        (plan, *score)
    }
}
