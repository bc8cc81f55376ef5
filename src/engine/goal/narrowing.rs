//! Lets any fixed-spectrum search minimise span, highest channel or order.
//!
//! These objectives give a local search nothing to follow, since hardly any single move changes them. Broken rules do.
//! So once the plan breaks none, just enough spectrum is closed that the next such plan is a better one. Under `span`
//! and `order` there are many ways to do that, so a choice under which rules stay broken is replaced by another.

use serde::{Deserialize, Serialize};

use super::fitness::Elite;
use super::spectrum::{SpectrumGoal, used_slots};
use crate::engine::construct::evict;
use crate::engine::instance::{Instance, Slot};
use crate::engine::random::Rng;
use crate::engine::state::State;
use crate::model::Cost;
use crate::sorting::Sorting;

/// The work after which a choice of channels is first revised.
const PATIENCE: u64 = 450_000;
/// Choices that leave some transmitter no slot are redrawn this often.
const DRAWS: usize = 24;
/// The factor on the incumbent's mean violations each time that it beats a rival.
const AGEING: f64 = 1.01;
/// Once the first windows have failed, one in so many is still at an end of the best plan.
const AT_AN_END: usize = 4;
/// The range of the random factor by which channels are ranked for closing.
const RANDOM_RANGE: f64 = 1024.0;

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SpectrumNarrowing {
    /// The value that the open slots are meant to beat.
    beating: Option<Cost>,
    revise_at: u64,
    revisions: u64,
    /// The sum and the number of the counts of violations that have been seen with the present choice.
    seen: (u64, u64),
    /// The choice of channels that has done best, and its mean violations.
    incumbent: Option<(Vec<bool>, f64)>,
}

impl SpectrumNarrowing {
    pub fn forget(&mut self) {
        self.beating = None;
    }

    /// Returns whether the open slots changed.
    #[inline]
    pub fn apply(&mut self, state: &mut State, best: &Elite, rng: &mut Rng) -> bool {
        let Some(goal) = SpectrumGoal::of(&state.instance) else { return false };
        let is_revision = self.beating == Some(best.fitness.value);
        self.seen = (self.seen.0 + state.broken().len() as u64, self.seen.1 + 1);
        if best.fitness.violations > 0 || is_revision && state.work < self.revise_at || !state.is_complete() {
            return false;
        }
        self.revisions = if is_revision { self.revisions + 1 } else { 0 };
        self.beating = Some(best.fitness.value);
        // Mostly short waits, with ever longer ones in between: every 4^k-th is 2^k times as long.
        self.revise_at = state.work + PATIENCE * (1 << ((self.revisions + 1).trailing_zeros() / 2));

        let (instance, incumbent) = (state.instance.clone(), self.incumbent(state, is_revision));
        let draw = |attempt| match goal {
            SpectrumGoal::Order if is_revision && state.open().contains(&false) => {
                Some(trade_channel(state, &incumbent, rng))
            }
            SpectrumGoal::Order => Some(drop_channel(&instance, best, attempt, rng)),
            SpectrumGoal::Span if is_revision && is_uniform(&instance) => None,
            SpectrumGoal::Span => Some(window(&instance, best, is_revision || attempt > 1, rng)),
            SpectrumGoal::Highest if is_revision => None,
            SpectrumGoal::Highest => Some(open_between(&instance, 0, ends(&instance, best)[1])),
        };
        let Some(open) = (0..DRAWS).map_while(draw).find(|open| is_viable(&instance, open)) else {
            return false;
        };
        if !is_revision && state.violations() > 0 {
            state.adopt(&best.slots);
        }
        state.restrict(&open);
        evict(state);
        true
    }

    /// Returns the better of the present choice and the incumbent, which counts as a little worse each time it stays.
    fn incumbent(&mut self, state: &State, is_revision: bool) -> Vec<bool> {
        let (sum, count) = std::mem::take(&mut self.seen);
        let mean = sum as f64 / count as f64;
        let (open, merit) = match self.incumbent.take() {
            Some((open, merit)) if is_revision && merit < mean => (open, merit * AGEING),
            _ => (state.open().to_vec(), mean),
        };
        self.incumbent = is_revision.then(|| (open.clone(), merit));
        open
    }
}

/// Whether a plan can be shifted along the spectrum, so that one window is as good as another.
fn is_uniform(instance: &Instance) -> bool {
    let width = instance.grid.width();
    instance.grid.is_even()
        && instance.classes.iter().all(|class| instance.domains[class.domain as usize].slots.len() == width)
}

