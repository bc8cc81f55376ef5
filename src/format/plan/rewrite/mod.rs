//! Puts a plan into a copy of the user's own file, and leaves everything but its channels, and the codes that depend on
//! them, as it is.
//!
//! A planner's table has columns, notes and a style that other tools rely on, and no writer could reproduce them all.
//! So the file is cut into pieces that join up again to its very bytes, and only the pieces that hold changed channels
//! are replaced. A channel in the table's own style may be ambiguous, as `1,234` is. So each draft is read back by the
//! ordinary reader, and ever plainer styles are tried until one gives the plan.

mod assignment;
mod bsics;
mod draft;
mod lines;
mod original;
mod recolouring;
mod revision;
mod tabular;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::bsics::NewBsics;
use self::original::{Original, cannot_rewrite};
use self::tabular::Template;
use super::file::{self, PlanFormat, extension};
use super::layout::PlanTable;
use super::tabular::read_template;
use super::{Collector, PlanFile, UnknownCells, read_plan};
use crate::error::{Error, Result, quoted};
use crate::format::output::is_stream;
use crate::format::table::is_workbook;
use crate::format::{Source, spreadsheet};
use crate::model::{Mark, Plan, Problem};

pub struct Rewritten {
    pub bytes: Vec<u8>,
    /// What differs from the template besides its channels, and what is left in it that may mislead.
    pub warnings: Vec<String>,
    /// Which BSICs have changed. Unlike the warnings, this depends on the very plan.
    pub of_bsics: Option<String>,
}

/// The file `template` with the channels of `plan`, to be written as `out`. Transmitters that it lacks are added,
/// and carriers beyond a cell's demand are blanked. The result has been read back, and gave `plan`.
pub fn rewrite(template: &Path, problem: &Problem, plan: &Plan, out: &Path) -> Result<Rewritten> {
    if template.exists() && !template.is_file() {
        return Err(Error::file(template, "has to be a file, for the plan to be written like it"));
    }
    let rewriter = Rewriter { template, problem, plan, out };
    let copy = if is_workbook(template) { rewriter.workbook() } else { rewriter.text() }?;
    copy.ok_or_else(|| cannot_rewrite("it would not read back as the new plan").at(template.display()))
}

/// Each way of rewriting gives `None` if no draft reads back as the plan.
struct Rewriter<'a> {
    template: &'a Path,
    problem: &'a Problem,
    plan: &'a Plan,
    out: &'a Path,
}

