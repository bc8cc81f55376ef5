//! Reads the annealer's state as version 1 saved it, so that a run from then carries on at its temperature.

use serde::Deserialize;

use super::population::Population;
use super::rollback::RollbackPoint;
use super::sa::Annealer;
use super::schedule::AnnealSchedule;
use crate::engine::Slot;
use crate::engine::moves::Sweeper;

/// The rounds in a replica's turn.
const TURN: u64 = 8;

#[derive(Deserialize)]
struct Version1 {
    schedule: AnnealSchedule,
    sweepers: Vec<Sweeper>,
    rounds: u64,
    spent: u64,
    replicas: Option<usize>,
    population: Option<Population1>,
}

#[derive(Deserialize)]
struct Population1 {
    /// Each with its mean energy.
    replicas: Vec<(Vec<Slot>, f64)>,
    rounds: u64,
    selected_at: f64,
}

impl Annealer {
    pub fn from_version(version: u32, bytes: &[u8]) -> Option<Self> {
        let Version1 { schedule, sweepers, rounds, spent, replicas, population } =
            postcard::from_bytes(bytes).ok().filter(|_| version == 1)?;
        let population = population.map(|Population1 { mut replicas, rounds, selected_at }| {
            let in_turn = (rounds / TURN) as usize % replicas.len().max(1);
            replicas.rotate_left(in_turn);
            Population::new(replicas.into_iter().map(|(slots, _)| slots), selected_at)
        });
        let rollback = RollbackPoint::default();
        Some(Self {
            schedule,
            sweepers,
            team: None,
            previews: None,
            rollback,
            rounds,
            spent,
            replicas,
            population,
        })
    }
}
