use serde_json::json;

use crate::sandbox::{Sandbox, figures};

const MANIFEST: &str =
    "channels = \"470.1-470.5 step 0.025\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"\n";
const TABLES: [(&str, &str); 3] = [
    ("cells.csv", "cell,site,demand\n007,Köln,2\n7,Köln,1\nÉcluse,,1\n"),
    ("relations.csv", "from,to,co,adjacent\n007,7,0.25,0.125\nÉcluse,007,1.5,\n"),
    ("plan.csv", "cell,trx,channel\n007,0,470.1\n007,1,470.125\n7,0,470.125\nÉcluse,0,470.1\n"),
];

fn network() -> Sandbox {
    let sandbox = Sandbox::new();
    TABLES.iter().for_each(|(name, text)| _ = sandbox.write(name, text));
    sandbox.write("problem.toml", MANIFEST);
    sandbox
}

#[test]
fn every_table_reads_the_same_however_it_was_saved() {
    let ways: [fn(&str) -> Vec<u8>; 9] = [
        |text| text.replace(',', ";").replace('.', ",").into(),
        |text| text.replace(',', "\t").into(),
        |text| {
            [0xfeff]
                .into_iter()
                .chain(text.replace(',', "\t").encode_utf16())
                .flat_map(u16::to_le_bytes)
                .collect()
        },
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| {
            text.split_once('\n')
                .map(|(header, rest)| format!(" {} \n{rest}", header.to_uppercase().replace(',', " , ")))
                .unwrap()
                .into()
        },
        |text| format!("Export of 1 May, all cells\n\n{text}").into(),
        |text| text.replace('\n', "\r\n,,\r\n\r\n").into(),
        |text| text.replace('\n', ",remark\n").into(),
        |text| format!("sep=;\n{}", text.replace(',', ";")).into(),
    ];
    let sandbox = network();
    let clean = sandbox.json("check problem.toml plan.csv");
    assert_eq!(clean["value"], json!(1.875));
    for (name, text) in TABLES {
        for (index, save) in ways.iter().enumerate() {
            assert_eq!(
                sandbox.write(name, save(text)).json("check problem.toml plan.csv"),
                clean,
                "{name}, way {index}"
            );
        }
        sandbox.write(name, text);
    }
}

#[test]
fn own_column_names_matrices_wide_plans_and_workbooks_read_the_same() {
    let sandbox = network();
    let clean = figures(&sandbox.json("check problem.toml plan.csv"));
    sandbox.write(
        "wide.csv",
        "Transmitter,BCCH,TCH1\n007,470.1,470.125\n7,470.125,\nÉcluse,470.1,\n"
            .replace("Transmitter", "cell"),
    );
    assert_eq!(figures(&sandbox.json("check problem.toml wide.csv")), clean);
    assert_eq!(
        figures(&sandbox.json("check @/tests/fixtures/network.xlsx @/tests/fixtures/network.xlsx")),
        clean
    );

    sandbox
        .write("co.csv", ",007,7,Écluse\n007,,0.25,\n7,0,0,0\nÉcluse,1.5,,\n")
        .write("adjacent.csv", "from;7\n007;0,125\n");
    sandbox.write("cells.csv", TABLES[0].1.replace("cell,", "Transmitter,"));
    sandbox.write(
        "problem.toml",
        MANIFEST.replace(
            "relations = \"relations.csv\"",
            "co = \"co.csv\"\nadjacent = \"adjacent.csv\"\n[columns]\ncell = \"Transmitter\"",
        ),
    );
    assert_eq!(figures(&sandbox.json("check problem.toml plan.csv")), clean);
}

