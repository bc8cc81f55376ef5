//! A plan for GIS programs: each cell as a shape in longitude and latitude, with its figures.

use serde_json::{Value, json};

use super::geometry::{Point, Sector, Shape, Symbol, symbols};
use super::review::Review;
use super::sheet::{Field, Sheet};
use crate::model::Problem;

/// Along a meridian, on a sphere of the Earth's mean radius.
const METRES_PER_DEGREE: f64 = 111_195.0;
/// The most that a mast's sectors reach, in metres, however far it is from the others.
const LONGEST_REACH: f64 = 1500.0;
/// The degrees of an arc that one straight edge stands for.
const ARC_STEP: f64 = 15.0;
/// Coordinates are rounded to seven decimals, which is about a centimetre.
const ROUNDING: f64 = 1e7;

pub enum Outline {
    /// A closed ring that runs anticlockwise, as both formats ask.
    Area(Vec<Point>),
    Line(Vec<Point>),
}

/// For each cell, if it or its site has a latitude and a longitude.
pub fn outlines(problem: &Problem) -> Vec<Option<Outline>> {
    let symbols = symbols(problem);
    let place = |symbol: &Symbol| problem.cell(symbol.located_by?).geographic;
    let outline = |symbol: &Symbol| {
        let [longitude, latitude] = place(symbol)?;
        let at = [within_half_a_turn(longitude), latitude];
        Some(match symbol.shape {
            Shape::Sector(sector) => Outline::Area(ring(at, sector, symbol.radius.min(LONGEST_REACH))),
            Shape::Link(link) => {
                let far = place(&symbols[link.partner.index()])?;
                let far = [at[0] + within_half_a_turn(far[0] - at[0]), far[1]];
                Outline::Line([at, link.middle(at, far)].map(written).into())
            }
        })
    };
    symbols.iter().map(outline).collect()
}

fn ring(centre: Point, Sector { bearing, width, inner, outer }: Sector, radius: f64) -> Vec<Point> {
    let steps = (width / ARC_STEP).ceil() as u32;
    // Bearings run clockwise, so an anticlockwise arc starts at the highest.
    let arc = |share: f64| {
        let angle = move |step: u32| bearing + width * (0.5 - f64::from(step) / f64::from(steps));
        (0..=steps).map(move |step| written(towards(centre, angle(step), share * radius)))
    };
    let mut ring: Vec<Point> = arc(outer).collect();
    if inner > 0.0 {
        ring.extend(arc(inner).rev());
    } else if width < 360.0 {
        ring.push(written(centre));
    } else {
        ring.pop();
    }
    ring.push(ring[0]);
    ring
}

/// Over the length of a sector, the Earth is flat.
fn towards([longitude, latitude]: Point, bearing: f64, metres: f64) -> Point {
    let ((east, north), degrees) = (bearing.to_radians().sin_cos(), metres / METRES_PER_DEGREE);
    [longitude + east * degrees / latitude.to_radians().cos(), latitude + north * degrees]
}

fn within_half_a_turn(degrees: f64) -> f64 {
    if degrees.abs() <= 180.0 { degrees } else { (degrees + 180.0).rem_euclid(360.0) - 180.0 }
}

/// A shape ends at the antimeridian, as one that crossed it would be drawn right round the globe.
fn written([longitude, latitude]: Point) -> Point {
    [longitude.clamp(-180.0, 180.0), latitude.clamp(-90.0, 90.0)]
        .map(|degrees| (degrees * ROUNDING).round() / ROUNDING)
}

/// Every cell says whether its figures rest on an estimate, since a layer is soon parted from its file's notes.
pub fn attributes(review: &Review) -> Sheet {
    review
        .cell_sheet(|burden| burden.cost)
        .with_column("estimated", std::iter::repeat(Field::Flag(review.results.estimated)))
}

/// GeoJSON by RFC 7946, a feature to a line. The whole plan's figures are in the foreign member `results`,
/// which GIS programs pass over.
pub fn geojson(review: &Review) -> String {
    let problem = review.audit.problem;
    let feature = |(outline, properties): (Option<Outline>, Value)| {
        let geometry = outline.map(|outline| match outline {
            Outline::Area(ring) => json!({ "type": "Polygon", "coordinates": [ring] }),
            Outline::Line(line) => json!({ "type": "LineString", "coordinates": line }),
        });
        json!({ "type": "Feature", "properties": properties, "geometry": geometry }).to_string()
    };
    let features: Vec<String> =
        outlines(problem).into_iter().zip(attributes(review).objects()).map(feature).collect();
    let results = review.live.as_ref().map_or_else(|| review.results.json(), |live| live.diff.outcome_json());
    format!(
        "{{\"type\":\"FeatureCollection\",\"generator\":\"freqplan\",\"name\":{},\"results\":{},\"features\":[\n{}\n]}}\n",
        json!(problem.name),
        Value::from(results),
        features.join(",\n")
    )
}
