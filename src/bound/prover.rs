//! Answers one question in steps: is there a feasible plan, or one below some value?
//!
//! A small problem goes to the SAT solver whole. In a large one, the solver would drown in rules that are easy to keep.
//! So a short local search finds the rules that stay broken, and ever larger parts around one of them are put to the
//! counting bounds and to the solver, and then the whole if it fits. A part that has no plan proves that the whole has
//! none. Each such sweep gets twice the work of the one before.
//!
//! A solver cannot be saved. So a checkpoint has what the solver was started with and how many steps it has made, and
//! those are played again. To keep that short, a solver gives way to a new one after some seconds, and hands on its
//! shortest clauses.

use serde::{Deserialize, Serialize};

use super::{conflict, neighbourhood, obstacle};
use crate::engine::moves::{Repair, RepairParams};
use crate::engine::{Instance, Search};
use crate::error::{Error, ErrorKind, Result};
use crate::exact::{Answer, Clause, Decision, Formulation};
use crate::model::{CellId, Cost, Plan, Problem};

/// In clauses: a problem that goes to the solver at once, and the most that the solver gets.
const SMALL: usize = 400_000;
const LARGEST: u64 = 2_000_000;
/// The work of the first sweep's local search and of each of its parts. The whole gets a multiple of that.
const FIRST_EFFORT: u64 = 20_000_000;
const WHOLE_FACTOR: u64 = 16;
/// The most work of one solver, and so of playing it again.
const EPOCH: u64 = 10_000_000_000;
/// The classes of a sweep's first part.
const FIRST_PART: usize = 8;
/// If only parts fit, it looks for a proof that a value is the best for so many sweeps.
const SWEEPS_FOR_A_VALUE: u32 = 5;
/// The work of the counting bounds on a part, and of formulating for each relation and each clause.
const COUNTING_WORK: u64 = 3_000_000;
const RELATION_WORK: u64 = 40;
const CLAUSE_WORK: u64 = 2;

pub enum Verdict {
    /// It needs more steps.
    Open,
    /// A plan that keeps the hard rules, but for the one that is named.
    Plan(Plan, Option<String>),
    /// There is no such plan.
    Refuted,
    Declined(Error),
}

#[derive(Serialize, Deserialize)]
enum Stage {
    Starting,
    /// Until the search has done this much work.
    Repairing(Box<Repair>, u64),
    Deciding(Box<Attempt>),
}

#[derive(Serialize, Deserialize)]
struct Part {
    /// The class that it has grown from, and the number of its classes.
    seed: usize,
    size: usize,
    cells: Vec<CellId>,
}

/// One solver on a part, or on the whole.
#[derive(Serialize, Deserialize)]
struct Attempt {
    part: Option<Part>,
    guess: Plan,
    steps: u64,
    /// With the steps that it has made, which are fewer just after a checkpoint.
    #[serde(skip)]
    decision: Option<(Decision, u64)>,
}

#[derive(Serialize, Deserialize)]
pub struct Prover {
    /// The span, highest channel or order to stay below.
    pub below: Option<Cost>,
    /// Why there is no feasible plan. While the verdict is open, it may come to blame fewer cells.
    pub proof: Option<Error>,
    stage: Stage,
    sweeps: u32,
    /// Why the whole cannot go to the solver, and what earlier solvers have learnt about it.
    refusal: Option<Error>,
    lessons: Vec<Clause>,
}

impl Prover {
    pub fn new(below: Option<Cost>) -> Self {
        Self { below, proof: None, stage: Stage::Starting, sweeps: 0, refusal: None, lessons: Vec::new() }
    }

    /// Fails for a problem whose rules it cannot decide.
    pub fn check(problem: &Problem) -> Result<()> {
        match () {
            _ if problem.codes.is_some() => {
                Err(Error::input("it plans channels, and not the codes of cells"))
            }
            _ if problem.may_leave_out() => {
                Err(Error::input("it places every transmitter, and cannot choose which to leave unserved"))
            }
            _ => Ok(()),
        }
    }

