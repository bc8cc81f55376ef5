//! How each series is drawn, and the legend that says so.

use maud::{Markup, html};

use super::drawing::{Drawing, LINE, Point, lines, tenths, text_width, wrapped};

/// After Okabe and Ito, whose colours the colour-blind can tell apart. A page's style sheet has as many of its own.
const COLOURS: [&str; 8] =
    ["#0072b2", "#d55e00", "#009e73", "#000", "#cc79a7", "#e69f00", "#56b4e9", "#882255"];
/// The numbers of colours, dashes and shapes have no common factor, so a whole look is slow to come round again.
const DASHES: [&str; 5] = ["none", "6 2.5", "1.5 2", "7 2 1.5 2", "3.5 3.5"];
/// A circle, a square, a triangle, a diamond, a cross and two further triangles, each as a path from its centre.
const SHAPES: [&str; 7] = [
    "m-3.3 0a3.3 3.3 0 1 0 6.6 0a3.3 3.3 0 1 0-6.6 0",
    "m-2.9-2.9h5.8v5.8h-5.8z",
    "m0-4.2l3.8 6.8h-7.6z",
    "m0-4.3l3.6 4.3l-3.6 4.3l-3.6-4.3z",
    "m0 4.2l3.8-6.8h-7.6z",
    "m-1.1-3.8h2.2v2.7h2.7v2.2h-2.7v2.7h-2.2v-2.7h-2.7v-2.2h2.7z",
    "m4.2 0l-6.8 3.8v-7.6z",
];
/// The length of a line in the legend.
const SAMPLE: f64 = 32.0;
const GAP: f64 = 6.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Pen {
    Numbered(usize),
    Guide,
}

impl Pen {
    /// Gives its colour to all that is drawn in `body`.
    pub fn group(self, name: &str, body: Markup) -> Markup {
        let (class, colour) = match self {
            Self::Numbered(number) => {
                (format!("s{}", number % COLOURS.len()), COLOURS[number % COLOURS.len()])
            }
            Self::Guide => ("guide".into(), "#777"),
        };
        html! { g class=(class) color=(colour) stroke="currentColor" fill="none" { title { (name) } (body) } }
    }

    pub fn line(self, points: &[Point]) -> Markup {
        let (width, dashes) = match self {
            Self::Numbered(number) => (1.4, DASHES[number % DASHES.len()]),
            Self::Guide => (0.8, "none"),
        };
        html! { polyline points=(listed(&mut points.iter())) stroke-width=(width) stroke-dasharray=(dashes) {} }
    }

    pub fn band(self, low: &[Point], high: &[Point]) -> Markup {
        let outline = listed(&mut low.iter().chain(high.iter().rev()));
        html! { polygon points=(outline) fill="currentColor" fill-opacity="0.12" stroke="none" {} }
    }

    pub fn whisker(self, x: f64, [low, high]: [f64; 2]) -> Markup {
        html! { @if low != high { path d={ "M" (x) " " (low) "m-2 0h4m-2 0V" (high) "m-2 0h4" } stroke-width="0.8" {} } }
    }

    /// Every other one is hollow.
    pub fn marker(self, [x, y]: Point) -> Markup {
        let Self::Numbered(number) = self else { return html! {} };
        let (class, fill) =
            if number % 2 == 1 { ("marker hollow", "#fff") } else { ("marker", "currentColor") };
        html! { path class=(class) d={ "M" (x) " " (y) (SHAPES[number % SHAPES.len()]) } fill=(fill) {} }
    }
}

fn listed(points: &mut dyn Iterator<Item = &Point>) -> String {
    points.map(|[x, y]| format!("{x},{y} ")).collect()
}

/// The entries in as many columns as fit, to be read downwards.
pub fn legend(entries: &[(&str, Pen)], has_lines: bool, width: f64) -> Drawing {
    let (indent, room) = (SAMPLE + GAP, width - 2.0 * GAP);
    let names: Vec<_> =
        entries.iter().map(|&(name, pen)| (wrapped(name, room - indent - GAP), pen)).collect();
    let column_width = |column: &[(Vec<String>, Pen)]| {
        let widths = column.iter().flat_map(|(name, _)| name).map(|line| text_width(line));
        indent + widths.fold(0.0, f64::max) + GAP
    };
    let whole_width = |rows: usize| names.chunks(rows).map(column_width).sum::<f64>();
    let rows = (1..names.len()).find(|&rows| whole_width(rows) <= room).unwrap_or(names.len().max(1));
    let (mut x, mut height, mut body) = (tenths((width - whole_width(rows)) / 2.0), 0.0_f64, Vec::new());
    for column in names.chunks(rows) {
        let mut y = LINE / 2.0 + 2.0;
        for (name, pen) in column {
            let sample = html! {
                @if has_lines { (pen.line(&[[x, y], [tenths(x + SAMPLE), y]])) }
                (pen.marker([tenths(x + SAMPLE / 2.0), y]))
            };
            body.push(html! { (pen.group(&name.join(" "), sample)) (lines([x + indent, y + 4.0], name)) });
            y += LINE * name.len().max(1) as f64;
        }
        (x, height) = (tenths(x + column_width(column)), height.max(y - 4.0));
    }
    Drawing { size: [width, height], body: html! { g.entries { @for entry in body { (entry) } } } }
}
