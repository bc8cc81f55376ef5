//! A bar for each channel in use, on an axis that skips the empty stretches between them.

use maud::{Markup, html};

use crate::model::Channel;
use crate::report::Audit;
use crate::sorting::Sorting;

const SIZE: [f64; 2] = [1120.0, 210.0];
/// Left, right, top and bottom.
const MARGINS: [f64; 4] = [52.0, 24.0, 10.0, 26.0];
/// A gap is cut down to this many times the usual one.
const WIDEST_GAP: i64 = 4;
const WIDEST_BAR: f64 = 28.0;
/// What a character of a label takes, at most.
const LETTER_WIDTH: f64 = 8.0;

struct Bar {
    /// As files number it.
    channel: Channel,
    /// The transmitters that are the first of their cells, and the others.
    counts: [usize; 2],
    x: f64,
    follows_cut: bool,
}

pub fn render(audit: &Audit) -> Markup {
    let [left, right, top, bottom] = [MARGINS[0], SIZE[0] - MARGINS[1], MARGINS[2], SIZE[1] - MARGINS[3]];
    let bars = bars(audit, [left, right]);
    let Some(most) = bars.iter().map(Bar::total).max() else { return html! {} };
    let y = |count: usize| tenths(bottom - (bottom - top) * count as f64 / most as f64);
    let closest = bars.windows(2).map(|pair| pair[1].x - pair[0].x).fold(f64::MAX, f64::min);
    let width = tenths((0.8 * closest).clamp(1.0, WIDEST_BAR));
    let cuts: Vec<f64> = bars
        .windows(2)
        .filter(|pair| pair[1].follows_cut)
        .map(|pair| tenths((pair[0].x + pair[1].x) / 2.0))
        .collect();
    let title = "Transmitters on each channel";
    html! {
        section #spectrum {
            h2 { "Spectrum" }
            figure {
                figcaption { (title) }
                div.scroll.wide { svg viewBox={ "0 0 " (SIZE[0]) " " (SIZE[1]) } role="img" aria-label=(title) {
                    @for count in (0..=most).step_by(tick_step(most)) {
                        line.grid x1=(left) x2=(right) y1=(y(count)) y2=(y(count)) {}
                        text x=(left - 8.0) y=(y(count) + 4.0) text-anchor="end" { (count) }
                    }
                    @for bar in &bars { g.series {
                        title { "channel " (bar.channel) ": " (bar.total()) }
                        @for (class, low, high) in [("s0", 0, bar.counts[0]), ("s0 pale", bar.counts[0], bar.total())] {
                            @if high > low { rect class=(class) x=(tenths(bar.x - width / 2.0)) y=(y(high)) width=(width) height=(tenths(y(low) - y(high))) {} }
                        }
                    } }
                    @for at in &cuts { path.cut d={ "M" (at) " " (bottom) " m-5 5 l4 -10 m2 10 l4 -10" } {} }
                    @for bar in labelled(&bars) { text x=(bar.x) y=(bottom + 19.0) text-anchor="middle" { (bar.channel) } }
                } }
                div.legend {
                    @if bars.iter().any(|bar| bar.counts[1] > 0) { span { i.s0 {} "first of its cell (BCCH)" } span { i.s0.pale {} "others (TCH)" } }
                    @if !cuts.is_empty() { span.note { "// marks unused spectrum that is left out" } }
                }
            }
        }
    }
}

impl Bar {
    fn total(&self) -> usize {
        self.counts[0] + self.counts[1]
    }
}

/// In order of frequency.
fn bars(Audit { problem, plan, usage, .. }: &Audit, [left, right]: [f64; 2]) -> Vec<Bar> {
    let used = usage.iter().filter(|(_, count)| **count > 0);
    let mut counts: Vec<(Channel, [usize; 2])> = used.map(|(&at, &count)| (at, [0, count])).collect();
    for first in problem.cell_ids().filter_map(|cell| plan.channels[problem.trxs(cell).next()?]) {
        let place = counts.partition_point(|&(at, _)| at < first);
        let [firsts, others] = &mut counts[place].1;
        (*firsts, *others) = (*firsts + 1, *others - 1);
    }
    let gaps: Vec<i64> = counts.windows(2).map(|pair| pair[1].0.0 - pair[0].0.0).collect();
    let mut sorted = gaps.clone();
    sorted.order();
    // Two or three channels have no usual gap of their own.
    let usual = if gaps.len() < 3 { problem.spectrum.step.0 } else { sorted[(gaps.len() - 1) / 2] };
    let widest = usual.saturating_mul(WIDEST_GAP);
    let length = gaps.iter().map(|&gap| gap.min(widest) as f64).sum::<f64>() + 2.0 * usual as f64;
    let mut along = 0.0;
    let bar = |((at, counts), gap): ((Channel, [usize; 2]), i64)| {
        along += gap.min(widest) as f64;
        let (channel, x) =
            (problem.spectrum.numbering.number(at), tenths(left + (right - left) * along / length));
        Bar { channel, counts, x, follows_cut: gap > widest }
    };
    counts.into_iter().zip([usual].into_iter().chain(gaps)).map(bar).collect()
}

/// The bars whose labels fit: the ends of each stretch before all, and then the roundest numbers.
fn labelled(bars: &[Bar]) -> Vec<&Bar> {
    let is_end = |index: usize| {
        index == 0 || bars[index].follows_cut || bars.get(index + 1).is_none_or(|next| next.follows_cut)
    };
    let is_multiple = |index: usize, of: i32| bars[index].channel.0 % Channel::whole(of).0 == 0;
    let mut order: Vec<usize> = (0..bars.len()).collect();
    order.order_by_key(|&index| (!is_end(index), [100, 50, 10, 5].map(|of| !is_multiple(index, of))));
    let longest = bars.iter().map(|bar| bar.channel.to_string().len()).max().unwrap_or(0);
    let mut chosen: Vec<&Bar> = Vec::new();
    for bar in order.into_iter().map(|index| &bars[index]) {
        if chosen.iter().all(|other| (other.x - bar.x).abs() >= LETTER_WIDTH * (longest + 1) as f64) {
            chosen.push(bar);
        }
    }
    chosen
}

/// A round number that divides `most` into five parts or fewer.
fn tick_step(most: usize) -> usize {
    let steps = (0..).flat_map(|power| [1, 2, 5].map(|factor| factor * 10_usize.pow(power)));
    steps.take_while(|&step| step <= most).find(|step| most / step <= 5).unwrap_or(1)
}

fn tenths(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0
}
