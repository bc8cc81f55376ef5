//! Tables as people save them: any usual separator, a title above the header, and their own column names.

mod angle;
mod columns;
mod field;
mod grid;
mod header;
mod heading;
mod lines;
mod lookalikes;
mod marks;
mod number;
mod row;
mod units;
mod values;
mod warnings;
mod workbook;
mod writer;

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeSet;

use csv::StringRecord;

pub use self::angle::{LATITUDE, LONGITUDE};
pub use self::columns::CELL_COLUMNS;
pub use self::field::clean;
pub use self::grid::Grid;
pub use self::heading::{Column, channel_column, is_misspelling, letters, plain, words};
pub use self::lookalikes::{is_about_hopping, is_no, rule_suggested_by};
pub use self::number::{decimal, roughly};
pub use self::row::Row;
pub use self::workbook::{Workbook, is_workbook, open_in};
pub use self::writer::Writer;
use super::Source;
pub use super::source::Form;
use crate::error::Error;
use crate::model::{Mark, Spectrum};

pub struct Table {
    source: Source,
    separator: u8,
    header: StringRecord,
    /// The rows up to and including the header.
    skipped: usize,
    known: Vec<Column>,
    /// Where each column that the table has stands.
    places: Vec<(&'static str, usize)>,
    renames: Vec<(String, String)>,
    /// The headings that need no warning if they are ignored.
    familiar: Vec<String>,
    /// How many fields a row needs to reach every heading, but for those of a list that may end early.
    full_width: usize,
    /// The places without a heading. The first column needs none, as it is often an index.
    blank_headings: Vec<usize>,
    stated_mark: Option<Mark>,
    mark_usage: OnceCell<MarkUsage>,
    spectrum: Spectrum,
    row_warnings: RefCell<RowWarnings>,
}

impl Table {
    /// Settles whether `1,234` and `1.234` are decimals.
    pub fn with_mark(self, stated_mark: Option<Mark>) -> Self {
        Self { stated_mark, ..self }
    }

    /// Gives the channels that the table is about, which tell whether `470,5` is one of them or two.
    pub fn with_spectrum(self, spectrum: &Spectrum) -> Self {
        Self { spectrum: spectrum.clone(), ..self }
    }

    pub fn into_source(self) -> Source {
        self.source
    }

    pub fn header(&self) -> impl Iterator<Item = &str> {
        self.header.iter().map(clean)
    }

    pub fn heading(&self, place: usize) -> &str {
        clean(self.header.get(place).unwrap_or_default())
    }

    /// An error at the header, or at the list of columns that stands for it.
    pub fn header_error(&self, cause: impl std::fmt::Display) -> Error {
        match self.is_headless() {
            true => self.source.form.error(format!("{}: {cause}", self.source.name)),
            false => self.source.error_on(self.line(&self.header), cause),
        }
    }

    pub fn error_on(&self, line: usize, cause: impl std::fmt::Display) -> Error {
        self.source.error_on(line, cause)
    }

    /// A warning about the table as a whole.
    pub fn warning(&self, what: &str) -> String {
        format!("{}: {what}", self.source.name)
    }

    /// The reader's position is that of the blank lines before a record.
    fn line(&self, record: &StringRecord) -> usize {
        let Some(position) = record.position() else { return 1 };
        let rest = &self.source.text.as_bytes()[position.byte() as usize..];
        position.line() as usize + rest.iter().take_while(|&&byte| byte == b'\n').count()
    }
}

/// What a table's unambiguous numbers show.
#[derive(Default)]
struct MarkUsage {
    /// The decimal mark, if they all have the same.
    mark: Option<Mark>,
    /// The places that hold a whole number of three digits, beside which 1.234 is likely to be a thousand.
    hundreds: BTreeSet<usize>,
}

/// The rows that have something in common.
#[derive(Clone, Copy, Default)]
pub struct Tally {
    count: usize,
    first_line: usize,
}

impl Tally {
    pub fn add(&mut self, line: usize) {
        *self =
            Self { count: self.count + 1, first_line: if self.count == 0 { line } else { self.first_line } };
    }

    /// What ends a warning about the first of them.
    pub fn in_all(self) -> String {
        if self.count > 1 { format!(" ({} rows in all)", self.count) } else { String::new() }
    }
}

/// Rows that were skipped, though they may have been meant otherwise.
#[derive(Default)]
struct RowWarnings {
    commented: Tally,
}
