//! An anneal's plan moves between the exact table and the [tiles](crate::engine::tiles).
//!
//! While the tiles lead, the state holds an earlier plan of the same anneal. So a method that has swept has to call
//! [`Search::catch_up`] before it reads or changes the state.

use super::{Lead, Search};
use crate::engine::instance::Slot;
use crate::engine::random::Rng;
use crate::engine::tiles::{Tiles, Unit};
use crate::engine::weights::Weighted;

/// The tiles may lead for so many times the work that it last took to catch up with them.
const LEAD: u64 = 50;

impl Search {
    /// Gives the tiles the lead if they suit the plan and the `temperature`, in an anneal that freezes at `cold`.
    pub(crate) fn choose_table(&mut self, temperature: f64, cold: f64) {
        let unit = self.instance().tiling.as_ref().and(Unit::at(temperature, cold));
        if self.leading_tiles().is_some_and(|tiles| Some(tiles.unit) == unit) {
            return;
        }
        self.catch_up();
        let Some(unit) = unit.filter(|_| self.state.is_complete()) else { return };
        self.state.recount();
        if unit.can_count(&self.state) {
            self.tiles = Tiles::take_over(self.tiles.take(), &self.state, unit);
            self.lead.is_with_tiles = self.tiles.is_some();
            // This counts the work of taking over.
            self.on_tiles(|_, _| ());
        }
    }

    /// Brings the state up to date with the tiles, and gives it the lead.
    pub(crate) fn catch_up(&mut self) {
        if let Some(tiles) = self.tiles.as_ref().filter(|_| self.lead.is_with_tiles) {
            let before = self.state.work;
            tiles.hand_back(&mut self.state);
            self.lead =
                Lead { is_with_tiles: false, until: self.state.work + LEAD * (self.state.work - before) };
        }
    }

    /// The same, if that is cheap beside the work since the last time, or the penalty on changes needs it. Returns
    /// whether the state is current.
    pub(crate) fn catch_up_if_due(&mut self) -> bool {
        if self.state.work >= self.lead.until || self.is_change_penalty_due() {
            self.catch_up();
        }
        !self.lead.is_with_tiles
    }

    fn leading_tiles(&self) -> Option<&Tiles> {
        self.tiles.as_ref().filter(|_| self.lead.is_with_tiles)
    }

    /// Calls `body` if the tiles lead, and counts what it has done. Returns its visits to transmitters.
    pub(crate) fn on_tiles(&mut self, body: impl FnOnce(&mut Tiles, &mut Rng)) -> Option<u64> {
        let tiles = self.tiles.as_mut().filter(|_| self.lead.is_with_tiles)?;
        body(tiles, &mut self.rng);
        let tally = std::mem::take(&mut tiles.tally);
        self.charge(tally.work);
        self.count_trials(tally.visits, tally.moves.min(tally.visits));
        Some(tally.visits)
    }

    /// Tells the tiles the temperature that a plan has cooled to, so that they can see where it is freezing.
    pub(crate) fn share_effort(&mut self, temperature: f64) {
        self.on_tiles(|tiles, _| tiles.share_effort(temperature));
    }

    /// Calls `body` with the table that leads.
    pub(crate) fn with_weights(&mut self, body: &mut dyn FnMut(&mut dyn Weighted)) {
        if self.on_tiles(|tiles, _| body(tiles)).is_none() {
            body(&mut self.state);
        }
    }

    /// The plan on the table that leads.
    pub(crate) fn leading_slots(&self) -> Vec<Slot> {
        self.leading_tiles().map_or_else(|| self.state.slots().to_vec(), Tiles::slots)
    }

    /// Puts another complete plan there.
    pub(crate) fn adopt_on_leading(&mut self, slots: &[Slot]) {
        if self.on_tiles(|tiles, _| tiles.adopt(slots)).is_none() {
            self.state.adopt(slots);
        }
    }

    /// Its energy, which the tiles know only roughly.
    pub(crate) fn leading_energy(&self) -> f64 {
        self.leading_tiles().map_or(self.state.energy() as f64, |tiles| tiles.energy)
    }
}
