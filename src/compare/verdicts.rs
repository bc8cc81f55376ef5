//! The outcome of a comparison in plain words.

use super::analysis::{Analysis, Overall, PairTest, median, merits};
use super::experiment::TestProblem;
use super::friedman::Friedman;
use super::statistics::{self as stats, SIGNIFICANCE};
use crate::error::joined;
use crate::report::figures::{ESTIMATED, counted};

impl Analysis<'_> {
    /// One line for each problem, one for all, and one on versions if they are mixed.
    pub fn verdicts(&self) -> Vec<String> {
        let count = self.experiment.contestants.len();
        let apart = |seeds: u64| {
            [0, seeds].map(|start| (start..start + seeds).map(|value| value as f64).collect::<Vec<_>>())
        };
        let tests = self.experiment.pairings().len() as f64;
        let enough_seeds = (2..)
            .find(|&seeds| tests * stats::mann_whitney(&apart(seeds)[0], &apart(seeds)[1]) < SIGNIFICANCE)
            .unwrap_or(2);
        let on_problem = |(index, problem): (usize, &TestProblem)| {
            let runs = &self.records[index];
            let location: Vec<_> =
                runs.iter().map(|runs| (median(runs), stats::mean(&merits(runs)))).collect();
            let leader = (0..count)
                .min_by(|&a, &b| {
                    location[a].0.total_cmp(&location[b].0).then(location[a].1.total_cmp(&location[b].1))
                })
                .unwrap_or(0);
            let first = runs[0][0].merit();
            let verdict = match runs.iter().flatten().all(|run| run.merit() == first) {
                true if first.is_infinite() => "no run found a feasible plan.".into(),
                true => format!(
                    "every run ended at {}, so nobody won.",
                    problem.problem.notation().written_f64(first)
                ),
                false if count == 1 => "there is only one contestant.".into(),
                false => {
                    let too_few = (self.experiment.seeds < enough_seeds)
                        .then(|| format!("too few seeds to tell (it takes at least {enough_seeds})"));
                    self.verdict(leader, "median", &self.pair_tests[index], too_few)
                }
            };
            let note =
                if problem.problem.estimated { format!(" Note that {ESTIMATED}.") } else { String::new() };
            format!("{}: {verdict}{note}", problem.name)
        };
        let overall = self.overall.as_ref().map(|Overall { friedman, pair_tests }| {
            let Friedman { mean_ranks, p, .. } = friedman;
            let leader = (0..count).min_by(|&a, &b| mean_ranks[a].total_cmp(&mean_ranks[b])).unwrap_or(0);
            let too_few = (tests * 2.0 / (self.records.len() as f64).exp2() >= SIGNIFICANCE)
                .then(|| "too few problems to tell".into());
            let supported = if *p < SIGNIFICANCE || count == 2 || self.experiment.baseline.is_some() {
                &pair_tests[..]
            } else {
                &[]
            };
            format!(
                "Over all problems (Friedman p = {p:.3}): {} Friedman's p is {}.",
                self.verdict(leader, "mean rank", supported, too_few),
                friedman.method()
            )
        });
        let on_problems = self.experiment.problems.iter().enumerate().map(on_problem);
        on_problems.chain(overall).chain(self.mixed_versions()).collect()
    }

    /// A seed may give another plan in another version, and a method may have changed.
    fn mixed_versions(&self) -> Option<String> {
        let describe = |version: &str| {
            let mut runs = self.all_runs();
            runs.retain(|run| run.version == version);
            let takes_part =
                |contestant: &usize| runs.iter().any(|run| run.contestant == self.name(*contestant));
            let contestants: Vec<_> = (0..self.experiment.contestants.len()).filter(takes_part).collect();
            format!("{} from {version} ({})", counted(runs.len(), "run"), self.list(&contestants))
        };
        let versions = self.distinct(|run| &run.version);
        (versions.len() > 1).then(|| {
            format!(
                "These results mix versions of freqplan: {}.",
                joined(versions.into_iter().map(describe), ", and ")
            )
        })
    }

    fn list(&self, contestants: &[usize]) -> String {
        joined(contestants.iter().map(|&contestant| self.name(contestant)), ", ")
    }

    fn against_baseline(&self, baseline: usize, pair_tests: &[PairTest], too_few: Option<String>) -> String {
        let group = |label: &str, is_in: &dyn Fn(&PairTest) -> bool| {
            let members: Vec<_> =
                pair_tests.iter().filter(|pair| is_in(pair)).map(|pair| pair.contestants[0]).collect();
            (!members.is_empty()).then(|| format!("{label}: {}.", self.list(&members)))
        };
        let undecided =
            too_few.map_or("No significant difference".into(), |too_few| format!("There are {too_few}"));
        let groups = [
            group("Significantly better", &|pair| pair.winner().is_some_and(|winner| winner != baseline)),
            group("Significantly worse", &|pair| pair.winner() == Some(baseline)),
            group(&undecided, &|pair| pair.winner().is_none()),
        ];
        format!("{} is the baseline. {}", self.name(baseline), joined(groups.into_iter().flatten(), " "))
    }

    fn verdict(
        &self,
        leader: usize,
        measure: &str,
        pair_tests: &[PairTest],
        too_few: Option<String>,
    ) -> String {
        if let Some(baseline) = self.experiment.baseline_index() {
            return self.against_baseline(baseline, pair_tests, too_few);
        }
        let beats = |&other: &usize| {
            pair_tests.iter().any(|pair| pair.contestants.contains(&other) && pair.winner() == Some(leader))
        };
        let (beaten, others): (Vec<usize>, Vec<usize>) =
            (0..self.experiment.contestants.len()).filter(|&other| other != leader).partition(beats);
        let leader = self.name(leader);
        match too_few {
            _ if others.is_empty() => {
                format!("{leader} won. It is significantly better than {}.", self.list(&beaten))
            }
            _ if !beaten.is_empty() => format!(
                "{leader} is significantly better than {}, and cannot be told from {}.",
                self.list(&beaten),
                self.list(&others)
            ),
            Some(too_few) => format!("{leader} has the best {measure}, but there are {too_few}."),
            None => format!("{leader} has the best {measure}, but no difference from it is significant."),
        }
    }
}
