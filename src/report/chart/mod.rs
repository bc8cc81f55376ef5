//! Charts as SVG. One drawing serves a web page, where it takes the page's colours, and a file of its own.
//!
//! A chart has to read in grey and at the width of a paper's column. So each series has a marker and a pattern of
//! dashes beside its colour, and the legend is part of the drawing.

mod axis;
mod drawing;
mod pen;
mod ranks;

use maud::{Markup, html};

use self::axis::Axis;
pub use self::axis::Scale;
pub use self::drawing::{Drawing, Point};
use self::drawing::{FRAME, LINE, WIDTH, lines, tenths, text_width, wrapped};
use self::pen::Pen;
pub use self::ranks::RankDiagram;
use crate::model::Notation;

const PLOT_HEIGHT: f64 = 190.0;
const RIGHT_MARGIN: f64 = 16.0;
const TICK: f64 = 4.0;
/// The markers on each curve of steps.
const MARKERS: usize = 4;
/// More bands than this would hide each other, so only the whiskers show the spread.
const MOST_BANDS: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// Holds each value until the next.
    Steps,
    /// Markers that are joined up.
    Line,
    Dots,
}

pub struct Series {
    pub name: String,
    pub points: Vec<Point>,
    /// Empty, or the low and the high y of each point.
    pub spread: Vec<[f64; 2]>,
    /// Decides its colour, marker and dashes in place of its position, so that it looks the same in every chart.
    pub number: Option<usize>,
}

impl Series {
    pub fn new(name: &str, points: Vec<Point>) -> Self {
        Self { name: name.into(), points, spread: Vec::new(), number: None }
    }
}

pub struct Chart<'a> {
    /// Its caption on a page.
    pub title: &'a str,
    /// A few words above the plot, which are part of the drawing.
    pub heading: &'a str,
    /// A line under the legend, which says what the spread is.
    pub note: &'a str,
    pub labels: [&'a str; 2],
    pub scales: [Scale; 2],
    pub style: Style,
    pub series: Vec<Series>,
    /// A thin line to judge the series by.
    pub guide: Option<Series>,
    /// Values above this run off the top, so that a poor start does not flatten the rest.
    pub ceiling: Option<f64>,
    /// How the heights are labelled.
    pub notation: Notation,
}

