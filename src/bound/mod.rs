//! Lower bounds, and proofs that a problem has no feasible plan.
//!
//! Each method looks at a part of the problem, such as one site or one clique of cells, and proves what that part alone
//! needs. No plan of the whole can do better. A method may stop at any time, since a smaller part gives a weaker bound
//! that is still true. Most methods count channels. The [`Prover`] asks a SAT solver, which sees what no count does.

mod budget;
mod changes;
mod clique;
mod codes;
mod conflict;
mod flow;
mod neighbourhood;
mod network;
mod obstacle;
mod pigeonhole;
mod prover;
mod raise;
mod service;
mod spectrum;
mod value;

pub use self::clique::Graph;
pub use self::conflict::conflict_rules;
use self::network::Network;
pub use self::obstacle::check_pins;
pub use self::prover::{Prover, Verdict};
pub use self::value::Bound;
use crate::error::Result;
use crate::guard::Deadline;
use crate::model::{Cost, Objective, Problem};

/// The work that [`lower_bound`] may take for counting, and for the SAT solver on up to so many transmitters.
const THOROUGH: u64 = 10_000_000_000;
const SAT_WORK: u64 = 300_000_000;
const SAT_TRANSMITTERS: usize = 20_000;

/// Proves a lower bound within some seconds. Fails if it proves that there is no feasible plan.
pub fn lower_bound(problem: &Problem) -> Result<Bound> {
    prove(problem, None, &Deadline::default()).map_err(|error| problem.with_way_out(error))
}

/// The same with a stated amount of work, or until the deadline.
pub(crate) fn prove(problem: &Problem, work: Option<u64>, deadline: &Deadline) -> Result<Bound> {
    obstacle::check_pins(problem)?;
    let bound = lower_bound_within(problem, work.map_or(THOROUGH, |work| THOROUGH.min(work / 2)), deadline)?;
    match work.map(|work| work - THOROUGH.min(work / 2)) {
        None if problem.transmitters() > SAT_TRANSMITTERS => Ok(bound),
        work => raise::raise(problem, bound, work.unwrap_or(SAT_WORK), deadline),
    }
}

/// What counting alone proves within about this much work, beyond a few passes over the rules. Only an error of the kind
/// [`Impossible`](crate::error::ErrorKind::Impossible) is a proof: any other says that time or memory ran out.
///
/// Rules that pinned transmitters break by themselves are set aside: this is about the plans that break no other.
pub(crate) fn lower_bound_within(problem: &Problem, work: u64, deadline: &Deadline) -> Result<Bound> {
    problem.refuse_barred_pins()?;
    let relaxed = problem.with_pins_allowed();
    let problem = relaxed.as_ref().unwrap_or(problem);
    if problem.barred_pins().next().is_some() {
        return Ok(Bound { value: Cost::ZERO, method: "a live channel lies outside the spectrum".into() });
    }
    if problem.codes.is_some() {
        let bound = codes::bound(problem, work, deadline)?;
        return Ok(if problem.objective == Objective::Changes { changes::bound(problem) } else { bound });
    }
    let clashing = problem.clashing_cells();
    let network = Network::new(problem, &clashing, deadline)?;
    if problem.may_leave_out() {
        changes::check_forced_changes(problem)?;
        let span = spectrum::least_span(problem, &network, work / 2, deadline);
        return Ok(service::bound(problem, &network, &span, work / 4, deadline));
    }
    obstacle::check(problem, &network, deadline)?;
    // Under the other objectives the span only matters as a proof of infeasibility, which is rare.
    let is_about_span = matches!(problem.objective, Objective::Span | Objective::Highest);
    let span = spectrum::least_span(
        problem,
        &network,
        if is_about_span { work - work / 8 } else { work / 50 },
        deadline,
    );
    obstacle::check_span(problem, &span)?;
    obstacle::check_lists(problem, &network, work / 50, deadline)?;
    Ok(if problem.objective.saves_spectrum() {
        spectrum::bound(problem, &network, span, work / 8, deadline)
    } else if problem.objective == Objective::Changes {
        changes::bound(problem)
    } else {
        pigeonhole::bound(problem, &clashing, work / 8, deadline)
    })
}

#[cfg(test)]
mod tests;
