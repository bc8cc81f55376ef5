//! Tables as people save them: any usual separator, a title above the header, and their own column names.

mod angle;
mod body;
mod columns;
mod form;
mod grid;
mod header;
mod heading;
mod headless;
mod lines;
mod marks;
mod misspelt;
mod number;
mod row;
mod values;
mod warnings;
mod workbook;
mod writer;

use std::cell::{OnceCell, RefCell};
use std::path::Path;

use csv::StringRecord;

pub use self::angle::{LATITUDE, LONGITUDE};
pub use self::columns::Column;
pub use self::form::Form;
pub use self::grid::Grid;
pub use self::heading::{channel_column, is_misspelling, letters, plain};
use self::marks::Evidence;
pub use self::number::{decimal, roughly};
pub use self::row::{Row, clean};
use self::warnings::RowWarnings;
pub use self::warnings::Tally;
pub use self::workbook::{Sheet, Workbook, is_workbook};
pub use self::writer::Writer;
use super::Source;
use crate::error::{Error, Result};
use crate::model::{Mark, Spectrum};

/// The sheets of a workbook that some reader has a use for.
const SHEETS: [&str; 10] = [
    "problem",
    "settings",
    "cells",
    "relations",
    "triples",
    "initial",
    "co",
    "adjacent",
    "separations",
    "plan",
];

/// Reads a text file, or from a workbook the first sheet with one of these names, or else its only sheet.
pub fn open(path: &Path, sheets: &[&str]) -> Result<Source> {
    open_among(path, sheets, &[])
}

/// The same, where the sheets called one of `taken` hold other tables.
pub fn open_among(path: &Path, sheets: &[&str], taken: &[&str]) -> Result<Source> {
    if !is_workbook(path) {
        return Source::read(path);
    }
    let mut book = Workbook::open(path)?;
    book.set_aside(taken);
    let mut source = book.main_sheet(sheets)?;
    source.warnings.extend(book.unread_sheets(sheets, &SHEETS));
    Ok(source)
}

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
    evidence: OnceCell<Evidence>,
    spectrum: Spectrum,
    oddities: RefCell<RowWarnings>,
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

    pub fn header(&self) -> impl Iterator<Item = &str> {
        self.header.iter().map(row::clean)
    }

    fn heading(&self, place: usize) -> &str {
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
