//! Live transmitters on channels that they may not use.

use super::{SOLVE, live_network, relate};
use crate::sandbox::Sandbox;

/// Solves with no changes allowed, and returns the plan. Oak's channel has to be the only fault.
#[track_caller]
fn plan_around_oak(sandbox: &Sandbox, more: &str) -> String {
    let ran =
        sandbox.run(&format!("{SOLVE} --from live.csv --max-changes 0 {more} --report plan.html --json"));
    let summary = ran.expect(1, "the rest is planned, but these broken rules were already there").json();
    assert_eq!(["hard_violations", "changes", "unassigned"].map(|key| &summary[key]), [1, 0, 0]);
    assert!(summary["already_there"][0].as_str().unwrap().contains("\"Oak\""), "{summary}");
    sandbox.read("plan.csv")
}

#[test]
fn the_rest_is_planned_around_a_transmitter_that_may_not_leave_a_barred_channel() {
    // Oak's allowed and blocked channels, its live one, and a separation that leaves Yew one channel.
    let cases = [(",1", "1", 11, 12), ("5 6,", "1", 11, 12), (",", "14", 13, 1), (",", "0.5", 11, 12)];
    for (lists, live, separation, left) in cases {
        let cells = format!("cell,allowed,blocked\nOak,{lists}\nYew,,\n");
        let sandbox = live_network(&cells, "", &format!("cell,channel\nOak,{live}\n"));
        relate(&sandbox, &format!("from,to,separation\nOak,Yew,{separation}\n"));
        for objective in ["interference", "span", "order", "unserved"] {
            let plan = plan_around_oak(&sandbox, &format!("--objective {objective}"));
            assert_eq!(plan, format!("cell,trx,channel\nOak,0,{live}\nYew,0,{left}\n"));
        }
    }
}

#[test]
fn a_barred_channel_is_open_to_no_other_and_takes_no_room_from_them() {
    let sandbox = live_network("cell,demand\nOak,3\nYew,1\n", "Oak,Yew,1\n", "cell,channel\nOak,1\nOak,3\n");
    assert!(plan_around_oak(&sandbox, "--spectrum 1-2").contains("Oak,1,3\nOak,2,2\n"));
}

#[test]
fn a_cell_that_is_left_alone_needs_no_channel_in_its_band() {
    let sandbox = live_network("cell\nOak\nYew\n", "Oak,Yew,1\n", "cell,channel\nOak,600\n");
    assert!(plan_around_oak(&sandbox, "").contains("Oak,0,600\n"));
}

#[test]
fn the_same_holds_for_codes() {
    for (lists, live) in [(",3", 3), ("1,", 3), (",", 9), (",", 600)] {
        let cells = format!("cell,site,allowed,blocked\nOak,S,{lists}\nElm,S,,\nYew,S,,\n");
        let sandbox = live_network(&cells, "", &format!("cell,PCI\nOak,{live}\nElm,1\n"));
        let settings = "assign = 'pci'\nchannels = '0-4'\ncells = 'cells.csv'\ncodes = { site_modulo = 3 }\n";
        let plan = plan_around_oak(sandbox.write("problem.toml", settings), "");
        assert_eq!(plan, format!("cell,trx,channel\nOak,0,{live}\nElm,0,1\nYew,0,2\n"));
    }
}

#[test]
fn one_that_may_change_moves_and_a_stated_pin_is_an_error() {
    let sandbox = live_network("cell,blocked\nOak,1\nYew,\n", "Oak,Yew,1\n", "cell,channel\nOak,1\n");
    sandbox
        .run(&format!("{SOLVE} --from live.csv --only Oak"))
        .expect(0, "have to move, whatever --only says: cell \"Oak\"");
    sandbox.write("pins.csv", "cell,channel,fixed\nOak,1,yes\n");
    sandbox.write("problem.toml", sandbox.read("problem.toml") + "initial = 'pins.csv'");
    for flag in ["--max-changes 0", "--only Yew"] {
        let ran = sandbox.run(&format!("{SOLVE} --from live.csv {flag}"));
        ran.expect(1, "cell \"Oak\" is pinned to channel 1, which it may not use");
    }
}
