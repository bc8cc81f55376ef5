//! The relation column `max_separation`.

use serde_json::json;

use crate::sandbox::Sandbox;

/// A is on channel 1, and B may use none below 6.
fn pair(row: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = \"1-9\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"");
    sandbox.write("cells.csv", "cell,allowed\nA,1\nB,6-9");
    sandbox.write("relations.csv", format!("from,to,separation,max_separation,penalty,shortfall\nA,B,{row}"));
    sandbox
}

#[test]
fn it_is_hard_unless_it_has_a_penalty_and_survives_a_conversion() {
    let sandbox = pair("6,6,,");
    sandbox.ok("convert . --out tables");
    assert_eq!(sandbox.json("info tables")["hard_pairs"], 1);
    sandbox.ok("solve tables --work 1e7");
    assert!(sandbox.read("plan.csv").contains("B,0,7"));
    sandbox.write("far.csv", "cell,channel\nA,1\nB,8");
    assert!(sandbox.run("check . far.csv").expect(1, "").out.contains("are 7 apart, and may be at most 6"));

    pair(",4,,").run("solve . --work 1e8").expect(1, "at most 4 from");
    let summary = pair(",4,2.5,").json("solve . --work 1e7");
    assert_eq!(json!([summary["feasible"], summary["value"]]), json!([true, 2.5]));
}

#[test]
fn a_shortfall_and_a_maximum_below_the_minimum_are_refused() {
    pair(",4,,1").run("info .").expect(2, "no shortfall");
    pair("2,0,,").run("info .").expect(2, "leave it blank for no limit");
}
