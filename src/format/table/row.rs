//! The rows under a table's header, and the fields of each.

use std::fmt::Display;

use csv::StringRecord;

use super::field::{is_error_value, is_unit};
use super::{CELL_COLUMNS, Column, RowWarnings, Table, clean, lines, number};
use crate::error::{Error, Result};

/// Reading stops at this many errors.
const MOST_ERRORS: usize = 20;
/// What joins the fields of a name that is made of several columns.
const BETWEEN_PARTS: &str = "-";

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
            field(place).is_empty() || is_unit(field(place)) || self.header().nth(place) == Some(field(place))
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
        self.read_rows(&mut read)
    }

    fn read_rows(&self, read: &mut dyn FnMut(&Row) -> Result<()>) -> Result<()> {
        *self.row_warnings.borrow_mut() = RowWarnings::default();
        let percentages = self.check_units()?;
        let has_parts = |name: &&str| self.places.iter().filter(|(other, _)| other == name).count() > 1;
        let in_parts: Vec<&str> = CELL_COLUMNS.into_iter().chain(["site"]).filter(has_parts).collect();
        let of_channels: Vec<usize> =
            self.places.iter().map(|&(_, place)| place).filter(|&place| self.holds_channels(place)).collect();
        let row = |record| Row::new(self, record, [&percentages, &of_channels], &in_parts);
        if self.is_matrix() {
            row(self.header.clone())?;
        }
        let units = self.units();
        let rows = self.under_header().filter(|record| Some(record) != units.as_ref()).map(|record| {
            if self.is_comment(&record) {
                self.note_comment(&record);
                return Ok(());
            }
            read(&row(record)?)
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

pub struct Row<'a> {
    pub(super) table: &'a Table,
    pub(super) record: StringRecord,
    /// The places whose headings say that they are in per cent.
    pub(super) percentages: &'a [usize],
    /// The places that hold channels or codes.
    of_channels: &'a [usize],
    /// The names that are made of several columns, each after its column's proper name.
    joined: Vec<(&'static str, String)>,
}

impl<'a> Row<'a> {
    fn new(
        table: &'a Table,
        record: StringRecord,
        [percentages, of_channels]: [&'a [usize]; 2],
        in_parts: &[&'static str],
    ) -> Result<Self> {
        let mut row = Self { table, record, percentages, of_channels, joined: Vec::new() };
        row.check_fields()?;
        row.check_values()?;
        row.joined = in_parts.iter().map(|&name| Ok((name, row.join(name)?))).collect::<Result<_>>()?;
        Ok(row)
    }

    /// A name from its parts. It is blank if they all are.
    fn join(&self, name: &str) -> Result<String> {
        let mut places =
            self.table.places.iter().filter(|(other, _)| *other == name).map(|&(_, place)| place);
        let parts: Vec<&str> = places.clone().map(|place| self.field(place)).collect();
        match places.find(|&place| self.field(place).is_empty()) {
            Some(_) if parts.concat().is_empty() => Ok(String::new()),
            Some(place) => Err(self.error_in(place, "this part of the name is missing")),
            None => Ok(parts.join(BETWEEN_PARTS)),
        }
    }

    /// Refuses a row that its separators or quotes have split wrongly, which a sheet's cannot be.
    fn check_fields(&self) -> Result<()> {
        let (width, separator) = (self.table.header.len(), char::from(self.table.separator));
        if self.table.source.sheet.is_none()
            && !self.table.source.form.is_open_ended
            && (width..self.record.len()).any(|place| !self.field(place).is_empty())
        {
            let cause = match self.table.is_headless() {
                true => format!(
                    "where the problem lists {width} columns: list them all, with \"\" for one to pass over, or"
                ),
                false => format!("under a header of {width}:"),
            };
            return Err(self.whole_error(format!(
                "{} fields {cause} put quotes around any value with a {separator:?} in it",
                self.record.len()
            )));
        }
        let holds_rows = |field: &str| {
            field.lines().filter(|line| line.matches(separator).count() + 1 >= width).count() > 1
        };
        if self.record.as_slice().contains('\n') && self.record.iter().any(holds_rows) {
            return Err(self.whole_error("a quote that opens here is not closed on its line"));
        }
        let (table, full_width) = (self.table, self.table.full_width);
        if self.record.len() < full_width
            && table.source.sheet.is_none()
            && !table.is_headless()
            && !table.is_matrix()
        {
            return Err(self.whole_error(format!(
                "fewer fields than the header's {full_width}, so a value may have slipped into the wrong column: write \
                 a {separator:?} for each blank field, or remove the row if it is a total or a remark"
            )));
        }
        let mut unheaded = table.blank_headings.iter().copied().chain(width..self.record.len());
        if let Some(place) =
            unheaded.find(|&place| !table.source.form.is_open_ended && !self.field(place).is_empty())
        {
            return Err(self.whole_error(format!(
                "column {} has a value and no heading: give it one, or clear it",
                place + 1
            )));
        }
        Ok(())
    }

    /// Refuses what a spreadsheet has left in place of a value, in any column that is read.
    fn check_values(&self) -> Result<()> {
        let is_read = |place: usize| {
            self.table.is_matrix()
                || self.table.source.form.is_open_ended
                || self.table.is_claimed(place) && !self.table.is_detail(place)
        };
        let mut faults = self.table.source.sheet.iter().flat_map(|sheet| sheet.faults(self.line()));
        if let Some((place, fault)) = faults.find(|&(place, _)| is_read(place) && !self.lacks_channel(place))
        {
            return Err(self.error_in(place, fault));
        }
        let suspects = if self.record.as_slice().contains('#') { 0..self.record.len() } else { 0..0 };
        match suspects.into_iter().find(|&place| is_error_value(self.field(place)) && is_read(place)) {
            Some(place) => Err(self.error_in(
                place,
                format!(
                    "{} is a spreadsheet's error value: mend its formula, or clear it",
                    self.field(place)
                ),
            )),
            None => Ok(()),
        }
    }

    /// Whether a look-up of a live channel or code found none, as it does for a new cell.
    fn lacks_channel(&self, place: usize) -> bool {
        self.of_channels.contains(&place)
            && self.record.get(place).is_some_and(|field| number::is_not_available(field.trim_ascii()))
    }

    pub fn line(&self) -> usize {
        self.table.line(&self.record)
    }

    #[cold]
    pub fn whole_error(&self, cause: impl Display) -> Error {
        self.table.source.error_on(self.line(), cause)
    }

    #[cold]
    pub fn error_in(&self, place: usize, cause: impl Display) -> Error {
        self.locate(place, &cause)
    }

    fn locate(&self, place: usize, cause: &dyn Display) -> Error {
        let form = &self.table.source.form;
        match form.constant(place) {
            Some((name, _)) => form.error(format!("set: {name}: {cause}")),
            None => {
                self.whole_error(format!("column {} ({}): {cause}", place + 1, self.table.heading(place)))
            }
        }
    }

    #[cold]
    pub fn error(&self, column: Column, cause: impl Display) -> Error {
        match self.table.place(column) {
            Some(place) => self.error_in(place, cause),
            None => self.whole_error(cause),
        }
    }

    /// Whether the line has no separator at all, though the header has several.
    pub fn is_lone_field(&self) -> bool {
        self.record.len() == 1 && self.table.header.len() > 2 && self.table.source.sheet.is_none()
    }

    /// How many fields are not blank.
    pub fn filled(&self) -> usize {
        self.record.iter().filter(|field| !clean(field).is_empty()).count()
    }

    /// Skips a row that starts with `#` as a comment, unless that is part of a name. Says whether it did.
    pub fn skip_as_comment(&self, is_name: impl FnOnce(&str) -> bool) -> bool {
        let is_comment = self.record[0].trim_ascii_start().starts_with('#') && !is_name(self.field(0));
        if is_comment {
            self.table.note_comment(&self.record);
        }
        is_comment
    }

    pub fn field(&self, place: usize) -> &str {
        match self.record.get(place) {
            Some(_) if self.lacks_channel(place) => "",
            Some(field) => clean(field),
            None => self.table.source.form.constant(place).map_or("", |(_, value)| value),
        }
    }

    /// The fields from a place to the end of the row.
    pub fn fields_from(&self, place: usize) -> impl Iterator<Item = &str> {
        self.record.iter().skip(place).map(clean)
    }

    /// The text in a column, unless it is blank or the table lacks the column.
    pub fn text(&self, column: Column) -> Option<&str> {
        let text = match self.joined.iter().find(|(name, _)| *name == column.name) {
            Some((_, joined)) => joined,
            None => self.field(self.table.place(column)?),
        };
        Some(text).filter(|text| !text.is_empty())
    }

    /// The same, unless it only says that there is none.
    pub fn value(&self, column: Column) -> Option<&str> {
        self.text(column).filter(|text| !number::is_blank(text))
    }

    /// The same for a name, which NA could be.
    pub fn label(&self, column: Column) -> Option<&str> {
        self.text(column).filter(|text| !number::is_blank(text) || text.eq_ignore_ascii_case("na"))
    }

    pub fn name(&self, column: Column) -> Result<&str> {
        match self.text(column) {
            Some(name) if name.contains('\n') && name.contains(char::from(self.table.separator)) => {
                Err(self.error(column, "a quote that opens here is not closed on its line"))
            }
            name => name.ok_or_else(|| self.error(column, "a name is missing")),
        }
    }
}
