//! Plan files by their names and their content: which format they have, and which sheet of a workbook is the plan.

use std::collections::HashSet;
use std::path::Path;

use super::layout::{self, Layout};
use super::matching::PlanFile;
use super::unknown_cells::UnknownCells;
use super::{assignment, tabular};
use crate::error::Result;
use crate::format::Source;
use crate::format::output::check_csv_name;
use crate::format::table::{Workbook, is_workbook};
use crate::model::Problem;
use crate::sorting::Sorting;

/// Reads plans for one problem, in whatever format they come.
#[derive(Clone, Copy)]
pub struct Collector<'a> {
    problem: &'a Problem,
    unknown_cells: UnknownCells,
}

impl<'a> Collector<'a> {
    pub fn new(problem: &'a Problem, unknown_cells: UnknownCells) -> Self {
        Self { problem, unknown_cells }
    }

    pub fn read(self, source: Source) -> Result<PlanFile> {
        Ok(match assignment::is_assignment(&source) {
            true => assignment::read(&source, self.problem, self.unknown_cells)?.matching.file,
            false => tabular::read(source, self.problem, self.unknown_cells)?.matching.file,
        })
    }
}

/// Reads a plan for `problem` from CSV, a workbook or a `.ass` file.
pub fn read_plan(path: &Path, problem: &Problem, unknown_cells: UnknownCells) -> Result<PlanFile> {
    Collector::new(problem, unknown_cells).read(open(path, problem)?)
}

/// Opens a plan, or a table that is to take one. Where names do not tell the sheet, it is the only one that gives
/// channels to the problem's cells, or if none does, the one that lists them best.
pub fn open(path: &Path, problem: &Problem) -> Result<Source> {
    if !is_workbook(path) {
        let (bytes, encoding) = (Source::content(path)?, problem.dialect.encoding);
        let text = Source::with_any_comments(path, &bytes, encoding)?;
        return if assignment::is_assignment(&text) {
            Ok(text)
        } else {
            Source::decode_in(text.name, &bytes, encoding)
        };
    }
    Workbook::open(path)?.main_sheet(&problem.dialect.plan_sheets()).or_else(|error| {
        match by_content(path, problem) {
            Some(name) => Workbook::open(path)?.named_sheet(&name),
            None => Err(error),
        }
    })
}

/// The name of the sheet that [`open`] has read.
pub fn sheet_name<'a>(path: &Path, source: &'a Source) -> Option<&'a str> {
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
    let judge = |name: String| Some((likeness(book.named_sheet(&name).ok()?, problem)?, name));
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

/// The format that the name of a plan file asks for.
#[derive(Clone, Copy, PartialEq)]
pub enum PlanFormat {
    Text,
    /// Text with tabs between its fields.
    Tabbed,
    Assignment,
    Workbook,
    /// No new file of this format can be made.
    Other,
}

/// In lower case.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl PlanFormat {
    pub fn of(path: &Path) -> Self {
        match &*extension(path) {
            "ass" => Self::Assignment,
            "xlsx" => Self::Workbook,
            "tsv" => Self::Tabbed,
            _ if check_csv_name(path).is_ok() => Self::Text,
            _ => Self::Other,
        }
    }
}
