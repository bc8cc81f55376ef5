//! The tuned annealer: heat-bath draws, swaps and Kempe clusters on a schedule that sets itself.
//!
//! It has three ways to use more cores. A team of workers can share the one anneal. Several islands can hold one
//! population between them, which pays where a network is too small for a team. And bands of the spectrum, cut afresh
//! for every round, can be annealed at once, which also works under three-way rules.

use serde::{Deserialize, Serialize};

use super::population::{Population, saturation_work};
use super::preview::Previews;
use super::range::TemperatureRange;
use super::rollback::RollbackPoint;
use super::schedule::{AnnealSchedule, COLD, HOT, WORKERS, round_work};
use super::selection::{Candidates, ReplicaCopy, Replicas, Selection};
use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::moves::Sweeper;
use crate::engine::parallel::{SubBand, Team};
use crate::engine::{Elite, Instance, Search, goal};
use crate::tuning::tuning;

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

/// With bands, every so many rounds go over the whole spectrum, for the moves that no cut allows.
const WHOLE_EVERY: u64 = 32;
/// The work after which one worker breaks a round off until the next step.
const LONGEST_STEP: u64 = 8 * Search::STEP;
/// The share of the schedule that shows how many rounds the whole will have.
const TRIAL: f64 = 0.01;
/// Replicas have to part before they can compete, so the start is hotter by this power of their number.
const PARTING: f64 = 0.2;
/// Beyond this many workers, what one thread has to do between rounds takes most of the time.
const LARGEST_TEAM: usize = 128;

#[derive(Serialize, Deserialize)]
pub struct Annealer {
    pub(super) schedule: AnnealSchedule,
    /// One for each band.
    pub(super) sweepers: Vec<Sweeper>,
    pub(super) team: Option<Team>,
    pub(super) previews: Option<Previews>,
    pub(super) rollback: RollbackPoint,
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
    const ABOUT: &'static str =
        "Heat-bath annealing with swaps, Kempe clusters and adaptive weights for hard rules";
    const SETTINGS: &'static [Setting] =
        &[WORKERS, BANDS, ANNEALS, REPLICAS, POPULATION, PREVIEWS, HOT, COLD];
    const STATE_VERSION: u32 = 3;
    const SCHEDULED: bool = true;

    fn footprint(options: &Options, Sizes { plan, tables, .. }: Sizes) -> u64 {
        let count = |setting| options.count(setting).unwrap_or(1) as u64;
        tables * (count(&WORKERS) + count(&BANDS)) + 2 * plan * count(&REPLICAS)
    }

    fn threads(options: &Options) -> usize {
        options.count(&WORKERS).max(options.count(&BANDS)).unwrap_or(1)
    }

    /// In a long run, separate replicas do more with the cores than a team does.
    fn largest_team(options: &Options, instance: &Instance, work_per_thread: f64) -> Option<usize> {
        let (movable, tuning) = (instance.trxs.movable.len() as f64, tuning());
        let by_size = if movable < tuning.smallest_team_network {
            1.0
        } else {
            movable / tuning.transmitters_per_worker
        };
        let by_length = tuning.longest_team_anneal * saturation_work(instance) / work_per_thread;
        let workers = (by_size.min(by_length) as usize).min(Team::largest(instance)).clamp(1, LARGEST_TEAM);
        (options.count(&WORKERS).is_none() && Self::threads(options) == 1).then_some(workers)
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
            sweepers: vec![Sweeper::new(&search.state); options.count(&BANDS).unwrap_or(1)],
            team,
            previews: options.flag(&PREVIEWS).then(|| Previews::new(search)),
            rollback: RollbackPoint::default(),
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
            previews.consider(search, &self.schedule);
        }
        let preview = self.previews.as_ref().and_then(Previews::point);
        let temperature = preview.unwrap_or_else(|| self.schedule.point(search)).temperature(range);
        if self.sweep(search, temperature) {
            self.end_round(search, range, temperature);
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
        Some(ReplicaCopy { place: to, slots: self.population.as_ref()?.plan(from, search).to_vec() })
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
        let is_single = [BANDS, ANNEALS].iter().all(|setting| options.count(setting) == Some(1));
        is_single && !search.warm && goal::is_energy(search.instance())
    }

