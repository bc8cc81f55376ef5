//! Dynamic tabu search, after Montemanni, Moon and Smith (2003).
//!
//! Each iteration makes the best move of any transmitter that pays something, unless that transmitter
//! was given that channel within the last so many moves. A long list forces the search far afield and
//! a short one lets it settle, so shrinking the list acts as cooling does in annealing.

mod length;
mod walk;

use serde::{Deserialize, Serialize};

use self::length::{Calibration, ListLength, Passes, SHORT_LIST, SHORTEST};
use self::walk::TabuWalk;
use crate::algorithm::baseline::staleness::Staleness;
use crate::algorithm::{Algorithm, Options, Setting, Sizes, Status};
use crate::engine::moves::Neighbourhood;
use crate::engine::{Elite, Search, Slot, weights};

const LENGTH: Setting = Setting::count(
    "initial_length",
    [1, 100_000_000],
    None,
    "Moves on the tabu list at first; without either length or `shrink`, the list is calibrated as the search goes",
);
const FINAL_LENGTH: Setting =
    Setting::count("final_length", [1, 100_000_000], None, "Moves on the list at the end").at_most(&LENGTH);
const SHRINK: Setting = Setting::number(
    "shrink",
    [0.01, 1.0],
    None,
    "Factor on the list's length at each shrink, 1 for a fixed list; without it, the list shrinks with the budget",
);
const SHRINK_EVERY: Setting = Setting::count(
    "shrink_every",
    [1, u32::MAX],
    Some(50_000),
    "Iterations between shrinks, if `shrink` is given",
);
const REOPTIMISE_EVERY: Setting = Setting::count(
    "cell_reoptimisation_every",
    [0, u32::MAX],
    None,
    "Iterations between exact reassignments of each cell, or 0 for never; 20 for each transmitter",
);
const ASPIRATION: Setting =
    Setting::flag("aspiration", false, "Allow a tabu move that gives the lowest energy so far");
const RANDOM_START: Setting =
    Setting::flag("random_start", false, "Start from random channels, unless there is a plan to start from");

/// A first length that is left open beside a given last one or a given `shrink`: the paper's share of all moves.
const FIRST_SHARE: f64 = 0.3;
/// The same from a given plan, which a long list would destroy: in last lengths.
const WARM_FIRST: f64 = 2.0;
/// For each transmitter, the iterations between two reoptimisations, and between two looks at the hard rules.
const REOPTIMISING: usize = 20;
const REWEIGHING: usize = 2;
const LEAST_REWEIGHING: usize = 500;
/// The share of the budget after which the best plan gets its closing descent.
const CLOSING: f64 = 0.99;
/// The factor on the usable share of the list if any rule is broken at such a look, and if none is, and its least.
const SHORTENING: f64 = 0.95;
const LENGTHENING: f64 = 1.1;
const LEAST_USABLE: f64 = 0.01;
/// A calibrated list has found its first length by this share of the budget.
const SETTLED: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
enum Phase {
    Tabu,
    /// Reassigning cells, from this one on.
    Cells(usize),
    Descent,
    Done,
}

#[derive(Serialize, Deserialize)]
pub struct DynamicTabu {
    walk: TabuWalk,
    length: ListLength,
    passes: Passes,
    /// The share of its length that the list may use.
    usable: f64,
    reoptimise_every: u64,
    phase: Phase,
    has_closed: bool,
    staleness: Staleness,
}

impl Algorithm for DynamicTabu {
    const NAME: &'static str = "dts";
    const ABOUT: &'static str =
        "Tabu search whose list shrinks like a temperature, with exact cell reoptimisation";
    const STATE_VERSION: u32 = 4;
    const SCHEDULED: bool = true;
    const SETTINGS: &'static [Setting] =
        &[LENGTH, FINAL_LENGTH, SHRINK, SHRINK_EVERY, REOPTIMISE_EVERY, ASPIRATION, RANDOM_START];

    fn footprint(options: &Options, Sizes { tables, transmitters, slots, .. }: Sizes) -> u64 {
        let list = transmitters * slots / 2 * size_of::<(u32, Slot)>() as u64;
        2 * tables
            + list
            + Neighbourhood::bytes(transmitters, slots) * (1 + u64::from(options.flag(&ASPIRATION)))
    }

    fn start(options: &Options, search: &mut Search) -> Self {
        if options.flag(&RANDOM_START) && !search.warm {
            search.scatter();
        }
        let reoptimise_every =
            options.count(&REOPTIMISE_EVERY).unwrap_or(REOPTIMISING * search.transmitters());
        search.report_choice(REOPTIMISE_EVERY.key, reoptimise_every as f64);
        Self {
            walk: TabuWalk::new(search, options.flag(&ASPIRATION)),
            length: list_length(options, search),
            passes: Passes::new(search),
            usable: 1.0,
            reoptimise_every: reoptimise_every as u64,
            phase: Phase::Tabu,
            has_closed: false,
            staleness: Staleness::default(),
        }
    }

