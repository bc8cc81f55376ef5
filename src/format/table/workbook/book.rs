//! The file formats of workbooks, behind one face.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use calamine::{
    Data, Dimensions, OdsError, Reader, SheetType, SheetVisible, Sheets, Style, Xls, XlsError, XlsOptions,
    XlsxError, open_workbook,
};
use zip::ZipArchive;

use super::ods::{self, SheetNotes};
use super::transcript::{MOST_MEGABYTES, Transcript, Widths, too_large};
use super::unpacking;
use crate::error::{Error, Result};
use crate::format::Source;
use crate::format::source::Position;

const ZIP: [u8; 4] = *b"PK\x03\x04";
/// Microsoft's compound file, which holds an `.xls` workbook or an encrypted `.xlsx` one.
const COMPOUND: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];
/// XlsxWriter stores 0 for every formula, and signs its files as this version of Excel.
const XLSXWRITER_VERSION: &str = "12.0000";
/// The reader of `.xls` holds every cell between the corners of every sheet, blank or not, and hands out copies.
const MOST_CELLS: usize = (MOST_MEGABYTES << 20) / (2 * size_of::<Data>());

fn signature(path: &Path) -> Option<[u8; 4]> {
    let mut start = [0; 4];
    path.is_file().then(|| File::open(path).ok()?.read_exact(&mut start).ok()).flatten().map(|()| start)
}

pub fn is_workbook(path: &Path) -> bool {
    matches!(signature(path), Some(ZIP | COMPOUND))
}

fn damaged(error: impl Display) -> Error {
    Error::input(format!("the sheet is damaged: {error}"))
}

/// A sheet by its name, before it is read.
#[derive(Clone)]
pub struct Tab {
    pub name: String,
    pub is_hidden: bool,
}

pub struct Book {
    sheets: Sheets<BufReader<File>>,
    /// By the name of each sheet of an OpenDocument workbook.
    ods_notes: HashMap<String, SheetNotes>,
}

impl Book {
    pub fn open(path: &Path) -> Result<Self> {
        let mut ods_notes = HashMap::new();
        // What is no archive is left to the readers, which name the fault.
        if let Some(mut archive) =
            File::open(path).ok().and_then(|file| ZipArchive::new(BufReader::new(file)).ok())
        {
            unpacking::check(&mut archive, path.metadata().map_or(0, |file| file.len()))?;
            if let Ok(content) = archive.by_name("content.xml") {
                ods_notes = ods::survey(BufReader::new(content))?;
            }
        }
        Self::sheets_in(path).map(|sheets| Self { sheets, ods_notes })
    }

    /// Goes by the content, as exports are often given the wrong extension.
    fn sheets_in(path: &Path) -> Result<Sheets<BufReader<File>>> {
        let encrypted = || Error::input("the workbook is encrypted: save a copy without a password");
        let unreadable = |error: &dyn Display| {
            Error::input(format!("cannot be read as an .xlsx, .xlsb, .xls or .ods workbook: {error}"))
        };
        let as_xlsx = match open_workbook(path).map(Sheets::Xlsx) {
            Ok(book) if !book.sheets_metadata().is_empty() => return Ok(book),
            Ok(_) => unreadable(&"it has no sheets"),
            Err(XlsxError::Password) => return Err(encrypted()),
            Err(error) => unreadable(&error),
        };
        if signature(path) == Some(COMPOUND) {
            let mut options = XlsOptions::default();
            options.max_cells = MOST_CELLS;
            let file = File::open(path).map_err(|error| unreadable(&error))?;
            return Xls::new_with_options(BufReader::new(file), options).map(Sheets::Xls).map_err(|error| {
                match error {
                    XlsError::CellLimitExceeded { .. } => too_large(),
                    XlsError::Password => encrypted(),
                    error => unreadable(&error),
                }
            });
        }
        match open_workbook(path) {
            Ok(book) => Ok(Sheets::Ods(book)),
            Err(OdsError::Password) => Err(encrypted()),
            Err(_) => open_workbook(path).map(Sheets::Xlsb).map_err(|_| as_xlsx),
        }
    }

    pub fn tabs(&self) -> Vec<Tab> {
        let sheets = self.sheets.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        sheets
            .map(|sheet| Tab { name: sheet.name.clone(), is_hidden: sheet.visible != SheetVisible::Visible })
            .collect()
    }

