//! Writes workbooks: new ones, and the user's own with some cells changed.
//!
//! No crate writes back a workbook that it has read without losing what it does not know, such as charts, macros and
//! validation. So only the XML of the cells that change is replaced, and every other part is copied as it is.

mod cells;
mod fresh;
mod ods;
mod package;
mod worksheet;
mod xlsx;
mod xml;

use self::cells::check_size;
pub use self::cells::{Edit, Edits, MOST_COLUMNS, MOST_ROWS, Value, address, is_number};
pub use self::fresh::{SIGNATURE, results_workbook, workbook};
use self::package::Package;
pub use self::xml::spliced;
use crate::error::Result;

/// A workbook after its edits.
pub struct Edited {
    pub bytes: Vec<u8>,
    /// The formulas that have given way to values.
    pub formulas: usize,
}

/// Applies `edits` to one sheet of an `.xlsx`, `.xlsm` or `.ods` workbook. An error is a clause about "it".
pub fn edit(workbook: &[u8], sheet: &str, edits: &Edits) -> Result<Edited> {
    let [rows, columns] = edits.extent();
    check_size(rows, columns)?;
    let mut package = Package::open(workbook)?;
    let formulas = match package.has(ods::CONTENT) {
        true => ods::edit(&mut package, sheet, edits)?,
        false => xlsx::edit(&mut package, sheet, edits)?,
    };
    Ok(Edited { bytes: package.finish()?, formulas })
}

#[cfg(test)]
mod tests;
