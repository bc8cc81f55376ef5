//! BSICs: their NCCs and notations, and how they follow a plan of channels.

use crate::sandbox::Sandbox;

/// A problem of BSICs with these `keys`, in which all cells are on one site and BCCH. Each has one of the `codes`.
fn one_site(keys: &str, headings: &str, codes: &[&str]) -> Sandbox {
    let rows = codes.iter().enumerate().map(|(cell, code)| format!("C{cell},Hill,62,{code}\n"));
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", format!("assign = 'bsic'\ncells = 'cells.csv'\n{keys}"));
    sandbox.write("cells.csv", format!("cell,site,BCCH,{headings}\n{}", rows.collect::<String>()));
    sandbox
}

/// What each row has from its fourth field on.
fn codes(table: &str) -> Vec<String> {
    table.lines().skip(1).map(|line| line.splitn(4, ',').last().unwrap().into()).collect()
}

/// The codes after the blanks have been filled in, in order.
fn filled_in(sandbox: &Sandbox) -> String {
    sandbox.ok("solve . --from cells.csv --max-changes 0 --like cells.csv --out new.csv --work 1e7");
    let mut codes = codes(&sandbox.read("new.csv"));
    codes.sort();
    codes.join(" ")
}

#[test]
fn new_cells_keep_to_the_live_nccs_unless_others_are_stated() {
    let live = ["53", "", "", "", "", "", "", "", ""];
    for keys in ["", "channels = '0-77'"] {
        assert_eq!(filled_in(&one_site(keys, "BSIC", &live[..8])), "50 51 52 53 54 55 56 57");
    }
    let crowded = one_site("", "BSIC", &live);
    crowded.run("solve . --from cells.csv --work 1e7").expect(1, "state more with ncc under [codes]");
    for keys in ["codes.ncc = '2, 5'", "codes.ncc = [2, 5]", "channels = '20-27, 50-57'"] {
        let sandbox = one_site(keys, "BSIC", &live);
        assert!(filled_in(&sandbox).split(' ').all(|code| code.starts_with(['2', '5'])), "{keys}");
    }
    let open = one_site("initial = 'cells.csv'\ncodes.ncc = '0-7'", "BSIC", &live);
    open.ok("convert . --out copy");
    open.ok("solve copy --work 1e7");
}

#[test]
fn the_plan_to_start_from_has_the_last_word_on_nccs() {
    let sandbox = one_site("initial = 'cells.csv'", "BSIC", &["10", "11"]);
    sandbox.write("other.csv", "cell,BSIC\nC0,40\nC1,41").run("check . other.csv").expect(1, "");
    assert_eq!(sandbox.json("solve . --from other.csv --work 1e6")["changes"], 0);
}

#[test]
fn wrong_nccs_are_refused() {
    let faults = [
        ("codes.ncc = '3, 8'", "problem.toml:3: ncc: 8 is no NCC"),
        ("codes.ncc = []", "ncc names no NCC"),
        ("channels = '10-17'\ncodes.ncc = 3", "channels has no BSIC of the NCCs"),
        ("codes.notation = 'hex'", "decimal"),
        ("channels = '0-63'", "notation = \"decimal\""),
    ];
    faults
        .iter()
        .for_each(|(keys, cause)| _ = one_site(keys, "BSIC", &["10"]).run("info .").expect(2, cause));
}

#[test]
fn decimal_bsics_run_from_0_to_63() {
    let live = ["29", "", "", "", "", "", "", ""];
    let sandbox = one_site("channels = '0-63'\ncodes.notation = 'decimal'", "BSIC", &live);
    assert_eq!(filled_in(&sandbox), "24 25 26 27 28 29 30 31");
    sandbox.ok("convert . --out copy");
    assert_eq!(sandbox.json("info copy")["channels"], 64);
    sandbox.ok("check copy new.csv");
    one_site("", "BSIC", &live).run("check . cells.csv").expect(2, "state notation = \"decimal\"");
    one_site("", "BSIC,NCC,BCC", &["25,3,1"]).run("check . cells.csv").expect(2, "only if that is decimal");
}

#[test]
fn ncc_and_bcc_are_read_and_written() {
    assert_eq!(filled_in(&one_site("channels = '60-62'", "NCC,BCC", &["6,1", ",", ","])), "6,0 6,1 6,2");
    assert_eq!(filled_in(&one_site("channels = '60-61'", "BSIC,TSC", &["61,7", ","])), "60,0 61,7");
    assert_eq!(
        filled_in(&one_site("channels = '00-01'", "BCC,BSIC,NCC", &["1,01,0", ",,"])),
        "0,00,0 1,01,0"
    );
}

/// A problem of channels in which Hub has all others for neighbours. The `rows` have each one's BCCH and BSIC, and the
/// table that is returned has them after every cell but Hub has gone to channel 9.
fn gathered(keys: &str, headings: &str, rows: &[&str]) -> (Sandbox, crate::sandbox::Ran) {
    let names = || ["Hub".to_string()].into_iter().chain((1..rows.len()).map(|cell| format!("C{cell}")));
    let lines = |line: &dyn Fn(usize, String) -> String| {
        names().enumerate().map(|(row, name)| line(row, name)).collect::<String>()
    };
    let sandbox = Sandbox::new();
    let tables = "channels = '1-20'\ncells = 'cells.csv'\nrelations = 'neighbours.csv'";
    sandbox.write("problem.toml", format!("{tables}\n{keys}\n[separation]\nhandover = 1"));
    let cells = lines(&|row, name| format!("{name},{name},{}\n", rows[row]));
    sandbox.write("cells.csv", format!("cell,site,BCCH,{headings}\n{cells}"));
    sandbox.write(
        "neighbours.csv",
        lines(&|row, name| if row == 0 { "from,to\n".into() } else { format!("Hub,{name}\n") }),
    );
    let plan = lines(&|row, name| format!("{name},{}\n", if row == 0 { 1 } else { 9 }));
    sandbox.write("plan.csv", format!("cell,channel\n{plan}"));
    let ran = sandbox.run("convert . plan.csv --like cells.csv --out new.csv");
    (sandbox, ran)
}

