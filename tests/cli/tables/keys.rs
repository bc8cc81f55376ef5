//! Tables that a problem names by keys, and lists of them.

use super::{column, convert, problem, relations, violations, workbook};
use crate::sandbox::Sandbox;

/// The cells A, B and C, with these settings and one more file.
fn with_table(settings: &str, table: impl AsRef<[u8]>) -> Sandbox {
    let sandbox = problem(&format!("channels = \"1-9\"\n{settings}"), "cell\nA\nB\nC");
    sandbox.write("t", table);
    sandbox
}

const BY_POSITION: &str = r#"relations = { file = "t", columns = ["from", "to", "co", "adjacent"] }"#;

#[test]
fn a_table_without_a_header_is_read_by_position_however_it_is_spaced() {
    let tables = [
        "A,B,0.25,0.125\nC,A,2,",
        "# victim;interferer;co;adjacent\nA;B;0,25;0,125;\nC;A;2;;",
        "#Victim\tInterferer\tCo\tAdj\nA\tB\t0.25\t0.125\n\nC\tA\t2\t0",
        "  A    B   0,25  0,125\n  \"C\"  A   2     -",
        "A|B|25%|12.5%\nC|A|2|0",
    ];
    for table in tables {
        let sandbox = with_table(BY_POSITION, table);
        assert!(!convert(&sandbox).err.contains("warning"), "{table}");
        assert_eq!(
            relations(&sandbox, ["from", "to", "co", "adjacent"]),
            ["A,B,0.25,0.125", "C,A,2,"],
            "{table}"
        );
    }
}

#[test]
fn a_header_that_is_there_after_all_is_skipped_and_a_column_too_many_is_refused() {
    let sandbox = with_table(BY_POSITION, "Opfer,Störer,Gleich,Nachbar\nA,B,1,2");
    assert!(!convert(&sandbox).err.contains("warning"));
    assert_eq!(relations(&sandbox, ["from", "to"]), ["A,B"]);
    with_table(BY_POSITION, "A,B,0,25,0,125")
        .run("info .")
        .expect(2, "t:1: 6 fields where the problem lists 4 columns");
    with_table(BY_POSITION, "A,Z,1,1").run("info .").expect(2, "t:1: column 2 (to): unknown cell \"Z\"");
    with_table(BY_POSITION, "# nothing").run("info .").expect(2, "t: the table states no rule");
    with_table("relations = \"t\"", "A,B,1,1")
        .run("info .")
        .expect(2, "give a table without a header its `columns`");

    let passed_over =
        with_table(r#"relations = { file = "t", columns = ["", "to", "from", "-", "co"] }"#, "7,A,B,x,3");
    convert(&passed_over);
    assert_eq!(relations(&passed_over, ["from", "to", "co"]), ["B,A,3"]);
}

#[test]
fn each_table_of_a_list_has_its_own_sheet_encoding_columns_and_constants() {
    let settings = r#"channels = "1-9"
        relations = [
          { file = "export.xlsx", sheet = "C2I", columns = { from = "SCELL", to = "NCELL", adjacent = "Share (adj)" } },
          { file = "matrix.txt", encoding = "gbk", columns = ["from", "to", "co"] },
          { file = "exceptions.csv", set = { separation = 2, penalty = 1.125 } },
          "neighbours.csv",
        ]
        decimal = ","
        [separation]
        handover = 1
        [columns]
        co = "Share (co)""#;
    let sandbox = problem(settings, "cell\nA\nB\n东");
    let sheets = [("Notes", "May"), ("C2I", "NCELL,SCELL,Share (adj),Share (co)\nB,A,0.5,4")];
    sandbox.write("export.xlsx", workbook(&sheets)).write("matrix.txt", b"\xb6\xab;A;3");
    sandbox
        .write("exceptions.csv", "from,to\nB,东")
        .write("neighbours.csv", "Cell,Neighbour,Attempts\nB,A,17");
    assert!(!convert(&sandbox).err.contains("there is no such column"));
    assert_eq!(
        relations(&sandbox, ["from", "to", "co", "adjacent", "handover", "separation", "penalty"]),
        ["A,B,4,0.5,,,", "B,A,,,1,,", "东,A,3,,,,", "B,东,,,,2,1.125"]
    );
}

#[test]
fn a_site_database_on_a_sheet_is_the_cells_and_the_live_plan() {
    let sandbox = Sandbox::new();
    let sheets = [("Old", "Sender,Träger\nA,9"), ("Live", "Sender,Träger,LAC\nA,3,41\nB,5,41")];
    let cells =
        r#"cells = { file = "net.xlsx", sheet = "live", columns = { cell = "Sender", channel = "Träger" } }"#;
    sandbox
        .write("net.xlsx", workbook(&sheets))
        .write("problem.toml", format!("channels = \"1-9\"\n{cells}"));
    let ran = sandbox.ok("check . net.xlsx --json");
    assert!(ran.json()["highest"] == 5 && ran.err.matches("\"LAC\"").count() == 1, "{}", ran.err);
}

#[test]
fn cells_and_a_plan_may_lack_a_header_and_have_constants() {
    let sandbox = Sandbox::new();
    let settings = r#"channels = "1-9"
        cells = { file = "t", columns = ["cell", "site", "bcch", "tch", "tch"] }
        initial = { file = "t", columns = ["cell", "", "bcch", "tch", "tch"], set = { fixed = true } }"#;
    sandbox.write("problem.toml", settings).write("t", "A;Hill;1;4;7\nB;Hill;9;;");
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "demand"), ["3", "1"]);
    assert_eq!(column(&sandbox, "initial", "channel"), ["1", "4", "7", "9"]);
    assert_eq!(column(&sandbox, "initial", "fixed"), ["1"; 4]);
}

