//! Raises a bound with the SAT solver: whether there is a plan at all, and then whether there is one at the bound.

use super::Bound;
use super::prover::{Prover, Verdict};
use crate::engine::{Instance, Isa, Rng, Search};
use crate::error::{ErrorKind, Result};
use crate::guard::Deadline;
use crate::model::{Channel, Cost, Objective, Problem};

/// The least work that a step is taken to be, so that every budget ends.
const LEAST_STEP: u64 = 1000;

/// Fails only with a proof that there is no feasible plan.
pub fn raise(problem: &Problem, mut bound: Bound, work: u64, deadline: &Deadline) -> Result<Bound> {
    if Prover::check(problem).is_err() || problem.transmitters() == 0 || deadline.is_up() {
        return Ok(bound);
    }
    let search = Instance::new(problem, Isa::detect(), deadline)
        .and_then(|instance| Search::new(instance.into(), Rng::new(0, 0), None, deadline));
    let search = &mut match search {
        Ok(search) => search,
        Err(error) => return if error.kind() == ErrorKind::Impossible { Err(error) } else { Ok(bound) },
    };
    let end = search.work().saturating_add(work);
    let ask = |search: &mut Search, below: Option<Cost>| {
        let (mut prover, mut verdict) = (Prover::new(below), Verdict::Open);
        let has_one = |search: &Search| {
            let best = search.best().fitness;
            best.is_feasible() && below.is_none_or(|below| best.value < below)
        };
        while matches!(verdict, Verdict::Open) && !has_one(search) && search.work() < end && !deadline.is_up()
        {
            verdict = prover.step(problem, search);
            search.charge(LEAST_STEP);
        }
        prover.proof.map_or(Ok(matches!(verdict, Verdict::Refuted)), Err)
    };
    ask(search, None)?;
    let channels: Vec<Channel> = search.instance().grid.channels.iter().flatten().copied().collect();
    while Prover::can_tighten(problem)
        && let Some(next) = next_value(problem.objective, &channels, bound.value)
        && ask(search, Some(next))?
    {
        bound = Bound { value: next, method: "sat: no plan is below it".into() };
    }
    Ok(bound)
}

/// The least value above this one that a plan on these channels could have.
fn next_value(objective: Objective, channels: &[Channel], value: Cost) -> Option<Cost> {
    let beyond = |origin: Channel| {
        let above = |&channel: &Channel| Cost::from(channel) - origin.into();
        channels.get(channels.partition_point(|channel| above(channel) <= value)).map(above)
    };
    match objective {
        Objective::Highest => beyond(Channel::default()),
        Objective::Span => channels.iter().copied().filter_map(beyond).min(),
        _ => Some(value + Cost::whole(1)).filter(|&order| order <= Cost::whole(channels.len() as u64)),
    }
}
