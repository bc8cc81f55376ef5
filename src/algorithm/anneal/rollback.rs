//! Takes an anneal back when mending a hard rule has wrecked its plan.
//!
//! Over a long anneal the weights of kept rules fade, until one of them is worth breaking. Two workers of a team can
//! also break one by moving at once. A plan that has begun to freeze may not find the way back, and mending that rule
//! breaks the next, through much of the network. The cost then jumps by several per cent, and it is too cold for it to
//! fall again.

use serde::{Deserialize, Serialize};

use crate::engine::{Energy, Slot, State};

/// Heat alone makes the energy of n transmitters waver by less than √n temperatures. A rise of this many is damage.
const DAMAGE: f64 = 3.0;

/// The cheapest plan without a broken rule that an anneal has passed through.
#[derive(Default, Serialize, Deserialize)]
pub struct RollbackPoint(Option<(Energy, Vec<Slot>)>);

impl RollbackPoint {
    /// The point of a schedule by which a plan has warmed up from wherever it began, and its cost should only fall.
    /// On siemens3, damage starts to last soon after.
    pub const FROM: f64 = 0.25;

    /// Takes note of the plan after a round, or goes back if it is damaged. The weights stay as high as the mending has
    /// made them, so the same rule does not break again soon. Returns whether it went back.
    pub fn keep(&mut self, state: &mut State, temperature: f64) -> bool {
        state.recount();
        let (energy, tolerance) =
            (state.soft_energy(), DAMAGE * temperature * (state.slots().len() as f64).sqrt());
        match &self.0 {
            Some((least, slots)) if (energy - least) as f64 > tolerance => {
                state.adopt(slots);
                return true;
            }
            Some((least, _)) if energy >= *least => {}
            _ if state.broken().is_empty() => self.0 = Some((energy, state.slots().to_vec())),
            _ => {}
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::engine::{Instance, Isa};
    use crate::model::{Cell, Channel, Cost, Distance, Plan, Price, ProblemBuilder, Requirement};

    /// The channels of three cells, of which the first two have to differ, and the last two pay 1 if they do not.
    const CHEAP: [i32; 3] = [1, 2, 3];
    const DEAR: [i32; 3] = [1, 2, 2];
    const CHEAP_BUT_BROKEN: [i32; 3] = [2, 2, 3];

    /// The cost that is left after rounds that end with these plans, at a temperature in units of cost.
    fn cost_after(rounds: &[[i32; 3]], temperature: f64) -> Cost {
        let mut builder = ProblemBuilder::new((1..=3).map(Channel::whole));
        let [a, b, c] = ["a", "b", "c"].map(|name| builder.cell(Cell::new(name, 1)).unwrap());
        builder.relate(a, b, Requirement::Separation(Distance::whole(1), Price::Hard)).unwrap();
        builder.relate(b, c, Requirement::Interference { co: Cost::whole(1), adjacent: Cost::ZERO }).unwrap();
        let instance = Instance::new(&builder.build().unwrap(), Isa::detect(), &Default::default()).unwrap();
        let temperature = temperature / instance.scale.unit.to_f64();
        let (mut state, mut rollback) = (State::new(Arc::new(instance), 1000), RollbackPoint::default());
        for channels in rounds {
            let plan = Plan::new(channels.map(|at| Some(Channel::whole(at))).into());
            state.adopt(&state.instance.slots(&plan));
            rollback.keep(&mut state, temperature);
        }
        state.soft_cost()
    }

    #[test]
    fn a_rise_is_undone_only_if_heat_cannot_explain_it() {
        assert_eq!(cost_after(&[DEAR, CHEAP, DEAR], 0.01), Cost::ZERO);
        assert_eq!(cost_after(&[DEAR, CHEAP, DEAR], 1.0), Cost::whole(1));
    }

    #[test]
    fn a_plan_that_breaks_a_rule_is_nothing_to_go_back_to() {
        assert_eq!(cost_after(&[CHEAP_BUT_BROKEN, DEAR], 0.01), Cost::whole(1));
    }
}
