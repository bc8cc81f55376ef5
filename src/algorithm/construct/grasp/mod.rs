//! Reactive GRASP with path relinking, after Gomes, Pardalos, Oliveira and Resende (2001).
//!
//! Each iteration builds a plan, most constrained transmitters first, and improves it site by site. It
//! then walks between that plan and one of the elite, since good plans tend to lie between good plans.

mod local_search;
mod reactive;
mod relinking;

use serde::{Deserialize, Serialize};

use self::local_search::SiteSearch;
use self::reactive::Reactive;
use self::relinking::{MigrantRelinker, Path};
use crate::algorithm::{Algorithm, Options, SEARCHING, Setting, Sizes, Status};
use crate::engine::construct::place_cheapest;
use crate::engine::moves::Saturation;
use crate::engine::{Elite, Search, Slot, State, TieBreaks, goal};

const GREEDINESS: Setting = Setting::number(
    "alpha",
    [0.0, 1.0],
    None,
    "The share of the candidate list to draw from; without it, chosen reactively",
);
const UPDATE_EVERY: Setting =
    Setting::count("update_every", [1, u32::MAX], Some(20), "Iterations between reactive updates");
const CHANNEL: Setting = Setting::choice(
    "channel",
    &["cheapest", "least-used"],
    "What construction picks among the channels that break no hard rule",
);
const TRIES: Setting = Setting::count(
    "max_tries",
    [1, u32::MAX],
    None,
    "Failed site moves that end a local search; three for each site",
);
const SINGLE_MOVES: Setting =
    Setting::flag("single_moves", true, "After each site move, also move its transmitters one by one");
const ELITE: Setting = Setting::count("elite", [1, 1000], Some(5), "Plans kept as guides");
const FORWARD: Setting = Setting::flag("forward_relinking", false, "Walk from each new plan to a guide");
const REVERSE: Setting = Setting::flag("reverse_relinking", true, "Walk from a guide to each new plan");
const FINAL: Setting = Setting::flag(
    "final_relinking",
    true,
    "Walk between all pairs of guides in the last tenth of the budget",
);

/// The share of the budget after which the guides are relinked with each other.
const FINAL_FROM: f64 = 0.9;
const TRIES_PER_SITE: usize = 3;
/// Under `least-used`, a free slot costs its uses, up to so many, less a bonus that puts it before all others.
const MOST_USES: i32 = 1 << 20;
const FREE_BONUS: i32 = 1 << 27;
/// The work of weighing the use of one slot.
const NOISE_WORK: u64 = 2;

/// Which paths are walked.
#[derive(Serialize, Deserialize)]
struct Relinking {
    forward: bool,
    reverse: bool,
    at_the_end: bool,
}

#[derive(Serialize, Deserialize)]
enum Phase {
    Idle,
    Construct {
        queue: Saturation,
        greediness: f64,
        usage: Vec<i32>,
    },
    /// `constructed` tells a new plan from a point on a path.
    Improve {
        constructed: bool,
    },
    Relink(Path),
}

#[derive(Serialize, Deserialize)]
pub struct Grasp {
    fixed_greediness: Option<f64>,
    reactive: Reactive,
    update_every: u64,
    least_used: bool,
    local_search: SiteSearch,
    elite_size: usize,
    relinking: Relinking,
    /// Best first.
    elite: Vec<Elite>,
    /// Paths still to walk, as their two ends.
    pending: Vec<[Vec<Slot>; 2]>,
    iterations: u64,
    phase: Phase,
    /// What takes over once a migrant has beaten all its plans.
    relinker: Option<MigrantRelinker>,
}

impl Algorithm for Grasp {
    const NAME: &'static str = "grasp";
    const ABOUT: &'static str = "Reactive GRASP with whole-site moves and path relinking";
    const SETTINGS: &'static [Setting] =
        &[GREEDINESS, UPDATE_EVERY, CHANNEL, TRIES, SINGLE_MOVES, ELITE, FORWARD, REVERSE, FINAL];
    const STATE_VERSION: u32 = 2;

    fn footprint(options: &Options, Sizes { plan, tables, tiles, .. }: Sizes) -> u64 {
        2 * tables + tiles + plan * (4 + options.count(&ELITE).unwrap_or_default() as u64)
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let patience = options.count(&TRIES).unwrap_or(TRIES_PER_SITE * search.instance().trxs.of_site.len());
        search.report_choice(TRIES.key, patience as f64);
        Self {
            fixed_greediness: options.number(&GREEDINESS),
            reactive: Reactive::new(),
            update_every: options.count(&UPDATE_EVERY).unwrap_or(1) as u64,
            least_used: options.choice(&CHANNEL) == "least-used",
            local_search: SiteSearch { patience, single_moves: options.flag(&SINGLE_MOVES), failures: 0 },
            elite_size: options.count(&ELITE).unwrap_or(1),
            relinking: Relinking {
                forward: options.flag(&FORWARD),
                reverse: options.flag(&REVERSE),
                at_the_end: options.flag(&FINAL),
            },
            elite: Vec::new(),
            pending: Vec::new(),
            iterations: 0,
            relinker: None,
            phase: if search.warm { Phase::Improve { constructed: false } } else { Phase::Idle },
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        if let Some(relinker) = &mut self.relinker {
            relinker.step(search);
            return Status::Searching;
        }
        let end = search.work() + Search::STEP;
        while search.work() < end {
            let next = match &mut self.phase {
                Phase::Idle => Some(self.begin(search)),
                Phase::Construct { queue, greediness, usage } => {
                    let choose = |state: &mut State, trx| choose_slot(state, trx, usage, self.least_used);
                    let done = !queue.place_next_with(search, *greediness, choose);
                    done.then_some(Phase::Improve { constructed: true })
                }
                &mut Phase::Improve { constructed } => {
                    (!self.local_search.step(search)).then(|| self.finish(search, constructed))
                }
                Phase::Relink(path) => (!path.step(search)).then_some(Phase::Improve { constructed: false }),
            };
            if let Some(phase) = next {
                (self.phase, self.local_search.failures) = (phase, 0);
            }
        }
        search.record();
        Status::Searching
    }

    fn phase(&self, _: &Search) -> &'static str {
        if self.relinker.is_some() { "relinking migrants" } else { SEARCHING }
    }

