//! Divide and conquer over frequency bands, after Whitford (1999).
//!
//! The spectrum is cut into bands and each transmitter is given one, which leaves several much smaller
//! problems that are searched at the same time. A search of the whole spectrum in between lets
//! transmitters change band, so that no early choice is final.

mod allocate;
mod improve;

use std::ops::Range;

use serde::{Deserialize, Serialize};

use self::allocate::{Allocation, cut};
use self::improve::Improver;
use crate::algorithm::anneal::{Anneal, AnnealSchedule, TemperatureRange, WORKERS};
use crate::algorithm::baseline::ts::{FREQUENCY, RECENCY, Walk};
use crate::algorithm::{Algorithm, Options, Setting, Status};
use crate::engine::construct::by_difficulty;
use crate::engine::moves::{BestMoves, Sweeper};
use crate::engine::parallel::{Band, Team};
use crate::engine::{Elite, Search, weights};

/// What searches within the bands, and what over the whole spectrum.
pub const ANNEALING: u8 = 0;
pub const TABU: u8 = 1;
pub const HYBRID: u8 = 2;

const BANDS: Setting =
    Setting::count("bands", [1, 64], Some(4), "Bands, which are searched at the same time");
const CYCLES: Setting = Setting::count(
    "cycles",
    [1, 1_000_000],
    Some(200),
    "How often stages 5 to 7 are repeated within the budget",
);
const GLOBAL_SHARE: Setting =
    Setting::number("global_share", [0.01, 0.98], Some(0.2), "The share of each cycle that stage 6 takes");
const HOT: Setting = Anneal::TEMPERATURES[0];
const COLD: Setting = Anneal::TEMPERATURES[1];
const MOVES: Setting = Setting::choice(
    "moves",
    &["heat-bath", "metropolis"],
    "How annealing draws its moves: as sa does, or as sa-classic does",
);

/// The share of the budget after which stage 8 begins.
const CLOSING: f64 = 0.99;
/// A cut wavers by one part in so many of a band.
const JITTER: usize = 3;
const LONGEST_STEP: u64 = 20 * Search::STEP;
/// The work of taking one transmitter through stage 2 or 3, its neighbours aside.
const PLACING_WORK: u64 = 50;

#[derive(Serialize, Deserialize)]
enum Stage {
    Cut,
    /// Stage 2, with the transmitters still to do, last first, and the size of each band.
    Allocate {
        queue: Vec<u32>,
        sizes: Vec<usize>,
    },
    /// Stage 3, with those still to do and those put off, since nothing outside their band binds them.
    Assign {
        queue: Vec<u32>,
        later: Vec<u32>,
    },
    /// Stage 4.
    Descend,
    /// Stage 5, 6 or 7, counted over all cycles.
    Improve(usize),
    /// Stage 8.
    Polish(Box<BestMoves>),
}

#[derive(Serialize, Deserialize)]
pub struct Divide<const KIND: u8> {
    cycles: usize,
    global_share: f64,
    schedule: AnnealSchedule,
    bands: Vec<Range<usize>>,
    band_of: Vec<Option<u8>>,
    local: Vec<Improver>,
    global: Improver,
    stage: Stage,
}

impl<const KIND: u8> Algorithm for Divide<KIND> {
    const NAME: &'static str = ["dcsa", "dcts", "dc-hybrid"][KIND as usize];
    const ABOUT: &'static str = [
        "Divide and conquer over frequency bands, with annealing",
        "Divide and conquer over frequency bands, with tabu search",
        "Divide and conquer with tabu search in the bands and annealing over the whole spectrum",
    ][KIND as usize];
    const SETTINGS: &'static [Setting] = match KIND {
        ANNEALING => &[BANDS, CYCLES, GLOBAL_SHARE, WORKERS, MOVES, HOT, COLD],
        TABU => &[BANDS, CYCLES, GLOBAL_SHARE, RECENCY, FREQUENCY],
        _ => &[BANDS, CYCLES, GLOBAL_SHARE, RECENCY, FREQUENCY, WORKERS, MOVES, HOT, COLD],
    };
    const SCHEDULED: bool = true;

    fn memory(options: &Options, _: u64, tables: u64) -> u64 {
        tables
            * [BANDS, WORKERS].iter().map(|setting| options.count(setting).unwrap_or(1) as u64).sum::<u64>()
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        let (bands, count) = (options.count(&BANDS).unwrap_or(1), search.instance().trxs.movable.len());
        let team = Team::new(search.instance(), options.count(&WORKERS).unwrap_or(1));
        let mut improver = |tabu: bool, count| match options.choice(&MOVES).as_str() {
            _ if tabu => Improver::Tabu(Walk::new(options, count, search).into()),
            "metropolis" => Improver::Metropolis,
            _ => Improver::HeatBath(Sweeper::new(&search.state)),
        };
        Self {
            cycles: options.count(&CYCLES).unwrap_or(1),
            global_share: options.number(&GLOBAL_SHARE).unwrap_or_default(),
            local: (0..bands).map(|_| improver(KIND != ANNEALING, count / bands)).collect(),
            global: improver(KIND == TABU, count).on(team),
            schedule: AnnealSchedule::new(search, [HOT, COLD].map(|setting| options.number(&setting))),
            bands: Vec::new(),
            band_of: Vec::new(),
            stage: Stage::Cut,
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let Some(range) = self.schedule.prepare(search) else { return Status::Searching };
        match &mut self.stage {
            Stage::Cut => self.cut(search),
            Stage::Allocate { .. } | Stage::Assign { .. } => self.construct(search),
            Stage::Descend => self.descend(search),
            &mut Stage::Improve(stage) => self.improve(search, stage, range),
            Stage::Polish(moves) => {
                let finished = search.without_recording(|search| moves.descend_for(search, Search::STEP));
                search.record();
                if finished {
                    search.note("8");
                    return Status::Converged;
                }
            }
        }
        Status::Searching
    }

    fn phase(&self, search: &Search) -> &'static str {
        self.schedule.phase(search)
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        matches!(self.stage, Stage::Improve(_)) && self.schedule.receive(migrant, search)
    }
}

