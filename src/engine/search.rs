//! What an algorithm works on: a plan, a generator, the budget's progress, and the best plan so far.

use std::cmp::Ordering;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::grid::Slot;
use super::instance::Instance;
use super::random::Rng;
use super::scale::Energy;
use super::squeeze::Squeeze;
use super::state::{Snapshot, State};
use super::work;
use crate::model::{Cost, Objective};

/// The least work between two revisions of the toll on changes.
const TOLL_EVERY: u64 = 300_000;

/// How good a plan is by the search's tables. Lower is better, field by field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Fitness {
    pub violations: u64,
    pub value: Cost,
    pub tie: u32,
}

impl Fitness {
    pub const WORST: Self = Self { violations: u64::MAX, value: Cost::ZERO, tie: 0 };
}

/// A complete plan in the search's numbering. Migrants are these.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Elite {
    pub(crate) fitness: Fitness,
    pub(crate) slots: Vec<Slot>,
}

impl Elite {
    /// The slot of each transmitter.
    pub fn slots(&self) -> &[Slot] {
        &self.slots
    }

    /// Whether this plan is strictly better than `other`.
    pub fn beats(&self, other: &Self) -> bool {
        self.fitness < other.fitness
    }
}

/// One island's plan under search. It starts complete, and counts the work that is done on it.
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
    /// Milestones for the trace, which the island takes away after each step.
    pub(crate) notes: Vec<(&'static str, Fitness)>,
    best: Elite,
    squeeze: Squeeze,
    /// The work at which the toll on changes is next looked at.
    next_toll: u64,
    /// Copies of `state` for the other bands.
    pub(super) crew: Vec<State>,
}

/// What it takes to rebuild a [`Search`].
#[derive(Serialize, Deserialize)]
pub struct SearchSnapshot {
    states: Vec<Snapshot>,
    rng: Rng,
    progress: f64,
    warm: bool,
    lower_bound: Cost,
    best: Elite,
    squeeze: Squeeze,
    next_toll: u64,
}

impl Search {
    /// Starts from `given`, where it has slots, and greedily elsewhere.
    pub(crate) fn new(
        instance: Arc<Instance>,
        mut rng: Rng,
        given: Option<&[Slot]>,
        lower_bound: Cost,
    ) -> Self {
        let weight = instance.firm_weight();
        let mut state = State::new(instance, weight);
        given.into_iter().for_each(|slots| state.adopt(slots));
        state.set_toll(if state.instance.change_terms.most.is_some() {
            Energy::from(weight) / 16
        } else {
            0
        });
        state.complete_greedily(&mut rng);
        let warm = given
            .is_some_and(|slots| 2 * slots.iter().filter(|&&slot| slot != Slot::NONE).count() > slots.len());
        let best = Elite { fitness: state.fitness(), slots: state.slots().to_vec() };
        let (notes, crew, squeeze) = (Vec::new(), Vec::new(), Squeeze::default());
        Self { state, rng, progress: 0.0, warm, lower_bound, notes, best, squeeze, next_toll: 0, crew }
    }

    pub(crate) fn snapshot(&self) -> SearchSnapshot {
        let Self { progress, warm, lower_bound, next_toll, .. } = *self;
        let states = [&self.state].into_iter().chain(&self.crew).map(State::snapshot).collect();
        let (rng, best, squeeze) = (self.rng.clone(), self.best.clone(), self.squeeze.clone());
        SearchSnapshot { states, rng, progress, warm, lower_bound, best, squeeze, next_toll }
    }

