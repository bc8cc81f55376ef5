//! Selection in a population of replicas that several islands hold between them.

use serde::{Deserialize, Serialize};

use super::population::{copies, replacements};
use super::schedule::ScheduleParams;
use crate::engine::{Search, Slot};

/// An island's part of the population.
pub trait Replicas {
    /// Its replicas, if they are ready to compete.
    fn candidates(&self, search: &Search) -> Option<Candidates>;
    /// A copy of one of its replicas, for the place `to` on some island.
    fn copy(&self, from: usize, to: usize, search: &Search) -> Option<ReplicaCopy>;
    /// Takes note that a selection has been held.
    fn follow(&mut self, selection: &Selection, search: &Search);
    fn admit(&mut self, copy: ReplicaCopy, search: &mut Search);
}

/// What an island brings to a selection.
#[derive(Serialize, Deserialize)]
pub struct Candidates {
    pub(super) energies: Vec<f64>,
    /// How far 1 / temperature has risen since the last selection.
    pub(super) cooling: f64,
    pub(super) params: ScheduleParams,
}

/// A replica's island, by its place among the sharers, and its place there.
pub type ReplicaPlace = (usize, usize);

/// What all the islands that share a population decide together.
pub struct Selection {
    /// Which replica is copied over which.
    pub copies: Vec<(ReplicaPlace, ReplicaPlace)>,
    /// Each island has found its temperatures by itself, and replicas can only compete at the same one.
    pub(super) params: ScheduleParams,
}

/// A plan that is to take the place of a replica.
#[derive(Clone, Serialize, Deserialize)]
pub struct ReplicaCopy {
    pub(super) place: usize,
    pub(super) slots: Vec<Slot>,
}

impl Selection {
    /// `offset` is a random number from 0 up to 1.
    pub fn among(islands: &[Candidates], offset: f64) -> Self {
        let places = islands
            .iter()
            .enumerate()
            .flat_map(|(island, own)| (0..own.energies.len()).map(move |place| (island, place)));
        let places: Vec<ReplicaPlace> = places.collect();
        let energies: Vec<f64> =
            places.iter().map(|&(island, place)| islands[island].energies[place]).collect();
        let params = ScheduleParams::mean(islands.iter().map(|island| island.params));
        let agrees = islands.iter().all(|island| island.params == islands[0].params);
        let cooling =
            if agrees { islands.iter().map(|island| island.cooling).fold(f64::MAX, f64::min) } else { 0.0 };
        let pairs = replacements(&copies(&energies, cooling, offset), |replica| places[replica].0);
        let copies = pairs.into_iter().map(|(from, to)| (places[from], places[to])).collect();
        Self { copies, params: if agrees { islands[0].params } else { params } }
    }
}
