//! The tuned annealer: heat-bath draws, swaps and Kempe clusters on a schedule that sets itself.
//!
//! With more than one band, threads share a single anneal, which pays on a network too large for one.
//! The spectrum is then cut afresh for every round, and each thread anneals the transmitters in its band.

use serde::{Deserialize, Serialize};

use super::population::Population;
use super::schedule::{AnnealSchedule, COLD, HOT};
use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::moves::Sweeper;
use crate::engine::parallel::Band;
use crate::engine::{Elite, Search, goal};

const BANDS: Setting = Setting::count(
    "bands",
    [1, 64],
    Some(1),
    "Bands of spectrum that are annealed at once, each on its own thread",
);
const ANNEALS: Setting = Setting::count(
    "anneals",
    [1, 1_000_000],
    Some(1),
    "Anneals that the budget is divided into; three in four start hotter",
);
const REPLICAS: Setting = Setting::count(
    "replicas",
    [1, 1000],
    None,
    "Plans that cool together while the better ones multiply; found from the budget",
);

/// With bands, every so many rounds go over the whole spectrum, for the moves that no cut allows.
const WHOLE_EVERY: u64 = 32;
/// The work after which a round is broken off until the next step.
const LONGEST_STEP: u64 = 8 * Search::STEP;
/// The share of the schedule that shows how many rounds the whole will have.
const TRIAL: f64 = 0.01;
/// Replicas have to part before they can compete, so the start is hotter by this power of their number.
const PARTING: f64 = 0.2;

#[derive(Serialize, Deserialize)]
pub struct Annealer {
    schedule: AnnealSchedule,
    /// One for each band.
    sweepers: Vec<Sweeper>,
    rounds: u64,
    /// The work that has gone into this round.
    spent: u64,
    /// The size of the population, unless that is left to the budget.
    replicas: Option<usize>,
    population: Option<Population>,
}

impl Algorithm for Annealer {
    const NAME: &'static str = "sa";
    const ABOUT: &'static str =
        "Heat-bath annealing with swaps, Kempe clusters and adaptive weights for hard rules";
    const SETTINGS: &'static [Setting] = &[BANDS, ANNEALS, REPLICAS, HOT, COLD];
    const SCHEDULED: bool = true;

    fn memory(options: &Options, plan: u64, tables: u64) -> u64 {
        let count = |setting| options.count(setting).unwrap_or(1) as u64;
        tables * (1 + count(&BANDS)) + 2 * plan * count(&REPLICAS)
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let sweepers = vec![Sweeper::new(&search.state); options.count(&BANDS).unwrap_or(1)];
        let mut schedule = AnnealSchedule::new(search, [HOT, COLD].map(|setting| options.number(&setting)));
        schedule.anneals = options.count(&ANNEALS).unwrap_or(1);
        // Replicas take over the whole plan in turn, which only suits a plain anneal from scratch.
        let is_plain = sweepers.len() == 1 && schedule.anneals == 1 && !search.warm;
        let replicas = options.count(&REPLICAS).or((!is_plain).then_some(1));
        let replicas = if goal::is_energy(search.instance()) { replicas } else { Some(1) };
        Self { schedule, sweepers, rounds: 0, spent: 0, replicas, population: None }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let Some(range) = self.schedule.prepare(search) else { return Status::Searching };
        let (temperature, round) =
            (self.schedule.temperature(search, range), AnnealSchedule::round_work(search));
        if self.sweepers.len() > 1 && !self.rounds.is_multiple_of(WHOLE_EVERY) {
            let (bands, work) = (self.stripes(search), round);
            search.in_bands(&bands, &mut self.sweepers, |search, band, sweeper| {
                sweeper.run(&mut search.state, &band.trxs, temperature, work, &mut search.rng)
            });
        } else {
            let (instance, work) = (search.state.instance.clone(), (round - self.spent).min(LONGEST_STEP));
            self.sweepers[0].run(
                &mut search.state,
                &instance.trxs.movable,
                temperature,
                work,
                &mut search.rng,
            );
            self.spent += work;
            if self.spent < round {
                return Status::Searching;
            }
        }
        self.schedule.end_round(search, range);
        (self.rounds, self.spent) = (self.rounds + 1, 0);
        match &mut self.population {
            Some(population) => population.end_round(search, temperature),
            None if self.schedule.progress(search) >= TRIAL => self.populate(search, temperature),
            None => {}
        }
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        self.schedule.receive(migrant, search)
    }
}

impl Annealer {
    fn populate(&mut self, search: &Search, temperature: f64) {
        let rounds = self.rounds as f64 / self.schedule.progress(search);
        let size = self.replicas.unwrap_or_else(|| Population::size_for(rounds, search.transmitters()));
        self.schedule.reheat(libm::pow(size as f64, PARTING));
        self.population = Some(Population::new(search, size, temperature));
    }

    /// Deals stripes of the open spectrum to the bands, from a random offset and in one of two widths,
    /// so that any two slots share a band now and then.
    fn stripes(&self, search: &mut Search) -> Vec<Band> {
        let (count, open) = (self.sweepers.len(), search.state.open());
        let width = open.iter().filter(|&&open| open).count().max(1);
        let (stripes, offset) = (count * (1 + search.rng.below(2)), search.rng.below(width));
        let ranks =
            open.iter().scan(0, |rank, &open| Some(std::mem::replace(rank, *rank + usize::from(open))));
        let owners: Vec<usize> =
            ranks.map(|rank| (rank + offset) % width * stripes / width % count).collect();
        Band::split(&search.state, &owners, count)
    }
}
