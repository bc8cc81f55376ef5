//! The work that a bound may still do.

use crate::guard::Deadline;

/// The work between two looks at the deadline.
const LOOK_EVERY: i64 = 1_000_000;

/// Counted work that runs out early if the deadline is up. A bound that is cut short is weaker, and still true.
pub struct WorkBudget<'a> {
    left: i64,
    next_look: i64,
    deadline: &'a Deadline<'a>,
}

impl<'a> WorkBudget<'a> {
    pub fn new(work: u64, deadline: &'a Deadline<'a>) -> Self {
        Self { left: work as i64, next_look: i64::MAX, deadline }
    }

    pub fn grant(&mut self, work: u64) {
        (self.left, self.next_look) = (self.left + work as i64, i64::MAX);
    }

    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.left -= work as i64;
        if self.left < self.next_look {
            self.next_look = self.left - LOOK_EVERY;
            if self.deadline.is_up() {
                self.left = self.left.min(-1);
            }
        }
    }

    pub fn remains(&self) -> bool {
        self.left > 0
    }

    pub fn is_overdrawn(&self) -> bool {
        self.left < 0
    }
}
