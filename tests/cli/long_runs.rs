use std::process::Child;

use serde_json::Value;

use crate::sandbox::{Ran, Sandbox, eventually, figures, repository};

pub fn signal(child: &Child, name: &str) {
    assert!(
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -{name} {}", child.id())])
            .status()
            .unwrap()
            .success()
    );
}

fn checkpoint(sandbox: &Sandbox, name: &str) -> Option<Vec<u8>> {
    std::fs::read(sandbox.path(name)).ok()
}

/// Waits until the checkpoint has been written anew.
pub fn next_checkpoint(sandbox: &Sandbox, name: &str) {
    let before = checkpoint(sandbox, name);
    eventually("a checkpoint", || checkpoint(sandbox, name).is_some_and(|now| Some(now) != before));
}

#[test]
fn a_run_that_is_killed_again_and_again_ends_with_the_same_plan() {
    let sandbox = Sandbox::new();
    let solve = "solve builtin:city --algorithm sa,dts,ga,grasp,dcsa --work 1e9 --seed 3";
    sandbox.ok(&format!("{solve} --out alone.csv"));
    let mut command = format!("{solve} --checkpoint run.ckpt --checkpoint-every 20ms");
    for threads in [1, 3, 2] {
        let mut child = sandbox.command(&command).spawn().unwrap();
        (0..3).for_each(|_| next_checkpoint(&sandbox, "run.ckpt"));
        child.kill().unwrap();
        child.wait().unwrap();
        command = format!("resume run.ckpt --threads {threads}");
    }
    Sandbox::new().ok(&format!("resume {}", sandbox.path("run.ckpt").display()));
    assert_eq!(sandbox.read("plan.csv"), sandbox.read("alone.csv"));
}

#[test]
fn signals_save_the_run() {
    for (name, code) in [("INT", 130), ("TERM", 143)] {
        let sandbox = Sandbox::new();
        let child = sandbox.command("solve builtin:philadelphia-6 --no-bound --time 1h --checkpoint run.ckpt --checkpoint-every 1h --json").spawn().unwrap();
        eventually("the first checkpoint", || sandbox.path("run.ckpt").exists());
        signal(&child, "HUP");
        signal(&child, "USR1");
        eventually("the save", || {
            sandbox.path("plan.csv").exists() && sandbox.path("run.ckpt.previous").exists()
        });
        signal(&child, name);
        let summary = Ran::from(child.wait_with_output().unwrap()).expect(code, "").json();
        assert_eq!(summary["stop_reason"], "interrupted");
        assert_eq!(figures(&summary), figures(&sandbox.json("check builtin:philadelphia-6 plan.csv")));
    }
}

#[test]
fn a_folder_that_cannot_be_written_costs_a_warning_and_not_the_run() {
    let sandbox = Sandbox::new();
    sandbox.write("night/keep", "");
    let mut command = sandbox.command("solve builtin:philadelphia-6 --no-bound --time 1h --out night/plan.csv --checkpoint night/run.ckpt --checkpoint-every 20ms");
    let child = command.stderr(std::fs::File::create(sandbox.path("log")).unwrap()).spawn().unwrap();
    next_checkpoint(&sandbox, "night/run.ckpt");
    eventually("a file in the folder's place", || {
        let _ = std::fs::remove_dir_all(sandbox.path("night"));
        std::fs::write(sandbox.path("night"), "").is_ok()
    });
    eventually("the warning", || sandbox.read("log").contains("will try again"));
    std::fs::remove_file(sandbox.path("night")).unwrap();
    eventually("the recovery", || sandbox.read("log").contains("can be written again"));
    signal(&child, "TERM");
    Ran::from(child.wait_with_output().unwrap()).expect(143, "");
    sandbox.ok("check builtin:philadelphia-6 night/plan.csv");
}

#[test]
fn a_damaged_checkpoint_is_named_and_the_previous_one_is_used() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve builtin:philadelphia-6 --work 5e7 --seed 1 --checkpoint run.ckpt");
    let (sound, previous, plan) = (
        checkpoint(&sandbox, "run.ckpt").unwrap(),
        checkpoint(&sandbox, "run.ckpt.previous").unwrap(),
        sandbox.read("plan.csv"),
    );
    let with = |place: usize| [&sound[..place], &[sound[place] + 1], &sound[place + 1..]].concat();
    for (bytes, cause) in [
        (sound[..sound.len() / 2].to_vec(), "truncated"),
        (with(100), "checksum does not match"),
        (with(20), "version 4, which is newer"),
    ] {
        sandbox.write("lone.ckpt", &bytes).run("resume lone.ckpt").expect(2, cause);
        sandbox.write("run.ckpt", bytes).write("run.ckpt.previous", &previous);
        sandbox
            .run("resume run.ckpt --out again.csv")
            .expect(0, cause)
            .expect(0, "using the previous checkpoint");
        assert_eq!(sandbox.read("again.csv"), plan);
    }
}

