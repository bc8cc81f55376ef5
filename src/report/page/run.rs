//! The part of the page about the search that found the plan.

use maud::{Markup, html};

use super::islands::{MOST_ISLANDS, islands};
use crate::island::{IslandReport, Outcome, StopReason};
use crate::model::Notation;
use crate::report::chart::{Chart, Series, Style};
use crate::report::figures::{bound_row, present};
use crate::report::html::facts;

/// The run that a plan comes from.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub outcome: &'a Outcome,
    /// The share of its budget that is spent.
    pub fraction: f64,
    pub goes_on: bool,
}

impl Origin<'_> {
    /// What a reader has to know of a run that has not reached its end.
    pub(super) fn caveat(self) -> Option<String> {
        let state = if self.goes_on { "is still going" } else { "was cut short" };
        let (percent, seconds) = ((100.0 * self.fraction).floor(), self.outcome.seconds);
        (self.outcome.stop_reason == StopReason::Interrupted).then(|| {
            format!(
                "This run {state}. The plan is its best after {seconds:.0} s and {percent}% of its budget."
            )
        })
    }
}

pub fn details(Origin { outcome, .. }: Origin, notation: Notation) -> Markup {
    let rows = [
        bound_row(outcome, notation),
        ("time", Some(format!("{:.1} s", outcome.seconds))),
        ("work", Some(format!("{:.2e}", outcome.work as f64))),
        ("seed", Some(outcome.config.seed.to_string())),
    ];
    html! {
        section #run {
            h2 { "Details of the run" }
            (facts(present(&rows)))
            div.columns { (convergence(outcome, notation)) }
            (islands(outcome, notation))
        }
    }
}

fn convergence(run: &Outcome, notation: Notation) -> Markup {
    let series = |(index, island): (usize, &IslandReport)| {
        let own = run.trace.points().iter().filter(|point| point.island == index && point.stage.is_empty());
        let mut points: Vec<_> = own.map(|point| [point.seconds, point.value.to_f64()]).collect();
        points.extend(points.last().map(|last| [run.seconds, last[1]]));
        Series::new(&format!("{index} {}", island.algorithm), points)
    };
    let series: Vec<Series> = run.islands.iter().enumerate().take(MOST_ISLANDS).map(series).collect();
    let settled = |series: &Series| {
        series.points.iter().find(|point| point[0] >= run.seconds / 10.0).map(|point| point[1])
    };
    let ceiling = series.iter().filter_map(settled).reduce(f64::max);
    let ceiling = ceiling.map(|value| value.max(1.1 * run.score.value.to_f64()));
    let (title, labels) = ("Best feasible plan of each island", ["seconds", run.score.objective.name()]);
    Chart { ceiling, notation, ..Chart::new(title, labels, Style::Steps, series) }.render()
}
