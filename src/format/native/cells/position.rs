//! Where a cell stands. Only an estimate or a plan of codes depends on that, so only then does it have to be sound.

use super::columns::{LAT, LON, X, Y};
use crate::error::{Error, Result, quoted};
use crate::format::Reading;
use crate::format::benchmark::scenario::coordinate;
use crate::format::table::{Column, LATITUDE, LONGITUDE, Row, Table, Tally, decimal};
use crate::model::{Cell, Codes, Problem, is_on_earth};

/// No map has larger coordinates, even in millimetres.
const FARTHEST: f64 = 1e12;
/// A network that has no other cell within this many degrees does not reach longitude 0 on the equator.
const AROUND_ZERO: f64 = 1.0;
/// No national grid has a northing of more metres.
const LARGEST_NORTHING: f64 = 1e7;
const MILLIONTH: f64 = 1e-6;

pub struct Positions {
    /// Whether distances follow from `lon` and `lat`. Beside `x` and `y` in metres, those only serve maps.
    is_geographic: bool,
    /// The key of the problem that needs them, if any does.
    needed_by: Option<&'static str>,
    /// What turns `x`, `y`, `lon` and `lat` into metres and degrees, where their headings state a unit.
    factors: [Option<f64>; 4],
    /// The error for an `x` and `y` that seem to be degrees.
    in_degrees: Option<Error>,
    halves: Tally,
    off_earth: Tally,
    /// The error for the first cell at 0, 0, which is what many databases hold for an unknown place.
    at_zero: Option<Error>,
}

impl Positions {
    pub fn new(table: &Table, is_estimated: bool, codes: Option<Codes>) -> Result<Self> {
        let reuse_distance = codes.and_then(|codes| codes.reuse_distance).map(|_| "reuse_distance");
        let needed_by = is_estimated.then_some("[estimate]").or(reuse_distance);
        let needs_metres = is_estimated || codes.is_some();
        let factors = [X, Y, LON, LAT]
            .map(|column| table.factor(column).filter(|_| needs_metres || ![X, Y].contains(&column)));
        let seem_degrees = table.factor(X).is_none() && seem_degrees(table);
        let lacks_x = || table.place(X).is_none_or(|place| table.values(place).next().is_none());
        let is_geographic = table.has(LON) && (seem_degrees || lacks_x());
        let in_degrees = (seem_degrees && needs_metres && !is_geographic).then(|| {
            let [x, y] = [X, Y].map(|axis| quoted(table.place(axis).map_or("", |place| table.heading(place))));
            table.header_error(format!(
                "{x} and {y} look like degrees, and would be read as metres: state lon = {x} and lat = {y} under \
                 [columns], or put their unit in the headings, as in \"x (km)\""
            ))
        });
        let (halves, off_earth) = Default::default();
        let positions =
            Self { is_geographic, needed_by, factors, in_degrees, halves, off_earth, at_zero: None };
        if let Some(key) = needed_by.filter(|_| !positions.axes().into_iter().all(|axis| table.has(axis))) {
            return Err(table.header_error(format!(
                "{key} needs the coordinates of the cells: add the columns lon and lat, or x and y, or name yours \
                 under [columns]"
            )));
        }
        Ok(positions)
    }

    fn axes(&self) -> [Column; 2] {
        if self.is_geographic { [LON, LAT] } else { [X, Y] }
    }

    fn coordinates(&self, row: &Row, in_degrees: bool) -> Result<[Option<f64>; 2]> {
        let [x, y, lon, lat] = self.factors;
        let scaled =
            |value: Option<f64>, factor: Option<f64>| value.map(|value| value * factor.unwrap_or(1.0));
        Ok(match in_degrees {
            true => [scaled(row.angle(LON, LONGITUDE)?, lon), scaled(row.angle(LAT, LATITUDE)?, lat)],
            false => [scaled(row.read(X, coordinate)?, x), scaled(row.read(Y, coordinate)?, y)],
        })
    }

