//! Divide and conquer over frequency bands, after Whitford (1999).
//!
//! The spectrum is cut into bands and each transmitter is given one, which leaves several much smaller
//! problems that are searched at the same time. A search of the whole spectrum in between lets
//! transmitters change band, so that no early choice is final.

mod allocate;
mod alternate;
mod cycles;
mod improve;

use serde::{Deserialize, Serialize};

use self::allocate::{Allocation, cut};
use self::alternate::{Alternation, Timing};
use self::improve::{Improver, Searchers};
use crate::algorithm::anneal::{Anneal, AnnealSchedule, WORKERS, round_work};
use crate::algorithm::baseline::ts::{FREQUENCY, RECENCY, Walk};
use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::moves::{BestMoves, Sweeper};
use crate::engine::tiles::Team;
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
    None,
    "How often stages 5 to 7 are gone through; up to 200 as the budget allows, and once if each anneals afresh",
);
const GLOBAL_SHARE: Setting = Setting::number(
    "global_share",
    [0.0, 1.0],
    Some(0.2),
    "The share of each cycle that stage 6 takes; 1 gives the plain method from the plan of stage 3",
);
const AFRESH: Setting = Setting::flag(
    "afresh",
    false,
    "Make each stage a whole anneal from the best plan, and not a stretch of one",
);
const COOLING: Setting = Setting::number(
    "cooling",
    [0.01, 0.999_999],
    None,
    "The factor from one temperature to the next, with each stage afresh; without it, stages follow the budget",
);
const LEVEL: Setting = Setting::count(
    "moves_per_level",
    [1, 1_000_000],
    Some(25),
    "Moves for each transmitter at one temperature, if `cooling` is given",
);
const HOT: Setting = Anneal::TEMPERATURES[0];
const COLD: Setting = Anneal::TEMPERATURES[1];
const MOVES: Setting = Setting::choice(
    "moves",
    &["heat-bath", "metropolis"],
    "How annealing draws its moves: as sa does, or as sa-classic does",
);

/// Stage 4 ends at this share of the budget at the latest.
const LATEST_DESCENT: f64 = 0.05;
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
    /// Stages 5 to 7.
    Improve(Alternation),
    /// Stage 8.
    Polish(Box<BestMoves>),
}

/// The three methods differ only in what searches, so they share one compiled copy of the stages.
#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct Divide<const VARIANT: u8>(Stages);

#[derive(Serialize, Deserialize)]
struct Stages {
    timing: Timing,
    schedule: AnnealSchedule,
    band_of: Vec<Option<u8>>,
    searchers: Searchers,
    stage: Stage,
}

impl<const VARIANT: u8> Algorithm for Divide<VARIANT> {
    const NAME: &'static str = ["dcsa", "dcts", "dc-hybrid"][VARIANT as usize];
    const ABOUT: &'static str = [
        "Divide and conquer over frequency bands, with annealing",
        "Divide and conquer over frequency bands, with tabu search",
        "Divide and conquer with tabu search in the bands and annealing over the whole spectrum",
    ][VARIANT as usize];
    const SETTINGS: &'static [Setting] = match VARIANT {
        ANNEALING => &[BANDS, CYCLES, GLOBAL_SHARE, WORKERS, MOVES, HOT, COLD, AFRESH, COOLING, LEVEL],
        TABU => &[BANDS, CYCLES, GLOBAL_SHARE, RECENCY, FREQUENCY],
        _ => &[BANDS, CYCLES, GLOBAL_SHARE, RECENCY, FREQUENCY, WORKERS, MOVES, HOT, COLD, AFRESH],
    };
    const STATE_VERSION: u32 = 2;
    const SCHEDULED: bool = true;

    fn footprint(options: &Options, Sizes { tables, tiles, .. }: Sizes) -> u64 {
        tables * (1 + options.count(&BANDS).unwrap_or(1) as u64) + if VARIANT == TABU { 0 } else { tiles }
    }

    fn threads(options: &Options) -> usize {
        options.count(&WORKERS).max(options.count(&BANDS)).unwrap_or(1)
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        Self(Stages::new(VARIANT, options, search))
    }

    fn step(&mut self, search: &mut Search) -> Status {
        self.0.step(search)
    }

    fn phase(&self, search: &Search) -> &'static str {
        self.0.schedule.phase(search)
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        matches!(self.0.stage, Stage::Improve(_)) && self.0.schedule.receive(migrant, search)
    }
}