    /// Whether it can look for a plan below some value.
    pub fn can_tighten(problem: &Problem) -> bool {
        problem.objective.saves_spectrum() && problem.change_terms().cost == Cost::ZERO
    }

    pub fn phase(&self) -> &'static str {
        match self.stage {
            _ if self.proof.is_some() => "blaming",
            Stage::Repairing(..) => "repairing",
            Stage::Starting | Stage::Deciding(_) => "proving",
        }
    }

    /// Plays one step again that was made before a checkpoint, and says whether there was one.
    pub fn replay(&mut self, problem: &Problem) -> bool {
        let Stage::Deciding(attempt) = &mut self.stage else { return false };
        match &mut attempt.decision {
            Some((_, steps)) if *steps == attempt.steps => return false,
            Some((decision, steps)) => (_, *steps) = (decision.step(), *steps + 1),
            None => {
                let part = attempt.part.as_ref().map(|part| problem.part(&part.cells));
                let lessons = if part.is_none() { self.lessons.clone() } else { Vec::new() };
                match decide(part.as_ref().unwrap_or(problem), self.below, &attempt.guess, lessons) {
                    Ok((decision, _)) => attempt.decision = Some((decision, 0)),
                    // There may be less memory than before.
                    Err(_) => self.stage = Stage::Starting,
                }
            }
        }
        true
    }

    pub fn step(&mut self, problem: &Problem, search: &mut Search) -> Verdict {
        match std::mem::replace(&mut self.stage, Stage::Starting) {
            Stage::Starting if is_small(search.instance()) && self.refusal.is_none() => {
                self.begin(problem, search, None)
            }
            Stage::Starting => {
                let repair = Repair::new(&search.state, RepairParams::LONG_MEMORY, &mut search.rng);
                self.stage = Stage::Repairing(repair.into(), search.work() + self.effort());
                Verdict::Open
            }
            Stage::Repairing(mut repair, until) => {
                let end = search.work() + Search::STEP;
                search.settle();
                while search.work() < end && !search.state.broken().is_empty() {
                    repair.step(&mut search.state, &mut search.rng);
                    search.settle();
                }
                if search.work() < until {
                    search.charge(end.saturating_sub(search.work()));
                    self.stage = Stage::Repairing(repair, until);
                    return Verdict::Open;
                }
                let seed = neighbourhood::seed(search);
                self.grow(problem, search, &Part { seed, size: FIRST_PART / 2, cells: Vec::new() })
            }
            Stage::Deciding(attempt) => self.carry_on(problem, search, attempt),
        }
    }

    fn effort(&self) -> u64 {
        (FIRST_EFFORT << self.sweeps.min(20)).min(EPOCH)
    }

    /// Goes on to a part of twice the size.
    fn grow(&mut self, problem: &Problem, search: &mut Search, last: &Part) -> Verdict {
        let (seed, size) = (last.seed, 2 * last.size);
        let cells = neighbourhood::around(problem, search, seed, size);
        match cells.len() {
            count if count == last.cells.len() => self.end_sweep(problem, search),
            _ => self.begin(problem, search, Some(Part { seed, size, cells })),
        }
    }

    fn end_sweep(&mut self, problem: &Problem, search: &mut Search) -> Verdict {
        self.sweeps += 1;
        match &self.refusal {
            None => self.begin(problem, search, None),
            Some(refusal) if self.below.is_some() && self.sweeps >= SWEEPS_FOR_A_VALUE => {
                Verdict::Declined(refusal.clone())
            }
            Some(_) => Verdict::Open,
        }
    }

    fn begin(&mut self, whole: &Problem, search: &mut Search, part: Option<Part>) -> Verdict {
        let (own, mut guess) = (part.as_ref().map(|part| whole.part(&part.cells)), search.best_plan());
        let problem = own.as_ref().unwrap_or(whole);
        if let Some(part) = &part {
            guess = Plan::new(
                part.cells.iter().flat_map(|&cell| &guess.channels[whole.trxs(cell)]).copied().collect(),
            );
        }
        let lessons = if part.is_none() { self.lessons.clone() } else { Vec::new() };
        search.charge(RELATION_WORK * (whole.transmitters() + problem.relations.len()) as u64);
        match (decide(problem, self.below, &guess, lessons), &part) {
            (Ok((decision, size)), _) => {
                search.charge(CLAUSE_WORK * size);
                search.count("solvers", 1);
                // The solver is very slow to see that there are more transmitters than channels.
                if part.is_some() && self.below.is_none() {
                    search.charge(COUNTING_WORK);
                    let obstacle = obstacle::check_by_counting(problem, COUNTING_WORK).err();
                    self.proof = obstacle.filter(|error| error.kind() == ErrorKind::Impossible);
                    if self.proof.is_some() {
                        return Verdict::Refuted;
                    }
                }
                self.stage =
                    Stage::Deciding(Attempt { part, guess, steps: 0, decision: Some((decision, 0)) }.into());
                Verdict::Open
            }
            (Err(refusal), None) => {
                self.refusal = Some(refusal);
                Verdict::Open
            }
            (Err(refusal), Some(part)) if part.size == FIRST_PART => Verdict::Declined(refusal),
            (Err(refusal), Some(_)) => {
                self.refusal.get_or_insert(refusal);
                self.end_sweep(whole, search)
            }
        }
    }

    fn carry_on(&mut self, problem: &Problem, search: &mut Search, mut attempt: Box<Attempt>) -> Verdict {
        let Some((mut decision, steps)) = attempt.decision.take() else { return Verdict::Open };
        let before = decision.work();
        let answer = decision.step();
        search.charge(decision.work() - before);
        let allowance = match attempt.part {
            Some(_) => self.effort(),
            None if is_small(search.instance()) => EPOCH,
            None => (WHOLE_FACTOR * self.effort()).min(EPOCH),
        };
        let is_final = matches!(answer, Answer::Impossible(_));
        match (answer, &attempt.part) {
            (Answer::Plan(_), Some(part)) => return self.grow(problem, search, part),
            (Answer::Plan(plan), None) => return Verdict::Plan(plan, decision.omitted().map(String::from)),
            (Answer::Suspects(_) | Answer::Impossible(_), _) if self.below.is_some() => {
                return Verdict::Refuted;
            }
            (Answer::Suspects(cells) | Answer::Impossible(cells), part) => {
                let of_whole = |cell: CellId| part.as_ref().map_or(cell, |part| part.cells[cell.index()]);
                self.proof = Some(conflict::proof(problem, &Vec::from_iter(cells.into_iter().map(of_whole))));
                if is_final {
                    return Verdict::Refuted;
                }
            }
            (Answer::Open, _) if decision.work() < allowance || self.proof.is_some() => {}
            (Answer::Open, Some(_)) => return self.end_sweep(problem, search),
            (Answer::Open, None) => {
                self.lessons = decision.lessons();
                return Verdict::Open;
            }
        }
        (attempt.decision, attempt.steps) = (Some((decision, steps + 1)), steps + 1);
        self.stage = Stage::Deciding(attempt);
        Verdict::Open
    }
}

/// Cells whose transmitters are many only make it look smaller than it is.
fn is_small(instance: &Instance) -> bool {
    instance.rules.hard * instance.grid.width() <= SMALL
}

/// A new decision, and its size.
fn decide(
    problem: &Problem,
    below: Option<Cost>,
    guess: &Plan,
    lessons: Vec<Clause>,
) -> Result<(Decision, u64)> {
    let formulation = Formulation::of_hard_rules(problem, below, LARGEST)?;
    let size = formulation.size;
    Ok((Decision::new(formulation, below.is_none(), guess, lessons)?, size))
}
