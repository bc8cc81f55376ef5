//! Channels that `--block` takes away.

use super::{SOLVE, live_network};
use crate::sandbox::Sandbox;

/// Three cells that are live on 1, 2 and 3, and interfere on the same channel.
fn three_cells() -> Sandbox {
    let live = "cell,channel\nOak,1\nElm,2\nYew,3\n";
    live_network("cell\nOak\nElm\nYew\n", "Oak,Elm,1\nOak,Yew,1\nElm,Yew,1\n", live)
}

#[test]
fn only_those_on_a_blocked_channel_move_and_a_resumed_run_keeps_them_off_it() {
    let (sandbox, block) = (three_cells(), "--block 2 --block 4-8,10-12");
    sandbox.ok("check . live.csv");
    let audit = sandbox.run(&format!("check . live.csv {block}")).expect(1, "").out;
    assert!(audit.contains("\"Elm\"") && audit.contains("may not use"), "{audit}");

    let plan = "cell,trx,channel\nOak,0,1\nElm,0,9\nYew,0,3\n";
    for limit in ["", "--max-changes 1", "--only Yew"] {
        let command = format!("{SOLVE} --from live.csv {block} {limit} --checkpoint run{}.ckpt", limit.len());
        sandbox.run(&command).expect(0, "have to move");
        assert_eq!(sandbox.read("plan.csv"), plan, "{limit}");
    }
    sandbox.ok(&format!("check . plan.csv {block}"));

    // On two channels there has to be interference, which a run that forgot the block would get rid of.
    sandbox.write("run.toml", "block = [1, '4-12']\nbound = false");
    assert_eq!(sandbox.json(&format!("{SOLVE} --config run.toml --checkpoint two.ckpt"))["value"], 1);
    let resumed = sandbox.json("resume two.ckpt --work 2e6");
    assert_eq!((&resumed["value"], &resumed["config"]["block"]), (&1.into(), &["1", "4-12"].into()));
    sandbox.run("resume two.ckpt --block 2").expect(2, "--block");
}

#[test]
fn neither_a_limit_nor_a_pin_gives_way() {
    let sandbox = three_cells();
    sandbox
        .run(&format!("{SOLVE} --from live.csv --block 1-2 --max-changes 1"))
        .expect(1, "at least 2 transmitters have to change");
    sandbox.write("pins.csv", "cell,channel,fixed\nOak,1,yes\nElm,2,\nYew,3,\n");
    sandbox
        .run(&format!("{SOLVE} --from pins.csv --block 1"))
        .expect(1, "cell \"Oak\" is pinned to channel 1, which it may not use");
}

#[test]
fn a_spectrum_without_an_end_loses_them_too() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.col", "p edge 2 1\ne 1 2\n");
    let summary = sandbox.json("solve pair.col --objective highest --block 1,3-4 --work 2e6");
    assert_eq!(summary["value"], 5);
}

#[test]
fn each_entry_has_to_name_a_channel_in_the_unit_of_the_spectrum() {
    let (sandbox, show) = (Sandbox::new(), "check @/examples/open-air none.csv");
    sandbox.write("none.csv", "cell,channel\nLead vocal 1,519.5\n");
    sandbox.ok(show);
    for (list, code, message) in [
        ("519.5", 1, ""),
        ("519.49-519.51", 1, ""),
        // The scan has taken these.
        ("520.9-521.1", 0, ""),
        ("519.51", 2, "--block has \"519.51\""),
        ("519.5,519500", 2, "--block has \"519500\""),
        ("400-900", 2, "--block leaves no channel"),
        ("loud", 2, "--block"),
    ] {
        sandbox.run(&format!("{show} --block {list}")).expect(code, message);
    }
}