    /// A damaged sheet does not count as empty, so that reading it reports the damage.
    pub fn is_empty(&mut self, sheet: &str) -> bool {
        let mut stop_at_content = |_, value: &Data, is_formula| match (value, is_formula) {
            (Data::Empty, false) => Ok(()),
            _ => Err(Error::input("the sheet is not empty")),
        };
        self.for_each_cell(sheet, &mut stop_at_content).is_ok()
    }

    /// The sheet as a text that errors call `name`.
    pub fn read(&mut self, sheet: &str, name: String) -> Result<Source> {
        match self.transcribe(sheet) {
            Ok(transcript) => Ok(transcript.into_source(name, self.stores_placeholders())),
            Err(error) => Err(error.at(name)),
        }
    }

    /// A spreadsheet, which calculates its formulas, signs its files with a version of its own.
    fn stores_placeholders(&mut self) -> bool {
        let Sheets::Xlsx(book) = &mut self.sheets else { return false };
        let version = book.workbook_properties().ok().and_then(|about| about.app_version);
        version.is_none_or(|version| version == XLSXWRITER_VERSION)
    }

    fn merged_cells(&mut self, sheet: &str) -> Result<Vec<Dimensions>> {
        match &mut self.sheets {
            Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Sheets::Xls(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Sheets::Ods(_) => {
                Ok(self.ods_notes.get(sheet).map(|notes| notes.merges.clone()).unwrap_or_default())
            }
        }
    }

    /// The cells whose number format, such as `00000`, shows leading zeros. The readers of `.xls` and `.xlsb` do not
    /// tell formats.
    fn widths(&mut self, sheet: &str) -> Result<Widths> {
        let Sheets::Xlsx(book) = &mut self.sheets else {
            return Ok(self.ods_notes.get(sheet).map(|notes| notes.widths.clone()).unwrap_or_default());
        };
        let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
        let width = |style: &Style| {
            let code = &style.number_format.as_ref()?.format_code;
            (code.len() > 1 && code.bytes().all(|digit| digit == b'0')).then_some(code.len())
        };
        let (by_style, mut widths) = (cells.styles().iter().map(width).collect::<Vec<_>>(), Widths::new());
        if by_style.iter().any(Option::is_some) {
            while let Some((row, column, style)) = cells.next_style_id().map_err(damaged)? {
                widths.extend(by_style[style].map(|width| ((row, column), width)));
            }
        }
        Ok(widths)
    }

    fn transcribe(&mut self, sheet: &str) -> Result<Transcript> {
        let mut transcript = Transcript::new(self.merged_cells(sheet)?, self.widths(sheet)?);
        self.for_each_cell(sheet, &mut |at, value, is_formula| transcript.add(at, value, is_formula))?;
        transcript.end_row()?;
        Ok(transcript)
    }

    /// Visits the cells in order, with whether each has a formula. It goes cell by cell where the reader can, since a
    /// range takes memory for all the blanks between them.
    fn for_each_cell(
        &mut self,
        sheet: &str,
        visit: &mut dyn FnMut(Position, &Data, bool) -> Result<()>,
    ) -> Result<()> {
        match &mut self.sheets {
            Sheets::Xlsx(book) => {
                let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                    visit(cell.pos, &cell.value.into(), cell.formula.is_some())?;
                }
            }
            Sheets::Xlsb(book) => {
                // This format has no formula without a result.
                let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
                while let Some(cell) = cells.next_cell().map_err(damaged)? {
                    visit(cell.get_position(), &cell.get_value().clone().into(), false)?;
                }
            }
            book => {
                let values = book.worksheet_range(sheet).map_err(damaged)?;
                let formulas = book.worksheet_formula(sheet).unwrap_or_default();
                let corners = [values.start(), values.end(), formulas.start(), formulas.end()];
                let (rows, columns): (Vec<u32>, Vec<u32>) = corners.into_iter().flatten().unzip();
                let span = |ends: &[u32]| *ends.iter().min().unwrap_or(&0)..=*ends.iter().max().unwrap_or(&0);
                if span(&rows).count().saturating_mul(span(&columns).count()) > MOST_CELLS {
                    return Err(too_large());
                }
                for at in span(&rows).flat_map(|row| span(&columns).map(move |column| (row, column))) {
                    let is_formula = formulas.get_value(at).is_some_and(|formula| !formula.is_empty());
                    visit(at, values.get_value(at).unwrap_or(&Data::Empty), is_formula)?;
                }
            }
        }
        Ok(())
    }
}
