//! Compares like with like: a live plan is not better for leaving out the transmitters that a new one adds.

use crate::model::Plan;
use crate::report::Results;
use crate::report::review::Review;

/// The two plans, each with only the transmitters that are on the air in both.
pub struct Alike {
    pub transmitters: usize,
    /// Before and after.
    pub results: [Results; 2],
}

impl Alike {
    /// `None` if the plans have the same transmitters on the air, or none in common.
    pub fn new(Review { audit, live, .. }: &Review) -> Option<Self> {
        let (problem, old) = (audit.problem, live.as_ref()?.audit.plan);
        let new = &problem.match_rows(old, audit.plan, |_| true);
        let plans = [(old, new), (new, old)].map(|(own, other)| {
            Plan::new(own.channels.iter().zip(&other.channels).map(|(&own, other)| other.and(own)).collect())
        });
        let transmitters = plans[0].channels.iter().flatten().count();
        (transmitters > 0 && [&plans[0], &plans[1]] != [old, new]).then(|| Self {
            transmitters,
            results: plans.map(|plan| Results::new(problem, &plan, problem.score(&plan))),
        })
    }
}
