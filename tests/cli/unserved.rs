//! Placing as many as fit, equipment types and scans.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, figures, repository};

const SHOW: &str = "@/examples/open-air";

fn problem(rest: &str, cells: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", format!("cells = \"cells.csv\"\n{rest}")).write("cells.csv", cells);
    sandbox
}

fn left_out(summary: &Value) -> Vec<String> {
    let name = |row: &Value| format!("{} {}", row["cell"].as_str().unwrap(), row["trx"]);
    summary["unserved"].as_array().unwrap().iter().map(name).collect()
}

#[test]
fn the_lowest_priorities_are_left_out_and_the_plan_is_feasible() {
    let sandbox =
        problem("channels = \"1-3\"\n[separation]\nco_site = 2", "cell,site,priority\nA,S,5\nB,S,0.5\nC,S,");
    sandbox.run("solve . --work 1e7").expect(1, "--objective unserved places as many as fit");
    let summary = sandbox.json("solve . --objective unserved --work 1e7");
    assert_eq!(
        [&summary["value"], &summary["unassigned"], &summary["optimal"]],
        [&json!(0.5), &json!(1), &json!(true)]
    );
    assert!(left_out(&summary) == ["B 0"] && sandbox.read("plan.csv").contains("\nB,0,\n"));

    let audit = sandbox.ok("check . plan.csv --objective unserved").out;
    assert!(audit.contains("of its 3 channels, co-site bars 3"), "{audit}");
    sandbox.run("check . plan.csv").expect(1, "");
}

#[test]
fn a_cell_keeps_its_bcch_and_a_duplex_pair_goes_whole() {
    let rules =
        "objective = \"unserved\"\nchannels = \"1-5\"\nrelations = \"rules.csv\"\n[separation]\nco_site = 1";
    let sandbox = problem(rules, "cell,site,demand,priority\nA,S,4,3\nUp,S,1,1\nDown,S,1,1\nB,T,7,1");
    sandbox.write("rules.csv", "from,to,exact\nUp,Down,2");
    assert_eq!(left_out(&sandbox.json("solve . --work 2e7")), ["Up 0", "Down 0", "B 5", "B 6"]);

    for half in ["Up,0,1", "A,0,\nA,1,1"] {
        sandbox.write("half.csv", format!("cell,trx,channel\n{half}"));
        assert!(sandbox.run("check . half.csv").expect(1, "").out.contains("cannot do without"));
    }
}

#[test]
fn a_pin_stays_on_the_air_whatever_its_priority() {
    let rules = "objective = \"unserved\"\nchannels = \"1-3\"\n[separation]\nco_site = 2";
    let sandbox = problem(rules, "cell,site,priority\nA,S,5\nB,S,1\nC,S,5");
    sandbox.write("live.csv", "cell,channel,fixed\nB,2,1");
    assert_eq!(left_out(&sandbox.json("solve . --from live.csv --work 1e7")), ["A 0", "C 0"]);
    sandbox.write("live.csv", "cell,channel\nB,2");
    assert_eq!(sandbox.json("solve . --from live.csv --max-changes 0 --work 1e7")["value"], 10);
    assert_eq!(sandbox.json("solve . --from live.csv --max-changes 1 --work 1e7")["value"], 1);
}

#[test]
fn the_show_is_clean_by_each_types_own_needs() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json(&format!("solve {SHOW} --work 2e8 --report plan.html --checkpoint run.ckpt"));
    assert!((1..10).contains(&left_out(&summary).len()), "{summary}");

    // Each is its site, and in kHz its frequency, its spacing and its two margins.
    let (cells, plan) = (
        std::fs::read_to_string(repository("examples/open-air/cells.csv")).unwrap(),
        sandbox.read("plan.csv"),
    );
    let placed = cells.lines().zip(plan.lines()).filter_map(|(cell, row)| {
        let fields: Vec<&str> = cell.split(',').collect();
        let frequency = (row.rsplit(',').next()?.parse::<f64>().ok()? * 1000.0).round() as i64;
        let needs = match fields[2] {
            "handheld" => [350, 100, 50],
            "bodypack" => [400, 100, 50],
            _ => [500, 150, 75],
        };
        Some((fields[1], frequency, needs))
    });
    let placed: Vec<_> = placed.collect();
    for victim @ &(site, frequency, [spacing, two_signal, three_signal]) in &placed {
        let others = || placed.iter().filter(|&other| other != victim);
        assert!(others().all(|other| (other.1 - frequency).abs() >= spacing));
        let mixing = || others().filter(|other| other.0 == site).map(|other| other.1);
        for (a, b) in mixing().flat_map(|a| mixing().map(move |b| (a, b))) {
            let margin = if a == b { two_signal } else { three_signal };
            assert!(mixing().all(|c| c == a || c == b || (a + b - c - frequency).abs() >= margin));
        }
        assert!(!(520_700..=521_300).contains(&frequency), "the scan is loud there");
    }

    let page = sandbox.read("plan.html");
    assert!(["Left out", "Main stage", "Lead vocal 1"].iter().all(|text| page.contains(text)));
    sandbox.ok(&format!("convert {SHOW} --out copy"));
    assert_eq!(figures(&sandbox.json("check copy plan.csv")), figures(&summary));
    let resumed = sandbox.json("resume run.ckpt --work 2e7");
    assert_eq!(figures(&sandbox.json(&format!("check {SHOW} plan.csv"))), figures(&resumed));
}

