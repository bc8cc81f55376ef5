//! `init --from`.

use super::{column, convert, relations, workbook};
use crate::sandbox::{Ran, Sandbox};

const SITES: &str = "BSC,CI,Station,Transmitter,Long. WGS84,Lat. WGS84,Antenna direction,Layer band,TRX installed,BCCH,TCH,Erlangs
B1,101,Hill,H1,7.10,50.1,0,GSM900,2,1,5,2
B1,102,Hill,H2,7.10,50.1,120,DCS1800,1,512,,1
B1,103,Mill,M1,7.11,50.1,240,GSM900,2,3,9,1
B1,104,Mill,M2,7.11,50.1,240,DCS1800,1,,,1";

/// Runs `init` on these tables.
fn init(tables: &[(&str, &str)]) -> (Sandbox, Ran) {
    let sandbox = Sandbox::new();
    tables.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    let names: Vec<&str> = tables.iter().map(|&(name, _)| name).collect();
    let ran = sandbox.run(&format!("init --from {}", names.join(" ")));
    (sandbox, ran)
}

/// The problem file, which `init` has to write with no warning.
#[track_caller]
fn settings(tables: &[(&str, &str)]) -> (Sandbox, toml::Table) {
    let (sandbox, ran) = init(tables);
    let said = ran.expect(0, "").err;
    assert!(!said.contains("warning"), "{said}");
    let settings = sandbox.read("problem.toml").parse().unwrap();
    (sandbox, settings)
}

/// What `init` prints for the sites and one more table, and the rules that its problem then has.
fn guess(name: &str, table: &str) -> (String, Vec<String>) {
    let sandbox = Sandbox::new();
    let cells = "cell,BCCH\nH1,1\nH2,4\nM1,7\nM2,9";
    let said =
        sandbox.write("cells.csv", cells).write(name, table).ok(&format!("init --from {name} cells.csv")).out;
    convert(&sandbox);
    (said, relations(&sandbox, ["from", "to", "co", "adjacent", "handover", "separation"]))
}

#[test]
fn a_site_database_alone_becomes_a_problem_with_bands_and_an_estimate() {
    let sandbox = Sandbox::new();
    let said = sandbox.write("in/sites.csv", SITES).ok("init out/net --from in/sites.csv").out;
    assert!(
        said.contains("cell in \"Transmitter\"") && said.contains("4 of 4 cells have no interference"),
        "{said}"
    );
    let text = sandbox.read("out/net/problem.toml");
    for line in [
        "cells = \"../../in/sites.csv\"",
        "channels = \"1, 3, 5, 9, 512\"",
        "DCS1800 = \"512\"",
        "neighbours = 16",
    ] {
        assert!(text.contains(&format!("\n{line}\n")), "{line} is not in {text}");
    }
    sandbox.ok("convert out/net --out read");
    assert_eq!(
        ["site", "demand", "lat", "azimuth", "reported_traffic"]
            .map(|name| column(&sandbox, "cells", name).remove(2)),
        ["Mill", "2", "50.1", "240", "1"]
    );
    assert_eq!(sandbox.run("check out/net in/sites.csv --json").json()["unassigned"], 1);
    sandbox.run("init out/net --from in/sites.csv").expect(2, "exists already");
}

#[test]
fn each_kind_of_table_is_told_by_its_headings_its_values_or_its_name() {
    let tables = [
        ("im.txt", "# made in May\nH1;M1;0,5;0,25", "H1,M1,0.5,0.25,,"),
        ("im.txt", "H1  M1  0.5  0.25", "H1,M1,0.5,0.25,,"),
        ("im.txt", "H1;M1;BCCH,TCH;0.5;0.25", "H1,M1,0.5,0.25,,"),
        ("im.txt", "H1\tM1\tBCCH,TCH\t-6 0.75 12 0.5", "H1,M1,0.5,0.25,,"),
        ("im.csv", "Export of May\nInterfering,Interfered,Samples,Overlap\nM1,H1,900,50%", "H1,M1,0.5,,,"),
        ("im.csv", "X,Y,Wert\nH1,M1,0.5", "H1,M1,0.5,,,"),
        ("square.csv", ",H1,H2,M1\nH1,,,0.5\nH2,,,", "H1,M1,0.5,,,"),
        ("list.csv", "Zelle,Ziel,Versuche\nH1,M1,350", "H1,M1,,,1,"),
        ("list.csv", "H1,M1", "H1,M1,,,1,"),
        ("neighbours.txt", "H1,M1,350", "H1,M1,,,1,"),
        ("rules.txt", "H1 M1 3", "H1,M1,,,,3"),
        ("exceptions.csv", "First,Second\nH1,M1", "H1,M1,,,,2"),
    ];
    for (name, table, rule) in tables {
        let (said, rules) = guess(name, table);
        assert_eq!(rules, [rule], "{table}\n{said}");
    }
}