    fn step(&mut self, search: &mut Search) -> Status {
        let (end, length) = (search.work() + Search::STEP, self.revise_length(search));
        let is_spent = self.length.done(self.walk.iterations) >= Some(1.0);
        if is_spent && self.phase == Phase::Tabu || !self.has_closed && search.progress >= CLOSING {
            search.return_to_best();
            self.walk.refresh(search);
            (self.phase, self.has_closed) = (Phase::Descent, true);
        }
        while search.work() < end && self.phase != Phase::Done {
            match self.phase {
                Phase::Tabu => self.iterate(search, length),
                Phase::Cells(cell) => self.reoptimise(search, cell),
                Phase::Descent if self.walk.descend(search) => {}
                Phase::Descent | Phase::Done => self.phase = if is_spent { Phase::Done } else { Phase::Tabu },
            }
            if search.settle() {
                self.walk.refresh(search);
            }
        }
        self.walk.report(search);
        if self.phase == Phase::Done { Status::Converged } else { Status::Searching }
    }

    fn receive(&mut self, migrant: &Elite, search: &mut Search) -> bool {
        let restarts = self.staleness.restart_from(migrant, search);
        if restarts {
            self.walk.refresh(search);
            if let ListLength::Calibrated(calibration) = &mut self.length {
                calibration.start_reading(search, self.walk.iterations, self.passes.within(progress(search)));
            }
        }
        restarts
    }
}

impl DynamicTabu {
    /// The length for the next step.
    fn revise_length(&mut self, search: &mut Search) -> f64 {
        if matches!(self.length, ListLength::Calibrated(_)) && self.passes.advance(search, progress(search)) {
            self.restart(search);
        }
        let (iterations, progress) = (self.walk.iterations, self.passes.within(progress(search)));
        if let ListLength::Calibrated(calibration) = &mut self.length {
            calibration.follow(search, iterations, progress);
            let option = if progress < SETTLED { LENGTH } else { FINAL_LENGTH };
            search.report_choice(option.key, self.length.at(progress, iterations).round());
        }
        self.length.done(iterations).into_iter().for_each(|done| search.report_schedule(done));
        self.length.at(progress, iterations)
    }

    fn restart(&mut self, search: &mut Search) {
        self.walk.shorten(search, 0);
        search.scatter();
        self.walk.refresh(search);
        let mut calibration = Calibration::new(search);
        calibration.start_reading(search, self.walk.iterations, 0.0);
        (self.length, self.usable) = (ListLength::Calibrated(calibration), 1.0);
    }

    fn iterate(&mut self, search: &mut Search, length: f64) {
        let short = (SHORT_LIST * search.movable().len() as f64).max(SHORTEST).min(length);
        self.walk.iterate(search, (length * self.usable).max(short) as usize);
        let reweigh_every = (REWEIGHING * search.transmitters()).max(LEAST_REWEIGHING);
        if self.walk.iterations.is_multiple_of(reweigh_every as u64) {
            self.reweigh(search);
        }
        if self.walk.iterations.is_multiple_of(self.reoptimise_every) && search.state.broken().is_empty() {
            self.phase = Phase::Cells(0);
        }
    }

    /// Keeps the search on the edge of feasibility. Where channels are scarce, a long list leaves only moves that
    /// break hard rules, and no weight can help.
    fn reweigh(&mut self, search: &mut Search) {
        if weights::can_balance(search.instance()) {
            let factor = if weights::balance(&mut search.state) { SHORTENING } else { LENGTHENING };
            self.usable = (self.usable * factor).clamp(LEAST_USABLE, 1.0);
            self.walk.refresh(search);
        }
    }

    fn reoptimise(&mut self, search: &mut Search, cell: usize) {
        let instance = search.state.instance.clone();
        self.phase =
            if cell + 1 < instance.trxs.of_cell.len() { Phase::Cells(cell + 1) } else { Phase::Tabu };
        self.walk.reoptimise(search, &instance.trxs.of_cell[cell]);
    }
}

fn progress(search: &Search) -> f64 {
    (search.progress / CLOSING).min(1.0)
}

fn list_length(options: &Options, search: &mut Search) -> ListLength {
    let [first, last, shrink] = [LENGTH, FINAL_LENGTH, SHRINK].map(|setting| options.number(&setting));
    if first.or(last).or(shrink).is_none() {
        return ListLength::Calibrated(Calibration::new(search));
    }
    let count = search.movable().len() as f64;
    let last = last.unwrap_or(SHORT_LIST * count).max(SHORTEST);
    let usual = if search.warm {
        WARM_FIRST * last
    } else {
        FIRST_SHARE * count * search.instance().grid.width() as f64
    };
    let first = first.unwrap_or(usual.max(last));
    let ends = [first, last.min(first)];
    search.report_choice(LENGTH.key, ends[0].round());
    search.report_choice(FINAL_LENGTH.key, if shrink == Some(1.0) { ends[0] } else { ends[1] }.round());
    let every = options.count(&SHRINK_EVERY).unwrap_or(1) as u64;
    shrink.map_or(ListLength::Stretched(ends), |factor| ListLength::Stepped { ends, factor, every })
}
