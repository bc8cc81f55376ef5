//! What users stored with earlier releases still opens: problems, plans, checkpoints and comparisons.
//!
//! Those releases made the files in `tests/fixtures/stored`. A failure here is a broken promise, so mend the code and
//! leave the files as they are.

use std::path::Path;

use serde_json::Value;

use crate::sandbox::{Sandbox, figures, repository};

/// A folder with a copy of every stored file.
fn fixtures() -> Sandbox {
    fn copy(from: &Path, to: &Path) {
        if from.is_dir() {
            std::fs::create_dir_all(to).unwrap();
            let entries = std::fs::read_dir(from).unwrap().map(Result::unwrap);
            entries.for_each(|entry| copy(&entry.path(), &to.join(entry.file_name())));
        } else {
            std::fs::copy(from, to).unwrap();
        }
    }
    let sandbox = Sandbox::new();
    copy(repository("tests/fixtures/stored").as_ref(), &sandbox.path(""));
    sandbox
}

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
fn resume(sandbox: &Sandbox, name: &str, problem: &str) -> Value {
    let then: Value = serde_json::from_str(&sandbox.read(&format!("{name}.json"))).unwrap();
    let ran = sandbox.ok(&format!("resume {name}.ckpt --out plan.csv --json"));
    // Format 1 kept a weight for each product, and its methods but `sa` had other states. They go on from their plans.
    let loss =
        if name.starts_with("format-1") { "(sa) cannot use its saved state" } else { "cannot use its" };
    assert_eq!(ran.err.contains(loss), name == "format-1/stage", "{}", ran.err);
    let now = ran.json();
    let number = |summary: &Value, pointer: &str| summary.pointer(pointer).and_then(Value::as_f64).unwrap();
    // A search for codes ends by itself, a little before its budget does.
    let (end, least) = if name.ends_with("codes") { ("converged", 0.9) } else { ("work", 0.99) };
    assert_eq!([&then["stop_reason"], &now["stop_reason"]], ["interrupted", end]);
    assert!(now["feasible"] == true && number(&now, "/value") <= number(&then, "/value"), "{now}");

    // A run that forgot what it had spent would end half a budget early or late.
    let spent = number(&now, "/work") / number(&then, "/config/work");
    assert!((least..1.25).contains(&spent), "{now}");
    for pointer in ["/seed", "/config/work", "/config/max_changes", "/config/migration"] {
        assert_eq!(now.pointer(pointer), then.pointer(pointer), "{pointer}");
    }
    let [before, after] = [&then, &now].map(|summary| summary["islands"].as_array().unwrap());
    assert_eq!(after.len(), before.len());
    for (index, (before, after)) in before.iter().zip(after).enumerate() {
        assert!(after["algorithm"] == before["algorithm"] && after["failure"].is_null(), "{after}");
        let may_be_over = then["config"]["island"][index].get("active_until").is_some();
        let more = number(after, "/work") - number(before, "/work");
        assert!(more > 0.0 || may_be_over && more == 0.0, "{after}");
    }

    // A rule that was lost from the checkpoint's problem would show against the problem's own files.
    assert_eq!(figures(&sandbox.json(&format!("check {problem} plan.csv"))), figures(&now));
    now
}

#[test]
fn a_half_finished_replan_ends_within_its_pins_and_its_limit() {
    let sandbox = fixtures();
    let summary = resume(&sandbox, "format-1/town", "problems/town");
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
    resume(&fixtures(), "format-1/stage", "problems/stage");
}

#[test]
fn every_method_carries_on_from_its_state_in_format_2() {
    let sandbox = fixtures();
    let mut methods = std::collections::BTreeSet::new();
    for (name, problem) in [
        ("methods", "problems/town"),
        ("span", "builtin:philadelphia-6"),
        ("population", "problems/town"),
        ("bands", "problems/town"),
        ("stages", "problems/town"),
        ("codes", "problems/lte"),
        ("microphones", "problems/open-air"),
    ] {
        let summary = resume(&sandbox, &format!("format-2/{name}"), problem);
        methods.extend(
            summary["islands"].as_array().unwrap().iter().map(|island| island["algorithm"].to_string()),
        );
    }
    assert_eq!(methods.len(), 21);
}

#[test]
fn a_comparison_on_every_kind_of_problem_is_still_done() {
    let sandbox = fixtures();
    let runs = sandbox.read("comparison/runs.csv");
    std::fs::remove_file(sandbox.path("comparison/runs.csv")).unwrap();
    let compare = "compare --config comparison.toml --out comparison";
    sandbox.run(compare).expect(0, "0 runs to do, and 20 already");
    let now = sandbox.read("comparison/runs.csv");
    assert_eq!(now.lines().count(), runs.lines().count());
    assert!(now.lines().zip(runs.lines()).all(|(now, then)| now.starts_with(&format!("{then},"))), "{now}");

    let triples = sandbox.read("problems/stage/triples.csv").replace("0.25", "0.5");
    sandbox.write("problems/stage/triples.csv", triples).run(compare).expect(2, "different settings");
}

#[test]
fn a_comparison_gives_its_tables_and_figures_without_its_problems() {
    let sandbox = fixtures();
    let runs = sandbox.read("comparison/runs.csv");
    std::fs::remove_dir_all(sandbox.path("problems")).unwrap();
    sandbox.ok("compare --report-only --out comparison");
    let now = sandbox.read("comparison/runs.csv");
    assert!(runs.lines().all(|then| now.contains(&format!("{then},"))), "{now}");
    // A convergence for each of the ten problems, the time to target and the critical difference.
    assert_eq!(std::fs::read_dir(sandbox.path("comparison/figures")).unwrap().count(), 12);
    assert!(
        sandbox
            .read("comparison/curves.csv")
            .contains("\nconvergence-town,town,default,counted work,3247108,interference,0.0016,")
    );
}