#[test]
fn the_sheets_of_a_workbook_are_tables_of_their_own() {
    let sandbox = Sandbox::new();
    let sheets = [
        ("Read me", "Exported in May"),
        ("C2I", "SCELL,NCELL,Mean C2I,Weighted C2I\nH1,M1,-3,40\nH2,M2,8,7\nH1,Far,1,1"),
        ("Network", SITES),
        ("Old C2I", "SCELL,NCELL,Weighted C2I\nH1,M1,30"),
    ];
    let said = sandbox
        .write("export.xlsx", workbook(&sheets))
        .run("init --from export.xlsx")
        .expect(2, "\"Far\"")
        .out;
    sandbox.write(
        "problem.toml",
        sandbox.read("problem.toml").replace("\n# unknown_cells =", "\nunknown_cells ="),
    );
    for guess in ["[Read me]: left out", "an earlier table has the interference", "on 1 of the rows"] {
        assert!(said.contains(guess), "{guess} is not in {said}");
    }
    convert(&sandbox);
    assert_eq!(relations(&sandbox, ["from", "to", "co"]), ["H1,M1,80", "H2,M2,7"]);
    assert_eq!(sandbox.run("check . export.xlsx --json").json()["highest"], 512);
}

#[test]
fn numbers_may_be_names_and_the_live_plan_a_table_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.write("z.csv", b"Zelle;Standort;Bedarf;H\xf6he\n11;K\xf6ln;2;30\n12;K\xf6ln;1;30\n21;Bonn;1;25");
    sandbox
        .write("m.txt", "11 21 0.5\n21 12 0.1")
        .write("live.csv", "Zelle;trx;channel\n11;0;1020\n11;1;2\n12;0;4");
    let ran = sandbox
        .ok("init --encoding latin1 --from live.csv m.txt z.csv")
        .expect(0, "freqplan check problem.toml live.csv");
    assert!(ran.out.contains("numbering: "), "{}", ran.out);
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "site"), ["Köln", "Köln", "Bonn"]);
    assert_eq!(relations(&sandbox, ["from", "to", "co"]), ["11,21,0.5", "21,12,0.1"]);
}

#[test]
fn a_cost_is_not_taken_for_a_cell_with_the_same_digits() {
    let (sandbox, _) =
        settings(&[("cells.csv", "cell,BCCH\n11,1\n12,5"), ("im.txt", "11 12 1.2\n12 11 1.1")]);
    convert(&sandbox);
    assert_eq!(relations(&sandbox, ["from", "to", "co"]), ["11,12,1.2", "12,11,1.1"]);
}

#[test]
fn a_fault_in_a_table_is_named_and_the_problem_file_stays_to_be_corrected() {
    let sandbox = Sandbox::new();
    sandbox
        .write("n.csv", "from,to\nH1,M1")
        .run("init --from n.csv")
        .expect(2, "none of these tables lists the cells");
    sandbox.run("init --from gone.csv").expect(2, "gone.csv: cannot be read");
    assert!(!sandbox.path("problem.toml").exists());
    sandbox
        .write("sites.csv", SITES.replace(",120,", ",400,"))
        .run("init --from sites.csv")
        .expect(2, "sites.csv:3: column 7");
    assert!(sandbox.read("problem.toml").contains("azimuth = \"Antenna direction\""));
}

const PAIR: (&str, &str) = ("im.csv", "from,to,co\nH1,M1,0.5");

#[test]
fn no_spectrum_is_invented() {
    for cells in ["cell,site\nH1,Hill\nM1,Mill", "cell,site,band\nH1,Hill,GSM-R\nM1,Mill,GSM-R"] {
        let (sandbox, ran) = init(&[("cells.csv", cells), PAIR]);
        ran.expect(2, "state channels");
        sandbox.run("solve . --work 1e5").expect(2, "channels");
        sandbox.write("problem.toml", format!("channels = \"960-965\"\n{}", sandbox.read("problem.toml")));
        assert_eq!(sandbox.json("info .")["channels"], 6);
    }
    let unsound = ("cells.csv", "cell,lon,lat\nH1,7,50\nM1,7.1,");
    init(&[unsound]).1.expect(2, "state channels").expect(2, "\"M1\" has no coordinates");
    let (sandbox, ran) = init(&[("cells.csv", "cell,band,BCCH\nH1,GSM900,3\nM1,DCS1800,"), PAIR]);
    ran.expect(2, "state DCS1800");
    sandbox.run("solve . --work 1e5").expect(2, "");
}

