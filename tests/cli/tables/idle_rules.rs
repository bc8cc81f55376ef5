//! A rule that can have no effect is refused, and so is a blank that would exempt a cell from one.

use super::{convert, problem, related, violations};

const NINE: &str = "channels = \"1-9\"\n";

#[test]
fn a_rule_with_nothing_to_act_on_is_refused_with_its_place() {
    let faults = [
        ("[separation]\nco_site = 2", "cell,Mast\nA,S\nB,S", "cells.csv:1: no cell has a site, so co_site"),
        ("[separation]\nhandover = 2", "cell\nA\nB", "problem.toml:4: handover has no effect"),
        ("assign = \"pci\"\n[codes]\nsite_modulo = 3", "cell\nA\nB", "so site_modulo ties no two cells"),
        ("blocked = \"900-910\"", "cell\nA", "problem.toml:3: blocked has \"900-910\", which names channels"),
        ("blocked = \"2, 900-910\"", "cell\nA", "problem.toml:3: blocked has \"900-910\""),
        ("bcch_channels = \"20-30\"", "cell\nA", "problem.toml:3: bcch_channels has"),
        ("", "cell,blocked\nA,3\nB,3; 40", "cells.csv:3: column 2 (blocked): blocked has \"40\""),
        ("[columns]\nco = \"Share\"", "cell\nA", "[columns] states co, but there are no relations"),
        ("", "cell,Only\nA,2-4\nB,7", "cells.csv:1: \"Only\" holds ranges of channels"),
        ("", "cell,site", "cells.csv:1: the table has no cells"),
        ("", "cell,demand\nA,n/a", "cells.csv:2: column 2 (demand): \"n/a\" is no number of transmitters"),
        ("[equipment.X]\nspacing = 2", "cell,equipment\nA,X\nB,", "cells.csv:3: column 2 (equipment)"),
        ("[intermodulation]\nmargin = 1", "cell,site\nA,Main\nB,", "cells.csv:3: cell \"B\" has no site"),
        ("[intermodulation]\nthree_signal = false\nthree_signal_margin = 1", "cell\nA", "has no effect"),
        ("assign = \"pci\"", "cell,band\nA,3\nB,20", "no column gives a carrier"),
    ];
    for (settings, cells, message) in faults {
        problem(&format!("{NINE}{settings}"), cells).run("info .").expect(2, message);
    }
    problem("", "cell\nA").run("info .").expect(2, "state the channels that you are licensed to use");
    problem("assign = \"bsic\"\nchannels = \"0-63\"", "cell,bcch\nA,1")
        .run("info .")
        .expect(2, "octal digits");
    convert(&problem(NINE, "cell,allowed\nA,\"5-20, 40\""));
}

#[test]
fn a_table_without_a_rule_is_refused() {
    let tables = [
        ("relations", "from,to,co"),
        ("relations", "from,to,co,separation\nA,B,0,"),
        ("co", ",A,B\nA,,0\nB,0,"),
        ("separations", ",A,B"),
        ("triples", "a,b,c,separation"),
    ];
    for (key, table) in tables {
        let sandbox = problem(&format!("{NINE}{key} = \"t.csv\""), "cell\nA\nB");
        sandbox.write("t.csv", table).run("info .").expect(2, "t.csv: the table states no rule");
    }
}

#[test]
fn unknown_cells_are_skipped_in_silence_unless_they_are_all_or_nearly_known() {
    let skipping = |rows| related("unknown_cells = \"skip\"", &format!("from,to,co\n{rows}")).run("info .");
    assert_eq!(skipping("A,B,1\nA,Z,1").expect(0, "").err, "");
    skipping("Y,Z,1").expect(2, "no rule between known cells");
    skipping("A,B,1\nA,c,1").expect(2, "relations.csv:3: column 2 (to): unknown cell \"c\" may be \"C\"");
}

#[test]
fn a_numbering_or_a_step_that_matters_has_to_be_stated() {
    let wrapped = |more: &str| problem(&format!("channels = \"0-9, 1015-1023\"\n{more}"), "cell,demand\nA,2");
    wrapped("").run("info .").expect(2, "problem.toml:2: the channels look like GSM 900 numbers");
    for (numbering, broken) in [("arfcn", 1), ("plain", 0)] {
        let sandbox = wrapped(&format!("numbering = \"{numbering}\"\n[separation]\nco_cell = 2"));
        convert(&sandbox);
        assert!(sandbox.read("read/problem.toml").contains(numbering));
        assert_eq!(violations(&sandbox, "read", "A,1023\nA,0"), broken);
    }
    convert(&problem("channels = \"1-1023\"", "cell\nA"));

    for (channels, code) in [("1, 3, 5", 2), ("470.1, 470.3, 470.6", 2), ("470.1, 470.3, 470.7", 0)] {
        let sandbox = problem(&format!("channels = \"{channels}\"\nrelations = \"r.csv\""), "cell\nA\nB");
        let ran = sandbox.write("r.csv", "from,to,adjacent\nA,B,1").run("info .");
        assert_eq!(ran.expect(code, "").err.contains("as in step = "), code == 2, "{channels}");
    }
}

#[test]
fn a_conversion_may_have_idle_rules_until_it_is_edited() {
    let sandbox = problem(&format!("{NINE}blocked = \"7-9\""), "cell,blocked\nA,9");
    convert(&sandbox);
    sandbox.ok("info read");
    sandbox.write("read/cells.csv", sandbox.read("read/cells.csv") + "B,,1,,,,,\n");
    sandbox.run("info read").expect(2, "blocked has \"9\"");
}

#[test]
fn cells_that_hop_are_refused_by_name() {
    for cells in ["cell,Hopping,HSN\nA,NH,4\nB,SFH,7", "cell,MA list\nA,\nB,3 5 7"] {
        problem(NINE, cells)
            .run("info .")
            .expect(2, "cells.csv:3: ")
            .expect(2, "the cells \"B\" use frequency hopping");
    }
    convert(&problem(NINE, "cell,HopMode,HSN\nA,No hopping,4"));
}

#[test]
fn a_site_with_too_few_channels_for_its_tch_says_so() {
    let settings = "channels = \"1-14\"\ntch_channels = \"11-14\"\n[separation]\nco_cell = 2\nco_site = 2";
    problem(settings, "cell,site,demand\nA,Hill,3\nB,Hill,2")
        .run("solve . --work 1e5")
        .expect(1, "site Hill has 3 TCH, 2 apart, which need 5 channels of range, and only 11-14 are left");
}
