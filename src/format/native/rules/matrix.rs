//! Square matrices of costs or separations.

use super::RuleReader;
use super::columns::{ADJACENT, CO};
use crate::error::Result;
use crate::format::table::{Column, Table, clean};
use crate::format::{Reading, Source};
use crate::model::{Distance, Price, Requirement};

impl RuleReader<'_> {
    /// Reads a square matrix of what `kind` would hold in a relations table.
    pub(super) fn read_matrix(&mut self, source: Source, kind: Column, reading: &mut Reading) -> Result<()> {
        let merit = |header: &csv::StringRecord| {
            let is_cell = |name: &str| self.builder.lookup(clean(name)).is_some();
            // With cells named by numbers a row of values can look like names, but it cannot hold more of them.
            header.iter().skip(1).filter(|name| is_cell(name)).collect::<std::collections::HashSet<_>>().len()
        };
        let table = Table::with_header(source, merit)?
            .with_mark(self.manifest.dialect.mark)
            .with_spectrum(&self.builder.draft.spectrum);
        table.check_unit(0, kind.name)?;
        let before = self.effective;
        let mut columns = Vec::new();
        for (place, name) in table.header().enumerate().skip(1).filter(|(_, name)| !name.is_empty()) {
            let cell = self
                .find(name)
                .map_err(|error| table.header_error(format!("column {}: {error}", place + 1)))?;
            columns.extend(cell.map(|cell| (place, cell)));
        }
        if let Some(first) = table.header().next().and_then(|name| self.builder.lookup(name))
            && columns.iter().all(|&(_, cell)| cell != first)
        {
            return Err(table.header_error("the header needs a corner field above the names of the rows"));
        }
        table.for_each_row(|row| {
            if self.is_commented_out(row) {
                return Ok(());
            }
            let Some(from) = self.find(row.field(0)).map_err(|error| row.error_in(0, error))? else {
                return Ok(());
            };
            columns.iter().try_for_each(|&(place, to)| {
                let added = match kind {
                    CO => self.interfere(from, to, [row.share_at(place)?, None]),
                    ADJACENT => self.interfere(from, to, [None, row.share_at(place)?]),
                    _ => match row.read_at(place, str::parse)? {
                        None | Some(Distance::ZERO) => Ok(()),
                        Some(distance) => {
                            self.require(from, to, Requirement::Separation(distance, Price::Hard))
                        }
                    },
                };
                added.map_err(|error| row.error_in(place, error))
            })
        })?;
        self.close(&table, before, reading);
        Ok(())
    }
}
