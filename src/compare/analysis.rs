//! Who beat whom, on each problem and over all of them.
//!
//! On one problem, the runs of two contestants are independent samples, which the Mann-Whitney test compares. Across
//! problems, each problem gives a pair of medians, so Wilcoxon's signed-rank test applies, and Friedman's test asks
//! whether the contestants differ at all. Testing many pairs would find a winner by chance, and Holm's correction keeps
//! that risk at the level of a single test.

use super::friedman::Friedman;
use super::outline::{AnalysisTarget, Outline, ProblemOutline};
use super::record::{Effort, Record};
use super::statistics::{self as stats, SIGNIFICANCE};
use crate::error::Result;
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

/// The comparison across the problems on which every contestant has runs.
pub struct Overall {
    pub problems: usize,
    pub friedman: Friedman,
    pub pair_tests: Vec<PairTest>,
}

/// The runs on one problem.
pub struct Results {
    pub problem: ProblemOutline,
    /// By contestant and seed. In an unfinished comparison a contestant may have none.
    pub runs: Vec<Vec<Record>>,
    pub pair_tests: Vec<PairTest>,
}

pub struct Analysis {
    pub contestants: Vec<String>,
    pub baseline: Option<usize>,
    pub problems: Vec<Results>,
    pub overall: Option<Overall>,
}

pub fn merits(runs: &[Record]) -> Vec<f64> {
    runs.iter().map(Record::merit).collect()
}

pub fn median(runs: &[Record]) -> f64 {
    stats::quantile(&merits(runs), 0.5)
}

/// Tests each of `contestants` against the baseline, or else each against each. `test` gives the effect and the p-value.
fn pair_tests(
    contestants: &[usize],
    baseline: Option<usize>,
    test: &dyn Fn(usize, usize) -> (f64, f64),
) -> Vec<PairTest> {
    let pairs = contestants.iter().flat_map(|&a| contestants.iter().map(move |&b| [a, b]));
    let pairs = pairs.filter(|&[a, b]| baseline.map_or(a < b, |baseline| b == baseline && a != b));
    let unadjusted = |[a, b]: [usize; 2]| {
        let (effect, p) = test(a, b);
        PairTest { contestants: [a, b], effect, p, adjusted: p }
    };
    let mut tests: Vec<PairTest> = pairs.map(unadjusted).collect();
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

impl Results {
    fn new(problem: ProblemOutline, runs: Vec<Vec<Record>>, baseline: Option<usize>) -> Self {
        let present: Vec<usize> =
            (0..runs.len()).filter(|&contestant| !runs[contestant].is_empty()).collect();
        let pair_tests = pair_tests(&present, baseline, &|a, b| {
            let (a, b) = (merits(&runs[a]), merits(&runs[b]));
            (stats::effect_size(&a, &b), stats::mann_whitney(&a, &b))
        });
        Self { problem, runs, pair_tests }
    }

    /// Each contestant that has runs, with them.
    pub fn samples(&self) -> impl Iterator<Item = (usize, &[Record])> {
        self.runs.iter().map(Vec::as_slice).enumerate().filter(|(_, runs)| !runs.is_empty())
    }

    pub fn is_complete(&self) -> bool {
        self.samples().count() == self.runs.len()
    }

    pub fn effort(&self) -> Effort {
        Effort::common_to(&mut self.runs.iter().flatten())
    }

    /// The merit that the analysis was asked to time runs to, or else the one at which they were stopped.
    pub fn stated_target(&self) -> Option<f64> {
        let ProblemOutline { notation, best_known, analysis_target, .. } = self.problem;
        let mut runs = self.runs.iter().flatten();
        match analysis_target {
            Some(AnalysisTarget::Value(value)) => Some(notation.meant_f64(value)),
            Some(AnalysisTarget::Percent(percent)) => {
                let best = best_known.map(|known| notation.meant_f64(known));
                let best =
                    best.or(runs.map(Record::merit).reduce(f64::min)).filter(|best| best.is_finite())?;
                Some(best + notation.written_f64(best) * percent / 100.0)
            }
            None => runs.next()?.settings[0]["target"]
                .as_str()?
                .parse()
                .ok()
                .map(|value| notation.meant_f64(value)),
        }
    }

    /// The merit that runs are timed to. Without a stated target, the middle of the contestants' medians is one that
    /// some reach and some do not. Where no median is feasible, any feasible plan reaches it.
    pub fn target(&self) -> f64 {
        let medians = self.samples().map(|(_, runs)| median(runs)).filter(|median| median.is_finite());
        let medians = stats::sorted(&medians.collect::<Vec<_>>());
        self.stated_target().or(medians.get(medians.len() / 2).copied()).unwrap_or(f64::MAX)
    }
}

impl Overall {
    /// `medians` has a row for each problem.
    fn new(medians: &[Vec<f64>], baseline: Option<usize>) -> Self {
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
        let pair_tests = pair_tests(&Vec::from_iter(0..medians[0].len()), baseline, &paired);
        Self { problems: medians.len(), friedman: Friedman::test(medians), pair_tests }
    }
}

impl Analysis {
    /// `runs` are by problem, contestant and seed, in the order of `outline`.
    pub fn new(outline: Outline, runs: Vec<Vec<Vec<Record>>>) -> Result<Self> {
        let baseline = outline.baseline_index()?;
        let Outline { contestants, problems, .. } = outline;
        let results = |(problem, runs)| Results::new(problem, runs, baseline);
        let problems: Vec<Results> = problems.into_iter().zip(runs).map(results).collect();
        let complete = problems.iter().filter(|results| results.is_complete());
        let medians: Vec<Vec<f64>> =
            complete.map(|results| results.runs.iter().map(|runs| median(runs)).collect()).collect();
        let overall = (medians.len() > 1 && contestants.len() > 1).then(|| Overall::new(&medians, baseline));
        Ok(Self { contestants, baseline, problems, overall })
    }

    pub fn all_runs(&self) -> Vec<&Record> {
        self.problems.iter().flat_map(|results| results.runs.iter().flatten()).collect()
    }

    /// The values that the runs have in one field, in order.
    pub fn distinct<'a, T: Ord>(&'a self, field: fn(&'a Record) -> T) -> Vec<T> {
        let mut values: Vec<T> = self.all_runs().into_iter().map(field).collect();
        values.order();
        values.dedup();
        values
    }

    pub fn name(&self, contestant: usize) -> &str {
        &self.contestants[contestant]
    }
}

/// The effort of all runs, each up to the target or else to its end, for each run that reached it. That is what
/// restarting until one does would take on average. It is infinite if none did, and `None` if the runs do not measure
/// this effort.
pub fn expected_effort(runs: &[Record], target: f64, effort: Effort) -> Option<f64> {
    let reached = runs.iter().filter(|run| run.spent_to(target, effort).is_some()).count();
    let spent: Option<f64> = runs.iter().map(|run| run.spent_to(target, effort).or(run.spent(effort))).sum();
    spent.map(|spent| if reached == 0 { f64::INFINITY } else { spent / reached as f64 })
}
