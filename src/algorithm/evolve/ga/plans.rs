//! The genetic algorithm on whole plans, for a fixed spectrum.
//!
//! There, no order of first fit comes near a good plan, so an individual is the plan itself and a migrant joins as it
//! is. Crossover is the fusion of two plans, and mutation is a thermal cycle.

use serde::{Deserialize, Serialize};

use super::settings::{CROSSOVER, PATIENCE, POPULATION};
use crate::algorithm::Options;
use crate::algorithm::anneal::{Population, TemperatureRange, ThermalCycle, rounds_in_budget};
use crate::algorithm::evolve::pool::Pool;
use crate::engine::{Elite, Search, geometric};

/// The share of the budget that the first generation takes.
const FIRST_GENERATION: f64 = 0.15;
/// The places beyond the parents', for plans that are only mated with.
const MATES: usize = 3;
/// The most parents that a budget is given.
const MOST_PARENTS: usize = 32;

#[derive(Serialize, Deserialize)]
pub struct PlanBreeder {
    pool: Pool,
    cycle: ThermalCycle,
    /// The plans that breed at first, unless that is left to the budget. In the end only the best does.
    size: Option<usize>,
    crossover: f64,
    patience: usize,
    /// Whether it had plans before its search began, and so makes none from scratch.
    is_seeded: bool,
    has_stepped: bool,
    /// The plans that have been made since the last new start, and the generations since the last better one.
    children: usize,
    stale: usize,
}

impl PlanBreeder {
    pub fn new(options: &Options, search: &mut Search) -> Self {
        let (size, patience) = (options.count(&POPULATION), options.count(&PATIENCE).unwrap_or_default());
        let crossover = options.number(&CROSSOVER).unwrap_or_default();
        let mut pool = Pool::new(size.unwrap_or(MOST_PARENTS) + MATES);
        if search.warm {
            pool.admit(search.best().clone(), search);
        }
        Self {
            pool,
            cycle: ThermalCycle::new(search),
            size,
            crossover,
            patience,
            is_seeded: search.warm,
            has_stepped: false,
            children: 0,
            stale: 0,
        }
    }

    pub fn step(&mut self, search: &mut Search) {
        self.has_stepped = true;
        let Some(range) = self.cycle.prepare(search) else { return };
        let size = *self.size.get_or_insert_with(|| {
            Population::size_for(rounds_in_budget(search), search.transmitters()).min(MOST_PARENTS)
        });
        if !self.cycle.is_open() {
            self.pool.set_capacity(size + MATES);
            search.report_choice(POPULATION.key, size as f64);
            self.begin_child(search, range, size);
        }
        if let Some(child) = self.cycle.step(search, range) {
            self.admit(child, search, size);
        }
    }

    pub fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        self.is_seeded |= !self.has_stepped;
        self.pool.receive(migrant, search)
    }

    fn begin_child(&mut self, search: &mut Search, range: TemperatureRange, size: usize) {
        let members = self.pool.members();
        if members.is_empty() || self.children < size && !self.is_seeded {
            return self.cycle.begin_afresh(search, range, FIRST_GENERATION / size as f64);
        }
        let parents = geometric(size as f64, 1.0, search.progress).round() as usize;
        let (parent, mate) = (search.rng.below(parents.min(members.len())), search.rng.below(members.len()));
        search.state.adopt(&members[parent].slots);
        if mate != parent && search.rng.unit() < self.crossover && self.pool.are_related(parent, mate, search)
        {
            search.fuse(&members[mate]);
            search.count("crossovers", 1);
        }
        let crossed = search.current().filter(|crossed| !members[parent].beats(crossed));
        self.cycle.begin(search, range, crossed.unwrap_or_else(|| members[parent].clone()));
    }

    fn admit(&mut self, child: Elite, search: &mut Search, size: usize) {
        if self.pool.members().first().is_none_or(|best| child.beats(best)) {
            self.stale = 0;
        }
        self.pool.absorb(child, search);
        self.children += 1;
        if self.children.is_multiple_of(size) {
            search.count("generations", 1);
            self.stale += 1;
        }
        if self.stale > self.patience && !search.warm {
            (self.pool, self.children, self.stale) = (Pool::new(size + MATES), 0, 0);
            self.is_seeded = false;
            search.count("restarts", 1);
        }
    }
}