#[test]
fn errors_come_together_with_line_column_and_nearest_name() {
    let sandbox = network();
    sandbox.write(
        "relations.csv",
        "from,to,co\n007,Ecluse,1\n\n7,007,lots\n007,7,\"1,234\"\n7,Écluse,1\n7,Écluse,2\n007,Écluse,0,5\n",
    );
    let ran = sandbox.run("info problem.toml").expect(2, "");
    let expected = [
        "relations.csv:2: column 2 (to): unknown cell \"Ecluse\" (did you mean \"Écluse\"?)",
        "relations.csv:4: column 3 (co): \"lots\" is not a number",
        "relations.csv:5: column 3 (co): \"1,234\" could be 1.234 or 1234",
        "relations.csv:7: column 3 (co): the interference from \"7\" to \"Écluse\" is stated twice",
        "relations.csv:8: 4 fields under a header of 3",
    ];
    assert_eq!(ran.err.lines().count(), expected.len(), "{}", ran.err);
    ran.err.lines().zip(expected).for_each(|(line, expected)| assert!(line.contains(expected), "{line}"));

    sandbox
        .write("relations.csv", "from,to,co,seperation\n007,7,1,2\n007,gone,1,2\n")
        .write("problem.toml", format!("{MANIFEST}unknown_cells = \"skip\""));
    sandbox
        .run("info problem.toml")
        .expect(0, "\"seperation\" (did you mean \"separation\"?)")
        .expect(0, "skipped 1 rows");
}

#[test]
fn awkward_names_stay_text_and_come_back_unchanged() {
    let sandbox = Sandbox::new();
    let names =
        ["a,b", "say \"hi\"", "Zürich", "<script>alert(1)</script>", "=1+1", "+1", "-1", "@home", "'quoted"];
    let rows: String = names.iter().map(|name| format!("\"{}\",S\n", name.replace('"', "\"\""))).collect();
    sandbox
        .write("cells.csv", format!("cell,site\n{rows}"))
        .write("problem.toml", "channels = \"1-30\"\ncells = \"cells.csv\"\n[separation]\nco_site = 2");
    sandbox.ok("solve problem.toml --work 1e7");
    sandbox.ok("convert problem.toml --out copy");
    sandbox.ok("check copy plan.csv");
    sandbox.write("bad.csv", format!("cell,channel\n{}", rows.replace(",S\n", ",30\n")));
    let worst = sandbox.run("check copy bad.csv --csv audit --json").json()["worst_cells"].clone();
    assert_eq!(
        worst.as_array().unwrap().iter().map(|cell| cell["cell"].as_str().unwrap()).collect::<Vec<_>>(),
        names
    );
    sandbox.ok("diff problem.toml bad.csv plan.csv --out retunes.csv");
    for file in [
        "plan.csv",
        "copy/cells.csv",
        "retunes.csv",
        "audit/broken-rules.csv",
        "audit/worst-cells.csv",
        "audit/worst-pairs.csv",
    ] {
        let text = sandbox.read(file);
        let records: Vec<_> =
            csv::Reader::from_reader(text.as_bytes()).into_records().map(Result::unwrap).collect();
        assert!(
            text.contains("'=1+1")
                && !records.iter().flatten().any(|field| field.starts_with(['=', '+', '-', '@'])),
            "{file}"
        );
    }
    sandbox.ok("report problem.toml bad.csv --from plan.csv --out page.html");
    assert!(!sandbox.read("page.html").contains("<script>alert"));
}

#[test]
fn names_match_however_they_are_encoded_and_a_footer_is_no_cell() {
    let sandbox = network();
    let clean = sandbox.json("check problem.toml plan.csv");
    sandbox.write("plan.csv", TABLES[2].1.replace('É', "E\u{301}").replace(",1,", ",1E+00,"));
    assert_eq!(sandbox.json("check problem.toml plan.csv"), clean);
    sandbox
        .ok("solve problem.toml --from plan.csv --only E\u{301}cluse,Ko\u{308}ln --work 1e6 --out new.csv");
    for footer in ["Total,,4", "Exported on Monday"] {
        sandbox
            .write("cells.csv", TABLES[0].1.to_string() + footer)
            .run("info problem.toml")
            .expect(2, "cells.csv:5: column 1 (cell): this looks like a total or a remark");
    }
}
