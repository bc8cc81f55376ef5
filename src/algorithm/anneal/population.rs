//! Population annealing, after Hukushima and Iba (2003).
//!
//! Beyond some length, one anneal gains little from more time: it stays in the valley that it froze into.
//! Several replicas then take turns on one schedule, and as it cools, those in deeper valleys are copied over the
//! others. The replicas may all be on one island, or spread over many that select together.

use serde::{Deserialize, Serialize};

use super::round::round_work;
use crate::engine::{Instance, Search, Slot};
use crate::tuning::tuning;

/// The rounds in a turn, which make the change of plan between two turns cheap.
const TURN: u64 = 8;
/// Fewer replicas lose more by sharing the time than they gain by selection.
const SIZES: [usize; 2] = [4, 1000];

#[derive(Clone, Serialize, Deserialize)]
struct Replica {
    slots: Vec<Slot>,
    /// The sum of its energies at the ends of its rounds since the last selection, and their number.
    energy: f64,
    rounds: u64,
}

/// The replicas on one island.
#[derive(Serialize, Deserialize)]
pub struct Population {
    replicas: Vec<Replica>,
    rounds: u64,
    /// The temperature of the last selection.
    selected_at: f64,
}

impl Population {
    /// The replicas that pay in so many rounds.
    pub fn size_for(rounds: f64, transmitters: usize) -> usize {
        let size = libm::pow(rounds / saturation_rounds(transmitters), tuning().population_growth) as usize;
        if size < SIZES[0] { 1 } else { size.min(SIZES[1]) }
    }

    /// The first of `plans` has to be the one under search.
    pub fn new(plans: impl IntoIterator<Item = Vec<Slot>>, temperature: f64) -> Self {
        let replicas = plans.into_iter().map(|slots| Replica { slots, energy: 0.0, rounds: 0 }).collect();
        Self { replicas, rounds: 0, selected_at: temperature }
    }

    /// The replica that is under search.
    pub fn in_turn(&self) -> usize {
        (self.rounds / TURN) as usize % self.replicas.len()
    }

    /// Takes note of a round, and hands the search to the next replica when a turn is over.
    pub fn end_round(&mut self, search: &mut Search) {
        let place = self.in_turn();
        let replica = &mut self.replicas[place];
        (replica.energy, replica.rounds) = (replica.energy + search.leading_energy(), replica.rounds + 1);
        self.rounds += 1;
        if self.in_turn() != place {
            self.replicas[place].slots = search.leading_slots();
            search.adopt_on_leading(&self.replicas[self.in_turn()].slots);
        }
    }

    /// The mean energy of each replica, once each has had a turn since the last selection.
    pub fn energies(&self) -> Option<Vec<f64>> {
        let mean =
            |replica: &Replica| (replica.rounds >= TURN).then(|| replica.energy / replica.rounds as f64);
        self.replicas.iter().map(mean).collect()
    }

    /// How far 1 / temperature has risen since the last selection.
    pub fn cooling(&self, temperature: f64) -> f64 {
        (1.0 / temperature - 1.0 / self.selected_at).max(0.0)
    }

    pub fn note_selection(&mut self, temperature: f64) {
        self.selected_at = temperature;
        self.replicas.iter_mut().for_each(|replica| (replica.energy, replica.rounds) = (0.0, 0));
    }

    pub fn plan(&self, place: usize, search: &Search) -> Vec<Slot> {
        if place == self.in_turn() { search.leading_slots() } else { self.replicas[place].slots.clone() }
    }

    pub fn replace(&mut self, place: usize, slots: Vec<Slot>, search: &mut Search) {
        if place == self.in_turn() {
            search.adopt_on_leading(&slots);
        }
        self.replicas[place].slots = slots;
    }

    /// Selects among its own replicas, if that is due.
    pub fn select(&mut self, search: &mut Search, temperature: f64) {
        let Some(energies) = self.energies().filter(|energies| energies.len() > 1) else { return };
        let copies = copies(&energies, self.cooling(temperature), search.rng.unit());
        for (from, to) in replacements(&copies, |_| 0) {
            self.replace(to, self.plan(from, search), search);
        }
        self.note_selection(temperature);
    }
}

/// The rounds from which one anneal gains little more.
fn saturation_rounds(transmitters: usize) -> f64 {
    tuning().saturation * (transmitters as f64).powi(2) / 2.0
}

/// The work of those rounds.
pub fn saturation_work(instance: &Instance) -> f64 {
    saturation_rounds(instance.transmitters()) * round_work(instance) as f64
}

/// How many copies of each replica there are to be: in proportion to exp(-cooling energy), and as many in all.
/// One draw, `offset`, places all the picks at equal steps, so that chance loses as few families as it can.
pub fn copies(energies: &[f64], cooling: f64, offset: f64) -> Vec<usize> {
    let least = energies.iter().copied().fold(f64::MAX, f64::min);
    let weights: Vec<f64> = energies.iter().map(|energy| libm::exp(cooling * (least - energy))).collect();
    let step = weights.iter().sum::<f64>() / weights.len() as f64;
    let (mut reached, mut picked) = (offset, 0);
    let pick = |weight: &f64| {
        reached += weight / step;
        let before = std::mem::replace(&mut picked, (reached as usize).min(weights.len()));
        picked - before
    };
    weights.iter().map(pick).collect()
}

/// Which replica is copied over which, so that each has its number of `copies`. Every replica that survives stays in
/// its place, and a copy leaves its `island` only if there is no place for it there.
pub fn replacements(copies: &[usize], island: impl Fn(usize) -> usize) -> Vec<(usize, usize)> {
    let (mut pairs, mut travellers, mut vacant) = (Vec::new(), Vec::new(), Vec::new());
    let places: Vec<usize> = (0..copies.len()).collect();
    for places in places.chunk_by(|&a, &b| island(a) == island(b)) {
        let mut spare: Vec<_> =
            places.iter().flat_map(|&from| (1..copies[from]).map(move |_| from)).collect();
        for &to in places.iter().filter(|&&to| copies[to] == 0) {
            match spare.pop() {
                Some(from) => pairs.push((from, to)),
                None => vacant.push(to),
            }
        }
        travellers.extend(spare);
    }
    pairs.extend(travellers.into_iter().zip(vacant));
    pairs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cooling_copies_deep_replicas_over_shallow_ones() {
        assert_eq!(copies(&[90.0, 10.0, 10.0, 70.0], 0.5, 0.5), [0, 2, 2, 0]);
        assert_eq!(copies(&[90.0, 10.0, 10.0, 70.0], 0.0, 0.5), [1; 4]);
    }

    #[test]
    fn a_copy_travels_only_if_its_own_island_is_full() {
        assert_eq!(replacements(&[0, 3, 1, 0, 2, 0], |place| place / 2), [(1, 0), (4, 5), (1, 3)]);
    }

    #[test]
    fn only_long_runs_on_small_networks_get_replicas() {
        assert_eq!(Population::size_for(2e3, 200), 1);
        assert_eq!(Population::size_for(2e5, 200), 39);
        assert_eq!(Population::size_for(2e5, 3000), 1);
    }
}
