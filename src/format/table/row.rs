//! One row of a table, read field by field.

use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

use csv::StringRecord;

use super::{Column, Mark, Table, number, writer};
use crate::error::{Error, Result, quoted};
use crate::format::{channels, source};
use crate::model::{Channel, ChannelSet, Spectrum};

pub struct Row<'a> {
    table: &'a Table,
    record: StringRecord,
}

/// A field without padding, or the marks that keep it text in a spreadsheet.
pub fn clean(field: &str) -> &str {
    let trimmed = field
        .trim_matches(|letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}'));
    // A space before the opening quote hides it from the CSV reader.
    let padded = field.starts_with(' ').then_some(trimmed).or(trimmed.strip_prefix('='));
    let unquoted =
        padded.and_then(|text| text.strip_prefix('"')?.strip_suffix('"')).filter(|text| !text.contains('"'));
    unquoted.unwrap_or_else(|| writer::unguard(trimmed))
}

impl<'a> Row<'a> {
    pub(super) fn new(table: &'a Table, record: StringRecord) -> Result<Self> {
        let row = Self { table, record };
        let (width, filled) =
            (table.header.len(), (0..row.record.len()).rfind(|&place| !row.field(place).is_empty()));
        if filled >= Some(width) {
            let separator = char::from(table.separator);
            return Err(row.whole_error(format!(
                "{} fields under a header of {width}: put quotes around any value with a {separator:?} in it",
                row.record.len()
            )));
        }
        if row.record.iter().any(|field| {
            field
                .lines()
                .filter(|line| line.matches(char::from(table.separator)).count() + 1 >= width)
                .count()
                > 1
        }) {
            return Err(row.whole_error("a quote that opens here is not closed on its line"));
        }
        Ok(row)
    }

    pub fn whole_error(&self, cause: impl Display) -> Error {
        self.table.source.error_on(self.table.line(&self.record), cause)
    }

    pub fn error_in(&self, place: usize, cause: impl Display) -> Error {
        self.whole_error(format!(
            "column {} ({}): {cause}",
            place + 1,
            clean(self.table.header.get(place).unwrap_or(""))
        ))
    }

    pub fn error(&self, column: Column, cause: impl Display) -> Error {
        match self.table.place(column) {
            Some(place) => self.error_in(place, cause),
            None => self.whole_error(cause),
        }
    }

    /// Whether the line has no separator at all, though the header has several.
    pub fn is_lone_field(&self) -> bool {
        self.record.len() == 1 && self.table.header.len() > 2
    }

    pub fn field(&self, place: usize) -> &str {
        clean(self.record.get(place).unwrap_or(""))
    }

    /// The text in a column, unless it is blank or the table lacks the column.
    pub fn text(&self, column: Column) -> Option<&str> {
        Some(self.field(self.table.place(column)?)).filter(|text| !text.is_empty())
    }

    pub fn name(&self, column: Column) -> Result<&str> {
        match self.text(column) {
            Some(name) if name.contains('\n') && name.contains(char::from(self.table.separator)) => {
                Err(self.error(column, "a quote that opens here is not closed on its line"))
            }
            name => name.ok_or_else(|| self.error(column, "a name is missing")),
        }
    }

    /// Reads a number, in whichever way the table writes decimals.
    pub fn read_at<T>(&self, place: usize, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let text = self.field(place);
        if number::is_blank(text) {
            return Ok(None);
        }
        let text = number::normalise(text, |used| match (used, self.table.separator) {
            (Mark::Point, b',') => self.table.mark.get().copied().flatten() != Some(Mark::Comma),
            (Mark::Point, _) | (Mark::Comma, b';') => self.table.mark().is_none_or(|mark| mark == used),
            (Mark::Comma, _) => self.table.mark() == Some(used),
        });
        text.and_then(|text| read(&text)).map(Some).map_err(|error| self.error_in(place, error))
    }

    pub fn read<T>(&self, column: Column, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.table.place(column).map_or(Ok(None), |place| self.read_at(place, read))
    }

    pub fn number<T: FromStr<Err = Error>>(&self, column: Column) -> Result<Option<T>> {
        self.read(column, str::parse)
    }

    pub fn count(&self, column: Column) -> Result<Option<u32>> {
        self.read(column, |text| source::count(text, column.name))
    }

    pub fn flag(&self, column: Column) -> Result<bool> {
        let text = self.text(column).unwrap_or("0");
        match text.to_lowercase().trim_end_matches(".0").trim_end_matches(",0") {
            "1" | "true" | "yes" | "y" | "x" | "t" | "wahr" | "vrai" | "ja" | "oui" => Ok(true),
            "0" | "false" | "no" | "n" | "f" | "falsch" | "faux" | "nein" | "non" => Ok(false),
            other if number::is_blank(other) => Ok(false),
            _ => Err(self.error(column, format!("expected yes or no, and found {}", quoted(text)))),
        }
    }

    /// A field of a wide plan: one channel, or if `several` is set, any number of them.
    pub fn channel_list(&self, place: usize, several: bool) -> Result<Vec<Option<Channel>>> {
        const BETWEEN: [char; 7] = [' ', ',', ';', '|', '/', '[', ']'];
        let text = self.field(place);
        if !several || number::is_blank(text) || !text.contains(BETWEEN) {
            return Ok(vec![self.read_at(place, str::parse)?]);
        }
        let read = |text: Cow<str>| {
            let words = text.split(BETWEEN).filter(|word| !word.is_empty());
            words.map(|word| (!number::is_blank(word)).then(|| word.parse()).transpose()).collect()
        };
        channels::commas::in_selection(text, &self.table.spectrum, || self.table.likely_mark())
            .and_then(read)
            .map_err(|error| self.error_in(place, error))
    }

    /// A list of channels and ranges, as positions.
    pub fn channels(&self, column: Column, spectrum: &Spectrum) -> Result<Option<ChannelSet>> {
        let Some(text) = self.text(column).filter(|text| !number::is_blank(text)) else { return Ok(None) };
        if text == "none" {
            return Ok(Some(ChannelSet::default()));
        }
        // Where the channels have decimals and the field has no point, a comma inside a number is one.
        let has_decimals =
            spectrum.listed.iter().flat_map(ChannelSet::as_slice).any(|channel| channel.as_whole().is_none());
        let text = match has_decimals && !text.contains('.') {
            true => Cow::Owned(text.replace(", ", " ").replace(',', ".")),
            false => Cow::Borrowed(text),
        };
        let list = channels::parse(&text, spectrum.step, spectrum.numbering)
            .map_err(|error| self.error(column, error))?
            .channels;
        // A spreadsheet with a decimal comma saves the list 5,6 as the number 5.6.
        match list.as_slice().iter().find(|channel| !has_decimals && channel.as_whole().is_none()) {
            Some(odd) => {
                Err(self.error(column, format!("{odd} is no channel, as they are all whole numbers")))
            }
            None => Ok(Some(list)),
        }
    }
}
