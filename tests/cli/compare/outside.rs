//! Commands and plan files as contestants.

use std::os::unix::process::CommandExt;
use std::path::Path;

use serde_json::json;

use super::{columns, triangle};
use crate::sandbox::{Sandbox, eventually};

const COMPARE: &str = "compare triangle.col --config run.toml --time 0.1s --threads 8";
const GOOD: &str = "cell,trx,channel\n1,0,1\n2,0,2\n3,0,5\n";
/// Starts a child, one in a session of its own whose output goes elsewhere, and an orphan in a session of its own.
const BREED: &str = "sleep 600 & echo $! >> pids; setsid sleep 600 >/dev/null 2>&1 & echo $! >> pids; \
    (setsid sleep 600 & echo $! >> pids); echo $$ >> pids";

/// A contestant that runs a script, in which `$1` is the plan and `$2` the seed.
fn script(name: &str, text: &str) -> String {
    format!(
        "[[contestant]]\nname = '{name}'\ncommand = {}\n",
        json!(["sh", "-c", text, "sh", "{plan}", "{seed}"])
    )
}

fn pids(sandbox: &Sandbox) -> Vec<String> {
    std::fs::read_to_string(sandbox.path("pids")).unwrap_or_default().lines().map(String::from).collect()
}

fn await_the_end_of(pids: Vec<String>) {
    assert_eq!(pids.len(), 4);
    let is_gone = |pid: &String| {
        std::fs::read_to_string(Path::new("/proc").join(pid).join("stat"))
            .map_or(true, |stat| stat.contains(") Z "))
    };
    eventually("the end of the command's processes", || pids.iter().all(is_gone));
}

#[test]
fn a_command_that_fails_loses_its_run_and_the_comparison_goes_on() {
    let sandbox = triangle();
    let contestants = [
        script("good", "cp good.csv \"$1\""),
        script("crash", "cp good.csv \"$1\"; echo out of memory >&2; kill -SEGV $$"),
        script("hang", &format!("cp good.csv \"$1\"; trap '' TERM; {BREED}; wait")),
        script("idle", "true"),
        script("clash", "sed s/5/2/ good.csv > \"$1\""),
        script("half", "head -3 good.csv > \"$1\""),
        script("nonsense", "head -c 999 /bin/sh > \"$1\""),
        "[[contestant]]\nname = 'absent'\ncommand = ['./absent']\n[[contestant]]\nalgorithm = 'greedy'"
            .into(),
    ];
    sandbox.write("good.csv", GOOD).write("run.toml", format!("seeds = 1\n{}", contestants.concat()));
    let ran = sandbox.ok(COMPARE);
    await_the_end_of(pids(&sandbox));
    let expected = [
        "good,true,5,",
        "crash,false,,crashed: signal: 11",
        "hang,false,,overran its time: it had 0.1 s",
        "idle,false,,no plan: there is no",
        "clash,false,2,infeasible plan: it breaks 1 hard rule, and leaves out 0",
        "half,false,2,infeasible plan: it breaks 0 hard rules, and leaves out 1",
        "nonsense,false,,unreadable plan: ",
        "absent,false,,could not be started: ./absent: ",
        "greedy,true,3,",
    ];
    let runs = columns(&sandbox, "results/runs.csv", "contestant,feasible,value,lost");
    assert!(
        runs.len() == expected.len() && runs.iter().zip(expected).all(|(run, start)| run.starts_with(start)),
        "{runs:#?}"
    );
    assert!(runs[1].ends_with(": out of memory") && ran.out.contains("overran its time (1)"), "{}", ran.out);
    assert!(sandbox.read("results/summary.tex").contains("Runs that crash lost: crashed (1)."));

    // A loss stands until the command is mended, unless it never started.
    sandbox.run(COMPARE).expect(0, "1 runs to do, and 8 already");
    let mended = sandbox.read("run.toml").replace("; kill -SEGV $$", "");
    sandbox.write("run.toml", &mended).run(COMPARE).expect(0, "crash, seed 1: 5");
    sandbox
        .write("run.toml", mended.replace("cp good", "cp  good"))
        .run(COMPARE)
        .expect(2, "different settings: the command");
}

