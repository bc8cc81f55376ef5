mod cap;
mod celar;
mod col;
mod rsi;

use std::io::Write;

use serde_json::json;

use crate::sandbox::{Sandbox, figures, repository};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(bytes).unwrap();
    packed.finish().unwrap()
}

/// The cells and relations that a problem converts to, and the warnings on the way.
#[track_caller]
fn tables(sandbox: &Sandbox, problem: &str) -> ([String; 2], String) {
    let _ = std::fs::remove_dir_all(sandbox.path("tables"));
    let warnings = sandbox.ok(&format!("convert {problem} --out tables --quiet")).err;
    (["cells", "relations"].map(|table| sandbox.read(&format!("tables/{table}.csv"))), warnings)
}

/// Checks that `problem` is the same as `clean`, and gets this warning, or none if that is empty.
#[track_caller]
fn assert_reads_as(sandbox: &Sandbox, problem: &str, clean: &str, warning: &str) {
    let (read, warnings) = tables(sandbox, problem);
    assert_eq!(read, tables(sandbox, clean).0, "{problem}");
    assert!(warnings.contains(warning) && warnings.is_empty() == warning.is_empty(), "{problem}: {warnings}");
}

/// One small problem in each format: its name and flags, a plan, and that plan's hard violations and value.
fn samples(sandbox: &Sandbox) -> [(&'static str, &'static str, u64, f64); 8] {
    sandbox.write("village.scen", std::fs::read(repository("tests/fixtures/village.scen")).unwrap());
    sandbox.write("a.ctr", "0 1 R > 1 100000000\n1 3 R > 0\n3 1 R > 0\n");
    sandbox.write("a.col", "c a triangle\np band 3 4\ne 1 1 3\ne 1 2 2\ne 2 1 1\ne 2 3\nn 1 2\nf 3 2 7\n");
    sandbox.write("a.cap", "# upper triangle\n2 1\n3 2\n1\n");
    sandbox.write("links/DOM.TXT", "0 4 10 20 248 258\n").write("links/VAR.TXT", "1 0 10 1\n2 0\n5 0 20 0\n");
    sandbox
        .write("links/CTR.TXT", "1 2 D = 238 0\n1 5 C > 0 2\n2 5 C > 238 1\n\0")
        .write("links/CST.TXT", "a1 = 1000\na2 = 100\nb1 = 7\n");
    sandbox.write(
        "native/problem.toml",
        "channels = \"0.1-0.6 step 0.1\"\ncells = \"c.csv\"\nrelations = \"r.csv\"\ntriples = \"t.csv\"\n",
    );
    sandbox
        .write("native/c.csv", "cell,traffic\nA,2\nB,\nC,\n")
        .write("native/t.csv", "a,b,c,separation,penalty\nA,C,B,0.1,5\n");
    sandbox
        .write("native/r.csv", "from,to,separation,shortfall,adjacent\nA,C,0.5,1,\nC,A,0.5,1,\nA,B,,,0.05\n");
    [
        // The override lets north and south be adjacent for 0.1, and 0.005 is insignificant.
        ("village.scen", "north,0,1\nnorth,1,4\nsouth,0,5\nmill,0,6", 0, 0.1),
        // The mill is on a blocked channel and one from both of north's, which needs 2 from its BCCH and 3 within.
        ("village.scen", "north,0,1\nnorth,1,3\nsouth,0,9\nmill,0,2", 3, 0.04),
        ("a.ctr --channels 3", "0,0,1\n1,0,2\n2,0,2\n3,0,2", 0, 100_000_002.0),
        ("a.col", "1,0,1\n1,1,4\n2,0,6\n3,0,7", 0, 7.0),
        ("a.col --channels 7", "1,0,1\n1,1,3\n2,0,2\n3,0,2", 0, 4.0),
        ("a.cap --objective span", "1,0,2\n1,1,5\n2,0,6", 1, 4.0),
        ("links", "1,0,20\n2,0,258\n5,0,20", 0, 1107.0),
        ("native", "A,0,0.1\nB,0,0.2\nC,0,0.3", 0, 5.4),
    ]
}

#[test]
fn each_format_means_what_it_should_and_converts_with_nothing_lost() {
    let sandbox = Sandbox::new();
    for (problem, plan, hard_violations, value) in samples(&sandbox) {
        sandbox.write("plan.csv", format!("cell,trx,channel\n{plan}"));
        let original = sandbox
            .run(&format!("check {problem} plan.csv --json"))
            .expect(i32::from(hard_violations > 0), "")
            .json();
        assert_eq!(
            (original["hard_violations"].as_u64(), original["value"].as_f64()),
            (Some(hard_violations), Some(value)),
            "{problem}"
        );
        sandbox.ok(&format!("convert {problem} --out converted"));
        assert_eq!(original, sandbox.run("check converted plan.csv --json").json(), "{problem}");
    }
}

#[test]
fn the_format_is_told_from_content_however_the_file_was_saved() {
    let sandbox = Sandbox::new();
    for (problem, plan, ..) in samples(&sandbox).into_iter().filter(|sample| sample.0.contains('.')) {
        let (name, flags) = problem.split_once(' ').unwrap_or((problem, ""));
        let text = sandbox.read(name).replace("# upper triangle\n", "");
        let packed = gzip(format!("\u{feff}{}", text.trim_end().replace('\n', "\r\n")).as_bytes());
        sandbox.write("nameless", packed).write("plan.csv", format!("cell,trx,channel\n{plan}"));
        let check =
            |name: &str| figures(&sandbox.run(&format!("check {name} plan.csv --json {flags}")).json());
        assert_eq!(check("nameless"), check(name));
    }
}

#[test]
fn a_generated_scenario_is_the_built_in_city() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --out city.scen");
    let solved = sandbox.json("solve builtin:city --work 1e8 --seed 1");
    assert_eq!(figures(&solved), figures(&sandbox.json("check city.scen plan.csv")));
    assert_eq!(sandbox.json("info city.scen")["cells"], json!(300));
}

#[test]
fn a_generated_scenario_names_its_network_type_or_is_refused() {
    let sandbox = Sandbox::new();
    for (recipe, kind) in [("gsm", "GSM900"), ("lattice --channels 200", "GSM1800")] {
        sandbox.ok(&format!("generate {recipe} --cells 6 --out {kind}.scen"));
        assert!(sandbox.read(&format!("{kind}.scen")).contains(&format!("NETWORK_TYPE {kind};")));
    }
    for kind in ["links", "hex"] {
        sandbox
            .run(&format!("generate {kind} --cells 20 --out a.scen"))
            .expect(2, "a .scen file cannot hold");
    }
    assert!(!sandbox.path("a.scen").exists());
}

#[test]
fn arfcn_1023_is_next_to_0() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = \"1020-1023, 0-3\"\nnumbering = \"arfcn\"\ncells = \"c.csv\"\nbcch_channels = \"1023\"\n[separation]\nco_cell = 4");
    sandbox.write("c.csv", "cell,demand\nA,2\n").write("plan.csv", "cell,BCCH,TCH1\nA,1023,0\n");
    let rule = &sandbox.run("check . plan.csv --json").expect(1, "").json()["broken_rules"][0];
    assert_eq!([&rule["kind"], &rule["needed"], &rule["actual"]], [&json!("co-cell"), &json!(4), &json!(1)]);
    assert_eq!(sandbox.ok("solve . --work 1e7 --out -").out, "cell,trx,channel\nA,0,1023\nA,1,3\n");
}