#[test]
fn a_cell_of_two_bands_may_use_the_channels_of_both() {
    let cells = "cell,Layer,BCCH,TCH\nH1,GSM900/DCS1800,3,520\nM1,DCS1800,530,\nM2,GSM900,9,";
    let (_, problem) = settings(&[("cells.csv", cells), PAIR]);
    assert_eq!(problem["bands"]["GSM900/DCS1800"].as_str(), Some("3, 9, 520, 530"));
    assert_eq!(problem["bands"]["GSM900"].as_str(), Some("9"));
}

#[test]
fn no_rule_is_turned_down_and_no_check_off() {
    let (sandbox, problem) = settings(&[("cells.csv", "cell,site,BCCH,TCH\nH1,S,1,2\nM1,S,3,4"), PAIR]);
    assert_eq!(["co_cell", "co_site"].map(|key| problem["separation"][key].as_integer()), [Some(3), Some(2)]);
    sandbox.run("check . cells.csv").expect(1, "");

    let cells = ("cells.csv", "cell,BCCH\nHill-1,1\nMill-1,5");
    for rows in ["Hill-1,Mill-1,1\nHill-1,MILL-1,1", "HILL-1,MILL-1,1"] {
        let (sandbox, ran) = init(&[cells, ("im.csv", &format!("from,to,co\n{rows}"))]);
        ran.expect(2, "ILL-1\" (did you mean");
        sandbox.run("check . cells.csv").expect(2, "unknown cell");
    }
    let gap = "cell,site,lon,lat,azimuth,PCI\nA,A,7,50,0,1\nB,B,7.01,,0,1";
    init(&[("cells.csv", gap)]).1.expect(2, "\"B\" has no coordinates");
}

#[test]
fn a_table_that_would_be_misread_or_lost_is_refused() {
    for (table, cause) in [
        ("Serving,Neighbour,C/I\nH1,M1,9.5", "column 3 (\"C/I\") is in dB"),
        ("from,to,Interference [dB]\nH1,M1,12", "is in dB"),
        ("from,to,Value\nH1,M1,2", "column 3 (\"Value\") may be a rule"),
        ("A,B,Weight\n101,102,0.5", "it names none of the cells"),
        ("cell,blocked\nH1,5", "move its column \"blocked\""),
    ] {
        let (sandbox, ran) = init(&[("cells.csv", "cell,site,BCCH\nH1,H,1\nM1,M,5"), ("more.csv", table)]);
        ran.expect(2, cause);
        assert!(!sandbox.path("problem.toml").exists());
    }
    init(&[("cells.csv", "Cell,UARFCN,PSC\nA,10700,1\nB,10700,2")]).1.expect(2, "UMTS");
}

#[test]
fn cells_that_hop_are_refused_by_name() {
    let cells = |mode| format!("cell,BCCH,TCH,Hopping mode,HSN\nH1,1,9,None,0\nM1,5,20 24,{mode},0");
    let (sandbox, ran) = init(&[("cells.csv", &cells("RF")), PAIR]);
    assert!(!ran.expect(2, "\"M1\"").expect(2, "hop").err.contains("H1"));
    sandbox.run("solve . --work 1e5").expect(2, "");
    init(&[("cells.csv", &cells("no")), PAIR]).1.expect(0, "");
}

#[test]
fn the_columns_that_it_leaves_are_listed_but_never_a_pin_or_a_rule() {
    let (sandbox, problem) = settings(&[
        ("cells.csv", "cell,Tilt,BCCH,TCH drops,Locked\nH1,4,1,0.5,yes\nM1,2,5,0.1,"),
        ("im.csv", "from,to,co,Samples\nH1,M1,0.5,90"),
    ]);
    assert_eq!(problem["ignore"], toml::Value::from(vec!["Tilt", "TCH drops", "Samples"]));
    assert_eq!(sandbox.ok("check . cells.csv").err, "");
    for heading in ["Keep", "Barred", "Blockd"] {
        let cells = format!("cell,BCCH,Tilt,{heading}\nH1,1,2,1\nM1,5,2,");
        let (sandbox, ran) = init(&[("cells.csv", &cells), PAIR]);
        ran.expect(2, heading);
        assert!(sandbox.read("problem.toml").contains("\nignore = [\"Tilt\"]\n"));
    }
}

