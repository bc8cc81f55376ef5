//! A table of results, which can be shown as text, JSON, CSV, a workbook, Markdown or HTML.

mod markup;

use std::fmt::Display;

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

pub use self::markup::markdown_text;
use super::figures::number;
use crate::error::{Result, joined};
use crate::format::spreadsheet;
use crate::format::table::Writer;
use crate::model::{Channel, Problem};

/// Text is escaped for wherever it goes, and a number never is.
#[derive(Clone, PartialEq)]
pub enum Field {
    Text(String),
    Number(String),
    Flag(bool),
    Blank,
}

impl Field {
    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }

    #[inline(never)]
    pub fn number(number: impl Display) -> Self {
        Self::Number(number.to_string())
    }

    pub fn optional(number: Option<impl Display>) -> Self {
        number.map_or(Self::Blank, Self::number)
    }

    /// A channel or a code as files write it. One with leading zeros is text.
    pub fn channel(problem: &Problem, position: Option<Channel>) -> Self {
        let kind = if problem.spectrum.numbering.digits() > 0 { Self::Text } else { Self::Number };
        position.map_or(Self::Blank, |at| kind(problem.channel_text(at)))
    }

    pub fn as_str(&self) -> &str {
        match self {
            Self::Text(text) | Self::Number(text) => text,
            Self::Flag(true) => "true",
            Self::Flag(false) => "false",
            Self::Blank => "",
        }
    }

    fn in_workbook(&self) -> spreadsheet::Value<'_> {
        match self {
            Self::Number(number) => spreadsheet::Value::Number(number),
            _ => spreadsheet::Value::of(self.as_str(), false),
        }
    }
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Text(text) => text.serialize(serializer),
            Self::Number(text) => number(text).serialize(serializer),
            Self::Flag(flag) => flag.serialize(serializer),
            Self::Blank => serializer.serialize_none(),
        }
    }
}

/// A heading, and the field that an item has under it.
pub type Column<'a, T> = (&'a str, &'a dyn Fn(&T) -> Field);

#[derive(Serialize)]
pub struct Sheet {
    pub header: Vec<String>,
    pub rows: Vec<Vec<Field>>,
}

impl Sheet {
    pub fn new(header: &[&str], rows: impl IntoIterator<Item = Vec<Field>>) -> Self {
        Self::gather(header, &mut rows.into_iter())
    }

    #[inline(never)]
    fn gather(header: &[&str], rows: &mut dyn Iterator<Item = Vec<Field>>) -> Self {
        Self { header: header.iter().map(|heading| heading.to_string()).collect(), rows: rows.collect() }
    }

    /// A row for each item.
    pub fn of<T>(items: &[T], columns: &[Column<T>]) -> Self {
        let mut sheet = Self { header: Vec::new(), rows: vec![Vec::new(); items.len()] };
        for (heading, field) in columns {
            sheet.add_column(heading, &mut items.iter().map(field));
        }
        sheet
    }

    #[inline(never)]
    fn add_column(&mut self, heading: &str, fields: &mut dyn Iterator<Item = Field>) {
        self.header.push(heading.into());
        self.rows.iter_mut().zip(fields).for_each(|(row, field)| row.push(field));
    }

    /// The same without the rows after the first `count`.
    pub fn first(mut self, count: usize) -> Self {
        self.rows.truncate(count);
        self
    }

    /// The same with a further column, which has a field for each row.
    pub fn with_column(mut self, heading: &str, fields: impl IntoIterator<Item = Field>) -> Self {
        self.add_column(heading, &mut fields.into_iter());
        self
    }

    /// The same without the columns that are blank in every row.
    pub fn without_blank_columns(mut self) -> Self {
        for column in (0..self.header.len()).rev() {
            if self.rows.iter().all(|row| row[column] == Field::Blank) {
                self.header.remove(column);
                self.rows.iter_mut().for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    fn headings(&self) -> impl Iterator<Item = String> {
        self.header.iter().map(|heading| heading.replace('_', " "))
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| matches!(row[column], Field::Number(_)))
    }

    /// Each line's fields, the header's first, with text put through `escape`.
    fn lines(&self, escape: fn(&str) -> String) -> Vec<Vec<String>> {
        let field =
            |field: &Field| if let Field::Text(text) = field { escape(text) } else { field.as_str().into() };
        let header = self.headings().map(|heading| escape(&heading)).collect();
        [header].into_iter().chain(self.rows.iter().map(|row| row.iter().map(field).collect())).collect()
    }

    pub fn text(&self) -> String {
        let lines = self.lines(|text| text.replace(char::is_control, " "));
        let layout = |column: usize| {
            (
                lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0),
                self.is_numeric(column),
            )
        };
        let layout: Vec<(usize, bool)> = (0..self.header.len()).map(layout).collect();
        let pad = |(field, &(width, numeric)): (&String, &(usize, bool))| {
            if numeric { format!("{field:>width$}") } else { format!("{field:<width$}") }
        };
        let line = |line: &Vec<String>| {
            joined(line.iter().zip(&layout).map(pad), "  ").trim_end().to_string() + "\n"
        };
        lines.iter().map(line).collect()
    }

    /// The table after an empty line, or nothing if it has no rows.
    pub fn paragraph(&self) -> String {
        if self.rows.is_empty() { String::new() } else { format!("\n{}", self.text()) }
    }

    pub fn json(&self) -> Value {
        self.objects().collect()
    }

    /// Each row as a JSON object.
    pub fn objects(&self) -> impl Iterator<Item = Value> {
        let values = |row: &[Field]| row.iter().map(|field| json!(field)).collect::<Vec<_>>();
        self.rows.iter().map(move |row| self.header.iter().cloned().zip(values(row)).collect())
    }

    pub fn csv(&self) -> String {
        let mut writer = Writer::new(&self.header.iter().map(String::as_str).collect::<Vec<_>>());
        for row in &self.rows {
            for field in row {
                match field {
                    Field::Text(text) => writer.text(text),
                    other => writer.number(other.as_str()),
                };
            }
            writer.end_row();
        }
        writer.finish()
    }

    /// An `.xlsx` workbook whose only sheet has this name.
    pub fn workbook(&self, name: &'static str) -> Result<Vec<u8>> {
        let mut rows = vec![self.header.iter().map(|heading| spreadsheet::Value::Text(heading)).collect()];
        rows.extend(self.rows.iter().map(|row| row.iter().map(Field::in_workbook).collect()));
        spreadsheet::results_workbook(name, &rows)
    }
}
