//! What a run shows of itself before it is over.

use std::fs::File;

use crate::long_runs::signal;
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
    assert!(status["finished"] == true && status["progress"] == 1.0);
    assert_eq!(figures(&status), figures(&summary));
    assert!(sandbox.ok("status run.ckpt").out.contains("islands          1 ts\n"));
    assert!(files() == before && !sandbox.read("run.html").contains("This run"));
    sandbox.run("status plan.csv").expect(2, "plan.csv: this is not a freqplan checkpoint");
}
