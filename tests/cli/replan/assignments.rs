//! COST 259 assignments, by that format's specification.

use super::{SOLVE, live_network};

fn assignment(scenario: &str, cells: &str) -> String {
    format!(
        "FORMAT {{ TYPE ASSIGNMENT; }}\nGENERAL_INFORMATION {{ SCENARIO_ID {scenario}; }}\nCELLS {{\n{cells}}}\n"
    )
}

#[test]
fn a_cell_that_the_scenario_lacks_and_another_scenario_id_are_warnings() {
    let sandbox = live_network("cell\nOak\nElm\n", "", "");
    sandbox.write("a.ass", assignment("Upper_Vale", "Oak { (1,+); }\nYew { (2,+); }\n"));
    let ran = sandbox.run("check problem.toml a.ass").expect(1, "left out: \"Yew\"");
    assert!(!ran.err.contains("SCENARIO_ID"));
    sandbox.write("a.ass", assignment("Fen", "Oak { (1,+); }\nElm { (2,+); }\n"));
    sandbox
        .run("check problem.toml a.ass")
        .expect(0, "SCENARIO_ID is \"Fen\", and the problem is \"Upper Vale\"");
}

#[test]
fn names_are_written_as_plain_ids_that_read_back() {
    let sandbox = live_network("cell\nOak (old)\nElm|2\n", "", "cell,channel\nOak (old),1\nElm|2,5\n");
    sandbox.ok(&format!("{SOLVE} --from live.csv --max-changes 0 --out a.ass"));
    let text = sandbox.read("a.ass");
    assert!(
        text.contains("SCENARIO_ID Upper_Vale;")
            && text.contains("Oak__old_ { (1, +); }\n  Elm_2 { (5, +); }")
    );
    assert_eq!(sandbox.json("diff problem.toml live.csv a.ass")["retunes"], serde_json::json!([]));
}

#[test]
fn what_the_format_cannot_hold_is_refused_before_the_search() {
    let sandbox = live_network("cell\nOak 1\nOak_1\n", "", "");
    sandbox
        .run("solve problem.toml --time 1h --out a.ass")
        .expect(2, "would both have the COST 259 ID \"Oak_1\"");
    sandbox.write("cells.csv", "cell\nOak\n");
    sandbox.write("problem.toml", "channels = \"1-3 step 0.5\"\ncells = \"cells.csv\"\n");
    sandbox.run("solve problem.toml --time 1h --out a.ass").expect(2, "only whole channels, unlike 1.5");
    assert!(!sandbox.path("a.ass").exists());
}