#[test]
fn tripling_the_work_of_a_finished_run_lowers_its_cost_on_most_seeds() {
    let sandbox = Sandbox::new();
    let value = |arguments: &str| number(&sandbox.json(&format!("{arguments} --threads 1")), "value");
    let values = [1, 2, 3, 4, 5].map(|seed| {
        let first =
            value(&format!("solve builtin:city --work 1e8 --seed {seed} --no-bound --checkpoint run.ckpt"));
        [first, value("resume run.ckpt --work 2e8")]
    });
    assert!(values.iter().all(|[first, second]| second <= first), "{values:?}");
    assert!(values.iter().filter(|[first, second]| second < first).count() >= 3, "{values:?}");
    assert!(value("resume run.ckpt --time 0.1s") <= values[4][1]);
}

fn town() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --cells 40 --channels 24 --out town.scen");
    sandbox
}

fn number(summary: &Value, key: &str) -> f64 {
    summary[key].as_f64().unwrap_or_else(|| panic!("no {key} in {summary}"))
}

#[test]
fn a_night_can_be_told_to_finish_early_and_to_write_more_files() {
    let sandbox = town();
    sandbox.write(
        "run.toml",
        "island = [{ algorithm = 'sa', active_until = '50%' }, { algorithm = 'ga', active_from = '50%' }]",
    );
    let solve = "solve town.scen --config run.toml --seed 1 --no-bound --time 8h --checkpoint run.ckpt --checkpoint-every 20ms";
    let child = sandbox.command(solve).spawn().unwrap();
    (0..2).for_each(|_| next_checkpoint(&sandbox, "run.ckpt"));
    signal(&child, "TERM");
    Ran::from(child.wait_with_output().unwrap()).expect(143, "");
    let stopped = sandbox.json("status run.ckpt");

    sandbox.run("resume run.ckpt --finish-in 1s --time 1s").expect(2, "give only one");
    sandbox.run("solve town.scen --set finish_in=1s").expect(2, "--finish-in is for a run that is resumed");
    let summary = sandbox.json("resume run.ckpt --finish-in 1s --trace trace.csv --report plan.html");
    let budget: f64 = summary["config"]["time"].as_str().unwrap().trim_end_matches('s').parse().unwrap();
    assert!(
        summary["stop_reason"] == "time" && (budget - number(&stopped, "seconds") - 1.0).abs() < 1e-6,
        "{summary}"
    );
    assert!(number(&summary, "value") <= number(&stopped, "value"), "{summary}");
    assert!(sandbox.read("trace.csv").lines().count() > 1 && sandbox.read("plan.html").contains("Islands"));
}

#[test]
fn a_run_that_met_its_target_carries_on_to_a_lower_one() {
    let sandbox = Sandbox::new();
    let solve = "solve builtin:philadelphia-6 --algorithm weighting --no-bound --work 1e10 --target 230 --checkpoint run.ckpt";
    let first = sandbox.json(solve);
    let lower = number(&first, "value") - 3.0;
    let second = sandbox.json(&format!("resume run.ckpt --target {lower}"));
    assert!(second["stop_reason"] == "target" && number(&second, "value") <= lower, "{second}");
    assert_eq!([&second["config"]["target"], &second["config"]["work"]], [lower, 1e10]);
    let third =
        sandbox.run("resume run.ckpt --target 1000 --json").expect(0, "met this target already").json();
    assert_eq!([&third["stop_reason"], &third["work"]], [&second["stop_reason"], &second["work"]]);
}

#[test]
fn min_gain_stops_once_a_doubling_gains_too_little_and_a_kill_changes_nothing() {
    let sandbox = town();
    let solve = "solve town.scen --algorithm sa --no-bound --work 7e7 --min-gain";
    let early = sandbox.json(&format!("{solve} 100% --checkpoint early.ckpt"));
    assert_eq!([&early["stop_reason"], &early["config"]["min_gain"]], ["diminishing", "100%"]);
    assert!((3e7..4e7).contains(&number(&early, "work")), "{early}");
    let more = sandbox.json("resume early.ckpt --work 1e7");
    assert!(more["stop_reason"] == "work" && (4e7..5e7).contains(&number(&more, "work")), "{more}");

    let whole = sandbox.json(&format!("{solve} 0% --out whole.csv"));
    assert!(whole["stop_reason"] == "work" && (7e7..8e7).contains(&number(&whole, "work")), "{whole}");
    let mut child =
        sandbox.command(&format!("{solve} 0% --checkpoint run.ckpt --checkpoint-every 1ms")).spawn().unwrap();
    eventually("a checkpoint", || sandbox.path("run.ckpt").exists());
    child.kill().unwrap();
    child.wait().unwrap();
    assert_eq!(sandbox.json("resume run.ckpt")["islands"], whole["islands"]);
    sandbox.run(&format!("{solve} 0.5")).expect(2, "is not a percentage");
}

