use super::{column, convert, problem, related};

const HANDOVER: &str = "[separation]\nhandover = 2\n";

#[test]
fn the_demand_comes_from_its_column_under_any_usual_name_or_else_from_the_live_channels() {
    let tables = [
        "cell,No. of TRXs,TCH\nA,3,7\nB,1,7",
        "cell,BCCH,TCH_ARFCN_1,TCH_ARFCN_2,TCH drops\nA,1,4,7,20\nB,2,,,30",
        "cell;BCCH;TCH list\nA;1;4,7\nB;2;-",
    ];
    for cells in tables {
        let sandbox = problem("channels = \"1-9\"", cells);
        let says_so = convert(&sandbox).err.contains("there is no demand column");
        assert_eq!(column(&sandbox, "cells", "demand"), ["3", "1"], "{cells}");
        assert_eq!(says_so, cells.contains("BCCH"));
    }
    problem("channels = \"1-9\"", "cell,TRX,Number of TRXs\nA,0,2")
        .run("info .")
        .expect(2, "could each be the demand");
}

#[test]
fn own_column_names_hold_for_plans_too() {
    let settings = "channels = \"1-9\"\n[columns]\ncell = \"Sender\"\ntch = \"Träger\"";
    let sandbox = problem(settings, "Sender,BCCH,Träger 1,Träger 2\nA,1,4,8");
    let checked = sandbox.json("check . cells.csv");
    assert_eq!([&checked["order"], &checked["highest"]], [3, 8]);
}

#[test]
fn only_a_misspelling_gets_a_hint() {
    let ran = convert(&problem("channels = \"1-9\"", "cell,Band,TAC,LAC,Alt,Size,Blokced\nA,1,2,3,4,5,6"));
    assert_eq!(ran.err.matches("did you mean").count(), 1, "{}", ran.err);
    ran.expect(0, "\"Blokced\" (did you mean \"blocked\"?)");
}

#[test]
fn a_table_without_a_rule_is_a_list_of_neighbours() {
    let counted = format!("{HANDOVER}[columns]\nhandover = \"tries\"");
    let lists = [
        (HANDOVER, "from,to\nA,B\nC,B"),
        (HANDOVER, "Source Cell,Target Cell,HO Attempts\nA,B,90\nC,B,4"),
        (&counted, "from,to,tries\nA,B,90\nA,C,0\nC,B,4"),
    ];
    for (settings, list) in lists {
        assert_eq!(related(settings, list).json("info .")["hard_pairs"], 2, "{list}");
    }
    related("", "from,to\nA,B").run("info .").expect(2, "state handover under [separation]");
}

#[test]
fn a_table_whose_rule_has_an_unknown_name_is_no_list_of_neighbours() {
    for heading in ["seperation", "Interference share", "penalty"] {
        related(HANDOVER, &format!("from,to,{heading}\nA,B,3"))
            .run("info .")
            .expect(2, "the relations state no rule");
    }
}
