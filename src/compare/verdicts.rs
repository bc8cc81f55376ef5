//! The outcome of a comparison in plain words.

use super::analysis::{Analysis, Overall, PairTest, Results, median, merits};
use super::friedman::Friedman;
use super::record::Record;
use super::statistics::{self as stats, SIGNIFICANCE};
use crate::error::joined;
use crate::report::figures::{ESTIMATED, counted};

/// Whether one time is so much longer than another that chance and start-up cannot explain it.
fn is_far_longer(seconds: Option<f64>, other: Option<f64>) -> bool {
    const FACTOR: f64 = 1.25;
    const SECONDS: f64 = 0.25;
    seconds.zip(other).is_some_and(|(seconds, other)| seconds > FACTOR * other + SECONDS)
}

impl Analysis {
    /// One line for each problem, one for all, and one for each thing that a reader has to allow for.
    pub fn verdicts(&self) -> Vec<String> {
        let on_problems = self.problems.iter().map(|results| {
            let note =
                if results.problem.estimated { format!(" Note that {ESTIMATED}.") } else { String::new() };
            format!("{}: {}{note}", results.problem.name, self.on_problem(results))
        });
        let overall = self.overall.as_ref().map(|overall| self.on_all_problems(overall));
        let caveats = [
            self.naming("Some runs were lost, and runs.csv says why", |run| run.loss.is_some()),
            self.naming("These commands kept more threads busy than they were given", |run| {
                let allowed =
                    run.seconds.zip(run.threads()).map(|(seconds, threads)| seconds * threads as f64);
                is_far_longer(run.cpu_seconds, allowed)
            }),
            self.naming("These commands took well over their time, though not enough to lose", |run| {
                run.work.is_none() && run.loss.is_none() && is_far_longer(run.seconds, run.time_budget())
            }),
            self.naming(
                "The machine was busy, and these had far less CPU time than their runs lasted",
                |run| {
                    run.work.is_some()
                        && run.time_budget().is_some()
                        && is_far_longer(run.seconds, run.cpu_seconds)
                },
            ),
            self.naming(
                "These commands had a time where freqplan counted work, so their budgets differ",
                |run| run.time_budget().is_none() && run.seconds.is_some() && run.work.is_none(),
            ),
            self.naming(
                "An earlier version gave these several threads, and may have left some idle",
                |run| {
                    let islands = run.settings[1]["island"].as_array().map_or(0, Vec::len);
                    run.is_of_format_1()
                        && run.threads().is_some_and(|threads| (1..threads).contains(&islands))
                },
            ),
            self.mixed_versions(),
        ];
        on_problems.chain(overall).chain(caveats.into_iter().flatten()).collect()
    }

    fn on_problem(&self, results: &Results) -> String {
        let present: Vec<usize> = results.samples().map(|(contestant, _)| contestant).collect();
        let first = results.runs[present[0]][0].merit();
        if results.runs.iter().flatten().all(|run| run.merit() == first) {
            return match first {
                f64::INFINITY => "no run found a feasible plan.".into(),
                _ => format!(
                    "every run ended at {}, so nobody won.",
                    results.problem.notation.written_f64(first)
                ),
            };
        }
        if results.pair_tests.is_empty() {
            return if present.len() == 1 {
                "there is only one contestant."
            } else {
                "the baseline has no runs."
            }
            .into();
        }
        let apart =
            |seeds: u32| [0, seeds].map(|start| (start..start + seeds).map(f64::from).collect::<Vec<_>>());
        let can_tell = |&seeds: &u32| {
            results.pair_tests.len() as f64 * stats::mann_whitney(&apart(seeds)[0], &apart(seeds)[1])
                < SIGNIFICANCE
        };
        let enough = (2..).find(can_tell).unwrap_or(2) as usize;
        let too_few = (results.samples().any(|(_, runs)| runs.len() < enough))
            .then(|| format!("too few seeds to tell (it takes at least {enough})"));
        let location = |contestant: usize| {
            (median(&results.runs[contestant]), stats::mean(&merits(&results.runs[contestant])))
        };
        let leader = present
            .iter()
            .copied()
            .reduce(|best, next| if location(next) < location(best) { next } else { best });
        self.verdict(leader.unwrap_or(0), &present, "median", &results.pair_tests, too_few)
    }

    fn on_all_problems(&self, Overall { problems, friedman, pair_tests }: &Overall) -> String {
        let (Friedman { mean_ranks, p, .. }, all) = (friedman, Vec::from_iter(0..self.contestants.len()));
        let leader =
            all.iter().copied().min_by(|&a, &b| mean_ranks[a].total_cmp(&mean_ranks[b])).unwrap_or(0);
        let too_few = (pair_tests.len() as f64 * 2.0 / (*problems as f64).exp2() >= SIGNIFICANCE)
            .then(|| "too few problems to tell".into());
        let is_supported = *p < SIGNIFICANCE || all.len() == 2 || self.baseline.is_some();
        format!(
            "Over all problems (Friedman p {}): {} Friedman's p is {}.",
            if *p < 0.001 { "< 0.001".into() } else { format!("= {p:.3}") },
            self.verdict(leader, &all, "mean rank", if is_supported { pair_tests } else { &[] }, too_few),
            friedman.method()
        )
    }

    /// A caveat, with the contestants that have a run to which it applies.
    fn naming(&self, caveat: &str, applies: fn(&Record) -> bool) -> Option<String> {
        let concerned = self.having(&applies);
        (!concerned.is_empty()).then(|| format!("{caveat}: {}.", self.list(&concerned)))
    }

    fn having(&self, is_sought: &dyn Fn(&Record) -> bool) -> Vec<usize> {
        let has_one = |&contestant: &usize| {
            self.problems.iter().flat_map(|results| &results.runs[contestant]).any(is_sought)
        };
        (0..self.contestants.len()).filter(has_one).collect()
    }

    /// A seed may give another plan in another version, and a method may have changed.
    fn mixed_versions(&self) -> Option<String> {
        let describe = |version: &str| {
            let runs = self.all_runs().into_iter().filter(|run| run.version == version).count();
            let contestants = self.list(&self.having(&|run| run.version == version));
            format!("{} from {version} ({contestants})", counted(runs, "run"))
        };
        let versions = self.distinct(|run| &*run.version);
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
        present: &[usize],
        measure: &str,
        pair_tests: &[PairTest],
        too_few: Option<String>,
    ) -> String {
        if let Some(baseline) = self.baseline {
            return self.against_baseline(baseline, pair_tests, too_few);
        }
        let beats = |&other: &usize| {
            pair_tests.iter().any(|pair| pair.contestants.contains(&other) && pair.winner() == Some(leader))
        };
        let (beaten, others): (Vec<usize>, Vec<usize>) =
            present.iter().copied().filter(|&other| other != leader).partition(beats);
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
