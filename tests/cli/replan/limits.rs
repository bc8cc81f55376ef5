use serde_json::json;

use crate::sandbox::Sandbox;

fn network() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("problem.toml", "channels = \"1-6\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"\n");
    sandbox.write("cells.csv", "cell,site,demand,blocked\nA,Hill,3,\nB,Dale,1,\nC,Dale,1,\nD,,1,6\n");
    sandbox.write("relations.csv", "from,to,co,separation\nA,B,5,\nA,C,1,\nB,C,9,\nA,D,,0\n");
    sandbox
        .write("live.csv", "cell,trx,channel,fixed\nA,0,1,\nA,1,2,\nA,2,3,\nB,0,2,yes\nC,0,3,\nGone,0,1,\n");
    sandbox
}

#[test]
fn limits_costs_pins_and_only_decide_what_moves() {
    let sandbox = network();
    let cases = [
        ("--max-changes 0", 6.0, 0),
        ("--max-changes 1", 1.0, 1),
        ("--change-cost 2", 3.0, 1),
        ("--change-cost 0.25", 0.5, 2),
        ("--only Dale", 5.0, 1),
        ("--only only.txt", 5.0, 1),
    ];
    sandbox.write("only.txt", "cell\nC\nD\n");
    for (flags, value, changes) in cases {
        let ran = sandbox
            .run(&format!("solve problem.toml --from live.csv --work 2e8 --seed 1 --json {flags}"))
            .expect(0, "no longer in the problem, and left out: \"Gone\"");
        assert_eq!(
            (ran.json()["value"].as_f64(), &ran.json()["changes"]),
            (Some(value), &json!(changes)),
            "{flags}"
        );
        assert_eq!(sandbox.json("diff problem.toml live.csv plan.csv")["changes"], changes);
        assert!(sandbox.read("plan.csv").contains("B,0,2\n"));
    }
}

#[test]
fn a_short_run_spends_every_change_that_pays() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --cells 60 --channels 40 --out town");
    let solve = |flags: &str| sandbox.json(&format!("solve town --threads 1 --no-bound {flags}"));
    let mut values =
        vec![solve("--algorithm greedy --work 1e5 --spectrum 1-34 --out live.csv")["value"].as_f64()];
    for most in [3, 12] {
        let summary = solve(&format!("--algorithm sa --work 1e7 --from live.csv --max-changes {most}"));
        assert_eq!(summary["changes"], most);
        values.push(summary["value"].as_f64());
    }
    assert!(values.is_sorted_by(|fewer, more| fewer > more), "{values:?}");
}

#[test]
fn traffic_channels_compare_as_a_set_and_a_first_channel_is_no_change() {
    let sandbox = network();
    sandbox.write("new.csv", "cell,BCCH,TCH1,TCH2\nA,1,3,6\nB,2,,\nC,3,,\nD,4,,\n");
    let diff = sandbox.json("diff problem.toml live.csv new.csv --out retunes.csv");
    assert_eq!(
        [&diff["changes"], &diff["before"]["value"], &diff["after"]["value"]],
        [&json!(1), &json!(6), &json!(1)]
    );
    let retunes = sandbox.read("retunes.csv");
    assert!(retunes.lines().count() == 3 && retunes.contains("\nA,1,2,6,") && retunes.contains("\nD,0,,4,"));
}

#[test]
fn an_infeasible_result_never_replaces_the_live_plan() {
    let sandbox = network();
    let live = sandbox.read("live.csv").replace("C,0,3", "C,0,7") + "D,0,6,\n";
    sandbox.write("live.csv", &live);
    sandbox
        .run("solve problem.toml --from live.csv --out live.csv --max-changes 1")
        .expect(1, "proven impossible: at least 2 transmitters have to change");
    assert_eq!(sandbox.read("live.csv"), live);
    assert_eq!(
        sandbox.json("solve problem.toml --from live.csv --out live.csv --max-changes 2 --work 1e8")["changes"],
        2
    );
    sandbox.ok("check problem.toml live.csv");
}

#[test]
fn infeasibility_is_explained_and_proof_is_kept_apart_from_failure() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "problem.toml",
        "channels = \"1-16\"\ncells = \"cells.csv\"\n[separation]\nco_cell = 3\nco_site = 2",
    );
    sandbox.write("cells.csv", "cell,site,demand\nA1,Alder Hill,4\nA2,Alder Hill,3\nA3,Alder Hill,3\n");
    let ran = sandbox.run("solve problem.toml --time 1h --json");
    let ran = ran.expect(
        1,
        "proven impossible: site Alder Hill needs 19 channels of range for its 10 transmitters and has 16",
    );
    assert_eq!(ran.json()["stop_reason"], "infeasible");
    let ran = sandbox
        .run("solve problem.toml --work 1e8 --no-bound --algorithm weighting")
        .expect(1, "stayed broken longest");
    assert!(ran.err.contains("no feasible plan found") && !ran.err.contains("proven"));

    sandbox.write("pins.csv", "cell,trx,channel,fixed\nA1,0,4,1\nA2,0,5,1\n");
    sandbox.run("solve problem.toml --from pins.csv").expect(1, "pinned channels clash:\n  cell \"A1\" trx 0 on 4 and cell \"A2\" trx 0 on 5 are 1 apart, and need 2 (co-site)");
}
