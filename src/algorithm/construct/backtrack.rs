//! Exact search: depth-first branch and bound, for small problems.
//!
//! The transmitter with the fewest free slots goes next, so that a hopeless branch fails near the root. It tries its
//! slots cheapest first, so that a good plan is found early. A branch is cut when it breaks a hard rule, or when it
//! cannot beat the best plan even if every transmitter that is left gets its cheapest slot.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Status};
use crate::engine::{BLOCKED, Elite, Energy, Search, Slot, goal, weights, work};

/// The work of a node, beyond its scans.
const NODE_WORK: u64 = 100;

#[derive(Serialize, Deserialize)]
pub struct Backtrack {
    /// The transmitters that have been branched on, with the slots that each has yet to try, last first.
    path: Vec<(usize, Vec<Slot>)>,
    /// How many members of each class are on the path. Twins are assigned in order, on ascending slots.
    placed: Vec<u32>,
}

impl Algorithm for Backtrack {
    const NAME: &'static str = "backtrack";
    const ABOUT: &'static str = "Exact branch and bound, which proves small problems optimal or infeasible";

    fn start(_: &Options, search: &mut Search) -> Self {
        search.state.clear();
        search.state.set_change_penalty(0);
        weights::make_rigid(&mut search.state);
        let mut tree = Self { path: Vec::new(), placed: vec![0; search.instance().classes.len()] };
        tree.branch(search);
        tree
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            let Some((trx, slots)) = self.path.last_mut() else {
                let proves_infeasible =
                    !search.best().fitness.is_feasible() && search.instance().change_terms.most.is_none();
                let is_proof = search.instance().exact || proves_infeasible;
                return if is_proof { Status::Exhausted } else { Status::Converged };
            };
            let (trx, slot) = (*trx, slots.pop());
            search.state.assign(trx, slot.unwrap_or(Slot::NONE));
            if slot.is_none() {
                self.path.pop();
                self.placed[search.instance().class(trx)] -= 1;
            } else if search.state.is_complete() {
                search.record();
            } else if search.state.violations() == 0 {
                self.branch(search);
            }
        }
        Status::Searching
    }

    /// A better migrant tightens the bound.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        search.offer(migrant)
    }
}

impl Backtrack {
    /// Adds a level to the path, unless nothing below can be better.
    fn branch(&mut self, search: &mut Search) {
        let (instance, best) = (search.state.instance.clone(), search.best().fitness);
        let state = &mut search.state;
        let (mut floor, mut next) = (state.soft_energy(), None);
        for (class, &placed) in self.placed.iter().enumerate() {
            let left = instance.classes[class].size - placed;
            if left > 0 {
                let trx = (instance.classes[class].first + placed) as usize;
                let cheapest = state.lowest_cheapest(trx, BLOCKED).map_or(0, |(_, cost)| cost);
                floor += Energy::from(left) * Energy::from(cheapest);
                let key =
                    (state.free_slots(class), std::cmp::Reverse(instance.graph.edges[class].len()), trx);
                next = Some(next.map_or(key, |other| key.min(other)));
            }
        }
        let must_break_a_rule =
            !instance.has_soft_costs() && instance.scale.overwhelming.is_none() && floor > 0;
        let hopeless = must_break_a_rule || best.is_feasible() && goal::cannot_beat(state, floor, best);
        state.work += NODE_WORK + goal::bounding_work(&instance);
        let Some((.., trx)) = next.filter(|_| !hopeless) else { return };

        let class = instance.class(trx);
        let lowest = if self.placed[class] > 0 { state.slot(trx - 1) } else { Slot::new(0) };
        let mut slots: Vec<Slot> =
            instance.domain(class).slots.iter().copied().filter(|&slot| slot >= lowest).collect();
        slots.sort_by_cached_key(|&slot| std::cmp::Reverse((state.entry(class, slot), slot)));
        state.work += work::DELTA * slots.len() as u64;
        self.placed[class] += 1;
        self.path.push((trx, slots));
    }
}
