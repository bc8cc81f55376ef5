//! The unassigned transmitters, in order of how few free slots they have left.
//!
//! The transmitter that is nearest to having no choice should choose next, as in Brélaz's DSATUR. Placing one only
//! changes the counts of its neighbours, so the classes are kept in buckets by their count, and only those are moved.

use serde::{Deserialize, Serialize};

use crate::engine::construct::place_cheapest;
use crate::engine::instance::Class;
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::work;

/// Where a class is in the queue.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct Place {
    bucket: u32,
    index: u32,
    unassigned: u32,
}

/// Builds a plan as DSATUR colours a graph: the transmitter with the fewest free slots goes next.
#[derive(Serialize, Deserialize)]
pub struct Saturation {
    /// The classes that have unassigned members, by their number of free slots.
    buckets: Vec<Vec<u32>>,
    places: Vec<Place>,
    waiting: usize,
}

impl Saturation {
    /// Takes every transmitter's slot away.
    pub fn start(search: &mut Search) -> Self {
        let state = &mut search.state;
        state.clear();
        let instance = state.instance.clone();
        let place = |class: &Class| Place { bucket: 0, index: 0, unassigned: class.size };
        let places = instance.classes.iter().map(place).collect();
        let buckets = vec![Vec::new(); instance.grid.width() + 1];
        let mut queue = Self { buckets, places, waiting: instance.classes.len() };
        (0..instance.classes.len()).for_each(|class| queue.enter(class, state.free_slots(class)));
        queue
    }

    fn enter(&mut self, class: usize, free: usize) {
        (self.places[class].bucket, self.places[class].index) =
            (free as u32, self.buckets[free].len() as u32);
        self.buckets[free].push(class as u32);
    }

    fn leave(&mut self, class: usize) {
        let Place { bucket, index: place, .. } = self.places[class];
        self.buckets[bucket as usize].swap_remove(place as usize);
        if let Some(&moved) = self.buckets[bucket as usize].get(place as usize) {
            self.places[moved as usize].index = place;
        }
    }

    /// Puts the next transmitter on the lowest of its cheapest slots. Returns `false` if all had been assigned.
    pub fn place_next(&mut self, search: &mut Search) -> bool {
        let is_placed = self.place_next_with(search, 0.0, |state, trx| _ = place_cheapest(state, trx, None));
        if !is_placed {
            search.moved();
            search.revise_change_penalty();
        }
        is_placed
    }

    /// Assigns one transmitter from the `greediness` share with the fewest free slots, to the slot that
    /// `choose` puts it on. Returns `false` if all had been assigned.
    pub(crate) fn place_next_with(
        &mut self,
        search: &mut Search,
        greediness: f64,
        choose: impl FnOnce(&mut State, usize),
    ) -> bool {
        let (state, rng) = (&mut search.state, &mut search.rng);
        let mut rank = rng.below((greediness * self.waiting as f64) as usize);
        let holds_rank =
            |bucket: &&Vec<u32>| rank.checked_sub(bucket.len()).map(|left| rank = left).is_none();
        let Some(class) = self.buckets.iter().find(holds_rank).map(|bucket| rng.pick(bucket) as usize) else {
            return false;
        };
        let instance = state.instance.clone();
        self.places[class].unassigned -= 1;
        choose(state, (instance.classes[class].first + self.places[class].unassigned) as usize);
        if self.places[class].unassigned == 0 {
            self.leave(class);
            self.waiting -= 1;
        }
        for (other, pair_cost) in instance.pair_costs(class) {
            let can_block = other == class || instance.rules.hard == 0 || pair_cost.has_rules();
            if can_block && self.places[other].unassigned > 0 {
                self.leave(other);
                self.enter(other, state.free_slots(other));
            }
        }
        state.work += work::saturation(self.buckets.len(), instance.graph.edges[class].len());
        true
    }
}
