//! The number of PRACH roots that each cell takes: as stated, or by its radius.

use super::columns::{RADIUS, ROOTS};
use crate::error::{Error, Result, quoted};
use crate::format::table::{Row, Table};
use crate::model::{Cell, Cost, LARGEST_RADIUS, Preamble, roots_for_radius};

/// If no radius of a table is larger, they may be in kilometres.
const MOST_KILOMETRES: f64 = LARGEST_RADIUS / 1000.0;

pub struct Roots {
    preamble: Preamble,
    /// What turns a radius into metres, if the table states its unit.
    factor: Option<f64>,
    /// The largest radius that has been read without a unit.
    largest_bare: Option<f64>,
}

impl Roots {
    pub fn new(table: &Table, preamble: Preamble) -> Result<Self> {
        let wanted = match preamble {
            Preamble::Long if !table.has(ROOTS) && !table.has(RADIUS) => "\"roots\", or \"radius\" in metres",
            Preamble::Short if !table.has(ROOTS) => "\"roots\", which the short format needs",
            _ => return Ok(Self { preamble, factor: table.factor(RADIUS), largest_bare: None }),
        };
        Err(table.header_error(format!(
            "no column says how many roots a cell takes: add a column {wanted}, name yours under [columns], or if all \
             cells take as many, give their table set = {{ roots = 10 }}"
        )))
    }

    pub fn read(&mut self, row: &Row, cell: &mut Cell) -> Result<()> {
        let most = self.preamble.roots();
        cell.roots = match row.count(ROOTS)? {
            Some(roots) if (1..=most).contains(&roots) => roots,
            Some(roots) => {
                return Err(row.error(ROOTS, format!("a cell takes 1 to {most} roots, and this is {roots}")));
            }
            None => self.by_radius(row, cell)?,
        };
        Ok(())
    }

    fn by_radius(&mut self, row: &Row, cell: &Cell) -> Result<u32> {
        let name = quoted(&cell.name);
        if self.preamble == Preamble::Short {
            return Err(row.whole_error(format!("cell {name} has no roots, which the short format needs")));
        }
        let missing = || row.whole_error(format!("cell {name} has neither roots nor a radius"));
        let radius = row.number::<Cost>(RADIUS)?.ok_or_else(missing)?.to_f64() * self.factor.unwrap_or(1.0);
        if self.factor.is_none() {
            self.largest_bare = Some(self.largest_bare.unwrap_or(0.0).max(radius));
        }
        // Exports write 0 where they know none.
        roots_for_radius(radius).filter(|_| radius > 0.0).ok_or_else(|| {
            let cause =
                format!("a radius is above 0 and at most {LARGEST_RADIUS} metres, and this is {radius}");
            row.error(RADIUS, cause)
        })
    }

    /// An error if the radii could be in kilometres, which would give every cell too few roots.
    pub fn fault(&self, table: &Table) -> Option<Error> {
        self.largest_bare.filter(|&largest| largest <= MOST_KILOMETRES).map(|largest| {
            table.header_error(format!(
                "no radius is above {largest}, so they could be metres or kilometres: end their heading in (m) or \
                 (km), or state roots"
            ))
        })
    }
}
