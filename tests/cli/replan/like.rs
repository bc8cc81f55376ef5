use calamine::{Data, Reader, open_workbook_auto};

use super::SOLVE;
use crate::sandbox::{Sandbox, repository};

const DATABASE: &str =
    "Vale, May\r\nCell;TRXs;allowed;BSIC;BCCH;TCH\r\n007;2;2 5;04;2;5\r\n=Elm;1;7;\"1;2\";;\r\n";
const PLANNED: &str =
    "Vale, May\r\nCell;TRXs;allowed;BSIC;BCCH;TCH\r\n007;2;2 5;04;2;5\r\n=Elm;1;7;\"1;2\";7;\r\n";

/// The site database is the table of cells. Only one plan is feasible.
fn network(database: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = \"1-12\"\nbcch_channels = \"2, 7\"\ncells = \"db.csv\"\n");
    sandbox.write("db.csv", database);
    sandbox
}

fn sheet(sandbox: &Sandbox, file: &str, name: &str) -> Vec<Vec<Data>> {
    let range = open_workbook_auto(sandbox.path(file)).unwrap().worksheet_range(name).unwrap();
    range.rows().map(Vec::from).collect()
}

fn text(text: &str) -> Data {
    Data::String(text.into())
}

#[test]
fn the_plan_goes_into_a_copy_of_the_site_database_or_into_itself() {
    let sandbox = network(DATABASE);
    assert_eq!(sandbox.ok(&format!("{SOLVE} --like db.csv --out -")).out, PLANNED);
    sandbox.ok(&format!("{SOLVE} --like db.csv"));
    assert_eq!([sandbox.read("plan.csv"), sandbox.read("db.csv")], [PLANNED, DATABASE]);
    for flags in ["--like db.csv", "--from db.csv"] {
        sandbox.write("db.csv", DATABASE).ok(&format!("{SOLVE} {flags} --out db.csv"));
        assert_eq!(sandbox.read("db.csv"), PLANNED);
        sandbox.ok("check problem.toml db.csv");
    }
}

#[test]
fn an_earlier_copy_is_replaced_unless_it_has_more_to_lose_than_channels() {
    let sandbox = network(DATABASE);
    for (there, is_kept) in [(PLANNED.replace(";7;\r", ";9;\r"), false), (PLANNED.replace("04", "05"), true)]
    {
        sandbox.write("plan.csv", there).ok(&format!("{SOLVE} --like db.csv"));
        assert_eq!(
            (sandbox.path("plan.kept-1.csv").exists(), &*sandbox.read("plan.csv")),
            (is_kept, PLANNED)
        );
    }
}

#[test]
fn text_stays_text_in_a_new_workbook() {
    let sandbox = network(DATABASE);
    for _ in 0..2 {
        assert!(!sandbox.ok(&format!("{SOLVE} --out plain.xlsx")).err.contains("kept"));
        assert!(!sandbox.ok(&format!("{SOLVE} --like db.csv --out whole.xlsx")).err.contains("kept"));
    }
    let number = Data::Float;
    let plain = sheet(&sandbox, "plain.xlsx", "plan");
    assert_eq!(
        plain[2..],
        [[text("007"), number(1.0), number(5.0)], [text("=Elm"), number(0.0), number(7.0)]]
    );
    let whole = sheet(&sandbox, "whole.xlsx", "plan");
    assert_eq!(whole[2], [text("007"), number(2.0), text("2 5"), text("04"), number(2.0), number(5.0)]);
    sandbox.ok("check problem.toml plain.xlsx");
    sandbox.ok("check problem.toml whole.xlsx");
}

#[test]
fn a_workbook_gains_channels_in_its_sheet_of_cells_and_keeps_the_rest() {
    for (fixture, name) in [("merged.xlsx", "db.xlsx"), ("merged.ods", "db.ods")] {
        let sandbox = Sandbox::new();
        sandbox
            .write(name, std::fs::read(repository(&format!("tests/fixtures/workbooks/{fixture}"))).unwrap());
        let solved = sandbox.json(&format!("solve {name} --threads 1 --work 1e6 --like {name}"));
        let copy = name.replace("db", "plan");
        assert_eq!(sandbox.json(&format!("check {name} {copy}"))["value"], solved["value"]);

        let mut wider = 0;
        for own in open_workbook_auto(sandbox.path(name)).unwrap().sheet_names() {
            let [old, new] = [name, &copy].map(|file| sheet(&sandbox, file, &own));
            assert!(old.len() == new.len() && old.iter().zip(&new).all(|(old, new)| new.starts_with(old)));
            wider += usize::from(old != new);
        }
        assert_eq!(wider, 1, "{name}");
    }
}

#[test]
fn what_cannot_take_the_plan_is_refused_before_the_search() {
    let sandbox = network(DATABASE);
    sandbox.write("other.csv", "cell,channel\nOak,1\n").write("live.csv", PLANNED);
    sandbox.write("bands.csv", "cell,Frequency\n007,900\n=Elm,900\n");
    sandbox.ok("convert problem.toml live.csv --out book.xlsx");
    let cases = [
        ("--like nowhere.csv", "nowhere.csv: cannot be read"),
        ("--like other.csv", "none of its cells is in the problem"),
        ("--like bands.csv", "bands.csv:1: the plan would go under \"Frequency\", which seems to hold bands"),
        ("--like book.xlsx --out plan.csv", "which is a workbook: end its name in .xlsx"),
        ("--like db.csv --out plan.ass", "which is a table: end its name in .csv or .xlsx"),
        ("--like db.csv --from live.csv --out live.csv", "is also an input"),
        ("--like live.csv --report live.csv", "is also an input"),
        ("--out plan.ods", "not as .ods"),
    ];
    for (flags, message) in cases {
        sandbox.run(&format!("solve problem.toml --time 1h {flags}")).expect(2, message);
    }
    let old = "@/tests/fixtures/workbooks/merged.xls";
    sandbox.run(&format!("solve {old} --time 1h --like {old}")).expect(2, "only .xlsx, .xlsm and .ods");
}

#[test]
fn a_resumed_run_and_convert_write_like_the_table_too() {
    let sandbox = network(DATABASE);
    sandbox.ok(&format!("{SOLVE} --like db.csv --checkpoint run.ckpt"));
    sandbox.ok("resume run.ckpt --out again.csv");
    sandbox.ok("convert problem.toml again.csv --out long.csv");
    sandbox.ok("convert problem.toml long.csv --like db.csv --out back.csv");
    assert_eq!([sandbox.read("again.csv"), sandbox.read("back.csv")], [PLANNED; 2]);
    assert_eq!(sandbox.read("long.csv"), "cell,trx,channel\n007,0,2\n007,1,5\n'=Elm,0,7\n");
}

#[test]
fn a_new_row_has_each_part_of_its_name_in_its_own_column() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "problem.toml",
        "channels = \"4\"\ncells = \"db.csv\"\ncolumns = { cell = [\"Mast\", \"Face\"] }",
    );
    sandbox
        .write("db.csv", "Mast,Face\nOak,1\nElm-Row,2\n")
        .write("live.csv", "Mast,Face,channel\nOak,1,4\n");
    sandbox.ok(&format!("{SOLVE} --like live.csv"));
    assert_eq!(sandbox.read("plan.csv"), "Mast,Face,channel\nOak,1,4\nElm-Row,2,4\n");
}
