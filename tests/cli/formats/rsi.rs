//! AT&T's RSI problems.

use super::*;

/// Cells 0 and 1 are too close, 1 and 2 too far apart, and 3 is beyond the range.
const FOUR: &str = "instance_name four\nrsi_range 0 40\nrsi_min_max_distance 5 18\nnum_nodes 4\n\
                    original_rsis\n10\n8\n28\n41\nnum_neighbors 4\n0 1\n1 2\n0 2\n2 3\n";

#[test]
fn the_fewest_cells_change_and_the_bound_proves_it() {
    let sandbox = Sandbox::new();
    sandbox.write("four.txt", FOUR).write("live.csv", "cell,channel\n0,10\n1,8\n2,28\n3,40");
    let summary = sandbox.json("solve four.txt --work 1e8");
    assert_eq!(
        json!([summary["objective"], summary["value"], summary["optimal"]]),
        json!(["changes", 2, true])
    );
    let audit = sandbox.run("check four.txt live.csv --json").expect(1, "").json();
    assert_eq!(json!([audit["hard_violations"], audit["value"]]), json!([2, 1]));

    sandbox
        .write("windows.gz", gzip(format!("\u{feff}{}", FOUR.trim_end().replace('\n', "\r\n")).as_bytes()));
    assert_reads_as(&sandbox, "windows.gz", "four.txt --format rsi", "");
    assert_eq!(sandbox.json("bound tables")["lower_bound"], 2);
}

#[test]
fn a_faulty_file_is_refused_by_its_line() {
    for (right, wrong, message) in [
        ("5 18", "18 5", "four.txt:3: rsi_min_max_distance needs the lower number first"),
        ("2 3\n", "2 4\n", "four.txt:14: num_neighbors: 4 is not from 0 to 3"),
        ("2 3\n", "", "num_neighbors needs 8 numbers, and has 6"),
        ("rsi_range 0 40\n", "", "there is no rsi_range"),
    ] {
        Sandbox::new().write("four.txt", FOUR.replace(right, wrong)).run("info four.txt").expect(2, message);
    }
}
