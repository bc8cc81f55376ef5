//! Plans of PRACH root sequences.

use serde_json::json;

use crate::sandbox::Sandbox;

/// Cells on a line, a kilometre apart, each with these further columns. B has the neighbours A and C.
fn street(keys: &str, heading: &str, values: [&str; 4]) -> Sandbox {
    let sandbox = Sandbox::new();
    let tables = "cells = \"cells.csv\"\nrelations = \"neighbours.csv\"";
    sandbox.write("problem.toml", format!("assign = \"rsi\"\n{tables}\n{keys}"));
    let rows =
        "ABCD".chars().zip(values).zip(0..).map(|((cell, more), km)| format!("{cell},{km}000,0,{more}\n"));
    sandbox.write("cells.csv", format!("cell,x,y,{heading}\n{}", rows.collect::<String>()));
    sandbox.write("neighbours.csv", "from,to\nB,A\nB,C");
    sandbox
}

fn plan(sandbox: &Sandbox, roots: [u32; 4]) {
    let rows = "ABCD".chars().zip(roots).map(|(cell, root)| format!("{cell},{root}\n"));
    sandbox.write("live.csv", format!("cell,rootSequenceIndex\n{}", rows.collect::<String>()));
}

#[test]
fn runs_collide_round_the_end_of_either_ring_and_are_never_confused() {
    for (keys, last) in [("", 837), ("[codes]\npreamble = \"short\"", 137)] {
        let sandbox = street(keys, "roots", ["4", "2", "4", "1"]);
        plan(&sandbox, [last - 1, 2, last - 1, 2]);
        sandbox.ok("check . live.csv");

        plan(&sandbox, [last - 1, 1, 3, 9]);
        let audit = sandbox.run("check . live.csv --json").expect(1, "").json();
        let pair = &audit["collision_pairs"][0];
        assert_eq!(json!([audit["hard_violations"], pair["cell"], pair["code"]]), json!([1, "A", 1]));
        assert!(sandbox.run("check . live.csv").out.contains("share root 1, but are neighbours"));

        let options = sandbox.json("explain . live.csv B")["options"].as_array().unwrap().clone();
        let mut barred: Vec<_> = options
            .iter()
            .filter(|option| option["blocked_by"] == json!(["A"]))
            .map(|option| option["channel"].as_u64())
            .collect();
        barred.sort_unstable();
        assert_eq!(barred, [0, 1, last - 2, last - 1, last].map(|root| Some(root.into())));

        assert_eq!(sandbox.json("solve . --from live.csv --work 2e7 --report plan.html")["changes"], 1);
        let reason = sandbox.json("diff . live.csv plan.csv").to_string();
        assert!(
            reason.contains("escapes collision") && sandbox.read("plan.html").contains("RSI plan"),
            "{reason}"
        );
    }
}

#[test]
fn a_radius_gives_the_roots_unless_they_are_stated() {
    let roots = |heading, values| {
        let sandbox = street("", heading, values);
        sandbox.ok("convert . --out tables");
        assert_eq!(sandbox.json("info tables")["assign"], "rsi");
        Vec::from_iter(
            sandbox
                .read("tables/cells.csv")
                .lines()
                .skip(1)
                .map(|row| row.rsplit(',').next().unwrap().to_string()),
        )
    };
    assert_eq!(roots("radius,roots", ["790,", "791,", "15000,", "15000,3"]), ["1", "2", "10", "3"]);
    assert_eq!(roots("Cell Range (km)", ["0.79", "0.8", "15", "4.37"]), ["1", "2", "10", "3"]);
    assert_eq!(roots("radius", ["790", "\"2,650.5\"", "\"15,000.0\"", "900"]), ["1", "3", "10", "2"]);
}

#[test]
fn every_root_of_a_run_has_to_be_allowed_and_keep_the_reuse_distance() {
    let sandbox = street("channels = \"0-11\"\n[codes]\nreuse_distance = 2500", "roots", ["4"; 4]);
    plan(&sandbox, [0, 4, 9, 7]);
    let audit = sandbox.run("check . live.csv").expect(1, "");
    assert!(audit.out.contains("takes a root that it may not use"));
    assert_eq!(audit.out.matches("(reuse distance)").count(), 2, "{}", audit.out);
    assert_eq!(sandbox.json("solve . --work 2e7")["least_reuse_distance"], 3000);
    sandbox.run("solve . --block 11 --work 2e7").expect(1, "so they need 12, and have 11");
}

#[test]
fn roots_that_cannot_be_told_are_refused() {
    let short = "[codes]\npreamble = \"short\"";
    for (keys, heading, values, message) in [
        ("", "carrier", ["1"; 4], "no column says how many roots"),
        (short, "radius", ["900"; 4], "which the short format needs"),
        (short, "roots", ["1", "139", "1", "1"], "1 to 138 roots"),
        ("", "roots", ["1", "0", "1", "1"], "cells.csv:3"),
        ("", "roots,radius", ["1,", ",", "1,", "1,"], "\"B\" has neither roots nor a radius"),
        ("", "radius", ["900", "0", "900", "900"], "a radius is above 0"),
        ("", "radius", ["3", "15", "3", "3"], "metres or kilometres"),
        ("[codes]\nsite_modulo = 3", "roots,site", ["1,Hill"; 4], "means nothing for a plan of RSIs"),
    ] {
        street(keys, heading, values).run("info .").expect(2, message);
    }
}
