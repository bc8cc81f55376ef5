//! Problems, plans, checkpoints and comparisons of the release.

use serde_json::Value;

use crate::fixtures;
use crate::sandbox::{Sandbox, figures};

#[test]
fn problems_and_plans_have_the_scores_that_they_had() {
    let sandbox = fixtures();
    for line in sandbox.read("scores.jsonl").lines() {
        let then: Value = serde_json::from_str(line).unwrap();
        let arguments = then["check"].as_str().unwrap();
        let now = sandbox.run(&format!("check {arguments} --json"));
        assert_eq!(figures(&now.json()), figures(&then), "{arguments}");
        assert_eq!(now.code, i32::from(then["feasible"] == false), "{arguments}");
    }
}

/// Resumes a half-finished run into `plan.csv`, and returns its summary.
fn resume(sandbox: &Sandbox, name: &str) -> Value {
    let then: Value = serde_json::from_str(&sandbox.read(&format!("checkpoints/{name}.json"))).unwrap();
    let ran = sandbox.ok(&format!("resume checkpoints/{name}.ckpt --out plan.csv --json"));
    // The release kept a weight for each product, so under intermodulation an anneal carries on from its plans.
    assert_eq!(ran.err.contains("(sa) cannot use its saved state"), name == "stage", "{}", ran.err);
    let now = ran.json();
    let number = |summary: &Value, pointer: &str| summary.pointer(pointer).and_then(Value::as_f64).unwrap();
    assert_eq!([&then["stop_reason"], &now["stop_reason"]], ["interrupted", "work"]);
    assert!(now["feasible"] == true && number(&now, "/value") <= number(&then, "/value"), "{now}");

    // A run that forgot what it had spent would end half a budget early or late.
    let spent = number(&now, "/work") / number(&then, "/config/work");
    assert!((0.99..1.25).contains(&spent), "{now}");
    for pointer in ["/seed", "/config/work", "/config/max_changes", "/config/migration"] {
        assert_eq!(now.pointer(pointer), then.pointer(pointer), "{pointer}");
    }
    let [before, after] = [&then, &now].map(|summary| summary["islands"].as_array().unwrap());
    assert_eq!(after.len(), before.len());
    for (before, after) in before.iter().zip(after) {
        assert!(after["algorithm"] == before["algorithm"] && after["failure"].is_null(), "{after}");
        assert!(number(after, "/work") > number(before, "/work"), "{after}");
    }

    // A rule that was lost from the checkpoint's problem would show against the problem's own files.
    assert_eq!(figures(&sandbox.json(&format!("check problems/{name} plan.csv"))), figures(&now));
    now
}

#[test]
fn a_half_finished_replan_ends_within_its_pins_and_its_limit() {
    let sandbox = fixtures();
    let summary = resume(&sandbox, "town");
    let changes = &sandbox.json("diff problems/town plans/town-live.csv plan.csv")["changes"];
    assert!(*changes == summary["changes"] && (1..=6).contains(&changes.as_u64().unwrap()), "{changes}");
    let (live, plan) = (sandbox.read("plans/town-live.csv"), sandbox.read("plan.csv"));
    let pins: Vec<&str> = live.lines().filter_map(|row| row.strip_suffix(",1")).collect();
    assert_eq!(pins.len(), 5);
    for pin in pins {
        assert!(plan.lines().any(|row| format!("{row},").starts_with(&format!("{pin},"))), "{pin} has moved");
    }
}

#[test]
fn a_half_finished_run_keeps_its_intermodulation_triples_and_sites() {
    resume(&fixtures(), "stage");
}

#[test]
fn a_comparison_on_every_kind_of_problem_is_still_done() {
    let sandbox = fixtures();
    let runs = sandbox.read("comparison/runs.csv");
    std::fs::remove_file(sandbox.path("comparison/runs.csv")).unwrap();
    let compare = "compare --config comparison.toml --out comparison";
    sandbox.run(compare).expect(0, "0 runs to do, and 20 already");
    assert_eq!(sandbox.read("comparison/runs.csv"), runs);

    let triples = sandbox.read("problems/stage/triples.csv").replace("0.25", "0.5");
    sandbox.write("problems/stage/triples.csv", triples).run(compare).expect(2, "different settings");
}