    fn is_previewing(&self) -> bool {
        self.previews.as_ref().is_some_and(Previews::is_open)
    }

    /// Does a round's moves, or a step's worth of them. Returns whether the round is over.
    fn sweep(&mut self, search: &mut Search, temperature: f64) -> bool {
        let round = round_work(search.instance());
        if self.sweepers.len() > 1 && !self.rounds.is_multiple_of(WHOLE_EVERY) {
            let bands = self.stripes(search);
            search.in_bands(&bands, &mut self.sweepers, |search, band, sweeper| {
                sweeper.sweep(search, &band.trxs, temperature, round);
            });
        } else if let Some(team) = &mut self.team {
            team.sweep(search, &mut self.sweepers[0], temperature, round);
        } else {
            let (instance, work) = (search.state.instance.clone(), (round - self.spent).min(LONGEST_STEP));
            self.sweepers[0].sweep(search, &instance.trxs.movable, temperature, work);
            self.spent += work;
            return self.spent >= round;
        }
        true
    }

    fn end_round(&mut self, search: &mut Search, range: TemperatureRange, temperature: f64) {
        (self.rounds, self.spent) = (self.rounds + 1, 0);
        search.count("rounds", 1);
        if let Some(previews) = &mut self.previews
            && let Some(point) = previews.point()
        {
            point.end_round(search, range);
            return previews.end_round(search);
        }
        let point = self.schedule.point(search);
        self.schedule.end_round(search, range);
        if point.progress < RollbackPoint::FROM {
            self.rollback = RollbackPoint::default();
        } else if self.needs_rollback(search) && self.rollback.keep(&mut search.state, temperature) {
            search.count("retreats", 1);
        }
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

    /// Among replicas, selection weeds out a damaged plan. Under a limit on changes, the cost is meant to rise and fall.
    fn needs_rollback(&self, search: &Search) -> bool {
        let (instance, replicas) = (search.instance(), self.population.as_ref().map_or(1, Population::size));
        let has_two_aims = instance.rules.hard > 0 && !goal::is_feasibility(instance);
        has_two_aims && replicas == 1 && instance.change_terms.most.is_none()
    }

    /// All replicas start from the present plan. Islands that share a population each take their part of it.
    fn populate(&mut self, search: &mut Search, temperature: f64) {
        let rounds = (self.rounds * search.sharers as u64) as f64 / self.schedule.progress(search);
        let total = self.replicas.unwrap_or_else(|| Population::size_for(rounds, search.transmitters()));
        let own = self.replicas.unwrap_or((total / search.sharers).max(1));
        self.schedule.reheat(libm::pow(total as f64, PARTING));
        self.schedule.report(search, [HOT, COLD], 1.0);
        search.report_choice(REPLICAS.key, own as f64);
        self.population = Some(Population::new(vec![search.state.slots().to_vec(); own], temperature));
    }

    /// Deals stripes of the open spectrum to the bands, from a random offset and in one of two widths,
    /// so that any two slots share a band now and then.
    fn stripes(&self, search: &mut Search) -> Vec<SubBand> {
        let (count, open) = (self.sweepers.len(), search.state.open());
        let width = open.iter().filter(|&&open| open).count().max(1);
        let (stripes, offset) = (count * (1 + search.rng.below(2)), search.rng.below(width));
        let ranks =
            open.iter().scan(0, |rank, &open| Some(std::mem::replace(rank, *rank + usize::from(open))));
        let owners: Vec<usize> =
            ranks.map(|rank| (rank + offset) % width * stripes / width % count).collect();
        SubBand::split(&search.state, &owners, count)
    }
}
