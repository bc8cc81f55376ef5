//! Sheets of an `.xlsx` workbook, as the CSV text that the rest of the reader takes.

use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use calamine::{DataRef, Reader, Xlsx};

use super::plain;
use crate::error::{Error, Result};
use crate::format::Source;

/// The size of a sheet in Excel.
const MOST_ROWS: u32 = 1 << 20;
const MOST_COLUMNS: u32 = 1 << 14;

pub fn is_workbook(path: &Path) -> bool {
    let mut start = [0; 4];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *b"PK\x03\x04"
}

pub struct Workbook {
    path: PathBuf,
    book: Xlsx<BufReader<File>>,
}

impl Workbook {
    pub fn open(path: &Path) -> Result<Self> {
        let book = calamine::open_workbook(path).map_err(|error: calamine::XlsxError| {
            Error::file(path, format!("cannot be read as an .xlsx workbook: {error}"))
        })?;
        Ok(Self { path: path.into(), book })
    }

    /// The first sheet with one of these names, or else the only one.
    pub fn main_sheet(&mut self, names: &[&str]) -> Result<Source> {
        let sheets = self.book.sheet_names();
        let only = (sheets.len() == 1).then(|| sheets[0].as_str());
        for name in names.iter().copied().chain(only) {
            if let Some(source) = self.sheet(name)? {
                return Ok(source);
            }
        }
        Err(Error::file(&self.path, format!("has no sheet {:?}, only {}", names[0], sheets.join(", "))))
    }

    pub fn sheet(&mut self, name: &str) -> Result<Option<Source>> {
        let Some(sheet) = self.book.sheet_names().into_iter().find(|sheet| plain(sheet) == plain(name))
        else {
            return Ok(None);
        };
        let name = format!("{}[{sheet}]", self.path.display());
        let damaged =
            |error: calamine::XlsxError| Error::input(format!("{name}: the sheet is damaged: {error}"));
        let mut cells = self.book.worksheet_cells_reader(&sheet).map_err(damaged)?;
        // One line to a row, so that errors name the row that the user sees.
        let (mut text, mut at) = (String::new(), (0, 0));
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (row, column) = cell.get_position();
            let Some(field) = field(cell.get_value()) else { continue };
            if (row, column) < at || row >= MOST_ROWS || column >= MOST_COLUMNS {
                return Err(Error::input(format!(
                    "{name}: the sheet is damaged: its cells are out of order"
                )));
            }
            if row > at.0 {
                text.extend(std::iter::repeat_n('\n', (row - at.0) as usize));
                at = (row, 0);
            }
            text.extend(std::iter::repeat_n(',', (column - at.1) as usize));
            text += &format!("\"{}\"", field.replace('"', "\"\"").replace(['\n', '\r'], " "));
            at.1 = column;
        }
        Ok(Some(Source { name, text }))
    }
}

fn field(value: &DataRef) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        // A spreadsheet shows 15 digits, and what lies beyond them is binary noise.
        DataRef::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::SharedString(text) => (*text).into(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => text.clone(),
        // Excel turns a range such as 1-12 into a date. Its serial number must not pass for a channel.
        DataRef::DateTime(date) => format!("date {}", date.as_f64()),
        DataRef::Error(error) => error.to_string(),
    })
}
