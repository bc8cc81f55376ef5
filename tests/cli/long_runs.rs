use std::process::Child;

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
fn more_budget_improves_a_finished_run() {
    let sandbox = Sandbox::new();
    let value = |arguments: &str| sandbox.json(arguments)["value"].as_f64().unwrap();
    let first = value("solve builtin:city --work 1e8 --seed 1 --checkpoint run.ckpt");
    let second = value("resume run.ckpt --work 1e9");
    assert!(second < first && value("resume run.ckpt --time 0.1s") <= second);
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
