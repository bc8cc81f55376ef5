//! Input beyond the limits, and at their edges, with a gigabyte of address space.

use std::io::Write;

use crate::sandbox::{BINARY, Ran, Sandbox};

const MANIFEST: &str = "channels = \"1-2\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"\n";

fn capped(sandbox: &Sandbox, arguments: &str) -> Ran {
    let mut shell = sandbox.program("sh", "-c");
    shell.args(["ulimit -v 1048576 && exec \"$0\" \"$@\"", BINARY]).args(arguments.split(' '));
    shell.output().unwrap().into()
}

#[test]
fn what_is_beyond_a_limit_is_refused_by_name() {
    let sandbox = Sandbox::new();
    let mut member = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::best());
    member.write_all(&vec![b' '; 1 << 20]).unwrap();
    sandbox.write("bomb.gz", member.finish().unwrap().repeat(10_000));
    capped(&sandbox, "solve bomb.gz").expect(2, "expands more than the limit of 200-fold");

    let cases = [
        ("a.col", "p edge 4000000000 1", "", "4000000000 vertices are more than the limit"),
        ("a.col", "p edge 1 0\nn 1 1000000000", "", "1000000000 transmitters are more than the limit"),
        ("a.cap", "1000000000\n1", "", "1000000000 transmitters are more than the limit"),
        ("a.ctr", "0 1 R > 0", " --channels 1000000000", "1000000000 channels are more than the limit"),
        ("a.toml", "channels = \"1-1000000000\"", "", "1000000000 channels are more than the limit"),
        ("a.ctr", "0 1 R > 0 NaN", " --channels 2", "\"NaN\" is not a number"),
        ("a.ctr", "0 1 R > 0 inf", " --channels 2", "\"inf\" is not a number"),
        ("a.ctr", "0 1 R > 0 -1", " --channels 2", "a cost cannot be negative"),
        ("a.ctr", "0 1 R > 0 1e300", " --channels 2", "\"1e300\" is too large"),
        ("a.col", "p edge 1 0", " --threads 100000", "100000 threads are more than the limit"),
        ("a.col", "p edge 20000 0", " --channels 60000", "MB are available: use fewer channels"),
    ];
    for (name, text, flags, message) in cases {
        capped(sandbox.write(name, text), &format!("solve {name}{flags}")).expect(2, message);
    }

    sandbox.write("run.toml", "[[island]]\nalgorithm = \"sa\"\ncount = 1000000");
    capped(&sandbox, "solve builtin:city --config run.toml")
        .expect(2, "1000000 islands are more than the limit");
    sandbox.write("problem.toml", MANIFEST).write("cells.csv", "cell,demand\nA,1000\nB,1000");
    capped(sandbox.write("relations.csv", "from,to,co\nA,B,1e15"), "solve .")
        .expect(2, "the costs could overflow");
}

#[test]
fn costs_eighteen_orders_apart_are_scored_exactly_and_all_steer_the_search() {
    let sandbox = Sandbox::new();
    // On two channels each triangle has to pay for one of its sides.
    let triangles = [["1e9", "1e9", "1"], ["1e9", "1", "1e-9"], ["5e-9", "1e9", "1e9"]];
    let (mut cells, mut relations) = (String::from("cell\n"), String::from("from,to,co\n"));
    for (triangle, costs) in triangles.iter().cycle().take(90).enumerate() {
        for (corner, cost) in costs.iter().enumerate() {
            cells += &format!("{triangle}-{corner}\n");
            relations += &format!("{triangle}-{corner},{triangle}-{},{cost}\n", (corner + 1) % 3);
        }
    }
    sandbox.write("problem.toml", MANIFEST).write("cells.csv", cells).write("relations.csv", relations);
    let ran = capped(&sandbox, "solve . --work 4e8 --seed 1 --threads 2 --no-bound --json").expect(0, "");
    assert_eq!(ran.json()["value"], 30.000_000_18);
}

/// One site of so many cells, which have to be two channels apart.
fn large_site(cells: usize, channels: usize) -> Sandbox {
    let (sandbox, rows) = (Sandbox::new(), (0..cells).map(|cell| format!("C{cell},Mast\n")));
    let manifest = format!("channels = \"1-{channels}\"\ncells = \"cells.csv\"\n[separation]\nco_site = 2");
    sandbox
        .write("problem.toml", manifest)
        .write("cells.csv", format!("cell,site\n{}", rows.collect::<String>()));
    sandbox
}

#[test]
fn a_large_site_is_planned_or_proven_impossible() {
    let solve = "solve . --work 1e5 --threads 1 --json";
    assert_eq!(capped(&large_site(1000, 4000), solve).expect(0, "").json()["order"], 1000);
    capped(&large_site(3000, 100), solve).expect(1, "proven impossible: site Mast needs 5999 channels");
}

#[test]
fn a_search_that_cannot_fit_is_refused_unless_there_is_a_proof_to_give() {
    let solve = "solve . --work 1e5 --threads 1 --algorithm dts";
    let ran = capped(&large_site(15_000, 30_000), solve).expect(2, "the search would need about");
    assert!(ran.err.contains("with --threads or --algorithm"), "{}", ran.err);
    capped(&large_site(15_000, 29_000), solve).expect(1, "proven impossible: site Mast needs 29999 channels");
}

#[test]
fn billions_of_products_are_counted_and_never_listed() {
    let sandbox = Sandbox::new();
    let rules = "[intermodulation]\nmargin = 1\nthree_signal = true";
    sandbox.write("problem.toml", format!("channels = \"1-9000\"\ncells = \"cells.csv\"\n{rules}"));
    sandbox.write("cells.csv", "cell,demand\nStage,400");
    let products = capped(&sandbox, "info . --json").expect(0, "").json()["products"].clone();
    assert_eq!(products, 400 * 399 * 398 / 2 + 400 * 399 * 398 * 397_u64 / 8);
    let summary =
        capped(&sandbox, "solve . --objective unserved --work 1e7 --threads 1 --json").expect(0, "").json();
    assert!((300..380).contains(&summary["unassigned"].as_u64().unwrap()), "{summary}");
}

#[test]
fn the_sequential_method_orders_a_site_of_a_billion_pairs() {
    let solve = "solve . --work 1e7 --threads 1 --algorithm sequential --no-bound --json";
    assert_eq!(capped(&large_site(45_000, 4), solve).expect(1, "").json()["unassigned"], 0);
}

#[test]
fn the_first_plan_fills_a_large_site_that_only_just_fits() {
    assert_eq!(large_site(3000, 5999).json("solve . --work 1 --threads 1 --no-bound")["feasible"], true);
}

#[test]
fn a_rule_between_like_cells_is_named_by_two_of_them() {
    let ran = large_site(3, 4).run("solve . --work 1e6 --algorithm sa --threads 1 --no-bound").expect(1, "");
    assert!((ran.out + &ran.err).contains("\"C0\" and \"C1\""));
}

#[test]
fn a_short_text_that_would_take_long_is_refused() {
    let sandbox = Sandbox::new();
    let ranges: String = (1..400).map(|low| format!("{low}-60000, ")).collect();
    sandbox.write("problem.toml", format!("channels = \"{ranges}\"\ncells = \"cells.csv\""));
    capped(&sandbox, "info .").expect(2, "channels, repeats included, are more than the limit");
    let headings: String = (1..5000).map(|number| format!(",TCH{number}")).collect();
    sandbox
        .write("problem.toml", "channels = \"1-9\"\ncells = \"cells.csv\"")
        .write("cells.csv", format!("cell{headings}"));
    capped(&sandbox, "info .").expect(2, "5000 columns are more than the limit");
}