    pub fn read(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        if !self.is_geographic
            && let Ok([Some(east), Some(north)]) = self.coordinates(row, true)
        {
            cell.geographic = Some([east, north]);
        }
        let [east, north] = self.coordinates(row, self.is_geographic)?;
        let Some(at) = east.zip(north).map(<[f64; 2]>::from) else {
            if let Some(key) = self.needed_by {
                let cause = format!("cell {} has no coordinates, and {key} needs them", quoted(&cell.name));
                return Err(row.error(self.axes()[usize::from(east.is_some())], cause));
            }
            if east.or(north).is_some() {
                self.halves.add(row.line());
            }
            return Ok(());
        };
        if let Some(key) = self.needed_by {
            self.check(row, at, key)?;
        } else if self.is_geographic && !is_on_earth(at) {
            self.off_earth.add(row.line());
        }
        *(if self.is_geographic { &mut cell.geographic } else { &mut cell.location }) = Some(at);
        Ok(())
    }

    fn check(&mut self, row: &Row, at @ [east, north]: [f64; 2], key: &str) -> Result<()> {
        if self.is_geographic && !is_on_earth(at) {
            let remedy = match at.map(f64::abs) {
                _ if is_on_earth([north, east]) => "are they swapped?",
                [_, north] if north < LARGEST_NORTHING => {
                    "if they are metres, name them x and y under [columns], and if they are millionths of a degree, \
                     add \"(microdegrees)\" to their headings"
                }
                _ if is_on_earth(at.map(|angle| angle * MILLIONTH)) => {
                    "if they are millionths of a degree, add \"(microdegrees)\" to their headings"
                }
                _ => "convert them to degrees",
            };
            return Err(row.whole_error(format!(
                "longitude {east} and latitude {north} are no place on earth: {remedy}"
            )));
        }
        if east.abs().max(north.abs()) > FARTHEST {
            return Err(row.whole_error(format!("a coordinate is beyond the limit of {FARTHEST:e}")));
        }
        if self.is_geographic && at == [0.0; 2] && self.at_zero.is_none() {
            let cause = format!(
                "longitude 0 and latitude 0 are far from all other cells: {key} needs the true coordinates"
            );
            self.at_zero = Some(row.whole_error(cause));
        }
        Ok(())
    }

    /// Lays the cells out on a plane.
    pub fn finish(self, table: &Table, problem: &mut Problem, reading: &mut Reading) -> Result<()> {
        let others = problem.cells.iter().filter_map(|cell| cell.geographic).filter(|&at| at != [0.0; 2]);
        let nearest = others.map(|[east, north]| east.abs().max(north.abs())).reduce(f64::min);
        if let Some(error) = self.at_zero.filter(|_| nearest.is_none_or(|away| away > AROUND_ZERO)) {
            return Err(error);
        }
        reading.faults.extend(self.in_degrees);
        let off_earth = "lon and lat are no degrees, so maps will be wrong: if they are millionths of a degree, add \
                         \"(microdegrees)\" to their headings";
        reading.warnings.extend(table.warning_on(self.off_earth, off_earth));
        reading
            .warnings
            .extend(table.warning_on(self.halves, "ignored a position that has only one coordinate"));
        problem.geographic = self.is_geographic;
        if self.is_geographic {
            problem.project();
        }
        Ok(())
    }
}

/// Whether `x` and `y` have fractions, and are all small enough for angles. As metres, no network is that small.
fn seem_degrees(table: &Table) -> bool {
    let mut has_fractions = false;
    let mut is_angle = |value: String| {
        decimal(&value).is_some_and(|number| {
            has_fractions |= number.fract() != 0.0;
            is_on_earth([number, 0.0])
        })
    };
    [X, Y].iter().all(|&axis| table.place(axis).is_some_and(|place| table.values(place).all(&mut is_angle)))
        && has_fractions
}
