//! What a run shows of itself before it is over.

use std::fs::File;
use std::io::{BufRead, BufReader};

use serde_json::{Value, json};

use crate::long_runs::{next_checkpoint, signal};
use crate::sandbox::{Ran, Sandbox, eventually, figures};

const SOLVE: &str = "solve builtin:philadelphia-6 --no-bound --algorithm ts --threads 1 --seed 9 \
                     --checkpoint run.ckpt --report run.html --json";

#[test]
fn a_run_is_seen_while_it_goes_on_and_after_it_was_cut_short() {
    let sandbox = Sandbox::new();
    let log = File::create(sandbox.path("log")).unwrap();
    let child = sandbox.command(&format!("{SOLVE} --work 1e12")).stderr(log).spawn().unwrap();
    eventually("a line of progress", || sandbox.read("log").contains(" left\n"));
    signal(&child, "USR1");
    eventually("the report", || sandbox.path("run.html").exists());
    let (page, going) = (sandbox.read("run.html"), sandbox.run("status run.ckpt --json"));
    signal(&child, "TERM");
    let summary = Ran::from(child.wait_with_output().unwrap()).expect(143, "").json();

    let going = going.expect(0, "").json();
    assert!(sandbox.read("log").contains("(ts); searching, about "), "{}", sandbox.read("log"));
    assert!(page.contains("is still going") && sandbox.read("run.html").contains("was cut short"));
    assert!((1e-9..0.5).contains(&going["progress"].as_f64().unwrap()), "{going}");
    assert!(going["seconds_left"].as_f64().unwrap() > going["seconds"].as_f64().unwrap(), "{going}");
    let stopped = sandbox.json("status run.ckpt");
    assert_eq!([&going["finished"], &stopped["finished"]], [false; 2]);
    assert_eq!([&going["alive"], &stopped["alive"]], [true, false]);
    assert!(sandbox.ok("status run.ckpt").out.contains("stopped (process "));
    assert_eq!((figures(&stopped), &stopped["config"]), (figures(&summary), &summary["config"]));
}

#[test]
fn a_finished_run_says_so_and_its_status_changes_no_file() {
    let sandbox = Sandbox::new();
    let summary = sandbox.ok(&format!("{SOLVE} --work 1e6")).json();
    let files = || {
        (
            std::fs::read_dir(sandbox.path("")).unwrap().count(),
            std::fs::read(sandbox.path("run.ckpt")).unwrap(),
        )
    };
    let before = files();
    let status = sandbox.json("status run.ckpt");
    assert!(status["finished"] == true && status["alive"] == false && status["progress"] == 1.0);
    assert_eq!(figures(&status), figures(&summary));
    assert_eq!(status["islands"][0]["phase"], "finished");
    for key in ["name", "best", "improvements", "gain"] {
        assert_eq!(status["islands"][0].get(key), Some(&summary["islands"][0][key]), "{key}");
    }
    assert_eq!(sandbox.ok("status run.ckpt --watch").out.matches("state ").count(), 1);
    assert!(sandbox.ok("status run.ckpt").out.contains("islands          1 ts\n"));
    assert!(files() == before && !sandbox.read("run.html").contains("This run"));
    sandbox.run("status plan.csv").expect(2, "plan.csv: this is not a freqplan checkpoint");
}

#[test]
fn a_watch_follows_a_live_run_until_it_is_killed() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "run.toml",
        "island = [{ algorithm = 'ts', name = 'scout' }, { algorithm = 'ga', active_from = '50%' }]",
    );
    let solve = "solve builtin:philadelphia-6 --config run.toml --no-bound --time 1h --threads 1 --seed 1 \
                 --checkpoint run.ckpt --checkpoint-every 50ms --report run.html";
    let mut run = sandbox.command(solve).spawn().unwrap();
    eventually("a report without a signal", || sandbox.path("run.html").exists());
    next_checkpoint(&sandbox, "run.ckpt");
    assert!(sandbox.ok("status run.ckpt").out.contains(&format!("running (process {} on ", run.id())));

    let mut watch = sandbox.command("status run.ckpt --watch --json").spawn().unwrap();
    let lines = BufReader::new(watch.stdout.take().unwrap()).lines();
    let mut seen = lines.map(|line| serde_json::from_str::<Value>(&line.unwrap()).unwrap());
    let [first, second] = [(); 2].map(|()| seen.next().unwrap());
    std::fs::copy(sandbox.path("run.ckpt"), sandbox.path("copy.ckpt")).unwrap();
    let copy = sandbox.json("status copy.ckpt");
    run.kill().unwrap();
    run.wait().unwrap();
    let last = seen.last().unwrap();
    assert!(watch.wait().unwrap().success());

    assert_eq!(
        [&first["alive"], &second["alive"], &copy["alive"], &last["alive"]],
        [true, true, false, false]
    );
    assert!(last["pid"] == run.id() && last["host"].is_string() && last["finished"] == false, "{last}");
    let seconds = |status: &Value, key: &str| status[key].as_f64().unwrap();
    assert!(seconds(&first, "seconds") < seconds(&second, "seconds"));
    assert!(seconds(&last, "seconds_since_improvement") < seconds(&last, "seconds"));
    let islands =
        last["islands"].as_array().unwrap().iter().map(|island| [&island["name"], &island["phase"]]);
    assert_eq!(json!(islands.collect::<Vec<_>>()), json!([["scout", "searching"], ["ga", "waiting"]]));
    assert!(sandbox.ok("status run.ckpt").out.contains("killed (process "));
}
