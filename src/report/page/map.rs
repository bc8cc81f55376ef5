//! The map's frame and its controls. The script draws it.

use maud::{Markup, html};

use crate::report::Results;
use crate::report::figures::counted;
use crate::report::geometry::{Shape, Symbol};
use crate::report::review::Review;

pub fn render(review: &Review, symbols: &[Symbol]) -> Markup {
    html! {
        section #network-map {
            h2 { "Map" }
            noscript { p.notice { "The maps and the table of the plan need JavaScript." } }
            div.controls {
                label { "Colour by " select #colouring {} }
                (band_filter("band", &review.results))
                label { "Find " input #finder type="search" placeholder="cell or site"; }
                button #next-found type="button" hidden {}
                label hidden[review.audit.pairs.is_empty()] { input #show-pairs type="checkbox"; " Worst pairs" }
                div.zoom {
                    button #zoom-in type="button" aria-label="Zoom in" { "+" }
                    button #zoom-out type="button" aria-label="Zoom out" { "−" }
                    button #zoom-all type="button" { "All" }
                }
            }
            div.map {
                div.frame {
                    canvas #map tabindex="0" role="img" aria-label="Map of the cells" {}
                }
                aside { div #key .key {} div #details aria-live="polite" {} }
            }
            p.note { (notes(review, symbols)) span #strays {} }
        }
    }
}

/// An option's value is its band's name.
pub fn band_filter(id: &str, results: &Results) -> Markup {
    html! {
        label hidden[results.bands.len() < 2] { "Band " select id=(id) {
            option { "all" }
            @for band in &results.bands { option value=(band.name.as_deref().unwrap_or_default()) { (band.label().as_str()) } }
        } }
    }
}

/// How to read the shapes that this map has.
fn notes(review: &Review, symbols: &[Symbol]) -> Markup {
    let has_links = symbols.iter().any(|symbol| matches!(symbol.shape, Shape::Link(_)));
    let has_sectors = symbols.iter().any(|symbol| matches!(symbol.shape, Shape::Sector(_)));
    let has_azimuths = review.audit.problem.cells.iter().any(|cell| cell.azimuth.is_some());
    let adrift = symbols.iter().filter(|symbol| symbol.located_by.is_none()).count();
    html! {
        @if has_links { "Each half of a link stands for the transmitter at its end. " }
        @if has_sectors && has_azimuths {
            "Sectors point along their azimuths, and their size shows the room between sites, not coverage. "
            @if let [first, _, ..] = &review.results.bands[..] { "Each band has a ring, with " (first.label().as_str()) " outermost. " }
            "A cell with no direction is a disc, or a slice of one. "
        } @else if has_sectors {
            "No cell has an azimuth, so the cells of a site are slices of a disc, clockwise in their order. "
        }
        @if adrift > 0 { "For want of coordinates, the map makes up the place of " (counted(adrift, "cell")) ". " }
    }
}
