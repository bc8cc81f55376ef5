//! Brings one transmitter back to a live channel, and mends what that breaks.
//!
//! A transmitter that is changed anyway can go anywhere for nothing, so the number of changes depends only on which
//! ones are kept. This move therefore leads from one feasible plan to another with a different set of those. The kept
//! ones in the way are released, and a short tabu search, whose broken rules get heavier, finds room for them. If it
//! fails, or needs more changes than the caller allows, the plan is put back.
//!
//! Where separations are wide, most channels of a free stretch would cut it into two useless halves. So a transmitter
//! usually goes to one end of its stretch.

use serde::{Deserialize, Serialize};

use crate::engine::instance::{BLOCKED, Energy, Instance, Slot};
use crate::engine::random::{Rng, TieBreaks};
use crate::engine::state::State;
use crate::engine::weights::{self, Breakout};
use crate::engine::work;
use crate::tuning::tuning;

/// The least and the most moves for which a slot that was left is tabu.
const TENURE: [usize; 2] = [2, 10];
/// The increments for each rule at which weights fade, until the first feasible plan.
const MEMORY: f64 = 20.0;
/// The most work of one repair.
const MOST_WORK: u64 = 10_000_000;

#[derive(Serialize, Deserialize)]
pub struct Homing {
    /// Each class with each slot on which its members make fewer changes than elsewhere.
    homes: Vec<(u32, Slot)>,
    /// For each class and slot, the last move at which it is tabu.
    tabu: Vec<i32>,
    clock: i32,
    ties: TieBreaks,
    /// Present while the weights are those of the search for a first feasible plan.
    breakout: Option<Breakout>,
    #[serde(skip)]
    culprits: Vec<u32>,
    /// The transmitters that have moved in this repair, each with the slot that it had at first.
    #[serde(skip)]
    journal: Vec<(usize, Slot)>,
    /// The rules that have got heavier in it.
    #[serde(skip)]
    pressed: Vec<u32>,
}

/// The changes that `trx` makes on `slot`.
fn changes_on(instance: &Instance, trx: usize, slot: Slot) -> u64 {
    instance.changes[instance.class(trx)].get(slot.index()).map_or(0, |&count| count.into())
}

fn is_kept(state: &State, trx: usize) -> bool {
    state.instance.changes[state.instance.class(trx)].get(state.slot(trx).index()) == Some(&0)
}

/// What a hard rule weighs between two repairs, and what it gains each time that it is pressed.
fn unit_weight(instance: &Instance) -> Energy {
    (tuning().homing_weight * instance.scale.largest as f64).max(TieBreaks::SIZE.into()) as Energy
}

impl Homing {
    pub fn new(state: &mut State, rng: &mut Rng) -> Self {
        let (instance, mut homes) = (&*state.instance, Vec::new());
        for class in (0..instance.classes.len()).filter(|&class| instance.domain(class).slots.len() > 1) {
            let (changes, slots) = (&instance.changes[class], &instance.domain(class).slots);
            let most = changes.iter().max();
            homes.extend(
                slots
                    .iter()
                    .filter(|slot| changes.get(slot.index()) < most)
                    .map(|&slot| (class as u32, slot)),
            );
        }
        state.work += work::copy(instance.changes.items().len());
        Self {
            homes,
            tabu: vec![0; instance.classes.len() * instance.grid.stride],
            clock: 0,
            ties: TieBreaks::new(instance.grid.stride, rng),
            breakout: Some(Breakout::new(instance)),
            culprits: Vec::new(),
            journal: Vec::new(),
            pressed: Vec::new(),
        }
    }

    /// Whether any transmitter has a live channel to go back to.
    pub fn has_homes(&self) -> bool {
        !self.homes.is_empty()
    }

    /// Makes one move towards a feasible plan, however many changes that takes.
    pub fn mend(&mut self, state: &mut State, rng: &mut Rng) {
        self.journal.clear();
        if !self.make_best_move(state, None, u64::MAX, rng) {
            let rules = some_broken(state, rng).collect();
            self.breakout.get_or_insert_with(|| Breakout::new(&state.instance)).press(state, rules, MEMORY);
        }
    }

