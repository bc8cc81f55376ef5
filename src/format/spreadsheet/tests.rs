use std::collections::BTreeMap;
use std::io::Cursor;

use super::cells::RowEdits;
use super::package::{Packer, add_part};
use super::*;

const LINKS: &str = "xl/_rels/workbook.xml.rels";
const SHEET: &str = "xl/sheets/2.xml";

fn packed(parts: &[(&str, &str)]) -> Vec<u8> {
    let mut packer = Packer::new(Cursor::default());
    parts.iter().for_each(|(name, text)| add_part(&mut packer, name, text).unwrap());
    packer.finish().unwrap().into_inner()
}

fn xlsx(sheet: &str) -> Vec<u8> {
    packed(&[
        (
            "[Content_Types].xml",
            r#"<Types><Override PartName="/xl/calc.xml"/><Override PartName="/x"/></Types>"#,
        ),
        (
            "_rels/.rels",
            r#"<Relationships><R Id="1" Type="a/officeDocument" Target="/xl/workbook.xml"/></Relationships>"#,
        ),
        (
            "xl/workbook.xml",
            r#"<workbook><sheets><sheet name="R&amp;D" r:id="2"/></sheets><extLst/></workbook>"#,
        ),
        (
            LINKS,
            r#"<Relationships><R Id="2" Type="a/worksheet" Target="sheets/2.xml"/><R Id="3" Type="a/calcChain" Target="calc.xml"/></Relationships>"#,
        ),
        ("xl/calc.xml", "<calcChain/>"),
        (SHEET, sheet),
    ])
}

/// Each is a row, a column, and the old and the new text. Row 0 is the header, and column 0 has names.
fn edits(list: &[(usize, usize, &str, &str)]) -> Edits {
    let mut rows: BTreeMap<usize, RowEdits> = BTreeMap::new();
    for &(row, column, old, new) in list {
        rows.entry(row)
            .or_default()
            .insert(column, Edit { old: old.into(), new: new.into(), is_name: column == 0 });
    }
    Edits { rows, body: 1 }
}

fn part(edited: &Edited, name: &str) -> String {
    Package::open(&edited.bytes).unwrap().read(name).unwrap()
}

#[test]
fn cells_keep_their_style_and_kind_and_new_ones_follow_their_neighbours() {
    let sheet = r#"<x:worksheet><x:dimension ref="A1:C3"/><x:sheetData>
<x:row r="1" spans="1:3"><x:c r="C1" s="9" t="s"><x:v>0</x:v></x:c></x:row>
<x:row ht='20'><x:c s="1" t="s"><x:v>1</x:v></x:c><x:c s="2"><x:v>4</x:v></x:c><x:c s="3" t="s"><x:v>2</x:v></x:c></x:row>
<x:row r="3" spans="1:3"><x:c r="B3" s="2"><x:v>5</x:v></x:c></x:row><x:row r="6"/></x:sheetData></x:worksheet>"#;
    let changes = [
        (0, 3, "", "TCH"),
        (1, 1, "4", "6"),
        (1, 2, "8", "9"),
        (2, 1, "5", "5"),
        (3, 0, "", "=7<"),
        (5, 1, "", "1"),
    ];
    let edited = edit(&xlsx(sheet), "R&D", &edits(&changes)).unwrap();
    let text = |cell: &str, style: u8, text: &str| {
        format!(
            r#"<x:c r="{cell}" s="{style}" t="inlineStr"><x:is><x:t xml:space="preserve">{text}</x:t></x:is></x:c>"#
        )
    };
    let expected = format!(
        r#"<x:worksheet><x:dimension ref="A1:D6"/><x:sheetData>
<x:row r="1"><x:c r="C1" s="9" t="s"><x:v>0</x:v></x:c>{}</x:row>
<x:row ht="20"><x:c s="1" t="s"><x:v>1</x:v></x:c><x:c r="B2" s="2"><x:v>6</x:v></x:c>{}</x:row>
<x:row r="3" spans="1:3"><x:c r="B3" s="2"><x:v>5</x:v></x:c></x:row><x:row r="4">{}</x:row><x:row r="6"><x:c r="B6" s="2"><x:v>1</x:v></x:c></x:row></x:sheetData></x:worksheet>"#,
        text("D1", 9, "TCH"),
        text("C2", 3, "9"),
        text("A4", 1, "=7&lt;")
    );
    assert_eq!(part(&edited, SHEET), expected);
    assert!(
        !part(&edited, "xl/workbook.xml").contains("calcPr") && part(&edited, LINKS).contains("calcChain")
    );
}

