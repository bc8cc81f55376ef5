//! The page about one plan. What a manager asks comes first, and what a planner checks follows.

mod alike;
mod cards;
mod headline;
mod map;
mod network;
mod run;
mod spectrum;
mod zones;

use std::cmp::Reverse;

use maud::{Markup, PreEscaped, html};

pub use self::run::Origin;
use super::figures::{ESTIMATED, brief, counted, grouped};
use super::html::{data, facts, styled_page};
use super::review::Review;
use super::{Audit, Field, Sheet, WorkOrder, unserved_sheet};
use crate::bound::conflict_rules;
use crate::sorting::Sorting;

/// The rows that a table or a list shows.
const ROWS: usize = 10;
const LONG_ROWS: usize = 1000;

/// Each part builds on those before it.
const SCRIPT: &str = concat!(
    include_str!("script/network.js"),
    include_str!("script/colourings.js"),
    include_str!("script/view.js"),
    include_str!("script/painter.js"),
    include_str!("script/labels.js"),
    include_str!("script/details.js"),
    include_str!("script/codes.js"),
    include_str!("script/map.js"),
    include_str!("script/finder.js"),
    include_str!("script/gestures.js"),
    include_str!("script/table.js"),
);

/// `run` is the search that found the plan.
pub fn plan_page(review: &Review, run: Option<Origin>) -> String {
    let has_cells = !review.audit.problem.cells.is_empty();
    let has_zones = zones::suit(review.audit.problem);
    let symbols = super::geometry::symbols(review.audit.problem);
    let body = html! {
        p.subtitle { (headline::size(review)) }
        @if let Some(caveat) = run.and_then(Origin::caveat) { p #unfinished .notice { (caveat) } }
        @if review.results.estimated { p #estimated .notice { "These figures are estimates: " (ESTIMATED) "." } }
        (headline::render(review))
        @if let Some(run) = run { (proof(review, run)) }
        (left_out(review))
        @if has_zones { (zones::render(&review.audit)) }
        @if has_cells { (map::render(review, &symbols)) }
        @if review.audit.problem.codes.is_none() && !has_zones { (spectrum::render(&review.audit)) }
        (work_order(review))
        (audit(review))
        @if has_cells { (plan_table(review)) }
        @if let Some(run) = run { (run::details(run, review.results.notation)) }
        @if has_cells {
            (data("network", &network::Network::new(review, &symbols)))
            script { (PreEscaped(SCRIPT)) }
        }
    };
    styled_page(&review.title(), include_str!("plan.css"), body)
}

fn proof(review: &Review, Origin { outcome, .. }: Origin) -> Markup {
    html! {
        @if let Some(proof) = outcome.proof.as_deref().filter(|_| !outcome.score.breaks_nothing_new()) {
            section #proof {
                h2 { "No plan exists" }
                p.notice { "This is proven: " (proof) "." }
                p.note { "More time will not help. One of these rules has to give way." }
                ul { @for rule in conflict_rules(review.audit.problem, &outcome.conflict) { li { (rule) } } }
            }
        }
    }
}

fn left_out(review: &Review) -> Markup {
    let sheet = unserved_sheet(review.audit.problem, review.audit.plan);
    html! {
        @if !sheet.rows.is_empty() {
            section #left-out {
                h2 { "Left out" }
                p.note { "For each, how many of its channels each kind of rule bars, and who is in the way where it would break fewest." }
                (sheet.first(LONG_ROWS).without_blank_columns().html())
            }
        }
    }
}

fn work_order(Review { audit, live, .. }: &Review) -> Markup {
    let Some(live) = live else { return html! {} };
    let order = WorkOrder::new(audit.problem, live.audit.plan, audit.plan);
    let (rows, Some(last)) = (order.0.len(), order.0.last()) else { return html! {} };
    html! {
        section #work-order {
            h2 { "Work order" }
            p.note {
                (counted(rows, "row")) " in " (counted(last.step, "step")) ". Rows that share a step have to change at once. "
                "A gain is what a row takes off the plan's value, once the rows above it are done."
            }
            (order.overview(audit.problem).first(LONG_ROWS).html())
            @if rows > LONG_ROWS { p.note { "These are the first " (grouped(LONG_ROWS)) ". The command diff writes them all." } }
        }
    }
}

fn worst_cells(audit: &Audit) -> Sheet {
    let mut cells = audit.worst_cells();
    cells.order_by_key(|(_, burden)| Reverse((burden.violations, burden.whole_cost)));
    let rows = cells.into_iter().take(ROWS).map(|(cell, burden)| {
        vec![audit.name(cell), Field::number(burden.violations), Field::Number(brief(burden.whole_cost))]
    });
    Sheet::new(&["cell", "hard_violations", "cost"], rows)
}

fn audit(Review { audit, results, .. }: &Review) -> Markup {
    let (faults, cells) = (audit.faults(LONG_ROWS), worst_cells(audit));
    html! {
        section #audit {
            h2 { "Audit" }
            (facts(audit.overview(results)))
            @if !faults.is_empty() { h3 { "Broken rules" } div.scroll { ul { @for fault in &faults { li { (fault) } } } } }
            @if !cells.rows.is_empty() {
                div.columns { div { h3 { "Worst cells" } (cells.html()) } div { h3 { "Worst pairs" } (audit.pair_sheet(ROWS).html()) } }
                p.note { "A cell's cost is that of all the rules which it breaks, so a rule between two cells counts in full for each." }
            }
            @for table in audit.code_sheets().into_iter().filter(|table| !table.sheet.rows.is_empty()) {
                h3 { (table.title) }
                div id=(table.key) { (table.cut_to(ROWS).first(LONG_ROWS).without_blank_columns().html()) }
            }
        }
    }
}

/// The script fills it in.
fn plan_table(review: &Review) -> Markup {
    html! {
        section #plan {
            h2 { "The plan" }
            div.controls {
                label { "Find " input #table-finder type="search" placeholder="cell or site"; }
                label { (review.audit.problem.codes.map_or("Channel", |codes| codes.kind.label())) " " input #table-channel type="search" size="8"; }
                (map::band_filter("table-band", &review.results))
                @if review.live.is_some() { label { input #only-changed type="checkbox"; " Only cells that change" } }
                button #print-table type="button" { "Print this table" }
            }
            div.scroll { table #plan-table { thead {} tbody {} } }
            p.note {
                span #table-rows {} " "
                span.controls { button #earlier-rows type="button" { "Previous" } button #later-rows type="button" { "Next" } }
            }
            p.note {
                @if review.audit.problem.cells.iter().any(|cell| cell.demand > 1) { "A cell's first channel is its BCCH. " }
                @if review.live.is_some() { "Channels to tune to are bold, and those to leave are struck through. " }
                @if review.results.estimated { "Costs are estimates: " (ESTIMATED) "." }
            }
        }
    }
}
