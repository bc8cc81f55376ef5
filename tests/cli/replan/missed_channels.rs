//! Columns and rows that are ignored, though they may hold live channels.

use super::{SOLVE, live_network};

const CELLS: &str = "cell,demand\nBirch-07,2\nElm-1,1\n";

#[test]
fn what_may_hide_live_channels_is_refused() {
    let cases = [
        ("cell,BCCH,Hopping\nBirch-07,1,5\nElm-1,3,\n", "more in column 3 (\"Hopping\")"),
        ("cell,BCCH,F2\nBirch-07,1,5\nElm-1,3,0\n", "more in column 3 (\"F2\")"),
        ("cell,BCCH,Zweiter\nBirch-07,1,5\nElm-1,3,\n", "more in column 3 (\"Zweiter\")"),
        ("cell,BCCH,TCH\nBIRCH_7,1,5\nElm-1,3,\n", "\"BIRCH_7\" (did you mean \"Birch-07\"?)"),
        (
            "cell,trx,channel\nbirch-07,0,1\nBirch-07,1,5\nElm-1,0,3\n",
            "\"birch-07\" (did you mean \"Birch-07\"?)",
        ),
        ("cell,BCCH,TCH\nBrich-07,1,5\nElm-1,3,\n", "\"Brich-07\" (did you mean \"Birch-07\"?)"),
        ("cell,BCCH,fixed\nOld Birch-07,1,yes\nElm-1,3,\n", "(did you mean \"Birch-07\"?)"),
        ("cell,channel,role\nBirch-07,1,TCH\nBirch-07,5,BCCH\n", "would be read as a TCH"),
        ("cell,Frequency,BCCH\nBirch-07,900,1\n", "could each hold the channels"),
    ];
    for (live, message) in cases {
        let sandbox = live_network(CELLS, "", live);
        for limit in ["", "--max-changes 3", "--change-cost 1", "--only Elm-1"] {
            sandbox.run(&format!("{SOLVE} --from live.csv {limit}")).expect(2, message);
        }
    }
}

#[test]
fn columns_and_rows_that_hide_nothing_do_not_stop_a_run() {
    let plans = [
        "cell,BCCH,BSIC,old channel\nBirch-07,1,5,7\nElm-1,3,6,2\n",
        "cell,BCCH,TCH,Hopping\nBirch-07,1,5,7\nElm-1,3,,\n",
        "cell,BCCH,TCH\nBirch-08,1,5\nLarch-07,2,6\nElm-1,3,\n",
    ];
    for live in plans {
        let sandbox = live_network(CELLS, "", live);
        assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv --max-changes 0"))["changes"], 0);
    }
}

#[test]
fn check_refuses_an_unknown_cell_only_if_a_transmitter_has_no_row() {
    let sandbox = live_network(CELLS, "", "cell,BCCH,TCH\nBirch-07,1,5\nElm-2,3,\n");
    let message = "live.csv:3: column 1 (cell): unknown cell \"Elm-2\" (did you mean \"Elm-1\"?)";
    sandbox.run("check problem.toml live.csv").expect(2, message);
    sandbox.write("live.csv", sandbox.read("live.csv") + "Elm-1,8,\n");
    sandbox.run("check problem.toml live.csv").expect(0, "left out: \"Elm-2\"");
}

#[test]
fn a_column_that_looks_like_a_pin_a_rule_or_channels_has_to_be_ignored_by_name() {
    for (heading, value) in [("Keep", "yes"), ("Barred", "4-6"), ("F2", "5")] {
        let sandbox = live_network(
            CELLS,
            "Birch-07,Elm-1,1\n",
            &format!("cell,BCCH,{heading}\nBirch-07,1,{value}\nElm-1,3,\n"),
        );
        let solve = format!("{SOLVE} --from live.csv");
        sandbox.run(&solve).expect(2, "live.csv:1: ").expect(2, heading).expect(2, "ignore");
        sandbox.write("problem.toml", sandbox.read("problem.toml") + &format!("ignore = [{heading:?}]"));
        assert!(!sandbox.ok(&solve).err.contains("warning"));
    }
}
