//! A new `.xlsx` workbook of one sheet, and the XML of a cell.

use std::io::Cursor;

use super::cells::{Value, address, check_size};
use super::package::{Packer, add_part};
use super::xml::tagged;
use crate::error::{Error, Result};

/// The comment at the very end of a workbook of results. A spreadsheet drops it when it saves the workbook. A plan has
/// none, so that no results take its place in silence.
pub const SIGNATURE: &str = "Results of freqplan";

const DECLARATION: &str = "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n";
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
/// Style 1 is for text, so that it also stays text when it is edited, and style 2 for headings.
const STYLES: &str = r#"<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
<font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/></cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>"#;
/// The least and the greatest width of a column, and what it has beyond its longest value, in letters.
const WIDTHS: [usize; 2] = [8, 60];
const PADDING: usize = 2;

/// A workbook whose sheet `plan` has these rows. That of the `header` is bold, and stays in view.
pub fn workbook(rows: &[Vec<Value>], header: usize) -> Result<Vec<u8>> {
    packed("plan", rows, header, "")
}

/// The same for a table of results, whose first row is its header.
pub fn results_workbook(sheet: &'static str, rows: &[Vec<Value>]) -> Result<Vec<u8>> {
    packed(sheet, rows, 0, SIGNATURE)
}

fn packed(name: &str, rows: &[Vec<Value>], header: usize, comment: &str) -> Result<Vec<u8>> {
    check_size(rows.len(), rows.iter().map(Vec::len).max().unwrap_or(0))?;
    let main = format!(" xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"");
    let links = format!("{SCHEMAS}/officeDocument/2006/relationships");
    let relationships = |targets: &[(&str, &str)]| {
        let link = |(number, (kind, target)): (usize, &(&str, &str))| {
            format!("<Relationship Id=\"rId{number}\" Type=\"{links}/{kind}\" Target=\"{target}\"/>")
        };
        let namespace = format!(" xmlns=\"{SCHEMAS}/package/2006/relationships\"");
        tagged("Relationships", &namespace, &(1..).zip(targets).map(link).collect::<String>())
    };
    let sheets = format!("<sheets><sheet name=\"{name}\" sheetId=\"1\" r:id=\"rId1\"/></sheets>");
    let parts = [
        ("[Content_Types].xml", content_types()),
        ("_rels/.rels", relationships(&[("officeDocument", "xl/workbook.xml")])),
        (
            "xl/workbook.xml",
            tagged(
                "workbook",
                &format!("{main} xmlns:r=\"{links}\""),
                &format!("<bookViews><workbookView/></bookViews>{sheets}"),
            ),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            relationships(&[("worksheet", "worksheets/sheet1.xml"), ("styles", "styles.xml")]),
        ),
        ("xl/styles.xml", tagged("styleSheet", &main, STYLES)),
        ("xl/worksheets/sheet1.xml", tagged("worksheet", &main, &sheet(rows, header))),
    ];
    let mut packer = Packer::new(Cursor::default());
    let added =
        parts.iter().try_for_each(|(name, text)| add_part(&mut packer, name, &[DECLARATION, text].concat()));
    let packed = added.and_then(|()| packer.set_comment(comment)).and_then(|()| packer.finish());
    packed.map(Cursor::into_inner).map_err(|error| Error::failed(format!("no workbook can be made: {error}")))
}

fn content_types() -> String {
    const FAMILY: &str = "application/vnd.openxmlformats";
    let part = |(name, kind)| {
        format!(
            "<Override PartName=\"/xl/{name}.xml\" ContentType=\"{FAMILY}-officedocument.spreadsheetml.{kind}+xml\"/>"
        )
    };
    let parts =
        [("workbook", "sheet.main"), ("styles", "styles"), ("worksheets/sheet1", "worksheet")].map(part);
    let links = format!("<Default Extension=\"rels\" ContentType=\"{FAMILY}-package.relationships+xml\"/>");
    tagged("Types", &format!(" xmlns=\"{SCHEMAS}/package/2006/content-types\""), &(links + &parts.concat()))
}

pub fn sheet(rows: &[Vec<Value>], header: usize) -> String {
    let column = |column: usize| {
        let longest =
            rows[header..].iter().filter_map(|row| row.get(column)).map(|value| value.width()).max();
        let (width, number) = ((longest.unwrap_or(0) + PADDING).clamp(WIDTHS[0], WIDTHS[1]), column + 1);
        format!("<col min=\"{number}\" max=\"{number}\" width=\"{width}\" customWidth=\"1\"/>")
    };
    let row = |(row, values): (usize, &Vec<Value>)| {
        let cell = |(column, &value): (usize, &Value)| match value {
            Value::Text(_) => value.xml("", [row, column], Some(if row == header { "2" } else { "1" })),
            Value::Number(_) => value.xml("", [row, column], None),
            Value::Blank => String::new(),
        };
        tagged(
            "row",
            &format!(" r=\"{}\"", row + 1),
            &values.iter().enumerate().map(cell).collect::<String>(),
        )
    };
    let (frozen, first) = (header + 1, address([header + 1, 0]));
    let pane = format!(
        "<pane ySplit=\"{frozen}\" topLeftCell=\"{first}\" activePane=\"bottomLeft\" state=\"frozen\"/>"
    );
    [
        tagged("sheetViews", "", &tagged("sheetView", " workbookViewId=\"0\"", &pane)),
        tagged("cols", "", &(0..rows[header].len()).map(column).collect::<String>()),
        tagged("sheetData", "", &rows.iter().enumerate().map(row).collect::<String>()),
    ]
    .concat()
}
