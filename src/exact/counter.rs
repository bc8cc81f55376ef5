//! Literals, and Sinz's sequential counter, which limits how many of them are true.

/// A variable's number from 1, negative for its negation, as in a DIMACS file.
pub type Literal = i32;

/// Constants, which no finished clause holds.
pub const TRUE: Literal = Literal::MAX;
pub const FALSE: Literal = -TRUE;

/// Hands out variables, and passes clauses on without their constants.
pub struct Clauses<'a> {
    pub variables: &'a mut Literal,
    pub sink: &'a mut dyn FnMut(&[Literal]),
    pub clause: Vec<Literal>,
}

impl Clauses<'_> {
    pub fn variable(&mut self) -> Literal {
        *self.variables += 1;
        *self.variables
    }

    pub fn add(&mut self, literals: &[Literal]) {
        self.clause.clear();
        self.clause.extend_from_slice(literals);
        self.finish();
    }

    /// Adds the clause that has been gathered.
    pub fn finish(&mut self) {
        if !self.clause.contains(&TRUE) {
            self.clause.retain(|&literal| literal != FALSE);
            (self.sink)(&self.clause);
        }
    }
}

pub struct Counter {
    most: u64,
    /// Entry `i` is true if more than `i` of the literals so far are.
    exceeds: Vec<Literal>,
}

impl Counter {
    pub fn at_most(most: u64) -> Self {
        Self { most, exceeds: Vec::new() }
    }

    pub fn count(&mut self, literal: Literal, clauses: &mut Clauses) {
        if self.exceeds.len() as u64 <= self.most {
            self.exceeds.push(FALSE);
        }
        let mut one_fewer = TRUE;
        for (count, exceeds) in (0..).zip(&mut self.exceeds) {
            let before =
                std::mem::replace(exceeds, if count == self.most { FALSE } else { clauses.variable() });
            clauses.add(&[-before, *exceeds]);
            clauses.add(&[-one_fewer, -literal, *exceeds]);
            one_fewer = before;
        }
    }
}
