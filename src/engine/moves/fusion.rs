//! Takes from another plan just the channels with which the whole is cheaper.
//!
//! The transmitters on which two plans differ fall into regions that do not interact: mixing the plans
//! across two regions costs nothing extra. Each region is decided on its own, as one choice for each
//! of its transmitters, and the result is at least as good as both plans.

use super::choices::Choices;
use crate::engine::goal::{self, Elite};
use crate::engine::instance::{Energy, Slot};
use crate::engine::search::Search;
use crate::engine::state::State;
use crate::engine::work;

/// A region that is knit more tightly than this is taken whole or not at all. Mixing it would hardly ever pay.
const MOST_COUPLINGS: usize = 30_000;

/// A transmitter's part in a fusion.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    /// It has a slot on offer, and no region yet.
    Open,
    /// Its place in the region that is being grown.
    Queued(u32),
    Done,
}

impl Search {
    /// Carries on from the best that the present plan and `other` can make together, and says whether `other` was
    /// of use. Where plans cannot be mixed, as under a limit on changes or where the aim is to save spectrum, it is
    /// taken whole if it beats the best so far.
    pub fn fuse(&mut self, other: &Elite) -> bool {
        let is_better = other.beats(self.best());
        if !goal::plans_mix(self.instance()) || !self.state.is_complete() {
            return is_better.then(|| self.adopt(other)).is_some();
        }
        self.offer(other);
        let is_fused =
            other.fitness.violations <= self.best().fitness.violations && fuse(&mut self.state, &other.slots);
        self.record();
        is_better || is_fused
    }
}

/// Returns whether anything was taken. Both plans have to be complete. Very large classes are too tightly knit
/// to mix, so where there are any, the other plan is taken whole or not at all.
pub fn fuse(state: &mut State, other: &[Slot]) -> bool {
    let before = state.energy();
    if state.instance.has_large_classes() {
        let usable = other.iter().copied().enumerate().filter(|&(trx, slot)| state.usable(trx, slot));
        try_moves(state, usable.collect());
    } else {
        fuse_regions(state, &align_twins(state, other));
    }
    state.work += work::FUSION * other.len() as u64;
    state.recount();
    state.energy() < before
}

fn fuse_regions(state: &mut State, other: &[Slot]) {
    let is_offer = |trx: usize| other[trx] != state.slot(trx) && state.usable(trx, other[trx]);
    let mut parts: Vec<_> =
        (0..other.len()).map(|trx| if is_offer(trx) { Part::Open } else { Part::Done }).collect();
    for seed in 0..parts.len() {
        if parts[seed] == Part::Open {
            let (region, choices) = region(state, seed, other, &mut parts);
            let answers = choices.map_or(vec![true; region.len()], |choices| choices.decide(&mut state.work));
            let taken = region.iter().zip(answers).filter(|(_, yes)| *yes);
            try_moves(state, taken.map(|(&trx, _)| (trx, other[trx])).collect());
        }
    }
}

/// Makes all these moves if together they gain. That needs checking, as choices know nothing of three-way rules.
fn try_moves(state: &mut State, mut moves: Vec<(usize, Slot)>) {
    let before = state.energy();
    for (trx, slot) in &mut moves {
        let left = state.slot(*trx);
        state.slide(*trx, std::mem::replace(slot, left));
    }
    if state.energy() >= before {
        moves.into_iter().for_each(|(trx, left)| _ = state.slide(trx, left));
    }
}

/// The same plan, with twins reordered so that as many as possible are where they are in this one.
fn align_twins(state: &State, other: &[Slot]) -> Vec<Slot> {
    let mut aligned = other.to_vec();
    for members in state.instance.classes.iter().map(|class| class.members()) {
        for trx in members.clone() {
            let is_spare =
                |&twin: &usize| aligned[twin] == state.slot(trx) && aligned[twin] != state.slot(twin);
            if let Some(twin) = members.clone().find(is_spare).filter(|_| aligned[trx] != state.slot(trx)) {
                aligned.swap(trx, twin);
            }
        }
    }
    aligned
}

/// The open transmitters that are tied to `seed`, and what it costs to move them to their `other` slots,
/// unless there are too many couplings.
fn region(
    state: &mut State,
    seed: usize,
    other: &[Slot],
    parts: &mut [Part],
) -> (Vec<usize>, Option<Choices>) {
    let instance = state.instance.clone();
    let (mut region, mut choices, mut place) = (vec![seed], Choices::default(), 0);
    while let Some(&trx) = region.get(place as usize) {
        let (class, here, there) = (instance.class(trx), state.slot(trx), other[trx]);
        choices.push(Energy::from(state.cost(trx, there)) - Energy::from(state.current_cost(trx)));
        parts[trx] = Part::Done;
        let is_too_dense = choices.couplings() > MOST_COUPLINGS;
        for (neighbour, pair_cost) in instance.pair_costs(class) {
            for partner in instance.classes[neighbour].members() {
                state.work += work::PAIR;
                if parts[partner] == Part::Done || is_too_dense && parts[partner] != Part::Open {
                    continue;
                }
                let pay = |own, slot| state.pairs().pay(class, &pair_cost, own, slot);
                let change_with = |slot| Energy::from(pay(there, slot) - pay(here, slot));
                // What moving both costs beyond moving each alone.
                let coupling = change_with(other[partner]) - change_with(state.slot(partner));
                state.work += work::coupling(instance.rules.more[pair_cost.more as usize].len());
                if coupling != 0 && parts[partner] == Part::Open {
                    parts[partner] = Part::Queued(region.len() as u32);
                    region.push(partner);
                }
                if let (Part::Queued(its_place), true) = (parts[partner], coupling != 0 && !is_too_dense) {
                    choices.couple(place, its_place, coupling);
                }
            }
        }
        place += 1;
    }
    (region, (choices.couplings() <= MOST_COUPLINGS).then_some(choices))
}
