use super::{column, convert, problem, violations};

#[test]
fn a_range_of_blocked_or_allowed_channels_is_an_interval() {
    let sandbox = problem(
        "channels = \"606.1-607.9 step 0.2\"\nbcch_channels = \"600-607.6\"",
        "cell,blocked,allowed\nA,606-607,\nB,,606.42-606.88\nC,,606.1-607.9 step 0.8\n",
    );
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "blocked")[0], "606.1-606.9");
    assert_eq!(column(&sandbox, "cells", "allowed")[1..], ["606.5-606.7", "606.1, 606.9, 607.7"]);
    assert_eq!(violations(&sandbox, ".", "A,607.5\nB,606.5\nC,606.9"), 0);
    assert_eq!(violations(&sandbox, ".", "A,606.9\nB,606.9\nC,607.7"), 3);
}

#[test]
fn an_interval_of_arfcns_may_wrap_and_takes_in_every_raster() {
    let wrapped =
        problem("channels = \"1020-3\"\nnumbering = \"arfcn\"", "cell,blocked\nA,1022-1\nB,2-1021\n");
    let plans = ["A,1021\nB,1022", "A,2\nB,1", "A,1023\nB,1020", "A,0\nB,3"];
    assert_eq!(plans.map(|plan| violations(&wrapped, ".", plan)), [0, 0, 2, 2]);
    let mixed = problem("channels = \"10-14, 11.5\"\nstep = 1", "cell,blocked\nA,10-13\n");
    assert_eq!(violations(&mixed, ".", "A,11.5"), 1);
}

#[test]
fn a_list_that_misses_the_spectrum_is_refused() {
    for blocked in ["606.2", "606100-606900", "606-607 step 0.2"] {
        let sandbox = problem("channels = \"606.1-607.9 step 0.2\"", format!("cell,blocked\nA,{blocked}"));
        sandbox
            .run("info .")
            .expect(2, "cells.csv:2: ")
            .expect(2, "names channels that the spectrum does not have");
    }
    assert!(!convert(&problem("channels = \"1-9\"", "cell,blocked\nA,5-40")).err.contains("warning"));
}

#[test]
fn commas_in_a_list_are_settled_by_the_spectrum_and_the_table_or_refused() {
    let sandbox = problem("channels = \"606-609 step 0.5\"", "cell,blocked\nA,\"606,608\"\nB,\"606,5\"\n");
    convert(&sandbox);
    assert_eq!(column(&sandbox, "cells", "blocked"), ["606, 608", "606.5"]);

    let halves = "channels = \"1-9 step 0.5\"";
    problem(halves, "cell,blocked\nA,\"3,5\"")
        .run("info .")
        .expect(2, "could separate channels or start decimals");
    for (traffic, blocked) in [("0,5", "3.5"), ("0.5", "3, 5")] {
        let sandbox = problem(halves, format!("cell\tblocked\ttraffic\nA\t3,5\t{traffic}"));
        convert(&sandbox);
        assert_eq!(column(&sandbox, "cells", "blocked"), [blocked]);
    }
}

#[test]
fn commas_in_the_spectrum_are_settled_by_its_sense_and_the_stated_mark_or_refused() {
    let count = |settings: &str| problem(settings, "cell\nA").json("info .")["channels"].as_u64().unwrap();
    assert_eq!(count("channels = \"606,2; 606,4; 607,8\"\ndecimal = \",\""), 3);
    assert_eq!(count("channels = [\"606,2\", \"606,4\"]\ndecimal = \",\""), 2);
    assert_eq!(count("channels = \"606,2-607 step 0,2\""), 5);
    assert_eq!(count("channels = \"1-5,8-9\"\ndecimal = \",\""), 7);
    assert_eq!(count("channels = \"1,3, 5,7\""), 4);
    assert_eq!(count("channels = \"1-20 step 3\""), 7);
    problem("channels = \"606,2; 606,4\"", "cell\nA")
        .run("info .")
        .expect(2, "problem.toml:2: channels: the commas");
}

#[test]
fn listed_channels_need_their_step_where_there_are_adjacent_costs() {
    let cases = [
        ("[606.2, 606.6, 608]", "606.2", "606.6", "0.4"),
        ("[12765, 12779, 12807]", "12765", "12779", "14"),
        ("[2, 4, 6]", "2", "4", "2"),
    ];
    for (channels, a, b, step) in cases {
        let sandbox = problem(&format!("channels = {channels}\nrelations = \"relations.csv\""), "cell\nA\nB");
        sandbox.write("relations.csv", "from,to,adjacent\nA,B,0.25");
        sandbox.write("plan.csv", format!("cell,channel\nA,{a}\nB,{b}"));
        // These frequencies lie on the raster of their closest two.
        let ran = sandbox.run("check . plan.csv --json");
        assert!(if step == "14" {
            ran.json()["value"] == 0.25
        } else {
            ran.expect(2, "step").out.is_empty()
        });
        sandbox.write("problem.toml", format!("step = {step}\n{}", sandbox.read("problem.toml")));
        assert_eq!(sandbox.json("check . plan.csv")["value"], 0.25);
    }
}

#[test]
fn arfcns_on_both_sides_of_the_seam_need_a_numbering() {
    let seam = "channels = \"0-9, 1015-1023\"";
    problem(seam, "cell\nA").run("info .").expect(2, "state numbering = \"arfcn\"");
    assert!(!convert(&problem(&format!("{seam}\nnumbering = \"plain\""), "cell\nA")).err.contains("warning"));
}

#[test]
fn gsm_850_is_far_from_gsm_900_even_after_a_conversion() {
    let settings = "channels = \"120-124, 128-131\"\nnumbering = \"arfcn\"\n[separation]\nco_cell = 6";
    let sandbox = problem(settings, "cell,demand,blocked\nA,2,100-123 129-140");
    convert(&sandbox);
    for read in [".", "read"] {
        assert_eq!(violations(&sandbox, read, "A,124\nA,128"), 0);
        assert_eq!(violations(&sandbox, read, "A,124\nA,129"), 1);
    }
}

#[test]
fn a_conversion_keeps_a_stated_step_and_widens_no_list() {
    let sandbox = problem("channels = \"10-14, 11.5\"\nstep = 1", "cell,blocked\nA,10 11 12 13\n");
    convert(&sandbox);
    assert_eq!(sandbox.json("info read")["channels"], 6);
    assert_eq!([violations(&sandbox, "read", "A,11.5"), violations(&sandbox, "read", "A,12")], [0, 1]);
}

#[test]
fn a_step_is_inferred_only_where_a_score_depends_on_it() {
    let cases = [
        ("[12765, 12779]", "separation", "interference", None),
        ("[12765, 12779]", "co", "span", None),
        ("[606.2, 606.6]", "co", "interference", None),
        ("[606.2, 606.6]", "co", "span", Some("step = 0.4")),
        ("\"10-14, 11.5\"", "adjacent", "interference", Some("step = 1")),
    ];
    for (channels, rule, objective, step) in cases {
        let settings =
            format!("channels = {channels}\nobjective = \"{objective}\"\nrelations = \"relations.csv\"");
        let sandbox = problem(&settings, "cell\nA\nB");
        convert(sandbox.write("relations.csv", format!("from,to,{rule}\nA,B,1")));
        assert_eq!(
            sandbox.read("read/problem.toml").lines().find(|line| line.starts_with("step")),
            step,
            "{settings}"
        );
    }
}
