//! The tuned annealer: heat-bath draws and swaps on a schedule that sets itself.
//!
//! It has two ways to use more cores. A team of workers can share the one anneal. And several islands can hold one
//! population between them, which pays where a network is too small for a team.

use serde::{Deserialize, Serialize};

use super::population::{Population, saturation_work};
use super::preview::Previews;
use super::range::TemperatureRange;
use super::schedule::{AnnealSchedule, COLD, HOT, WORKERS};
use super::selection::{Candidates, ReplicaCopy, Replicas, Selection};
use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::moves::Sweeper;
use crate::engine::tiles::Team;
use crate::engine::{Elite, Instance, Search, goal};
use crate::tuning::tuning;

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
    "Plans on this island that cool together while the better ones multiply; found from the budget",
);
const POPULATION: Setting = Setting::choice(
    "population",
    &["shared", "own"],
    "Whether the replicas are selected together with those of the other islands that have the same options",
);
const PREVIEWS: Setting = Setting::flag(
    "previews",
    true,
    "Make short anneals on the side, so that a long run is good whenever it is stopped",
);

/// The share of the schedule that shows how many rounds the whole will have.
const TRIAL: f64 = 0.01;
/// Replicas have to part before they can compete, so the start is hotter by this power of their number.
const PARTING: f64 = 0.2;
/// Beyond this many workers, what one thread has to do between rounds takes most of the time.
const LARGEST_TEAM: usize = 128;

#[derive(Serialize, Deserialize)]
pub struct Annealer {
    pub(super) schedule: AnnealSchedule,
    pub(super) sweeper: Sweeper,
    pub(super) team: Option<Team>,
    pub(super) previews: Option<Previews>,
    /// With those of previews.
    pub(super) rounds: u64,
    /// The work that has gone into this round.
    pub(super) spent: u64,
    /// The size of the population, unless that is left to the budget.
    pub(super) replicas: Option<usize>,
    pub(super) population: Option<Population>,
}

impl Algorithm for Annealer {
    const NAME: &'static str = "sa";
    const ABOUT: &'static str = "Heat-bath annealing with swaps and adaptive weights for hard rules";
    const SETTINGS: &'static [Setting] = &[WORKERS, ANNEALS, REPLICAS, POPULATION, PREVIEWS, HOT, COLD];
    const STATE_VERSION: u32 = 4;
    const SCHEDULED: bool = true;

    fn footprint(options: &Options, Sizes { plan, tables, tiles, .. }: Sizes) -> u64 {
        2 * tables + tiles + 2 * plan * options.count(&REPLICAS).unwrap_or(1) as u64
    }

    fn threads(options: &Options) -> usize {
        options.count(&WORKERS).unwrap_or(1)
    }

    /// In a long run, separate replicas do more with the cores than a team does.
    fn largest_team(options: &Options, instance: &Instance, work_per_thread: f64) -> Option<usize> {
        let tuning = tuning();
        let by_size = instance.trxs.movable.len() as f64 / tuning.transmitters_per_worker;
        let by_length = tuning.longest_team_anneal * saturation_work(instance) / work_per_thread;
        let workers = (by_size.min(by_length) as usize).min(Team::largest(instance)).clamp(1, LARGEST_TEAM);
        options.count(&WORKERS).is_none().then_some(workers)
    }

    /// The number of workers makes no difference to a population.
    fn shared_population(options: &Options, search: &Search) -> Option<Options> {
        let compared = Self::SETTINGS.iter().filter(|setting| setting.key != WORKERS.key);
        let values = compared.filter_map(|setting| Some((setting.key.into(), options.get(setting)?)));
        (Self::is_plain(options, search) && options.choice(&POPULATION) == "shared")
            .then(|| Options(values.collect()))
    }

    fn replicas(&mut self) -> Option<&mut dyn Replicas> {
        Some(self)
    }

