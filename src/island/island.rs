//! One island: a method, its search, and its dealings with the others.

use std::any::Any;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::{Deserialize, Serialize};

use super::emigrants::{Emigrants, Migrant};
use super::mailbox::Mailbox;
use super::round::Round;
use super::stint::Stint;
use super::trace::Point;
use super::traffic::Arrival;
use crate::algorithm::{Algorithm, Annealer, Coder, Entry, Method, Newcomer, Options, SEARCHING, Status};
use crate::engine::{CodeNetwork, Fitness, Logbook, Search};
use crate::model::{Cost, Plan, Problem, Score};

/// A step that counts no work is charged this, so that every budget ends.
const LEAST_STEP: u64 = 1000;
/// The phase of an island whose stint has not begun.
const WAITING: &str = "waiting";
/// The broken rules that are counted after a turn.
const MOST_WATCHED: usize = 1000;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Condition {
    Searching,
    Converged,
    /// It has proved that nothing beats its best.
    Exhausted,
    /// Its best plan meets the target or the bound.
    Arrived,
    Panicked(String),
}

/// What every rank knows about an island.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Standing {
    pub condition: Condition,
    pub best: Fitness,
    /// Whether its best plan came as a migrant.
    pub borrowed: bool,
    pub work: u64,
    /// Under a work budget, its work at the start and at the end of this round.
    pub quota: [u64; 2],
    pub share: f64,
    pub sent: u64,
    pub received: u64,
    pub used: u64,
    pub has_mail: bool,
    /// What its method said it was doing, after its last turn.
    pub phase: Cow<'static, str>,
    pub logbook: Logbook,
}

impl Standing {
    pub fn new(share: f64) -> Self {
        let (condition, best) = (Condition::Searching, Fitness::WORST);
        Self {
            condition,
            best,
            borrowed: false,
            work: 0,
            quota: [0; 2],
            share,
            sent: 0,
            received: 0,
            used: 0,
            has_mail: false,
            phase: SEARCHING.into(),
            logbook: Logbook::default(),
        }
    }

    pub fn is_searching(&self) -> bool {
        self.condition == Condition::Searching
    }
}

pub struct Island {
    pub index: usize,
    pub entry: Entry,
    pub options: Options,
    pub stint: Stint,
    pub search: Search,
    /// Started on its first turn.
    pub method: Option<Box<dyn Method>>,
    pub standing: Standing,
    pub mailbox: Mailbox<Migrant>,
    /// The first of the islands with which it anneals one population, and the replicas that those have sent it.
    pub first_sharer: usize,
    pub newcomers: Mailbox<Newcomer>,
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
    pub fn new(index: usize, entry: Entry, options: Options, search: Search, standing: Standing) -> Self {
        let mut island = Self {
            index,
            entry,
            options,
            stint: Stint::WHOLE,
            search,
            method: None,
            standing,
            mailbox: Mailbox::new(),
            first_sharer: index,
            newcomers: Mailbox::new(),
            emigrants: Emigrants::default(),
            exported: Fitness::WORST,
            points: Vec::new(),
            arrivals: Vec::new(),
            broken: Default::default(),
            scored: None,
        };
        if island.search.instance().trxs.movable.is_empty() && !island.chooses_codes() {
            island.standing.condition = island.exhausted();
        }
        island.standing.work = island.search.work();
        island.search.logbook.clone_from(&island.standing.logbook);
        island
    }

