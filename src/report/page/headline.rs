//! The top of the page: whether the plan is sound, what it gains, and what it takes.

use maud::{Markup, html};

use super::alike::Alike;
use super::cards;
use crate::model::Cost;
use crate::report::figures::{counted, grouped, percent, rounded};
use crate::report::results::BandResults;
use crate::report::review::Review;

/// As in `270 cells on 60 sites, with 594 transmitters`.
pub fn size(review: &Review) -> String {
    let problem = review.audit.problem;
    let has_sites = problem.cells.iter().any(|cell| cell.site.is_some());
    let sites =
        if has_sites { format!(" on {}", counted(problem.sites().len(), "site")) } else { String::new() };
    format!(
        "{}{sites}, with {}",
        counted(problem.cells.len(), "cell"),
        counted(problem.transmitters(), "transmitter")
    )
}

pub fn render(review: &Review) -> Markup {
    let alike = Alike::new(review);
    html! {
        section #results {
            h2 { @if review.live.is_some() { "Before and after" } @else { "Results" } }
            (verdict(review))
            (cards::render(review, alike.as_ref()))
            @if !review.results.bands.is_empty() { (bands(review, alike.as_ref())) }
            p.note {
                @if alike.is_some() && !review.results.bands.is_empty() {
                    "The interference and the traffic of each band are for the transmitters in both plans. "
                }
                @if review.results.traffic().is_some() {
                    "Traffic interfered is the share of the erlangs carried that meets co-channel or adjacent-channel "
                    "interference, with every transmitter at full load."
                }
            }
            @if review.live.as_ref().is_some_and(|live| live.audit.score.interference > Cost::ZERO) { (twin_maps()) }
        }
    }
}

fn verdict(review: &Review) -> Markup {
    let score = review.results.score;
    let inherited = match score.already_broken {
        0 => String::new(),
        count => format!(" ({} already there, among transmitters that could not move)", grouped(count)),
    };
    let faults = [
        (score.hard_violations, format!("breaks {}{inherited}", counted(score.hard_violations, "hard rule"))),
        (score.missing(), format!("leaves {} without a channel", counted(score.unassigned, "transmitter"))),
        (score.excess, format!("makes {} more than allowed", counted(score.excess, "change"))),
    ];
    let faults: Vec<String> =
        faults.into_iter().filter(|&(count, _)| count > 0).map(|(_, fault)| fault).collect();
    html! {
        @if faults.is_empty() && score.unassigned > 0 {
            @let all = review.audit.problem.transmitters();
            p.verdict.good {
                "The plan places " (grouped(all - score.unassigned as usize)) " of " (counted(all, "transmitter"))
                ", and they keep every hard rule. " a href="#left-out" { "These did not fit." }
            }
        }
        @else if faults.is_empty() { p.verdict.good { "The plan is complete and keeps every hard rule." } }
        @else { p.verdict.bad { "The plan " (faults.join(" and ")) ". " a href="#audit" { "The audit has the details." } } }
    }
}

/// A figure of a band, if it has that figure.
type Figure = fn(&BandResults) -> Option<String>;

fn bands(Review { results, live, .. }: &Review, alike: Option<&Alike>) -> Markup {
    let whole = (live.as_ref().map(|live| live.results()), results);
    let like = alike.map_or(whole, |Alike { results: [before, after], .. }| (Some(before), after));
    let figures: [(&str, Figure, _); 5] = [
        ("channels used", |band| Some(grouped(band.channels)), whole),
        ("interference", |band| Some(rounded(band.interference.to_f64())), like),
        ("traffic interfered", |band| Some(percent(band.traffic?.share())), like),
        ("broken hard rules", |band| Some(grouped(band.hard_violations)), whole),
        ("without a channel", |band| Some(grouped(band.unassigned)), whole),
    ];
    let figures = figures.iter().filter(|(_, figure, _)| figure(&results.bands[0]).is_some());
    let changes: Vec<usize> = live.iter().flat_map(|live| live.diff.band_changes()).collect();
    html! {
        div.scroll { table #bands {
            thead { tr {
                th { "band" } th.number { "cells" } th.number { "transmitters" }
                @for (heading, ..) in figures.clone() { th.number { (heading) } }
                @if live.is_some() { th.number { "retunes" } }
            } }
            tbody { @for (index, band) in results.bands.iter().enumerate() { tr {
                td { strong { (band.label().as_str()) } } td.number { (grouped(band.cells)) } td.number { (grouped(band.transmitters)) }
                @for (_, figure, (before, after)) in figures.clone() {
                    @let (before, after) = (before.and_then(|before| figure(&before.bands[index])), figure(&after.bands[index]));
                    td.number {
                        @if let Some(before) = before.filter(|before| Some(before) != after.as_ref()) { span.before { (before) " → " } }
                        (after.unwrap_or_default())
                    }
                }
                @if let Some(changes) = changes.get(index) { td.number { (grouped(changes)) } }
            } } }
        } }
    }
}

/// The script paints them.
fn twin_maps() -> Markup {
    html! {
        figure #twins {
            div.twins {
                div { h3 { "Interference before" } canvas #map-before role="img" aria-label="Map of the interference before" {} }
                div { h3 { "Interference after" } canvas #map-after role="img" aria-label="Map of the interference after" {} }
            }
            div #twins-key .key {}
        }
    }
}
