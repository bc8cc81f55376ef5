//! The part of the page about the search that found the plan.

use std::f64::consts::TAU;

use maud::{Markup, html};

use crate::island::{Flow, IslandReport, Outcome, StopReason};
use crate::model::Notation;
use crate::report::chart::{Chart, Point, Series, Style};
use crate::report::figures::{bound_row, brief, island_details, present};
use crate::report::html::facts;
use crate::report::sheet::{Field, Sheet};

/// The islands that a picture has room for.
const MOST_ISLANDS: usize = 16;
/// The arrivals that the chart of distances shows.
const MOST_POINTS: usize = 1600;
/// The picture's size, the half-axes of the oval that the islands stand on, and the radius of one.
const SIZE: [f64; 2] = [560.0, 300.0];
const OVAL: [f64; 2] = [170.0, 108.0];
const RADIUS: f64 = 13.0;
/// How far an arrow is set to its right, which parts it from the one that goes back. Then the size of its head.
const LANE: f64 = 5.0;
const HEAD: [f64; 2] = [11.0, 5.5];
/// The width of an arrow whose plans went unused, and of the one whose plans were used most.
const WIDTHS: [f64; 2] = [1.0, 6.0];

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
        Series::new(&format!("{index} {}", island.name), points)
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

/// What the islands did, and what they did for each other.
fn islands(run: &Outcome, notation: Notation) -> Markup {
    html! {
        @if !run.migration_log.flows.is_empty() { div.columns { (who_fed_whom(run)) (distances(run)) } }
        h3 { "Islands" }
        (table(run, notation).html())
        p.note {
            "An improvement is a round in which the island's own search lowered the best of the whole run, and its gain "
            "is by how much in all. The late gain leaves out the first tenth of the budget, in which any method gains."
        }
    }
}

impl Outcome {
    /// A row for each island, for a terminal or a page.
    pub(crate) fn island_sheet(&self, notation: Notation) -> Sheet {
        let names = self.config.island_names();
        let row = |(index, island): (usize, &IslandReport)| {
            let name = names.get(index).map_or(Field::Blank, |&name| Field::text(name));
            let best = island
                .best
                .map_or(Field::text("infeasible"), |best| Field::Number(brief(notation.written(best))));
            let work = format!("{:.2e}", island.work as f64);
            let mut row = vec![Field::number(index), name, Field::text(&island.algorithm), best];
            row.push(Field::number(island.improvements));
            row.extend([brief(island.gain), brief(island.late_gain), work].map(Field::Number));
            row.extend(
                [island.migrants_sent, island.migrants_received, island.migrants_used].map(Field::number),
            );
            row
        };
        let header = [
            "island",
            "name",
            "algorithm",
            "best",
            "improvements",
            "gain",
            "late_gain",
            "work",
            "sent",
            "received",
            "used",
        ];
        Sheet::new(&header, self.islands.iter().enumerate().map(row)).without_blank_columns()
    }
}

fn table(run: &Outcome, notation: Notation) -> Sheet {
    let details =
        |which: usize| run.islands.iter().map(move |island| Field::text(&island_details(island)[which]));
    run.island_sheet(notation).with_column("counts", details(0)).with_column("chosen", details(1))
}

fn who_fed_whom(run: &Outcome) -> Markup {
    let count = run.islands.len().min(MOST_ISLANDS);
    let place = |island: usize, beyond: f64| {
        let (sine, cosine) = (TAU * island as f64 / count as f64).sin_cos();
        [SIZE[0] / 2.0 + (OVAL[0] + 2.2 * beyond) * sine, SIZE[1] / 2.0 - (OVAL[1] + beyond) * cosine]
            .map(f64::round)
    };
    let flows = || run.migration_log.flows.iter().filter(|(ends, _)| ends.iter().all(|&end| end < count));
    let taken = |flow: &Flow| (flow.used + flow.replicas) as f64;
    let most = flows().map(|(_, flow)| taken(flow)).fold(1.0, f64::max);
    let title = "Who fed whom";
    html! {
        figure #feeding {
            figcaption { (title) }
            svg viewBox={ "0 0 " (SIZE[0]) " " (SIZE[1]) } role="img" aria-label=(title) {
                @for (&[from, to], flow) in flows() {
                    g class={ "s" (from % 8) } opacity=(if taken(flow) > 0.0 { 0.85 } else { 0.3 }) {
                        title { (from) " to " (to) ": " (describe(flow)) }
                        (arrow(place(from, 0.0), place(to, 0.0), WIDTHS[0] + (WIDTHS[1] - WIDTHS[0]) * taken(flow) / most))
                    }
                }
                @for (index, island) in run.islands.iter().enumerate().take(count) {
                    @let ([x, y], [label_x, label_y]) = (place(index, 0.0), place(index, 2.0 * RADIUS));
                    circle class={ "s" (index % 8) } cx=(x) cy=(y) r=(RADIUS) fill="none" stroke="currentColor" stroke-width="2" {}
                    text x=(x) y=(y + 4.0) text-anchor="middle" { (index) }
                    text x=(label_x) y=(label_y + 4.0) text-anchor="middle" { (island.name) }
                }
            }
            p.note {
                "An arrow is as wide as its plans were used, and faint if none was."
                @if count < run.islands.len() { " These are the first " (count) " islands." }
            }
        }
    }
}

fn describe(&Flow { migrants, used, gain, replicas }: &Flow) -> String {
    let replicas = if replicas > 0 { format!(", and {replicas} replicas") } else { String::new() };
    format!("{used} of {migrants} migrants used, for a gain of {}{replicas}", brief(gain))
}

fn arrow(from: Point, to: Point, width: f64) -> Markup {
    let length = (to[0] - from[0]).hypot(to[1] - from[1]);
    let [dx, dy] = [0, 1].map(|axis| (to[axis] - from[axis]) / length);
    let at = |along: f64, aside: f64| {
        format!(
            "{:.1},{:.1} ",
            from[0] + dx * along - dy * (LANE + aside),
            from[1] + dy * along + dx * (LANE + aside)
        )
    };
    let (tip, neck) = (length - RADIUS - 2.0, length - RADIUS - 2.0 - HEAD[0]);
    html! {
        polyline points={ (at(RADIUS + 2.0, 0.0)) (at(neck, 0.0)) } stroke="currentColor" stroke-width=(format!("{width:.1}")) {}
        polygon points={ (at(tip, 0.0)) (at(neck, HEAD[1])) (at(neck, -HEAD[1])) } fill="currentColor" {}
    }
}

fn distances(run: &Outcome) -> Markup {
    let (arrivals, all) = (run.migration_log.sample(MOST_POINTS), run.work.max(1) as f64);
    let series = |(index, island): (usize, &IslandReport)| {
        let own = arrivals.iter().filter(|arrival| arrival.to == index);
        let points =
            own.map(|arrival| [100.0 * arrival.work as f64 / all, arrival.distance as f64]).collect();
        Series::new(&format!("{index} {}", island.name), points)
    };
    let title = "Distance between each island's best plan and its migrants";
    let series = run.islands.iter().enumerate().take(MOST_ISLANDS).map(series).collect();
    Chart::new(title, ["% of the work", "transmitters that differ"], Style::Steps, series).render()
}