impl Rewriter<'_> {
    fn text(&self) -> Result<Option<Rewritten>> {
        let Self { template, problem, plan, out } = *self;
        let (original, source) = Original::read(template, problem.dialect.encoding)?;
        let encode = |text: &str| original.encode(text).map_err(|error| error.at(template.display()));
        if super::assignment::is_assignment(&source) {
            self.check_name(
                PlanFormat::of(out) == PlanFormat::Assignment || extension(out).is_empty(),
                "an assignment",
                "ass",
            )?;
            let bytes = encode(&assignment::revise(source, &original, problem, plan)?)?;
            return Ok(self.text_reads_back(&bytes).then_some(Rewritten {
                bytes,
                warnings: Vec::new(),
                of_bsics: None,
            }));
        }
        let read = read_template(source, problem)?;
        let table = self.table(&read, &original.text)?;
        let suits = match PlanFormat::of(out) {
            PlanFormat::Text | PlanFormat::Workbook => true,
            PlanFormat::Tabbed => table.draft.header().separator() == '\t',
            PlanFormat::Assignment | PlanFormat::Other => false,
        };
        self.check_name(suits, "a table", "csv or .xlsx")?;
        for draft in table.revised(plan, problem.dialect.mark) {
            let is_converted = PlanFormat::of(out) == PlanFormat::Workbook
                && PlanFormat::of(template) != PlanFormat::Workbook;
            let bytes = match is_converted {
                true => draft.workbook().map_err(|error| error.at(out.display()))?,
                false => encode(&lines::join(&draft.lines, original.line_end()))?,
            };
            let reads_back =
                if is_converted { self.workbook_reads_back(&bytes)? } else { self.text_reads_back(&bytes) };
            if reads_back {
                let (warnings, of_bsics) = (self.warnings(&read, &draft), table.bsic_warning());
                return Ok(Some(Rewritten { bytes, warnings, of_bsics }));
            }
        }
        Ok(None)
    }

    fn workbook(&self) -> Result<Option<Rewritten>> {
        let Self { template, problem, plan, .. } = *self;
        let source = file::open(template, problem)?;
        let (name, text) =
            (file::sheet_name(template, &source).unwrap_or_default().to_string(), source.text.clone());
        let (read, original) = (read_template(source, problem)?, Source::content(template)?);
        let table = self.table(&read, &text)?;
        for draft in table.revised(plan, Some(Mark::Point)) {
            let edited = spreadsheet::edit(&original, &name, &draft.edits(&table.draft.lines));
            let edited = edited.map_err(|cause| cannot_rewrite(cause).at(template.display()))?;
            self.check_name(is_stream(self.out), "a workbook", &extension(template))?;
            if self.workbook_reads_back(&edited.bytes)? {
                let mut warnings = self.warnings(&read, &draft);
                warnings.extend((edited.formulas > 0).then(|| {
                    read.table
                        .warning(&format!("{} formulas for channels give way to values", edited.formulas))
                }));
                return Ok(Some(Rewritten { bytes: edited.bytes, warnings, of_bsics: table.bsic_warning() }));
            }
        }
        Ok(None)
    }

    /// A copy may always be named like its template, since exports are often given the wrong extension.
    fn check_name(&self, suits: bool, what: &str, extensions: &str) -> Result<()> {
        if suits || extension(self.out) == extension(self.template) && extension(self.out) != "gz" {
            return Ok(());
        }
        let template = self.template.display();
        Err(Error::file(
            self.out,
            format!("is to be a copy of {template}, which is {what}: end its name in .{extensions}"),
        ))
    }

    fn table<'a>(&'a self, read: &'a PlanTable, text: &str) -> Result<Template<'a>> {
        let table = Template::new(self.problem, read, text);
        let table = table
            .ok_or_else(|| cannot_rewrite("its fields cannot be told apart").at(self.template.display()))?;
        Ok(table.with_bsics(NewBsics::find(self.problem, read, self.plan)?))
    }

    fn warnings(&self, read: &PlanTable, draft: &draft::Draft) -> Vec<String> {
        let added: usize = draft.lines.iter().map(|line| line.added.len()).sum();
        let unknown_cells =
            read.rows.iter().filter(|entries| read.matching.cells[entries.start].is_none()).count();
        let remarks = [
            (added, "new rows have only a name and channels"),
            (unknown_cells, "rows of cells that the problem lacks keep their channels"),
        ];
        let remarks = remarks.into_iter().filter(|&(rows, _)| rows > 0);
        let remarks = remarks.map(|(rows, remark)| read.table.warning(&format!("{remark} ({rows} in all)")));
        let stale = read.layout.unused.iter().filter_map(|&place| read.table.header().nth(place));
        let stale = stale.map(|heading| {
            read.table.warning(&format!("the column {} keeps its old values", quoted(heading)))
        });
        stale.chain(remarks).collect()
    }

    fn is_the_plan(&self, read: Result<PlanFile>) -> bool {
        read.is_ok_and(|read| self.problem.match_rows(&read.plan, self.plan, |_| true) == read.plan)
    }

    fn text_reads_back(&self, bytes: &[u8]) -> bool {
        let source = Source::decode_in(String::new(), bytes, self.problem.dialect.encoding);
        self.is_the_plan(
            source.and_then(|source| Collector::new(self.problem, UnknownCells::Warn).read(source)),
        )
    }

    /// Workbooks are only read from files.
    fn workbook_reads_back(&self, bytes: &[u8]) -> Result<bool> {
        let copy =
            tempfile::NamedTempFile::new().and_then(|file| std::fs::write(&file, bytes).map(|()| file));
        let copy =
            copy.map_err(|error| Error::failed(format!("no temporary file can be written: {error}")))?;
        Ok(self.is_the_plan(read_plan(copy.path(), self.problem, UnknownCells::Warn)))
    }
}
