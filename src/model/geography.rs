//! From longitudes and latitudes to a plane.

use libm::{asinh, atan2, cos, sin, tan};

use super::Cell;

/// The mean radius, in metres.
const EARTH_RADIUS: f64 = 6_371_000.0;
/// The projection has no place for the poles.
const HIGHEST_LATITUDE: f64 = 89.0;

/// Whether these can be a longitude and a latitude. Some tools count longitudes from 0 to 360.
pub fn is_on_earth([longitude, latitude]: [f64; 2]) -> bool {
    (-180.0..=360.0).contains(&longitude) && latitude.abs() <= 90.0
}

/// A longitude and a latitude as a point in space, in metres from the middle of the earth.
pub fn in_space(at: [f64; 2]) -> [f64; 3] {
    let [longitude, latitude] = at.map(f64::to_radians);
    [cos(latitude) * cos(longitude), cos(latitude) * sin(longitude), sin(latitude)]
        .map(|part| EARTH_RADIUS * part)
}

/// Gives each cell with a longitude and a latitude its location, in metres from the middle of the network.
///
/// The projection is Mercator's, so north is up everywhere and azimuths stay true. So do distances at the middle
/// latitude, and 100 km from there they are about 2% off. Numbers that are no degrees are taken as they stand.
pub fn project(cells: &mut [Cell]) {
    let places = || cells.iter().filter_map(|cell| cell.geographic);
    let are_degrees = places().all(is_on_earth);
    let radians = |[longitude, latitude]: [f64; 2]| {
        [longitude, latitude.clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE)].map(f64::to_radians)
    };
    let sum = |part: fn([f64; 2]) -> f64| places().map(radians).map(part).sum::<f64>();
    // The mean of directions, since a network may lie across the date line.
    let meridian = atan2(sum(|at| sin(at[0])), sum(|at| cos(at[0])));
    let parallel = sum(|at| at[1]) / places().count().max(1) as f64;
    let on_plane = |[longitude, latitude]: [f64; 2]| {
        let east = atan2(sin(longitude - meridian), cos(longitude - meridian));
        let north = asinh(tan(latitude)) - asinh(tan(parallel));
        [east, north].map(|angle| angle * EARTH_RADIUS * cos(parallel))
    };
    for cell in cells {
        let projected = cell.geographic.map(|at| if are_degrees { on_plane(radians(at)) } else { at });
        cell.location = projected.or(cell.location);
    }
}

#[cfg(test)]
mod tests {
    use crate::model::{Cell, ProblemBuilder};

    fn offset(from: [f64; 2], to: [f64; 2]) -> [f64; 2] {
        let mut builder = ProblemBuilder::new([]);
        for (name, at) in [("from", from), ("to", to)] {
            builder.cell(Cell { geographic: Some(at), ..Cell::new(name, 1) }).unwrap();
        }
        builder.draft.project();
        let [from, to] = [0, 1].map(|cell| builder.draft.cells[cell].location.unwrap());
        [0, 1].map(|axis| (to[axis] - from[axis]).round())
    }

    #[test]
    fn a_hundredth_of_a_degree_has_its_length_in_metres() {
        assert_eq!(offset([10.0, 60.0], [10.0, 60.01]), [0.0, 1112.0]);
        assert_eq!(offset([10.0, 60.0], [10.01, 60.0]), [556.0, 0.0]);
        assert_eq!(offset([179.995, -60.0], [-179.995, -60.0]), [556.0, 0.0]);
    }
}
