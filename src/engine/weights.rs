//! The policy for the weights of hard rules. Nothing else decides what a rule weighs.
//!
//! One huge penalty freezes a search, and a small one ends infeasible. So each hard rule has a weight of its own on
//! each island, which rises while the rule is broken and falls while it is kept. The methods differ in how often they
//! look, and so in how large the steps are:
//!
//! | Method | Rises | Falls |
//! |---|---|---|
//! | Local searches, at a local minimum | [`press_broken`] | Never |
//! | Dynamic tabu search | [`balance`] | In the same call |
//! | Annealing | [`start_anneal`], [`follow_anneal`], [`nudge`] | Only at [`start_cycle`] |
//! | Repair, after each move that gains nothing | [`Breakout`] | Once much has piled up |
//! | Homing, in the same way | [`add`] | By [`reset`], after each repair |

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::instance::{Energy, Instance};
use super::random::TieBreaks;
use super::state::State;
use super::work;
use crate::tuning::tuning;

/// The least weight that tie-breaking noise cannot drown.
const UNIT: Energy = TieBreaks::SIZE as Energy;
/// A first weight is this many times the largest soft cost.
const FIRM: Energy = 4;
/// The factor on a broken rule's weight at a local minimum, and on a kept rule's in a thermal cycle.
const PRESS: f64 = 1.25;
const CYCLE_FADE: f64 = 0.99;
/// In tabu search, a kept rule fades by a factor, down to the largest soft cost over a number. Among the many hard rules
/// of a real network, lighter ones would always leave some broken, and the search would freeze while it mends them.
const BALANCE: (f64, Energy) = (0.99, 4);
/// The same where overwhelming penalties stand for the hard rules. There the usual floor walls the search in.
const BALANCE_OF_PENALTIES: (f64, Energy) = (0.997, 128);

/// A table with weights: the exact one, or the tiles.
pub trait Weighted {
    /// What a broken rule gains in a round on it, which is this share of a schedule.
    fn growth(&self, pace: f64) -> f64;
    fn broken_rules(&mut self) -> Vec<u32>;
    fn weight(&self, rule: usize) -> i32;
    /// Gives a rule a new weight, as far as the table has room for it.
    fn set_weight(&mut self, rule: usize, weight: Energy);
}

impl Weighted for State {
    fn growth(&self, pace: f64) -> f64 {
        growth_rate(pace) * tuning().weight_growth
    }

    fn broken_rules(&mut self) -> Vec<u32> {
        self.recount();
        self.broken().to_vec()
    }

    fn weight(&self, rule: usize) -> i32 {
        self.weight(rule)
    }

    fn set_weight(&mut self, rule: usize, weight: Energy) {
        self.set_weight(rule, weight);
    }
}

/// A weight at which breaking a hard rule rarely pays. Every search starts with it.
pub fn firm(instance: &Instance) -> i32 {
    let weight = if instance.has_soft_costs() { FIRM * instance.scale.largest } else { UNIT };
    weight.min(instance.scale.heaviest.into()) as i32
}

/// Gives every rule as much weight as the table has room for, for a method that is never to break one for a gain.
pub fn make_rigid(state: &mut State) {
    level(state, Energy::MAX);
}

/// Gives every rule the same weight.
pub fn level(state: &mut State, weight: Energy) {
    state.reweigh(|_, _, _| weight);
}

/// Adds to the weights of some rules.
pub fn add(state: &mut State, rules: &[u32], increment: Energy) {
    for rule in rules.iter().map(|&rule| rule as usize) {
        state.set_weight(rule, Energy::from(state.weight(rule)) + increment);
    }
}

/// Gives some rules the same weight.
pub fn reset(state: &mut State, rules: &[u32], weight: Energy) {
    rules.iter().for_each(|&rule| state.set_weight(rule as usize, weight));
}

/// The weights, for a search that is to come back to them.
pub fn save(state: &State) -> Vec<i32> {
    (0..state.weighted()).map(|rule| state.weight(rule)).collect()
}

pub fn restore(state: &mut State, weights: &[i32]) {
    state.reweigh(|_, rule, _| weights[rule].into());
}

