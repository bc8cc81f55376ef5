//! The plans that an island has yet to read, and those that it has to send: its own, and those that it passes on.
//!
//! A plan is passed on whatever the island's method has made of it, so no method can cut a topology.

use std::collections::VecDeque;
use std::sync::Arc;

use crossbeam_channel::{Receiver, Sender};
use serde::{Deserialize, Serialize};

use crate::engine::Elite;

/// Beyond those of one migration, so many plans wait for a later one.
const SPARE: usize = 4;

/// A plan on its way.
#[derive(Clone, Serialize, Deserialize)]
pub struct Migrant {
    pub plan: Arc<Elite>,
    /// The island that first sent it, and the last.
    pub origin: usize,
    pub from: usize,
    /// The work of the whole run when it left.
    pub work: u64,
    /// Whether it has come this way before.
    pub is_repeat: bool,
}

/// An island's channel. Plans are posted between rounds in the order of their senders, and read in the next round, so
/// threads cannot change what an island sees or when. Nobody ever waits on it.
pub struct Mailbox<T> {
    sender: Sender<T>,
    receiver: Receiver<T>,
}

impl<T: Clone> Mailbox<T> {
    pub fn new() -> Self {
        let (sender, receiver) = crossbeam_channel::unbounded();
        Self { sender, receiver }
    }

    pub fn post(&self, plan: T) {
        self.sender.send(plan).expect("the mailbox holds its own receiver");
    }

    pub fn take(&self) -> Option<T> {
        self.receiver.try_recv().ok()
    }

    pub fn is_empty(&self) -> bool {
        self.receiver.is_empty()
    }

    /// The plans in flight, which stay so.
    pub fn peek(&self) -> Vec<T> {
        let waiting: Vec<_> = self.receiver.try_iter().collect();
        waiting.iter().for_each(|plan| self.post(plan.clone()));
        waiting
    }
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Emigrants {
    /// Those that have not been sent yet, best first, each with its origin.
    waiting: Vec<(Arc<Elite>, usize)>,
    /// The best of those that have, best first.
    sent: VecDeque<Arc<Elite>>,
}

impl Emigrants {
    pub fn having_sent(sent: VecDeque<Arc<Elite>>) -> Self {
        Self { waiting: Vec::new(), sent }
    }

    /// `count` is the number of plans in a migration. Returns `false` if there was no room for the plan.
    pub fn add(&mut self, plan: Arc<Elite>, origin: usize, count: usize) -> bool {
        let mut known = self.waiting.iter().map(|(plan, _)| plan).chain(&self.sent);
        if known.any(|known| **known == *plan) {
            return true;
        }
        let place = self.waiting.partition_point(|(other, _)| !plan.beats(other));
        self.waiting.insert(place, (plan, origin));
        self.waiting.truncate(count.saturating_add(SPARE));
        place < self.waiting.len()
    }

    /// The best `count` plans that are new. If there are too few, the best old ones go again, as a method that had no
    /// use for them then may have one now.
    pub fn leave(&mut self, count: usize, from: usize, work: u64) -> Vec<Migrant> {
        let migrant = |plan, origin, is_repeat| Migrant { plan, origin, from, work, is_repeat };
        let new = self
            .waiting
            .drain(..count.min(self.waiting.len()))
            .map(|(plan, origin)| migrant(plan, origin, false));
        let old = self.sent.iter().map(|plan| migrant(plan.clone(), from, true));
        let migrants: Vec<Migrant> = new.chain(old).take(count).collect();
        for Migrant { plan, .. } in migrants.iter().filter(|migrant| !migrant.is_repeat) {
            self.sent.insert(self.sent.partition_point(|other| !plan.beats(other)), plan.clone());
        }
        self.sent.truncate(count);
        migrants
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Fitness;
    use crate::model::Cost;

    #[test]
    fn a_queue_that_is_full_of_better_plans_says_that_it_has_no_room() {
        let plan = |value| Elite {
            fitness: Fitness { violations: 0, value: Cost::whole(value), tie: 0 },
            slots: Vec::new(),
        };
        let mut emigrants = Emigrants::default();
        let taken = [1, 2, 3, 4, 5, 9, 2, 0].map(|value| emigrants.add(plan(value).into(), 0, 1));
        assert_eq!(taken, [true, true, true, true, true, false, true, true]);
    }

    #[test]
    fn new_plans_go_best_first_and_then_the_best_goes_again() {
        let mut emigrants = Emigrants::default();
        for value in [7, 3, 5, 3] {
            let fitness = Fitness { violations: 0, value: Cost::whole(value), tie: 0 };
            emigrants.add(Elite { fitness, slots: Vec::new() }.into(), 0, 1);
        }
        let next =
            |_| emigrants.leave(1, 0, 0).pop().map(|one| (one.plan.fitness.value.to_f64(), one.is_repeat));
        let sent: Vec<_> = (0..5).filter_map(next).collect();
        assert_eq!(sent, [(3.0, false), (5.0, false), (7.0, false), (3.0, true), (3.0, true)]);
    }
}
