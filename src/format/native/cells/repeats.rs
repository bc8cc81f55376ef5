//! Rows that repeat a name. A site database has a row for each antenna, and a cell may have several.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::columns::{AZIMUTH, BEAMWIDTH, HEIGHT};
use crate::error::{Result, quoted};
use crate::format::plan::CELL;
use crate::format::table::{Row, Table};
use crate::model::{Cell, ProblemBuilder};

pub struct Repeats {
    /// The places in which the rows of one cell agree: all that are read, now or in a plan, but for the antenna's.
    places: Vec<usize>,
    /// For each cell, a hash of those fields.
    hashes: Vec<u64>,
}

impl Repeats {
    pub fn new(table: &Table, plan_columns: &[usize]) -> Self {
        let of_antenna = [AZIMUTH, BEAMWIDTH, HEIGHT].map(|column| table.place(column));
        let read = (0..table.header().count())
            .filter(|&place| table.is_claimed(place) && !of_antenna.contains(&Some(place)));
        Self { places: read.chain(plan_columns.iter().copied()).collect(), hashes: Vec::new() }
    }

    /// Adds the cell of a row, or a further antenna to the cell of its name. Says whether the cell is new.
    pub fn add(&mut self, row: &Row, cell: Cell, builder: &mut ProblemBuilder) -> Result<bool> {
        let mut hasher = DefaultHasher::new();
        self.places.iter().for_each(|&place| row.field(place).hash(&mut hasher));
        let Some(id) = builder.lookup(&cell.name) else {
            builder.cell(cell).map_err(|error| row.error(CELL, error))?;
            self.hashes.push(hasher.finish());
            return Ok(true);
        };
        let first = &mut builder.draft.cells[id.index()];
        if self.hashes[id.index()] != hasher.finish()
            || cell.azimuth.is_none()
            || first.azimuth == cell.azimuth
        {
            return Err(row.error(
                CELL,
                format!(
                    "duplicate cell {}: remove the row, or if it takes several columns to name a cell, list them \
                     under [columns], as in cell = [\"Site\", \"Sector\"]",
                    quoted(&cell.name)
                ),
            ));
        }
        // A cell has one beam, and only the full circle is sure to cover those of all its antennas.
        first.azimuth = None;
        Ok(false)
    }
}
