//! The objectives that save spectrum, in the search's terms.

use super::fitness::{Elite, Fitness};
use crate::engine::instance::{Instance, Slot};
use crate::model::{Channel, Cost, Distance, Objective};

/// What is measured. A plan's extent is that measure in slots.
#[derive(Clone, Copy, PartialEq)]
pub enum SpectrumGoal {
    Span,
    Highest,
    Order,
}

impl SpectrumGoal {
    pub fn of(instance: &Instance) -> Option<Self> {
        match instance.objective {
            Objective::Interference | Objective::Violations | Objective::Unserved | Objective::Changes => {
                None
            }
            Objective::Span => Some(Self::Span),
            Objective::Highest => Some(Self::Highest),
            Objective::Order => Some(Self::Order),
        }
    }

    /// The goal, if it is a short spectrum and first fit can run on bit masks.
    pub fn of_packing(instance: &Instance) -> Option<Self> {
        Self::of(instance).filter(|goal| goal.is_length() && instance.masks.is_some())
    }

    /// The same, if a few cells have many transmitters each, on channels that all may use.
    pub fn of_high_demands(instance: &Instance) -> Option<Self> {
        const FEW_CLASSES: usize = 256;
        const LEAST_MEAN_DEMAND: f64 = 1.5;
        let classes = instance.classes.len();
        let is_free = |class| instance.domain(class).slots.len() == instance.grid.width();
        Self::of_packing(instance).filter(|_| {
            classes <= FEW_CLASSES
                && instance.transmitters() as f64 >= LEAST_MEAN_DEMAND * classes as f64
                && (0..classes).all(is_free)
        })
    }

    /// Whether the lowest and the highest channel alone decide the value.
    pub fn is_length(self) -> bool {
        self != Self::Order
    }

    pub fn fitness(self, instance: &Instance, slots: &[Slot], violations: u64) -> Fitness {
        let Some(([lowest, highest], order)) = used_slots(instance, slots) else {
            return Fitness { violations, value: Cost::ZERO, tie: 0 };
        };
        let grid = &instance.grid;
        let [low, high] = [lowest, highest].map(|slot| grid.channels[slot.index()].unwrap_or_default());
        let (value, tie) = match self {
            Self::Span => (high.distance(low).into(), order),
            Self::Highest => (high.into(), order),
            Self::Order => {
                (Cost::whole(order.into()), (grid.position(0, highest) - grid.position(0, lowest)) as u32)
            }
        };
        Fitness { violations, value, tie }
    }

    /// A complete plan that breaks no rule, with its fitness.
    pub fn feasible_plan(self, instance: &Instance, slots: Vec<Slot>) -> Elite {
        Elite { fitness: self.fitness(instance, &slots, 0), slots }
    }

    /// The extent of a plan, which may be partial.
    pub fn extent(self, instance: &Instance, slots: &[Slot]) -> usize {
        let ([lowest, highest], order) = used_slots(instance, slots).unwrap_or(([Slot::new(0); 2], 0));
        if self.is_length() { self.length(lowest.index(), highest.index()) } else { order as usize }
    }

    /// The slots from `lowest` to `highest` under span, and else all up to `highest`.
    pub fn length(self, lowest: usize, highest: usize) -> usize {
        highest + 1 - if self == Self::Span { lowest } else { 0 }
    }

    /// The span or the highest channel of a plan that has this length on an even grid.
    pub fn value_of_length(self, instance: &Instance, length: usize) -> Cost {
        (self.origin(instance) + Distance(instance.grid.unit.0 * (length as i64 - 1))).into()
    }

    /// The extent of a plan of this value.
    pub fn extent_of_value(self, instance: &Instance, value: Cost) -> usize {
        if !self.is_length() {
            return (value.0 / Cost::whole(1).0) as usize;
        }
        let positions = (value - self.origin(instance).into()).0 / Cost::from(instance.grid.unit).0;
        instance.grid.slot_from(positions as i64) + 1
    }

    /// A value that no plan is below. Only the highest channel can be negative.
    pub fn floor(self, instance: &Instance) -> Cost {
        if self == Self::Highest { Cost::from(self.origin(instance)).min(Cost::ZERO) } else { Cost::ZERO }
    }

    /// The value of a plan that uses only the first slot.
    fn origin(self, instance: &Instance) -> Channel {
        instance.grid.channels[0].filter(|_| self != Self::Span).unwrap_or_default()
    }
}

/// The lowest and the highest slot that a plan uses, and how many it uses.
pub fn used_slots(instance: &Instance, slots: &[Slot]) -> Option<([Slot; 2], u32)> {
    let usage = instance.usage(slots);
    let mut used = instance.grid.slots().filter(|slot| usage[slot.index()] > 0);
    let (count, lowest) = (used.clone().count() as u32, used.next()?);
    Some(([lowest, used.next_back().unwrap_or(lowest)], count))
}
