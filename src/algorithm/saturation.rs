//! The unassigned transmitters, in order of how few free slots they have left.

use serde::{Deserialize, Serialize};

use crate::engine::{Rng, Slot, State};

#[derive(Default, Serialize, Deserialize)]
pub struct Saturation {
    /// The classes that have unassigned members, by their number of free slots.
    buckets: Vec<Vec<u32>>,
    /// Each class's bucket, its place there, and its unassigned members.
    places: Vec<(u32, u32, u32)>,
    waiting: usize,
}

impl Saturation {
    /// Takes every transmitter's slot away.
    pub fn start(state: &mut State) -> Self {
        state.clear();
        let instance = state.instance.clone();
        let places = instance.classes.iter().map(|class| (0, 0, class.size)).collect();
        let mut queue = Self {
            buckets: vec![Vec::new(); instance.grid.width() + 1],
            places,
            waiting: instance.classes.len(),
        };
        (0..instance.classes.len()).for_each(|class| queue.enter(class, state.free_slots(class)));
        queue
    }

    fn enter(&mut self, class: usize, free: usize) {
        (self.places[class].0, self.places[class].1) = (free as u32, self.buckets[free].len() as u32);
        self.buckets[free].push(class as u32);
    }

    fn leave(&mut self, class: usize) {
        let (bucket, place, _) = self.places[class];
        self.buckets[bucket as usize].swap_remove(place as usize);
        if let Some(&moved) = self.buckets[bucket as usize].get(place as usize) {
            self.places[moved as usize].1 = place;
        }
    }

    /// Assigns one transmitter from the `greediness` share with the fewest free slots, to the slot that
    /// `choose` puts it on. Returns `false` if all had been assigned.
    pub fn place_next(
        &mut self,
        state: &mut State,
        greediness: f64,
        rng: &mut Rng,
        choose: impl FnOnce(&mut State, usize, &mut Rng) -> Slot,
    ) -> bool {
        let mut rank = rng.below((greediness * self.waiting as f64) as usize);
        let holds_rank =
            |bucket: &&Vec<u32>| rank.checked_sub(bucket.len()).map(|left| rank = left).is_none();
        let Some(class) = self.buckets.iter().find(holds_rank).map(|bucket| rng.pick(bucket) as usize) else {
            return false;
        };
        let instance = state.instance.clone();
        self.places[class].2 -= 1;
        choose(state, (instance.classes[class].first + self.places[class].2) as usize, rng);
        if self.places[class].2 == 0 {
            self.leave(class);
            self.waiting -= 1;
        }
        let blocks = |other: &&crate::engine::Neighbour| {
            instance.hard_rules == 0 || other.bond.gap > 0 || other.bond.more > 0
        };
        for other in
            instance.neighbours[class].iter().filter(blocks).map(|other| other.class as usize).chain([class])
        {
            if self.places[other].2 > 0 {
                self.leave(other);
                self.enter(other, state.free_slots(other));
            }
        }
        state.work += 30 + (self.buckets.len() + instance.neighbours[class].len()) as u64 / 2;
        true
    }
}
