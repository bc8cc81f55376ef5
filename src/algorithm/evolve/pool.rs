//! Good plans that keep their distance, after Segura and others (2017).
//!
//! A pool that only kept the best would soon hold one plan many times over, and have nothing to recombine. So of two
//! plans that are close, only the better stays. The distance that counts as close shrinks to nothing over the budget,
//! which moves the effort from many valleys to the deepest.

use serde::{Deserialize, Serialize};

use crate::engine::{Elite, Search, work};

/// The share of the transmitters in which two members have to differ at first.
const FIRST_DISTANCE: f64 = 0.4;
/// The share of the budget after which they only have to differ.
const CONVERGED: f64 = 0.9;
/// Plans that differ in more than this share are too tightly knit to mix.
const UNRELATED: f64 = 0.75;

#[derive(Serialize, Deserialize)]
pub struct Pool {
    /// Best first.
    members: Vec<Elite>,
    capacity: usize,
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        Self { members: Vec::new(), capacity }
    }

    /// Best first.
    pub fn members(&self) -> &[Elite] {
        &self.members
    }

    pub fn set_capacity(&mut self, capacity: usize) {
        self.capacity = capacity;
        self.members.truncate(capacity);
    }

    /// Takes a plan in, in place of all that are close to it, unless one of those is better or it is the worst of a
    /// full pool. A plan wins a tie, so that the pool drifts along plateaus. Returns whether it was taken.
    pub fn admit(&mut self, plan: Elite, search: &mut Search) -> bool {
        let close = FIRST_DISTANCE * (1.0 - search.progress / CONVERGED).max(0.0);
        let is_close: Vec<bool> =
            self.distances(&plan, search).into_iter().map(|apart| apart <= close).collect();
        let place = self.members.partition_point(|member| member.beats(&plan));
        if place >= self.capacity || is_close[..place].contains(&true) {
            return false;
        }
        let mut is_close = is_close.into_iter();
        self.members.retain(|_| is_close.next() == Some(false));
        self.members.insert(place, plan);
        self.members.truncate(self.capacity);
        true
    }

    /// Fuses a plan with its nearest relative, so that what each has gained since they parted adds up, and then
    /// admits it. This may change the plan under search. Returns whether the pool has changed.
    pub fn absorb(&mut self, mut plan: Elite, search: &mut Search) -> bool {
        let distances = self.distances(&plan, search).into_iter().zip(&self.members);
        match distances.min_by(|(a, _), (b, _)| a.total_cmp(b)) {
            Some((0.0, _)) => return false,
            Some((..UNRELATED, relative)) => {
                search.state.adopt(&plan.slots);
                search.fuse(relative);
                // Light hard rules can make a plan that breaks one look the cheaper.
                plan = search.current().filter(|fused| !plan.beats(fused)).unwrap_or(plan);
                if plan == *relative {
                    return false;
                }
            }
            _ => {}
        }
        self.admit(plan, search)
    }

    /// Absorbs a migrant in the middle of other work, and leaves the plan under search as it is.
    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        search.catch_up();
        let unfinished = search.state.slots().to_vec();
        let is_best = search.offer(migrant);
        let is_taken = self.absorb(migrant.clone(), search);
        search.state.adopt(&unfinished);
        is_best || is_taken
    }

    /// Whether two members have enough in common to be mixed.
    pub fn are_related(&self, member: usize, other: usize, search: &mut Search) -> bool {
        apart(&self.members[member], &self.members[other], search) < UNRELATED
    }

    fn distances(&self, plan: &Elite, search: &mut Search) -> Vec<f64> {
        self.members.iter().map(|member| apart(plan, member, search)).collect()
    }
}

/// The distance between two plans, as a share of the transmitters that can move.
fn apart(plan: &Elite, other: &Elite, search: &mut Search) -> f64 {
    search.charge(work::distance(plan.slots.len()));
    search.instance().distance(&plan.slots, &other.slots) as f64 / search.movable().len() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Fitness, Instance, Isa, Rng, Slot};
    use crate::model::{Cell, Channel, Cost, ProblemBuilder};

    #[test]
    fn of_two_close_plans_only_the_better_stays_until_the_distance_has_shrunk() {
        let mut builder = ProblemBuilder::new((1..=40).map(Channel::whole));
        builder.cell(Cell::new("cell", 10)).unwrap();
        let instance = Instance::new(&builder.build().unwrap(), Isa::PORTABLE, &Default::default()).unwrap();
        let mut search = Search::new(instance.into(), Rng::new(1, 0), None, &Default::default()).unwrap();
        // Two of these are as far apart as their first slots.
        let plan = |value, first: usize| Elite {
            fitness: Fitness { violations: 0, value: Cost::whole(value), tie: 0 },
            slots: (first..first + 10).map(Slot::new).collect(),
        };
        let mut pool = Pool::new(3);
        let admitted = [(5, 0), (6, 2), (9, 10), (4, 1), (8, 20), (10, 30)]
            .map(|(value, first)| pool.admit(plan(value, first), &mut search));
        assert_eq!(admitted, [true, false, true, true, true, false]);
        assert_eq!(pool.members(), [plan(4, 1), plan(8, 20), plan(9, 10)]);
        search.progress = CONVERGED;
        assert!(pool.admit(plan(6, 2), &mut search));
        assert_eq!(pool.members(), [plan(4, 1), plan(6, 2), plan(8, 20)]);
    }
}
