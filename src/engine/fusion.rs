//! Takes from another plan just the channels with which the whole is cheaper.
//!
//! The transmitters on which two plans differ fall into regions that do not interact: mixing the plans
//! across two regions costs nothing extra. Each region is decided on its own, as one choice for each
//! of its transmitters, and the result is at least as good as both plans.

use super::choices::Choices;
use super::grid::Slot;
use super::scale::Energy;
use super::search::{Elite, Search};
use super::state::State;
use super::work;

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

impl State {
    /// Returns whether anything was taken. Both plans have to be complete.
    pub fn fuse(&mut self, other: &[Slot]) -> bool {
        let (before, other) = (self.energy(), self.align_twins(other));
        let is_offer = |trx: usize| other[trx] != self.slot(trx) && self.usable(trx, other[trx]);
        let mut parts: Vec<_> =
            (0..other.len()).map(|trx| if is_offer(trx) { Part::Open } else { Part::Done }).collect();
        for seed in 0..parts.len() {
            if parts[seed] == Part::Open {
                let (region, choices) = self.region(seed, &other, &mut parts);
                let answers =
                    choices.map_or(vec![true; region.len()], |choices| choices.decide(&mut self.work));
                self.try_moves(
                    region.iter().zip(answers).filter(|(_, yes)| *yes).map(|(&trx, _)| (trx, other[trx])),
                );
            }
        }
        self.work += 3 * work::PAIR * parts.len() as u64;
        self.recount();
        self.energy() < before
    }

    /// Makes all these moves if together they gain. That needs checking, as choices know nothing of three-way rules.
    fn try_moves(&mut self, moves: impl Iterator<Item = (usize, Slot)>) {
        let (before, mut undo) = (self.energy(), Vec::new());
        for (trx, slot) in moves {
            undo.push((trx, self.slot(trx)));
            self.slide(trx, slot);
        }
        if self.energy() >= before {
            undo.into_iter().for_each(|(trx, slot)| _ = self.slide(trx, slot));
        }
    }

    /// The same plan, with twins reordered so that as many as possible are where they are in this one.
    fn align_twins(&self, other: &[Slot]) -> Vec<Slot> {
        let mut aligned = other.to_vec();
        for members in self.instance.classes.iter().map(|class| class.members()) {
            for trx in members.clone() {
                let is_spare =
                    |&twin: &usize| aligned[twin] == self.slot(trx) && aligned[twin] != self.slot(twin);
                if let Some(twin) = members.clone().find(is_spare).filter(|_| aligned[trx] != self.slot(trx))
                {
                    aligned.swap(trx, twin);
                }
            }
        }
        aligned
    }

    /// The open transmitters that are tied to `seed`, and what it costs to move them to their `other` slots,
    /// unless there are too many couplings.
    fn region(&mut self, seed: usize, other: &[Slot], parts: &mut [Part]) -> (Vec<usize>, Option<Choices>) {
        let instance = self.instance.clone();
        let (mut region, mut choices, mut place) = (vec![seed], Choices::default(), 0);
        while let Some(&trx) = region.get(place as usize) {
            let (class, here, there) = (instance.class(trx), self.slot(trx), other[trx]);
            choices.push(Energy::from(self.cost(trx, there)) - Energy::from(self.current_cost(trx)));
            parts[trx] = Part::Done;
            let is_tangled = choices.couplings() > MOST_COUPLINGS;
            let bonds =
                instance.neighbours[class].iter().map(|neighbour| (neighbour.class as usize, neighbour.bond));
            for (neighbour, bond) in bonds.chain([(class, instance.classes[class].own)]) {
                for partner in instance.classes[neighbour].members() {
                    self.work += work::PAIR;
                    if parts[partner] == Part::Done || is_tangled && parts[partner] != Part::Open {
                        continue;
                    }
                    let pull = |slot| {
                        Energy::from(self.pay(class, &bond, there, slot) - self.pay(class, &bond, here, slot))
                    };
                    let coupling = pull(other[partner]) - pull(self.slot(partner));
                    self.work += 4 * work::PAIR * (1 + instance.more_rules[bond.more as usize].len() as u64);
                    if coupling != 0 && parts[partner] == Part::Open {
                        parts[partner] = Part::Queued(region.len() as u32);
                        region.push(partner);
                    }
                    if let (Part::Queued(its_place), true) = (parts[partner], coupling != 0 && !is_tangled) {
                        choices.couple(place, its_place, coupling);
                    }
                }
            }
            place += 1;
        }
        (region, (choices.couplings() <= MOST_COUPLINGS).then_some(choices))
    }
}

impl Search {
    /// Carries on from the best that the present plan and a migrant can make together. Under the objectives
    /// that save spectrum, plans cannot be mixed, and a better migrant is taken whole. Returns whether it was used.
    pub(crate) fn merge(&mut self, migrant: &Elite) -> bool {
        let better = migrant.beats(self.best());
        if self.instance().objective.saves_spectrum() || self.instance().change_terms.most.is_some() {
            return better.then(|| self.adopt(migrant)).is_some();
        }
        self.offer(migrant);
        let fused =
            migrant.fitness.violations <= self.best().fitness.violations && self.state.fuse(&migrant.slots);
        self.record();
        better || fused
    }
}
