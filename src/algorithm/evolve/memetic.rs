//! A population of local minima that breed by fusion, after Kolen (2007).
//!
//! A child takes each transmitter's channel from whichever parent makes the whole plan cheapest, so it is never
//! worse than either. That puts good parts together in a few generations, wherever the parts are loosely tied.
//! A population that has converged makes way for one of twice the size, so no size has to be chosen.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::construct::evict;
use crate::engine::moves::fuse;
use crate::engine::{Elite, Energy, Search, Slot, TieBreaks, weights};

const POPULATION: Setting = Setting::count(
    "population",
    [2, 100_000],
    None,
    "Plans in each population; without it, each is twice as large as the last",
);

const FIRST_SIZE: usize = 32;
/// A population that grows by itself stays within this many bytes.
const MOST_BYTES: usize = 4 << 20;
/// Generations without a lower energy after which a population has converged.
const PATIENCE: u32 = 3;

/// How far the descent of a new plan has come.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Descent {
    visits: usize,
    /// The visits up to the last one that gained something.
    gained: usize,
    /// The energy of the member that it is to replace.
    parent_energy: Energy,
}

#[derive(Serialize, Deserialize)]
pub struct Memetic {
    size: usize,
    grows: bool,
    members: Vec<Vec<Slot>>,
    /// The member whose turn it is.
    turn: usize,
    descent: Option<Descent>,
    lowest: Energy,
    stale: u32,
    ties: TieBreaks,
}

impl Algorithm for Memetic {
    const NAME: &'static str = "memetic";
    const ABOUT: &'static str = "Breeds local minima, with the cheapest mix of two parents as their child";
    const SETTINGS: &'static [Setting] = &[POPULATION];
    const SCHEDULED: bool = true;

    fn footprint(options: &Options, Sizes { plan, tables, .. }: Sizes) -> u64 {
        tables + options.count(&POPULATION).map_or(MOST_BYTES as u64 + 2 * plan, |size| size as u64 * plan)
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        // Nothing here anneals, so there is no use for cheap hard rules.
        weights::make_rigid(&mut search.state);
        let size = options.count(&POPULATION);
        Self {
            size: size.unwrap_or(FIRST_SIZE.min(largest_size(search))),
            grows: size.is_none(),
            members: Vec::new(),
            turn: 0,
            // The first member is the plan that the island starts from.
            descent: Some(Descent::default()),
            lowest: Energy::MAX,
            stale: 0,
            ties: TieBreaks::new(search.instance().grid.stride, &mut search.rng),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            let mut descent = self.descent.take().unwrap_or_else(|| self.next_plan(search));
            match descent.run(search, &self.ties, end) {
                true => self.admit(search, descent.parent_energy),
                false => self.descent = Some(descent),
            }
        }
        Status::Searching
    }

    /// A good migrant would soon take over the population, so it is only fused with the best plan.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let (unfinished, before) = (search.state.slots().to_vec(), search.best().fitness);
        search.state.adopt(&search.best().slots.clone());
        search.fuse(migrant);
        search.state.adopt(&unfinished);
        search.best().fitness < before
    }
}

impl Memetic {
    /// Makes a random plan while the population is not full, and from then on a child of the member in turn.
    fn next_plan(&self, search: &mut Search) -> Descent {
        let Some(parent) = self.members.get(self.turn) else {
            search.scatter();
            return Descent::default();
        };
        search.state.adopt(parent);
        evict(&mut search.state);
        let parent_energy = search.state.energy();
        fuse(&mut search.state, &self.members[(self.turn + 1 + search.rng.below(self.size - 1)) % self.size]);
        Descent { parent_energy, ..Descent::default() }
    }

    fn admit(&mut self, search: &mut Search, parent_energy: Energy) {
        let (energy, slots) = (search.state.energy(), search.state.slots());
        match self.members.get_mut(self.turn) {
            Some(parent) if energy <= parent_energy => parent.copy_from_slice(slots),
            Some(_) => {}
            None => self.members.push(slots.to_vec()),
        }
        if energy < self.lowest {
            (self.lowest, self.stale) = (energy, 0);
        }
        search.settle();
        self.turn = (self.turn + 1) % self.size;
        self.stale += u32::from(self.turn == 0);
        search.count("generations", (self.turn == 0).into());
        search.report_choice(POPULATION.key, self.size as f64);
        if self.stale > PATIENCE {
            self.restart(search);
        }
    }

    fn restart(&mut self, search: &mut Search) {
        search.count("restarts", 1);
        // What this population did better than the earlier ones is saved before it goes.
        search.fuse(&search.best().clone());
        if self.grows {
            self.size = (2 * self.size).min(largest_size(search));
        }
        (self.members, self.lowest, self.stale) = (Vec::new(), Energy::MAX, 0);
    }
}

impl Descent {
    /// Moves one transmitter after another to its cheapest slot, until the work reaches `end`. The first sweep also
    /// makes moves that gain nothing, for variety. Returns whether the plan is a local minimum.
    fn run(&mut self, search: &mut Search, ties: &TieBreaks, end: u64) -> bool {
        let (instance, state) = (search.state.instance.clone(), &mut search.state);
        let count = instance.trxs.movable.len();
        while self.visits < self.gained + count && state.work < end {
            let trx = instance.trxs.movable[self.visits % count] as usize;
            let paid = state.current_cost(trx);
            let found = match self.visits < count {
                true => state.cheapest(trx, ties.row(&mut search.rng), paid + TieBreaks::SIZE),
                false => state.lowest_cheapest(trx, paid),
            };
            self.visits += 1;
            if found.is_some_and(|(slot, _)| state.cost(trx, slot) <= paid && state.slide(trx, slot) < 0) {
                self.gained = self.visits;
            }
        }
        self.visits >= self.gained + count
    }
}

fn largest_size(search: &Search) -> usize {
    (MOST_BYTES / size_of_val(search.state.slots()).max(size_of::<Vec<Slot>>())).max(2)
}
