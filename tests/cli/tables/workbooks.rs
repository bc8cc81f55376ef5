use std::io::{Cursor, Read, Write};

use super::{column, problem, workbook};
use crate::sandbox::{Ran, Sandbox, repository};

fn convert(sandbox: &Sandbox, workbook: &str) -> Ran {
    sandbox.run(&format!("convert @/tests/fixtures/workbooks/{workbook} --out read"))
}

fn content(workbook: &str) -> Vec<u8> {
    std::fs::read(repository(&format!("tests/fixtures/workbooks/{workbook}"))).unwrap()
}

/// Each has a merged title, a site merged over two rows, a row with only a name, and a cost stored as 1.125
/// though the problem states a decimal comma.
#[test]
fn merged_cells_cover_their_rows_and_stored_numbers_keep_their_value() {
    for workbook in ["merged.xlsx", "merged.xls", "merged.ods"] {
        let sandbox = Sandbox::new();
        convert(&sandbox, workbook).expect(0, "");
        assert_eq!(column(&sandbox, "cells", "site"), ["Quay", "Quay", "Tower", ""], "{workbook}");
        assert_eq!(column(&sandbox, "relations", "co"), ["1.125"], "{workbook}");
    }
}

#[test]
fn a_cell_without_a_usable_value_is_refused_by_its_address_where_it_is_read() {
    let ran = convert(&Sandbox::new(), "faults.xlsx")
        .expect(2, "A2 holds a date")
        .expect(2, "B3 holds an error value")
        .expect(2, "C4 holds a formula that was never calculated");
    // Row 5 has an error value too, in a column of remarks.
    assert_eq!(ran.err.lines().count(), 3, "{}", ran.err);
    convert(&Sandbox::new(), "placeholders.xlsx").expect(2, "B2 holds a formula that was never calculated");
}

#[test]
fn a_calculated_formula_is_its_result_even_if_that_is_zero() {
    let sandbox = Sandbox::new();
    convert(&sandbox, "calculated.xlsx").expect(0, "");
    assert_eq!(column(&sandbox, "cells", "demand"), ["4", "0"]);
}

/// The sheets are `Settings`, `Cells (2)`, a hidden `cells (old)`, `Cells`, `Relation`, `tripels` and an empty one.
#[test]
fn the_exact_name_picks_a_sheet_and_a_misspelt_one_is_refused() {
    convert(&Sandbox::new(), "sheets.xlsx").expect(2, "has a sheet \"tripels\" (did you mean \"triples\"?)");
    let sandbox = problem("channels = \"1-9\"\nrelations = \"cells.csv\"", content("sheets.xlsx"));
    super::convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "cell"), ["A", "B"]);
    assert_eq!(column(&sandbox, "relations", "separation"), ["3"]);
}

#[test]
fn a_long_id_keeps_its_digits_or_is_refused() {
    let cells = |id: &str| problem("channels = \"1-9\"", workbook(&[("cells", &format!("cell\n{id}"))]));
    let sandbox = cells("2620198765432109");
    super::convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "cell"), ["2620198765432109"]);
    cells("26201987654321097").run("info .").expect(2, "A2 holds a number whose last digits may be lost");
}

/// The same archive with some text of a part replaced, or with a new part.
fn amended(archive: &[u8], part: &str, old: &str, new: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(Cursor::new(archive)).unwrap();
    let (mut packer, mut text) = (zip::ZipWriter::new(Cursor::new(Vec::new())), String::new());
    for index in 0..archive.len() {
        let mut file = archive.by_index(index).unwrap();
        match file.name().unwrap() == part {
            true => _ = file.read_to_string(&mut text).unwrap(),
            false => packer.raw_copy_file(file).unwrap(),
        }
    }
    assert!(text.contains(old), "{text}");
    packer.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
    packer.write_all(text.replacen(old, new, 1).as_bytes()).unwrap();
    packer.finish().unwrap().into_inner()
}

const SHEET: &str = "xl/worksheets/sheet1.xml";