    /// Offers a random transmitter of a feasible plan its live channel, at a cost of at most `rise` further changes.
    /// The plan stays feasible. Says whether the offer was taken, if one was made.
    pub fn offer(&mut self, state: &mut State, rise: u64, rng: &mut Rng) -> Option<bool> {
        if self.breakout.take().is_some() {
            weights::level(state, unit_weight(&state.instance));
        }
        let (instance, (class, home)) = (state.instance.clone(), rng.pick(&self.homes));
        let members = instance.classes[class as usize].members();
        let trx = members.start + rng.below(members.len());
        state.work += 2 * work::DRAW;
        if changes_on(&instance, trx, state.slot(trx)) <= changes_on(&instance, trx, home) {
            return None;
        }
        self.journal.clear();
        self.clock += TENURE[1] as i32;
        let Some(in_the_way) = kept_in_the_way(state, trx, home, rise as usize + 1) else {
            if rng.unit() < tuning().homing_drift {
                self.drift(state, trx, rng);
            }
            return Some(false);
        };
        let most = state.changes() + rise;
        self.shift(state, trx, home, rng);
        for other in in_the_way {
            if let Some((slot, _)) = self.cheapest(state, other, BLOCKED, rng) {
                self.shift_to_an_end(state, other, slot, rng);
            }
        }
        Some(self.repair(state, trx, most, rng))
    }

    /// Mends the plan without moving `fixed` and within `most` changes, or else undoes the journal.
    fn repair(&mut self, state: &mut State, fixed: usize, most: u64, rng: &mut Rng) -> bool {
        // Most repairs are quick or hopeless, but a few have to move a whole neighbourhood.
        let moves = tuning().homing_moves / libm::pow(1.0 - rng.unit(), tuning().homing_tail);
        let (unit, end) = (unit_weight(&state.instance), state.work + MOST_WORK);
        for _ in 0..moves as usize {
            if state.broken().is_empty() || state.work > end {
                break;
            }
            if !self.make_best_move(state, Some(fixed), most, rng) {
                let first = self.pressed.len();
                self.pressed.extend(some_broken(state, rng));
                weights::add(state, &self.pressed[first..], unit);
            }
        }
        let is_mended = state.broken().is_empty() && state.changes() <= most;
        if !is_mended {
            self.journal.iter().for_each(|&(trx, slot)| _ = state.assign(trx, slot));
        }
        weights::reset(state, &self.pressed, unit);
        self.pressed.clear();
        is_mended
    }

    /// Moves a changed transmitter to another free slot, which may make room for others.
    fn drift(&mut self, state: &mut State, trx: usize, rng: &mut Rng) {
        let (here, limit) = (state.slot(trx), state.current_cost(trx) + TieBreaks::SIZE);
        if let Some((slot, _)) = self.cheapest(state, trx, limit, rng) {
            self.shift_to_an_end(state, trx, slot, rng);
            if !state.broken().is_empty() {
                state.assign(trx, here);
            }
        }
    }

    /// Makes the best move that is not tabu, among the transmitters of a few broken rules. None that is kept moves once
    /// there are `most` changes. Says whether the move has gained anything.
    fn make_best_move(&mut self, state: &mut State, fixed: Option<usize>, most: u64, rng: &mut Rng) -> bool {
        let mut culprits = std::mem::take(&mut self.culprits);
        culprits.clear();
        let (count, start) = (state.broken().len(), rng.below(state.broken().len()));
        for place in start..start + count.min(tuning().homing_breadth as usize) {
            state.find_culprits(state.broken()[place % count] as usize, &mut culprits);
        }
        state.work += work::repair(culprits.len());
        let mut best: Option<(usize, Slot, i32)> = None;
        for (place, &culprit) in culprits.iter().enumerate() {
            let trx = culprit as usize;
            let is_held = Some(trx) == fixed || state.changes() >= most && is_kept(state, trx);
            if !is_held && !culprits[..place].contains(&culprit) {
                let paid = state.current_cost(trx);
                let limit = best.map_or(BLOCKED, |(_, _, change)| paid + change);
                best = self
                    .cheapest(state, trx, limit, rng)
                    .map(|(slot, cost)| (trx, slot, cost - paid))
                    .or(best);
            }
        }
        self.culprits = culprits;
        if self.clock > i32::MAX / 2 {
            self.tabu.fill(0);
            self.clock = 0;
        }
        self.clock += 1;
        best.is_some_and(|(trx, slot, change)| {
            self.shift_to_an_end(state, trx, slot, rng);
            change < 0
        })
    }

