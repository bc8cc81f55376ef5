//! Changes cells in the XML of one sheet of an `.xlsx` workbook.

use std::collections::{BTreeMap, BTreeSet};

use super::cells::{RowEdits, address};
use super::xml::{Element, damaged, descend, elements, spliced, tagged};
use super::{Edit, Edits};
use crate::error::{Error, Result};

/// How a cell looks. A cell that is new takes this from the one above it.
#[derive(Clone, Default)]
struct Look {
    style: Option<String>,
    is_text: bool,
}

#[derive(Default)]
struct Editor<'a> {
    prefix: &'a str,
    body: usize,
    /// By column, that of the last cell of the body with a value.
    above: BTreeMap<usize, Look>,
    formulas: usize,
    /// Cells can share a formula that only the first of them spells out. These are the numbers of such formulas
    /// whose first cell has lost it, and of those that some cell keeps.
    shared_lost: BTreeSet<String>,
    shared_kept: BTreeSet<String>,
    /// The first and the last cell of each array formula.
    arrays: Vec<[[usize; 2]; 2]>,
}

/// Also returns how many formulas have given way to values.
pub fn edit(sheet: &str, edits: &Edits) -> Result<(String, usize)> {
    let parts = elements(descend(sheet, &["worksheet"])?.inner)?;
    let data =
        parts.iter().find(|part| part.is("sheetData")).ok_or_else(|| damaged("its sheet has no data"))?;
    let mut editor = Editor { prefix: data.prefix(), body: edits.body, ..Editor::default() };
    let (mut splices, mut next, none) = (Vec::new(), 0, RowEdits::new());
    for row in elements(data.inner)? {
        let stated = row.get("r").and_then(|number| number.parse::<usize>().ok()?.checked_sub(1));
        let number = stated.unwrap_or(next).max(next);
        splices.push((row.before(), editor.new_rows(edits.rows.range(next..number))?));
        let cells = editor.cells(row.inner, number, edits.rows.get(&number).unwrap_or(&none))?;
        // `spans` only hints at the row's width, which may have grown.
        splices.extend((cells != row.inner).then(|| (row.whole, row.rewritten(&["spans"], "", &cells))));
        next = number.saturating_add(1);
    }
    splices.push((&data.inner[data.inner.len()..], editor.new_rows(edits.rows.range(next..))?));
    splices.extend(parts.iter().find(|part| part.is("dimension")).and_then(|stated| grown(stated, edits)));
    editor.arrays.iter().try_for_each(|&[first, last]| edits.refuse_within_array(first, last))?;
    if !editor.shared_lost.is_disjoint(&editor.shared_kept) {
        return Err(Error::input(
            "a channel's cell shares its formula with other cells, and has to hold a value",
        ));
    }
    Ok((spliced(sheet, splices), editor.formulas))
}

/// Some readers stop where a sheet says that it ends.
fn grown<'a>(dimension: &Element<'a>, edits: &Edits) -> Option<(&'a str, String)> {
    let stated = dimension.get("ref")?;
    let (first, last) = stated.split_once(':').unwrap_or((&stated, &stated));
    let ([row, column], [rows, columns]) = (position(last)?, edits.extent());
    let last = address([row.max(rows.checked_sub(1)?), column.max(columns.checked_sub(1)?)]);
    Some((dimension.whole, dimension.rewritten(&["ref"], &format!(" ref=\"{first}:{last}\""), "")))
}

/// Undoes [`address`].
fn position(address: &str) -> Option<[usize; 2]> {
    let (letters, digits) = address.split_at(address.find(|letter: char| letter.is_ascii_digit())?);
    let add =
        |column: usize, letter: char| column.checked_mul(26)?.checked_add(letter.to_digit(36)? as usize - 9);
    Some([digits.parse::<usize>().ok()?.checked_sub(1)?, letters.chars().try_fold(0, add)?.checked_sub(1)?])
}

impl Editor<'_> {
    fn new_rows<'e>(&mut self, rows: impl Iterator<Item = (&'e usize, &'e RowEdits)>) -> Result<String> {
        let name = format!("{}row", self.prefix);
        rows.map(|(&row, edits)| {
            Ok(tagged(&name, &format!(" r=\"{}\"", row + 1), &self.cells("", row, edits)?))
        })
        .collect()
    }

    /// The content of a row after its edits.
    fn cells(&mut self, xml: &str, row: usize, edits: &RowEdits) -> Result<String> {
        let (mut splices, mut next, mut end, mut left) = (Vec::new(), 0, &xml[..0], Look::default());
        for cell in elements(xml)?.into_iter().filter(|element| element.is("c")) {
            let stated = cell.get("r").and_then(|address| position(&address));
            let column = stated.map_or(next, |[_, column]| column.max(next));
            splices.push((cell.before(), self.new_cells(row, edits.range(next..column), &left)));
            let is_text = cell.get("t").is_some_and(|kind| ["s", "str", "inlineStr"].contains(&&*kind));
            left = Look { style: cell.get("s"), is_text };
            let edited = self.edited(&cell, [row, column], edits.get(&column), &left)?;
            splices.extend(edited.map(|edited| (cell.whole, edited)));
            if row >= self.body && !cell.inner.is_empty() {
                self.above.insert(column, left.clone());
            }
            (next, end) = (column.saturating_add(1), cell.after());
        }
        splices.push((end, self.new_cells(row, edits.range(next..), &left)));
        Ok(spliced(xml, splices))
    }

    /// `None` if the cell stays as it is.
    fn edited(
        &mut self,
        cell: &Element,
        at: [usize; 2],
        edit: Option<&Edit>,
        look: &Look,
    ) -> Result<Option<String>> {
        let formula = elements(cell.inner)?.into_iter().find(|part| part.is("f"));
        let array = formula.as_ref().filter(|formula| formula.get("t").is_some_and(|kind| kind != "shared"));
        let last = array.and_then(|array| position(array.get("ref")?.rsplit(':').next()?));
        self.arrays.extend(last.map(|last| [at, last]));
        let shared = formula.as_ref().and_then(|formula| formula.get("si"));
        let Some(edit) = edit.filter(|edit| edit.changes_value() || formula.is_some()) else {
            self.shared_kept.extend(shared);
            return Ok(None);
        };
        if let Some(formula) = formula {
            self.formulas += 1;
            self.shared_lost.extend(shared.filter(|_| !formula.inner.is_empty()));
        }
        let value = edit.value(look.is_text, self.above.get(&at[1]).is_some_and(|above| above.is_text));
        Ok(Some(value.xml(self.prefix, at, look.style.as_deref())))
    }

    /// A new heading looks like the one to its `left`.
    fn new_cells<'e>(
        &self,
        row: usize,
        edits: impl Iterator<Item = (&'e usize, &'e Edit)>,
        left: &Look,
    ) -> String {
        let cell = |(&column, edit): (&usize, &Edit)| {
            let look = if row < self.body { Some(left) } else { self.above.get(&column) };
            let Look { style, is_text } = look.cloned().unwrap_or_default();
            edit.value(is_text, is_text).xml(self.prefix, [row, column], style.as_deref())
        };
        edits.filter(|(_, edit)| edit.changes_value()).map(cell).collect()
    }
}