#[test]
fn arguments_reach_a_command_as_they_are_written() {
    let sandbox = triangle();
    let odd = "it's \"a\" $(touch x) `b`; * {other} {{seed}";
    let words = [
        "sh",
        "my solver.sh",
        "{plan}",
        odd,
        "",
        "{name}/{seed}:{seconds}:{threads}:{objective}",
        "{problem}",
    ];
    let problem = "{ path = '../triangle.col', name = 'a {seed} $b' }";
    let file = format!(
        "problem = [{problem}]\n[[contestant]]\nname = 'mine'\nthreads = 2\ncommand = {}",
        json!(words)
    );
    let solver = "cp ../good.csv \"$1\"; shift; printf '%s\\n' \"$@\" $OMP_NUM_THREADS > heard";
    sandbox.write("good.csv", GOOD).write("my set/run.toml", file).write("my set/my solver.sh", solver);
    let compare = "compare --config my%20set/run.toml --time 1.5s --threads 2 --first-seed 7 --seeds 1 --out it's%20here";
    assert_eq!(sandbox.json(compare)["runs"][0]["value"], 5);
    let heard = sandbox.read("my set/heard");
    let heard: Vec<&str> = heard.lines().collect();
    assert_eq!(heard[..3], [&odd.replace("{seed}", "7"), "", "a {seed} $b/7:1.5:2:highest"]);
    assert!(heard[3].starts_with('/') && Path::new(heard[3]).is_file() && heard[4] == "2", "{heard:?}");
    sandbox.write("my set/my solver.sh", "exit 1").run(compare).expect(0, "my solver.sh has changed since");

    sandbox.write("run.toml", "[[contestant]]\nname = 'mine'\ncommand = './mine {plan}'");
    sandbox.run(COMPARE).expect(2, "run.toml:3: command has to list a program and its arguments");
}

#[test]
fn a_command_gets_a_built_in_problem_as_files() {
    let sandbox = Sandbox::new();
    let words = [
        crate::sandbox::BINARY,
        "solve",
        "{problem}",
        "--seed",
        "{seed}",
        "--algorithm",
        "greedy",
        "--work",
        "1e6",
        "--out",
        "{plan}",
    ];
    sandbox.write(
        "run.toml",
        format!("algorithm = 'greedy'\n[[contestant]]\nname = 'apart'\ncommand = {}", json!(words)),
    );
    let results = sandbox.json("compare builtin:philadelphia-6 --config run.toml --work 1e6 --seeds 1");
    let [ours, theirs] = [&results["runs"][0], &results["runs"][1]];
    assert!(theirs["feasible"] == true && theirs["value"] == ours["value"], "{results}");
    assert!(theirs["cpu_seconds"].is_number() && theirs["work"].is_null(), "{theirs}");
    assert!(results["verdicts"][1].as_str().unwrap().ends_with("their budgets differ: apart."), "{results}");
}

#[test]
fn a_comparison_that_is_stopped_ends_its_command_and_goes_on_from_there() {
    for signal in ["TERM", "KILL"] {
        let sandbox = triangle();
        let text = format!(
            "echo $2 >> seeds; cp good.csv \"$1\"; if [ $2 = 2 -a ! -e pids ]; then {BREED}; wait; fi"
        );
        sandbox.write("good.csv", GOOD).write("run.toml", script("mine", &text));
        let compare = "compare triangle.col --config run.toml --time 1h --threads 1 --seeds 3";
        let mut child = sandbox.command(compare).process_group(0).spawn().unwrap();
        eventually("the second run", || pids(&sandbox).len() == 4);
        // To the whole group, as a terminal sends Ctrl-C.
        sandbox.program("sh", &format!("-c kill%20-{signal}%20-{}", child.id())).status().unwrap();
        assert!(!child.wait().unwrap().success());
        await_the_end_of(pids(&sandbox));
        sandbox.run(compare).expect(0, "2 runs to do, and 1 already");
        assert_eq!(sandbox.read("seeds"), "1\n2\n2\n3\n");
        assert_eq!(columns(&sandbox, "results/runs.csv", "value,lost"), ["5,"; 3]);
    }
}

#[test]
fn plan_files_are_scored_and_scored_again_when_they_change() {
    let sandbox = triangle();
    sandbox.write(
        "run.toml",
        "seeds = 2\n[[contestant]]\nname = 'published'\nplans = 'theirs/{name}-{seed}.csv'",
    );
    sandbox.write("theirs/triangle-1.csv", GOOD).ok(COMPARE);
    assert_eq!(
        columns(&sandbox, "results/runs.csv", "feasible,value,seconds,threads"),
        ["true,5,,", "false,,,"]
    );
    assert_eq!(columns(&sandbox, "results/summary.csv", "lost"), ["no plan (1)"]);
    sandbox.run(COMPARE).expect(0, "0 runs to do");
    sandbox
        .write("theirs/triangle-1.csv", GOOD.replace('5', "4"))
        .write("theirs/triangle-2.csv", GOOD)
        .ok(COMPARE);
    assert_eq!(columns(&sandbox, "results/runs.csv", "value,lost"), ["4,", "5,"]);
}
