//! What an algorithm works on: a plan, a generator, the budget's progress, and the best plan so far.

mod codes;
mod inspect;
mod snapshot;
mod stats;
mod tiled;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::inspect::Neighbour;
pub use self::snapshot::{SearchSnapshot, TiledSnapshot};
pub use self::stats::{ACCEPTED, MethodStats};
use super::codes::CodedPlan;
use super::goal::{self, ChangeLimit, Elite, Fitness, SpectrumGoal, SpectrumNarrowing};
use super::instance::{Energy, Instance, Slot};
use super::random::Rng;
use super::state::State;
use super::tiles::Tiles;
use super::{construct, weights, work};
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::Cost;

/// Which table holds the plan of an anneal.
#[derive(Clone, Copy, Default, Serialize, Deserialize)]
struct Lead {
    is_with_tiles: bool,
    /// The work at which the state is due to catch up.
    until: u64,
}

/// One island's plan under search. It starts complete, counts the work that is done on it, and keeps the best plan
/// that its moves have passed through.
///
/// Transmitters are numbered from 0 in the search's own order, and a duplex pair may count as one.
pub struct Search {
    pub(crate) state: State,
    pub(crate) rng: Rng,
    pub(crate) progress: f64,
    /// Whether the search began from a given plan, which a method should build on and not melt.
    pub(crate) warm: bool,
    /// No plan has a lower value.
    pub(crate) lower_bound: Cost,
    /// The islands that anneal one population, this one among them.
    pub(crate) sharers: usize,
    /// Milestones for the trace, which the island takes away after each step.
    pub(crate) notes: Vec<(&'static str, Fitness)>,
    /// Plans for the other islands besides its best, which the island takes away too.
    pub(crate) exports: Vec<Elite>,
    pub(crate) stats: MethodStats,
    best: Elite,
    /// The codes of the best plan, once it has any, and how often they have been replaced.
    pub(crate) coded: Option<CodedPlan>,
    pub(crate) codings: u64,
    /// Whether a move looks for a new best plan.
    recording: bool,
    narrowing: SpectrumNarrowing,
    change_limit: ChangeLimit,
    /// Copies of `state` for the other bands.
    pub(super) band_states: Vec<State>,
    /// Built when an anneal first needs them.
    tiles: Option<Tiles>,
    lead: Lead,
}

impl Search {
    /// The work that one step of an algorithm should aim for: about a millisecond.
    pub const STEP: u64 = 1_000_000;

    /// Starts from `given`, where it has slots, and greedily elsewhere.
    pub(crate) fn new(
        instance: Arc<Instance>,
        rng: Rng,
        given: Option<&[Slot]>,
        deadline: &Deadline,
    ) -> Result<Self> {
        let weight = weights::firm(&instance);
        let mut search = Self::unrecorded(State::new(instance, weight), rng);
        for (trx, &slot) in given.unwrap_or_default().iter().enumerate() {
            deadline.check_turn(trx)?;
            search.state.slide(trx, slot);
        }
        search.state.recount();
        search.change_limit = ChangeLimit::start(&mut search.state);
        search.complete(deadline)?;
        if search.instance().may_leave_out() {
            let off_air = search.instance().grid.off_air;
            goal::leave_out_conflicts(&mut search.state, off_air, &[], &mut Vec::new());
        }
        let assigned = given.unwrap_or_default().iter().filter(|&&slot| slot != Slot::NONE).count();
        search.warm = 2 * assigned > search.transmitters();
        search.best = Elite { fitness: goal::fitness(&search.state), slots: search.state.slots().to_vec() };
        Ok(Self { recording: true, ..search })
    }

    /// A search that keeps no best plan, as within a band.
    pub(super) fn unrecorded(state: State, rng: Rng) -> Self {
        let lower_bound =
            SpectrumGoal::of(&state.instance).map_or(Cost::ZERO, |goal| goal.floor(&state.instance));
        Self {
            state,
            rng,
            progress: 0.0,
            warm: false,
            lower_bound,
            sharers: 1,
            notes: Vec::new(),
            exports: Vec::new(),
            stats: MethodStats::default(),
            best: Elite { fitness: Fitness::WORST, slots: Vec::new() },
            coded: None,
            codings: 0,
            recording: false,
            narrowing: SpectrumNarrowing::default(),
            change_limit: ChangeLimit::default(),
            band_states: Vec::new(),
            tiles: None,
            lead: Lead::default(),
        }
    }

    pub(crate) fn instance(&self) -> &Instance {
        &self.state.instance
    }

    /// The number of transmitters.
    pub fn transmitters(&self) -> usize {
        self.state.slots().len()
    }

    /// The share of the budget that is spent, from 0 to 1. Schedules should follow this, and never a clock.
    pub fn progress(&self) -> f64 {
        self.progress
    }

    /// The island's own generator. Runs are reproducible as long as nothing else is drawn from.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// The work that has been counted, in units of about a nanosecond.
    pub fn work(&self) -> u64 {
        self.state.work
    }

    /// Counts work that the search cannot see.
    pub fn charge(&mut self, work: u64) {
        self.state.work += work;
    }

    /// The best plan so far.
    pub fn best(&self) -> &Elite {
        &self.best
    }

    /// A copy of the plan as it is now, unless some transmitter has no slot.
    pub fn current(&mut self) -> Option<Elite> {
        self.state.recount();
        self.state.work += self.transmitters() as u64;
        let state = &self.state;
        state.is_complete().then(|| Elite { fitness: goal::fitness(state), slots: state.slots().to_vec() })
    }