    /// The cheapest other slot that is not tabu, with its cost plus noise, if that is below `limit`.
    fn cheapest(&mut self, state: &mut State, trx: usize, limit: i32, rng: &mut Rng) -> Option<(Slot, i32)> {
        let (stride, here) = (state.instance.grid.stride, state.slot(trx).index());
        let tabu = &mut self.tabu[state.instance.class(trx) * stride..][..stride];
        let held = std::mem::replace(&mut tabu[here], i32::MAX);
        let found = state.cheapest_not_tabu(trx, self.ties.row(rng), (tabu, self.clock), limit);
        tabu[here] = held;
        found
    }

    /// Moves `trx` into the stretch of slots that cost it the same as `slot`, and as a rule to one of its ends.
    fn shift_to_an_end(&mut self, state: &mut State, trx: usize, slot: Slot, rng: &mut Rng) {
        let (instance, mut end) = (&*state.instance, slot.index());
        if rng.unit() < tuning().homing_to_ends {
            let (class, step) = (instance.class(trx), rng.pick(&[-1, 1]));
            let tabu = &self.tabu[class * instance.grid.stride..][..instance.grid.width()];
            let is_alike = |&next: &usize| {
                tabu.get(next).is_some_and(|&until| until < self.clock)
                    && next != state.slot(trx).index()
                    && state.entry(class, Slot::new(next)) == state.entry(class, slot)
            };
            while let Some(next) = end.checked_add_signed(step).filter(is_alike) {
                end = next;
            }
            state.work += end.abs_diff(slot.index()) as u64;
        }
        self.shift(state, trx, Slot::new(end), rng);
    }

    fn shift(&mut self, state: &mut State, trx: usize, slot: Slot, rng: &mut Rng) {
        let left = state.slot(trx);
        self.tabu[state.instance.class(trx) * state.instance.grid.stride + left.index()] =
            self.clock + rng.within(TENURE) as i32;
        if self.journal.iter().all(|&(moved, _)| moved != trx) {
            self.journal.push((trx, left));
        }
        state.assign(trx, slot);
    }
}

/// A few of the broken rules.
fn some_broken<'a>(state: &'a State, rng: &mut Rng) -> impl Iterator<Item = u32> + use<'a> {
    let (broken, start) = (state.broken(), rng.below(state.broken().len()));
    broken[start..].iter().chain(broken).take(broken.len().min(tuning().homing_breadth as usize)).copied()
}

/// The kept transmitters that break a rule on pairs with `trx` on `slot`, unless they are more than `most` or one of
/// them cannot move.
fn kept_in_the_way(state: &mut State, trx: usize, slot: Slot, most: usize) -> Option<Vec<usize>> {
    let (instance, class, mut found) = (&*state.instance, state.instance.class(trx), Vec::new());
    for (other_class, pair_cost) in instance.pair_costs(class) {
        for other in instance.classes[other_class].members().filter(|&other| other != trx) {
            state.work += work::PAIR;
            let is_fixed = !instance.is_movable(other);
            if (is_fixed || is_kept(state, other))
                && state.pairs().pay(class, &pair_cost, slot, state.slot(other)) > 0
            {
                if is_fixed || found.len() == most {
                    return None;
                }
                found.push(other);
            }
        }
    }
    Some(found)
}
