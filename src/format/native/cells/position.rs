//! Where a cell stands. Only an estimate or a reuse distance depends on that, so only then does it have to be sound.

use super::columns::{LAT, LON, X, Y};
use crate::error::{Error, Result, quoted};
use crate::format::benchmark::scenario::coordinate;
use crate::format::table::{Column, LATITUDE, LONGITUDE, Row, Table, Tally};
use crate::model::{Cell, Problem, is_on_earth};

/// No map has larger coordinates, even in millimetres.
const FARTHEST: f64 = 1e12;
/// A network that has no other cell within this many degrees does not reach longitude 0 on the equator.
const AROUND_ZERO: f64 = 1.0;

pub struct Positions {
    is_geographic: bool,
    /// The key of the problem that needs them, if any does.
    needed_by: Option<&'static str>,
    halves: Tally,
    off_earth: Tally,
    /// The error for the first cell at 0, 0, which is what many databases hold for an unknown place.
    at_zero: Option<Error>,
}

impl Positions {
    pub fn new(table: &Table, needed_by: Option<&'static str>) -> Result<Self> {
        let is_geographic = !table.has(X) && table.has(LON);
        let (halves, off_earth) = Default::default();
        let positions = Self { is_geographic, needed_by, halves, off_earth, at_zero: None };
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

    pub fn read(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        let (east, north) = match self.is_geographic {
            true => (row.angle(LON, LONGITUDE)?, row.angle(LAT, LATITUDE)?),
            false => (row.read(X, coordinate)?, row.read(Y, coordinate)?),
        };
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
            return Err(row.whole_error(format!(
                "longitude {east} and latitude {north} are no place on earth: are they swapped, or are they x and y?"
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
    pub fn finish(&mut self, problem: &mut Problem) -> Result<()> {
        let others = problem.cells.iter().filter_map(|cell| cell.geographic).filter(|&at| at != [0.0; 2]);
        let nearest = others.map(|[east, north]| east.abs().max(north.abs())).reduce(f64::min);
        if let Some(error) = self.at_zero.take().filter(|_| nearest.is_none_or(|away| away > AROUND_ZERO)) {
            return Err(error);
        }
        problem.geographic = self.is_geographic;
        problem.project();
        Ok(())
    }

    pub fn warnings(&self, table: &Table) -> impl Iterator<Item = String> {
        [
            table.warning_on(self.halves, "ignored a position that has only one coordinate"),
            table.warning_on(self.off_earth, "lon and lat are no place on earth, so maps will be wrong"),
        ]
        .into_iter()
        .flatten()
    }
}
