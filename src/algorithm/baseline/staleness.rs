//! How tabu searches use migrants: as a restart, once they have gone stale.

use serde::{Deserialize, Serialize};

use crate::engine::{Elite, Fitness, Search};

/// The best fitness when the last migrant came.
#[derive(Default, Serialize, Deserialize)]
pub struct Staleness(Option<Fitness>);

impl Staleness {
    /// Carries on from a better migrant, if nothing has improved since the last one. Returns whether it did.
    pub fn restart_from(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let restarts = self.0 == Some(search.best().fitness()) && migrant.beats(search.best());
        if restarts {
            search.adopt(migrant);
        }
        self.0 = Some(search.best().fitness());
        restarts
    }
}
