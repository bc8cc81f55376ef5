//! The carrier of each cell, in a problem of codes.

use super::columns::{BAND, CARRIER};
use crate::error::{Result, quoted};
use crate::format::table::{Row, Table};
use crate::model::{Channel, CodeKind, name_key};

/// A number is the same carrier however it is written, and a name whatever its case. A blank would keep a cell from
/// every rule.
pub fn read(table: &Table, row: &Row, cell: &str) -> Result<Option<String>> {
    if !table.has(CARRIER) {
        return Ok(None);
    }
    let missing = || {
        row.error(CARRIER, format!("cell {} has no carrier, so nothing could clash with it", quoted(cell)))
    };
    let text = row.value(CARRIER).ok_or_else(missing)?;
    Ok(Some(match row.number::<Channel>(CARRIER) {
        Ok(Some(number)) => number.to_string(),
        _ => name_key(text).to_lowercase(),
    }))
}

/// One carrier is usual for PCIs, but never for BSICs.
pub fn warning(table: &Table, kind: CodeKind) -> Option<String> {
    (!table.has(CARRIER) && (kind == CodeKind::Bsic || table.has(BAND))).then(|| {
        table.warning("no column gives a carrier, so all cells count as on one: add a column \"carrier\", or name yours under [columns]")
    })
}
