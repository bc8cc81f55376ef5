use std::process::Command;

use crate::long_runs::next_checkpoint;
use crate::sandbox::{BINARY, Ran, Sandbox, eventually};

/// The run has to outlast three checkpoints. An unoptimised build needs far less work for that.
fn solve() -> String {
    let work = std::env::var("FREQPLAN_MPI_WORK").unwrap_or("2e9".into());
    format!("solve builtin:city --algorithm sa,dts,ga,grasp,dcsa --work {work} --seed 5 --threads 1")
}

/// Open MPI on this host alone.
fn mpirun(sandbox: &Sandbox, ranks: usize, arguments: &str) -> Command {
    let local = "--oversubscribe --bind-to none --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo --mca plm isolated";
    let mut command =
        sandbox.program("mpirun", &format!("-n {ranks} {local} {} {arguments}", BINARY.replace(' ', "%20")));
    command.envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")]);
    command
}

#[test]
fn ranks_give_the_plan_of_one_process_even_after_one_is_killed() {
    let (sandbox, solve) = (Sandbox::new(), solve());
    sandbox.ok(&format!("{solve} --out alone.csv"));
    let ran = Ran::from(mpirun(&sandbox, 2, &format!("{solve} --out two.csv --json")).output().unwrap())
        .expect(0, "2 ranks");
    assert_eq!(ran.json()["islands"][1]["migrants_received"], ran.json()["islands"][0]["migrants_sent"]);
    assert_eq!(sandbox.read("two.csv"), sandbox.read("alone.csv"));

    let mut job = mpirun(&sandbox, 2, &format!("{solve} --checkpoint run.ckpt --checkpoint-every 20ms"))
        .spawn()
        .unwrap();
    (0..3).for_each(|_| next_checkpoint(&sandbox, "run.ckpt"));
    assert!(
        Command::new("pkill")
            .args(["-KILL", "--newest", "--parent", &job.id().to_string()])
            .status()
            .unwrap()
            .success()
    );
    eventually("the job to end", || job.try_wait().unwrap().is_some());
    assert!(!job.wait().unwrap().success());

    std::fs::copy(sandbox.path("run.ckpt"), sandbox.path("copy.ckpt")).unwrap();
    Ran::from(mpirun(&sandbox, 3, "resume run.ckpt --threads 1").output().unwrap()).expect(0, "3 ranks");
    sandbox.ok("resume copy.ckpt --out none.csv");
    assert_eq!(
        [sandbox.read("plan.csv"), sandbox.read("none.csv")],
        [sandbox.read("alone.csv"), sandbox.read("alone.csv")]
    );
}

#[test]
fn bad_input_is_reported_once_and_hangs_no_rank() {
    let ran =
        Ran::from(mpirun(&Sandbox::new(), 2, "solve builtin:city --out missing/plan.csv").output().unwrap())
            .expect(2, "");
    assert_eq!(ran.err.matches("there is no folder").count(), 1);
}

#[test]
fn every_topology_and_more_budget_give_three_ranks_the_plan_of_one_process() {
    for topology in ["star", "all"] {
        let sandbox = Sandbox::new();
        sandbox.write("run.toml", format!("[migration]\ntopology = \"{topology}\"\nmigrants = 2"));
        let solve = "solve builtin:philadelphia-5 --config run.toml --algorithm ts,weighting,ts,ga --work 2e7 \
                     --seed 2 --no-bound --threads 1 --migrations NAME.log --checkpoint";
        for command in [format!("{solve} NAME.ckpt"), "resume NAME.ckpt --work 1e7 --threads 1".into()] {
            let named = |name| format!("{command} --out NAME.csv --json").replace("NAME", name);
            let alone = sandbox.ok(&named("alone")).json();
            let shared =
                Ran::from(mpirun(&sandbox, 3, &named("shared")).output().unwrap()).expect(0, "").json();
            assert!(alone["islands"][0]["migrants_received"].as_u64() > Some(0));
            assert_eq!(shared["islands"], alone["islands"]);
            assert_eq!(sandbox.read("shared.csv"), sandbox.read("alone.csv"));
            assert_eq!(sandbox.read("shared.log"), sandbox.read("alone.log"));
        }
    }
}

#[test]
fn a_population_and_its_teams_give_two_ranks_the_plan_of_one_process() {
    let sandbox = Sandbox::new();
    sandbox.write("run.toml", "[[island]]\nalgorithm = \"sa\"\ncount = 3\nworkers = 2\nreplicas = 2");
    sandbox.ok("generate gsm --cells 40 --out small.scen");
    let solve = "solve small.scen --config run.toml --work 2e8 --seed 2 --threads 2 --json --out";
    let alone = sandbox.ok(&format!("{solve} alone.csv")).json();
    let shared =
        Ran::from(mpirun(&sandbox, 2, &format!("{solve} shared.csv")).output().unwrap()).expect(0, "").json();
    assert!(alone["islands"][1]["counts"]["replicas_copied"].as_u64() > Some(0), "{alone}");
    assert_eq!(shared["islands"], alone["islands"]);
    assert_eq!(sandbox.read("shared.csv"), sandbox.read("alone.csv"));
}

#[test]
fn ranks_fill_their_threads_and_agree_on_the_stages_of_a_time_budget() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve builtin:philadelphia-5 --work 1e6 --no-bound --out first.csv");
    let solve = "solve builtin:philadelphia-5 --algorithm ts --threads 2 --time 2s --min-gain 0% --elite first.csv \
                 --no-bound --seed 1 --json";
    let summary = Ran::from(mpirun(&sandbox, 2, solve).output().unwrap()).expect(0, "4 islands").json();
    assert_eq!(summary["stop_reason"], "time");
}
