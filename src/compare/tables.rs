//! The tables of a comparison.

use super::analysis::{Analysis, PairTest, expected_effort, merits};
use super::experiment::TestProblem;
use super::record::{Effort, Record};
use super::statistics as stats;
use crate::model::Cost;
use crate::report::{Column, Field, Sheet};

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

/// The runs of one contestant on one problem.
struct Sample<'a> {
    problem: &'a TestProblem,
    runs: &'a [Record],
    merits: Vec<f64>,
    target: f64,
    effort: Effort,
}

impl Sample<'_> {
    fn written(&self, merit: f64) -> Field {
        value(self.problem.problem.notation().written_f64(merit))
    }

    fn quantile(&self, share: f64) -> Field {
        self.written(stats::quantile(&self.merits, share))
    }

    fn share(&self, counts: &dyn Fn(&Record) -> bool) -> Field {
        rounded(self.runs.iter().filter(|run| counts(run)).count() as f64 / self.runs.len() as f64, 2)
    }

    fn if_all_feasible(&self, field: Field) -> Field {
        if self.runs.iter().all(|run| run.feasible) { field } else { Field::Blank }
    }

    /// How far the median is above the best known value, in percent.
    fn gap(&self) -> f64 {
        let Some(known) = self.problem.best_known.map(Cost::to_f64) else { return f64::NAN };
        let excess = stats::quantile(&self.merits, 0.5) - self.problem.problem.notation().meant_f64(known);
        if excess == 0.0 { 0.0 } else { 100.0 * excess / known }
    }

    fn median_seconds_to_best(&self) -> f64 {
        let seconds = |run: &Record| if run.feasible { run.seconds_to_best } else { f64::INFINITY };
        stats::quantile(&self.runs.iter().map(seconds).collect::<Vec<_>>(), 0.5)
    }
}

impl Analysis<'_> {
    /// A row for each run: what names it, and then `columns`.
    fn by_run<'a>(&'a self, columns: &[Column<&'a Record>]) -> Sheet {
        let names: &[Column<&Record>] = &[
            ("problem", &|run| Field::text(&run.problem)),
            ("contestant", &|run| Field::text(&run.contestant)),
            ("seed", &|run| Field::number(run.seed)),
        ];
        Sheet::of(&self.all_runs(), &[names, columns].concat())
    }

    /// The same for each contestant on each problem.
    fn by_sample<'a>(&'a self, columns: &[Column<Sample<'a>>]) -> Sheet {
        let mut samples = Vec::new();
        for (index, problem) in self.experiment.problems.iter().enumerate() {
            let (target, effort) = (self.target(index), self.effort(index));
            for runs in &self.records[index] {
                samples.push(Sample { problem, runs, merits: merits(runs), target, effort });
            }
        }
        let names: &[Column<Sample>] = &[
            ("problem", &|sample| Field::text(&sample.problem.name)),
            ("contestant", &|sample| Field::text(&sample.runs[0].contestant)),
        ];
        Sheet::of(&samples, &[names, columns].concat())
    }

    pub fn runs(&self) -> Sheet {
        self.by_run(&[
            ("feasible", &|run| Field::number(run.feasible)),
            ("value", &|run| Field::number(&run.value)),
            ("seconds", &|run| rounded(run.seconds, 3)),
            ("seconds_to_best", &|run| rounded(run.seconds_to_best, 3)),
            ("work", &|run| Field::number(run.work)),
        ])
    }

    /// What a record of version 0.1.0 lacks is blank.
    pub fn run_details(&self) -> Sheet {
        self.by_run(&[
            ("version", &|run| Field::text(&run.version)),
            ("migrants_sent", &|run| Field::optional(run.migrants.map(|all| all.sent))),
            ("migrants_received", &|run| Field::optional(run.migrants.map(|all| all.received))),
            ("migrants_used", &|run| Field::optional(run.migrants.map(|all| all.used))),
        ])
    }

    /// The expected running time is blank where no run reached the target.
    pub fn targets(&self) -> Sheet {
        self.by_sample(&[
            ("target", &|of| if of.target < f64::MAX { of.written(of.target) } else { Field::Blank }),
            ("reached_share", &|of| of.share(&|run| run.spent_to(of.target, of.effort).is_some())),
            ("expected_seconds", &|of| rounded(expected_effort(of.runs, of.target, Effort::Seconds), 3)),
            ("expected_work", &|of| rounded(expected_effort(of.runs, of.target, Effort::Work), 0)),
        ])
    }

    /// The mean and the deviation are blank unless every run is feasible.
    pub fn summary(&self) -> Sheet {
        self.by_sample(&[
            ("feasible_share", &|of| of.share(&|run| run.feasible)),
            ("best", &|of| of.quantile(0.0)),
            ("median", &|of| of.quantile(0.5)),
            ("mean", &|of| of.if_all_feasible(of.written(stats::mean(&of.merits)))),
            ("worst", &|of| of.quantile(1.0)),
            ("std", &|of| of.if_all_feasible(value(stats::deviation(&of.merits)))),
            ("median_low", &|of| of.written(stats::median_interval(&of.merits).0[0])),
            ("median_high", &|of| of.written(stats::median_interval(&of.merits).0[1])),
            ("confidence", &|of| rounded(stats::median_interval(&of.merits).1, 3)),
            ("gap_percent", &|of| rounded(of.gap(), 2)),
            ("seconds_to_best", &|of| rounded(of.median_seconds_to_best(), 2)),
        ])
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
