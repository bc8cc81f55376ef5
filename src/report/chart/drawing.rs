//! A piece of SVG with a size, and the measures of its text.

use maud::{Markup, html};

pub type Point = [f64; 2];

/// The width of one chart. A file gives a unit two thirds of a point, so this is 94 mm, with text of 8 points.
pub const WIDTH: f64 = 400.0;
const POINTS_PER_UNIT: f64 = 2.0 / 3.0;
const FONT_SIZE: f64 = 12.0;
/// From one line of text to the next.
pub const LINE: f64 = 15.0;
pub const FRAME: &str = "#000";
/// Two charts fill the width of a paper's page.
const COLUMNS: usize = 2;

/// All its looks are attributes, which any program reads. A page's style sheet overrides the colours by their classes.
pub struct Drawing {
    pub(super) size: [f64; 2],
    pub(super) body: Markup,
}

impl Drawing {
    pub(super) fn grid(panels: Vec<Self>) -> Self {
        let row = |panels: &[Self]| Self {
            size: [panels.len() as f64 * WIDTH, panels.iter().map(|panel| panel.size[1]).fold(0.0, f64::max)],
            body: html! { @for (place, panel) in panels.iter().enumerate() { (panel.at([place as f64 * WIDTH, 0.0])) } },
        };
        panels.chunks(COLUMNS).map(row).reduce(Self::above).unwrap_or_else(|| row(&[]))
    }

    pub(super) fn note(text: &str, width: f64) -> Self {
        let text = wrapped(text, width);
        let body = html! { g text-anchor="middle" font-style="italic" { (lines([width / 2.0, LINE - 4.0], &text)) } };
        Self { size: [width, LINE * text.len() as f64], body }
    }

    pub(super) fn above(self, other: Self) -> Self {
        let body = html! { (self.body) (other.at([0.0, self.size[1]])) };
        Self { size: [self.size[0], self.size[1] + other.size[1]], body }
    }

    fn at(&self, [x, y]: Point) -> Markup {
        html! { g transform={ "translate(" (x) " " (y) ")" } { (self.body) } }
    }

    /// It shrinks with the page as far as it stays legible, and then scrolls.
    pub fn on_page(&self, caption: &str) -> Markup {
        let [width, height] = self.size;
        let limits = format!("min-width: {:.0}px; max-width: {:.0}px", 0.65 * width, 1.25 * width);
        html! {
            figure.chart.broad[width > 1.5 * WIDTH] {
                figcaption { (caption) }
                div { svg viewBox={ "0 0 " (width) " " (height) } style=(limits) role="img" aria-label=(caption) { (self.body) } }
            }
        }
    }

    pub fn file(&self, title: &str) -> String {
        let ([width, height], points) = (self.size, self.size.map(|units| tenths(units * POINTS_PER_UNIT)));
        let svg = html! {
            svg xmlns="http://www.w3.org/2000/svg" width={ (points[0]) "pt" } height={ (points[1]) "pt" }
                viewBox={ "0 0 " (width) " " (height) } font-family="Helvetica, Arial, sans-serif" font-size=(FONT_SIZE) {
                title { (title) }
                rect width=(width) height=(height) fill="#fff" {}
                (self.body)
            }
        };
        // XML has no way to write these.
        svg.into_string()
            .replace(|letter: char| letter.is_control() || matches!(letter, '\u{fffe}' | '\u{ffff}'), " ")
    }
}

pub fn tenths(pixel: f64) -> f64 {
    (pixel * 10.0).round() / 10.0
}

/// A little over the width in Helvetica, since the reader's font may be another.
pub fn text_width(text: &str) -> f64 {
    let ems = |letter: char| match letter {
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | ':' | '-' | '(' | ')' | '/' => 0.34,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.92,
        '\u{2e80}'.. => 1.05,
        _ if letter.is_uppercase() || letter == '&' => 0.75,
        _ => 0.6,
    };
    text.chars().map(ems).sum::<f64>() * FONT_SIZE
}

/// Breaks a text into lines, at spaces where it can. Nothing is cut off, since names often differ only at their ends.
pub fn wrapped(text: &str, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}")) <= width => line.push(' '),
            _ => lines.push(String::new()),
        }
        for letter in word.chars() {
            match lines.last_mut() {
                Some(line) if text_width(&format!("{line}{letter}")) <= width => line.push(letter),
                _ => lines.push(letter.into()),
            }
        }
    }
    lines
}

/// Lines of text, with the first one's baseline at a point.
pub fn lines([x, y]: Point, lines: &[String]) -> Markup {
    html! { @for (row, line) in lines.iter().enumerate() { text x=(tenths(x)) y=(tenths(y + LINE * row as f64)) { (line) } } }
}
