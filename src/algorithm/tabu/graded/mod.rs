//! Bandwidth colouring from the hard core outwards, with graded costs and learnt weights.
//!
//! The least span of a graph is set by a few dense clusters, and a search on the whole graph can hardly rearrange
//! those while all the others lean on them. So this adds one transmitter at a time, and mends what each breaks before
//! the next. When it is stuck it starts again, and those whose separations have gained the most weight then go first, as
//! in Joslin and Clements's squeaky wheel optimisation.

mod table;

use serde::{Deserialize, Serialize};

use self::table::GradedTable;
use super::weighting::MANY_TWINS;
use crate::algorithm::{Algorithm, Options, Sizes, Status};
use crate::engine::construct::by_difficulty;
use crate::engine::goal::SpectrumGoal;
use crate::engine::{Elite, Fitness, Instance, Search};
use crate::sorting::Sorting;

/// Every pair of transmitters has a weight of its own, so there must not be many.
const MOST_TRANSMITTERS: usize = 1000;
/// The bytes of a pair.
const PAIR_BYTES: u64 = 48;
/// The least number of moves without a further transmitter after which an attempt is given up.
const PATIENCE: u64 = 50_000;
/// The share of its difficulty that a transmitter keeps from one attempt to the next.
const MEMORY: f64 = 0.7;
/// What the transmitter that an attempt was stuck on gains, as a share of all weight.
const BLAME: f64 = 0.003;

#[derive(Serialize, Deserialize)]
pub struct Graded {
    /// The transmitters, hardest first.
    order: Vec<u32>,
    difficulties: Vec<f64>,
    attempt: Option<Attempt>,
    attempts: u64,
}

#[derive(Serialize, Deserialize)]
struct Attempt {
    /// The plan that it is to beat.
    beating: Fitness,
    table: GradedTable,
    /// How many of the order are in the table, and the moves since the last was added.
    added: usize,
    stalled: u64,
}

impl Algorithm for Graded {
    const NAME: &'static str = "graded";
    const ABOUT: &'static str = "Adds transmitters hardest first, and mends separations by how far they fall short, for the least span; idle on other problems";
    const SCHEDULED: bool = true;

    fn footprint(_: &Options, Sizes { tables, transmitters, slots, .. }: Sizes) -> u64 {
        let count = transmitters.min(MOST_TRANSMITTERS as u64);
        tables + 2 * count * slots * size_of::<i32>() as u64 + PAIR_BYTES * count * count / 2
    }

    fn start(_: &Options, search: &mut Search) -> Self {
        let difficulties = vec![0.0; search.transmitters()];
        Self { order: by_difficulty(search.instance()), difficulties, attempt: None, attempts: 0 }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        if !Self::suits(search.instance()) {
            return Status::Converged;
        }
        let mut attempt = self.attempt.take().unwrap_or_else(|| Attempt::new(search));
        // Mostly short attempts, with ever longer ones in between: every 4^k-th is 2^k times as patient.
        let patience = PATIENCE << ((self.attempts + 1).trailing_zeros() / 2);
        if attempt.beating == search.best().fitness && attempt.work(search, &self.order, patience) {
            self.attempt = Some(attempt);
        } else {
            self.learn_from(&attempt);
            self.attempts += 1;
            search.count("attempts", 1);
        }
        Status::Searching
    }
}

impl Graded {
    /// Whether the aim is the least span or highest channel, under plain separations on an even raster.
    fn suits(instance: &Instance) -> bool {
        SpectrumGoal::of_packing(instance).is_some() && instance.transmitters() <= MOST_TRANSMITTERS
    }

    /// Whether it beats `weighting` there. Separations of 1 have no grades, and many twins are better placed as one.
    pub fn pays(instance: &Instance) -> bool {
        Self::suits(instance)
            && instance.masks.as_ref().is_some_and(|masks| masks.reach > 1)
            && instance.transmitters() < MANY_TWINS * instance.classes.len()
    }

    fn learn_from(&mut self, attempt: &Attempt) {
        for (difficulty, share) in self.difficulties.iter_mut().zip(attempt.table.shares_of_weight()) {
            *difficulty = MEMORY * *difficulty + share;
        }
        self.difficulties[self.order[attempt.added.saturating_sub(1)] as usize] += BLAME;
        let difficulty = |trx: &u32| self.difficulties[*trx as usize];
        self.order.order_by(|a, b| difficulty(b).total_cmp(&difficulty(a)));
    }
}

impl Attempt {
    /// Only the channels on which a plan would beat the best are open to it.
    fn new(search: &mut Search) -> Self {
        search.settle();
        Self { beating: search.best().fitness, table: GradedTable::new(search), added: 0, stalled: 0 }
    }

    /// Does a step of work, and returns whether the attempt goes on.
    fn work(&mut self, search: &mut Search, order: &[u32], patience: u64) -> bool {
        let (end, isa) = (search.work() + Search::STEP, search.instance().isa);
        while search.work() < end && self.stalled < patience {
            if self.table.has_conflicts() {
                isa.enable(
                    #[inline(always)]
                    || self.table.mend(search),
                );
                self.stalled += 1;
            } else if let Some(&trx) = order.get(self.added) {
                self.table.add(search, trx as usize);
                (self.added, self.stalled) = (self.added + 1, 0);
            } else {
                search.adopt(&Elite { fitness: Fitness::WORST, slots: self.table.slots().to_vec() });
                return false;
            }
        }
        self.stalled < patience
    }
}
