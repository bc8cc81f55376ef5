//! How far apart two plans are.

use super::{Instance, Slot};

impl Instance {
    /// The fewest transmitters that have to move to turn one complete plan into the other. Twins can stand in for
    /// each other.
    pub fn distance(&self, plan: &[Slot], other: &[Slot]) -> usize {
        let (mut unmatched, mut distance) = (vec![0_u32; self.grid.width()], 0);
        for members in self.classes.iter().map(|class| class.members()) {
            other[members.clone()].iter().for_each(|slot| unmatched[slot.index()] += 1);
            for slot in &plan[members.clone()] {
                distance += usize::from(unmatched[slot.index()] == 0);
                unmatched[slot.index()] = unmatched[slot.index()].saturating_sub(1);
            }
            other[members].iter().for_each(|slot| unmatched[slot.index()] = 0);
        }
        distance
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Isa;
    use crate::model::{Cell, Channel, ProblemBuilder};

    #[test]
    fn twins_that_trade_channels_have_not_moved() {
        let mut builder = ProblemBuilder::new((1..=5).map(Channel::whole));
        builder.cell(Cell::new("twins", 3)).unwrap();
        let instance = Instance::new(&builder.build().unwrap(), Isa::PORTABLE, &Default::default()).unwrap();
        let distance = |a: [usize; 3], b: [usize; 3]| instance.distance(&a.map(Slot::new), &b.map(Slot::new));
        assert_eq!(distance([0, 1, 2], [2, 0, 1]), 0);
        assert_eq!(distance([0, 0, 2], [2, 2, 0]), 1);
        assert_eq!(distance([0, 1, 2], [3, 4, 0]), 2);
    }
}
