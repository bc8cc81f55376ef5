//! The few figures that a plan is judged by, each on a card.

use maud::{Markup, html};

use super::alike::Alike;
use crate::model::{Cost, Objective, Problem};
use crate::report::Results;
use crate::report::figures::{counted, grouped, percent, rounded};
use crate::report::review::{Change, Live, Review};

/// A figure of more letters than this is set smaller.
const LONG_FIGURE: usize = 7;

/// A figure of one plan, of which less is better.
struct Figure {
    label: &'static str,
    text: String,
    /// `None` where twice the figure is not twice as much, as with a channel number.
    amount: Option<f64>,
    /// Whether a plan does better by leaving transmitters out, without that being a fault which the figure counts.
    needs_like_plans: bool,
}

pub fn render(review: &Review, alike: Option<&Alike>) -> Markup {
    let figures = |results| figures(review.audit.problem, results);
    let before = review.live.as_ref().map(|live| figures(live.results()));
    let like = alike.map(|alike| (alike.transmitters, alike.results.each_ref().map(figures)));
    let card = |index: usize, whole: &Figure| match &like {
        Some((transmitters, [before, after])) if whole.needs_like_plans => {
            let common = counted(*transmitters, "transmitter");
            let note = format!("For the {common} in both plans. The whole new plan has {}.", whole.text);
            card(Some(&before[index]), &after[index], Some(note))
        }
        _ => card(before.as_ref().map(|before| &before[index]), whole, None),
    };
    html! {
        div.cards {
            @for (index, whole) in figures(&review.results).iter().enumerate() { (card(index, whole)) }
            @if let Some(live) = &review.live { (retunes(live)) }
        }
    }
}

/// The same labels for every plan of one problem.
fn figures(problem: &Problem, results: &Results) -> Vec<Figure> {
    let score = results.score;
    let figure = |label, amount: f64| Figure {
        label,
        text: rounded(amount),
        amount: Some(amount),
        needs_like_plans: false,
    };
    let exact = |label, cost: Cost| Figure { text: cost.to_string(), ..figure(label, cost.to_f64()) };
    let interference = if results.estimated { "Estimated interference" } else { "Interference" };
    let aim = match score.objective {
        Objective::Interference => figure(interference, score.interference.to_f64()),
        Objective::Violations => exact("Broken soft rules", score.value),
        Objective::Span => exact("Span", score.span.into()),
        Objective::Highest => {
            Figure { text: score.highest.to_string(), amount: None, ..figure("Highest channel", 0.0) }
        }
        Objective::Unserved => exact("Priority left out", score.value),
        Objective::Changes => exact("Changes", score.value),
        Objective::Order => figure("Channels used", score.order as f64),
    };
    let aim = Figure { needs_like_plans: !problem.may_leave_out(), ..aim };
    let traffic = results.traffic().map(|all| Figure {
        text: percent(all.share()),
        needs_like_plans: true,
        ..figure("Traffic interfered", all.share())
    });
    let faults = [
        figure("Broken hard rules", score.hard_violations as f64),
        figure(
            if problem.codes.is_some() { "Without a code" } else { "Without a channel" },
            score.unassigned as f64,
        ),
    ];
    let clashes = score.codes.into_iter().flat_map(|codes| {
        [figure("Collisions", codes.collisions as f64), figure("Confusions", codes.confusions as f64)]
    });
    [aim].into_iter().chain(traffic).chain(clashes).chain(faults).collect()
}

fn card(before: Option<&Figure>, after: &Figure, note: Option<String>) -> Markup {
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
            p { strong.long[after.text.len() > LONG_FIGURE] { (after.text) } @if let Some((old, new)) = amounts { " " (trend(old, new)) } }
            @if let Some(before) = before { (bar("before", before)) (bar("after", after)) }
            @if let Some(note) = note { div.note { (note) } }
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