#[test]
fn lte_and_5g_are_told_by_any_usual_heading() {
    let neighbours = ("neighbours.csv", "from,to\nA,B");
    for (headings, first, codes, carrier) in [
        ("Downlink EARFCN,UL EARFCN,PCI", "1300,19300,7", "0-503", "Downlink EARFCN"),
        ("UL EARFCN,EARFCN_DL,New PCI,Current PCI", "19300,1300,,7", "0-503", "EARFCN_DL"),
        ("频点,物理小区标识", "504990,7", "0-1007", "频点"),
        ("arfcnDL,absoluteFrequencySSB,nRPCI", "640000,639000,7", "0-1007", "absoluteFrequencySSB"),
    ] {
        let cells = format!("Cell,{headings}\nA,{first}\nB,{first}");
        let (sandbox, problem) = settings(&[("cells.csv", &cells), neighbours]);
        assert_eq!(
            [&problem["channels"], &problem["columns"]["carrier"]].map(toml::Value::as_str),
            [Some(codes), Some(carrier)]
        );
        assert_eq!(sandbox.run("check . cells.csv --json").json()["collisions"], 1, "{headings}");
    }
    let (_, problem) = settings(&[("cells.csv", "Cell,EARFCN\nA,1300\nB,1300"), neighbours]);
    assert_eq!(problem["assign"].as_str(), Some("pci"));
}

#[test]
fn an_lte_cell_keeps_to_its_pcis_beside_5g() {
    let neighbours = ("neighbours.csv", "from,to\nA,B");
    let (sandbox, _) =
        settings(&[("cells.csv", "Cell,RAT,ARFCN,PCI\nA,LTE,1300,#N/A\nB,NR,640000,900"), neighbours]);
    sandbox.write("plan.csv", "cell,channel\nA,503\nB,900").ok("check . plan.csv");
    sandbox.write("plan.csv", "cell,channel\nA,504\nB,900").run("check . plan.csv").expect(1, "");
    init(&[("cells.csv", "Cell,ARFCN,PCI\nA,1300,\nB,640000,900"), neighbours])
        .1
        .expect(2, "add a column \"technology\"");
}

#[test]
fn a_cell_is_named_by_the_columns_that_tell_it_from_the_others() {
    let place = |index| format!("7.0{index},50,{}", 90 * index);
    for (headings, rows, names) in [
        ("Cell name,NCI", ["Oak,71", "Oak,72", "Elm,81", "Fir,91"], &["71", "72", "81", "91"][..]),
        ("eNB ID,Local cell ID", ["7,1", "7,2", "8,1", "8,2"], &["7-1", "7-2", "8-1", "8-2"]),
    ] {
        let rows = (0..4).map(|index| format!("{},{index},{}\n", rows[index], place(index)));
        let cells = format!("{headings},PCI,lon,lat,azimuth\n{}", rows.collect::<String>());
        let (sandbox, _) = settings(&[("cells.csv", &cells)]);
        convert(&sandbox);
        assert_eq!(column(&sandbox, "cells", "cell"), names);
    }
    let (sandbox, _) = settings(&[
        ("cells.csv", "eNB ID,Cell ID,PCI\n7,1,3\n7,2,4\n8,1,3\n8,2,5"),
        ("neighbours.csv", "Source eNB,Source cell,Target eNB,Target cell\n7,1,8,1"),
    ]);
    assert_eq!(sandbox.run("check . cells.csv --json").json()["collisions"], 1);
}

#[test]
fn neighbours_may_stand_in_a_column_of_the_cells() {
    let (sandbox, problem) = settings(&[("cells.csv", "cell,BCCH,Neighbours\nA,1,B; C\nB,1,\nC,5,A")]);
    assert_eq!(problem["separation"]["handover"].as_integer(), Some(1));
    assert_eq!(sandbox.run("check . cells.csv --json").json()["hard_violations"], 1);
}

#[test]
fn a_list_of_microphones_becomes_an_event_once_its_spectrum_is_stated() {
    let scan: String = (0..30)
        .map(|step| format!("{}, {}\n", 600_000 + 100 * step, if step < 10 { -50 } else { -100 }))
        .collect();
    let list = ("list.csv", "Channel,Name,Stage,Model,Freq (MHz)\n1,Anna,Tent,EW-D,\n2,Ben,Tent,PSM 900,");
    let (sandbox, ran) = init(&[("site.txt", &scan), list]);
    ran.expect(2, "the frequencies in MHz");
    sandbox
        .write("problem.toml", format!("channels = \"600-610 step 0.1\"\n{}", sandbox.read("problem.toml")));
    assert_eq!(sandbox.json("info .")["channels"], 19);
    sandbox.write("plan.csv", "cell,channel\nAnna,602\nBen,602.1").run("check . plan.csv").expect(1, "");

    let (sandbox, ran) = init(&[("list.csv", "Name,Frequency\nAnna,606.5\nBen,607.25")]);
    ran.expect(2, "the frequencies in MHz");
    sandbox
        .write("problem.toml", format!("channels = \"606-608 step 0.25\"\n{}", sandbox.read("problem.toml")));
    assert_eq!(sandbox.ok("check . list.csv").err, "");
}
