//! The tables of a comparison.

use super::analysis::{Analysis, PairTest, Results, expected_effort, merits};
use super::outline::ProblemOutline;
use super::record::{Effort, Record};
use super::statistics as stats;
use crate::error::joined;
use crate::report::{Column, Field, Sheet};
use crate::sorting::Sorting;

const OVERALL: &str = "all problems";

/// Seven significant digits, or all the whole ones.
pub fn value(value: f64) -> Field {
    match value {
        f64::INFINITY => Field::text("infeasible"),
        _ if value.abs() >= 1e6 => Field::number(value.round()),
        _ => Field::optional(format!("{value:.6e}").parse::<f64>().ok().filter(|value| value.is_finite())),
    }
}

/// Blank unless it is there, and finite.
fn rounded(number: impl Into<Option<f64>>, decimals: usize) -> Field {
    Field::optional(
        number.into().filter(|number| number.is_finite()).map(|number| format!("{number:.decimals$}")),
    )
}

fn p_value(p: f64) -> Field {
    Field::Number(if p < 1e-4 { format!("{p:.2e}") } else { format!("{p:.4}") })
}

/// Why an outside contestant lost runs, as in `crashed (2), no plan (1)`.
pub fn losses(runs: &[Record]) -> Option<String> {
    let mut causes: Vec<_> = runs.iter().filter_map(|run| Some(run.loss.as_ref()?.cause)).collect();
    causes.order();
    let counted = causes.chunk_by(|a, b| a == b).map(|same| format!("{} ({})", same[0].name(), same.len()));
    (!causes.is_empty()).then(|| joined(counted, ", "))
}

/// A run, and what it was on.
type Run<'a> = (&'a Record, &'a ProblemOutline);

/// The runs of one contestant on one problem.
struct Sample<'a> {
    problem: &'a ProblemOutline,
    runs: &'a [Record],
    merits: Vec<f64>,
    target: f64,
}

impl Sample<'_> {
    fn written(&self, merit: f64) -> Field {
        value(self.problem.notation.written_f64(merit))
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

    /// The median over the runs that have this figure.
    fn median_of(&self, figure: fn(&Record) -> Option<f64>) -> Option<f64> {
        let figures: Vec<f64> = self.runs.iter().filter_map(figure).collect();
        (!figures.is_empty()).then(|| stats::quantile(&figures, 0.5))
    }
}

impl Analysis {
    /// A row for each run: what names it, and then `columns`.
    fn by_run<'a>(&'a self, columns: &[Column<Run<'a>>]) -> Sheet {
        let on_problem =
            |results: &'a Results| results.runs.iter().flatten().map(|run| (run, &results.problem));
        let names: &[Column<Run>] = &[
            ("problem", &|(run, _)| Field::text(&run.problem)),
            ("contestant", &|(run, _)| Field::text(&run.contestant)),
            ("seed", &|(run, _)| Field::number(run.seed)),
        ];
        Sheet::of(&self.problems.iter().flat_map(on_problem).collect::<Vec<_>>(), &[names, columns].concat())
    }

    /// The same for each contestant on each problem.
    fn by_sample<'a>(&'a self, columns: &[Column<Sample<'a>>]) -> Sheet {
        let mut samples = Vec::new();
        for results in &self.problems {
            let (problem, target) = (&results.problem, results.target());
            samples.extend(results.samples().map(|(_, runs)| Sample {
                problem,
                runs,
                merits: merits(runs),
                target,
            }));
        }
        let names: &[Column<Sample>] = &[
            ("problem", &|sample| Field::text(&sample.problem.name)),
            ("contestant", &|sample| Field::text(&sample.runs[0].contestant)),
        ];
        Sheet::of(&samples, &[names, columns].concat())
    }

    pub fn runs(&self) -> Sheet {
        self.by_run(&[
            ("feasible", &|(run, _)| Field::Flag(run.feasible)),
            ("value", &|(run, _)| Field::optional(run.value.as_ref())),
            ("seconds", &|(run, _)| rounded(run.seconds, 3)),
            ("seconds_to_best", &|(run, _)| rounded(run.seconds_to_best, 3)),
            ("work", &|(run, _)| Field::optional(run.work)),
            ("threads", &|(run, _)| Field::optional(run.threads())),
            ("cpu_seconds", &|(run, _)| rounded(run.cpu_seconds, 3)),
            ("gap_percent", &|(run, problem)| rounded(problem.gap(run.merit()), 2)),
            ("lost", &|(run, _)| {
                run.loss.as_ref().map_or(Field::Blank, |loss| Field::Text(loss.to_string()))
            }),
        ])
    }

    /// What a record of version 0.1.0 lacks is blank.
    pub fn run_details(&self) -> Sheet {
        self.by_run(&[
            ("version", &|(run, _)| Field::text(&run.version)),
            ("migrants_sent", &|(run, _)| Field::optional(run.migrants.map(|all| all.sent))),
            ("migrants_received", &|(run, _)| Field::optional(run.migrants.map(|all| all.received))),
            ("migrants_used", &|(run, _)| Field::optional(run.migrants.map(|all| all.used))),
        ])
    }

    /// The expected running time is blank where no run reached the target.
    pub fn targets(&self) -> Sheet {
        self.by_sample(&[
            ("target", &|of| if of.target < f64::MAX { of.written(of.target) } else { Field::Blank }),
            ("reached_share", &|of| of.share(&|run| run.merit() <= of.target)),
            ("expected_seconds", &|of| rounded(expected_effort(of.runs, of.target, Effort::Seconds), 3)),
            ("expected_work", &|of| rounded(expected_effort(of.runs, of.target, Effort::Work), 0)),
        ])
    }

    /// The mean and the deviation are blank unless every run is feasible.
    pub fn summary(&self) -> Sheet {
        let seconds_to_best =
            |run: &Record| if run.feasible { run.seconds_to_best } else { Some(f64::INFINITY) };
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
            ("gap_percent", &|of| rounded(of.problem.gap(stats::quantile(&of.merits, 0.5)), 2)),
            ("seconds_to_best", &|of| rounded(of.median_of(seconds_to_best), 2)),
            ("threads", &|of| Field::optional(of.runs.iter().find_map(Record::threads))),
            ("cpu_seconds", &|of| rounded(of.median_of(|run| run.cpu_seconds), 2)),
            ("lost", &|of| losses(of.runs).map_or(Field::Blank, Field::Text)),
        ])
    }

    pub fn pairs(&self) -> Sheet {
        let row = |problem: &str, test: &str, pair: &PairTest| {
            let names = [problem, self.name(pair.contestants[0]), self.name(pair.contestants[1]), test]
                .map(Field::text);
            let winner = pair.winner().map_or(Field::Blank, |winner| Field::text(self.name(winner)));
            [names, [rounded(pair.effect, 3), p_value(pair.p), p_value(pair.adjusted), winner]].concat()
        };
        let on_problems = self.problems.iter().flat_map(|results| {
            results.pair_tests.iter().map(|pair| row(&results.problem.name, "Mann-Whitney", pair))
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
        let count = self.contestants.len();
        let tally = |a: usize, b: usize| {
            let pair_tests = self.problems.iter().flat_map(|results| &results.pair_tests);
            let pair_tests = pair_tests.filter(|pair| [[a, b], [b, a]].contains(&pair.contestants));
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
