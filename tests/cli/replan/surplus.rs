//! Cells that need fewer transmitters than the live plan has.

use serde_json::json;

use super::{SOLVE, live_network, relate};

const CELLS: &str = "cell,demand\nOak,2\nElm,1\n";
const RELATIONS: &str = "Oak,Elm,3\n";

#[test]
fn a_cell_gives_up_the_carrier_that_is_best_to_lose_at_no_change() {
    let plans = [
        "cell,BCCH,TCH\nOak,1,4 8\nElm,4,\n",
        "cell,BCCH,TCH1,TCH2\nOak,1,8,4\nElm,4,,\n",
        "cell,trx,channel\nOak,1,1\nOak,2,4\nOak,3,8\nElm,1,4\n",
    ];
    for live in plans {
        let sandbox = live_network(CELLS, RELATIONS, live);
        for limit in ["--max-changes 0", "--change-cost 100"] {
            let summary = sandbox.json(&format!("{SOLVE} --from live.csv {limit}"));
            assert_eq!((&summary["value"], &summary["changes"]), (&json!(0), &json!(0)), "{live}");
            assert_eq!(sandbox.read("plan.csv"), "cell,trx,channel\nOak,0,1\nOak,1,8\nElm,0,4\n");
        }
        let diff = sandbox.json("diff problem.toml live.csv plan.csv");
        assert_eq!((&diff["changes"], &diff["switched_off"]), (&json!(0), &json!(1)));
        assert_eq!(diff["retunes"].as_array().unwrap().len(), 1);
        assert_eq!((&diff["retunes"][0]["old"], &diff["retunes"][0]["new"]), (&json!(4), &json!(null)));
        sandbox.run("check problem.toml live.csv").expect(0, "left out of its score: \"Oak\" on ");
    }
}

#[test]
fn a_cell_that_is_left_alone_still_chooses_among_its_own_carriers() {
    let live = "cell,BCCH,TCH\nOak,1,4 8\nElm,4,\nAsh,8,\nYew,2,\n";
    let sandbox = live_network(&format!("{CELLS}Ash,1\nYew,1\n"), "Oak,Elm,3\nOak,Ash,1\n", live);
    let summary = sandbox.json(&format!("{SOLVE} --from live.csv --only Yew"));
    assert_eq!(summary["value"], 1);
    assert!(sandbox.read("plan.csv").contains("Oak,0,1\nOak,1,8\nElm,0,4\nAsh,0,8\n"));
}

#[test]
fn pins_move_costs_and_blocked_channels_decide_first() {
    let cases = [
        (CELLS, "Oak,1,8,,\nOak,2,4,yes,\n"),
        (CELLS, "Oak,1,8,,1\nOak,2,4,,7\n"),
        ("cell,demand,blocked\nOak,2,8\nElm,1,\n", "Oak,1,8,,\nOak,2,4,,\n"),
    ];
    for (cells, traffic) in cases {
        let live = format!("cell,trx,channel,fixed,move_cost\nOak,0,1,,\n{traffic}Elm,0,4,,\n");
        let sandbox = live_network(cells, RELATIONS, &live);
        assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv --max-changes 0"))["value"], 3);
        assert!(sandbox.read("plan.csv").contains("Oak,1,4\n"), "{live}");
    }
    let sandbox = live_network(CELLS, "", "cell,BCCH,TCH,fixed\nOak,1,4 8,yes\nElm,4,,\n");
    sandbox.run(&format!("{SOLVE} --from live.csv")).expect(2, "the one on 8 is pinned");
}

#[test]
fn a_plan_is_not_called_feasible_while_a_carrier_beyond_the_demand_breaks_a_hard_rule() {
    let sandbox = live_network(CELLS, "", "cell,BCCH,TCH\nOak,1,4 8\nElm,9,\n");
    relate(&sandbox, "from,to,separation\nOak,Elm,2\n");
    sandbox.write("live.ass", "CELLS {\nOak { (1,+) (4,+) (8,+); } Elm { (9,+); } }");
    for plan in ["live.csv", "live.ass"] {
        sandbox
            .run(&format!("check . {plan}"))
            .expect(2, &format!("{plan}:2: "))
            .expect(2, "on 8 breaks a hard rule");
        assert_eq!(sandbox.json(&format!("{SOLVE} --from {plan} --max-changes 0"))["changes"], 0);
    }
}

#[test]
fn a_cell_may_lose_every_traffic_channel_or_every_carrier() {
    let sandbox = live_network("cell,demand\nOak,1\nElm,0\n", "", "cell,BCCH,TCH\nOak,1,4 8\nElm,2,6\n");
    assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv --max-changes 0"))["changes"], 0);
    let ran = sandbox.ok("diff problem.toml live.csv plan.csv --out -");
    let rows = ["Oak,1,4,,1", "Oak,2,8,,2", "Elm,0,2,,3", "Elm,1,6,,4"];
    assert_eq!(
        Vec::from_iter(ran.out.lines().skip(1)),
        rows.map(|row| format!("{row},,0,its cell needs fewer carriers"))
    );
    assert!(ran.err.contains("0 changes, 4 surplus carriers to switch off, and 0 transmitters"));
}

#[test]
fn leaving_every_live_traffic_channel_is_one_change_for_each_that_stays_on_air() {
    let sandbox = live_network(CELLS, "", "cell,BCCH,TCH\nOak,1,4 8\nElm,4,\n");
    sandbox.write("new.csv", "cell,BCCH,TCH\nOak,1,11\nElm,4,\n");
    assert_eq!(sandbox.json("diff problem.toml live.csv new.csv --out retunes.csv")["changes"], 1);
    let retunes = sandbox.read("retunes.csv");
    assert!(
        retunes.lines().count() == 3
            && retunes.contains("\nOak,2,8,,1,")
            && retunes.contains("\nOak,1,4,11,2,")
    );
}

#[test]
fn a_clash_that_ends_when_a_carrier_goes_is_no_proof_that_changes_are_needed() {
    let sandbox = live_network(CELLS, "", "cell,BCCH,TCH\nOak,1,4 8\nElm,4,\n");
    relate(&sandbox, "from,to,separation\nOak,Elm,1\n");
    assert_eq!(sandbox.json(&format!("{SOLVE} --from live.csv --max-changes 0"))["changes"], 0);
}

#[test]
fn the_problems_own_initial_plan_is_read_like_any_live_plan() {
    let sandbox = live_network(CELLS, RELATIONS, "cell,BCCH,TCH\nOak,1,4 8\nElm,4,\n");
    sandbox.write("problem.toml", sandbox.read("problem.toml") + "initial = \"live.csv\"\n");
    assert_eq!(sandbox.json(&format!("{SOLVE} --max-changes 0"))["value"], 0);
    sandbox.write("live.csv", "cell,BCCH,Hopping\nOak,1,8\nElm,4,\n");
    sandbox.run(&format!("{SOLVE} --max-changes 0")).expect(2, "more in column 3");
}
