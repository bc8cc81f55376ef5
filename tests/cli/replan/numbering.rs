use super::{SOLVE, live_network};

const CELLS: &str = "cell,demand\nOak,3\nElm,1\n";
const PLAN: &str = "cell,trx,channel\nOak,0,9\nOak,1,4\nOak,2,6\nElm,0,2\n";

#[test]
fn every_way_to_number_the_transmitters_gives_the_same_live_plan() {
    let cases = [
        "cell,trx,channel\nOak,1,9\nOak,2,4\nOak,3,6\nElm,1,2\n",
        "cell,trx,channel\nElm,1,2\nOak,3,6\nOak,2,4\nOak,1,9\n",
        "cell,trx,channel\nOak,0,9\nOak,4,4\nOak,8,6\nElm,0,2\n",
        "cell,trx,channel\nOak,1,9\nOak,2,4\nOak,7,6\nElm,1,2\n",
        "cell,channel\nOak,9\nElm,2\nOak,4\nOak,6\n",
        "cell,BCCH,TCH1,TCH2,TCH3\nOak,9,4,,6\nElm,2,,,\n",
        "cell,ARFCN,TCH_ARFCN_1,TCH_ARFCN_2\nOak,9,4,6\nElm,2,,\n",
        "cell,TRX,ARFCN,TCH list\nOak,3,9,4 6\nElm,1,2,\n",
        "cell,Frequency,BCCH,TCH\nOak,900,9,4 6\nElm,900,2,\n",
        "cell,BCCH,TCH\nOak,9,4 6\nElm,2,\nOak,9,4 6\n",
    ];
    for live in cases {
        let sandbox = live_network(CELLS, "", live);
        sandbox.run("check problem.toml live.csv").expect(0, "");
        sandbox.ok(&format!("{SOLVE} --from live.csv --max-changes 0"));
        assert_eq!(sandbox.read("plan.csv"), PLAN, "{live}");
    }
}

#[test]
fn cells_that_count_from_different_numbers_are_refused() {
    let sandbox = live_network(CELLS, "", "cell,trx,channel\nElm,0,2\nOak,1,9\nOak,2,4\nOak,3,6\n");
    for command in ["check problem.toml live.csv", &format!("{SOLVE} --from live.csv")] {
        sandbox.run(command).expect(2, "live.csv:5: column 1 (cell): cell \"Oak\" has no trx 3");
    }
}

#[test]
fn a_plan_that_could_count_from_either_number_is_refused() {
    let live = "cell,trx,channel\nOak,1,9\nOak,2,4\nElm,1,2\n";
    let sandbox = live_network("cell,demand\nOak,3\nElm,2\n", "", live);
    sandbox.run(&format!("{SOLVE} --from live.csv")).expect(2, "no row has trx 0");
    sandbox.run(&format!("{SOLVE} --from live.csv --max-changes 0")).expect(2, "no row has trx 0");
    sandbox
        .write("live.csv", format!("{live}Oak,0,\n"))
        .ok(&format!("{SOLVE} --from live.csv --max-changes 0"));
    assert!(sandbox.read("plan.csv").contains("Oak,1,9\nOak,2,4\n"));
}

#[test]
fn the_problems_names_for_columns_hold_for_its_plans() {
    let sandbox = live_network("Sender,demand\nOak,3\nElm,1\n", "", "Sender,BCCH,TCH\nOak,9,4 6\nElm,2,\n");
    sandbox.write("problem.toml", sandbox.read("problem.toml") + "[columns]\ncell = \"Sender\"\n");
    sandbox.ok("check problem.toml live.csv");
    sandbox.ok(&format!("{SOLVE} --from live.csv --max-changes 0"));
    assert_eq!(sandbox.read("plan.csv"), PLAN);
}

#[test]
fn both_rows_of_a_cell_with_two_antennas_get_its_new_channel() {
    let sandbox = live_network("cell,allowed\nOak,7\n", "", "cell,azimuth,channel\nOak,0,3\nOak,180,3\n");
    sandbox.ok(&format!("{SOLVE} --from live.csv --like live.csv"));
    assert_eq!(sandbox.read("plan.csv"), "cell,azimuth,channel\nOak,0,7\nOak,180,7\n");
}
