//! The file formats of workbooks, behind one face.

use std::collections::HashMap;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::Path;

use calamine::{
    Data, DataRef, Dimensions, OdsError, Reader, SheetType, SheetVisible, Sheets, Style, XlsError, XlsxError,
    open_workbook,
};
use zip::ZipArchive;

use super::ods::{self, SheetNotes};
use super::transcript::{Transcript, Widths};
use super::unpacking;
use crate::error::{Error, Result};
use crate::format::Source;

const ZIP: [u8; 4] = *b"PK\x03\x04";
/// Microsoft's compound file, which holds an `.xls` workbook or an encrypted `.xlsx` one.
const COMPOUND: [u8; 4] = [0xd0, 0xcf, 0x11, 0xe0];
/// XlsxWriter stores 0 for every formula, and signs its files as this version of Excel.
const XLSXWRITER_VERSION: &str = "12.0000";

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
            return open_workbook(path).map(Sheets::Xls).map_err(|error| match error {
                XlsError::Password => encrypted(),
                error => unreadable(&error),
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
        let Sheets::Xlsx(book) = &mut self.sheets else {
            return self.sheets.worksheet_range(sheet).is_ok_and(|range| range.used_cells().next().is_none());
        };
        let Ok(mut cells) = book.worksheet_cells_reader(sheet) else { return false };
        std::iter::from_fn(|| cells.next_cell_with_formula_metadata().transpose())
            .all(|cell| cell.is_ok_and(|cell| cell.value == DataRef::Empty && cell.formula.is_none()))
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

    /// The cells whose number format, such as `00000`, shows leading zeros.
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
        if let Sheets::Xlsx(book) = &mut self.sheets {
            // Cell by cell, since a range takes memory for all the blanks between them.
            let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)? {
                transcript.add(cell.pos, &cell.value.into(), cell.formula.is_some())?;
            }
        } else {
            let values = self.sheets.worksheet_range(sheet).map_err(damaged)?;
            let formulas = self.sheets.worksheet_formula(sheet).unwrap_or_default();
            let corners = [values.start(), values.end(), formulas.start(), formulas.end()];
            let (rows, columns): (Vec<u32>, Vec<u32>) = corners.into_iter().flatten().unzip();
            let span = |ends: &[u32]| *ends.iter().min().unwrap_or(&0)..=*ends.iter().max().unwrap_or(&0);
            for at in span(&rows).flat_map(|row| span(&columns).map(move |column| (row, column))) {
                let is_formula = formulas.get_value(at).is_some_and(|formula| !formula.is_empty());
                transcript.add(at, values.get_value(at).unwrap_or(&Data::Empty), is_formula)?;
            }
        }
        transcript.end_row()?;
        Ok(transcript)
    }
}
