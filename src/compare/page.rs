//! The page about a comparison.

use maud::{Markup, html};

use super::analysis::{Analysis, merits};
use super::record::{Effort, Record};
use super::statistics::{quantile, sorted};
use crate::error::joined;
use crate::model::{Notation, Problem};
use crate::report::chart::{Chart, Series, Style};
use crate::report::html::{facts, page};

/// The moments at which convergence is sampled.
const MOMENTS: usize = 120;

pub fn render(analysis: &Analysis, threads_per_run: usize) -> String {
    let experiment = analysis.experiment;
    let distinct = |field| joined(analysis.distinct(field), "; ");
    let settings = |side: usize, runs: &[Record]| {
        ([&runs[0].problem, &runs[0].contestant][side].clone(), runs[0].settings[side].clone())
    };
    let settings = serde_json::json!({
        "problems": analysis.records.iter().map(|runs| settings(0, &runs[0])).collect::<serde_json::Value>(),
        "contestants": analysis.records[0].iter().map(|runs| settings(1, runs)).collect::<serde_json::Value>(),
    });
    let body = html! {
        ul #verdicts { @for verdict in analysis.verdicts() { li { (verdict) } } }
        h2 { "Summary" }
        (analysis.summary().html())
        p.note {
            "An infeasible run ranks last. The mean and the deviation are blank unless every run is feasible. "
            "The true median lies between its low and its high with the stated confidence."
        }
        @for (index, (problem, runs)) in experiment.problems.iter().zip(&analysis.records).enumerate() {
            h2 { (problem.name) }
            div.columns {
                (convergence(runs, &problem.problem, analysis.effort(index)))
                (distribution(runs, &problem.problem))
                (time_to_target(runs, analysis.target(index), problem.problem.notation(), analysis.effort(index)))
            }
        }
        h2 { "Expected running time" }
        (analysis.targets().html())
        p.note { "That is what it takes on average to reach the target, if runs are repeated until one does." }
        h2 { "Wins" }
        div.columns { div { (analysis.wins().html()) } @if analysis.overall.is_some() { div { (analysis.ranks().html()) } } }
        h3 { "Tests" }
        (analysis.pairs().html())
        p.note { "An effect above 0.5 favours the first. A winner is named where p is below 0.05 after Holm's correction." }
        h2 { "How to repeat it" }
        (facts([
            ("version", distinct(|record| &record.version)),
            ("hardware", distinct(|record| &record.hardware)),
            ("seeds", format!("{} to {}", experiment.first_seed, experiment.seed_range().end - 1)),
            ("threads for each run", threads_per_run.to_string()),
        ]))
        pre { (format!("{settings:#}")) }
    };
    page("Comparison of algorithms", body)
}

fn longest(contestants: &[Vec<Record>], effort: Effort) -> f64 {
    contestants.iter().flatten().map(|run| run.spent(effort)).fold(0.0, f64::max)
}

fn convergence(contestants: &[Vec<Record>], problem: &Problem, effort: Effort) -> Markup {
    let curve = |runs: &Vec<Record>| {
        let at = |moment: usize| {
            let spent = longest(contestants, effort) * moment as f64 / MOMENTS as f64;
            let reached = |run: &Record| {
                run.improvements(effort)
                    .rfind(|point| point[0] <= spent)
                    .map_or(f64::INFINITY, |point| point[1])
            };
            let values: Vec<f64> = runs.iter().map(reached).collect();
            (spent, [0.25, 0.5, 0.75].map(|share| quantile(&values, share)))
        };
        let moments: Vec<_> =
            (0..=MOMENTS).map(at).filter(|(_, [_, median, _])| median.is_finite()).collect();
        let spread = moments
            .iter()
            .filter(|(_, [.., high])| high.is_finite())
            .map(|&(spent, [low, _, high])| [spent, low, high])
            .collect();
        let medians = moments.iter().map(|&(spent, [_, median, _])| [spent, median]).collect();
        Series { spread, ..Series::new(&runs[0].contestant, medians) }
    };
    let series: Vec<Series> = contestants.iter().map(curve).collect();
    let early = series.iter().filter_map(|series| series.points.get(series.points.len() / 8));
    let ceiling = early.map(|point| point[1]).reduce(f64::max);
    let (title, labels) =
        ("Convergence: median and middle half of the runs", [effort.label(), problem.objective.name()]);
    Chart { ceiling, notation: problem.notation(), ..Chart::new(title, labels, Style::Steps, series) }
        .render()
}

fn distribution(contestants: &[Vec<Record>], problem: &Problem) -> Markup {
    let dots = |(column, runs): (usize, &Vec<Record>)| {
        let dot =
            |(seed, value): (usize, f64)| [column as f64 + 0.4 * seed as f64 / runs.len() as f64, value];
        let feasible = merits(runs).into_iter().enumerate().filter(|(_, value)| value.is_finite());
        let mut series = Series::new(&runs[0].contestant, feasible.map(dot).collect());
        if series.points.len() < runs.len() {
            series.name += &format!(" ({} infeasible)", runs.len() - series.points.len());
        }
        series
    };
    let series = contestants.iter().enumerate().map(dots).collect();
    let labels = ["one dot for each run", problem.objective.name()];
    Chart { notation: problem.notation(), ..Chart::new("Final values", labels, Style::Dots, series) }.render()
}

fn time_to_target(contestants: &[Vec<Record>], target: f64, notation: Notation, effort: Effort) -> Markup {
    let curve = |runs: &Vec<Record>| {
        let times = sorted(&runs.iter().filter_map(|run| run.spent_to(target, effort)).collect::<Vec<_>>());
        let share = |count: usize| count as f64 / runs.len() as f64;
        let mut points = vec![[0.0, 0.0]];
        points.extend(times.iter().enumerate().map(|(index, &spent)| [spent, share(index + 1)]));
        points.push([longest(contestants, effort), share(times.len())]);
        Series::new(&runs[0].contestant, points)
    };
    let title = if target < f64::MAX {
        format!("Time to reach {}", notation.written_f64(target) as f32)
    } else {
        "Time to a feasible plan".into()
    };
    let series = contestants.iter().map(curve).collect();
    Chart::new(&title, [effort.label(), "share of the runs"], Style::Steps, series).render()
}
