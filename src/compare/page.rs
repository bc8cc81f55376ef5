//! The page about a comparison.

use maud::{Markup, html};
use serde_json::{Value, json};

use super::analysis::{Analysis, Results, merits};
use super::figures::{Figure, Figures, chart_of_values, time_to_target};
use super::record::Record;
use crate::error::joined;
use crate::report::chart::{Chart, Scale, Series, Style};
use crate::report::html::{facts, page};

pub fn render(analysis: &Analysis, figures: &Figures) -> String {
    let shown = |figure: &Figure| figure.drawing.on_page(&figure.caption);
    let (runs, seeds) = (analysis.all_runs(), analysis.distinct(|run| run.seed));
    let settings = json!({
        "problems": runs.iter().map(|run| (&run.problem, run.settings[0].clone())).collect::<Value>(),
        "contestants": runs.iter().map(|run| (&run.contestant, run.settings[1].clone())).collect::<Value>(),
    });
    let body = html! {
        ul #verdicts { @for verdict in analysis.verdicts() { li { (verdict) } } }
        h2 { "Summary" }
        (analysis.summary().without_blank_columns().html())
        p.note {
            "An infeasible or lost run ranks last. The mean and the deviation are blank unless every run is feasible. "
            "The true median lies between its low and its high with the stated confidence."
        }
        div.columns { @for figure in &figures.overall { (shown(figure)) } }
        @for (results, convergence) in analysis.problems.iter().zip(&figures.convergence) {
            h2 { (results.problem.name) }
            div.columns {
                (shown(convergence))
                (distribution(results))
                @if analysis.problems.len() > 1 { (shown(&time_to_target(std::slice::from_ref(results)))) }
            }
        }
        h2 { "Expected running time" }
        (analysis.targets().html())
        p.note { "That is what it takes on average to reach the target, if runs are repeated until one does." }
        h2 { "Wins" }
        (analysis.wins().html())
        h3 { "Tests" }
        (analysis.pairs().html())
        p.note { "An effect above 0.5 favours the first. A winner is named where p is below 0.05 after Holm's correction." }
        h2 { "How to repeat it" }
        (facts([
            ("version", joined(analysis.distinct(|run| &run.version), "; ")),
            ("hardware", joined(analysis.distinct(|run| &run.hardware), "; ")),
            ("seeds", format!("{} to {}", seeds[0], seeds[seeds.len() - 1])),
        ]))
        pre { (format!("{settings:#}")) }
    };
    page("Comparison of algorithms", body)
}

fn distribution(results: &Results) -> Markup {
    let dots = |(contestant, runs): (usize, &[Record])| {
        let dot = |(seed, value): (usize, f64)| {
            [contestant as f64 + 0.5 * (seed as f64 / runs.len() as f64 - 0.5), value]
        };
        let feasible = merits(runs).into_iter().enumerate().filter(|(_, value)| value.is_finite());
        let mut series = Series::new(&runs[0].contestant, feasible.map(dot).collect());
        if series.points.len() < runs.len() {
            series.name += &format!(" ({} infeasible)", runs.len() - series.points.len());
        }
        Series { number: Some(contestant), ..series }
    };
    let chart =
        chart_of_values(results, "one mark for each run", Style::Dots, results.samples().map(dots).collect());
    let columns = Scale::Names(vec![String::new(); results.runs.len()]);
    Chart { title: "Final values", scales: [columns, Scale::Wide], ..chart }.render()
}
