//! The search methods, behind one trait. A method knows nothing of threads, clocks or other islands.

mod backtrack;
mod classic;
mod decoder;
mod descent;
mod divide;
mod dts;
mod furnace;
mod ga;
mod grasp;
mod greedy;
mod lns;
mod memetic;
mod pattern;
mod population;
mod registry;
mod sa;
mod saturation;
mod sequential;
mod setting;
mod staleness;
mod timetable;
mod ts;
mod weighting;
mod window;

use serde::Serialize;
use serde::de::DeserializeOwned;

pub use self::registry::Registry;
pub(crate) use self::registry::{Entry, Method};
pub use self::setting::{Options, Setting, Value};
use crate::engine::{Elite, Search};

/// The work that a step should aim for: about a millisecond.
pub(crate) const STEP: u64 = 1_000_000;

/// Whether a method has more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Status {
    /// It can use more work.
    Searching,
    /// It has finished, and proves nothing.
    Converged,
    /// It has ruled out every plan better than its best, or every feasible one if it has none.
    Exhausted,
}

/// A search method. Everything that it remembers has to be in its serialised state.
pub trait Algorithm: Serialize + DeserializeOwned + Send + Sync + 'static {
    /// What `--algorithm` and run files call it.
    const NAME: &'static str;
    /// One line for `freqplan algorithms`.
    const ABOUT: &'static str;
    /// Its options.
    const SETTINGS: &'static [Setting] = &[];
    /// Raise this when the state changes shape. A checkpoint of another version restarts from its plans.
    const STATE_VERSION: u32 = 1;

    /// Whether it follows a schedule over the budget, and so looks poor until the end.
    /// Adaptive effort leaves such an island's share alone.
    const SCHEDULED: bool = false;

    /// The bytes that an island needs, given those of one plan and of one set of tables.
    fn memory(_options: &Options, _plan: u64, tables: u64) -> u64 {
        2 * tables
    }

    /// Prepares to search. `search` already has a complete plan.
    fn start(options: &Options, search: &mut Search) -> Self;

    /// Does about a millisecond of work, and at most twenty. A run can stop between any two steps.
    fn step(&mut self, search: &mut Search) -> Status;

    /// Considers another island's plan, and says whether it was used.
    /// By default the search carries on from a migrant that beats its own best.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let better = migrant.beats(search.best());
        if better {
            search.adopt(migrant);
        }
        better
    }
}

/// The point `fraction` of the way from `from` to `to`, in equal ratios.
pub(crate) fn geometric(from: f64, to: f64, fraction: f64) -> f64 {
    from * libm::pow(to / from, fraction.clamp(0.0, 1.0))
}
