//! Line and dot charts as inline SVG, in colours that follow the page's.

use maud::{Markup, html};

use crate::model::Notation;

const SIZE: [f64; 2] = [560.0, 300.0];
/// Left, right, top and bottom.
const MARGINS: [f64; 4] = [66.0, 14.0, 10.0, 42.0];
/// The style sheet defines this many series colours. Later series reuse them with dashes.
const COLOURS: usize = 8;

pub type Point = [f64; 2];

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Holds each value until the next.
    Steps,
    /// Dots that are joined up.
    Line,
    Dots,
}

pub struct Series {
    pub name: String,
    pub points: Vec<Point>,
    /// An area behind the line: for each x, the low and the high y.
    pub spread: Vec<[f64; 3]>,
}

impl Series {
    pub fn new(name: &str, points: Vec<Point>) -> Self {
        Self { name: name.into(), points, spread: Vec::new() }
    }
}

pub struct Chart<'a> {
    pub title: &'a str,
    pub labels: [&'a str; 2],
    pub style: Style,
    pub series: Vec<Series>,
    /// Values above this run off the top, so that a poor start does not flatten the rest.
    pub ceiling: Option<f64>,
    /// How the heights are labelled.
    pub notation: Notation,
}

struct Axis {
    low: f64,
    high: f64,
    pixels: [f64; 2],
}

impl Axis {
    fn over(values: &mut dyn Iterator<Item = f64>, pixels: [f64; 2], padding: f64) -> Self {
        let (low, high) = values
            .filter(|value| value.is_finite())
            .fold((f64::MAX, f64::MIN), |(low, high), value| (low.min(value), high.max(value)));
        let (low, high) = if low > high { (0.0, 1.0) } else { (low, high) };
        let pad = if high - low > 1e-9 * high.abs() {
            (high - low) * padding
        } else {
            (high.abs() / 10.0).max(0.5)
        };
        Self {
            low: if low >= 0.0 { (low - pad).max(-pad / 4.0) } else { low - pad },
            high: high + pad,
            pixels,
        }
    }

    fn pixel(&self, value: f64) -> f64 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(-1.0, 20.0);
        ((self.pixels[0] + share * (self.pixels[1] - self.pixels[0])) * 10.0).round() / 10.0
    }

    /// Round values, with their labels.
    fn ticks(&self, notation: Notation) -> Vec<(f64, String)> {
        let rough = (self.high - self.low) / 6.0;
        let power = 10_f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0, 10.0]
            .into_iter()
            .map(|factor| factor * power)
            .find(|&step| step >= rough)
            .unwrap_or(rough);
        let decimals = (-step.log10().floor()).max(0.0) as usize;
        let label = |value: f64| {
            if step >= 1e6 || decimals > 6 { format!("{value:.2e}") } else { format!("{value:.decimals$}") }
        };
        let values = (0..8).map(|index| ((self.low / step).ceil() + f64::from(index)) * step + 0.0);
        values
            .filter(|&value| value <= self.high)
            .map(|value| (self.pixel(value), label(notation.written_f64(value))))
            .collect()
    }
}

impl<'a> Chart<'a> {
    /// One with no ceiling, whose heights are plain numbers.
    pub fn new(title: &'a str, labels: [&'a str; 2], style: Style, series: Vec<Series>) -> Self {
        Self { title, labels, style, series, ceiling: None, notation: Notation::default() }
    }

    pub fn render(&self) -> Markup {
        let [left, right, top, bottom] = [MARGINS[0], SIZE[0] - MARGINS[1], MARGINS[2], SIZE[1] - MARGINS[3]];
        let points = || self.series.iter().flat_map(|series| &series.points);
        let heights = points().map(|point| point[1]).chain(
            self.series.iter().flat_map(|series| &series.spread).flat_map(|range| [range[1], range[2]]),
        );
        let mut heights = heights.map(|height| height.min(self.ceiling.unwrap_or(f64::MAX)));
        let x = Axis::over(
            &mut points().map(|point| point[0]),
            [left, right],
            if self.style == Style::Dots { 0.12 } else { 0.02 },
        );
        let y = Axis::over(&mut heights, [bottom, top], 0.04);
        html! {
            figure {
                figcaption { (self.title) }
                svg viewBox={ "0 0 " (SIZE[0]) " " (SIZE[1]) } role="img" aria-label=(self.title) {
                    @for (at, label) in y.ticks(self.notation) {
                        line.grid x1=(left) x2=(right) y1=(at) y2=(at) {}
                        text x=(left - 6.0) y=(at + 4.0) text-anchor="end" { (label) }
                    }
                    @for (at, label) in x.ticks(Notation::default()).into_iter().filter(|_| self.style != Style::Dots) {
                        text x=(at) y=(bottom + 16.0) text-anchor="middle" { (label) }
                    }
                    text x=((left + right) / 2.0) y=(SIZE[1] - 6.0) text-anchor="middle" { (self.labels[0]) }
                    text transform={ "translate(11 " ((top + bottom) / 2.0) ") rotate(-90)" } text-anchor="middle" { (self.labels[1]) }
                    // An inner svg clips whatever leaves the plot.
                    svg y=(top) height=(bottom - top) width=(SIZE[0]) viewBox={ "0 " (top) " " (SIZE[0]) " " (bottom - top) } {
                        @for (index, series) in self.series.iter().enumerate() { g class=(class(index)) { title { (series.name) } (self.draw(series, &x, &y)) } }
                    }
                }
                div.legend { @for (index, series) in self.series.iter().enumerate() { span { i class=(class(index)) {} (series.name) } } }
            }
        }
    }

    fn draw(&self, series: &Series, x: &Axis, y: &Axis) -> Markup {
        let at = |[across, up]: Point| format!("{},{} ", x.pixel(across), y.pixel(up));
        let outline = series
            .spread
            .iter()
            .map(|range| [range[0], range[1]])
            .chain(series.spread.iter().rev().map(|range| [range[0], range[2]]));
        let steps =
            series.points.iter().enumerate().map(|(index, &point)| {
                at([point[0], series.points[index.saturating_sub(1)][1]]) + &at(point)
            });
        let dots = html! { @for &[across, up] in &series.points { circle cx=(x.pixel(across)) cy=(y.pixel(up)) r="4" {} } };
        html! {
            @if !series.spread.is_empty() { polygon points=(outline.map(at).collect::<String>()) {} }
            @match self.style {
                Style::Steps => polyline points=(steps.collect::<String>()) {},
                Style::Line => { polyline points=(series.points.iter().copied().map(at).collect::<String>()) {} (dots) },
                Style::Dots => (dots),
            }
        }
    }
}

fn class(series: usize) -> String {
    format!("series s{}{}", series % COLOURS, if series / COLOURS % 2 == 1 { " dashed" } else { "" })
}
