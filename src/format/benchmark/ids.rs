//! Names as the IDs of COST 259 files, which are single words and never free text between bars.

use std::collections::HashMap;

use super::scanner::is_plain;
use crate::error::quoted;
use crate::model::Problem;

/// The `SCENARIO_ID` of a problem that has no name.
pub const UNNAMED: &str = "unnamed";

/// All but letters, digits and hyphens become underscores.
pub fn scenario_id(name: &str) -> String {
    let id = name.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '-', "_");
    if id.is_empty() { UNNAMED.into() } else { id }
}

/// The ID of a cell or a site. Whatever would end the word becomes an underscore.
pub fn cell_id(name: &str) -> String {
    let id = name.replace(|letter: char| letter.is_ascii() && !is_plain(letter as u8), "_");
    if id.is_empty() { "_".into() } else { id }
}

/// Names two cells that a file could not tell apart, if there are any.
pub fn shared_id(problem: &Problem) -> Option<String> {
    let mut names = HashMap::new();
    problem.cells.iter().map(|cell| &cell.name).find_map(|name| {
        let other = names.insert(cell_id(name), name)?;
        let [a, b, id] = [other, name, &cell_id(name)].map(|name| quoted(name));
        Some(format!("the cells {a} and {b} would both have the COST 259 ID {id}"))
    })
}
