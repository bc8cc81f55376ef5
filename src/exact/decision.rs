//! Decides in steps whether a formulation has a plan, and if it has none, which cells are to blame.
//!
//! The solver's proof names the cells whose selectors it used. Each of those is then tried without: if the others are
//! still impossible, it is cleared. The steps depend on nothing but what [`Decision::new`] was given, so a decision
//! that a checkpoint has lost can be played again.

use super::clauses::{Encoder, Variables};
use super::formulation::Formulation;
use super::solver::{Clause, Solver};
use crate::engine::Search;
use crate::error::Result;
use crate::guard::memory;
use crate::model::{CellId, Plan};

/// What the solver holds for a clause of the formulation, and for those that it learns.
const CLAUSE_BYTES: u64 = 100;
/// Narrowing the blame may take so many times the work of the proof, within these limits.
const BLAME_FACTOR: u64 = 8;
const BLAME_WORK: [u64; 2] = [200_000_000, 10_000_000_000];
/// One cell gets at most this part of it.
const TRIALS: u64 = 16;

pub enum Answer {
    /// It needs more steps.
    Open,
    Plan(Plan),
    /// These cells have no plan. Further steps may clear some of them.
    Suspects(Vec<CellId>),
    /// These cells have no plan, and that is the last word.
    Impossible(Vec<CellId>),
}

struct Blame {
    /// The first so many suspects have been tried, and stay.
    tried: usize,
    /// The work that the trial of one may take, and the work at which that trial ends and at which all do.
    allowance: u64,
    trial_ends: u64,
    ends: u64,
}

pub struct Decision {
    encoder: Encoder,
    solver: Solver,
    /// Those that the solver has yet to get.
    lessons: Vec<Clause>,
    /// The cells that are to be planned, in order. Empty unless it is to blame some.
    suspects: Vec<CellId>,
    blame: Option<Blame>,
}

impl Decision {
    /// The search starts near `guess`. The `lessons` are those of a decision with the same formulation and `blames`.
    pub fn new(formulation: Formulation, blames: bool, guess: &Plan, lessons: Vec<Clause>) -> Result<Self> {
        memory::check(CLAUSE_BYTES * formulation.size, "the SAT solver", "plan fewer cells")?;
        let mut suspects = if blames { formulation.cells.clone() } else { Vec::new() };
        suspects.dedup();
        let variables = Variables::new(formulation, blames);
        let solver = Solver::new(variables.values(guess));
        Ok(Self { encoder: Encoder::new(variables), solver, lessons, suspects, blame: None })
    }

    pub fn work(&self) -> u64 {
        self.solver.work
    }

    /// The name of a rule that its plan may break.
    pub fn omitted(&self) -> Option<&str> {
        self.encoder.variables.formulation.omitted.as_deref()
    }

    /// The shortest clauses that it has learnt. They hold only if no cell has been blamed.
    pub fn lessons(self) -> Vec<Clause> {
        self.solver.lessons()
    }

    pub fn step(&mut self) -> Answer {
        if !self.load() {
            return Answer::Open;
        }
        let variables = &self.encoder.variables;
        let mut assumptions: Vec<_> = self.suspects.iter().map(|&cell| variables.selector(cell)).collect();
        if let Some(blame) = &self.blame {
            assumptions[blame.tried] *= -1;
        }
        match (self.solver.call(&assumptions), &mut self.blame) {
            (None, None) => return Answer::Open,
            (Some(true), None) => {
                return Answer::Plan(variables.plan(&|variable| self.solver.is_true(variable)));
            }
            (None, Some(blame)) if self.solver.work < blame.trial_ends => return Answer::Open,
            (None | Some(true), Some(blame)) => blame.tried += 1,
            (Some(false), _) => self.clear_the_unused(),
        }
        let (work, suspects) = (self.work(), self.suspects.clone());
        let total = (BLAME_FACTOR * work).clamp(BLAME_WORK[0], BLAME_WORK[1]);
        let first = Blame { tried: 0, allowance: total / TRIALS, trial_ends: 0, ends: work + total };
        let blame = self.blame.get_or_insert(first);
        blame.trial_ends = work + blame.allowance;
        if blame.tried < suspects.len() && work < blame.ends {
            Answer::Suspects(suspects)
        } else {
            Answer::Impossible(suspects)
        }
    }

    /// Gives the solver a step's worth of clauses, and says whether it has all.
    fn load(&mut self) -> bool {
        let end = self.solver.work + Search::STEP;
        while self.solver.work < end {
            if !self.encoder.encode_next(&mut |clause| self.solver.add(clause)) {
                let Some(lesson) = self.lessons.pop() else { return true };
                self.solver.add_lesson(&lesson);
            }
        }
        false
    }

    /// Takes the suspects that the last proof did without out of the problem for good.
    fn clear_the_unused(&mut self) {
        let (used, variables) = (self.solver.failed_assumptions(), &self.encoder.variables);
        let is_used = |cell: &CellId| used.binary_search(&variables.selector(*cell)).is_ok();
        if let Some(blame) = &mut self.blame {
            blame.tried = self.suspects[..blame.tried].iter().filter(|cell| is_used(cell)).count();
        }
        for cell in self.suspects.extract_if(.., |cell| !is_used(cell)) {
            self.solver.add(&[-variables.selector(cell)]);
        }
    }
}
