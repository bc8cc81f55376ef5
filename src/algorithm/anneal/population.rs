//! Population annealing, after Hukushima and Iba (2003).
//!
//! Beyond some length, one anneal gains little from more time: it stays in the valley that it froze into.
//! Several replicas then take turns on one schedule, and as it cools, those in deeper valleys are copied over the others.

use serde::{Deserialize, Serialize};

use crate::engine::{Search, Slot};

/// The rounds in a turn, which make the change of plan between two turns cheap.
const TURN: u64 = 8;
/// One anneal stops gaining at about this many rounds for each pair of transmitters.
const SATURATION: f64 = 0.1;
/// The power of the spare time by which a population grows. The rest lengthens each replica's anneal.
const GROWTH: f64 = 0.8;
/// Fewer replicas lose more by sharing the time than they gain by selection.
const SIZES: [usize; 2] = [4, 1000];

#[derive(Clone, Serialize, Deserialize)]
struct Replica {
    slots: Vec<Slot>,
    /// The mean over its latest turn.
    energy: f64,
}

#[derive(Serialize, Deserialize)]
pub struct Population {
    replicas: Vec<Replica>,
    rounds: u64,
    /// The temperature of the last selection.
    selected_at: f64,
}

impl Population {
    /// The replicas that pay in a run of so many rounds: (rounds / (SATURATION pairs))^GROWTH.
    pub fn size_for(rounds: f64, transmitters: usize) -> usize {
        let pairs = (transmitters as f64).powi(2) / 2.0;
        let size = libm::pow(rounds / (SATURATION * pairs), GROWTH) as usize;
        if size < SIZES[0] { 1 } else { size.min(SIZES[1]) }
    }

    /// All replicas start from the present plan.
    pub fn new(search: &Search, size: usize, temperature: f64) -> Self {
        let replica = Replica { slots: search.state.slots().to_vec(), energy: 0.0 };
        Self { replicas: vec![replica; size], rounds: 0, selected_at: temperature }
    }

    /// Takes note of a round, and hands the search to the next replica when a turn is over.
    pub fn end_round(&mut self, search: &mut Search, temperature: f64) {
        let (size, turn) = (self.replicas.len(), (self.rounds / TURN) as usize);
        let replica = &mut self.replicas[turn % size];
        replica.energy += search.state.energy() as f64 / TURN as f64;
        self.rounds += 1;
        if size == 1 || !self.rounds.is_multiple_of(TURN) {
            return;
        }
        replica.slots.copy_from_slice(search.state.slots());
        if (turn + 1) % size == 0 {
            self.select(temperature, search.rng.unit());
        }
        let next = &mut self.replicas[(turn + 1) % size];
        next.energy = 0.0;
        search.state.adopt(&next.slots);
    }

    /// Copies each replica in proportion to exp(-energy (1/T - 1/T')), where T' is the temperature of the last selection.
    /// One draw, `offset`, places all the picks at equal steps, so that chance loses as few families as it can.
    fn select(&mut self, temperature: f64, offset: f64) {
        let cooling = (1.0 / temperature - 1.0 / self.selected_at).max(0.0);
        let least = self.replicas.iter().map(|replica| replica.energy).fold(f64::MAX, f64::min);
        let weights: Vec<f64> =
            self.replicas.iter().map(|replica| libm::exp(cooling * (least - replica.energy))).collect();
        let step = weights.iter().sum::<f64>() / weights.len() as f64;
        let (mut picked, mut reached) = (Vec::new(), offset);
        for (replica, weight) in self.replicas.iter().zip(&weights) {
            reached += weight / step;
            picked.resize((reached as usize).min(weights.len()), replica.clone());
        }
        self.replicas.splice(..picked.len(), picked);
        self.selected_at = temperature;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn survivors(energies: &[f64], temperature: f64) -> Vec<f64> {
        let replicas = energies.iter().map(|&energy| Replica { slots: Vec::new(), energy }).collect();
        let mut population = Population { replicas, rounds: 0, selected_at: 2.0 };
        population.select(temperature, 0.5);
        population.replicas.iter().map(|replica| replica.energy).collect()
    }

    #[test]
    fn cooling_copies_deep_replicas_over_shallow_ones() {
        assert_eq!(survivors(&[90.0, 10.0, 10.0, 70.0], 1.0), [10.0; 4]);
        assert_eq!(survivors(&[90.0, 10.0, 10.0, 70.0], 2.0), [90.0, 10.0, 10.0, 70.0]);
    }

    #[test]
    fn only_long_runs_on_small_networks_get_replicas() {
        assert_eq!(Population::size_for(2e3, 200), 1);
        assert_eq!(Population::size_for(2e5, 200), 39);
        assert_eq!(Population::size_for(2e5, 3000), 1);
    }
}
