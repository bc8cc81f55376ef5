//! Sites of five antennas on a triangular lattice, after the test networks of Gomes and others (2001).
//!
//! The lattice has three colours, and each can keep to a third of the spectrum, so a plan of cost 0 exists.

use super::Recipe;
use crate::engine::Rng;
use crate::error::{Error, Result};
use crate::model::{Cell, CellId, Cost, Distance, ProblemBuilder, Requirement, Spectrum};

const ANTENNAS: usize = 5;
const CO_SITE: usize = 3;
/// Three sites' antennas, with a free channel between two sites.
const LEAST_CHANNELS: usize = 3 * (CO_SITE * (ANTENNAS - 1) + 2) - 1;

pub fn generate(recipe: Recipe) -> Result<ProblemBuilder> {
    let (count, channels) = (recipe.cells.unwrap_or(500), recipe.channels.unwrap_or(80));
    if recipe.plant && channels < LEAST_CHANNELS {
        return Err(Error::input(format!(
            "planting a plan in a lattice needs at least {LEAST_CHANNELS} channels"
        )));
    }
    let (mut builder, mut rng) = (ProblemBuilder::on(Spectrum::first(channels)?), Rng::new(recipe.seed, 0));
    builder.separations(Distance::whole(CO_SITE as u32), Distance::whole(CO_SITE as u32));
    let columns = (count.div_ceil(ANTENNAS) as f64).sqrt().ceil() as usize;
    for antenna in 0..count {
        let site = antenna / ANTENNAS;
        let (row, column) = (site / columns, site % columns);
        let cell = Cell::new(format!("B{}-{}", site + 1, antenna % ANTENNAS + 1), 1)
            .on_site(format!("B{}", site + 1));
        let id = builder.cell(Cell {
            location: Some([column as f64 + row as f64 / 2.0, (866 * row) as f64 / 1000.0]),
            ..cell
        })?;
        let earlier = [
            (column > 0).then(|| site - 1),
            (row > 0).then(|| site - columns),
            (row > 0 && column + 1 < columns).then(|| site - columns + 1),
        ];
        for other in earlier.into_iter().flatten().flat_map(|site| site * ANTENNAS..(site + 1) * ANTENNAS) {
            let co = 2 + rng.below(9);
            let [co, adjacent] = [co, 1 + rng.below(co / 2)].map(|cost| Cost::whole(cost as u64));
            builder.relate(id, CellId(other as u32), Requirement::Interference { co, adjacent })?;
        }
    }
    Ok(builder)
}