    fn upgrade(version: u32, bytes: &[u8]) -> Option<Self> {
        Self::from_version(version, bytes)
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let mut schedule = AnnealSchedule::new(search, [HOT, COLD].map(|setting| options.number(&setting)));
        schedule.anneals = options.count(&ANNEALS).unwrap_or(1);
        let replicas = options.count(&REPLICAS).or((!Self::is_plain(options, search)).then_some(1));
        let team = Team::new(search.instance(), options.count(&WORKERS).unwrap_or(1));
        search.report_choice(WORKERS.key, 1.0);
        Self {
            schedule,
            sweeper: Sweeper::new(&search.state),
            team,
            previews: options.flag(&PREVIEWS).then(|| Previews::new(search)),
            rounds: 0,
            spent: 0,
            replicas: if goal::is_energy(search.instance()) { replicas } else { Some(1) },
            population: None,
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let Some(range) = self.schedule.prepare(search) else { return Status::Searching };
        if self.rounds == 0 {
            self.schedule.report(search, [HOT, COLD], 1.0);
        }
        if let (Some(previews), 0) = (&mut self.previews, self.spent) {
            previews.consider(search, &self.schedule, range);
        }
        let sweepers = (&mut self.sweeper, self.team.as_mut());
        let is_round_over = match self.previews.as_mut().and_then(Previews::anneal) {
            Some(preview) => preview.step(search, range, sweepers, &mut self.spent),
            None => self.schedule.point(search).sweep(search, range, sweepers, &mut self.spent),
        };
        if is_round_over {
            self.end_round(search, range);
        }
        Status::Searching
    }

    fn phase(&self, search: &Search) -> &'static str {
        if self.is_previewing() { "short anneal" } else { self.schedule.phase(search) }
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        !self.is_previewing() && self.schedule.receive(migrant, search)
    }
}

impl Replicas for Annealer {
    fn candidates(&self, search: &Search) -> Option<Candidates> {
        let population = self.population.as_ref().filter(|_| !self.is_previewing())?;
        let params = self.schedule.params()?;
        let cooling = population.cooling(self.schedule.temperature(search, params.range));
        Some(Candidates { energies: population.energies()?, cooling, params })
    }

    fn copy(&self, from: usize, to: usize, search: &Search) -> Option<ReplicaCopy> {
        Some(ReplicaCopy { place: to, slots: self.population.as_ref()?.plan(from, search) })
    }

    fn follow(&mut self, selection: &Selection, search: &Search) {
        self.schedule.set_params(selection.params);
        let temperature = self.schedule.temperature(search, selection.params.range);
        self.population.iter_mut().for_each(|population| population.note_selection(temperature));
    }

    fn admit(&mut self, ReplicaCopy { place, slots }: ReplicaCopy, search: &mut Search) {
        if let Some(population) = &mut self.population {
            population.replace(place, slots, search);
            search.count("replicas_copied", 1);
        }
    }
}

impl Annealer {
    /// Replicas take over the whole plan in turn, which only suits a plain anneal from scratch.
    fn is_plain(options: &Options, search: &Search) -> bool {
        options.count(&ANNEALS) == Some(1) && !search.warm && goal::is_energy(search.instance())
    }

    fn is_previewing(&self) -> bool {
        self.previews.as_ref().is_some_and(Previews::is_open)
    }

    fn end_round(&mut self, search: &mut Search, range: TemperatureRange) {
        self.rounds += 1;
        search.count("rounds", 1);
        if let Some(previews) = self.previews.as_mut().filter(|previews| previews.is_open()) {
            self.schedule.skip_round();
            return previews.close_if_over(search, &self.schedule);
        }
        let point = self.schedule.point(search);
        let temperature = point.temperature(range);
        // Replicas differ even where they are frozen, so one stands for all.
        if self.population.as_ref().is_none_or(|population| population.in_turn() == 0) {
            search.share_effort(temperature);
        }
        self.schedule.end_round(search, range);
        if point.is_last() && self.schedule.anneals > 1 {
            search.export();
        }
        if let Some(population) = &mut self.population {
            population.end_round(search);
            if search.sharers == 1 {
                population.select(search, temperature);
            }
        } else if self.schedule.progress(search) >= TRIAL
            && !self.previews.as_ref().is_some_and(Previews::is_opening)
        {
            self.populate(search, temperature);
        }
    }

    /// All replicas start from the present plan. Islands that share a population each take their part of it.
    fn populate(&mut self, search: &mut Search, temperature: f64) {
        let rounds = (self.rounds * search.sharers as u64) as f64 / self.schedule.progress(search);
        let total = self.replicas.unwrap_or_else(|| Population::size_for(rounds, search.transmitters()));
        let own = self.replicas.unwrap_or((total / search.sharers).max(1));
        self.schedule.reheat(libm::pow(total as f64, PARTING));
        self.schedule.report(search, [HOT, COLD], 1.0);
        search.report_choice(REPLICAS.key, own as f64);
        self.population = Some(Population::new(vec![search.leading_slots(); own], temperature));
    }
}