/// An OpenDocument workbook whose first sheet, `plan`, has these rows under the headings `cell` and `channel`.
fn ods(rows: &str) -> Vec<u8> {
    let text = |text| {
        format!("<table:table-cell office:value-type=\"string\"><text:p>{text}</text:p></table:table-cell>")
    };
    let header = format!("<table:table-row>{}{}</table:table-row>", text("cell"), text("channel"));
    let sheets = format!("<table:table table:name=\"plan\">{header}{rows}</table:table><table:table ");
    amended(&content("merged.ods"), "content.xml", "<table:table ", &sheets)
}

fn ods_number(shown: &str, attributes: &str) -> String {
    let value: u32 = shown.parse().unwrap();
    format!(
        "<table:table-cell office:value-type=\"float\" office:value=\"{value}\" {attributes}><text:p>{shown}</text:p>\
         </table:table-cell>"
    )
}

#[test]
fn an_id_has_the_zeros_that_its_format_shows() {
    let styles = "<styleSheet><numFmts><numFmt numFmtId=\"170\" formatCode=\"0000\"/></numFmts>\
                  <cellXfs><xf numFmtId=\"0\"/><xf numFmtId=\"170\"/></cellXfs></styleSheet>";
    let xlsx = amended(&workbook(&[("plan", "cell,channel\n42,3")]), "xl/styles.xml", "", styles);
    let xlsx = amended(&xlsx, SHEET, "<c><v>42", "<c s=\"1\"><v>42");
    let ods =
        ods(&format!("<table:table-row>{}{}</table:table-row>", ods_number("0042", ""), ods_number("3", "")));
    for book in [xlsx, ods] {
        let sandbox = problem("channels = \"1-9\"", "cell\n0042");
        assert_eq!(sandbox.write("book", book).json("check . book")["highest"], 3);
    }
}

#[test]
fn channels_within_an_array_formula_cannot_be_replaced() {
    let xlsx = workbook(&[("plan", "cell,channel\n42,3")]);
    let xlsx = amended(&xlsx, SHEET, "<v>42", "<f t=\"array\" ref=\"A2:B2\">D2:E2</f><v>42");
    let array = "table:formula=\"of:=[.D2:.E2]\" table:number-matrix-columns-spanned=\"2\"";
    let ods = ods(&format!(
        "<table:table-row>{}{}</table:table-row>",
        ods_number("42", array),
        ods_number("3", "")
    ));
    for (name, book) in [("a.xlsx", xlsx), ("a.ods", ods)] {
        let sandbox = problem("channels = \"1-9\"", "cell\n42");
        sandbox
            .write(name, book)
            .run(&format!("solve . --time 1h --like {name}"))
            .expect(2, "array formula A2:B2");
    }
}

#[test]
fn a_small_workbook_that_stands_for_a_huge_one_is_refused() {
    let row = |repeats: u32, cell: String| {
        format!("<table:table-row table:number-rows-repeated=\"{repeats}\">{cell}</table:table-row>")
    };
    let far = format!("<table:table-cell table:number-columns-repeated=\"80\"/>{}", ods_number("1", ""));
    let books = [
        amended(&workbook(&[("cells", "cell\nA")]), SHEET, ">A<", &format!(">{}<", "A".repeat(2 << 20))),
        ods(&row(900_000, ods_number("1", "table:number-columns-repeated=\"80\""))),
        ods(&(row(900_000, "<table:table-cell/>".into()) + &row(1, far))),
    ];
    for book in books {
        problem("channels = \"1-9\"", book).run("info .").expect(2, "more than the limit");
    }
}

#[test]
fn a_table_is_the_only_sheet_with_anything_in_it() {
    assert_eq!(problem("channels = \"1-9\"", content("spare-sheets.xlsx")).json("info .")["cells"], 2);
    let sandbox = problem("channels = \"1-9\"\nco = \"co.xlsx\"", "cell\nA\nB");
    sandbox.write("co.xlsx", content("sheets.xlsx")).run("info .").expect(2, "has no sheet \"co\", only");
}

#[test]
fn a_workbook_that_is_cut_short_is_refused() {
    for workbook in ["merged.xlsx", "merged.xls", "merged.ods"] {
        problem("channels = \"1-9\"", &content(workbook)[..700]).run("info .").expect(2, "cannot be read as");
    }
}

