//! Reads the annealer's state as the releases saved it, so that a run from then carries on at its temperature.
//!
//! Where a layout has one of the annealer's own types, the checkpoints in `tests/fixtures` hold that type to it.

use serde::Deserialize;

use super::population::Population;
use super::preview::Previews;
use super::sa::Annealer;
use super::schedule::AnnealSchedule;
use crate::engine::moves::Sweeper;
use crate::engine::tiles::Team;
use crate::engine::{Energy, Slot};

/// The rounds in a replica's turn.
const TURN: u64 = 8;

/// The schedule, a sweeper for each band, the rounds, the work of this one, and the replicas with their population.
type Version1 = (AnnealSchedule, Vec<Sweeper>, u64, u64, Option<usize>, Option<Population1>);

#[derive(Deserialize)]
struct Version3 {
    schedule: AnnealSchedule,
    sweepers: Vec<Sweeper>,
    team: Option<Team>,
    previews: Option<Previews>,
    _rollback: Option<(Energy, Vec<Slot>)>,
    rounds: u64,
    spent: u64,
    replicas: Option<usize>,
    population: Option<Population>,
}

#[derive(Deserialize)]
struct Population1 {
    /// Each with its mean energy.
    replicas: Vec<(Vec<Slot>, f64)>,
    rounds: u64,
    selected_at: f64,
}

impl From<Version1> for Version3 {
    fn from((schedule, sweepers, rounds, spent, replicas, population): Version1) -> Self {
        let population = population.map(|Population1 { mut replicas, rounds, selected_at }| {
            let in_turn = (rounds / TURN) as usize % replicas.len().max(1);
            replicas.rotate_left(in_turn);
            Population::new(replicas.into_iter().map(|(slots, _)| slots), selected_at)
        });
        Self {
            schedule,
            sweepers,
            team: None,
            previews: None,
            _rollback: None,
            rounds,
            spent,
            replicas,
            population,
        }
    }
}

impl Annealer {
    pub fn from_version(version: u32, bytes: &[u8]) -> Option<Self> {
        let Version3 { schedule, sweepers, team, previews, rounds, spent, replicas, population, .. } =
            match version {
                1 => postcard::from_bytes::<Version1>(bytes).ok()?.into(),
                3 => postcard::from_bytes(bytes).ok()?,
                _ => return None,
            };
        let sweeper = sweepers.into_iter().next()?;
        Some(Self { schedule, sweeper, team, previews, rounds, spent, replicas, population })
    }
}
