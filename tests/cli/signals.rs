//! Runs that are stopped from outside, or that meet each other.

use std::fs::File;
use std::process::Child;
use std::time::Duration;

use crate::long_runs::signal;
use crate::sandbox::{Ran, Sandbox, eventually};

const ENDLESS: &str = "solve builtin:philadelphia-6 --no-bound --algorithm ts --threads 1 --time 10m";

/// Returns once the search has begun.
fn start(sandbox: &Sandbox, arguments: &str) -> Child {
    let log = File::create(sandbox.path("log")).unwrap();
    let child = sandbox.command(arguments).stderr(log).spawn().unwrap();
    eventually("the opening line", || sandbox.read("log").contains("minimising"));
    child
}

fn end(child: Child) -> Ran {
    child.wait_with_output().unwrap().into()
}

fn make_pipe(sandbox: &Sandbox, name: &str) {
    assert!(sandbox.program("mkfifo", name).status().unwrap().success());
}

#[test]
fn a_signal_and_its_echo_leave_a_plan_and_so_does_a_schedulers_warning() {
    for (names, code) in [(&["INT", "INT"][..], 130), (&["XCPU"], 143), (&["USR2"], 143)] {
        let sandbox = Sandbox::new();
        // Nothing reads the trace yet, so the process is still there to hear the echo.
        make_pipe(&sandbox, "trace");
        let child = start(&sandbox, &format!("{ENDLESS} --trace trace"));
        let kills: Vec<String> = names.iter().map(|name| format!("kill -{name} {}", child.id())).collect();
        assert!(sandbox.program("sh", "-c").arg(kills.join("; sleep 0.01; ")).status().unwrap().success());
        let trace = sandbox.path("trace");
        std::thread::spawn(move || std::fs::read(trace));
        assert!(end(child).expect(code, "").out.contains("interrupted"));
        sandbox.ok("check builtin:philadelphia-6 plan.csv");
    }
}

#[test]
fn a_later_second_interrupt_ends_a_process_that_is_stuck() {
    let sandbox = Sandbox::new();
    make_pipe(&sandbox, "unread");
    let child = start(&sandbox, &format!("{ENDLESS} --trace unread"));
    signal(&child, "INT");
    eventually("the plan", || sandbox.path("plan.csv").exists());
    std::thread::sleep(Duration::from_millis(400));
    signal(&child, "INT");
    end(child).expect(130, "");
}

#[test]
fn a_signal_during_reading_ends_the_process_and_changes_no_file() {
    for (name, code) in [("INT", 130), ("TERM", 143)] {
        let sandbox = Sandbox::new();
        make_pipe(sandbox.write("plan.csv", "mine").write("run.ckpt", "mine"), "slow.col");
        let child = sandbox.command("solve slow.col --checkpoint run.ckpt").spawn().unwrap();
        let _never_written = File::options().write(true).open(sandbox.path("slow.col")).unwrap();
        signal(&child, name);
        end(child).expect(code, "");
        assert_eq!([sandbox.read("plan.csv"), sandbox.read("run.ckpt")], ["mine"; 2]);
        assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 3);
    }
}

#[test]
fn a_checkpoint_in_use_is_refused_and_an_unfinished_one_is_kept() {
    let sandbox = Sandbox::new();
    let mut child =
        start(&sandbox, &format!("{ENDLESS} --seed 41 --checkpoint run.ckpt --checkpoint-every 0"));
    eventually("two checkpoints", || sandbox.path("run.ckpt.previous").exists());
    let another = "solve builtin:philadelphia-6 --work 1e5 --checkpoint run.ckpt";
    for command in [another, "resume run.ckpt"] {
        sandbox.run(command).expect(2, "run.ckpt: is in use by another run");
    }
    signal(&child, "TERM");
    child.wait().unwrap();

    let files = |name: &str| {
        ["", ".previous"].map(|end| std::fs::read(sandbox.path(&format!("{name}{end}"))).unwrap())
    };
    let unfinished = files("run.ckpt");
    sandbox.run(another).expect(0, "run.kept-1.ckpt; to carry it on: freqplan resume ");
    assert!(!sandbox.ok(another).err.contains("kept"));
    assert!(files("run.kept-1.ckpt") == unfinished);
    let child = start(&sandbox, "resume run.kept-1.ckpt --json");
    signal(&child, "TERM");
    assert_eq!(end(child).expect(143, "").json()["seed"], 41);
    assert!(!sandbox.read("log").contains("warning"));
}

#[test]
fn a_second_run_cannot_write_the_files_of_the_first() {
    let sandbox = Sandbox::new();
    let child = start(&sandbox, &format!("{ENDLESS} --trace trace.csv"));
    for flags in ["", "--out other.csv --trace trace.csv"] {
        sandbox
            .run(&format!("solve builtin:city --work 1e6 {flags}"))
            .expect(2, ".csv: is in use by another run");
    }
    sandbox.ok("solve builtin:city --work 1e7 --out other.csv");
    signal(&child, "TERM");
    end(child).expect(143, "");
}

#[test]
fn a_comparison_outlives_its_terminal() {
    let sandbox = Sandbox::new();
    let log = File::create(sandbox.path("log")).unwrap();
    let compare = "compare builtin:city --algorithm sa --seeds 2 --threads 1 --work 2e8";
    let child = sandbox.command(compare).stderr(log).spawn().unwrap();
    eventually("the first line", || sandbox.read("log").contains("runs to do"));
    signal(&child, "HUP");
    end(child).expect(0, "");
    assert_eq!(sandbox.read("results/runs.csv").lines().count(), 3);
}

#[test]
fn a_sweep_that_loses_its_folder_rescues_its_plans() {
    let sandbox = Sandbox::new();
    let mut sweep =
        sandbox.command("sweep builtin:city --spectrum 1-40 --spectrum 1-48 --seed 1 --time 1s --out points");
    let child = sweep.stderr(File::create(sandbox.path("log")).unwrap()).spawn().unwrap();
    eventually("the first point", || sandbox.read("log").contains("[1/2]"));
    signal(&child, "STOP");
    std::fs::rename(sandbox.path("points"), sandbox.path("gone")).unwrap();
    sandbox.write("points", "a file");
    signal(&child, "CONT");
    end(child).expect(3, "");
    let log = sandbox.read("log");
    sandbox.ok(&format!(
        "check builtin:city {}",
        log.rsplit("the plan is in ").next().unwrap().lines().next().unwrap()
    ));
}
