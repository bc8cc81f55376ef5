//! The few figures that a plan is judged by, each on a card.

use maud::{Markup, html};

use crate::model::{Cost, Objective};
use crate::report::Results;
use crate::report::figures::{counted, grouped, percent, rounded};
use crate::report::review::{Change, Live, Review};

/// A figure of one plan, of which less is better.
struct Figure {
    label: &'static str,
    text: String,
    /// `None` where twice the figure is not twice as much, as with a channel number.
    amount: Option<f64>,
}

pub fn render(review: &Review) -> Markup {
    let after = figures(&review.results);
    let before = review.live.as_ref().map(|live| figures(live.results()));
    html! {
        div.cards {
            @for (index, after) in after.iter().enumerate() { (card(before.as_ref().map(|before| &before[index]), after)) }
            @if let Some(live) = &review.live { (retunes(live)) }
        }
    }
}

/// The same labels for every plan of one problem.
fn figures(results: &Results) -> Vec<Figure> {
    let score = results.score;
    let figure = |label, amount: f64| Figure { label, text: rounded(amount), amount: Some(amount) };
    let exact = |label, cost: Cost| Figure { label, text: cost.to_string(), amount: Some(cost.to_f64()) };
    let interference = if results.estimated { "Estimated interference" } else { "Interference" };
    let aim = match score.objective {
        Objective::Interference => figure(interference, score.interference.to_f64()),
        Objective::Violations => exact("Broken soft rules", score.value),
        Objective::Span => exact("Span", score.span.into()),
        Objective::Highest => {
            Figure { label: "Highest channel", text: score.highest.to_string(), amount: None }
        }
        Objective::Unserved => exact("Priority left out", score.value),
        Objective::Order => figure("Channels used", score.order as f64),
    };
    let traffic = results
        .traffic()
        .map(|all| Figure { text: percent(all.share()), ..figure("Traffic interfered", all.share()) });
    let faults = [
        figure("Broken hard rules", score.hard_violations as f64),
        figure("Without a channel", score.unassigned as f64),
    ];
    let clashes = score.codes.into_iter().flat_map(|codes| {
        [figure("Collisions", codes.collisions as f64), figure("Confusions", codes.confusions as f64)]
    });
    [aim].into_iter().chain(traffic).chain(clashes).chain(faults).collect()
}

fn card(before: Option<&Figure>, after: &Figure) -> Markup {
    let amounts = before.and_then(|before| before.amount.zip(after.amount));
    let bar = |name: &str, figure: &Figure| {
        let share = amounts
            .zip(figure.amount)
            .map_or(0.0, |((old, new), own)| own / old.max(new).max(f64::MIN_POSITIVE));
        html! { div.bar.(name) { span { (name) } span { i style={ "width:" (format!("{:.1}%", 100.0 * share)) } {} } span { (figure.text) } } }
    };
    html! {
        div.card {
            h3 { (after.label) }
            p { strong { (after.text) } @if let Some((old, new)) = amounts { " " (trend(old, new)) } }
            @if let Some(before) = before { (bar("before", before)) (bar("after", after)) }
        }
    }
}

/// Rounded towards no change, so that only a figure of 0 is down by 100%.
fn trend(before: f64, after: f64) -> Markup {
    let change = (100.0 * (after - before).abs() / before).floor();
    let size = if change < 1.0 { "<1".into() } else { change.to_string() };
    html! {
        @if after < before { span.good { "▼ " (size) "%" } }
        @else if after > before { span.bad { "▲" @if before > 0.0 { " " (size) "%" } } }
    }
}

fn retunes(live: &Live) -> Markup {
    let (problem, whole) = (live.audit.problem, live.diff.whole);
    let cells = |change: Change| problem.cell_ids().filter(|&cell| live.change(cell) == change).count();
    let others = [
        (cells(Change::New), counted(cells(Change::New), "new cell")),
        (whole.switched_on, counted(whole.switched_on, "transmitter") + " to add"),
        (whole.switched_off, counted(whole.switched_off, "carrier") + " to switch off"),
    ];
    html! {
        div.card {
            h3 { "Retunes" }
            p { strong { (grouped(whole.changes)) } @if whole.changes > 0 { " in " (counted(cells(Change::Retuned), "cell")) } }
            @for (_, line) in others.iter().filter(|(count, _)| *count > 0) { div.note { (line) } }
        }
    }
}
