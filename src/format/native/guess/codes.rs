//! Tells a table of LTE or 5G cells by its column of PCIs, and makes the problem one of codes.

use super::cells::CellTable;
use super::draft::{Draft, UserTable};
use super::relations::Content;
use crate::format::native::cells::columns::{CARRIER, DEMAND};
use crate::format::native::codes::headings;
use crate::format::native::rules::columns::{ADJACENT, CO, MOD_3, SEPARATION};
use crate::format::table::{Grid, plain, roughly};
use crate::model::CodeKind;

const LAST_OF_LTE: f64 = 503.0;

/// The place of the column of PCIs.
pub fn pci_column(grid: &Grid) -> Option<usize> {
    grid.headings
        .iter()
        .position(|heading| headings(CodeKind::Pci).iter().any(|usual| plain(usual) == plain(heading)))
}

/// Takes the carrier in place of the demand, and interference as a cost modulo 3.
pub fn recast(table: &UserTable, cells: &mut CellTable, contents: &mut [Content]) {
    cells.columns.0.retain(|&(name, _)| ![DEMAND.name, "bcch"].contains(&name));
    cells.columns.add(&table.grid, &[CARRIER], &[]);
    for content in contents {
        if let Content::Rules(found) = content {
            found.0.retain(|&(name, _)| ![ADJACENT.name, SEPARATION.name].contains(&name));
            found.0.iter_mut().filter(|(name, _)| *name == CO.name).for_each(|(name, _)| *name = MOD_3.name);
        }
    }
}

/// Writes the keys at the top of the file.
pub fn write_range(grid: &Grid, pcis: usize, draft: &mut Draft) {
    let is_5g = grid.rows().any(|row| row.get(pcis).and_then(|code| roughly(code)) > Some(LAST_OF_LTE));
    draft.note("assign: the cells have a column of PCIs, so those are planned");
    draft.setting("assign", CodeKind::Pci.name());
    draft.note(format!(
        "channels: all PCIs of {}: leave out any that you keep in reserve",
        if is_5g { "5G" } else { "LTE" }
    ));
    draft.setting("channels", if is_5g { "0-1007" } else { "0-503" });
}

pub fn write_rules(draft: &mut Draft) {
    draft.line("");
    draft.note("codes: the cells of a site are spread over the residues modulo 3. Add reuse_distance, in metres, if you have one");
    draft.line("[codes]\nsite_modulo = 3");
}