    /// Returns `None` if the snapshot is of another instance.
    pub(crate) fn restore(instance: &Arc<Instance>, snapshot: SearchSnapshot) -> Option<Self> {
        let SearchSnapshot { states, rng, progress, warm, lower_bound, best, squeeze, next_toll } = snapshot;
        let mut states = states.into_iter().map(|state| State::restore(instance.clone(), state));
        let (state, crew) = (states.next()??, states.collect::<Option<_>>()?);
        let search = Self {
            state,
            rng,
            progress,
            warm,
            lower_bound,
            notes: Vec::new(),
            best,
            squeeze,
            next_toll,
            crew,
        };
        instance.holds(&search.best.slots).then_some(search)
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

    /// Counts work that the search cannot see, in units of about a nanosecond.
    pub fn charge(&mut self, work: u64) {
        self.state.work += work;
    }

    /// The slot that `trx` is on.
    pub fn slot(&self, trx: usize) -> Slot {
        self.state.slot(trx)
    }

    /// A slot that `trx` may use, drawn evenly.
    pub fn random_slot(&mut self, trx: usize) -> Slot {
        self.state.work += work::DRAW;
        self.state.random_slot(trx, &mut self.rng)
    }

    /// The soft costs plus a weight for each broken hard rule, in the search's own unit.
    pub fn energy(&self) -> Energy {
        self.state.energy()
    }

    /// How the energy would change if `trx` moved to `slot`.
    pub fn delta(&mut self, trx: usize, slot: Slot) -> Energy {
        self.state.work += work::DELTA;
        Energy::from(self.state.cost(trx, slot)) - Energy::from(self.state.current_cost(trx))
    }

    /// Moves `trx` to `slot`, if it may use it, and returns the change in energy.
    pub fn assign(&mut self, trx: usize, slot: Slot) -> Energy {
        if self.state.usable(trx, slot) { self.state.assign(trx, slot) } else { 0 }
    }

    /// The best plan that was recorded.
    pub fn best(&self) -> &Elite {
        &self.best
    }

    pub(crate) fn elite(&mut self) -> Elite {
        self.state.recount();
        self.state.work += self.transmitters() as u64;
        Elite { fitness: self.state.fitness(), slots: self.state.slots().to_vec() }
    }

    /// Keeps the plan if it is the best so far, and says whether it was.
    #[inline]
    pub(crate) fn record(&mut self) -> bool {
        self.state.recount();
        if self.state.violations() > self.best.fitness.violations || !self.state.is_complete() {
            return false;
        }
        let fitness = self.state.fitness();
        let improves = fitness < self.best.fitness;
        if improves {
            self.best.fitness = fitness;
            self.best.slots.copy_from_slice(self.state.slots());
            self.state.work += self.best.slots.len() as u64 / 16;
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

    /// Keeps the plan if it is the best so far. Where the aim is to save spectrum, this also takes
    /// channels away whenever the plan is clean, and under a limit on changes it revises their price.
    /// Returns `true` if either has changed the plan or its costs.
    #[inline]
    pub fn settle(&mut self) -> bool {
        self.record();
        let tolled = self.adjust_toll();
        let saves_spectrum = self.instance().objective.saves_spectrum();
        saves_spectrum && self.squeeze.apply(&mut self.state, &self.best, &mut self.rng) || tolled
    }

    /// Under a limit on changes, makes them dearer while there are too many and cheaper while there are too few.
    #[inline]
    pub(crate) fn adjust_toll(&mut self) -> bool {
        let Some(most) = self.instance().change_terms.most.filter(|_| self.state.work >= self.next_toll)
        else {
            return false;
        };
        let (toll, before) = (self.state.toll(), self.state.work);
        match self.state.changes().cmp(&most) {
            Ordering::Greater => self.state.set_toll(toll + toll / 16 + 1),
            Ordering::Less => self.state.set_toll(toll - (toll + 31) / 32),
            Ordering::Equal => {}
        }
        self.next_toll = self.state.work + TOLL_EVERY.max(20 * (self.state.work - before));
        self.state.toll() != toll
    }

    /// Carries on from another plan.
    pub fn adopt(&mut self, elite: &Elite) {
        self.state.open_all();
        self.state.adopt(&elite.slots);
        self.squeeze.forget();
        self.settle();
    }

    /// Puts every transmitter on a random slot.
    pub(crate) fn scatter(&mut self) {
        let slots: Vec<Slot> = (0..self.transmitters()).map(|trx| self.random_slot(trx)).collect();
        self.state.adopt(&slots);
    }

    pub(crate) fn note(&mut self, milestone: &'static str) {
        self.state.recount();
        self.notes.push((milestone, self.state.fitness()));
    }
}

impl State {
    /// The plan has to be complete.
    pub fn fitness(&self) -> Fitness {
        match self.instance.objective.saves_spectrum() {
            true => {
                let fitness = self.instance.spectrum_fitness(self.slots(), self.violations());
                Fitness {
                    value: fitness.value + self.instance.change_terms.judge(self.changes()).0,
                    ..fitness
                }
            }
            false => Fitness { violations: self.violations(), value: self.soft_cost(), tie: 0 },
        }
    }
}

impl Instance {
    /// A weight at which breaking a hard rule rarely pays.
    pub fn firm_weight(&self) -> i32 {
        let weight = if self.scale.largest == 0 { super::Repair::UNIT } else { 4 * self.scale.largest };
        weight.min(self.scale.heaviest.into()) as i32
    }

    /// How many transmitters occupy each slot.
    pub fn usage(&self, slots: &[Slot]) -> Vec<u32> {
        let mut usage = vec![0; self.grid.width()];
        for (trx, &slot) in slots.iter().enumerate().filter(|(_, slot)| **slot != Slot::NONE) {
            let [own, partner] = self.occupied(self.class(trx), slot);
            usage[own.index()] += 1;
            usage[partner.index()] += u32::from(partner != own);
        }
        usage
    }

    /// The fitness of a plan under `span`, `highest` or `order`.
    pub fn spectrum_fitness(&self, slots: &[Slot], violations: u64) -> Fitness {
        let usage = self.usage(slots);
        let mut used = self.grid.slots().filter(|slot| usage[slot.index()] > 0);
        let order = used.clone().count() as u32;
        let Some(lowest) = used.next() else { return Fitness { violations, value: Cost::ZERO, tie: 0 } };
        let highest = used.next_back().unwrap_or(lowest);
        let [low, high] = [lowest, highest].map(|slot| self.grid.channels[slot.index()].unwrap_or_default());
        let (value, tie) = match self.objective {
            Objective::Order => (
                Cost::whole(order.into()),
                (self.grid.position(0, highest) - self.grid.position(0, lowest)) as u32,
            ),
            Objective::Highest => (high.into(), order),
            _ => (high.distance(low).into(), order),
        };
        Fitness { violations, value, tie }
    }
}
