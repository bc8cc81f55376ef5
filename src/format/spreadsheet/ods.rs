//! Changes cells in an OpenDocument workbook, where one element may stand for a run of equal rows or cells.

use std::collections::BTreeMap;

use quick_xml::escape::partial_escape;

use super::package::Package;
use super::xml::{Element, damaged, descend, elements, spliced, tagged};
use super::{Edit, Edits, Value};
use crate::error::Result;

pub const CONTENT: &str = "content.xml";

/// The attributes that make up what a cell holds.
const VALUE: [&str; 11] = [
    "value-type",
    "value",
    "string-value",
    "date-value",
    "time-value",
    "boolean-value",
    "currency",
    "formula",
    "number-matrix-rows-spanned",
    "number-matrix-columns-spanned",
    COLUMNS.repeat,
];

/// Rows or cells.
struct Axis {
    repeat: &'static str,
    /// An empty one.
    blank: &'static str,
}

const ROWS: Axis =
    Axis { repeat: "number-rows-repeated", blank: "<table:table-row><table:table-cell/></table:table-row>" };
const COLUMNS: Axis = Axis { repeat: "number-columns-repeated", blank: "<table:table-cell/>" };

/// Returns how many formulas have given way to values.
pub fn edit(package: &mut Package, sheet: &str, edits: &Edits) -> Result<usize> {
    let content = package.read(CONTENT)?;
    let tables = elements(descend(&content, &["document-content", "body", "spreadsheet"])?.inner)?;
    let table = tables.iter().find(|table| table.is("table") && table.get("name").as_deref() == Some(sheet));
    let table = table.ok_or_else(|| damaged("its sheet has no table"))?;
    let (mut formulas, rows) = (0, rows(table.inner)?);
    check_arrays(&rows, edits)?;
    let edited = ROWS.edit(table.inner, rows, &edits.rows, |row, edits| {
        let cells = COLUMNS.edit(row.inner, elements(row.inner)?, edits, |cell, edit| {
            formulas += usize::from(cell.get("formula").is_some());
            edited_cell(cell, edit)
        })?;
        Ok(row.rewritten(&[ROWS.repeat], "", &cells))
    })?;
    package.replace(CONTENT, spliced(&content, vec![(table.inner, edited)]));
    Ok(formulas)
}

fn check_arrays(rows: &[Element], edits: &Edits) -> Result<()> {
    let mut top = 0_usize;
    for row in rows {
        let mut left = 0_usize;
        for cell in elements(row.inner)? {
            let last = [(top, "number-matrix-rows-spanned"), (left, "number-matrix-columns-spanned")]
                .map(|(first, span)| first.saturating_add(count(&cell, span).saturating_sub(1)));
            edits.refuse_within_array([top, left], last)?;
            left = left.saturating_add(count(&cell, COLUMNS.repeat));
        }
        top = top.saturating_add(count(row, ROWS.repeat));
    }
    Ok(())
}

/// A number of rows or cells, which is 1 unless another is stated.
fn count(element: &Element, attribute: &str) -> usize {
    element.get(attribute).and_then(|count| count.parse::<u32>().ok()).map_or(1, |count| count as usize)
}

/// Rows may stand in groups.
fn rows(table: &str) -> Result<Vec<Element<'_>>> {
    let (mut rows, mut open) = (Vec::new(), vec![elements(table)?.into_iter()]);
    while let Some(siblings) = open.last_mut() {
        match siblings.next() {
            Some(row) if row.is("table-row") => rows.push(row),
            Some(group)
                if ["table-header-rows", "table-row-group", "table-rows"]
                    .iter()
                    .any(|name| group.is(name)) =>
            {
                open.push(elements(group.inner)?.into_iter());
            }
            Some(_) => {}
            None => _ = open.pop(),
        }
    }
    Ok(rows)
}

impl Axis {
    /// `xml` after the edits to its `runs`, and to what lies beyond them.
    fn edit<E>(
        &self,
        xml: &str,
        runs: Vec<Element>,
        edits: &BTreeMap<usize, E>,
        mut apply: impl FnMut(&Element, &E) -> Result<String>,
    ) -> Result<String> {
        // A run is cut into those that are edited, and shorter runs around them.
        let mut cut = |run: &Element, start: usize, end: usize| -> Result<String> {
            let (mut pieces, mut done) = (String::new(), start);
            for (&at, edit) in edits.range(start..end) {
                pieces.extend([self.repeated(run, at - done), apply(run, edit)?]);
                done = at + 1;
            }
            Ok(pieces + &self.repeated(run, end - done))
        };
        let (mut splices, mut start) = (Vec::new(), 0_usize);
        for run in &runs {
            let end = start.saturating_add(count(run, self.repeat));
            if edits.range(start..end).next().is_some() {
                splices.push((run.whole, cut(run, start, end)?));
            }
            start = end;
        }
        if let Some((&last, _)) = edits.range(start..).next_back() {
            let place = runs.last().map_or(&xml[..0], Element::after);
            splices.push((place, cut(&elements(self.blank)?[0], start, last + 1)?));
        }
        Ok(spliced(xml, splices))
    }

    fn repeated(&self, run: &Element, count: usize) -> String {
        match count {
            0 => String::new(),
            _ => run.rewritten(&[self.repeat], &format!(" table:{}=\"{count}\"", self.repeat), run.inner),
        }
    }
}

/// The cell keeps its style and its comment.
fn edited_cell(cell: &Element, edit: &Edit) -> Result<String> {
    if !edit.changes_value() && cell.get("formula").is_none() {
        return Ok(cell.rewritten(&[COLUMNS.repeat], "", cell.inner));
    }
    let kept: String =
        elements(cell.inner)?.iter().filter(|part| !part.is("p")).map(|part| part.whole).collect();
    let shown = |text: &str| kept.clone() + &tagged("text:p", "", &partial_escape(text));
    let (attributes, inner) = match edit.value(cell.get("value-type").as_deref() == Some("string"), false) {
        Value::Text(text) => (" office:value-type=\"string\"".into(), shown(text)),
        Value::Number(number) => {
            (format!(" office:value-type=\"float\" office:value=\"{number}\""), shown(number))
        }
        Value::Blank => (String::new(), kept),
    };
    Ok(cell.rewritten(&VALUE, &attributes, &inner))
}
