//! The tables of a comparison.

use super::analysis::{Analysis, PairTest, expected_effort, merits};
use super::experiment::TestProblem;
use super::record::{Effort, Record};
use super::statistics as stats;
use crate::report::{Field, Sheet};

const OVERALL: &str = "all problems";

/// Seven significant digits, or all the whole ones.
fn value(value: f64) -> Field {
    match value {
        f64::INFINITY => Field::text("infeasible"),
        _ if value.abs() >= 1e6 => Field::number(value.round()),
        _ => Field::optional(format!("{value:.6e}").parse::<f64>().ok().filter(|value| value.is_finite())),
    }
}

fn rounded(number: f64, decimals: usize) -> Field {
    Field::optional(number.is_finite().then(|| format!("{number:.decimals$}")))
}

fn p_value(p: f64) -> Field {
    Field::Number(if p < 1e-4 { format!("{p:.2e}") } else { format!("{p:.4}") })
}

impl Analysis<'_> {
    pub fn runs(&self) -> Sheet {
        let row = |run: &Record| {
            let names = [
                Field::text(&run.problem),
                Field::text(&run.contestant),
                Field::number(run.seed),
                Field::number(run.feasible),
            ];
            let result = [
                Field::number(&run.value),
                rounded(run.seconds, 3),
                rounded(run.seconds_to_best, 3),
                Field::number(run.work),
            ];
            [names, result].concat()
        };
        let header =
            ["problem", "contestant", "seed", "feasible", "value", "seconds", "seconds_to_best", "work"];
        Sheet::new(&header, self.records.iter().flatten().flatten().map(row))
    }

    /// What a record of version 0.1.0 lacks is blank.
    pub fn run_details(&self) -> Sheet {
        let row = |run: &Record| {
            vec![
                Field::text(&run.problem),
                Field::text(&run.contestant),
                Field::number(run.seed),
                Field::text(&run.version),
                Field::optional(run.migrants.map(|migrants| migrants.sent)),
                Field::optional(run.migrants.map(|migrants| migrants.received)),
                Field::optional(run.migrants.map(|migrants| migrants.used)),
            ]
        };
        let header = [
            "problem",
            "contestant",
            "seed",
            "version",
            "migrants_sent",
            "migrants_received",
            "migrants_used",
        ];
        Sheet::new(&header, self.records.iter().flatten().flatten().map(row))
    }

    /// The expected running time is blank where no run reached the target.
    pub fn targets(&self) -> Sheet {
        let row = |(problem, runs): (usize, &Vec<Record>)| {
            let (stated, target) = (&self.experiment.problems[problem], self.target(problem));
            let reached = runs.iter().filter(|run| run.spent_to(target, self.effort(problem)).is_some());
            vec![
                Field::text(&stated.name),
                Field::text(&runs[0].contestant),
                if target < f64::MAX {
                    value(stated.problem.notation().written_f64(target))
                } else {
                    Field::Blank
                },
                rounded(reached.count() as f64 / runs.len() as f64, 2),
                rounded(expected_effort(runs, target, Effort::Seconds), 3),
                rounded(expected_effort(runs, target, Effort::Work), 0),
            ]
        };
        let cells = self
            .records
            .iter()
            .enumerate()
            .flat_map(|(problem, all)| all.iter().map(move |runs| (problem, runs)));
        Sheet::new(
            &["problem", "contestant", "target", "reached_share", "expected_seconds", "expected_work"],
            cells.map(row),
        )
    }

    /// The mean and the deviation are blank unless every run is feasible.
    pub fn summary(&self) -> Sheet {
        let row = |(problem, runs): (&TestProblem, &Vec<Record>)| {
            let (values, feasible) = (merits(runs), runs.iter().filter(|run| run.feasible).count());
            let [best, median, worst] = [0.0, 0.5, 1.0].map(|share| stats::quantile(&values, share));
            let notation = problem.problem.notation();
            let written = |merit: f64| value(notation.written_f64(merit));
            let if_all = |field: Field| if feasible == runs.len() { field } else { Field::Blank };
            let ([low, high], confidence) = stats::median_interval(&values);
            let gap = |known: f64| {
                let excess = median - notation.meant_f64(known);
                if excess == 0.0 { 0.0 } else { 100.0 * excess / known }
            };
            let times: Vec<f64> = runs
                .iter()
                .map(|run| if run.feasible { run.seconds_to_best } else { f64::INFINITY })
                .collect();
            vec![
                Field::text(&problem.name),
                Field::text(&runs[0].contestant),
                rounded(feasible as f64 / runs.len() as f64, 2),
                written(best),
                written(median),
                if_all(written(stats::mean(&values))),
                written(worst),
                if_all(value(stats::deviation(&values))),
                written(low),
                written(high),
                rounded(confidence, 3),
                rounded(problem.best_known.map_or(f64::NAN, |known| gap(known.to_f64())), 2),
                rounded(stats::quantile(&times, 0.5), 2),
            ]
        };
        let header = [
            "problem",
            "contestant",
            "feasible_share",
            "best",
            "median",
            "mean",
            "worst",
            "std",
            "median_low",
            "median_high",
            "confidence",
            "gap_percent",
            "seconds_to_best",
        ];
        let cells = self
            .experiment
            .problems
            .iter()
            .zip(&self.records)
            .flat_map(|(problem, runs)| runs.iter().map(move |runs| (problem, runs)));
        Sheet::new(&header, cells.map(row))
    }

    pub fn pairs(&self) -> Sheet {
        let row = |problem: &str, test: &str, pair: &PairTest| {
            let names = [problem, self.name(pair.contestants[0]), self.name(pair.contestants[1]), test]
                .map(Field::text);
            let winner = pair.winner().map_or(Field::Blank, |winner| Field::text(self.name(winner)));
            [names, [rounded(pair.effect, 3), p_value(pair.p), p_value(pair.adjusted), winner]].concat()
        };
        let on_problems = self.experiment.problems.iter().zip(&self.pair_tests);
        let on_problems = on_problems.flat_map(|(problem, pair_tests)| {
            pair_tests.iter().map(|pair| row(&problem.name, "Mann-Whitney", pair))
        });
        let overall = self
            .overall
            .iter()
            .flat_map(|overall| &overall.pair_tests)
            .map(|pair| row(OVERALL, "Wilcoxon", pair));
        Sheet::new(
            &["problem", "first", "second", "test", "effect", "p", "p_holm", "winner"],
            on_problems.chain(overall),
        )
    }

    pub fn ranks(&self) -> Sheet {
        let ranks = self.overall.iter().flat_map(|overall| overall.friedman.mean_ranks.iter().enumerate());
        Sheet::new(
            &["contestant", "mean_rank"],
            ranks.map(|(contestant, &rank)| vec![Field::text(self.name(contestant)), rounded(rank, 2)]),
        )
    }

    /// For each contestant against each other: the problems significantly won, undecided and lost.
    pub fn wins(&self) -> Sheet {
        let count = self.experiment.contestants.len();
        let tally = |a: usize, b: usize| {
            let pair_tests =
                self.pair_tests.iter().flatten().filter(|pair| [[a, b], [b, a]].contains(&pair.contestants));
            let [won, undecided, lost] = [Some(a), None, Some(b)]
                .map(|winner| pair_tests.clone().filter(|pair| pair.winner() == winner).count());
            if pair_tests.count() == 0 {
                Field::Blank
            } else {
                Field::Text(format!("{won} / {undecided} / {lost}"))
            }
        };
        let row = |a: usize| {
            [Field::text(self.name(a))].into_iter().chain((0..count).map(|b| tally(a, b))).collect()
        };
        let header: Vec<&str> = ["won / undecided / lost against"]
            .into_iter()
            .chain((0..count).map(|contestant| self.name(contestant)))
            .collect();
        Sheet::new(&header, (0..count).map(row))
    }
}