impl<'a> Chart<'a> {
    /// One with linear scales and no ceiling, whose heights are plain numbers.
    pub fn new(title: &'a str, labels: [&'a str; 2], style: Style, series: Vec<Series>) -> Self {
        let (scales, notation) = ([Scale::Linear, Scale::Linear], Notation::default());
        Self {
            title,
            heading: "",
            note: "",
            labels,
            scales,
            style,
            series,
            guide: None,
            ceiling: None,
            notation,
        }
    }

    /// As part of a page.
    pub fn render(&self) -> Markup {
        Self::draw(std::slice::from_ref(self)).on_page(self.title)
    }

    /// The charts side by side, above one legend.
    pub fn draw(panels: &[Self]) -> Drawing {
        let mut entries: Vec<(&str, Pen)> = Vec::new();
        for (series, pen) in panels.iter().flat_map(Self::with_pens) {
            if entries.iter().all(|(name, _)| *name != series.name) {
                entries.push((&series.name, pen));
            }
        }
        let plots = Drawing::grid(panels.iter().map(Self::plot).collect());
        let has_lines = panels.iter().any(|chart| chart.style != Style::Dots);
        let legend = pen::legend(&entries, has_lines, plots.size[0]);
        let note = Drawing::note(panels.first().map_or("", |chart| chart.note), plots.size[0]);
        plots.above(legend).above(note)
    }

    fn with_pens(&self) -> impl Iterator<Item = (&Series, Pen)> {
        let numbered = |(place, series): (usize, &'_ Series)| Pen::Numbered(series.number.unwrap_or(place));
        let pens = self.series.iter().enumerate().map(numbered);
        self.series.iter().zip(pens).chain(self.guide.iter().map(|guide| (guide, Pen::Guide)))
    }

    fn axes(&self, top: f64) -> [Axis; 2] {
        let values = |axis: usize| {
            self.with_pens().flat_map(|(series, _)| &series.points).map(move |point| point[axis])
        };
        let spreads = self.series.iter().flat_map(|series| series.spread.as_flattened()).copied();
        let heights = values(1).chain(spreads).filter(|height| height.is_finite());
        let heights: Vec<f64> = heights.map(|height| height.min(self.ceiling.unwrap_or(f64::MAX))).collect();
        let y = Axis::new(&self.scales[1], &heights, [top + PLOT_HEIGHT, top], 0.04, self.notation);
        let widest = y.ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max);
        let pixels = [(LINE + widest + 3.0 * TICK).ceil(), WIDTH - RIGHT_MARGIN];
        let padding = if self.style == Style::Steps { 0.0 } else { 0.05 };
        let across: Vec<f64> = values(0).collect();
        [Axis::new(&self.scales[0], &across, pixels, padding, Notation::default()), y]
    }

    fn plot(&self) -> Drawing {
        let heading = wrapped(self.heading, WIDTH - 4.0 * RIGHT_MARGIN);
        let axes = self.axes(8.0 + LINE * heading.len() as f64);
        let [x, y] = &axes;
        let ([left, right], [bottom, top]) = (x.pixels, y.pixels);
        let (middle, room) = ((left + right) / 2.0, (right - left) / x.ticks.len().max(1) as f64);
        let ticks: Vec<_> = x.ticks.iter().map(|(at, label)| (*at, wrapped(label, room.max(40.0)))).collect();
        let tick_lines = ticks.iter().map(|(_, label)| label.len()).max().unwrap_or(0);
        let label_at = bottom + TICK + LINE * (tick_lines as f64 + 1.0);
        let body = html! {
            g text-anchor="middle" {
                (lines([middle, LINE - 2.0], &heading))
                @for (at, label) in &ticks { (lines([*at, bottom + TICK + LINE - 2.0], label)) }
                text x=(middle) y=(label_at) { (self.labels[0]) (x.unit) }
                text transform={ "translate(11 " ((top + bottom) / 2.0) ") rotate(-90)" } { (self.labels[1]) (y.unit) }
            }
            @for (at, label) in &y.ticks {
                line.grid x1=(left) x2=(right) y1=(at) y2=(at) stroke="#e0e0e0" stroke-width="0.6" {}
                text x=(left - TICK - 2.0) y=(tenths(at + 4.0)) text-anchor="end" { (label) }
            }
            path.frame fill="none" stroke=(FRAME) stroke-width="0.8" d={
                "M" (left) " " (top) "V" (bottom) "H" (right)
                @for (at, _) in &x.ticks { "M" (at) " " (bottom) "v" (TICK) }
                @for (at, _) in &y.ticks { "M" (left) " " (at) "h-" (TICK) }
            } {}
            // An inner svg clips whatever leaves the plot.
            svg y=(top) height=(PLOT_HEIGHT) width=(WIDTH) viewBox={ "0 " (top) " " (WIDTH) " " (PLOT_HEIGHT) } {
                @for (place, (series, pen)) in self.with_pens().enumerate() {
                    (pen.group(&series.name, self.series_markup(series, place, pen, &axes)))
                }
            }
        };
        Drawing { size: [WIDTH, label_at + 6.0], body }
    }

    fn series_markup(&self, series: &Series, place: usize, pen: Pen, [x, y]: &[Axis; 2]) -> Markup {
        // From 0 to 1. It keeps the markers and whiskers of different series from standing on each other.
        let stagger = (place as f64 + 0.5) / self.series.len() as f64;
        let is_dodged = self.style == Style::Line && matches!(self.scales[0], Scale::Names(_));
        let aside =
            if is_dodged { (stagger - 0.5) * (6.0 * self.series.len() as f64).min(30.0) } else { 0.0 };
        let pixels = |&[across, up]: &Point| [tenths(x.pixel(across) + aside), y.pixel(up)];
        let points: Vec<Point> = series.points.iter().map(pixels).collect();
        if pen == Pen::Guide {
            return pen.line(&points);
        }
        let edge = |side: usize| {
            let spread = points.iter().zip(&series.spread);
            steps(&spread.map(|(point, ends)| [point[0], y.pixel(ends[side])]).collect::<Vec<_>>())
        };
        let marked: Vec<(usize, f64)> = match self.style {
            Style::Steps => marked_steps(&points, x.pixels, stagger),
            Style::Line | Style::Dots => points.iter().map(|point| point[0]).enumerate().collect(),
        };
        html! {
            @if self.style == Style::Steps && self.series.len() <= MOST_BANDS && !series.spread.is_empty() {
                (pen.band(&edge(0), &edge(1)))
            }
            @match self.style {
                Style::Steps => (pen.line(&steps(&points))),
                Style::Line => (pen.line(&points)),
                Style::Dots => {},
            }
            @for (index, across) in marked {
                @if let Some(ends) = series.spread.get(index) { (pen.whisker(across, ends.map(|end| y.pixel(end)))) }
                (pen.marker([across, points[index][1]]))
            }
        }
    }
}

/// The corners of a line that holds each height until the next point.
fn steps(points: &[Point]) -> Vec<Point> {
    let mut corners: Vec<Point> = points.first().into_iter().copied().collect();
    for pair in points.windows(2).filter(|pair| pair[0][1] != pair[1][1]) {
        corners.extend([[pair[1][0], pair[0][1]], pair[1]]);
    }
    corners.extend(points.last());
    corners.dedup();
    corners
}

/// Even places across the plot, each with the point that holds there. A curve too short for any is marked at its end.
fn marked_steps(points: &[Point], [left, right]: [f64; 2], stagger: f64) -> Vec<(usize, f64)> {
    let Some(last) = points.last() else { return Vec::new() };
    let places = (0..MARKERS).map(|turn| left + (right - left) * (turn as f64 + stagger) / MARKERS as f64);
    let holding = |across: f64| Some((points.iter().rposition(|point| point[0] <= across)?, tenths(across)));
    let marked: Vec<_> = places.filter(|&across| across <= last[0]).filter_map(holding).collect();
    if marked.is_empty() { vec![(points.len() - 1, last[0])] } else { marked }
}
