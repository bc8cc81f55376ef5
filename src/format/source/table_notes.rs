//! What the reader of a table needs to know besides its text: what the problem states about its columns, and what
//! a workbook stored in its cells.

use crate::error::Error;
use crate::format::spreadsheet::address;

/// The place of the first constant. Constants are read like columns that lie beyond any row.
const FIRST_CONSTANT: usize = usize::MAX / 2;

#[derive(Clone, Default)]
pub struct Form {
    /// A column's proper name, and the table's own. These come before the problem's.
    pub renames: Vec<(String, String)>,
    /// The columns of a table without a header. A blank one is passed over.
    pub positions: Option<Vec<String>>,
    /// Whether the last of those goes on to the end of the row.
    pub is_open_ended: bool,
    /// A column's proper name, and its value on every row.
    pub constants: Vec<(String, String)>,
    /// The file and line that state all this.
    pub place: String,
}

impl Form {
    /// The place at which a row has this column's constant, if there is one.
    pub fn place_of_constant(&self, column: &str) -> Option<usize> {
        self.constants.iter().position(|(name, _)| name == column).map(|index| FIRST_CONSTANT + index)
    }

    /// The name and the value of the constant at a place.
    pub fn constant(&self, place: usize) -> Option<&(String, String)> {
        self.constants.get(place.checked_sub(FIRST_CONSTANT)?)
    }

    pub fn error(&self, cause: impl std::fmt::Display) -> Error {
        Error::input(format!("{}: {cause}", self.place))
    }
}

/// A row and a column, from 0.
pub type Position = (u32, u32);

/// What a cell holds, where it is neither text nor a whole number.
#[derive(Clone, Copy, PartialEq)]
pub enum CellType {
    /// A number, whose point is therefore no thousands separator.
    Decimal,
    /// A whole number with more digits than a workbook stores.
    Rounded,
    Date,
    Error,
    Uncalculated,
    /// A formula whose result is 0 or blank, which may only be a placeholder.
    Nought,
}

/// The cells of a sheet that hold neither text nor a whole number.
#[derive(Default)]
pub struct CellTypes {
    /// In order of position.
    pub types: Vec<(Position, CellType)>,
}

impl CellTypes {
    fn on_line(&self, line: usize) -> impl Iterator<Item = (usize, CellType)> {
        let first = self.types.partition_point(|&((row, _), _)| row as usize + 1 < line);
        let cells = self.types[first..].iter().take_while(move |&&((row, _), _)| row as usize + 1 == line);
        cells.map(|&((_, column), cell_type)| (column as usize, cell_type))
    }

    pub fn is_decimal(&self, line: usize, place: usize) -> bool {
        self.on_line(line).any(|cell| cell == (place, CellType::Decimal))
    }

    /// The places on a line that have no usable value, and why.
    pub fn faults(&self, line: usize) -> impl Iterator<Item = (usize, String)> {
        self.on_line(line).filter_map(move |(place, cell_type)| {
            let fault = match cell_type {
                CellType::Date => "a date, as a spreadsheet makes of 1-2: format it as text and type it again",
                CellType::Rounded => "a number whose last digits may be lost: format it as text and enter it again",
                CellType::Error => "an error value: mend its formula, or clear it",
                CellType::Uncalculated => {
                    "a formula that was never calculated: open the workbook in a spreadsheet, recalculate and save it"
                }
                CellType::Decimal | CellType::Nought => return None,
            };
            Some((place, format!("{} holds {fault}", address([line - 1, place]))))
        })
    }
}