/// Makes each broken rule heavier. Without soft costs there is nothing to outweigh. Returns whether any changed.
pub fn press_broken(state: &mut State) -> bool {
    state.recount();
    state.instance.has_soft_costs() && scale_broken(state, PRESS)
}

/// Whether there are hard rules and soft costs to hold against each other.
pub fn can_balance(instance: &Instance) -> bool {
    instance.has_soft_costs() && instance.rules.hard > 0
}

/// Keeps a search on the edge of feasibility: kept rules fade towards a floor, and broken ones are
/// pressed. Returns whether any is broken.
pub fn balance(state: &mut State) -> bool {
    let scale = &state.instance.scale;
    let (fade, floor) = if scale.overwhelming.is_some() { BALANCE_OF_PENALTIES } else { BALANCE };
    fade_kept(state, fade, (scale.largest / floor).max(UNIT));
    press_broken(state)
}

/// Multiplies the weight of each broken rule by a `factor`. Returns whether there are any.
fn scale_broken(table: &mut dyn Weighted, factor: f64) -> bool {
    let broken = table.broken_rules();
    for rule in broken.iter().map(|&rule| rule as usize) {
        table.set_weight(rule, (f64::from(table.weight(rule)) * factor) as Energy + 1);
    }
    !broken.is_empty()
}

fn fade_kept(state: &mut State, factor: f64, floor: Energy) {
    let faded = |weight: Energy| floor.max((weight as f64 * factor) as Energy);
    state.reweigh(|state, rule, weight| if state.is_broken(rule) { weight } else { faded(weight) });
}

// Annealing. Within one anneal no weight falls. A rule that became worth breaking in a plan that has begun to freeze
// could only be mended by breaking the next, through much of the network. The values come from a random search on the
// COST 259 networks, at about a thousand rounds.

/// The weight of hard rules while temperatures are being tried, in temperatures.
const PROBE_FIRMNESS: f64 = 35.0;
/// The least weight in an anneal whose costs come in layers, in first temperatures.
const FLOOR_PER_HOT: f64 = 5.0;
/// With hard rules alone, an anneal starts them at this share of the heaviest weight.
const ROOM_TO_GROW: i32 = 256;
/// The greatest factor on the first weights of a short anneal.
const MOST_HEAD_START: f64 = 3.0;
/// The most that a broken rule gains in a round on the tiles, and what it gains in a nudge.
const MOST_GROWTH: f64 = 0.7;
const NUDGE_GROWTH: f64 = 0.05;
/// The rounds for which the growth of weights was tuned, the power of a run's shortness by which it is scaled, and the
/// limits of that.
const USUAL_ROUNDS: f64 = 1000.0;
const WEIGHT_RATE_POWER: f64 = 0.3;
const WEIGHT_RATE: [f64; 2] = [0.1, 8.0];

/// Gives the hard rules of some classes the weight at which a temperature is tried.
pub fn level_for_probe(state: &mut State, classes: RangeInclusive<usize>, temperature: f64) {
    let instance = state.instance.clone();
    for class in classes {
        let rules = instance.rules.of_class[class].iter().map(|&rule| rule as usize);
        let hard = rules.take_while(|&rule| rule < instance.rules.hard);
        hard.for_each(|rule| state.set_weight(rule, (PROBE_FIRMNESS * temperature) as Energy));
    }
}

/// The least weight in an anneal that freezes at `cold`.
pub fn floor_for(cold: f64) -> f64 {
    tuning().weight_floor * cold
}

/// The least weight in an anneal whose largest layer of costs freezes at `hot`.
pub fn floor_for_layers(hot: f64) -> f64 {
    FLOOR_PER_HOT * hot
}

/// The least weight in an anneal with nothing but hard rules.
pub fn floor_without_costs(instance: &Instance) -> f64 {
    f64::from(instance.scale.heaviest / ROOM_TO_GROW).max(UNIT as f64)
}

/// How much faster than usual weights have to change, where a round is this share of a schedule.
pub fn weight_rate(pace: f64) -> f64 {
    libm::pow(pace * USUAL_ROUNDS, WEIGHT_RATE_POWER).clamp(WEIGHT_RATE[0], WEIGHT_RATE[1])
}

