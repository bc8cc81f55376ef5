use serde_json::json;

use super::{SOLVE, live_network, relate};
use crate::sandbox::Sandbox;

const CLASH: &str = "cell \"Elm\" on 3 and cell \"Ash\" on 3 are 0 apart, and need 1 (separation)";

/// Elm and Ash clash. Oak pays 4 where it is, and 1 on the only other channel that it may use.
fn clashing(live: &str) -> Sandbox {
    let sandbox = live_network("cell,allowed\nOak,3 7\nElm,\nAsh,\nYew,\n", "", live);
    relate(&sandbox, "from,to,separation,co\nElm,Ash,1,\nOak,Elm,,4\nOak,Yew,,1\n");
    sandbox
}

#[test]
fn the_rest_is_planned_under_only_and_under_pins_and_the_clash_is_listed() {
    let sandbox = clashing("cell,channel\nOak,3\nElm,3\nAsh,3\nYew,7\n");
    sandbox.write("pins.csv", "cell,channel,fixed\nOak,3,\nElm,3,x\nAsh,3,x\nYew,7,x\n");
    for flags in ["--from live.csv --only Oak", "--from pins.csv", "--from pins.csv --max-changes 1"] {
        let ran = sandbox.run(&format!("{SOLVE} {flags} --report plan.html --json"));
        let summary = ran.expect(1, "the rest is planned, but these broken rules were already there").json();
        assert_eq!(
            ["feasible", "hard_violations", "value", "changes", "already_there"].map(|key| &summary[key]),
            [json!(false), json!(1), json!(1), json!(1), json!([CLASH])].each_ref(),
            "{flags}"
        );
        assert!(summary["proof"].as_str().unwrap().starts_with("pinned channels clash"));
        assert!(sandbox.read("plan.html").contains("which was already there"));
    }
}

#[test]
fn a_plan_that_breaks_nothing_new_replaces_the_live_one() {
    let sandbox = clashing("cell;channel\nOak;3\nElm;3\nAsh;3\nYew;7\n");
    sandbox.run(&format!("{SOLVE} --from live.csv --only Oak --out live.csv")).expect(1, CLASH);
    assert_eq!(sandbox.read("live.csv"), "cell;channel\nOak;7\nElm;3\nAsh;3\nYew;7\n");
}

#[test]
fn a_site_that_its_pins_overfill_proves_nothing_about_the_rest() {
    let live = "cell,channel\nA,1\nB,2\nC,3\nD,3\nE,3\n";
    let sandbox = live_network("cell,site\nA,S\nB,S\nC,S\nD,S\nE,T\n", "E,D,2\n", live);
    sandbox.write("problem.toml", sandbox.read("problem.toml") + "[separation]\nco_site = 5\n");
    let summary =
        sandbox.run(&format!("{SOLVE} --from live.csv --only E --json")).expect(1, "already there").json();
    assert_eq!([&summary["hard_violations"], &summary["value"]], [6, 0]);
}

#[test]
fn check_tells_them_by_the_plans_pins_or_by_only() {
    let sandbox = clashing("cell,channel\nOak,7\nElm,3\nAsh,3\nYew,7\n");
    sandbox.write("pins.csv", "cell,channel,fixed\nOak,7,\nElm,3,x\nAsh,3,x\nYew,7,\n");
    for (arguments, listed) in [
        ("pins.csv", json!([CLASH])),
        ("live.csv --from live.csv --only Oak", json!([CLASH])),
        ("live.csv", json!([])),
    ] {
        let check = |flags| sandbox.run(&format!("check problem.toml {arguments} {flags}")).expect(1, "");
        assert_eq!(check("--json").json()["already_there"], listed);
        assert_eq!(check("").out.contains("which was already there"), listed != json!([]));
    }
}
