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
