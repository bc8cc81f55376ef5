//! What a search method is.

use std::sync::Arc;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::anneal::Replicas;
use super::setting::{Options, Setting};
use crate::engine::tiles::Tiles;
use crate::engine::{Elite, Instance, Search, Slot, State};
use crate::error::Error;
use crate::model::Problem;

/// The phase of a method that names none.
pub const SEARCHING: &str = "searching";

/// The sizes from which a method estimates its memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Sizes {
    /// The bytes of one plan.
    pub plan: u64,
    /// The bytes of one set of tables.
    pub tables: u64,
    /// The bytes that annealing adds to that.
    pub(crate) tiles: u64,
    /// The number of transmitters.
    pub transmitters: u64,
    /// The number of slots, with those that only pad a row.
    pub slots: u64,
}

impl Sizes {
    pub(crate) fn of(instance: &Instance) -> Self {
        let transmitters = instance.transmitters() as u64;
        let plan = transmitters * size_of::<Slot>() as u64;
        Self {
            plan,
            tables: State::bytes(instance),
            tiles: Tiles::bytes(instance),
            transmitters,
            slots: instance.grid.stride as u64,
        }
    }
}

/// Whether a method has more to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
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

    /// Whether it chooses the codes of cells, where other methods only search their residues.
    #[doc(hidden)]
    const CHOOSES_CODES: bool = false;

    /// The bytes that an island needs.
    fn footprint(_options: &Options, sizes: Sizes) -> u64 {
        2 * sizes.tables
    }

    /// The threads that one island can keep busy.
    fn threads(_options: &Options) -> usize {
        1
    }

    /// If it can use spare threads as the `workers` of a team, the most that pay when each does this much work.
    #[doc(hidden)]
    fn largest_team(_options: &Options, _instance: &Instance, _work_per_thread: f64) -> Option<usize> {
        None
    }

    /// If it can hold a population together with other islands of its kind, the options on which they have to agree.
    #[doc(hidden)]
    fn shared_population(_options: &Options, _search: &Search) -> Option<Options> {
        None
    }

    /// Its part of that population.
    #[doc(hidden)]
    fn replicas(&mut self) -> Option<&mut dyn Replicas> {
        None
    }

    /// Reads the state that an earlier [`STATE_VERSION`](Self::STATE_VERSION) saved.
    #[doc(hidden)]
    fn upgrade(_version: u32, _bytes: &[u8]) -> Option<Self> {
        None
    }

    /// Does one step of loading what its saved state leaves out, and says whether there is more to load. The island calls
    /// this before each step and each migrant. It counts as no work, so that a resumed run ends as an unbroken one does.
    #[doc(hidden)]
    fn load(&mut self, _problem: &Arc<Problem>) -> bool {
        false
    }

    /// Its proof that no plan exists, which is of the kind `Impossible`, or else why it has declined the problem.
    #[doc(hidden)]
    fn finding(&self) -> Option<Error> {
        None
    }

    /// Prepares to search. `search` already has a complete plan.
    fn start(options: &Options, search: &mut Search) -> Self;

    /// Does about [`Search::STEP`] of work, and at most twenty times that. A run can stop between any two steps.
    fn step(&mut self, search: &mut Search) -> Status;

    /// A word or two for what it is doing, such as `cooling`, which progress shows.
    fn phase(&self, _search: &Search) -> &'static str {
        SEARCHING
    }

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
