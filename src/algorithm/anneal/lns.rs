//! Large-neighbourhood search: anneals one region of the plan at a time, and keeps it unless it ends much worse.
//!
//! A whole anneal has to get every part of a network right at once. This one keeps the parts that are
//! right, so it suits problems that are loosely knit or whose costs span several orders of size.

use serde::{Deserialize, Serialize};

use crate::algorithm::{Algorithm, Options, Status};
use crate::engine::moves::HeatBath;
use crate::engine::{Elite, Energy, Search, Slot, geometric};

/// The temperatures that a region is cooled through.
const LEVELS: usize = 12;
/// The ranges that each region draws from: its transmitters, its first temperature against the most that
/// any of them pays, and its sweeps at each level.
const SIZES: [f64; 2] = [4.0, 24.0];
const HEATS: [f64; 2] = [0.15, 10.0];
const SWEEPS: [f64; 2] = [1.0, 3.0];
/// The sweeps of the descent after the last level.
const DESCENT_SWEEPS: usize = 3;
/// The work of drawing one more transmitter for a region.
const GROWTH_WORK: u64 = 30;
/// The factor from the first temperature to the last.
const COOLING: f64 = 30.0;
/// The share of regions that grow from one of the dearest transmitters.
const WORST_FIRST: f64 = 0.45;
/// The least work for each transmitter that may pass without an improvement before a new start.
const PATIENCE: u64 = 450_000;
/// A worse region is kept by the Metropolis rule, at this many times the region's last temperature.
const LENIENCE: f64 = 10.0;

/// A region that is being annealed.
#[derive(Serialize, Deserialize)]
struct RegionAnneal {
    trxs: Vec<u32>,
    /// Their slots, and the plan's energy, before.
    slots: Vec<Slot>,
    energy: Energy,
    temperatures: [f64; 2],
    /// Visits at each level, and those made so far at all.
    visits: usize,
    made: usize,
}

#[derive(Serialize, Deserialize)]
pub struct Regions {
    anneal: Option<RegionAnneal>,
    starts: u64,
    /// The work at which this start reached its lowest energy.
    improved: u64,
    lowest: Energy,
}

impl Algorithm for Regions {
    const NAME: &'static str = "lns";
    const ABOUT: &'static str =
        "Anneals one region of the plan at a time, and keeps it unless it is much worse";
    const STATE_VERSION: u32 = 2;

    fn start(_: &Options, _: &mut Search) -> Self {
        Self { anneal: None, starts: 1, improved: 0, lowest: Energy::MAX }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let end = search.work() + Search::STEP;
        while search.work() < end {
            let mut anneal = self.anneal.take().unwrap_or_else(|| RegionAnneal::new(search));
            if anneal.cool(search) {
                self.anneal = Some(anneal);
            } else {
                self.judge(search, &anneal);
            }
        }
        Status::Searching
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        if let Some(anneal) = self.anneal.take() {
            search.state.take_back(&anneal.trxs, &anneal.slots);
        }
        search.fuse(migrant)
    }
}

impl Regions {
    fn judge(&mut self, search: &mut Search, anneal: &RegionAnneal) {
        let (frozen, energy) = (slots_of(search, &anneal.trxs), search.state.energy());
        search.state.take_back(&anneal.trxs, &anneal.slots);
        let slack = -LENIENCE * anneal.temperatures[1] * libm::log(1.0 - search.rng.unit());
        let is_kept = energy <= anneal.energy + slack as Energy;
        search.count_trials(1, is_kept.into());
        if is_kept {
            anneal
                .trxs
                .iter()
                .zip(frozen)
                .for_each(|(&trx, slot)| _ = search.state.assign(trx as usize, slot));
        }
        search.settle();
        search.press_broken();
        let work = search.work();
        if search.state.energy() < self.lowest {
            (self.lowest, self.improved) = (search.state.energy(), work);
        } else if work - self.improved
            > (PATIENCE * search.transmitters() as u64) << (self.starts.trailing_zeros() / 2)
        {
            search.count("restarts", 1);
            // What the abandoned plan did better than the best one is saved before it goes.
            search.fuse(&search.best().clone());
            if !search.warm {
                search.scatter();
            }
            (self.starts, self.improved, self.lowest) = (self.starts + 1, work, Energy::MAX);
        }
    }
}

impl RegionAnneal {
    fn new(search: &mut Search) -> Self {
        let count = search.instance().trxs.movable.len();
        let mut draw = |[least, most]: [f64; 2]| geometric(least, most, search.rng.unit());
        let (size, heat, sweeps) = (draw(SIZES), draw(HEATS), draw(SWEEPS));
        let trxs = region(search, count.min(size as usize));
        let paid = trxs.iter().map(|&trx| search.state.current_cost(trx as usize)).max().unwrap_or(0);
        let hot = (f64::from(paid) * heat).max(1.0);
        search.state.recount();
        let (slots, energy) = (slots_of(search, &trxs), search.state.energy());
        Self {
            visits: (sweeps * trxs.len() as f64) as usize,
            trxs,
            slots,
            energy,
            temperatures: [hot, hot / COOLING],
            made: 0,
        }
    }

    /// Anneals for one level, or descends after the last. Returns whether there is more to do.
    fn cool(&mut self, search: &mut Search) -> bool {
        let (level, state, rng) = (self.made / self.visits, &mut search.state, &mut search.rng);
        let temperature = if level < LEVELS {
            geometric(self.temperatures[0], self.temperatures[1], level as f64 / (LEVELS - 1) as f64)
        } else {
            1.0
        };
        let mut bath = HeatBath::brief(state, temperature, rng);
        let visits = if level < LEVELS { self.visits } else { DESCENT_SWEEPS * self.trxs.len() };
        state.instance.isa.enable(
            #[inline(always)]
            || {
                for &trx in self.trxs.iter().cycle().take(visits) {
                    bath.draw(state, trx as usize, rng);
                }
            },
        );
        self.made += self.visits;
        level < LEVELS
    }
}

fn slots_of(search: &Search, trxs: &[u32]) -> Vec<Slot> {
    trxs.iter().map(|&trx| search.slot(trx as usize)).collect()
}

/// Transmitters around one that pays something, grown along strong ties.
fn region(search: &mut Search, size: usize) -> Vec<u32> {
    const TRIES: usize = 20;
    let (instance, rng) = (search.state.instance.clone(), &mut search.rng);
    let draws = (0..TRIES).map(|_| rng.pick(&instance.trxs.movable));
    let draws: Vec<u32> = draws.collect();
    let seed = if rng.unit() < WORST_FIRST {
        draws.iter().copied().max_by_key(|&trx| search.state.current_cost(trx as usize))
    } else {
        draws.iter().copied().find(|&trx| search.state.current_cost(trx as usize) > 0)
    };
    let mut trxs = vec![seed.unwrap_or(draws[0])];
    for _ in 0..TRIES * size {
        if trxs.len() >= size {
            break;
        }
        // Early members are drawn more often, which keeps the region compact.
        let from = trxs[(rng.unit() * rng.unit() * trxs.len() as f64) as usize] as usize;
        let class = instance.class(from);
        let partner = instance.graph.partners[class].get(rng.below(instance.graph.partners[class].len() + 1));
        let chosen = instance.classes[partner.map_or(class, |partner| partner.class as usize)];
        let trx = chosen.first + rng.below(chosen.size as usize) as u32;
        search.state.work += GROWTH_WORK;
        if !trxs.contains(&trx) {
            trxs.push(trx);
        }
    }
    trxs
}