fn followed(keys: &str, headings: &str, rows: &[&str]) -> Vec<String> {
    let (sandbox, ran) = gathered(keys, headings, rows);
    assert!(!ran.expect(0, "new BSICs for").err.contains("ignored"));
    codes(&sandbox.read("new.csv"))
}

#[test]
fn a_retuned_cell_gives_up_an_ambiguous_bsic_in_the_table_s_own_notation() {
    // C2 is on channel 9 already, and C3 has no need to change.
    assert_eq!(followed("", "BSIC", &["1,70", "3,70", "9,70", "5,71", ","]), ["70", "72", "70", "71", "73"]);
    assert_eq!(followed("", "BSIC", &["1,00", "3,00", "9,00"]), ["00", "01", "00"]);
    assert_eq!(followed("", "BSIC", &["1,4-0", "3,4-0", "9,4-0"]), ["4-0", "4-1", "4-0"]);
    assert_eq!(followed("", "NCC,BCC", &["1,4,0", "3,4,0", "9,4,0"]), ["4,0", "4,1", "4,0"]);
    assert_eq!(followed("", "BSIC,TSC", &["1,40,5", "3,40,0", "9,40,0"]), ["40,5", "41,1", "40,0"]);
    assert_eq!(followed("", "BSIC", &["1,19", "3,19", "9,19"]), ["19", "16", "19"]);
    assert_eq!(followed("", "BSIC,NCC,BCC", &["1,25,3,1", "3,25,3,1", "9,25,3,1"])[1], "24,3,0");
    assert_eq!(followed("codes.notation = 'decimal'", "BSIC", &["1,10", "3,10", "9,10"])[1], "8");
    assert_eq!(followed("codes.ncc = 6", "BSIC", &["1,10", "3,10", "9,10"])[1], "61");
    // In decimal, 20 to 23 would be another NCC than 26 is.
    assert_eq!(followed("", "BSIC", &["1,26", "3,26", "9,26"])[1], "24");
}

#[test]
fn a_bsic_is_left_blank_sooner_than_ambiguous() {
    let rows: Vec<String> = (10..20).map(|bcch| format!("{bcch},70")).collect();
    let (sandbox, ran) = gathered("", "BSIC", &rows.iter().map(String::as_str).collect::<Vec<_>>());
    ran.expect(0, "the BSIC is left blank for");
    let mut codes = codes(&sandbox.read("new.csv")).split_off(1);
    codes.sort();
    assert_eq!(codes.join(" "), " 70 71 72 73 74 75 76 77");
}

#[test]
fn bsics_that_cannot_be_read_are_refused_unless_they_are_ignored() {
    let rows = ["1,12", "3,tbd", "9,12"];
    gathered("", "BSIC", &rows).1.expect(2, "cells.csv:3: column 4 (BSIC): \"tbd\" is no BSIC");
    let (sandbox, _) = gathered("ignore = ['BSIC']", "BSIC", &rows);
    assert_eq!(codes(&sandbox.read("new.csv")), ["12", "tbd", "12"]);
}

#[test]
fn a_replanned_town_has_no_confusion_that_it_did_not_have() {
    let (sandbox, sites) = (Sandbox::new(), "@/examples/bsics/sites.csv");
    sandbox.ok(&format!("init town --from {sites}"));
    sandbox.ok("convert town --out listed");
    let solve = format!("solve town --like {sites} --work 2e7");
    for out in ["new.csv", "new.xlsx"] {
        sandbox.run(&format!("{solve} --out {out}")).expect(0, "new BSICs for");
        // The same neighbours, in a problem of codes.
        let tables = format!(
            "cells = {{ file = '{out}', columns = {{ cell = 'Transmitter' }} }}\nrelations = 'heard.csv'"
        );
        sandbox.write("problem.toml", format!("assign = 'bsic'\n{tables}\n[codes]\nncc = '1, 2'"));
        let relations = sandbox.read("listed/relations.csv");
        let handover =
            relations.lines().next().unwrap().split(',').position(|heading| heading == "handover").unwrap();
        let rows = relations
            .lines()
            .map(|line| line.split(',').collect::<Vec<_>>())
            .filter(|row| !row[handover].is_empty());
        sandbox.write("heard.csv", rows.map(|row| format!("{},{}\n", row[0], row[1])).collect::<String>());
        sandbox.ok(&format!("check . {out}"));
    }
}

#[test]
fn init_finds_bsics_under_other_headings() {
    let (sandbox, _) = gathered("", "Old BSIC,Cell BSIC", &["1,2,10", "3,2,10", "9,2,10"]);
    sandbox.ok("init net --from cells.csv neighbours.csv");
    sandbox.ok("convert net plan.csv --like cells.csv --out new.csv");
    assert_eq!(codes(&sandbox.read("new.csv")), ["2,10", "2,11", "2,10"]);
}

#[test]
fn init_finds_training_sequences_under_their_long_heading() {
    let (sandbox, _) = gathered("", "BSIC,Training Sequence", &["1,10,0", "3,10,0", "9,10,0"]);
    sandbox.ok("init net --from cells.csv neighbours.csv");
    sandbox.ok("convert net plan.csv --like cells.csv --out new.csv");
    assert_eq!(codes(&sandbox.read("new.csv")), ["10,0", "11,1", "10,0"]);
}
