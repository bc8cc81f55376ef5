//! Every contestant gets the threads that are stated, and stored runs are never mixed with runs on other threads.

use serde_json::{Value, json};

use super::{columns, triangle};
use crate::sandbox::Sandbox;

fn records(sandbox: &Sandbox) -> Vec<(std::path::PathBuf, Value)> {
    let files = std::fs::read_dir(sandbox.path("results/runs")).unwrap().map(|entry| entry.unwrap().path());
    let files = files.filter(|path| path.extension().unwrap() == "json");
    files.map(|path| (path.clone(), serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap())).collect()
}

/// Whether a second island traded plans with the first.
fn has_migrants(sandbox: &Sandbox) -> Vec<bool> {
    columns(sandbox, "results/run-details.csv", "migrants_sent").iter().map(|sent| sent != "0").collect()
}

#[test]
fn a_contestant_has_one_thread_unless_it_states_more_and_then_uses_them() {
    let sandbox = Sandbox::new();
    let contestants =
        "{ algorithm = 'default' }, { algorithm = 'dts' }, { algorithm = 'dts', threads = [1, 2] }";
    sandbox.write("run.toml", format!("seeds = 1\nwork = 3e7\ncontestant = [{contestants}]"));
    let compare = "compare builtin:city --config run.toml --threads";
    sandbox
        .run(&format!("{compare} 1"))
        .expect(2, "2 threads for each run of \"dts threads=2\" are more than the 1");
    sandbox.ok(&format!("{compare} 4"));
    let runs = |wanted| columns(&sandbox, "results/runs.csv", wanted);
    assert_eq!(runs("contestant,threads"), ["default,1", "dts,1", "dts threads=1,1", "dts threads=2,2"]);
    assert_eq!(has_migrants(&sandbox)[1..], [false, false, true]);
    assert_eq!(runs("value,work")[1], runs("value,work")[2]);
    let is_measured =
        |(_, record): &(_, Value)| record["cpu_seconds"].as_f64().is_some_and(|seconds| seconds > 0.0);
    assert!(cfg!(not(unix)) || records(&sandbox).iter().all(is_measured));
    assert!(
        sandbox
            .read("results/curves.csv")
            .contains("\nspeed-up,,dts,threads,1,speed-up,1,1,1\nspeed-up,,dts,threads,2,")
    );
    sandbox
        .run(&format!("{compare} 4 --threads-per-run 2"))
        .expect(2, "the threads of \"default\" were 1 and are now 2");
}

#[test]
fn timed_runs_of_an_earlier_version_keep_their_threads() {
    let sandbox = triangle();
    let compare = "compare triangle.col --time 1s --threads 2 --algorithm default,greedy --seeds";
    sandbox.ok(&format!("{compare} 1 --threads-per-run 2"));
    // As 0.2.0 saved them, which gave both contestants the two threads of the default mix.
    for (path, mut record) in records(&sandbox) {
        record["format"] = json!(1);
        record["settings"][0]["threads"] = json!(2);
        record["settings"][1].as_object_mut().unwrap().retain(|key, _| !key.ends_with("threads"));
        std::fs::write(path, record.to_string()).unwrap();
    }
    let again = sandbox.run(&format!("{compare} 1")).expect(0, "0 runs to do, and 2 already");
    assert!(again.out.contains("may have left some idle: greedy."), "{}", again.out);
    sandbox.run(&format!("{compare} 1 --threads-per-run 1")).expect(2, "were 2 and are now 1");
    sandbox
        .run(&format!("{compare} 2"))
        .expect(2, "the runs of \"greedy\" used their 2 threads in another way");
    sandbox.run(&format!("{compare} 2").replace(",greedy", ",descent")).expect(0, "each run gets 2 threads");
    sandbox.ok("compare --report-only");
    assert_eq!(columns(&sandbox, "results/runs.csv", "threads"), ["2"; 5]);
}

#[test]
fn a_verdict_names_those_whose_times_make_a_comparison_unfair() {
    let sandbox = triangle();
    sandbox.ok("compare triangle.col --time 10s --algorithm greedy,descent,sa,dts --seeds 1");
    for (path, mut record) in records(&sandbox) {
        // A record without work is a command's.
        let [seconds, cpu_seconds, work] = match record["contestant"].as_str().unwrap() {
            "greedy" => [json!(10), json!(9), json!(1)],
            "descent" => [json!(10), json!(5), json!(1)],
            "sa" => [json!(10), json!(19), Value::Null],
            _ => [json!(12.9), json!(5), Value::Null],
        };
        record["seconds"] = seconds;
        record["cpu_seconds"] = cpu_seconds;
        record["work"] = work;
        std::fs::write(path, record.to_string()).unwrap();
    }
    let verdicts = sandbox.ok("compare --report-only").out;
    for ending in
        ["than they were given: sa.", "not enough to lose: dts.", "than their runs lasted: descent."]
    {
        assert!(verdicts.contains(ending), "{verdicts}");
    }
}