#[test]
fn a_channel_loses_its_formula_and_the_others_are_worked_out_again() {
    let row = r#"<c r="B2"><f t="shared" si="0" ref="B2:C2">A2+1</f><v>4</v></c><c r="C2"><f t="shared" si="0"/><v>5</v></c>"#;
    let other = r#"<c r="D2"><f>B2*2</f><v>8</v></c>"#;
    let book =
        xlsx(&format!(r#"<worksheet><sheetData><row r="2">{row}{other}</row></sheetData></worksheet>"#));
    let edited = edit(&book, "R&D", &edits(&[(1, 1, "4", "6"), (1, 2, "5", "5")])).unwrap();
    assert_eq!(edited.formulas, 2);
    assert!(
        part(&edited, SHEET).contains(&format!(r#"<c r="B2"><v>6</v></c><c r="C2"><v>5</v></c>{other}"#))
    );
    assert!(part(&edited, "xl/workbook.xml").contains(r#"</sheets><calcPr fullCalcOnLoad="1"/><extLst/>"#));
    assert_eq!(part(&edited, "[Content_Types].xml"), r#"<Types><Override PartName="/x"/></Types>"#);
    assert!(
        !part(&edited, LINKS).contains("calc") && !Package::open(&edited.bytes).unwrap().has("xl/calc.xml")
    );

    let refusal = edit(&book, "R&D", &edits(&[(1, 1, "4", "6")])).err().unwrap();
    assert!(refusal.to_string().contains("shares its formula"));
}

#[test]
fn runs_of_equal_rows_and_cells_are_cut_around_an_edit() {
    let content = |rows: &str| {
        format!(
            r#"<document-content><body><spreadsheet><table name="x"/><table name="y">{rows}</table></spreadsheet></body></document-content>"#
        )
    };
    let cell = |count: &str| {
        format!(r#"<table-cell style-name="a" value-type="float" value="4"{count}><p>4</p></table-cell>"#)
    };
    let cells = |count| cell(&format!(r#" table:number-columns-repeated="{count}""#));
    let rows = |count| format!(r#"<table-row table:number-rows-repeated="{count}">{}</table-row>"#, cells(4));
    let book =
        packed(&[(ods::CONTENT, &content(&format!("<table-row-group>{}</table-row-group>", rows(9))))]);
    let edited = edit(&book, "y", &edits(&[(2, 1, "4", "7"), (2, 4, "", "1 2")])).unwrap();
    let seven = r#"<table-cell style-name="a" office:value-type="float" office:value="7"><text:p>7</text:p></table-cell>"#;
    let list = r#"<table:table-cell office:value-type="string"><text:p>1 2</text:p></table:table-cell>"#;
    let row = format!("<table-row>{}{seven}{}{list}</table-row>", cells(1), cells(2));
    assert_eq!(
        part(&edited, ods::CONTENT),
        content(&format!("<table-row-group>{}{row}{}</table-row-group>", rows(2), rows(6)))
    );
}

#[test]
fn only_what_keeps_every_digit_is_a_number() {
    assert!(["0", "12", "-1.552075", "0.50"].map(is_number) == [true; 4]);
    assert!(["04", "1e5", "+3", "1.", "44 49", "1,5", "2341004101100001"].map(is_number) == [false; 7]);
}
