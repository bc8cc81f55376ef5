//! The merged cells of an OpenDocument sheet, which calamine does not report.

use std::error::Error;
use std::fs::File;
use std::io::BufReader;
use std::path::Path;

use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub fn merged_cells(path: &Path, sheet: &str) -> Result<Vec<Dimensions>> {
    let mut archive = ZipArchive::new(BufReader::new(File::open(path)?))?;
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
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

fn attribute(tag: &BytesStart, name: &str) -> Result<Option<String>> {
    let Some(found) = tag.try_get_attribute(name)? else { return Ok(None) };
    Ok(Some(found.normalized_value(XmlVersion::Implicit1_0)?.into()))
}

/// A number of rows or columns, which is 1 unless more are stated.
fn count(tag: &BytesStart, name: &str) -> Result<u32> {
    Ok(attribute(tag, name)?.map_or(Ok(1), |text| text.parse::<u32>())?.max(1))
}
