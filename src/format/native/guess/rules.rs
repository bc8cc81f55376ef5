//! Names the tables of rules in the problem file.

use std::path::Path;

use super::clues::Found;
use super::coverage::Coverage;
use super::draft::{Draft, UserTable};
use super::ignore::Unread;
use super::relations::Content;
use crate::error::{Error, Result};

/// In decibels: the 9 that GSM needs, and a margin for fading.
const CI_THRESHOLD: u32 = 12;
const EXCEPTION_SEPARATION: u32 = 2;
const INDENT: &str = "  ";

pub fn write_tables(
    tables: &[(&UserTable, Content)],
    folder: &Path,
    (coverage, unread): (&mut Coverage, &mut Unread),
    draft: &mut Draft,
) -> Result<()> {
    let (mut list, mut roles) = (Draft::default(), Vec::new());
    for (table, content) in tables {
        let (grid, is_new) = (&table.grid, coverage.take_in(&table.grid, content));
        let name = grid.name();
        let mut keys = |found: &Found, set: Option<String>| -> Vec<String> {
            if grid.has_header && is_new {
                unread.add_relations(grid, found);
            }
            table.columns_key(found).into_iter().chain(set.map(|set| format!("set = {{ {set} }}"))).collect()
        };
        let (what, keys) = match content {
            Content::Rules(found) => (format!("rules, with {}", found.describe(grid)), keys(found, None)),
            Content::Neighbours(found) => (
                format!("a list of neighbours, with {}", found.describe(grid)),
                keys(found, (grid.width() > 2).then(|| "handover = true".into())),
            ),
            Content::Exceptions(found) => (
                "pairs of cells to keep apart: check by how much".into(),
                keys(found, Some(format!("separation = {EXCEPTION_SEPARATION}"))),
            ),
            Content::Histograms => (
                "C/I histograms: check the threshold in dB".into(),
                vec![format!("ci_threshold = {CI_THRESHOLD}")],
            ),
            Content::Whole(role) => {
                let key = role.key();
                if let Some((_, first)) = roles.iter().find(|(taken, _)| taken == role) {
                    return Err(Error::input(format!(
                        "{name} and {first} both look like the table {key}: leave one out, or put what it holds in its \
                         name, such as co, adjacent or separations"
                    )));
                }
                draft.note(format!(
                    "{name}: {}{key}",
                    if role.is_matrix() { "a square matrix of " } else { "" }
                ));
                draft.line(format!("{key} = {}", table.entry(folder, &[])));
                roles.push((*role, name));
                continue;
            }
            Content::PerCell | Content::Unrelated => continue,
        };
        let fate = if is_new {
            ""
        } else {
            ". It is left out, as an earlier table has the interference of the same cells"
        };
        list.indented_note(INDENT, format!("{name}: {what}{fate}"));
        list.line(format!("{INDENT}{}{},", if is_new { "" } else { "# " }, table.entry(folder, &keys)));
    }
    if !list.text.is_empty() {
        draft.line(format!("relations = [\n{}]", list.text));
        draft.notes.extend(list.notes);
    }
    coverage.write_strangers(draft);
    Ok(())
}
