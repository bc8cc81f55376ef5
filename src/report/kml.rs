//! KML 2.2. Its schema fixes the order of every element's children.
//!
//! A balloon is HTML, and by default shows names and attributes unescaped. So every feature has a style whose
//! balloon is its description alone, and that is escaped twice: as HTML, and then as XML.

use maud::{Markup, html};

use super::figures::ESTIMATED;
use super::geometry::Point;
use super::gis::{Outline, attributes, outlines};
use super::results::{Bands, NO_BAND};
use super::review::{Change, Review};
use super::sheet::{Field, Sheet};
use crate::error::joined;
use crate::model::{CellId, ChannelSet};
use crate::sorting::Sorting;

/// Colours are written blue first.
const GREY: &str = "b8b0a8";
/// From the lowest first channel to the highest.
const HUES: [&str; 12] = [
    "3c3ce0", "2878f0", "1eb4f0", "28dcd2", "3cd278", "78be28", "c8c81e", "e69628", "e65a3c", "dc4682",
    "d246c8", "9650e6",
];
/// The style of the document, the folders, and any cell that has no colour.
const PLAIN: &str = "plain";

pub fn kml(review: &Review) -> String {
    let problem = review.audit.problem;
    let (sheet, outlines, bands) = (attributes(review), outlines(problem), Bands::new(problem));
    let colours = colours(review);
    let mut members = vec![Vec::new(); bands.names.len()];
    problem.cell_ids().for_each(|cell| members[bands.of(cell)].push(cell.index()));
    let placemarks = |cells: &[usize]| {
        html! {
            @for &cell in cells { (placemark(&sheet.header, &sheet.rows[cell], colours[cell], outlines[cell].as_ref())) "\n" }
        }
    };
    let mut styles: Vec<&str> = colours.iter().flatten().copied().collect();
    styles.order();
    styles.dedup();
    let summary = review.results.rows().into_iter().map(|(label, value)| (label.into(), value));
    let document = html! {
        kml xmlns="http://www.opengis.net/kml/2.2" { Document {
            name { (review.title()) }
            description { (balloon(&review.title(), summary)) }
            styleUrl { "#" (PLAIN) } "\n"
            (style(PLAIN, GREY))
            @for colour in styles { (style(&format!("c{colour}"), colour)) }
            (schema(&sheet)) "\n"
            @for (band, cells) in bands.names.iter().zip(&members) {
                Folder {
                    name { @if bands.are_named() { (band.unwrap_or(NO_BAND)) } @else { "Cells" } }
                    styleUrl { "#" (PLAIN) } "\n"
                    (placemarks(cells))
                }
            }
        } }
    };
    // XML has no way to write most control characters, and reads a bare carriage return as a line feed.
    let is_illegal = |letter: char| {
        letter < ' ' && !matches!(letter, '\t' | '\n') || matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    let document = document.into_string().replace('\r', "&#13;").replace(is_illegal, "\u{fffd}");
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- written by freqplan -->\n{document}\n")
}

/// Cells are coloured by what happens to them, or without a live plan by their first channel.
fn colours(review: &Review) -> Vec<Option<&'static str>> {
    let (problem, plan) = (review.audit.problem, review.audit.plan);
    let first = |cell: CellId| plan.channels[problem.trxs(cell).next()?];
    let used: ChannelSet = problem.cell_ids().filter_map(first).collect();
    let used = used.as_slice();
    let colour = |cell: CellId| match review.live.as_ref().map(|live| live.change(cell)) {
        Some(Change::Unchanged) => None,
        Some(Change::Retuned) => Some("1a82f0"),
        Some(Change::Resized) => Some("e0609a"),
        Some(Change::New) => Some("e8801f"),
        None => Some(HUES[used.binary_search(&first(cell)?).ok()? * HUES.len() / used.len()]),
    };
    problem.cell_ids().map(colour).collect()
}

fn style(id: &str, colour: &str) -> Markup {
    html! {
        Style id=(id) {
            LineStyle { color { "ff" (colour) } width { "2" } }
            PolyStyle { color { "b4" (colour) } }
            BalloonStyle { text { "$[description]" } }
        } "\n"
    }
}

/// Gives the attributes their types, so that a GIS can sort and grade by them.
fn schema(sheet: &Sheet) -> Markup {
    let kind = |column: usize| {
        sheet.rows.iter().find_map(|row| match row[column] {
            Field::Text(_) => Some("string"),
            Field::Number(_) => Some("double"),
            Field::Flag(_) => Some("bool"),
            Field::Blank => None,
        })
    };
    html! {
        Schema name="cell" id="cell" {
            @for (column, heading) in sheet.header.iter().enumerate() { SimpleField type=[kind(column)] name=(heading) {} }
        }
    }
}

/// The first field of `row` is the cell's name.
fn placemark(header: &[String], row: &[Field], colour: Option<&str>, outline: Option<&Outline>) -> Markup {
    let fields = || header.iter().zip(row).filter(|(_, field)| **field != Field::Blank);
    let shown = fields().skip(1).filter_map(|(heading, field)| match (heading.as_str(), field) {
        ("estimated", Field::Flag(estimated)) => estimated.then(|| (heading.clone(), ESTIMATED.into())),
        _ => Some((heading.replace('_', " "), field.as_str().into())),
    });
    let list = |points: &[Point]| joined(points.iter().map(|[x, y]| format!("{x},{y}")), " ");
    html! {
        Placemark {
            name { (row[0].as_str()) }
            Snippet maxLines="0" {}
            description { (balloon(row[0].as_str(), shown)) }
            styleUrl { "#" @if let Some(colour) = colour { "c" (colour) } @else { (PLAIN) } }
            ExtendedData { SchemaData schemaUrl="#cell" {
                @for (heading, field) in fields() { SimpleData name=(heading) { (field.as_str()) } }
            } }
            @match outline {
                Some(Outline::Area(ring)) => Polygon { outerBoundaryIs { LinearRing { coordinates { (list(ring)) } } } },
                Some(Outline::Line(line)) => LineString { tessellate { "1" } coordinates { (list(line)) } },
                None => {},
            }
        }
    }
}

/// HTML, in which not even `$[name]` is replaced.
fn balloon(title: &str, rows: impl Iterator<Item = (String, String)>) -> String {
    html! { b { (title) } @for (label, value) in rows { br; (label) ": " (value) } }
        .into_string()
        .replace('$', "&#36;")
}