    /// Moves `trx` to `slot`, if it may use it, and returns the change in energy.
    pub fn assign(&mut self, trx: usize, slot: Slot) -> Energy {
        if slot != Slot::NONE && !self.state.usable(trx, slot) {
            return 0;
        }
        let change = self.state.assign(trx, slot);
        self.moved();
        change
    }

    /// Takes the slot of `trx` away, for a method that builds plans. Returns the change in energy.
    pub fn unassign(&mut self, trx: usize) -> Energy {
        self.assign(trx, Slot::NONE)
    }

    /// Puts every transmitter on a random slot.
    pub fn scatter(&mut self) {
        let slots: Vec<Slot> =
            (0..self.transmitters()).map(|trx| self.state.random_slot(trx, &mut self.rng)).collect();
        self.state.work += work::DRAW * slots.len() as u64;
        self.state.adopt(&slots);
        self.moved();
    }

    /// Carries on from another plan.
    pub fn adopt(&mut self, elite: &Elite) {
        self.state.open_all();
        self.state.adopt(&elite.slots);
        self.narrowing.forget();
        self.settle();
    }

    /// Gives each transmitter that has no slot its cheapest one.
    pub(crate) fn complete(&mut self, deadline: &Deadline) -> Result<()> {
        let preference = goal::preference(self.instance());
        construct::complete(&mut self.state, preference, &mut self.rng, deadline)
    }

    /// Carries on from the best plan so far.
    pub(crate) fn return_to_best(&mut self) {
        self.adopt(&self.best.clone());
    }

    /// Applies the objective, which a method should do whenever it can bear the plan to change. Where the aim is to
    /// save spectrum, this closes channels once the plan breaks no rule, and under a limit on changes it revises their
    /// price. Returns `true` if either has changed the plan or its costs.
    #[inline]
    pub fn settle(&mut self) -> bool {
        self.record();
        let is_repriced =
            self.change_limit.due(&self.state).is_some_and(|most| self.try_allowed_changes(most));
        self.narrowing.apply(&mut self.state, &self.best, &mut self.rng) || is_repriced
    }

    /// Records what the plan comes to with just as many changes as are allowed, puts it back, and revises the penalty.
    #[cold]
    fn try_allowed_changes(&mut self, most: u64) -> bool {
        let (began, mut changes) = (self.work(), self.state.changes());
        // Without a penalty, the limit is not what holds the search back.
        let is_held = self.state.change_penalty() > 0 || changes > most;
        if is_held && goal::is_energy(self.instance()) && self.state.is_complete() {
            let slots = self.state.slots().to_vec();
            changes = goal::fit_to_limit(&mut self.state, most);
            self.record();
            self.state.adopt(&slots);
        }
        self.change_limit.revise(&mut self.state, changes, most, began)
    }

    /// For a method that builds plans: has the penalty on changes follow the plan as it is.
    #[inline]
    pub(crate) fn revise_change_penalty(&mut self) {
        if let Some(most) = self.change_limit.due(&self.state) {
            let (changes, now) = (self.state.changes(), self.work());
            self.change_limit.revise(&mut self.state, changes, most, now);
        }
    }

    /// Whether [`Self::settle`] would look at the penalty on changes now.
    pub(crate) fn is_change_penalty_due(&self) -> bool {
        self.change_limit.due(&self.state).is_some()
    }

    /// Makes the hard rules that are broken heavier, as a local search should at each local minimum.
    /// Returns whether any cost has changed.
    pub fn press_broken(&mut self) -> bool {
        weights::press_broken(&mut self.state)
    }

    /// The same, and lets the rules that are kept get lighter, as a search that never stops should every few hundred
    /// moves. That holds it on the edge of feasibility. Returns whether any cost may have changed.
    pub fn adapt_weights(&mut self) -> bool {
        weights::can_balance(self.instance()).then(|| weights::balance(&mut self.state)).is_some()
    }

    /// What every public move ends with.
    #[inline]
    pub(super) fn moved(&mut self) {
        if self.recording {
            self.record();
        }
    }

    /// Runs `body` with moves that do not look for a new best plan, for a method that records at its own times.
    pub(crate) fn without_recording<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        let was_recording = std::mem::replace(&mut self.recording, false);
        let result = body(self);
        self.recording = was_recording;
        result
    }

    /// Keeps the plan if it is the best so far, and says whether it was.
    #[inline]
    pub(crate) fn record(&mut self) -> bool {
        self.state.recount();
        if self.state.violations() > self.best.fitness.violations || !self.state.is_complete() {
            return false;
        }
        let fitness = goal::fitness(&self.state);
        let improves = fitness < self.best.fitness;
        if improves {
            self.best.fitness = fitness;
            self.best.slots.copy_from_slice(self.state.slots());
            self.state.work += work::copy(self.best.slots.len());
        }
        improves
    }

    /// Keeps a plan from elsewhere if it is the best so far, and says whether it was.
    pub(crate) fn offer(&mut self, elite: &Elite) -> bool {
        let improves = elite.beats(&self.best);
        if improves {
            self.best.clone_from(elite);
        }
        improves
    }

    /// Has the island send the plan as it is now to the others, though it may not be its best.
    pub(crate) fn export(&mut self) {
        let plan = self.current();
        self.exports.extend(plan);
    }

    /// Adds a point to the island's trace, with the fitness of the plan as it is now.
    pub(crate) fn note(&mut self, milestone: &'static str) {
        self.state.recount();
        self.notes.push((milestone, goal::fitness(&self.state)));
    }
}