/// An anneal of few `rounds` has no time to learn the weights, so on the tiles it starts them above their `floor`.
pub fn start_anneal(state: &mut State, floor: f64, rounds: f64) {
    if state.instance.tiling.is_some() && rounds < USUAL_ROUNDS {
        let least = (floor * (USUAL_ROUNDS / rounds).sqrt().min(MOST_HEAD_START)) as Energy;
        state.reweigh(|_, _, weight| weight.max(least));
    }
}

/// The [`weight_rate`] for their growth after each round. Heat alone breaks every rule now and then, so if that added
/// up without limit, a long anneal would make them all too heavy to pass through.
fn growth_rate(pace: f64) -> f64 {
    weight_rate(pace).min(tuning().most_total_growth * pace * USUAL_ROUNDS)
}

/// What a broken rule gains in a round on the tiles. In a short anneal, weights still have to rise as far in all.
pub fn growth_on_tiles(pace: f64) -> f64 {
    (growth_rate(pace).max(pace * USUAL_ROUNDS) * tuning().tile_weight_growth).min(MOST_GROWTH)
}

/// Makes the rules heavier that are broken after a round.
pub fn follow_anneal(table: &mut dyn Weighted, pace: f64) {
    let factor = 1.0 + table.growth(pace);
    scale_broken(table, factor);
}

/// Sets the weights for a short anneal: back to their `floor` if it `softens` them, and else a little towards it.
pub fn start_cycle(state: &mut State, floor: Energy, softens: bool) {
    if softens { level(state, floor) } else { fade_kept(state, CYCLE_FADE, floor) }
}

/// A small step up for broken rules, so that each is mended at about the least weight that does it. Returns whether
/// there are any.
pub fn nudge(table: &mut dyn Weighted) -> bool {
    scale_broken(table, 1.0 + NUDGE_GROWTH)
}

/// Weights that rise in equal increments, as in Morris's breakout method.
#[derive(Clone, Serialize, Deserialize)]
pub struct Breakout {
    /// The increments that have not faded yet.
    increments: u64,
    increment: Energy,
}

impl Breakout {
    /// An increment is the largest soft cost over this.
    const INCREMENTS_PER_COST: Energy = 7;
    /// A fade leaves one increment in so many.
    const FADE: u64 = 3;

    pub fn new(instance: &Instance) -> Self {
        Self { increments: 0, increment: UNIT.max(instance.scale.largest / Self::INCREMENTS_PER_COST) }
    }

    /// Makes the hard ones of some broken `rules` heavier, and one soft rule if those have weights.
    /// Old weight fades once there are `memory` increments for each rule.
    pub fn press(&mut self, state: &mut State, mut rules: Vec<u32>, memory: f64) {
        let hard = state.instance.rules.hard;
        if state.weighted() > hard {
            // Some soft rules have to stay broken, so as in guided local search only the most urgent is pressed.
            rules.retain(|&rule| (rule as usize) < hard);
            let soft = state.broken().iter().filter(|&&rule| rule as usize >= hard);
            rules.extend(soft.max_by_key(|&&rule| self.urgency(state, rule as usize)));
            state.work += work::PAIR * state.broken().len() as u64;
        }
        for rule in rules.into_iter().map(|rule| rule as usize) {
            state.set_weight(rule, Energy::from(state.weight(rule)) + self.increment);
            self.increments += 1;
        }
        if self.increments as f64 > memory * state.weighted() as f64 {
            let firm = firm(&state.instance);
            state.reweigh(|state, rule, weight| {
                let base = Energy::from(if rule < hard { firm } else { state.instance.rules.prices[rule] });
                base + (weight - base).max(0) / self.increment / Self::FADE as Energy * self.increment
            });
            self.increments /= Self::FADE;
        }
    }

    /// price / (increment + what the rule has gained). The bits of positive floats sort as the floats do.
    fn urgency(&self, state: &State, rule: usize) -> u32 {
        let price = state.instance.rules.prices[rule];
        (price as f32 / (self.increment as f32 + (state.weight(rule) - price) as f32)).to_bits()
    }
}