impl Stages {
    fn new(variant: u8, options: &Options, search: &mut Search) -> Self {
        let (bands, count) = (options.count(&BANDS).unwrap_or(1), search.instance().trxs.movable.len());
        let team = Team::new(search.instance(), options.count(&WORKERS).unwrap_or(1));
        let mut improver = |tabu: bool, count| match options.choice(&MOVES).as_str() {
            _ if tabu => Improver::Tabu(Walk::new(options, count, search).into()),
            "metropolis" => Improver::Metropolis,
            _ => Improver::HeatBath(Sweeper::new(&search.state)),
        };
        let local = (0..bands).map(|_| improver(variant != ANNEALING, count / bands)).collect();
        let global = improver(variant == TABU, count).on(team);
        let moves = (options.count(&LEVEL).unwrap_or(1) * count) as u64;
        let cooling = options.number(&COOLING).map(|factor| (factor, moves));
        Self {
            timing: Timing {
                cycles: options.count(&CYCLES),
                global_share: options.number(&GLOBAL_SHARE).unwrap_or_default(),
                is_afresh: options.flag(&AFRESH) || cooling.is_some(),
                cooling,
            },
            searchers: Searchers { bands: Vec::new(), local, global },
            schedule: AnnealSchedule::new(search, [HOT, COLD].map(|setting| options.number(&setting))),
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
            Stage::Improve(stages) => {
                if stages.step(search, &mut self.searchers, &mut self.schedule, range) {
                    search.catch_up();
                    search.record();
                    search.return_to_best();
                    weights::make_rigid(&mut search.state);
                    self.stage = Stage::Polish(BestMoves::new(search).into());
                }
            }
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
    /// Stage 1. A given plan has its bands and channels already.
    fn cut(&mut self, search: &mut Search) {
        search.settle();
        let open: Vec<u32> = search.state.open().iter().map(|&open| open.into()).collect();
        self.searchers.bands = cut(&open, self.searchers.local.len(), 0, &mut search.rng);
        search.note("1");
        if !matches!(self.searchers.global, Improver::Tabu(_)) {
            self.schedule.report(search, [HOT, COLD], 1.0);
        }
        self.stage = if search.warm {
            Stage::Descend
        } else {
            search.state.clear();
            self.band_of = vec![None; search.transmitters()];
            let sizes = vec![0; self.searchers.local.len()];
            Stage::Allocate { queue: allocate::queue(search.instance()), sizes }
        };
    }

    /// Stages 2 and 3.
    fn construct(&mut self, search: &mut Search) {
        let (instance, end) = (search.state.instance.clone(), search.work() + Search::STEP);
        while search.work() < end {
            let allocation =
                Allocation { instance: &instance, bands: &self.searchers.bands, band_of: &self.band_of };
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
                        self.stage = Stage::Assign { queue: allocate::queue(&instance), later: Vec::new() };
                    }
                },
                Stage::Assign { queue, later } => {
                    match queue.pop().map(|trx| (trx, true)).or_else(|| later.pop().map(|trx| (trx, false))) {
                        Some((trx, true)) if !allocation.depends_on_other_bands(trx as usize) => {
                            later.push(trx)
                        }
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

    /// Stage 4, unless the bands have no share.
    fn descend(&mut self, search: &mut Search) {
        if self.timing.global_share < 1.0 {
            let (bands, work) = (self.searchers.split(search), round_work(search.instance()));
            let mut finished = vec![false; bands.len()];
            search.in_bands(&bands, &mut finished, |search, _, finished| {
                *finished = BestMoves::new(search).descend_for(search, work)
            });
            search.record();
            if finished.contains(&false) && self.schedule.progress(search) <= LATEST_DESCENT {
                return;
            }
            search.note("4");
        }
        self.stage = Stage::Improve(Alternation::new(self.timing, search));
    }
}