    /// Works until `enough` says so. Returns whether it wants another turn in this round.
    pub fn take_turn(&mut self, round: &Round, enough: impl Fn(u64) -> bool) -> bool {
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let wants_more = self.work(round, enough);
            let phase = self.method.as_ref().map_or(SEARCHING, |method| method.phase(&self.search));
            self.standing.phase = if self.stint.is_ahead(round.opened_at()) { WAITING } else { phase }.into();
            wants_more
        }));
        if let Err(panic) = &outcome {
            let message = panic
                .downcast_ref::<String>()
                .cloned()
                .or(panic.downcast_ref::<&str>().map(|text| text.to_string()));
            self.standing.condition = Condition::Panicked(message.unwrap_or_else(|| "no message".into()));
            self.method = None;
        }
        self.standing.work = self.search.work();
        self.standing.logbook.clone_from(&self.search.logbook);
        if self.standing.best.violations > 0 {
            self.broken.0 += 1;
            let hard = self
                .search
                .state
                .broken()
                .iter()
                .filter(|&&rule| (rule as usize) < self.search.instance().rules.hard);
            hard.take(MOST_WATCHED).for_each(|&rule| *self.broken.1.entry(rule).or_default() += 1);
        }
        self.standing.has_mail = !self.mailbox.is_empty();
        outcome.unwrap_or(false)
    }

    fn work(&mut self, round: &Round, enough: impl Fn(u64) -> bool) -> bool {
        let started = self.search.work();
        while let Some(newcomer) = self.newcomers.take() {
            self.as_annealer(|annealer, search| annealer.admit(newcomer, search));
        }
        self.observe(round, false);
        while matches!(self.standing.condition, Condition::Searching | Condition::Converged)
            && !round.is_paused()
        {
            if self.stint.is_over(round.opened_at()) {
                self.standing.condition = Condition::Converged;
                self.search.finish_codes();
                self.observe(round, false);
            }
            let progress = round.progress(&self.standing, self.search.work());
            let progress =
                progress.filter(|_| self.stint.holds(round.opened_at())).map(|all| self.stint.within(all));
            let may_step = self.standing.is_searching() && progress.is_some();
            if !may_step && self.mailbox.is_empty() {
                return false;
            }
            if enough(self.search.work() - started) {
                return true;
            }
            self.search.progress = progress.unwrap_or(self.search.progress);
            let method =
                self.method.get_or_insert_with(|| (self.entry.start)(&self.options, &mut self.search));
            if let Some(migrant) = self.mailbox.take() {
                let before = self.search.best().clone();
                let is_used = method.receive(&migrant.plan, &mut self.search);
                self.note_arrival(migrant, is_used, &before, round);
                continue;
            }
            let before = self.search.work();
            self.standing.condition = match method.step(&mut self.search) {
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
        self.search.instance().codes.is_some() && self.entry.name == Coder::NAME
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

    /// Calls `action` if its method is the built-in annealer, and has started.
    pub fn as_annealer<T>(&mut self, action: impl FnOnce(&mut Annealer, &mut Search) -> T) -> Option<T> {
        let method: &mut dyn Any = self.method.as_deref_mut()?;
        Some(action(method.downcast_mut()?, &mut self.search))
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
        if best == self.standing.best {
            return;
        }
        (self.standing.best, self.standing.borrowed) = (best, borrowed);
        if best.violations > 0 {
            return;
        }
        self.points.push(point("", best));
        let least =
            |codes: &CodeNetwork| if codes.may_leave_out { Cost::ZERO } else { self.search.lower_bound };
        let has_best_residues =
            self.search.instance().codes.as_ref().is_some_and(|codes| best.value <= least(codes));
        if has_best_residues && !self.chooses_codes() && self.standing.is_searching() {
            self.standing.condition = Condition::Converged;
        }
        // The tables may round, so the model has the last word on a value that is close.
        let is_close = |goal: Cost| best.value <= goal || best.value.0 - goal.0 <= goal.0 / 1000;
        let has_open_tie = self.search.instance().may_leave_out() && best.tie > 0;
        let goal = round.target.max(round.lower_bound.filter(|_| !has_open_tie));
        if let Some(goal) = goal.filter(|&goal| is_close(goal)) {
            let (_, score) = self.scored(round.problem);
            if score.breaks_nothing_new() && score.value <= goal {
                self.standing.condition = Condition::Arrived;
                round.announce_arrival();
            }
        }
    }

    /// Its best plan, with the model's score.
    pub fn scored(&mut self, problem: &Problem) -> (&Plan, Score) {
        let version = (self.search.best().fitness, self.search.codings);
        self.scored.take_if(|(scored, ..)| *scored != version);
        let (_, plan, score) = self.scored.get_or_insert_with(|| {
            let plan = self.search.best_plan();
            let plan =
                problem.baseline.as_ref().map(|live| problem.keep_rows(&live.plan, &plan)).unwrap_or(plan);
            let score = problem.score(&plan);
            (version, plan, score)
        });
        (plan, *score)
    }
}
