//! The file formats of workbooks, behind one face.

use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use calamine::{
    Data, DataRef, Dimensions, OdsError, Reader, SheetType, SheetVisible, Sheets, XlsError, XlsxError,
    open_workbook,
};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};
use zip::ZipArchive;

use super::transcript::Transcript;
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
    path: PathBuf,
    sheets: Sheets<BufReader<File>>,
}

impl Book {
    pub fn open(path: &Path) -> Result<Self> {
        Self::sheets_in(path).map(|sheets| Self { path: path.into(), sheets })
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

    fn stores_placeholders(&mut self) -> bool {
        let Sheets::Xlsx(book) = &mut self.sheets else { return false };
        book.workbook_properties().is_ok_and(|about| about.app_version.as_deref() == Some(XLSXWRITER_VERSION))
    }

    fn merged_cells(&mut self, sheet: &str) -> Result<Vec<Dimensions>> {
        match &mut self.sheets {
            Sheets::Xlsx(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Sheets::Xlsb(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Sheets::Xls(book) => book.merge_cells_by_sheet_name(sheet).map_err(damaged),
            Sheets::Ods(_) => merged_in_ods(&self.path, sheet).map_err(damaged),
        }
    }

    fn transcribe(&mut self, sheet: &str) -> Result<Transcript> {
        let mut transcript = Transcript::new(self.merged_cells(sheet)?);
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

type AnyError = Box<dyn std::error::Error>;

/// The merged cells of an OpenDocument sheet, which calamine does not report.
fn merged_in_ods(path: &Path, sheet: &str) -> Result<Vec<Dimensions>, AnyError> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    let mut reader = quick_xml::Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    let (mut areas, mut buffer, mut is_inside) = (Vec::new(), Vec::new(), false);
    let (mut row, mut next_row, mut column) = (0_u32, 0_u32, 0_u32);
    loop {
        buffer.clear();
        let tag = match reader.read_event_into(&mut buffer)? {
            Event::Start(tag) | Event::Empty(tag) => tag,
            Event::Eof => return Ok(areas),
            _ => continue,
        };
        match tag.name().0 {
            "table:table" if is_inside => return Ok(areas),
            "table:table" => is_inside = attribute(&tag, "table:name")?.is_some_and(|name| name == sheet),
            "table:table-row" if is_inside => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(count(&tag, "table:number-rows-repeated")?);
            }
            "table:table-cell" | "table:covered-table-cell" if is_inside => {
                let end = (
                    row.saturating_add(count(&tag, "table:number-rows-spanned")? - 1),
                    column.saturating_add(count(&tag, "table:number-columns-spanned")? - 1),
                );
                areas.extend((end != (row, column)).then_some(Dimensions { start: (row, column), end }));
                column = column.saturating_add(count(&tag, "table:number-columns-repeated")?);
            }
            _ => {}
        }
    }
}

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>, AnyError> {
    let Some(found) = tag.try_get_attribute(name)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0)?.into()))
}

/// A number of rows or columns, which is 1 unless more are stated.
fn count(tag: &BytesStart, name: &str) -> Result<u32, AnyError> {
    Ok(attribute(tag, name)?.map_or(Ok(1), |text| text.parse::<u32>())?.max(1))
}
