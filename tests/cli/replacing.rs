//! What a run may replace, what it keeps aside, and what it refuses to go on with.

use crate::sandbox::Sandbox;

/// Three cells in a row on three channels. The ends interfere a little, and the middle one much with both.
fn network() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a/problem.toml",
        "channels = \"1-3\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"\n",
    );
    sandbox.write("a/cells.csv", "cell\nOak\nElm\nAsh\n");
    sandbox.write("a/relations.csv", "from,to,co\nOak,Elm,4\nElm,Ash,4\nOak,Ash,1\n");
    sandbox.write("a/live.csv", "cell,trx,channel\nOak,0,1\nElm,0,1\nAsh,0,1\n");
    sandbox
}

const SOLVE: &str = "solve a --work 1e7 --threads 1";

#[test]
fn only_a_plan_of_the_same_problem_that_is_no_better_is_replaced_in_silence() {
    let worse = "cell,trx,channel\nOak,0,1\nElm,0,1\nAsh,0,1\n";
    let best = "cell,trx,channel\nOak,0,1\nElm,0,2\nAsh,0,3\n";
    let tied = format!("{SOLVE} --from a/live.csv --max-changes 1");
    for (old, command, is_kept) in [
        (worse, SOLVE, false),
        (best, SOLVE, false),
        (best, &tied, true),
        (best, &format!("{SOLVE} --spectrum 1-2"), true),
        ("cell,trx,channel\nPier,0,1\n", SOLVE, true),
    ] {
        let sandbox = network();
        let ran = sandbox.write("plan.csv", old).ok(command);
        assert_eq!(ran.err.contains("is kept as"), is_kept, "{old}{command}: {}", ran.err);
        assert!(!is_kept || sandbox.read("plan.kept-1.csv") == old);
    }
}

#[test]
fn a_good_plan_survives_a_shorter_run() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve builtin:city --work 1e8 --threads 1");
    let good = sandbox.read("plan.csv");
    sandbox
        .run("solve builtin:city --work 1e7 --threads 1")
        .expect(0, "held a better plan, which is kept as");
    assert_eq!(sandbox.read("plan.kept-1.csv"), good);
}

#[test]
fn a_replan_in_place_keeps_the_live_plan_and_can_be_resumed() {
    let sandbox = network();
    let live = sandbox.read("a/live.csv");
    sandbox
        .run(&format!("{SOLVE} --from a/live.csv --out a/live.csv --checkpoint run.ckpt"))
        .expect(0, "live.kept-1.csv");
    assert!(sandbox.read("a/live.kept-1.csv") == live && sandbox.read("a/live.csv") != live);
    sandbox.ok("resume run.ckpt --work 1e6");
}

#[test]
fn a_run_is_not_resumed_once_an_input_has_changed() {
    for (name, more) in
        [("problem.toml", "blocked = \"1\"\n"), ("relations.csv", "Ash,Oak,9\n"), ("live.csv", "\n")]
    {
        let (sandbox, path) = (network(), format!("a/{name}"));
        sandbox.ok(&format!("{SOLVE} --from a/live.csv --checkpoint run.ckpt"));
        let before = sandbox.read(&path);
        sandbox
            .write(&path, before.clone() + more)
            .run("resume run.ckpt")
            .expect(2, &format!("{name}: has changed"));
        sandbox.write(&path, before).ok("resume run.ckpt");
        std::fs::remove_file(sandbox.path(&path)).unwrap();
        sandbox.ok("resume run.ckpt");
    }
}

#[test]
fn a_copy_of_a_run_writes_beside_the_copy() {
    let sandbox = network();
    sandbox.write("a/saved/.keep", "").write("a/out/.keep", "").write("b/out/.keep", "");
    sandbox.ok(&format!("{SOLVE} --out a/out/plan.csv --checkpoint a/saved/run.ckpt"));
    sandbox.write("b/saved/run.ckpt", std::fs::read(sandbox.path("a/saved/run.ckpt")).unwrap());
    sandbox.write("a/out/plan.csv", "mine").ok("resume b/saved/run.ckpt");
    assert_eq!(sandbox.read("a/out/plan.csv"), "mine");
    assert_eq!(sandbox.json("check a b/out/plan.csv")["value"], 0);
}

#[test]
fn a_name_that_promises_another_format_is_refused() {
    let sandbox = network();
    for command in [
        &format!("{SOLVE} --trace x.xlsx"),
        &format!("{SOLVE} --migrations x.json"),
        &format!("{SOLVE} --report x.pdf"),
        &format!("{SOLVE} --checkpoint x.csv"),
        "diff a a/live.csv a/live.csv --out x.ODS",
        "report a a/live.csv --out x.kmz",
        "check a a/live.csv --csv x.xlsx",
        "sweep a --spectrum 1-2 --work 1e6 --out x.csv",
        "compare a --algorithm greedy --work 1e6 --out x.html",
    ] {
        sandbox.run(command).expect(2, "file that its name says");
        assert!(!sandbox.path(command.rsplit(' ').next().unwrap()).exists(), "{command}");
    }
    sandbox.ok(&format!("{SOLVE} --trace x.log"));
}

#[test]
fn fully_linked_islands_by_the_thousand_are_refused() {
    let flags = "--set island=[{algorithm='greedy',count=1000}] --set migration.topology=all";
    network().run(&format!("{SOLVE} {flags}")).expect(2, "would send 999000 migrants");
}

#[test]
fn a_plan_under_an_ending_that_promises_nothing_is_csv() {
    let sandbox = network();
    sandbox.ok(&format!("{SOLVE} --out plan.out"));
    assert!(sandbox.read("plan.out").starts_with("cell,trx,channel\n"));
}