#[test]
fn a_fault_in_a_tables_keys_is_refused_with_its_line_and_cause() {
    let faults = [
        (
            r#"{ file = "book.xlsx", sheet = "C2l" }"#,
            "problem.toml:3: ./book.xlsx has no sheet \"C2l\" (did you mean \"C2I\"?)",
        ),
        (r#"{ file = "t", sheet = "C2I" }"#, "problem.toml:3: ./t is no workbook"),
        (r#"{ sheet = "C2I" }"#, "problem.toml:3: relations needs a file"),
        (
            r#"{ file = "t", colums = [] }"#,
            "problem.toml:3: unknown key \"colums\" (did you mean \"columns\"?)",
        ),
        (
            r#"{ file = "t", columns = ["from", "to", "cost"] }"#,
            "problem.toml:3: columns: unknown column \"cost\"",
        ),
        (r#"{ file = "t", columns = ["from", "from"] }"#, "problem.toml:3: columns: from is listed twice"),
        (r#"{ file = "t", columns = ["from", "", "co"] }"#, "its columns have to include \"to\""),
        (
            r#"{ file = "t", columns = { co = "Shore" } }"#,
            "co = \"Shore\", but there is no such column (did you mean \"Share\"?)",
        ),
        (r#"{ file = "t", set = { demand = 2 } }"#, "problem.toml:3: unknown column \"demand\""),
        (
            r#"{ file = "t", set = { separation = -2 } }"#,
            "problem.toml:3: set: separation: a distance cannot be negative",
        ),
        (
            r#"{ file = "t", set = { co = 1 }, columns = { co = "Share" } }"#,
            "co is both under columns and under set",
        ),
        (r#"{ file = "t", encoding = "klingon" }"#, "problem.toml:3: encoding: unknown encoding"),
        (
            r#"[{ file = "t", set = { co = 1 } }, { file = "t", set = { co = 2 } }]"#,
            "from \"A\" to \"B\" is stated twice",
        ),
    ];
    for (entry, message) in faults {
        let sandbox = with_table(&format!("relations = {entry}"), "from,to,Share\nA,B,1\nB,C,1");
        sandbox.write("book.xlsx", workbook(&[("C2I", "from,to,co")])).run("info .").expect(2, message);
    }
    with_table("triples = [\"t\"]", "").run("info .").expect(2, "only relations can be a list");
}

#[test]
fn blocked_takes_an_interval_from_every_cell() {
    for channels in ["1-9", "1-"] {
        let settings = format!("channels = \"{channels}\"\nobjective = \"span\"\nblocked = [\"3-5\", 8]");
        let sandbox = problem(&settings, "cell,blocked\nA,1\nB,");
        let broken = ["A,2\nB,6", "A,4\nB,8", "A,1\nB,1"].map(|plan| violations(&sandbox, ".", plan));
        assert_eq!(broken, [0, 2, 1], "{channels}");
    }
    let sandbox = problem("channels = \"470-471 step 0.25\"\nblocked = \"470.1-470.6\"", "cell\nA");
    assert_eq!(sandbox.json("info .")["channels"], 3);
    problem("channels = \"1-9\"\nblocked = \"1-20\"", "cell\nA")
        .run("info .")
        .expect(2, "problem.toml:3: blocked leaves no");
}
