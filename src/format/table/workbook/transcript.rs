//! Turns a sheet into CSV text, so that one reader serves workbooks and text files alike. What the text cannot show,
//! such as which cells hold dates, is noted beside it.

use std::collections::{BTreeMap, HashMap};
use std::iter::repeat_n;

use calamine::{Data, Dimensions};

use crate::error::{Error, Result};
use crate::format::Source;
use crate::format::source::{CellType, CellTypes, Position};
use crate::format::spreadsheet::{MOST_COLUMNS, MOST_ROWS};

/// Merged and far-flung cells could make any amount of text from a small file.
pub const MOST_MEGABYTES: usize = 256;
/// Up to here, a stored number tells every whole number from the next.
const EXACT_UP_TO: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;

const LONGEST_ID: usize = 32;

/// The digits to which leading zeros fill the numbers of some cells.
pub type Widths = HashMap<Position, usize>;

pub fn too_large() -> Error {
    Error::input(format!("the sheet holds more than the limit of {MOST_MEGABYTES} MB: save it as CSV"))
}

fn grow(size: &mut usize, bytes: usize) -> Result<()> {
    *size += bytes + "\"\"".len();
    if *size > MOST_MEGABYTES << 20 { Err(too_large()) } else { Ok(()) }
}

#[derive(Clone)]
struct Value {
    text: String,
    cell_type: Option<CellType>,
}

impl Value {
    fn of(data: &Data, is_formula: bool, width: usize) -> Option<Self> {
        let (text, cell_type) = match data {
            Data::Empty if is_formula => ("=?".into(), Some(CellType::Uncalculated)),
            Data::Empty => return None,
            Data::Int(number) => (format!("{number:0width$}"), None),
            Data::Float(number) if number.fract() == 0.0 => {
                (format!("{number:0width$}"), (number.abs() >= EXACT_UP_TO).then_some(CellType::Rounded))
            }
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
    widths: Widths,
    /// About how long the text is with the values that are still to be written.
    size: usize,
    /// The merged areas that have begun, and their values.
    spreading: Vec<(Dimensions, Value)>,
    /// Whether some formula has a result that cannot be a placeholder.
    is_calculated: bool,
}

impl Transcript {
    pub fn new(merges: Vec<Dimensions>, widths: Widths) -> Self {
        let mut transcript = Self { widths, ..Self::default() };
        transcript.merges.extend(merges.into_iter().map(|area| (area.start, area.end)));
        transcript
    }

    pub fn add(&mut self, (row, column): Position, data: &Data, is_formula: bool) -> Result<()> {
        let width = self.widths.get(&(row, column)).map_or(0, |&width| width.min(LONGEST_ID));
        let Some(value) = Value::of(data, is_formula, width) else { return Ok(()) };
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
        grow(&mut self.size, value.text.len())?;
        self.fields.insert(column, value);
        Ok(())
    }

    pub fn end_row(&mut self) -> Result<()> {
        let (row, mut fields) = (self.row, std::mem::take(&mut self.fields));
        self.spreading.retain(|(area, _)| area.end.0 >= row);
        // A merged cell that is alone on its row is a title, and says nothing about the columns that it covers.
        let is_title = fields.len() == 1 && matches!(self.spreading[..], [(area, _)] if area.start.0 == row);
        for (area, value) in self.spreading.iter().filter(|_| !is_title) {
            for column in area.start.1..=area.end.1.min(MOST_COLUMNS as u32 - 1) {
                grow(&mut self.size, value.text.len())?;
                fields.insert(column, value.clone());
            }
        }
        let mut written = 0;
        for (column, value) in fields {
            self.text.extend(repeat_n(',', (column - written) as usize));
            self.text.extend(["\"", &value.text.replace('"', "\"\""), "\""]);
            self.sheet.types.extend(value.cell_type.map(|cell_type| ((row, column), cell_type)));
            written = column;
        }
        grow(&mut self.size, written as usize)
    }

    /// `stores_placeholders` is whether the program that wrote the file may store 0 for every formula.
    pub fn into_source(mut self, name: String, stores_placeholders: bool) -> Source {
        let mut source = Source::new(name, self.text);
        let suspects = self
            .sheet
            .types
            .iter_mut()
            .filter(|(_, cell_type)| *cell_type == CellType::Nought && !self.is_calculated);
        if stores_placeholders {
            suspects.for_each(|(_, cell_type)| *cell_type = CellType::Uncalculated);
        }
        source.sheet = Some(self.sheet);
        source
    }
}
