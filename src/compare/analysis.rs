//! Who beat whom, on each problem and over all of them.
//!
//! On one problem, the runs of two contestants are independent samples, which the Mann-Whitney test compares. Across
//! problems, each problem gives a pair of medians, so Wilcoxon's signed-rank test applies, and Friedman's test asks
//! whether the contestants differ at all. Testing many pairs would find a winner by chance, and Holm's correction keeps
//! that risk at the level of a single test.

use super::Experiment;
use super::experiment::TestProblem;
use super::friedman::Friedman;
use super::record::{Effort, Record};
use super::statistics::{self as stats, SIGNIFICANCE};
use crate::sorting::Sorting;

/// Two contestants, and how the first did against the second.
pub struct PairTest {
    pub contestants: [usize; 2],
    /// Above one half where the first tends to be better.
    pub effect: f64,
    pub p: f64,
    /// After Holm's correction over all tests of the same family.
    pub adjusted: f64,
}

impl PairTest {
    pub fn winner(&self) -> Option<usize> {
        (self.adjusted < SIGNIFICANCE).then(|| self.contestants[usize::from(self.effect < 0.5)])
    }
}

/// The comparison across problems.
pub struct Overall {
    pub friedman: Friedman,
    pub pair_tests: Vec<PairTest>,
}

pub struct Analysis<'a> {
    pub experiment: &'a Experiment,
    /// By problem, contestant and seed.
    pub records: Vec<Vec<Vec<Record>>>,
    /// By problem.
    pub pair_tests: Vec<Vec<PairTest>>,
    pub overall: Option<Overall>,
}

pub fn merits(runs: &[Record]) -> Vec<f64> {
    runs.iter().map(Record::merit).collect()
}

pub fn median(runs: &[Record]) -> f64 {
    stats::quantile(&merits(runs), 0.5)
}

/// `test` gives the effect and the p-value for two contestants.
fn pair_tests(experiment: &Experiment, test: &dyn Fn(usize, usize) -> (f64, f64)) -> Vec<PairTest> {
    let unadjusted = |[a, b]: [usize; 2]| {
        let (effect, p) = test(a, b);
        PairTest { contestants: [a, b], effect, p, adjusted: p }
    };
    let mut tests: Vec<PairTest> = experiment.pairings().into_iter().map(unadjusted).collect();
    let adjusted = stats::holm(&tests.iter().map(|test| test.p).collect::<Vec<_>>());
    tests.iter_mut().zip(adjusted).for_each(|(test, adjusted)| test.adjusted = adjusted);
    tests
}

/// A difference that can be compared between problems of any scale: from -1 to 1, or beyond against infeasibility.
fn relative_difference(a: f64, b: f64) -> f64 {
    match a - b {
        _ if a == b => 0.0,
        difference if difference.is_infinite() => 2.0 * difference.signum(),
        difference => difference / a.abs().max(b.abs()),
    }
}

impl<'a> Analysis<'a> {
    pub fn new(experiment: &'a Experiment, records: Vec<Vec<Vec<Record>>>) -> Self {
        let count = experiment.contestants.len();
        let on_problem = |runs: &Vec<Vec<Record>>| {
            pair_tests(experiment, &|a, b| {
                let (a, b) = (merits(&runs[a]), merits(&runs[b]));
                (stats::effect_size(&a, &b), stats::mann_whitney(&a, &b))
            })
        };
        let overall = (records.len() > 1 && count > 1).then(|| {
            let medians: Vec<Vec<f64>> =
                records.iter().map(|runs| runs.iter().map(|runs| median(runs)).collect()).collect();
            let paired = |a: usize, b: usize| {
                let differences: Vec<f64> =
                    medians.iter().map(|row| relative_difference(row[a], row[b])).collect();
                let (ranks, _) =
                    stats::ranks(&differences.iter().map(|difference| difference.abs()).collect::<Vec<_>>());
                let for_first = ranks
                    .iter()
                    .zip(&differences)
                    .map(|(rank, &difference)| rank * stats::effect_size(&[difference], &[0.0]));
                (for_first.sum::<f64>() / ranks.iter().sum::<f64>(), stats::wilcoxon(&differences))
            };
            Overall { friedman: Friedman::test(&medians), pair_tests: pair_tests(experiment, &paired) }
        });
        Self { experiment, pair_tests: records.iter().map(on_problem).collect(), records, overall }
    }

    pub fn all_runs(&self) -> Vec<&Record> {
        self.records.iter().flatten().flatten().collect()
    }

    /// The values that the runs have in one field, in order.
    pub fn distinct(&self, field: fn(&Record) -> &str) -> Vec<&str> {
        let mut values: Vec<&str> = self.all_runs().into_iter().map(field).collect();
        values.order();
        values.dedup();
        values
    }

    pub fn name(&self, contestant: usize) -> &str {
        &self.experiment.contestants[contestant].name
    }

    pub fn effort(&self, problem: usize) -> Effort {
        Effort::under(self.experiment.problems[problem].budget.unwrap_or(self.experiment.budget))
    }

    /// The merit that runs are timed to. Without a stated target, the middle of the contestants' medians is one that
    /// some reach and some do not. Where no median is feasible, any feasible plan reaches it.
    pub fn target(&self, problem: usize) -> f64 {
        let TestProblem { target, problem: stated, .. } = &self.experiment.problems[problem];
        let medians =
            self.records[problem].iter().map(|runs| median(runs)).filter(|median| median.is_finite());
        let medians = stats::sorted(&medians.collect::<Vec<_>>());
        let target = target.map(|target| stated.notation().meant(target).to_f64());
        target.or(medians.get(medians.len() / 2).copied()).unwrap_or(f64::MAX)
    }
}

/// The effort of all runs, each up to the target or else to its end, for each run that reached it. That is what
/// restarting until one does would take on average. It is infinite if none did.
pub fn expected_effort(runs: &[Record], target: f64, effort: Effort) -> f64 {
    let reached = runs.iter().filter(|run| run.spent_to(target, effort).is_some()).count();
    runs.iter().map(|run| run.spent_to(target, effort).unwrap_or(run.spent(effort))).sum::<f64>()
        / reached as f64
}
