use super::{column, convert, problem, related, violations};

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
        convert(&sandbox);
        assert_eq!(column(&sandbox, "cells", "demand"), ["3", "1"], "{cells}");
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
    let ran = convert(&problem("channels = \"1-9\"", "cell,Band,TAC,LAC,Alt,Size,Blokced\nA,1,2,3,4,5,"));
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

#[test]
fn a_misspelt_column_of_rules_is_refused_until_the_problem_names_it() {
    for heading in ["seperation", "Separation 2", "overide", "handovers", "penality"] {
        related("", &format!("from,to,co,{heading}\nA,B,1,\nA,C,1,2"))
            .run("info .")
            .expect(2, &format!("column 4 is headed {heading:?}"));
    }
    let named = related("[columns]\nseparation = \"seperation\"", "from,to,co,seperation\nA,B,1,2");
    assert_eq!(named.json("info .")["hard_pairs"], 1);
    for heading in ["Blokced", "blocked 1", "demnd", "stie"] {
        problem("channels = \"1-9\"", format!("cell,{heading}\nA,2"))
            .run("info .")
            .expect(2, "could change the answer");
    }
    convert(&problem("channels = \"1-9\"", "cell,demand,Demand 2019,Blocked calls\nA,2,1,40"));
    related(HANDOVER, "from,neighbour,neighbour 2\nA,B,C").run("info .").expect(2, "a row of its own");
}

#[test]
fn an_own_name_that_no_column_has_is_refused() {
    let settings = "channels = \"1-9\"\n[columns]\ndemand = \"Bedarf\"";
    problem(settings, "cell\nA").run("info .").expect(2, "demand = \"Bedarf\", but there is no such column");
    problem(settings, "cell,Bedraf\nA,3").run("info .").expect(2, "state demand = \"Bedraf\"");
}

#[test]
fn headings_in_full_words_are_read() {
    let sandbox = problem("channels = \"1-9\"", "cell,TRX Num,Blocked ARFCNs,Allowed frequencies\nA,2,3,1-5");
    convert(&sandbox);
    assert_eq!(
        ["demand", "blocked", "allowed"].map(|name| column(&sandbox, "cells", name)),
        [["2"], ["3"], ["1-5"]]
    );
    let sandbox = related("", "Cell,Adjacent cell,Min. sep.,Co-channel interference\nA,B,2,\nA,C,,0.5");
    let info = sandbox.json("info .");
    assert_eq!([&info["hard_pairs"], &info["soft_rules"]], [1, 1]);
}

#[test]
fn misspelt_pins_are_refused() {
    let sandbox = problem("channels = \"1-9\"", "cell\nA");
    sandbox
        .write("live.csv", "cell,channel,fixd\nA,4,yes")
        .run("check . live.csv")
        // A pin cannot change the verdict of a check.
        .expect(0, "did you mean \"fixed\"?");
    sandbox.run("solve . --from live.csv --work 1e4").expect(2, "did you mean \"fixed\"?");
}

#[test]
fn a_table_of_cells_with_blocked_channels_serves_as_the_live_plan() {
    let sandbox = problem("channels = \"1-2\"", "cell,channel,blocked\nA,1,1");
    assert_eq!(sandbox.json("solve . --from cells.csv --work 1e4")["changes"], 1);
}

#[test]
fn a_bcch_that_is_marked_on_a_later_row_is_refused() {
    let sandbox = problem("channels = \"1-9\"", "cell,demand\nA,2\nB,2");
    sandbox.write("live.csv", "cell,type,channel\nA,BCCH,1\nA,TCH,3\nB,TCH,5\nB,BCCH,7");
    sandbox.run("check . live.csv").expect(2, "says BCCH would be read as a TCH in \"B\".");
    sandbox.run("solve . --from live.csv --max-changes 1 --work 1e4").expect(2, "says BCCH");
}

#[test]
fn sites_that_differ_only_in_case_or_spacing_are_refused_where_a_rule_depends_on_them() {
    let (apart, cells) = ("channels = \"1-9\"\n[separation]\nco_site = 2", "cell,site\nA,Mill_2\nB,MILL2");
    problem(apart, cells).run("info .").expect(2, "cells.csv:3: \"Mill_2\" and \"MILL2\" may be one site");
    convert(&problem("channels = \"1-9\"", cells));
    convert(&problem(apart, "cell,site\nA,1-11\nB,11-1"));
}

#[test]
fn underlines_units_and_row_counts_are_no_cells() {
    for cells in ["| cell | demand |\n|:---|---:|\n| A | 2 |", "cell,demand\n,TRX\nA,2"] {
        assert_eq!(problem("channels = \"1-9\"", cells).json("info .")["transmitters"], 2, "{cells}");
    }
    for remark in ["(1 row)", "// checked"] {
        problem("channels = \"1-9\"", format!("cell,demand\nA,2\n{remark}"))
            .run("info .")
            .expect(2, "or a remark");
    }
}

