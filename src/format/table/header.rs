//! Makes a table of a text, by finding its header and its columns.
//!
//! Exports put titles and comments above the header, and use any separator. So each of the first rows is tried under
//! each separator, and the one that names the most known columns is the header. A table that the problem says has no
//! header gets the separator that gives most rows the stated number of fields.

use std::cell::{OnceCell, RefCell};

use csv::StringRecord;

use super::columns::locate;
use super::field::is_prose;
use super::lines::{self, Spacing};
use super::{Column, Table, clean, number};
use crate::error::Result;
use crate::format::Source;
use crate::model::{Dialect, Spectrum};

/// A row takes many times its length in memory, and even a matrix has none this long.
const LINE_MEGABYTES: usize = 4;
/// Headings are compared with each other. The widest exports of a network's parameters have about half as many.
const MOST_COLUMNS: usize = 2000;

impl Table {
    /// Finds the header: the row that names the most known columns, under any separator.
    pub fn new(source: Source, required: &[Column], optional: &[Column], dialect: &Dialect) -> Result<Self> {
        let (known, form) = ([required, optional].concat(), source.form.clone());
        let renames = if form.positions.is_some() {
            Vec::new()
        } else {
            [&form.renames[..], &dialect.renames].concat()
        };
        let places_under = |header: &StringRecord| locate(&known, header, &renames, &form);
        let merit = |header: &StringRecord| {
            let places = places_under(header);
            (required.iter().all(|column| places.iter().any(|(name, _)| *name == column.name)), places.len())
        };
        let mut table = match &form.positions {
            Some(positions) => Self::without_header(source, positions)?,
            None => Self::with_header(source, merit)?,
        };
        if !merit(&table.header).0
            && required.len() > 1
            && !table.is_headless()
            && Spacing::of(&table.source, 2, None) == Spacing::Spaces
        {
            Spacing::Spaces.apply(&mut table.source);
            table = Self::with_header(table.source, merit)?;
        }
        let (places, familiar) = (places_under(&table.header), dialect.familiar.clone());
        let mut table = Self { places, known, renames, familiar, ..table };
        table.check_width()?;
        table.check_own_names()?;
        table.check_twins()?;
        if let Some(&column) = required.iter().find(|&&column| !table.has(column)) {
            return Err(table.missing(column));
        }
        table.check_titles()?;
        required.first().into_iter().for_each(|&column| table.skip_header_that_names(column));
        Ok(table.with_mark(dialect.mark))
    }

    /// Takes the first row with the highest merit as the header, and the most fields among equals.
    pub fn with_header<M: Ord>(source: Source, merit: impl Fn(&StringRecord) -> M) -> Result<Self> {
        Self::check_lines(&source)?;
        let lines::Candidate { separator, record: header, rows, .. } = lines::find_header(&source, merit)
            .ok_or_else(|| source.error("the table is empty: it needs at least a header"))?;
        Ok(Self::under(source, separator, header, rows))
    }

    pub(super) fn check_lines(source: &Source) -> Result<()> {
        match source.text.lines().position(|line| line.len() > LINE_MEGABYTES << 20) {
            Some(index) => Err(source
                .error_on(index + 1, format!("a line of over {LINE_MEGABYTES} MB is no row of a table"))),
            None => Ok(()),
        }
    }

    fn check_width(&self) -> Result<()> {
        match self.full_width {
            ..=MOST_COLUMNS => Ok(()),
            width => Err(self.header_error(format!(
                "{width} columns are more than the limit of {MOST_COLUMNS}: delete those that are not needed"
            ))),
        }
    }

