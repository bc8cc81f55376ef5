//! Turns a sheet into CSV text, so that one reader serves workbooks and text files alike. What the text cannot show,
//! such as which cells hold dates, is noted beside it.

use std::collections::BTreeMap;
use std::iter::repeat_n;

use calamine::{Data, Dimensions};

use crate::error::{Error, Result};
use crate::format::Source;
use crate::format::source::{CellType, CellTypes, Position};
use crate::format::spreadsheet::{MOST_COLUMNS, MOST_ROWS};

/// Merged and far-flung cells could make any amount of text from a small file.
const MOST_MEGABYTES: usize = 256;

#[derive(Clone)]
struct Value {
    text: String,
    cell_type: Option<CellType>,
}

impl Value {
    fn of(data: &Data, is_formula: bool) -> Option<Self> {
        let (text, cell_type) = match data {
            Data::Empty if is_formula => ("=?".into(), Some(CellType::Uncalculated)),
            Data::Empty => return None,
            Data::Int(number) => (number.to_string(), None),
            Data::Float(number) => {
                // A spreadsheet shows 15 digits, and what lies beyond them is binary noise.
                let shown: f64 = format!("{number:.14e}").parse().unwrap_or(*number);
                (shown.to_string(), (shown.fract() != 0.0).then_some(CellType::Decimal))
            }
            Data::Bool(flag) => (flag.to_string(), None),
            Data::String(text) => (text.replace(['\n', '\r'], " "), None),
            Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
                ("date".into(), Some(CellType::Date))
            }
            Data::Error(error) => (error.to_string(), Some(CellType::Error)),
        };
        let is_nought = is_formula && matches!(text.as_str(), "0" | "");
        Some(Self { text, cell_type: cell_type.or(is_nought.then_some(CellType::Nought)) })
    }
}

/// Takes a sheet's cells in order, and writes one line for each row, so that errors name the row that the user sees.
#[derive(Default)]
pub struct Transcript {
    text: String,
    sheet: CellTypes,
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
        let mut transcript = Self::default();
        transcript.merges.extend(merges.into_iter().map(|area| (area.start, area.end)));
        transcript
    }

    pub fn add(&mut self, (row, column): Position, data: &Data, is_formula: bool) -> Result<()> {
        let Some(value) = Value::of(data, is_formula) else { return Ok(()) };
        if row < self.row || row as usize >= MOST_ROWS || column as usize >= MOST_COLUMNS {
            return Err(Error::input("the sheet is damaged: its cells are out of order"));
        }
        if row > self.row {
            self.end_row()?;
            self.text.extend(repeat_n('\n', (row - self.row) as usize));
            self.row = row;
        }
        self.is_calculated |=
            is_formula && !matches!(value.cell_type, Some(CellType::Nought | CellType::Uncalculated));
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
                (area.start.1..=area.end.1.min(MOST_COLUMNS as u32 - 1))
                    .map(|column| (column, value.clone())),
            );
        }
        let mut written = 0;
        for (column, value) in fields {
            self.text.extend(repeat_n(',', (column - written) as usize));
            self.text.extend(["\"", &value.text.replace('"', "\"\""), "\""]);
            self.sheet.types.extend(value.cell_type.map(|cell_type| ((row, column), cell_type)));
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
        let mut suspects = self
            .sheet
            .types
            .iter_mut()
            .filter(|(_, cell_type)| *cell_type == CellType::Nought && !self.is_calculated);
        if stores_placeholders {
            suspects.for_each(|(_, cell_type)| *cell_type = CellType::Uncalculated);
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