    /// A migrant that is good enough becomes a guide, and is relinked with the best guide at once.
    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        if self.relinker.is_none() && goal::is_energy(search.instance()) && migrant.beats(search.best()) {
            self.relinker =
                Some(MigrantRelinker::new(std::mem::take(&mut self.elite), self.elite_size, search));
        }
        if let Some(relinker) = &mut self.relinker {
            return relinker.receive(migrant, search);
        }
        let path = self.elite.first().map(|best| [migrant.slots.clone(), best.slots.clone()]);
        let admitted = self.admit(migrant.clone());
        if admitted && self.pending.len() < self.elite_size {
            self.pending.extend(path);
        }
        admitted
    }
}

impl Grasp {
    /// Starts on a pending path, on a path between two guides near the end of the run, or on a new plan.
    fn begin(&mut self, search: &mut Search) -> Phase {
        let count = self.elite.len();
        if self.pending.is_empty() && self.relinking.at_the_end && search.progress >= FINAL_FROM && count > 1
        {
            let pair = self.iterations as usize % (count * (count - 1));
            let (from, to) = (pair / (count - 1), pair % (count - 1));
            self.pending
                .push([from, to + usize::from(to >= from)].map(|index| self.elite[index].slots.clone()));
            self.iterations += 1;
        }
        let Some([from, to]) = self.pending.pop() else {
            let greediness = self.fixed_greediness.unwrap_or_else(|| self.reactive.draw(&mut search.rng));
            let usage = vec![0; search.instance().grid.stride];
            return Phase::Construct { queue: Saturation::start(search), greediness, usage };
        };
        Phase::Relink(Path::start(search, &from, &to))
    }

    /// Offers a local minimum to the elite, and queues the paths that it calls for.
    fn finish(&mut self, search: &mut Search, constructed: bool) -> Phase {
        let Some(plan) = search.current() else { return Phase::Idle };
        if constructed {
            self.iterations += 1;
            search.count("iterations", 1);
            self.reactive.report(search.state.energy() as f64 + 1.0);
            if self.iterations.is_multiple_of(self.update_every) {
                self.reactive.update();
                search.report_choice(GREEDINESS.key, self.reactive.mean());
            }
            if self.elite.len() == self.elite_size {
                let guide = &self.elite[search.rng.below(self.elite_size)].slots;
                self.pending.extend(self.relinking.forward.then(|| [plan.slots.clone(), guide.clone()]));
                self.pending.extend(self.relinking.reverse.then(|| [guide.clone(), plan.slots.clone()]));
            }
        }
        self.admit(plan);
        search.press_broken();
        if search.settle() && !search.state.broken().is_empty() {
            Phase::Improve { constructed: false }
        } else {
            Phase::Idle
        }
    }

    fn admit(&mut self, plan: Elite) -> bool {
        let place = self.elite.partition_point(|guide| guide.fitness < plan.fitness);
        let admitted = place < self.elite_size && self.elite.iter().all(|guide| guide.slots != plan.slots);
        if admitted {
            self.elite.insert(place, plan);
            self.elite.truncate(self.elite_size);
        }
        admitted
    }
}

/// Places `trx` on its cheapest slot, with ties to the least used, or on its least used slot that is free.
fn choose_slot(state: &mut State, trx: usize, usage: &mut [i32], least_used: bool) {
    let usable = state.instance.grid.slots().filter(|&slot| state.usable(trx, slot));
    let fewest = usable.map(|slot| usage[slot.index()]).min().unwrap_or(0);
    let (free_below, width) = (state.free_limit(), state.instance.grid.width());
    let noise = |(lane, used): (usize, &i32)| {
        let extra = (used - fewest).max(0);
        match (least_used && lane < width).then(|| state.cost(trx, Slot::new(lane))) {
            Some(cost) if cost < free_below => extra.min(MOST_USES) - FREE_BONUS - cost,
            _ => extra.min(TieBreaks::SIZE - 1),
        }
    };
    let noise: Vec<i32> = usage.iter().enumerate().map(noise).collect();
    state.work += NOISE_WORK * noise.len() as u64;
    let slot = place_cheapest(state, trx, Some(&noise));
    usage[slot.index()] += 1;
}