#[test]
fn an_ignored_column_is_not_read_and_gets_no_warning_in_any_table() {
    let sandbox = related(
        "ignore = [\"Remark\", \"blocked\", \"Spacing\", \"cell\", \"TRX\"]",
        "Cell,to,co,Spacing\nA,B,1,3",
    );
    sandbox
        .write("cells.csv", "cell,Blocked,REMARK\nA,1,x\nB,,")
        .write("p.csv", "cell,trx,channel,Remark\nA,0,1,y\nB,0,2,");
    assert_eq!(sandbox.ok("check . p.csv").err, "");
    sandbox.write(
        "problem.toml",
        "channels = '1-9'\ncells = { file = 'cells.csv', ignore = ['Blocked', 'Remark'] }",
    );
    assert!(!sandbox.ok("check . p.csv").err.contains("ignored"));
}

#[test]
fn a_column_that_looks_like_a_pin_or_a_rule_is_refused() {
    for heading in ["Barred", "Do not use", "Permitted ARFCNs", "excludedCh", "Min spacing", "TRX qty"] {
        let sandbox = problem("channels = \"1-9\"", format!("cell,{heading}\nA,2"));
        sandbox.run("info .").expect(2, &format!("ignore = [{heading:?}]"));
    }
    for heading in ["Guard", "Hard", "Weight", "ACI"] {
        related("", &format!("from,to,separation,{heading}\nA,B,1,2"))
            .run("info .")
            .expect(2, "could change the answer");
    }
    related(HANDOVER, "from,to,Value\nA,B,0.3")
        .run("info .")
        .expect(2, "the numbers under \"Value\" could be one");
    related(HANDOVER, "from,to,handover\nA,B,2").run("info .").expect(2, "could be distances or attempts");
    for heading in ["Keep", "Don't change", "isLocked"] {
        let sandbox = problem("channels = \"1-9\"", "cell\nA");
        sandbox.write("live.csv", format!("cell,channel,{heading}\nA,4,yes"));
        sandbox.run("solve . --from live.csv --work 1e4").expect(2, heading);
    }
    convert(&problem("channels = \"1-9\"", "cell,Cell barred,Lock state,Keep\nA,yes,unlocked,no"));
}

#[test]
fn pins_in_the_table_of_cells_hold_or_are_refused() {
    let sandbox = problem("channels = \"1-9\"", "cell,Frequency,Locked\nA,4,yes\nB,5,");
    assert_eq!(["A,4\nB,1", "A,3\nB,5"].map(|plan| violations(&sandbox, ".", plan)), [0, 1]);
    problem("channels = \"1-9\"", "cell,Locked\nA,yes")
        .run("info .")
        .expect(2, "a pin has to stand beside its channel");
}

#[test]
fn a_name_may_be_made_of_several_columns_in_every_table() {
    let settings = "channels = \"1-9\"\nrelations = \"r.csv\"\n[columns]\ncell = [\"Node\", \"Sector\"]\nsite = \"Node\"\n\
                    from = [\"Node\", \"Sector\"]\nto = [\"Other node\", \"Other sector\"]";
    let sandbox = problem(settings, "Node,Sector,channel\n41,1,3\n41,2,4\n42,1,3");
    sandbox.write("r.csv", "Node,Sector,Other node,Other sector,co\n41,1,42,1,5");
    assert!(!convert(&sandbox).err.contains("warning"));
    assert_eq!(
        ["cell", "site"].map(|name| column(&sandbox, "cells", name)),
        [["41-1", "41-2", "42-1"], ["41", "41", "42"]]
    );
    assert_eq!(sandbox.json("check . cells.csv")["value"], 5);
    assert_eq!(
        sandbox.write("p.csv", "cell,channel\n41-1,2\n41-2,1\n42-1,2").json("check . p.csv")["value"],
        5
    );
    sandbox
        .write("cells.csv", "Node,Sector\n41,")
        .run("info .")
        .expect(2, "cells.csv:2: column 2 (Sector): this part");
}

#[test]
fn a_repeated_name_is_a_further_antenna_only_if_nothing_else_differs() {
    let with = |row: &str| problem("channels = \"1-9\"", format!("cell,azimuth,BCCH,Tilt\nA,10,4,2\n{row}"));
    assert_eq!(with("A,190,4,6").json("info .")["cells"], 1);
    for row in ["A,190,5,2", "A,10,4,2"] {
        with(row).run("info .").expect(2, "cells.csv:3: column 1 (cell): duplicate cell \"A\"");
    }
}

#[test]
fn a_modulo_rule_counts_once_with_its_mirror_image_and_survives_a_conversion() {
    for price in ["penalty", "shortfall"] {
        let sandbox = related("", &format!("from,to,modulo,{price}\nA,B,3,5\nB,A,3,5\nA,C,2,"));
        convert(sandbox.write("p.csv", "cell,channel\nA,1\nB,4\nC,3"));
        for problem in [".", "read"] {
            let checked = sandbox.run(&format!("check {problem} p.csv --json")).json();
            assert_eq!([&checked["value"], &checked["hard_violations"]], [5, 1], "{price} {problem}");
        }
    }
}

#[test]
fn a_distance_without_a_unit_may_be_a_separation_and_is_not_dropped() {
    let sandbox = problem("channels = \"1-9\"\nrelations = \"rules.csv\"", "cell\nA\nB");
    sandbox.write("rules.csv", "from,to,co,Distance\nA,B,1,2").run("info .").expect(2, "\"Distance\"");
    sandbox.write("rules.csv", "from,to,co,Distance (km)\nA,B,1,2").ok("info .");
}
