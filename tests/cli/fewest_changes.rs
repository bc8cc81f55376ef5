//! Of equally good plans, a re-plan gives the one that retunes least.

use crate::sandbox::Sandbox;

const CELLS: usize = 24;

/// A ring in which neighbours interfere. Its live plan takes channels 1 to 4 in turn, but for the cells of `clashing`,
/// each of which has that of the cell before it.
fn ring(problem: &str, relation: &str, clashing: &[usize]) -> Sandbox {
    let rows = |row: &dyn Fn(usize) -> String| (0..CELLS).map(row).collect::<String>();
    let live = |cell: usize| (cell - usize::from(clashing.contains(&cell))) % 4 + 1;
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", format!("cells = \"cells.csv\"\nrelations = \"relations.csv\"\n{problem}"));
    sandbox.write("cells.csv", format!("cell\n{}", rows(&|cell| format!("C{cell}\n"))));
    let relations = rows(&|cell| format!("C{cell},C{},1\n", (cell + 1) % CELLS));
    sandbox.write("relations.csv", format!("from,to,{relation}\n{relations}"));
    sandbox.write("live.csv", format!("cell,channel\n{}", rows(&|cell| format!("C{cell},{}\n", live(cell)))));
    sandbox
}

#[test]
fn only_the_cells_that_clash_are_retuned() {
    for (problem, relation) in [("", "co"), ("", "separation"), ("objective = \"unserved\"", "separation")] {
        for flags in ["", "--algorithm sa", "--algorithm dts", "--max-changes 20"] {
            let sandbox = ring(&format!("channels = \"1-6\"\n{problem}"), relation, &[2, 9, 17]);
            let summary = sandbox.json(&format!("solve . --from live.csv --work 1e8 --threads 1 {flags}"));
            assert_eq!([&summary["value"], &summary["changes"]], [0, 3], "{problem} {relation} {flags}");
        }
    }
}

#[test]
fn the_lowest_spectrum_is_reached_by_moving_the_two_highest_channels() {
    let sandbox = ring("channels = \"1-6\"\nobjective = \"highest\"", "separation", &[]);
    let summary = sandbox.json("solve . --from live.csv --work 1e8 --threads 1");
    assert_eq!([&summary["value"], &summary["changes"]], [2, 12]);
}

#[test]
fn the_objective_changes_mends_the_hard_rules_and_then_lowers_the_interference() {
    let sandbox = ring("channels = \"1-6\"\nobjective = \"changes\"", "separation", &[2, 9, 17]);
    // C0 and C4 share channel 1, which no retune is spent on. Of the channels that mend C1 and C2, only 3 costs nothing.
    let costs = "from,to,co\nC0,C4,9\nC1,C7,1\nC2,C7,1\nC1,C4,1\nC2,C4,1";
    let problem =
        sandbox.read("problem.toml").replace("\"relations.csv\"", "[\"relations.csv\", \"costs.csv\"]");
    sandbox.write("costs.csv", costs).write("problem.toml", problem.replace("1-6", "1-4"));
    sandbox.run("solve . --work 1e8").expect(2, "the objective changes needs a live plan");
    sandbox
        .run("solve . --from live.csv --change-cost 2")
        .expect(2, "means nothing under the objective changes");
    sandbox
        .run("solve . --from live.csv --max-changes 2")
        .expect(1, "at least 3 transmitters have to change");
    for seed in 1..5 {
        let summary = sandbox.json(&format!("solve . --from live.csv --work 1e8 --threads 1 --seed {seed}"));
        assert_eq!(
            [&summary["value"], &summary["lower_bound"], &summary["interference"]],
            [3, 3, 9],
            "{seed}"
        );
    }
    assert_eq!(sandbox.json("check . plan.csv --from live.csv")["value"], 3);
    assert_eq!(sandbox.json("diff . live.csv plan.csv")["after"]["value"], 3);
}
