//! Which sheet of a workbook is the plan.

use std::collections::HashSet;
use std::path::Path;

use super::layout::{self, Layout};
use crate::error::Result;
use crate::format::Source;
use crate::format::table::{self, Workbook, is_workbook};
use crate::model::Problem;
use crate::sorting::Sorting;

/// Opens a plan, or a table that is to take one. Where names do not tell the sheet, it is the only one that gives
/// channels to the problem's cells, or if none does, the one that lists them best.
pub fn open(path: &Path, problem: &Problem) -> Result<Source> {
    table::open(path, &problem.dialect.plan_sheets()).or_else(|error| {
        match is_workbook(path).then(|| by_content(path, problem)) {
            Some(Some(name)) => {
                let mut book = Workbook::open(path)?;
                let mut source = book.sheet(&name)?.ok_or(error)?;
                source.warnings.extend(book.unread_sheets(&[], &[]));
                Ok(source)
            }
            _ => Err(error),
        }
    })
}

/// The name of the sheet that [`open`] has read.
pub fn name<'a>(path: &Path, source: &'a Source) -> Option<&'a str> {
    source.name.strip_prefix(&format!("{}[", path.display()))?.strip_suffix(']')
}

/// Higher is more like a plan.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    /// A list of neighbours may name as many cells as the site database, but not each of them once.
    Cells {
        named: usize,
        each_once: bool,
    },
    Channels,
}

fn by_content(path: &Path, problem: &Problem) -> Option<String> {
    let mut book = Workbook::open(path).ok()?;
    let names = book.visible_sheets();
    let judge = |name: String| Some((likeness(book.sheet(&name).ok()??, problem)?, name));
    let mut sheets: Vec<(Likeness, String)> = names.into_iter().filter_map(judge).collect();
    sheets.order();
    let (best, name) = sheets.pop()?;
    sheets.last().is_none_or(|(next, _)| *next < best).then_some(name)
}

/// `None` if it names none of the problem's cells.
fn likeness(source: Source, problem: &Problem) -> Option<Likeness> {
    let mut table = layout::table(source, problem).ok()?;
    let rows = layout::rows_of_cells(&table, problem);
    let named = rows.iter().map(|&(cell, _)| cell).collect::<HashSet<_>>().len();
    (named > 0).then(|| match Layout::of_plan(&mut table, problem) {
        Ok(_) => Likeness::Channels,
        Err(_) => Likeness::Cells { named, each_once: named == rows.len() },
    })
}
