//! The numbers, flags and channels in a row's fields.

use std::borrow::Cow;
use std::str::FromStr;

use super::angle::Axis;
use super::{Column, Row, number};
use crate::error::{Error, Result, quoted};
use crate::format::channels::{self, Selection, Selector};
use crate::format::source;
use crate::model::{Channel, Cost};

impl Row<'_> {
    /// Reads a number, in whichever way the table writes decimals.
    pub fn read_at<T>(&self, place: usize, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.read_field(place, self.field(place), read)
    }

    /// The same for a caller that has the `text` of the field already.
    fn read_field<T>(
        &self,
        place: usize,
        text: &str,
        read: impl FnOnce(&str) -> Result<T>,
    ) -> Result<Option<T>> {
        if text.is_empty() {
            return Ok(None);
        }
        let Some(text) = self.plain_number(place, text)? else { return Ok(None) };
        read(&text).map(Some).map_err(|error| self.error_in(place, error))
    }

    /// The field with a decimal point and no grouping, unless it says that there is none.
    fn plain_number<'a>(&self, place: usize, text: &'a str) -> Result<Option<Cow<'a, str>>> {
        if number::is_blank(text) {
            return Ok(None);
        }
        let text = number::normalise(text, |mark| self.table.is_decimal(&self.record, place, text, mark));
        text.map(Some).map_err(|error| self.error_in(place, error))
    }

    pub fn read<T>(&self, column: Column, read: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.table.place(column).map_or(Ok(None), |place| self.read_at(place, read))
    }

    pub fn number<T: FromStr<Err = Error>>(&self, column: Column) -> Result<Option<T>> {
        self.read(column, str::parse)
    }

    /// Reads a cost or a weight, which may be written as a percentage.
    pub fn cost_at(&self, place: usize) -> Result<Option<Cost>> {
        let text = self.field(place);
        let Some(percent) = number::without_percent(text) else {
            return self.read_field(place, text, str::parse);
        };
        let hundredth = Cost(Cost::whole(1).0 / 100);
        let cost = percent.replace(',', ".").parse::<Cost>().map_err(|error| self.error_in(place, error))?;
        Ok(Some(cost.times(hundredth)))
    }

    pub fn cost(&self, column: Column) -> Result<Option<Cost>> {
        self.table.place(column).map_or(Ok(None), |place| self.cost_at(place))
    }

    pub fn angle(&self, column: Column, axis: Axis) -> Result<Option<f64>> {
        self.value(column).map(|text| axis.parse(text).map_err(|error| self.error(column, error))).transpose()
    }

    pub fn count(&self, column: Column) -> Result<Option<u32>> {
        self.read(column, |text| source::count(text, column.name))
    }

    pub fn flag(&self, column: Column) -> Result<bool> {
        let Some(text) = self.text(column) else { return Ok(false) };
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
        channels::commas::in_selection(text, &self.table.spectrum, &|| self.table.likely_mark())
            .and_then(read)
            .map_err(|error| self.error_in(place, error))
    }

    /// A list of channels and intervals.
    pub fn channels(&self, column: Column, selector: &Selector) -> Result<Option<Selection>> {
        let Some(text) = self.value(column) else { return Ok(None) };
        let list = if text.eq_ignore_ascii_case("none") { "" } else { text };
        selector
            .select(list, || self.table.likely_mark())
            .map(Some)
            .map_err(|error| self.error(column, error))
    }
}