impl<const KIND: u8> Divide<KIND> {
    /// Stage 1. A given plan has its bands and channels already.
    fn cut(&mut self, search: &mut Search) {
        search.settle();
        let open: Vec<u32> = search.state.open().iter().map(|&open| open.into()).collect();
        self.bands = cut(&open, self.local.len(), 0, &mut search.rng);
        search.note("1");
        self.stage = if search.warm {
            Stage::Descend
        } else {
            search.state.clear();
            self.band_of = vec![None; search.transmitters()];
            Stage::Allocate {
                queue: by_difficulty(search.instance()).into_iter().rev().collect(),
                sizes: vec![0; self.local.len()],
            }
        };
    }

    /// Stages 2 and 3.
    fn construct(&mut self, search: &mut Search) {
        let (instance, end) = (search.state.instance.clone(), search.work() + Search::STEP);
        while search.work() < end {
            let allocation = Allocation { instance: &instance, bands: &self.bands, band_of: &self.band_of };
            search.charge(PLACING_WORK);
            match &mut self.stage {
                Stage::Allocate { queue, sizes } => match queue.pop().map(|trx| trx as usize) {
                    Some(trx) => {
                        let band = allocation.choose_band(&mut search.state, trx, sizes);
                        sizes[usize::from(band)] += 1;
                        self.band_of[trx] = Some(band);
                    }
                    None => {
                        search.notes.push(("2", search.best().fitness));
                        self.stage = Stage::Assign {
                            queue: by_difficulty(&instance).into_iter().rev().collect(),
                            later: Vec::new(),
                        };
                    }
                },
                Stage::Assign { queue, later } => {
                    match queue.pop().map(|trx| (trx, true)).or_else(|| later.pop().map(|trx| (trx, false))) {
                        Some((trx, true)) if !allocation.is_committed(trx as usize) => later.push(trx),
                        Some((trx, _)) => {
                            let slot = allocation.choose_slot(&mut search.state, trx as usize);
                            search.state.slide(trx as usize, slot);
                        }
                        None => {
                            search.record();
                            search.note("3");
                            (self.band_of, self.stage) = (Vec::new(), Stage::Descend);
                        }
                    }
                }
                _ => return,
            }
        }
    }

    fn split(&self, search: &Search) -> Vec<Band> {
        let owners: Vec<usize> = self
            .bands
            .iter()
            .enumerate()
            .flat_map(|(band, slots)| slots.clone().map(move |_| band))
            .collect();
        Band::split(&search.state, &owners, self.bands.len())
    }

    /// Stage 4.
    fn descend(&mut self, search: &mut Search) {
        const ENOUGH_OF_THE_BUDGET: f64 = 0.05;
        let (bands, work) = (self.split(search), AnnealSchedule::round_work(search));
        let mut finished = vec![false; bands.len()];
        search.in_bands(&bands, &mut finished, |search, _, finished| {
            *finished = BestMoves::new(search).descend_for(search, work)
        });
        search.record();
        if !finished.contains(&false) || self.schedule.progress(search) > ENOUGH_OF_THE_BUDGET {
            search.note("4");
            self.stage = Stage::Improve(0);
        }
    }

    /// One round of stage 5, 6 or 7. The annealing stages share one schedule over all cycles.
    fn improve(&mut self, search: &mut Search, stage: usize, range: TemperatureRange) {
        let (instance, progress) = (search.state.instance.clone(), self.schedule.progress(search) / CLOSING);
        let (temperature, work) = (range.at(progress), AnnealSchedule::round_work(search));
        if stage % 3 == 1 {
            self.global.run(search, &instance.trxs.movable, temperature, work.min(LONGEST_STEP));
        } else {
            let (bands, work) = (self.split(search), work * 2 / (self.local.len() as u64 + 1));
            search.in_bands(&bands, &mut self.local, |search, band, improver| {
                improver.run(search, &band.trxs, temperature, work)
            });
        }
        self.schedule.end_round(search, range);

        let ends = [(1.0 - self.global_share) / 2.0, (1.0 + self.global_share) / 2.0, 1.0];
        if progress < 1.0 && progress * (self.cycles as f64) < (stage / 3) as f64 + ends[stage % 3] {
            return;
        }
        search.note(["5", "6", "7"][stage % 3]);
        if progress >= 1.0 && stage % 3 == 2 {
            search.adopt(&search.best().clone());
            weights::make_rigid(&mut search.state);
            self.stage = Stage::Polish(BestMoves::new(search).into());
        } else {
            // Stage 6 moves transmitters between bands, so the cuts follow. They also waver, so that no slot stays beside one.
            let jitter = instance.grid.width().div_ceil(JITTER * self.local.len());
            self.bands =
                cut(&instance.usage(search.state.slots()), self.local.len(), jitter, &mut search.rng);
            self.stage = Stage::Improve(stage + 1);
        }
    }
}