fn is_viable(instance: &Instance, open: &[bool]) -> bool {
    (0..instance.classes.len()).all(|class| {
        let is_open = |&slot: &Slot| instance.occupied(class, slot).iter().all(|slot| open[slot.index()]);
        instance.domain(class).slots.iter().any(is_open)
    })
}

/// The positions of the lowest and the highest channel of a plan.
fn ends(instance: &Instance, plan: &Elite) -> [i32; 2] {
    used_slots(instance, &plan.slots)
        .map_or([0; 2], |(ends, _)| ends.map(|slot| instance.grid.position(0, slot)))
}

fn open_between(instance: &Instance, low: i32, high: i32) -> Vec<bool> {
    instance.grid.slots().map(|slot| (low..high).contains(&instance.grid.position(0, slot))).collect()
}

/// A stretch just narrower than the best plan: at one of that plan's ends, or else anywhere.
fn window(instance: &Instance, best: &Elite, anywhere: bool, rng: &mut Rng) -> Vec<bool> {
    let ([low, high], grid) = (ends(instance, best), &instance.grid);
    let start = if anywhere && rng.below(AT_AN_END) > 0 {
        let last = grid.slot_from((grid.range - (high - low) + 2).into());
        grid.position(0, Slot::new(rng.below(last + 1).min(grid.width() - 1)))
    } else {
        low + rng.below(2) as i32
    };
    open_between(instance, start, start + high - low)
}

/// The channels of the best plan but for a little-used one.
fn drop_channel(instance: &Instance, best: &Elite, attempt: usize, rng: &mut Rng) -> Vec<bool> {
    let usage = instance.usage(&best.slots);
    let mut used: Vec<usize> = (0..usage.len()).filter(|&slot| usage[slot] > 0).collect();
    used.order_by_key(|&slot| usage[slot]);
    let mut open: Vec<bool> = usage.iter().map(|&count| count > 0).collect();
    if !used.is_empty() {
        close_with_mate(instance, &mut open, used[rng.below(used.len().min(1 + 2 * attempt))]);
    }
    if attempt >= DRAWS / 2 {
        // Every channel may be somebody's last, so try other channels altogether.
        rng.shuffle(&mut open);
    }
    open
}

/// Closes an open channel, favouring little-used ones, and opens one that a transmitter in conflict could use.
fn trade_channel(state: &State, open: &[bool], rng: &mut Rng) -> Vec<bool> {
    let instance = &*state.instance;
    let (mut open, usage) = (open.to_vec(), instance.usage(state.slots()));
    let allowance = open.iter().filter(|&&open| open).count();
    let mean_usage = instance.transmitters() as f64 / allowance as f64;
    let in_conflict: Vec<usize> =
        (0..instance.transmitters()).filter(|&trx| state.current_cost(trx) > 0).collect();
    let trx =
        if in_conflict.is_empty() { rng.below(instance.transmitters()) } else { rng.pick(&in_conflict) };
    let closed = instance.domain(instance.class(trx)).slots.iter().filter(|slot| !open[slot.index()]);
    let closed: Vec<Slot> = closed.copied().collect();
    let mut leaving: Vec<usize> = (0..open.len()).filter(|&slot| open[slot]).collect();
    leaving.order_by_key(|&slot| {
        std::cmp::Reverse(((f64::from(usage[slot]) + mean_usage) * rng.between(0.0, RANDOM_RANGE)) as u64)
    });
    if !closed.is_empty() {
        let [first, second] = [rng.pick(&closed), rng.pick(&closed)];
        let entering = if state.cost(trx, second) < state.cost(trx, first) { second } else { first };
        instance.occupied(instance.class(trx), entering).iter().for_each(|slot| open[slot.index()] = true);
    }
    while open.iter().filter(|&&open| open).count() > allowance
        && let Some(slot) = leaving.pop()
    {
        close_with_mate(instance, &mut open, slot);
    }
    open
}

/// Where every transmitter is in a duplex pair, a channel is of no use without its mate.
fn close_with_mate(instance: &Instance, open: &mut [bool], slot: usize) {
    open[slot] = false;
    if let [_, only] = &instance.grid.views[..]
        && instance.classes.iter().all(|class| class.partner_view != 0)
        && let Some(mate) = open.get_mut(only.slots[slot].index())
    {
        *mate = false;
    }
}
