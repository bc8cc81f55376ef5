//! An audit as the library gives it.

use std::fmt;

use super::Audit;
use crate::error::Result;
use crate::model::{Breach, Cost, Plan, Problem, Score};

/// What [`Problem::audit`] finds in a plan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// The score, which counts everything, listed or not.
    pub score: Score,
    /// Hard rules first, and then soft ones, the dearest first. Interference is only summed in the score.
    pub broken: Vec<BrokenRule>,
    /// How many broken rules are left out. At most 100,000 hard and 100,000 soft ones are listed.
    pub unlisted: usize,
}

/// One rule that a plan breaks. It prints as a sentence that names the channels and distances.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BrokenRule {
    /// The kind of rule, as `check` names it: `co-site`, `blocked channel`, `intermodulation` and so on.
    pub kind: &'static str,
    /// The transmitters involved, each by the name of its cell and its index there.
    pub transmitters: Vec<(String, usize)>,
    /// What breaking it costs, or `None` if it is hard.
    pub cost: Option<Cost>,
    description: String,
}

impl BrokenRule {
    /// Whether it makes the plan infeasible.
    pub fn is_hard(&self) -> bool {
        self.cost.is_none()
    }
}

impl fmt::Display for BrokenRule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.description)
    }
}

impl Problem {
    /// The whole audit of a plan as one JSON object, as `freqplan check --json` prints it. `top` is the length of its
    /// lists of the worst cells and pairs.
    pub fn audit_json(&self, plan: &Plan, top: usize) -> Result<String> {
        plan.check_fits(self).map(|()| Audit::new(self, plan).json(top).to_string())
    }

    /// Scores a plan, and lists the rules that it breaks. A plan with another number of transmitters is refused.
    ///
    /// ```
    /// use freqplan::{Cell, Channel, Plan, ProblemBuilder};
    ///
    /// let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
    /// builder.cell(Cell::new("Hill", 2))?;
    /// let problem = builder.build()?;
    ///
    /// let plan = Plan::from_rows(&problem, [0, 1].map(|trx| ("Hill", trx, Channel::whole(4))))?;
    /// let findings = problem.audit(&plan)?;
    /// assert_eq!((findings.broken[0].kind, findings.broken[0].is_hard()), ("co-cell", true));
    /// println!("{}", findings.broken[0]);
    /// # Ok::<(), freqplan::Error>(())
    /// ```
    pub fn audit(&self, plan: &Plan) -> Result<Findings> {
        plan.check_fits(self)?;
        let audit = Audit::new(self, plan);
        let named = |trx: usize| {
            let (cell, index) = self.locate(trx);
            (self.cell(cell).name.clone(), index)
        };
        let rule = |(breach, cost): &(Breach, Option<Cost>)| BrokenRule {
            kind: breach.kind(),
            transmitters: breach.trxs().into_iter().map(named).collect(),
            cost: *cost,
            description: breach.describe(self, plan),
        };
        Ok(Findings {
            score: audit.score,
            broken: audit.broken.iter().map(rule).collect(),
            unlisted: audit.unlisted,
        })
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Cell, Channel, Cost, Distance, Plan, Price, Problem, ProblemBuilder, Requirement};

    fn problem(demand: u32) -> Problem {
        let mut builder = ProblemBuilder::new((1..=9).map(Channel::whole));
        let [oak, elm] = [("Oak", demand), ("Elm", 1)]
            .map(|(name, demand)| builder.cell(Cell::new(name, demand)).unwrap());
        let apart = Requirement::Separation(Distance::whole(3), Price::Penalty(Cost::whole(5)));
        builder.relate(oak, elm, apart).unwrap();
        builder.build().unwrap()
    }

    #[test]
    fn lists_hard_rules_before_soft_ones() {
        let problem = problem(2);
        let rows = [("Oak", 0, 1), ("Oak", 1, 20), ("Elm", 0, 2)];
        let plan =
            Plan::from_rows(&problem, rows.map(|(cell, trx, number)| (cell, trx, Channel::whole(number))))
                .unwrap();
        let findings = problem.audit(&plan).unwrap();
        let [hard, soft] = &findings.broken[..] else { panic!("{findings:?}") };
        assert_eq!(
            (hard.kind, hard.cost, &hard.transmitters[..]),
            ("blocked channel", None, &[("Oak".into(), 1)][..])
        );
        assert_eq!((soft.cost, findings.score.value), (Some(Cost::whole(5)), Cost::whole(5)));
        assert!(soft.to_string().contains("are 1 apart, and need 3"));
        assert_eq!(Plan::from_rows(&problem, plan.rows(&problem)).unwrap(), plan);
    }

    #[test]
    fn a_plan_of_another_problem_or_a_transmitter_that_is_not_there_is_an_error() {
        let (own, channel) = (problem(2), Channel::whole(1));
        let (mut plan, folder) = (Plan::empty(&own), tempfile::tempdir().unwrap());
        for other in [problem(1), problem(3)] {
            let errors = [
                other.audit(&plan).unwrap_err(),
                plan.write(folder.path().join("plan.ass"), &other).unwrap_err(),
                plan.channel(&other, "Elm", 0).unwrap_err(),
                plan.set(&other, "Elm", 0, channel).unwrap_err(),
            ];
            assert!(errors.iter().all(|error| error.to_string().contains("for another problem")));
            assert_eq!(other.score(&plan).unassigned, other.transmitters() as u64);
        }
        assert!(plan.set(&own, "Oak", 2, channel).unwrap_err().to_string().contains("has no trx 2"));
        assert!(plan.set(&own, "Oaks", 0, None).unwrap_err().to_string().contains("did you mean \"Oak\""));
        assert!(
            Plan::from_rows(&own, [("Elm", 0, channel); 2]).unwrap_err().to_string().contains("listed twice")
        );
    }
}
