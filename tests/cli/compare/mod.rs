mod analysis;
#[cfg(target_os = "linux")]
mod outside;
mod threads;

use crate::sandbox::{Sandbox, eventually, repository};

const COMPARE: &str =
    "compare builtin:philadelphia-4 builtin:philadelphia-6 --algorithm pattern,greedy --seeds 5 --work 6e7";

/// Each row of a table, as the fields of these columns with commas between them.
fn columns(sandbox: &Sandbox, file: &str, wanted: &str) -> Vec<String> {
    let mut table = csv::Reader::from_path(sandbox.path(file)).unwrap();
    let header = table.headers().unwrap().clone();
    let places: Vec<_> =
        wanted.split(',').map(|name| header.iter().position(|own| own == name).unwrap()).collect();
    let fields =
        |row: csv::StringRecord| places.iter().map(|&place| &row[place]).collect::<Vec<_>>().join(",");
    table.records().map(Result::unwrap).map(fields).collect()
}

/// All of `runs.csv` that does not depend on the clock.
fn values(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    columns(sandbox, &format!("{folder}/runs.csv"), "problem,contestant,seed,feasible,value,work")
}

/// With `triangle.col`, whose least highest channel is 3.
fn triangle() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("triangle.col", "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n");
    sandbox
}

#[test]
fn killed_or_sharded_it_gives_the_values_of_one_straight_run() {
    let sandbox = Sandbox::new();
    let straight = sandbox.ok(&format!("{COMPARE} --out straight"));
    assert!(
        straight.out.contains("philadelphia-6: pattern won.") && straight.out.contains("too few problems"),
        "{}",
        straight.out
    );
    assert!(sandbox.read("straight/runs.csv").starts_with(
        "problem,contestant,seed,feasible,value,seconds,seconds_to_best,work,threads,cpu_seconds,"
    ));
    assert!(straight.out.contains("Friedman's p is exact."), "{}", straight.out);
    assert_eq!(values(&sandbox, "straight").len(), 20);

    let mut child = sandbox.command(&format!("{COMPARE} --out killed")).spawn().unwrap();
    eventually("half of the runs", || {
        std::fs::read_dir(sandbox.path("killed/runs")).is_ok_and(|files| files.count() >= 30)
    });
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(!sandbox.ok(&format!("{COMPARE} --out killed")).err.contains("20 runs to do"));
    assert_eq!(values(&sandbox, "killed"), values(&sandbox, "straight"));

    (1..=3)
        .for_each(|shard| _ = sandbox.ok(&format!("{COMPARE} --out shards --shard {shard}/3 --threads 1")));
    sandbox.run(&format!("{COMPARE} --out shards")).expect(0, "0 runs to do, and 20 already");
    assert_eq!(values(&sandbox, "shards"), values(&sandbox, "straight"));
    sandbox
        .run(&format!("{COMPARE} --out shards").replace("6e7", "7e7"))
        .expect(2, "results from different settings: the budget");
}

#[test]
fn mistakes_are_refused_before_the_first_run() {
    let sandbox = Sandbox::new();
    sandbox
        .run("compare builtin:city missing.scen --algorithm sa --time 1h")
        .expect(2, "missing.scen: cannot be read");
    sandbox
        .run("compare builtin:city --algorithm sa,dst --time 1h")
        .expect(2, "unknown algorithm \"dst\" (did you mean \"dts\"?)");
    sandbox.run("compare builtin:city --algorithm sa --shard 0/3").expect(2, "not a shard");
    assert!(!sandbox.path("results").exists());
}

#[test]
fn a_run_file_has_sweeps_and_set_ups_and_its_names_stay_text() {
    let sandbox = Sandbox::new();
    let problems =
        "[[problem]]\npath = \"builtin:philadelphia-6\"\nname = \"=<b>P_6</b> & 100%\"\nbest_known = 179\n";
    let impossible = "[[problem]]\npath = \"builtin:philadelphia-6\"\nname = \"tight\"\nobjective = \"span\"\nchannels = 50\n";
    let contestants = "[[contestant]]\nalgorithm = \"ga\"\npopulation = [10, 20]\n[[contestant]]\nname = \"pair\"\nisland = [{ algorithm = \"weighting\", count = 2 }]\n";
    let ran = sandbox
        .write("run.toml", format!("seeds = 2\nwork = 1e7\n{problems}{impossible}{contestants}"))
        .ok("compare --config run.toml");
    assert!(
        ran.out.contains("too few seeds to tell") && ran.out.contains("tight: no run found a feasible plan"),
        "{}",
        ran.out
    );
    assert!(sandbox.read("results/summary.csv").contains("\n'=<b>P_6</b> & 100%,ga population=20,1.00,"));
    assert!(
        sandbox.read("results/summary.csv").contains("\ntight,pair,0.00,infeasible,infeasible,,infeasible,,")
    );
    assert!(
        sandbox
            .read("results/summary.tex")
            .contains("=\\textless{}b\\textgreater{}P\\_6\\textless{}/b\\textgreater{} \\& 100\\%")
    );
    assert!(
        ["report.html", "summary.md"]
            .iter()
            .all(|file| !sandbox.read(&format!("results/{file}")).contains("<b>"))
    );
}

