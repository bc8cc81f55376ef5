//! The rows under a table's header.

use csv::StringRecord;

use super::warnings::RowWarnings;
use super::{Row, Table, clean, lines, number};
use crate::error::{Error, Result};

/// Reading stops at this many errors.
const MOST_ERRORS: usize = 20;

impl Table {
    /// The rows under the header, comments included. Exports that come in pages repeat their header.
    fn under_header(&self) -> impl Iterator<Item = StringRecord> {
        lines::records(&self.source, self.separator)
            .skip(self.skipped)
            .filter(|record| *record != self.header)
    }

    pub(super) fn is_comment(&self, record: &StringRecord) -> bool {
        let is_open = self.source.form.is_open_ended && record.len() > self.header.len();
        lines::is_comment(record, if is_open { record.len() } else { self.header.len() })
    }

    /// The row of units under the header. It has to be one that could not be read as data, since `m` may be a name.
    pub(super) fn units(&self) -> Option<StringRecord> {
        let record = self.under_header().find(|record| !self.is_comment(record))?;
        let field = |place| clean(record.get(place).unwrap_or(""));
        // A heading that is merged down into the row stands in it too.
        let fits = |place| {
            field(place).is_empty()
                || lines::is_unit(field(place))
                || self.header().nth(place) == Some(field(place))
        };
        let spoils = |&(name, place): &(&str, usize)| match number::is_numeric(name) {
            true => !number::is_blank(field(place)),
            false => name == self.known[0].name && field(place).is_empty(),
        };
        (self.places.iter().any(spoils) && (0..record.len()).all(fits)).then_some(record)
    }

    /// The rows of data.
    pub(super) fn body(&self) -> impl Iterator<Item = StringRecord> {
        let units = self.units();
        self.under_header().filter(move |record| !self.is_comment(record) && Some(record) != units.as_ref())
    }

    /// Reads every row, and reports all their errors together.
    pub fn for_each_row(&self, mut read: impl FnMut(&Row) -> Result<()>) -> Result<()> {
        *self.oddities.borrow_mut() = RowWarnings::default();
        if self.is_matrix() {
            Row::new(self, self.header.clone())?;
        }
        let units = self.units();
        let rows = self.under_header().filter(|record| Some(record) != units.as_ref()).map(|record| {
            if self.is_comment(&record) {
                self.note_comment(&record);
                return Ok(());
            }
            self.note_shape(&record);
            read(&Row::new(self, record)?)
        });
        let mut errors: Vec<String> =
            rows.filter_map(Result::err).take(MOST_ERRORS).map(|error| error.to_string()).collect();
        // A constant that is wrong is so on every row.
        errors.dedup();
        if errors.len() == MOST_ERRORS {
            errors.push(format!("{}: stopped after {MOST_ERRORS} errors", self.source.name));
        }
        if errors.is_empty() { Ok(()) } else { Err(Error::input(errors.join("\n"))) }
    }
}
