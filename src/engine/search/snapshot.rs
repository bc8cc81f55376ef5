//! A search as a checkpoint holds it.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Lead, Search};
use crate::engine::goal::{ChangeLimit, Elite, SpectrumNarrowing};
use crate::engine::instance::Instance;
use crate::engine::random::Rng;
use crate::engine::state::Snapshot;
use crate::engine::tiles::{Tiles, TilesSnapshot};
use crate::model::Cost;

#[derive(Serialize, Deserialize)]
pub struct SearchSnapshot {
    /// The search's own state, and then those of its bands.
    states: Vec<Snapshot>,
    rng: Rng,
    progress: f64,
    warm: bool,
    lower_bound: Cost,
    best: Elite,
    narrowing: SpectrumNarrowing,
    change_limit: ChangeLimit,
}

impl SearchSnapshot {
    pub fn of(search: &Search) -> Self {
        let Search { progress, warm, lower_bound, change_limit, .. } = *search;
        let states = [&search.state].into_iter().chain(&search.band_states).map(Snapshot::of).collect();
        let (rng, best, narrowing) = (search.rng.clone(), search.best.clone(), search.narrowing.clone());
        Self { states, rng, progress, warm, lower_bound, best, narrowing, change_limit }
    }

    /// Returns `None` if the snapshot is of another instance.
    pub fn restore(self, instance: &Arc<Instance>) -> Option<Search> {
        let Self { states, rng, progress, warm, lower_bound, best, narrowing, change_limit } = self;
        let mut states = states.into_iter().map(|state| state.restore(instance.clone()));
        let (state, band_states) = (states.next()??, states.collect::<Option<_>>()?);
        instance.holds(&best.slots).then(|| Search {
            progress,
            warm,
            lower_bound,
            best,
            recording: true,
            narrowing,
            change_limit,
            band_states,
            ..Search::unrecorded(state, rng)
        })
    }
}

/// The tiles of a search that has any.
#[derive(Serialize, Deserialize)]
pub struct TiledSnapshot(TilesSnapshot, Lead);

impl TiledSnapshot {
    pub fn of(search: &Search) -> Option<Self> {
        Some(Self(search.tiles.as_ref()?.snapshot(), search.lead))
    }

    /// Returns `None` if the snapshot is of another instance.
    pub fn restore(self, search: Search) -> Option<Search> {
        Some(Search { tiles: Some(Tiles::restore(self.0, &search.state.instance)?), lead: self.1, ..search })
    }
}