#[test]
fn an_xls_sheet_that_reaches_its_far_corner_is_refused() {
    // The type and the length of the record of a text, which then has its row and its column.
    const TEXT: [u8; 4] = [0xfd, 0, 10, 0];
    let mut book = content("merged.xls");
    let row = book.windows(TEXT.len()).rposition(|bytes| bytes == TEXT).unwrap() + TEXT.len();
    book[row..row + 4].copy_from_slice(&[0xff, 0xff, 0xff, 0]);
    problem("channels = \"1-9\"", book).run("info .").expect(2, "more than the limit");
}

/// A binary workbook whose only sheet has each text at its row and column.
fn xlsb(texts: &[(u32, u32, &str)]) -> Vec<u8> {
    let record =
        |kind: &[u8], parts: &[&[u8]]| [kind, &[parts.concat().len() as u8], &parts.concat()].concat();
    let wide = |text: &str| -> Vec<u8> {
        let letters = text.encode_utf16().flat_map(u16::to_le_bytes);
        (text.len() as u32).to_le_bytes().into_iter().chain(letters).collect()
    };
    let tab = record(&[0x9c, 1], &[&[0; 8], &wide("r"), &wide("cells")]);
    let book = [tab, record(&[0x90, 1], &[]), record(&[0x84, 1], &[])].concat();
    let mut sheet = [record(&[0x94, 1], &[&[0; 16]]), record(&[0x91, 1], &[])].concat();
    for (row, column, text) in texts {
        sheet.extend(record(&[0], &[&row.to_le_bytes()]));
        sheet.extend(record(&[6], &[&column.to_le_bytes(), &[0; 4], &wide(text)]));
    }
    sheet.extend([record(&[0x92, 1], &[]), record(&[0x82, 1], &[])].concat());
    let links = b"<Relationship Id=\"r\" Target=\"worksheets/1.bin\"/>".to_vec();
    let mut packer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in
        [("workbook.bin", book), ("_rels/workbook.bin.rels", links), ("worksheets/1.bin", sheet)]
    {
        packer.start_file(format!("xl/{name}"), zip::write::SimpleFileOptions::default()).unwrap();
        packer.write_all(&bytes).unwrap();
    }
    packer.finish().unwrap().into_inner()
}

#[test]
fn the_blanks_of_an_xlsb_sheet_take_no_room() {
    let book = xlsb(&[(0, 0, "cell"), (0, 999, "remark"), (1, 0, "A"), (200_000, 0, "B")]);
    assert_eq!(problem("channels = \"1-9\"", book).json("info .")["cells"], 2);
}

#[test]
fn an_unread_sheet_is_refused_if_it_may_hold_rules_and_else_passes_in_silence() {
    let (cells, pairs) = (("cells", "cell\nA\nB"), "from,to,co\nA,B,1");
    let whole = |settings: &str, other: &str| {
        let settings = format!("channels,1-9\n{settings}");
        let book = workbook(&[("problem", &settings), cells, ("relations", pairs), ("Spring", other)]);
        Sandbox::new().write("book.xlsx", book).run("info book.xlsx")
    };
    whole("", pairs).expect(2, "the sheet \"Spring\" names cells, and is not read");
    assert_eq!(whole("ignore,Spring", pairs).expect(0, "").err, "");
    assert_eq!(whole("", "author,date\nKim,March").expect(0, "").err, "");

    let named = |relations: &str, other: &str| {
        let book = workbook(&[cells, ("relations", pairs), (other, pairs)]);
        problem(&format!("channels = '1-9'\nrelations = {relations}"), book).run("info .")
    };
    named("'cells.csv'", "Relations (2)").expect(2, "\"Relations (2)\" may hold more relations");
    assert_eq!(named("{ file = 'cells.csv', sheet = 'relations' }", "Relations (2)").expect(0, "").err, "");
    assert_eq!(named("'cells.csv'", "Spring").expect(0, "").err, "");
}

#[test]
fn an_id_that_has_lost_its_zeros_is_not_skipped_as_unknown() {
    let settings = "channels = '1-9'\nrelations = 'relations.csv'\nunknown_cells = 'skip'";
    let sandbox = problem(settings, xlsb(&[(0, 0, "cell"), (1, 0, "42"), (2, 0, "1001"), (3, 0, "1002")]));
    sandbox.write("relations.csv", "from,to,co\n1001,1002,1\n0042,1001,1");
    sandbox.run("info .").expect(2, "unknown cell \"0042\" may be \"42\"");
}
