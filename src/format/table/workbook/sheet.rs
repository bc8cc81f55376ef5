//! A sheet as the CSV text that the rest of the reader takes, and what that text cannot show.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use calamine::{Data, Dimensions};

use crate::error::{Error, Result};
use crate::format::Source;

/// The size of a sheet in Excel.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;
/// Merged and far-flung cells could make any amount of text from a small file.
const MOST_MEGABYTES: usize = 256;

/// A row and a column, from 0.
type Position = (u32, u32);

/// What a cell holds, where it is neither text nor a whole number.
#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A number, whose point is therefore no thousands separator.
    Decimal,
    Date,
    Error,
    Uncalculated,
    /// A formula whose result is 0 or blank, which may only be a placeholder.
    Nought,
}

/// What there is to know about a sheet besides its text.
#[derive(Default)]
pub struct Sheet {
    /// In order of position.
    kinds: Vec<(Position, Kind)>,
}

impl Sheet {
    fn on_line(&self, line: usize) -> impl Iterator<Item = (usize, Kind)> {
        let first = self.kinds.partition_point(|&((row, _), _)| row as usize + 1 < line);
        let cells = self.kinds[first..].iter().take_while(move |&&((row, _), _)| row as usize + 1 == line);
        cells.map(|&((_, column), kind)| (column as usize, kind))
    }

    pub fn is_decimal(&self, line: usize, place: usize) -> bool {
        self.on_line(line).any(|cell| cell == (place, Kind::Decimal))
    }

    /// The places on a line that have no usable value, and why.
    pub fn faults(&self, line: usize) -> impl Iterator<Item = (usize, String)> {
        self.on_line(line).filter_map(move |(place, kind)| {
            let fault = match kind {
                Kind::Date => "a date, as a spreadsheet makes of 1-2: format it as text and type it again",
                Kind::Error => "an error value: mend its formula, or clear it",
                Kind::Uncalculated => {
                    "a formula that was never calculated: open the workbook in a spreadsheet, recalculate and save it"
                }
                Kind::Decimal | Kind::Nought => return None,
            };
            Some((place, format!("{}{line} holds {fault}", column_name(place))))
        })
    }
}

/// A, B, … Z, AA, AB, …
fn column_name(place: usize) -> String {
    let before = (place / 26).checked_sub(1).map(column_name).unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (place % 26) as u8))
}

#[derive(Clone)]
struct Value {
    text: String,
    kind: Option<Kind>,
}

impl Value {
    fn of(data: &Data, is_formula: bool) -> Option<Self> {
        let (text, kind) = match data {
            Data::Empty if is_formula => ("=?".into(), Some(Kind::Uncalculated)),
            Data::Empty => return None,
            Data::Int(number) => (number.to_string(), None),
            Data::Float(number) => {
                // A spreadsheet shows 15 digits, and what lies beyond them is binary noise.
                let shown: f64 = format!("{number:.14e}").parse().unwrap_or(*number);
                (shown.to_string(), (shown.fract() != 0.0).then_some(Kind::Decimal))
            }
            Data::Bool(flag) => (flag.to_string(), None),
            Data::String(text) => (text.replace(['\n', '\r'], " "), None),
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                ("date".into(), Some(Kind::Date))
            }
            Data::Error(error) => (error.to_string(), Some(Kind::Error)),
        };
        let is_nought = is_formula && matches!(text.as_str(), "0" | "");
        Some(Self { text, kind: kind.or(is_nought.then_some(Kind::Nought)) })
    }
}

/// Takes a sheet's cells in order, and writes one line for each row, so that errors name the row that the user sees.
#[derive(Default)]
pub struct Transcript {
    text: String,
    sheet: Sheet,
    row: u32,
    fields: BTreeMap<u32, Value>,
    /// The last cell of each merged area, by its first.
    merges: BTreeMap<Position, Position>,
    /// The merged areas that have begun, and their values.
    spreading: Vec<(Dimensions, Value)>,
    /// Whether some formula has a result that cannot be a placeholder.
    is_calculated: bool,
}

impl Transcript {
    pub fn new(merges: Vec<Dimensions>) -> Self {
        Self { merges: merges.into_iter().map(|area| (area.start, area.end)).collect(), ..Self::default() }
    }

    pub fn add(&mut self, (row, column): Position, data: &Data, is_formula: bool) -> Result<()> {
        let Some(value) = Value::of(data, is_formula) else { return Ok(()) };
        if row < self.row || row >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err(Error::input("the sheet is damaged: its cells are out of order"));
        }
        if row > self.row {
            self.end_row()?;
            self.text.extend(repeat_n('\n', (row - self.row) as usize));
            self.row = row;
        }
        self.is_calculated |= is_formula && !matches!(value.kind, Some(Kind::Nought | Kind::Uncalculated));
        if let Some(&end) = self.merges.get(&(row, column)) {
            self.spreading.push((Dimensions { start: (row, column), end }, value.clone()));
        }
        self.fields.insert(column, value);
        Ok(())
    }

    pub fn end_row(&mut self) -> Result<()> {
        let (row, mut fields) = (self.row, std::mem::take(&mut self.fields));
        self.spreading.retain(|(area, _)| area.end.0 >= row);
        // A merged cell that is alone on its row is a title, and says nothing about the columns that it covers.
        let is_title = fields.len() == 1 && matches!(self.spreading[..], [(area, _)] if area.start.0 == row);
        for (area, value) in self.spreading.iter().filter(|_| !is_title) {
            fields.extend(
                (area.start.1..=area.end.1.min(MOST_COLUMNS - 1)).map(|column| (column, value.clone())),
            );
        }
        let mut written = 0;
        for (column, value) in fields {
            self.text.extend(repeat_n(',', (column - written) as usize));
            self.text.extend(["\"", &value.text.replace('"', "\"\""), "\""]);
            self.sheet.kinds.extend(value.kind.map(|kind| ((row, column), kind)));
            written = column;
        }
        if self.text.len() > MOST_MEGABYTES << 20 {
            return Err(Error::input(format!(
                "the sheet holds more than {MOST_MEGABYTES} MB: save it as CSV"
            )));
        }
        Ok(())
    }

    /// `stores_placeholders` is whether the program that wrote the file is known to store 0 for every formula.
    pub fn into_source(mut self, name: String, stores_placeholders: bool) -> Source {
        let mut source = Source::new(name, self.text);
        let mut suspects =
            self.sheet.kinds.iter_mut().filter(|(_, kind)| *kind == Kind::Nought && !self.is_calculated);
        if stores_placeholders {
            suspects.for_each(|(_, kind)| *kind = Kind::Uncalculated);
        } else if suspects.next().is_some() {
            source.warnings.push(format!(
                "{}: every formula gives 0 or nothing: if a script wrote the workbook, open it in a spreadsheet, \
                 recalculate and save it",
                source.name
            ));
        }
        source.sheet = Some(self.sheet);
        source
    }
}
