//! An anneal with moves of your own.

use std::ops::{Deref, DerefMut};

use serde::{Deserialize, Serialize};

use super::range::TemperatureRange;
use super::round::exact_round_work;
use super::schedule::{self, AnnealSchedule};
use crate::algorithm::Setting;
use crate::engine::{Elite, Energy, Search, Slot};

/// Single random moves get less done than the heat bath, so their rounds are this many times as long.
const ROUND_LENGTH: u64 = 2;

/// A search within a round of an [`Anneal`], where there is also a quicker kind of move.
pub struct Sliding<'a>(&'a mut Search);

impl<'a> Sliding<'a> {
    /// Whoever calls this has to record the plan afterwards.
    pub(crate) fn new(search: &'a mut Search) -> Self {
        Self(search)
    }

    /// Like [`Search::assign`], but leaves counting broken rules and keeping the best plan to the end of the round.
    #[inline]
    pub fn slide(&mut self, trx: usize, slot: Slot) -> Energy {
        if self.is_usable(trx, slot) { self.0.state.slide(trx, slot) } else { 0 }
    }
}

impl Deref for Sliding<'_> {
    type Target = Search;

    fn deref(&self) -> &Search {
        self.0
    }
}

impl DerefMut for Sliding<'_> {
    fn deref_mut(&mut self) -> &mut Search {
        self.0
    }
}

/// Everything about annealing but the moves: a first feasible plan, temperatures that are found by trial and follow
/// the budget, and weights for hard rules that follow the temperature. The plan has to be complete between calls.
#[derive(Serialize, Deserialize)]
pub struct Anneal {
    schedule: AnnealSchedule,
    /// The work that has gone into this round.
    spent: u64,
}

impl Anneal {
    /// The usual options for the first and the last temperature.
    pub const TEMPERATURES: [Setting; 2] = [schedule::HOT, schedule::COLD];

    /// `temperatures` are the first and the last in units of cost, where they are not to be found by trial.
    pub fn new(search: &mut Search, temperatures: [Option<f64>; 2]) -> Self {
        Self { schedule: AnnealSchedule::new(search, temperatures), spent: 0 }
    }

    /// The temperatures, once they are known. Until then, this does one step of work towards them.
    pub fn prepare(&mut self, search: &mut Search) -> Option<TemperatureRange> {
        self.schedule.prepare(search)
    }

    /// Has the island report the first and the last temperature, in units of cost times `factor`, as the values of
    /// these two options.
    pub fn report(&self, search: &mut Search, options: [Setting; 2], factor: f64) {
        self.schedule.report(search, options, factor);
    }

    /// The temperature at the budget's present progress.
    pub fn temperature(&self, search: &Search, range: TemperatureRange) -> f64 {
        self.schedule.temperature(search, range)
    }

    /// Calls `moves` with the work that it is to do, which is `most_work` at most, and ends the round if it is over.
    pub fn run<T>(
        &mut self,
        search: &mut Search,
        range: TemperatureRange,
        most_work: u64,
        moves: impl FnOnce(&mut Sliding, u64) -> T,
    ) -> T {
        let round = ROUND_LENGTH * exact_round_work(search.instance());
        let work = (round - self.spent).min(most_work);
        let result = moves(&mut Sliding::new(search), work);
        self.spent += work;
        if self.spent >= round {
            self.finish(search, range);
        }
        result
    }

    /// Ends the round early, for a method that has cooled as far as it wants to.
    pub fn finish(&mut self, search: &mut Search, range: TemperatureRange) {
        if std::mem::take(&mut self.spent) > 0 {
            self.schedule.end_round(search, range);
        }
    }

    /// Fuses a migrant with the plan, but only near the end, as a cold plan always looks better than a hot one.
    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        self.schedule.receive(migrant, search)
    }
}
