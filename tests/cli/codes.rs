//! Plans of PCIs and BSICs.

mod bsics;
mod site_groups;

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, figures};

/// Five cells on a line, a kilometre apart. All but E are on one carrier, and B has the neighbours A, C and E.
fn street(codes: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    let tables = "cells = \"cells.csv\"\nrelations = [\"neighbours.csv\", \"costs.csv\"]";
    sandbox
        .write("problem.toml", format!("assign = \"pci\"\nchannels = \"0-503\"\n{tables}\n[codes]\n{codes}"));
    sandbox.write(
        "cells.csv",
        "cell,carrier,x,y\nA,100,0,0\nB,100,1000,0\nC,100,2000,0\nD,100,3000,0\nE,200,4000,0",
    );
    sandbox.write("neighbours.csv", "from,to\nB,A\nB,C\nB,E\nC,D");
    sandbox.write("costs.csv", "from,to,mod3,mod30\nA,B,2,\nB,A,3,7\nC,D,1,\nB,E,100,");
    sandbox
}

fn plan(sandbox: &Sandbox, name: &str, codes: [u32; 5]) {
    let rows = "ABCDE".chars().zip(codes).map(|(cell, code)| format!("{cell},0,{code}\n"));
    sandbox.write(name, format!("cell,trx,channel\n{}", rows.collect::<String>()));
}

fn fields<const N: usize>(summary: &Value, keys: [&str; N]) -> Value {
    keys.map(|key| summary[key].clone()).into()
}

#[test]
fn an_audit_names_each_collision_and_the_cell_that_a_confusion_confuses() {
    let sandbox = street("");
    plan(&sandbox, "live.csv", [7, 37, 7, 7, 37]);
    let audit = sandbox.run("check . live.csv --json").expect(1, "").json();
    let counts = fields(&audit, ["collisions", "confusions", "value", "least_reuse_distance"]);
    assert_eq!(counts, json!([1, 1, 2 + 3 + 7 + 1, 1000]));
    assert_eq!(fields(&audit["collision_pairs"][0], ["cell", "other_cell"]), json!(["C", "D"]));
    let confusion = fields(&audit["confusion_pairs"][0], ["cell", "other_cell", "confused_cell"]);
    assert_eq!(confusion, json!(["A", "C", "B"]));
    assert_eq!(fields(&audit["worst_modulo_pairs"][0], ["cell", "other_cell"]), json!(["A", "B"]));

    sandbox.ok("report . live.csv --out audit.html");
    assert!(sandbox.read("audit.html").contains("Confusions"));
}

#[test]
fn a_replan_changes_as_few_codes_as_it_can() {
    let sandbox = street("");
    plan(&sandbox, "live.csv", [7, 38, 7, 7, 38]);
    let summary = sandbox.json("solve . --from live.csv --work 2e7");
    assert_eq!(fields(&summary, ["value", "changes"]), json!([0, 1]));
    assert_eq!(sandbox.json("diff . live.csv plan.csv")["changes"], 1);
    assert_eq!(sandbox.json("solve . --from live.csv --only A,D --work 2e7")["changes"], 2);
    sandbox.run("solve . --from live.csv --max-changes 0 --work 2e7").expect(1, "were already there");
}

#[test]
fn equal_codes_keep_the_reuse_distance_and_without_one_move_apart() {
    let sandbox = street("reuse_distance = 2500");
    plan(&sandbox, "close.csv", [0, 1, 2, 1, 1]);
    assert_eq!(sandbox.run("check . close.csv --json").expect(1, "").json()["hard_violations"], 1);
    let reuse =
        |sandbox: Sandbox| sandbox.json("solve . --spectrum 0-2 --work 2e7")["least_reuse_distance"].clone();
    assert_eq!([reuse(sandbox), reuse(street(""))], [3000, 3000]);
}

#[test]
fn too_few_codes_are_proven_so() {
    let ran = street("").run("solve . --spectrum 0-1 --work 1e7");
    ran.expect(1, "cell \"B\" and its neighbours on one carrier need 3 different codes, and have 2");
}

#[test]
fn bsics_are_two_octal_digits() {
    let (sandbox, sites) = (Sandbox::new(), "@/examples/bsics/sites.csv");
    assert_eq!(sandbox.run(&format!("check @/examples/bsics {sites} --json")).json()["confusions"], 1);
    let summary = sandbox.json(&format!("solve @/examples/bsics --like {sites} --out new.csv --work 5e7"));
    assert_eq!(figures(&sandbox.json("check @/examples/bsics new.csv")), figures(&summary));
    for line in sandbox.read("new.csv").lines().skip(1) {
        assert!(matches!(line.as_bytes(), [.., b',', b'1' | b'2', b'0'..=b'7']), "{line}");
    }
    sandbox
        .write("wrong.csv", "cell,channel\nAbbey-G1,18")
        .run("check @/examples/bsics wrong.csv")
        .expect(2, "wrong.csv:2");
}

