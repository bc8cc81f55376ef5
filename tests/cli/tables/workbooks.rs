use super::{column, problem};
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
fn the_exact_name_picks_a_sheet_and_the_others_get_a_warning() {
    let sandbox = Sandbox::new();
    let ignored =
        "ignored the sheets \"Cells (2)\", \"cells (old)\", \"tripels\" (did you mean \"triples\"?)\n";
    convert(&sandbox, "sheets.xlsx").expect(0, ignored);
    assert_eq!(column(&sandbox, "cells", "cell"), ["A", "B"]);
    assert_eq!(column(&sandbox, "relations", "separation"), ["3"]);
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