#[test]
fn a_contestant_from_a_run_file_has_the_islands_that_solve_would_run() {
    let sandbox = Sandbox::new();
    sandbox.write("run.toml", "seeds = 1\n[[contestant]]\nname = \"theirs\"\nconfig = \"theirs.toml\"");
    for name in ["all-five", "example"] {
        sandbox.write("theirs.toml", std::fs::read(repository(&format!("configs/{name}.toml"))).unwrap());
        sandbox.ok(&format!("compare builtin:philadelphia-6 --config run.toml --work 1e6 --out {name}"));
        let solved = sandbox.json("solve builtin:philadelphia-6 --config theirs.toml --work 1e6 --threads 1");
        let runs = std::fs::read_dir(sandbox.path(&format!("{name}/runs"))).unwrap();
        let record = runs.map(|entry| entry.unwrap().path()).find(|path| path.extension().unwrap() == "json");
        let record: serde_json::Value =
            serde_json::from_slice(&std::fs::read(record.unwrap()).unwrap()).unwrap();
        assert_eq!(record["settings"][1]["island"], solved["config"]["island"], "{name}");
    }
    sandbox.write("theirs.toml", "[[islands]]\nalgorithm = \"dts\"");
    sandbox.run("compare builtin:city --config run.toml --out misspelt").expect(2, "theirs.toml:1");
}

#[test]
fn results_of_format_1_are_still_read() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(repository("tests/fixtures/comparison-1")).unwrap().map(Result::unwrap) {
        sandbox.write(
            &format!("results/runs/{}", entry.file_name().display()),
            std::fs::read(entry.path()).unwrap(),
        );
    }
    sandbox
        .run("compare @/tests/fixtures/village.scen --algorithm greedy --seeds 1 --work 1e6")
        .expect(0, "0 runs to do");
    assert!(sandbox.read("results/runs.csv").contains("village,greedy,1,true,0,"));
    std::fs::remove_file(sandbox.path("results/runs/outline.toml")).unwrap();
    assert_eq!(sandbox.json("compare --report-only")["runs"][0]["work"], 232);
    assert!(sandbox.read("results/figures/convergence-village.svg").contains(">greedy</text>"));
}

#[test]
fn names_in_any_case_are_stored_as_the_registry_spells_them() {
    let sandbox = Sandbox::new();
    sandbox.write("a.col", "p edge 2 1\ne 1 2\n");
    let summary = sandbox.json("solve a.col --algorithm Greedy --work 1e5");
    assert_eq!(
        [&summary["islands"][0]["algorithm"], &summary["config"]["island"][0]["algorithm"]],
        ["greedy"; 2]
    );
    let compare = "compare a.col --seeds 1 --work 1e5 --algorithm";
    sandbox.ok(&format!("{compare} GREEDY,Default"));
    sandbox.run(&format!("{compare} greedy,default")).expect(0, "0 runs to do, and 2 already");
}

#[test]
fn the_default_mix_with_fixed_shares_is_another_contestant() {
    let sandbox = Sandbox::new();
    let compare = "compare a.col --seeds 1 --work 1e5 --config run.toml";
    sandbox.write("a.col", "p edge 2 1\ne 1 2\n");
    sandbox.write("run.toml", "[[contestant]]\nname = \"mix\"\nadaptive = false\n").ok(compare);
    sandbox
        .write("run.toml", "[[contestant]]\nname = \"mix\"\n")
        .run(compare)
        .expect(2, "different settings");
}

#[test]
fn a_pattern_names_problems_and_a_table_gives_their_gaps() {
    let sandbox = Sandbox::new();
    for name in ["a.5.col", "a.9.col", "b.col", ".hidden.col"] {
        sandbox.write(&format!("set [1]/graphs/{name}"), "p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n");
    }
    // The rows for another folder, objective or number of channels are not about these problems.
    let table = "\u{feff}Instance;Channels;Objective;Best known;Source\r\nother/a.5.col;;highest;1;x\r\n\
        graphs/a.5.col;;highest;2,5;x\r\ngraphs/a.5.col;;highest;4;older\r\nb;;;3;x\r\nb;2;highest;1;x\r\n\
        a.9.col;;span;2;x\r\na.9.col;;highest --single;2;x\r\nc;;highest;;none\r\n";
    let file =
        "problem = 'graphs/*.col'\nbest_known = 'known.csv'\nalgorithm = 'greedy'\nseeds = 1\nwork = 1e5";
    sandbox.write("set [1]/known.csv", table).write("set [1]/run.toml", file);
    sandbox.run("compare --config set%20[1]/run.toml").expect(0, "objective and channels of \"a.9\"\n");
    for table in ["results/runs.csv", "results/summary.csv"] {
        assert_eq!(columns(&sandbox, table, "problem,gap_percent"), ["a.5,20.00", "a.9,", "b,0.00"]);
    }
    sandbox
        .run("compare graphs/*.col --algorithm greedy")
        .expect(2, "graphs/*.col: this pattern matches nothing");
    sandbox.write("bad.csv", "problem,value\nb,three\n");
    sandbox.run("compare --report-only --best-known bad.csv").expect(2, "bad.csv:2: column 2 (value)");
}