#[test]
fn digital_transmitters_cause_no_products_and_fifth_order_ones_are_named() {
    let rules = "channels = \"1-40\"\n[intermodulation]\nmargin = 1\nfifth_order_margin = 2\n\
        [equipment.FM]\n[equipment.Digital]\ncauses_products = false\n[equipment.Tough]\nfifth_order_margin = 1";
    let sandbox = problem(rules, "cell,equipment\nA,FM\nB,Tough\nD,Digital");
    sandbox.ok("convert . --out copy");
    let cases = [
        // 2b - a hits D, but neither 2d - a nor 3d - 2a hits B.
        ([10, 20, 30], "a product 0 from cell \"D\""),
        ([10, 30, 20], ""),
        ([10, 40, 20], ""),
        ([10, 15, 26], "a fifth-order product 1 from cell \"D\""),
        ([10, 15, 27], ""),
    ];
    for (([a, b, d], fault), folder) in cases.into_iter().flat_map(|case| [(case, "."), (case, "copy")]) {
        sandbox.write("plan.csv", format!("cell,channel\nA,{a}\nB,{b}\nD,{d}"));
        let audit = sandbox.run(&format!("check {folder} plan.csv")).expect(i32::from(!fault.is_empty()), "");
        assert!(audit.out.contains(fault), "{}", audit.out);
    }
    assert!(
        sandbox.read("copy/problem.toml").contains("[equipment.Tough]\nspacing = 0\nfifth_order_margin = 1")
    );
}

#[test]
fn a_resumed_run_still_knows_which_products_count() {
    // The two that mix make 5 and 7, which leaves 2, 4 and 6 to the five digital ones.
    let rules = "objective = \"unserved\"\nchannels = \"1-7\"\n[intermodulation]\nmargin = 1\nfifth_order_margin = 1\n\
        [equipment.FM]\nallowed = \"1, 3\"\n[equipment.Digital]\ncauses_products = false";
    let digital: String = (1..=5).map(|number| format!("D{number},Digital,1\n")).collect();
    let sandbox = problem(rules, &format!("cell,equipment,priority\nA,FM,9\nB,FM,9\n{digital}"));
    for command in ["solve . --no-bound --checkpoint run.ckpt", "resume run.ckpt"] {
        let summary = sandbox.json(&format!("{command} --work 5e6"));
        assert_eq!(summary["value"], 2, "{command}");
        let reason = summary["unserved"][0]["in_the_way"].as_str().unwrap();
        assert!(reason.contains("co-site bars 5 and intermodulation bars "), "{reason}");
    }
}

#[test]
fn philadelphia_on_too_few_channels_has_a_proven_loss() {
    let (sandbox, problem) = (Sandbox::new(), "builtin:philadelphia-1 --channels 401 --objective unserved");
    let bound = sandbox.json(&format!("bound {problem}"))["lower_bound"].as_u64().unwrap();
    let value = sandbox.json(&format!("solve {problem} --work 2e8"))["value"].as_u64().unwrap();
    assert!(0 < bound && bound <= value && value < 20, "{bound} {value}");
}

#[test]
fn a_mistake_is_named_with_its_file_and_line() {
    let rules = "objective = \"unserved\"\nchannels = \"1-9\"\n[equipment.EW]\nspacing = 2";
    for (cells, cause) in [("B,EX,1", "unknown equipment \"EX\""), ("B,EW,-2", "priority")] {
        let ran = problem(rules, &format!("cell,equipment,priority\nA,EW,1\n{cells}")).run("info .");
        ran.expect(2, "cells.csv:3").expect(2, cause);
    }
}

#[test]
fn intermodulation_without_any_margin_is_refused() {
    let sandbox = problem("channels = \"1-9\"\n[intermodulation]\nmargin = 0", "cell\nA\nB\nC");
    sandbox.run("info .").expect(2, "a margin of 0 has no effect");
}
