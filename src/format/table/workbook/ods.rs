//! What calamine does not tell of an OpenDocument workbook: its merged cells, its leading zeros, and its size.
//!
//! One element may stand for a run of equal rows or cells, and calamine spells out every run as it opens the file. So a
//! few hundred bytes could fill the memory.

use std::collections::HashMap;
use std::io::BufRead;

use calamine::Dimensions;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::transcript::{MOST_MEGABYTES, Widths, too_large};
use crate::error::Result;

/// What calamine takes for a cell and its formula, blank or not.
const BYTES_PER_CELL: u64 = 64;

#[derive(Default)]
pub struct SheetNotes {
    pub merges: Vec<Dimensions>,
    pub widths: Widths,
}

/// Where the reading of one sheet has got to. Rows and columns are runs, whose ends lie just beyond them.
#[derive(Default)]
struct Cursor {
    rows: [u32; 2],
    columns: [u32; 2],
    is_number: bool,
    /// The rows and columns up to the last that hold anything.
    extent: [u32; 2],
}

impl Cursor {
    /// The memory that the current cell adds, if it holds so many bytes.
    fn fill(&mut self, bytes: usize) -> u64 {
        let area = |[rows, columns]: [u32; 2]| u64::from(rows) * u64::from(columns);
        let before = area(self.extent);
        self.extent = [self.rows[1], self.extent[1].max(self.columns[1])];
        let copies = area([self.rows[1] - self.rows[0], self.columns[1] - self.columns[0]]);
        let cells = area(self.extent).saturating_sub(before);
        cells.saturating_mul(BYTES_PER_CELL).saturating_add(copies.saturating_mul(bytes as u64))
    }
}

/// By the name of each sheet.
pub fn survey(content: impl BufRead) -> Result<HashMap<String, SheetNotes>> {
    let (mut reader, mut buffer) = (quick_xml::Reader::from_reader(content), Vec::new());
    let (mut sheets, mut at, mut bytes) =
        (vec![(String::new(), SheetNotes::default())], Cursor::default(), 0_u64);
    while bytes <= (MOST_MEGABYTES as u64) << 20 {
        buffer.clear();
        let (_, notes) = sheets.last_mut().expect("there is one from the start");
        let held = match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => match tag.name().0 {
                "table:table" => {
                    sheets.push((attribute(&tag, "table:name").unwrap_or_default(), SheetNotes::default()));
                    at = Cursor::default();
                    None
                }
                "table:table-row" => {
                    (at.rows, at.columns) = (next_run(at.rows, &tag, "table:number-rows-repeated"), [0, 0]);
                    None
                }
                "table:table-cell" | "table:covered-table-cell" => {
                    at.columns = next_run(at.columns, &tag, "table:number-columns-repeated");
                    let start = (at.rows[0], at.columns[0]);
                    let end = (
                        start.0.saturating_add(count(&tag, "table:number-rows-spanned") - 1),
                        start.1.saturating_add(count(&tag, "table:number-columns-spanned") - 1),
                    );
                    notes.merges.extend((end != start).then_some(Dimensions { start, end }));
                    at.is_number = attribute(&tag, "office:value-type").is_some_and(|kind| kind == "float");
                    let texts = ["table:formula", "office:string-value"].map(|name| attribute(&tag, name));
                    let has_value = tag.attributes().flatten().any(|found| found.key.0.contains("value"));
                    (has_value || texts[0].is_some()).then(|| texts.iter().flatten().map(String::len).sum())
                }
                "text:s" => Some(count(&tag, "text:c") as usize),
                _ => None,
            },
            Ok(Event::Text(text)) if !text.trim().is_empty() => {
                if at.is_number && text.starts_with('0') && text.bytes().all(|digit| digit.is_ascii_digit()) {
                    notes.widths.insert((at.rows[0], at.columns[0]), text.len());
                }
                Some(text.len())
            }
            // The reader names any damage, or that the text is encrypted.
            Ok(Event::Eof) | Err(_) => return Ok(sheets.into_iter().collect()),
            Ok(_) => None,
        };
        bytes = bytes.saturating_add(held.map_or(0, |held| at.fill(held)));
    }
    Err(too_large())
}

fn next_run([_, end]: [u32; 2], tag: &BytesStart, repeat: &str) -> [u32; 2] {
    [end, end.saturating_add(count(tag, repeat))]
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into())
}

/// A number of rows, columns or spaces, which is 1 unless more are stated.
fn count(tag: &BytesStart, name: &str) -> u32 {
    let stated = attribute(tag, name).and_then(|text| text.parse::<u64>().ok());
    stated.map_or(1, |count| count.clamp(1, u32::MAX.into()) as u32)
}
