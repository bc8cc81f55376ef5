//! The SAT solver, `batsat`, run in short calls whose work is counted.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use super::counter::Literal;

/// The work of a literal of a new clause, a propagation and a conflict. Fitted to the GEOM and CELAR problems.
const LITERAL_WORK: u64 = 70;
const PROPAGATION_WORK: u64 = 150;
const CONFLICT_WORK: u64 = 5000;
/// A call ends with a restart, after about this much work, and within these numbers of conflicts.
const CALL_WORK: u64 = 2_000_000;
const CALL_CONFLICTS: [u64; 2] = [4, 100];
/// The learnt clauses that the solver holds before it forgets half.
const MOST_LEARNT: i32 = 50_000;
/// So many of the shortest are handed on to another solver.
const MOST_LESSONS: usize = 10_000;
const LONGEST_LESSON: usize = 100;

pub type Clause = Vec<Literal>;

#[derive(Default)]
struct Watcher {
    conflicts_left: u64,
    lessons: Vec<Vec<Lit>>,
}

impl Watcher {
    fn keep_shortest(&mut self) {
        self.lessons.reverse();
        self.lessons.sort_by_key(Vec::len);
        self.lessons.truncate(MOST_LESSONS);
        self.lessons.reverse();
    }
}

impl Callbacks for Watcher {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.conflicts_left = self.conflicts_left.saturating_sub(1);
        self.lessons.extend((clause.len() <= LONGEST_LESSON).then(|| clause.to_vec()));
        if self.lessons.len() >= 2 * MOST_LESSONS {
            self.keep_shortest();
        }
    }

    fn stop(&self) -> bool {
        self.conflicts_left == 0
    }
}

pub struct Solver {
    inner: batsat::Solver<Watcher>,
    /// The value to try first for each variable. `batsat` always starts with false, so it gets these negated.
    first_values: Vec<bool>,
    literals: Vec<Lit>,
    pub work: u64,
    conflicts_per_call: u64,
}

impl Solver {
    pub fn new(first_values: Vec<bool>) -> Self {
        let options =
            SolverOpts { learntsize_factor: 0.0, min_learnts_lim: MOST_LEARNT, ..SolverOpts::default() };
        let inner = batsat::Solver::new(options, Watcher::default());
        Self { inner, first_values, literals: Vec::new(), work: 0, conflicts_per_call: CALL_CONFLICTS[0] }
    }

    fn is_negated(&self, index: u32) -> bool {
        self.first_values.get(index as usize) == Some(&true)
    }

    fn translate(&mut self, literals: &[Literal]) {
        self.literals.clear();
        for &literal in literals {
            let index = literal.unsigned_abs() - 1;
            let own = Lit::new(self.inner.var_of_int(index), (literal > 0) != self.is_negated(index));
            self.literals.push(own);
        }
    }

    fn literal(&self, own: Lit) -> Literal {
        let index = own.var().idx();
        (index as Literal + 1) * if own.sign() == self.is_negated(index) { -1 } else { 1 }
    }

    pub fn add(&mut self, clause: &[Literal]) {
        self.translate(clause);
        self.inner.add_clause_reuse(&mut self.literals);
        self.work += LITERAL_WORK * (1 + clause.len() as u64);
    }

    /// Adds what an earlier solver of the same clauses has learnt.
    pub fn add_lesson(&mut self, clause: &[Literal]) {
        self.translate(clause);
        self.inner.cb_mut().lessons.push(self.literals.clone());
        self.add(clause);
    }

    pub fn lessons(mut self) -> Vec<Clause> {
        self.inner.cb_mut().keep_shortest();
        let lessons = self.inner.cb().lessons.iter();
        lessons.map(|clause| clause.iter().map(|&own| self.literal(own)).collect()).collect()
    }

    /// Whether the clauses can hold together with the `assumptions`, if one more call can tell.
    pub fn call(&mut self, assumptions: &[Literal]) -> Option<bool> {
        let searched = |inner: &batsat::Solver<_>| {
            PROPAGATION_WORK * inner.num_propagations() + CONFLICT_WORK * inner.num_conflicts()
        };
        let before = searched(&self.inner);
        self.translate(assumptions);
        self.inner.cb_mut().conflicts_left = self.conflicts_per_call;
        let result = self.inner.solve_limited(&self.literals);
        let work = searched(&self.inner) - before + CONFLICT_WORK;
        self.work += work;
        self.conflicts_per_call =
            (self.conflicts_per_call * CALL_WORK / work).clamp(CALL_CONFLICTS[0], CALL_CONFLICTS[1]);
        (result != lbool::UNDEF).then(|| result == lbool::TRUE)
    }

    /// After a call that says yes. A variable that is in no clause has its first value.
    pub fn is_true(&self, variable: Literal) -> bool {
        let index = variable as u32 - 1;
        (self.inner.get_model().get(index as usize) == Some(&lbool::TRUE)) != self.is_negated(index)
    }

    /// After a call that says no: the assumptions that it needed for that, in order.
    pub fn failed_assumptions(&self) -> Vec<Literal> {
        let mut failed: Vec<Literal> =
            self.inner.unsat_core().iter().map(|&own| -self.literal(own)).collect();
        failed.sort_unstable();
        failed
    }
}
