//! A table about which nothing is known yet, not even whether it has a header.

use std::path::Path;

use csv::StringRecord;
use encoding_rs::Encoding;

use super::field::{is_prose, is_unit};
use super::lines::{self, Spacing};
use super::{Table, Workbook, clean, is_workbook, number};
use crate::error::Result;
use crate::format::Source;

const SAMPLE_ROWS: usize = 2000;

pub struct Grid {
    source: Source,
    separator: u8,
    /// The rows before the first one of data, comments aside.
    skipped: usize,
    /// The sheet's name, if it is one of a workbook.
    pub sheet: Option<String>,
    /// The first row under any titles, which may be a header.
    pub first: Vec<String>,
    /// The header, or else a comment that has as many fields, or else nothing.
    pub headings: Vec<String>,
    pub has_header: bool,
    /// The first rows of data.
    pub sample: Vec<Vec<String>>,
}

fn fields(record: &StringRecord) -> Vec<String> {
    record.iter().map(|field| clean(field).into()).collect()
}

/// `#1` may be a name.
fn is_comment(record: &StringRecord) -> bool {
    let rest = clean(&record[0]).strip_prefix('#');
    is_prose(&record[0]) || rest.is_some_and(|rest| !rest.starts_with(char::is_numeric))
}

fn filled(row: &[String]) -> usize {
    row.iter().filter(|field| !field.is_empty()).count()
}

impl Grid {
    /// The table in a text file, or one for each visible sheet of a workbook that has anything in it.
    pub fn read_all(path: &Path, encoding: Option<&'static Encoding>) -> Result<Vec<Self>> {
        if !is_workbook(path) {
            return Ok(vec![Self::new(Source::read_in(path, encoding)?, None)?]);
        }
        let mut book = Workbook::open(path)?;
        book.visible_sheets()
            .into_iter()
            .map(|name| Self::new(book.named_sheet(&name)?, Some(name)))
            .collect()
    }

    /// Takes the first row for a header if it has no number in it, until [`Self::set_header`] knows better.
    fn new(mut source: Source, sheet: Option<String>) -> Result<Self> {
        Table::check_lines(&source)?;
        let separator = Spacing::of(&source, 2, None).apply(&mut source);
        let (first, headings, sample) = Default::default();
        let mut grid =
            Self { source, separator, skipped: 0, sheet, first, headings, has_header: false, sample };
        let mut top: Vec<Vec<String>> = grid.rows().take(lines::TITLE_ROWS).collect();
        let most = top.iter().map(|row| filled(row)).max().unwrap_or(0);
        // A title or a date fills few of the fields.
        grid.skipped =
            top.iter().position(|row| filled(row) >= most.min(2).max(most.div_ceil(2))).unwrap_or(0);
        grid.first = top.get_mut(grid.skipped).map(std::mem::take).unwrap_or_default();
        grid.set_header(!grid.first.iter().any(|field| number::starts_like_one(field)));
        Ok(grid)
    }

    pub fn set_header(&mut self, has_header: bool) {
        self.skipped = self.skipped - usize::from(self.has_header) + usize::from(has_header);
        self.has_header = has_header;
        let comments = lines::records(&self.source, self.separator).take_while(is_comment);
        let legend = comments.filter(|record| record.len() == self.first.len()).last();
        self.headings =
            if has_header { self.first.clone() } else { legend.as_ref().map(fields).unwrap_or_default() };
        self.sample = self.rows().take(SAMPLE_ROWS).collect();
    }

    /// The rows of data, without units and repeated headers.
    pub fn rows(&self) -> impl Iterator<Item = Vec<String>> {
        let rows = lines::records(&self.source, self.separator).filter(|record| !is_comment(record));
        let is_units = |row: &[String]| row.iter().all(|field| field.is_empty() || is_unit(field));
        let is_data = move |row: &Vec<String>| !self.has_header || *row != self.first && !is_units(row);
        rows.skip(self.skipped).map(|record| fields(&record)).filter(is_data)
    }

    pub fn width(&self) -> usize {
        self.sample.iter().map(Vec::len).max().unwrap_or(0).max(self.first.len())
    }

    pub fn heading(&self, place: usize) -> &str {
        self.headings.get(place).map_or("", String::as_str)
    }

    /// The sample's values in one column, without the blank ones.
    pub fn values(&self, place: usize) -> impl Iterator<Item = &str> {
        let fields = self.sample.iter().filter_map(move |row| row.get(place));
        fields
            .map(String::as_str)
            .filter(|field| !number::is_blank(field) && !number::is_not_available(field))
    }

    /// The same as numbers, if there are any and nearly all values are.
    pub fn numbers(&self, place: usize) -> Option<Vec<f64>> {
        let numbers: Vec<f64> = self.values(place).filter_map(number::roughly).collect();
        (10 * numbers.len() > 9 * self.values(place).count()).then_some(numbers)
    }

    /// What messages call it.
    pub fn name(&self) -> &str {
        &self.source.name
    }
}
