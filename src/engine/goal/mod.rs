//! What "better" means. This is the only part of the engine that reads the objective.
//!
//! Under `interference`, `violations` and `changes` the table's costs are the objective, and under `unserved` they stand for it.
//! Under `span`, `highest` and `order` the table holds only hard rules. There a [`SpectrumGoal`] measures plans, and
//! [`SpectrumNarrowing`] closes channels to force better ones.

mod change_limit;
mod fitness;
mod narrowing;
mod service;
mod spectrum;

pub use self::change_limit::{ChangeLimit, fit_to_limit};
pub use self::fitness::{Elite, Fitness};
pub use self::narrowing::SpectrumNarrowing;
pub use self::service::{leave_out_conflicts, value_energy};
pub use self::spectrum::SpectrumGoal;
use super::construct::Preference;
use super::instance::{Energy, Instance};
use super::state::State;
use super::work;
use crate::model::Objective;

/// How good the plan is. It has to be complete, or else this is a value that no completion goes below.
pub fn fitness(state: &State) -> Fitness {
    if state.instance.may_leave_out() {
        return service::fitness(state);
    }
    let (instance, violations) = (&*state.instance, state.violations());
    let Some(goal) = SpectrumGoal::of(instance) else {
        return Fitness { violations, value: state.soft_cost(), tie: 0 };
    };
    let fitness = goal.fitness(instance, state.slots(), violations);
    Fitness { value: fitness.value + instance.change_terms.judge(state.changes()).0, ..fitness }
}

/// Whether the energy is what is to be minimised, so that a search can cool towards its minimum. If not, it only has
/// to reach 0 again each time that channels are closed.
pub fn is_energy(instance: &Instance) -> bool {
    SpectrumGoal::of(instance).is_none()
}

/// Whether changes from the live plan are all that the table prices, and so all that tells feasible plans apart.
pub fn counts_changes(instance: &Instance) -> bool {
    instance.objective == Objective::Changes
}

/// Whether nothing matters but breaking no rule, in whatever spectrum is open.
pub fn is_feasibility(instance: &Instance) -> bool {
    !is_energy(instance) || !instance.has_soft_costs()
}

/// Whether a mix of two plans is as good as its parts, so that fusing them can pay.
pub fn plans_mix(instance: &Instance) -> bool {
    is_energy(instance) && instance.change_terms.most.is_none()
}

/// Where a construction should put a transmitter that has a free choice. A very large class may only fit without gaps.
pub fn preference(instance: &Instance) -> Preference {
    if is_energy(instance) && !instance.has_large_classes() { Preference::Random } else { Preference::Lowest }
}

/// Whether no completion of a partial plan is better than a feasible plan, if none has less energy than `floor`.
pub fn cannot_beat(state: &State, floor: Energy, feasible: Fitness) -> bool {
    match &*state.instance {
        instance if instance.may_leave_out() => floor >= service::energy_of(instance, feasible),
        instance if is_energy(instance) => instance.scale.cost(floor) >= feasible.value,
        _ => fitness(state).value >= feasible.value,
    }
}

/// The work of [`cannot_beat`].
pub fn bounding_work(instance: &Instance) -> u64 {
    if is_energy(instance) { 0 } else { work::MEASURE * instance.transmitters() as u64 }
}
