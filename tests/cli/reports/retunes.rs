//! `explain`, and `diff` as a work order.

use serde_json::json;

use super::{edit, town};
use crate::sandbox::Sandbox;

#[test]
fn explain_ranks_the_channels_of_a_transmitter() {
    let sandbox = town();
    let found = sandbox.json("explain . new.csv West-1 --trx 1");
    let options = found["options"].as_array().unwrap();
    let ranked = options.iter().map(|option| format!("{}:{}", option["channel"], option["change"]));
    assert_eq!(Vec::from_iter(ranked).join(" "), "2:-1 3:-1 4:-1 8:-1 9:-1 5:0 7:0 6:6 1:-1");
    assert_eq!(options[7]["interferers"], json!([{ "cell": "East-1", "cost": 7 }]));
    assert_eq!([&options[8]["blocked_by"], &options[8]["rules"]], [&json!(["West-1"]), &json!(["co-cell"])]);
    assert_eq!([&found["channel"], &found["way_in"]], [&json!(5), &json!(null)]);

    let text = sandbox.ok("explain . new.csv West-1 --trx 1 --top 1").out;
    let expected = "cell \"West-1\" trx 1 has channel 5 free of hard rules: 8 of its 9 channels \
                    rank channel change worst interferer 1 2 -1 6 5 now East-1 (1)";
    assert_eq!(Vec::from_iter(text.split_whitespace()).join(" "), expected);

    let narrowed = sandbox.ok("explain . new.csv West-1 --trx 1 --spectrum 1-3,512-520").out;
    assert!(narrowed.contains("has channel 5, which it may not use") && narrowed.contains("2 of its 3"));
    assert_eq!(sandbox.json("explain . new.csv West-1 --trx 1 --block 2-3")["options"][0]["channel"], 4);
    sandbox.run("explain . new.csv Wast-1").expect(2, "did you mean");
    sandbox.run("explain . new.csv West-1 --trx 2").expect(2, "has no trx 2");
}

#[test]
fn where_no_channel_is_free_a_few_retunes_make_room_unless_they_are_pinned() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = '1-9'\ncells = 'cells.csv'\nrelations = 'relations.csv'");
    sandbox.write("cells.csv", "cell,allowed\nNew,1\nOak,1-2\nElm,2-3\n");
    sandbox.write("relations.csv", "from,to,separation\nNew,Oak,1\nOak,Elm,1\n");
    sandbox.write("plan.csv", "cell,channel,fixed\nOak,1,\nElm,2,\n");
    let found = sandbox.json("explain . plan.csv New");
    let rows =
        found["way_in"].as_array().unwrap().iter().map(|row| json!([row["step"], row["cell"], row["new"]]));
    assert_eq!(json!(Vec::from_iter(rows)), json!([[1, "Elm", 3], [2, "Oak", 2], [3, "New", 1]]));
    assert_eq!(found["options"][0]["blocked_by"], json!(["Oak"]));
    edit(&sandbox, "plan.csv", "Elm,2,", "Elm,2,yes");
    assert!(sandbox.ok("explain . plan.csv New").out.contains("No way to make room"));
}

#[test]
fn an_unlimited_spectrum_always_has_a_free_channel() {
    let sandbox = Sandbox::new();
    sandbox.write("path.col", "p edge 3 2\ne 1 2\ne 2 3\n").write("plan.csv", "cell,channel\n1,1\n3,2\n");
    let best = &sandbox.json("explain path.col plan.csv 2")["options"][0];
    assert_eq!(json!([best["channel"], best["change"], best["blocked_by"]]), json!([3, 1, []]));
}

#[test]
fn the_work_order_has_steps_sites_gains_and_reasons() {
    let sandbox = town();
    let expected = [
        "cell,trx,old,new,step,site,gain,reason",
        "East-1,0,1,6,1,East,6,\"escapes interference with cell \"\"West-1\"\" trx 0\"",
        "East-2,0,512,515,2,East,5,\"escapes interference with cell \"\"West-2\"\"\"",
        "East-2,1,,520,3,East,0,comes on the air",
        "North-1,0,,1,4,North,0,comes on the air",
    ];
    assert_eq!(Vec::from_iter(sandbox.ok("diff . live.csv new.csv --out -").out.lines()), expected);
    assert_eq!(sandbox.json("diff . live.csv new.csv")["retunes"][1]["gain"], 5);
}

#[test]
fn a_workbook_keeps_names_as_text_and_replaces_only_another_work_order() {
    let sandbox = town();
    for file in ["cells.csv", "relations.csv", "live.csv", "new.csv"] {
        edit(&sandbox, file, "East-1", "=1+1");
    }
    edit(&sandbox, "cells.csv", ",East,", ",007,");
    sandbox.ok("convert . new.csv --out order.xlsx");
    sandbox.run("diff . new.csv live.csv --out order.xlsx").expect(0, "kept as order.kept-1.xlsx");
    assert_eq!(sandbox.ok("diff . live.csv new.csv --out order.xlsx").err, "");

    let mut workbook =
        zip::ZipArchive::new(std::fs::File::open(sandbox.path("order.xlsx")).unwrap()).unwrap();
    let sheet = std::io::read_to_string(workbook.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    for expected in [">=1+1</t>", ">007</t>", "<c r=\"G2\"><v>6</v>"] {
        assert!(sheet.contains(expected), "{expected}: {sheet}");
    }
}