    /// Refuses a row above the header that is no title, as when a spreadsheet has sorted the header in among the rows.
    /// Such a row has numbers in the columns of numbers, or in each column the kind of text that stands below.
    fn check_titles(&self) -> Result<()> {
        let below: Vec<StringRecord> = self.body().take(lines::SAMPLE_ROWS).collect();
        let kind = |text: &str| {
            (number::roughly(text).is_some(), text.contains(' '), text.contains(char::is_numeric))
        };
        let is_data = |record: &StringRecord| {
            let filled = || record.iter().enumerate().filter(|(_, field)| !clean(field).is_empty());
            let is_like_below = |(place, field): (usize, &str)| {
                let others =
                    || below.iter().filter_map(|row| row.get(place)).filter(|other| !other.is_empty());
                others().next().is_none() || others().any(|other| kind(other) == kind(field))
            };
            let holds_numbers =
                |place| self.places.iter().any(|&(name, at)| at == place && number::is_numeric(name));
            let numbers = || filled().filter(|&(place, _)| holds_numbers(place));
            // Two fields of text are as likely a label and its value.
            let has_numbers = (numbers().next().is_some() || filled().count() >= self.full_width.max(3))
                && numbers().all(|(_, field)| number::starts_like_one(field));
            let is_whole = record.len() == self.header.len() || self.source.sheet.is_some();
            !is_prose(&record[0])
                && !record[0].trim_end().ends_with(':')
                && is_whole
                && filled().count() >= self.full_width.min(2)
                && (has_numbers && 2 * filled().count() > self.full_width || filled().all(is_like_below))
        };
        match lines::records(&self.source, self.separator).take(self.skipped.saturating_sub(1)).find(is_data) {
            Some(record) => Err(self.error_on(
                self.line(&record),
                format!(
                    "this row of data stands above the header on line {}: move the header to the top, or if this is a \
                     title, start it with \"# \"",
                    self.line(&self.header)
                ),
            )),
            None => Ok(()),
        }
    }

    /// A table in which no column is known yet.
    fn under(source: Source, separator: u8, header: StringRecord, skipped: usize) -> Self {
        let is_blank = |place: &usize| clean(&header[*place]).is_empty();
        Self {
            full_width: (0..header.len()).rfind(|place| !is_blank(place)).map_or(0, |last| last + 1),
            blank_headings: (1..header.len()).filter(is_blank).collect(),
            source,
            separator,
            header,
            skipped,
            known: Vec::new(),
            places: Vec::new(),
            renames: Vec::new(),
            familiar: Vec::new(),
            stated_mark: None,
            mark_usage: OnceCell::new(),
            spectrum: Spectrum::unlimited(),
            row_warnings: RefCell::default(),
        }
    }

    fn without_header(mut source: Source, positions: &[String]) -> Result<Self> {
        Self::check_lines(&source)?;
        let width = (!source.form.is_open_ended).then_some(positions.len());
        let separator = Spacing::of(&source, width.map_or(positions.len(), |width| width.min(2)), width)
            .apply(&mut source);
        Ok(Self { blank_headings: Vec::new(), ..Self::under(source, separator, positions.into(), 0) })
    }

    pub(super) fn is_headless(&self) -> bool {
        self.source.form.positions.is_some()
    }

    /// Passes over the first row if the table has a header after all, which calls `column` by one of its names.
    fn skip_header_that_names(&mut self, column: Column) {
        let Some(place) = self.place(column) else { return };
        self.skip_header_if(&|record| record.get(place).is_some_and(|heading| column.is_called(heading)));
    }

    /// The same for a header in any words: one that names no cell.
    pub fn skip_header_without(&mut self, is_cell: impl Fn(&str) -> bool) {
        self.skip_header_if(&|record| !record.iter().map(clean).any(&is_cell));
    }

    fn skip_header_if(&mut self, is_header: &dyn Fn(&StringRecord) -> bool) {
        if !self.is_headless() || self.skipped > 0 {
            return;
        }
        let first = (1..)
            .zip(lines::records(&self.source, self.separator))
            .find(|(_, record)| !self.is_comment(record));
        let has_no_number = |record: &StringRecord| !record.iter().map(clean).any(number::starts_like_one);
        if let Some((rows, _)) = first.filter(|(_, record)| has_no_number(record) && is_header(record)) {
            self.skipped = rows;
        }
    }
}
