use serde_json::json;

use super::{MANIFEST, TABLES, network};
use crate::sandbox::figures;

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
    sandbox.write("problem.toml", format!("{MANIFEST}encoding = \"windows-1252\""));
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
