use serde_json::json;

use super::{SOLVE, live_network};
use crate::sandbox::Sandbox;

const SWEEP: &str = "sweep problem.toml --threads 1 --seed 1 --work 2e6";

/// Four cells on one channel, each two of which pay 1 for that.
fn crowded() -> Sandbox {
    let relations = "A,B,1\nA,C,1\nA,D,1\nB,C,1\nB,D,1\nC,D,1\n";
    live_network(
        "cell,blocked\nA,\nB,\nC,\nD,12\n",
        relations,
        "cell;x;channel\nA;01;1\nB;02;1\nC;03;1\nD;04;1\n",
    )
}

#[test]
fn a_spectrum_limits_a_run_and_a_check() {
    let sandbox = crowded();
    let summary = sandbox.json(&format!("{SOLVE} --from live.csv --spectrum 3,7"));
    assert_eq!([&summary["value"], &summary["changes"]], [2, 4]);
    assert_eq!(summary["config"]["spectrum"], "3,7");
    sandbox.ok("check problem.toml plan.csv --spectrum 3-7");
    assert_eq!(
        sandbox.run("check problem.toml plan.csv --spectrum 4-40 --json").json()["hard_violations"],
        2
    );
    for (list, code, message) in [
        ("20-30", 2, "--spectrum 20-30 has none of the problem's channels"),
        ("7-3", 2, "--spectrum: the range 7-3 runs backwards"),
        ("12", 1, "leaves 1 cell without a channel for some transmitter, such as \"D\""),
    ] {
        sandbox.run(&format!("{SOLVE} --spectrum {list}")).expect(code, message);
    }
}

#[test]
fn each_spectrum_gets_a_row_and_a_plan_even_beside_one_that_is_impossible() {
    let sandbox = crowded();
    sandbox.ok(&format!("{SWEEP} --spectrum 1-3 --spectrum 12 --spectrum 5,9 --out out"));
    assert_eq!(
        sandbox.read("out/sweep.csv"),
        "setting,feasible,value,changes,plan\n1-3,true,1,,spectrum-1-3.csv\n12,false,,,\n\"5,9\",true,2,,spectrum-5_9.csv\n"
    );
    assert_eq!(sandbox.json("check problem.toml out/spectrum-5_9.csv --spectrum 5,9")["value"], 2);
    let page = sandbox.read("out/report.html");
    // The legend has one too.
    let marks = page.matches("class=\"marker\"").count();
    assert!(marks == 2 + 1 && page.contains("has no usable channel"));
    sandbox.run(&format!("{SWEEP} --spectrum 12")).expect(1, "has no usable channel");
}

#[test]
fn each_limit_counts_from_the_live_plan_and_the_plans_can_be_like_it() {
    let sandbox = crowded();
    let summary = sandbox.json(&format!("{SWEEP} --from live.csv --like live.csv --max-changes 3,0,1"));
    let column =
        |key: &str| summary["points"].as_array().unwrap().iter().map(|point| &point[key]).collect::<Vec<_>>();
    assert_eq!(
        json!([column("setting"), column("value"), column("changes")]),
        json!([["3", "0", "1"], [0, 6, 3], [3, 0, 1]])
    );
    assert_eq!(sandbox.read("sweep/changes-0.csv"), sandbox.read("live.csv"));
}

/// `greedy` knows no better than its first plan, so its costs go up and down with the spectrum.
#[test]
fn more_spectrum_never_shows_a_higher_cost() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --cells 60 --channels 40 --out town");
    let spectra: String = (34..=40).map(|last| format!(" --spectrum 1-{last}")).collect();
    let summary = sandbox
        .json(&format!("sweep town --algorithm greedy --threads 1 --seed 1 --work 1e5 --no-bound{spectra}"));
    let points = summary["points"].as_array().unwrap();
    let values: Vec<f64> =
        points.iter().map(|point| point["value"].as_f64().unwrap_or(f64::INFINITY)).collect();
    assert!(values.is_sorted_by(|narrow, wide| narrow >= wide), "{values:?}");

    let is_carried =
        |point: &&serde_json::Value| point["remark"].as_str().is_some_and(|text| text.contains("found for"));
    let carried = points.iter().find(is_carried).expect("some search does worse than a narrower one");
    let [plan, setting] = ["plan", "setting"].map(|key| carried[key].as_str().unwrap());
    assert_eq!(
        sandbox.json(&format!("check town sweep/{plan} --spectrum {setting}"))["value"],
        carried["value"]
    );
}

#[test]
fn a_fault_in_any_point_is_found_before_the_first_run() {
    let sandbox = crowded();
    sandbox.write("changes-2.csv", sandbox.read("live.csv"));
    for (flags, message) in [
        ("", "a sweep needs --spectrum once for each point, or a list in --max-changes"),
        ("--spectrum 1-2 --spectrum 40", "has none of the problem's channels"),
        ("--max-changes 1,2", "--max-changes needs a live plan"),
        ("--max-changes 1,x --from live.csv", "\"x\" is not a whole number"),
        ("--max-changes 1,2 --from changes-2.csv --out .", "is also an input"),
    ] {
        sandbox.run(&format!("sweep problem.toml --time 1h {flags}")).expect(2, message);
    }
    assert!(!sandbox.path("sweep").exists());
}

/// One channel leaves nothing to search, and two keep `ts` busy for good.
#[cfg(unix)]
#[test]
fn an_interrupt_keeps_the_points_that_are_done() {
    let sandbox = crowded();
    let endless =
        "sweep problem.toml --algorithm ts --threads 1 --no-bound --time 10m --spectrum 1-2 --spectrum 1";
    let child = sandbox.command(endless).spawn().unwrap();
    crate::sandbox::eventually("the first point", || sandbox.path("sweep/report.html").exists());
    crate::long_runs::signal(&child, "INT");
    crate::sandbox::Ran::from(child.wait_with_output().unwrap()).expect(130, "wrote 1 of 2 points");
    assert_eq!(
        sandbox.read("sweep/sweep.csv"),
        "setting,feasible,value,changes,plan\n1,true,6,,spectrum-1.csv\n"
    );
    assert!(sandbox.read("sweep/report.html").contains("not finished"));
}
