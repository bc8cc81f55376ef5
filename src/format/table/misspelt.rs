//! Columns that were meant to be read, and whose loss would change the answer.

use super::heading::{is_misspelling, without_number};
use super::{Column, Table, clean, number, plain};
use crate::error::{Result, quoted};

impl Table {
    /// Refuses an ignored column that has values, and whose heading is nearly that of one of `columns` which is absent.
    pub fn refuse_misspelt(&self, columns: &[Column]) -> Result<()> {
        for (place, heading) in self.header().enumerate().filter(|&(place, _)| !self.is_claimed(place)) {
            let is_meant = |column: &&Column| {
                let name = self.own_name(column.name).unwrap_or(column.name);
                !self.has(**column)
                    && (is_misspelling(heading, name) || without_number(heading) == plain(name))
            };
            if let Some(column) =
                columns.iter().find(is_meant).filter(|_| !heading.is_empty() && self.has_values(place))
            {
                let (name, heading) = (column.name, quoted(heading));
                return Err(self.header_error(format!(
                    "column {} is headed {heading} (did you mean {name:?}?), and ignoring it could change the answer: \
                     state {name} = {heading} under [columns], or if it is something else, give it another heading",
                    place + 1
                )));
            }
        }
        Ok(())
    }

    /// A warning for each of `columns` that the problem has its own name for, and that the table lacks.
    pub fn absent_own_names(&self, columns: &[Column]) -> Vec<String> {
        let warn =
            |column: &Column| {
                let own = quoted(self.own_name(column.name).filter(|_| !self.has(*column))?);
                Some(self.warning(&format!(
                    "[columns] states {} = {own}, but there is no such column",
                    column.name
                )))
            };
        columns.iter().filter_map(warn).collect()
    }

    fn has_values(&self, place: usize) -> bool {
        self.body().any(|record| record.get(place).is_some_and(|field| !number::is_blank(clean(field))))
    }
}
