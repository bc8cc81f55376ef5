//! Thermal cycling, after Möbius and others (1997): the local search of the methods that recombine good plans.
//!
//! A good plan is warmed until about half of it has moved, cooled again, and fused with what it was. Most of what the
//! short anneal does is for the worse, and the fusion keeps just the parts that are not. Where one long anneal has
//! stopped gaining, many such cycles go on to.

use serde::{Deserialize, Serialize};

use super::range::TemperatureRange;
use super::round::{ShortAnneal, rounds_in_budget};
use super::schedule::AnnealSchedule;
use crate::engine::moves::Sweeper;
use crate::engine::{Elite, Energy, Search, weights};
use crate::tuning::tuning;

/// The fewest and the most rounds of a cycle.
const ROUNDS: [f64; 2] = [8.0, 400.0];
/// Where on the schedule of a whole anneal the first cycle starts, and the latest that any does.
const FIRST_START: f64 = 0.5;
const LATEST_START: f64 = 0.92;
/// How much later the next cycle starts, for the share that the last one moved too many.
const CORRECTION: f64 = 0.3;
/// One cycle in so many softens the hard rules.
const SOFTEN_EVERY: u64 = 3;

#[derive(Serialize, Deserialize)]
pub struct ThermalCycle {
    schedule: AnnealSchedule,
    sweeper: Sweeper,
    /// Where on the schedule a cycle starts: if the hard rules keep their weights, and if they are softened. No
    /// heat can move what heavy rules hold in place, and light ones let much move at once.
    starts: [f64; 2],
    cycles: u64,
    open: Option<Cooling>,
}

/// An anneal under way.
#[derive(Serialize, Deserialize)]
struct Cooling {
    /// The plan that it started from, unless it started from scratch.
    parent: Option<Elite>,
    softens: bool,
    anneal: ShortAnneal,
    /// The work that has gone into the next round.
    spent: u64,
}

impl ThermalCycle {
    pub fn new(search: &mut Search) -> Self {
        let (schedule, sweeper) = (AnnealSchedule::new(search, [None; 2]), Sweeper::new(&search.state));
        Self { schedule, sweeper, starts: [FIRST_START; 2], cycles: 0, open: None }
    }

    /// The temperatures, once they are known. Until then, this does a step towards them, which changes the plan.
    pub fn prepare(&mut self, search: &mut Search) -> Option<TemperatureRange> {
        self.schedule.prepare(search)
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Starts a cycle that will be fused with `parent`, from the plan under search.
    pub fn begin(&mut self, search: &mut Search, range: TemperatureRange, parent: Elite) {
        self.cycles += 1;
        let softens = self.cycles.is_multiple_of(SOFTEN_EVERY) && search.instance().rules.hard > 0;
        weights::start_cycle(&mut search.state, range.weight as Energy, softens);
        let rounds = (rounds_in_budget(search) / tuning().cycles).clamp(ROUNDS[0], ROUNDS[1]) as u64;
        let anneal = ShortAnneal::new(self.starts[usize::from(softens)], rounds);
        self.open = Some(Cooling { parent: Some(parent), softens, anneal, spent: 0 });
    }

    /// Starts a whole anneal from random channels, which takes this share of the budget.
    pub fn begin_afresh(&mut self, search: &mut Search, range: TemperatureRange, share: f64) {
        search.scatter();
        weights::start_cycle(&mut search.state, range.weight as Energy, true);
        let rounds = (share * rounds_in_budget(search)).max(ROUNDS[0]) as u64;
        self.open =
            Some(Cooling { parent: None, softens: true, anneal: ShortAnneal::new(0.0, rounds), spent: 0 });
    }

    /// Does about a step of work. Returns the plan when it has frozen, which is then the plan under search.
    pub fn step(&mut self, search: &mut Search, range: TemperatureRange) -> Option<Elite> {
        let Cooling { anneal, spent, .. } = self.open.as_mut()?;
        anneal.step(search, range, (&mut self.sweeper, None), spent);
        let Cooling { parent, softens, .. } = self.open.take_if(|cooling| cooling.anneal.is_over())?;
        if let Some(parent) = parent {
            self.correct(search, &parent, softens);
            search.fuse(&parent);
            search.count("cycles", 1);
        }
        search.current()
    }

    /// Sets the heat of the next cycle of this kind by how far this one has taken the plan.
    fn correct(&mut self, search: &Search, parent: &Elite, softens: bool) {
        let distance = search.instance().distance(search.state.slots(), &parent.slots);
        let (first, last) = (tuning().first_cycle_moves, tuning().last_cycle_moves);
        let wanted = first + (last - first) * search.progress;
        let excess = distance as f64 / search.movable().len() as f64 - wanted;
        let start = &mut self.starts[usize::from(softens)];
        *start = (*start + CORRECTION * excess).clamp(0.0, LATEST_START);
    }
}
