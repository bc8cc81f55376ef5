//! Takes from another plan just the regions in which it is better.
//!
//! The transmitters on which two plans differ fall into regions that do not interact: mixing the plans
//! across two regions costs nothing extra. Each region can therefore be decided on its own, and the
//! result is at least as good as both plans.

use super::grid::Slot;
use super::search::{Elite, Search};
use super::state::State;
use super::work;

impl State {
    /// Returns whether any region was taken. Both plans have to be complete.
    pub fn fuse(&mut self, other: &[Slot]) -> bool {
        let (own, other) = (self.slots().to_vec(), self.align_twins(other));
        let mut taken = false;
        for region in self.regions(&other) {
            let mut assign =
                |slots: &[Slot]| region.iter().map(|&trx| self.slide(trx, slots[trx])).sum::<i64>();
            if assign(&other) < 0 {
                taken = true;
            } else {
                assign(&own);
            }
        }
        self.recount();
        taken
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

    fn regions(&mut self, other: &[Slot]) -> Vec<Vec<usize>> {
        let instance = self.instance.clone();
        let mut open: Vec<bool> = self.slots().iter().zip(other).map(|(own, other)| own != other).collect();
        let mut regions = Vec::new();
        for seed in 0..open.len() {
            if !std::mem::take(&mut open[seed]) {
                continue;
            }
            let (mut region, mut next) = (vec![seed], 0);
            while let Some(&trx) = region.get(next) {
                let (class, here, there) = (instance.class(trx), self.slot(trx), other[trx]);
                let bonds = instance.neighbours[class]
                    .iter()
                    .map(|neighbour| (neighbour.class as usize, neighbour.bond));
                for (neighbour, bond) in bonds.chain([(class, instance.classes[class].own)]) {
                    for partner in instance.classes[neighbour].members() {
                        let pull =
                            |slot| self.pay(class, &bond, here, slot) - self.pay(class, &bond, there, slot);
                        if open[partner] && pull(self.slot(partner)) != pull(other[partner]) {
                            open[partner] = false;
                            region.push(partner);
                        }
                    }
                    self.work += work::PAIR * u64::from(instance.classes[neighbour].size);
                }
                next += 1;
            }
            regions.push(region);
        }
        regions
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