#[test]
fn a_converted_problem_scores_as_it_did() {
    let sandbox = street("site_modulo = 3\nreuse_distance = 2500");
    sandbox.write(
        "cells.csv",
        sandbox.read("cells.csv").replace("y\n", "y,site\n").replace(",0\n", ",0,S\n") + ",T",
    );
    plan(&sandbox, "live.csv", [7, 37, 7, 7, 37]);
    sandbox.ok("convert . --out copy");
    let [before, after] =
        [".", "copy"].map(|problem| sandbox.run(&format!("check {problem} live.csv --json")).json());
    assert_eq!((figures(&before), &before["confusion_pairs"]), (figures(&after), &after["confusion_pairs"]));
}

#[test]
fn codes_are_compared_and_resumed() {
    let sandbox = Sandbox::new();
    sandbox.ok("compare @/examples/bsics --algorithm sa,dts --seeds 2 --work 2e7 --out results");
    assert_eq!(sandbox.read("results/runs.csv").lines().count(), 5);
    let first = sandbox.json("solve @/examples/bsics --work 2e7 --checkpoint run.ckpt");
    let second = sandbox.json("resume run.ckpt --work 2e7");
    assert!(second["value"].as_f64().unwrap() <= first["value"].as_f64().unwrap());
    assert_eq!(figures(&sandbox.json("check @/examples/bsics plan.csv")), figures(&second));
}

#[test]
fn a_benchmark_counts_collisions_then_shuffles_then_changes() {
    let (sandbox, sample) = (Sandbox::new(), include_str!("../samples/problem/pci"));
    sandbox.write("four.txt", sample.split_once('\n').unwrap().1);
    // Four cells that are all neighbours have three residues, and cell 3 is outside the range.
    let summary = sandbox.json("solve four.txt --work 2e7");
    assert_eq!(fields(&summary, ["value", "shuffles", "changes"]), json!([1, 0, 2]));

    sandbox.write("four.txt", sample.split_once('\n').unwrap().1.replace("2 3\n", "2 4\n"));
    sandbox.run("info four.txt").expect(2, "four.txt:13: num_regular_neighbors: 4 is not from 0 to 3");
}

#[test]
fn what_means_nothing_for_codes_is_refused() {
    let sandbox = street("");
    sandbox.run("solve . --objective span").expect(2, "the objective span means nothing for a plan of PCIs");
    sandbox.write("costs.csv", "from,to,mod3,mod5\nA,B,1,2").run("info .").expect(2, "is none of mod3");
    sandbox.write("costs.csv", "from,to,modulo\nA,B,1").run("info .").expect(2, "costs.csv:2");
    street("")
        .write("cells.csv", "cell,carrier\nA,1\nB,\nC,1\nD,1\nE,1")
        .run("info .")
        .expect(2, "cells.csv:3");
}

/// A problem of PCIs with these settings and cells.
fn pcis(settings: &str, cells: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("problem.toml", format!("assign = \"pci\"\ncells = \"cells.csv\"\n{settings}"))
        .write("cells.csv", cells);
    sandbox
}

#[test]
fn cells_of_one_site_and_carrier_collide_without_being_listed_as_neighbours() {
    let sandbox = pcis("channels = \"0-1\"", "cell,site,carrier,PCI\nA,S,1,0\nB,S,1,0\nC,S,2,0");
    let audit = sandbox.run("check . cells.csv --json").expect(1, "").json();
    assert_eq!(
        [&audit["collisions"], &audit["collision_pairs"][0]["they_are"]],
        [&json!(1), &json!("on one site")]
    );
    assert_eq!(sandbox.json("solve . --from cells.csv --work 1e6")["changes"], 1);
}

#[test]
fn a_collision_says_if_its_neighbours_are_estimated_also_after_a_conversion() {
    let cells = "cell,x,y,PCI,neighbours\nA,0,0,4,\nB,900,0,4,\nC,9000,0,7,D\nD,9900,0,7,";
    let sandbox = pcis("channels = \"0-9\"\n[estimate]\nneighbours = 1", cells);
    sandbox.ok("convert . --out copy");
    for problem in [".", "copy"] {
        let pairs = &sandbox.run(&format!("check {problem} cells.csv --json")).json()["collision_pairs"];
        assert_eq!([&pairs[0]["they_are"], &pairs[1]["they_are"]], ["estimated neighbours", "neighbours"]);
    }
}

#[test]
fn the_cells_that_are_on_the_air_have_to_be_spread_evenly_by_themselves() {
    let settings = "channels = \"0-9\"\nobjective = \"unserved\"\n[codes]\nsite_modulo = 2";
    let sandbox = pcis(settings, "cell,site,priority,PCI\nA,S,1,1\nB,S,2,3\nC,S,1,");
    assert_eq!(sandbox.run("check . cells.csv --json").expect(1, "").json()["hard_violations"], 1);
    let summary = sandbox.json("solve . --spectrum 1,3,5 --work 1e6");
    assert_eq!(fields(&summary, ["feasible", "value"]), json!([true, 2]));
}

#[test]
fn an_lte_cell_keeps_below_504_and_a_code_that_was_not_found_is_none() {
    let sandbox =
        pcis("channels = \"503-504\"", "cell,RAT,ARFCN,PCI\nA,FDD-LTE,1,504\nB,5G,2,504\nC,lte,3,#N/A");
    let audit = sandbox.run("check . cells.csv --json").json();
    assert_eq!(fields(&audit, ["hard_violations", "unassigned"]), json!([1, 1]));
    sandbox.write("cells.csv", "cell,technology\nA,").run("info .").expect(2, "write lte or nr");
}