#[test]
fn a_checkpoint_serves_wherever_a_plan_is_read() {
    let sandbox = town();
    let night = sandbox.json("solve town.scen --work 2e7 --checkpoint night.ckpt --out night.csv");
    assert_eq!(figures(&sandbox.json("check town.scen night.ckpt")), figures(&night));
    assert_eq!(sandbox.json("diff town.scen night.csv night.ckpt")["changes"], 0);
    sandbox.ok("report town.scen night.ckpt --from night.ckpt");
    let replan = sandbox.json("solve town.scen --from night.ckpt --max-changes 2 --work 1e6");
    assert_eq!(replan["before"]["value"], night["value"]);
    sandbox.run("check builtin:philadelphia-6 night.ckpt").expect(2, "the plan in night.ckpt");
}

#[test]
fn elites_are_recombined_and_are_nobodys_gain() {
    let sandbox = town();
    let parents = [1, 2].map(|seed| {
        sandbox.json(&format!(
            "solve town.scen --work 2e7 --seed {seed} --checkpoint {seed}.ckpt --out {seed}.csv"
        ))
    });
    let best = number(&parents[0], "value").min(number(&parents[1], "value"));
    let solve = "solve town.scen --algorithm ga --elite 1.ckpt --elite 2.csv";
    assert_eq!(number(&sandbox.json(&format!("{solve} --work 0")), "value"), best);
    let met = sandbox.json(&format!("{solve} --work 1e9 --target {best}"));
    assert!(met["stop_reason"] == "target" && number(&met, "work") < 1e7, "{met}");
    let child = sandbox.json(&format!("{solve} --work 4e7 --checkpoint child.ckpt"));
    let (gain, island) = (best - number(&child, "value"), &child["islands"][0]);
    assert!(gain > 0.0 && (number(island, "gain") - gain).abs() < 1e-3 * best, "{best}: {child}");
    assert!(child["changes"].is_null() && number(island, "migrants_used") >= 2.0, "{child}");

    let joined = sandbox.json("resume 1.ckpt --elite child.ckpt");
    assert_eq!(joined["value"], child["value"]);
    // An elite on channels that this run may not use is no result.
    let narrow = sandbox.json(&format!("{solve} --work 1e7 --spectrum 3-1000 --out narrow.csv"));
    assert_eq!(figures(&sandbox.json("check town.scen narrow.csv --spectrum 3-1000")), figures(&narrow));
    sandbox.run(&format!("{solve} --out 2.csv")).expect(2, "input");
}

#[test]
fn a_checkpoint_of_format_1_loads_whole() {
    let sandbox = Sandbox::new();
    sandbox.write("old.ckpt", std::fs::read(repository("tests/fixtures/format-1.ckpt")).unwrap());
    let stored: serde_json::Value = serde_json::from_str(include_str!("../fixtures/format-1.json")).unwrap();
    let resumed = sandbox.json("resume old.ckpt --out plan.csv");
    assert_eq!(figures(&resumed), figures(&stored));
    for key in
        ["/changes", "/seed", "/config/work", "/config/island", "/islands/1/best", "/islands/1/migrants_sent"]
    {
        assert_eq!(resumed.pointer(key), Some(stored.pointer(key).unwrap()), "{key}");
    }
    assert!(
        sandbox.json("resume old.ckpt --work 1e7")["value"].as_f64().unwrap()
            <= stored["value"].as_f64().unwrap()
    );
}

#[test]
fn checkpoints_of_format_2_load_whole() {
    for (name, problem) in [("codes", "@/examples/bsics"), ("equipment", "@/examples/open-air")] {
        let (sandbox, fixture) =
            (Sandbox::new(), repository(&format!("tests/fixtures/format-2-{name}.ckpt")));
        sandbox.write("old.ckpt", std::fs::read(fixture).unwrap());
        let stored = sandbox.json("status old.ckpt");
        let resumed = sandbox.json("resume old.ckpt --work 2e7 --out plan.csv");
        assert!(resumed["value"].as_f64().unwrap() <= stored["value"].as_f64().unwrap(), "{name}");
        // A rule that was lost from the checkpoint's problem would show against the problem's own files.
        assert_eq!(figures(&sandbox.json(&format!("check {problem} plan.csv"))), figures(&resumed));
    }
}

#[cfg(not(feature = "mpi"))]
#[test]
fn a_build_without_mpi_refuses_to_be_one_of_several_ranks() {
    let output =
        Sandbox::new().command("solve builtin:city").env("OMPI_COMM_WORLD_SIZE", "4").output().unwrap();
    Ran::from(output).expect(2, "one of 4 ranks, but this build has no MPI");
}
