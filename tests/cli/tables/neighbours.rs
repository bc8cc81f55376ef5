//! Lists of neighbours in the table of cells.

use super::{convert, problem, relations};

const SETTINGS: &str = "channels = \"1-9\"\n[separation]\nhandover = 1";

#[test]
fn a_list_is_read_in_any_usual_spelling() {
    for list in ["B;Old Mill", "\"B, Old Mill\"", "\"['B', 'Old Mill']\"", "{B|Old Mill|B}"] {
        let sandbox = problem(SETTINGS, format!("cell,Neighbors\nA,{list}\nB,A B\nOld Mill,[]"));
        assert!(!convert(&sandbox).err.contains("warning"));
        assert_eq!(
            relations(&sandbox, ["from", "to", "handover"]),
            ["A,B,1", "B,A,1", "A,Old Mill,1"],
            "{list}"
        );
    }
    let numbered = problem(SETTINGS, "cell,Neighbour 1,Neighbour 2\nA,B,C\nB,,\nC,-,");
    convert(&numbered);
    assert_eq!(relations(&numbered, ["from", "to"]), ["A,B", "A,C"]);
}

#[test]
fn a_list_needs_known_cells_and_a_distance() {
    problem(SETTINGS, "cell,neighbours\nA,B;Z\nB,")
        .run("info .")
        .expect(2, "cells.csv:2: column 2 (neighbours): unknown cell \"Z\"");
    problem("channels = \"1-9\"", "cell,neighbours\nA,B\nB,")
        .run("info .")
        .expect(2, "state handover under [separation]");
}
