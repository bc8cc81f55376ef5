//! What a run tells of its islands and their migrants.

use std::collections::BTreeSet;

use crate::sandbox::Sandbox;

const ALL_FIVE: &str = "solve town.scen --config @/configs/all-five.toml --seed 1";

fn town() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --cells 40 --out town.scen");
    sandbox
}

#[test]
fn every_migrant_gets_a_row_and_a_resumed_run_keeps_those_before() {
    let sandbox = town();
    let rows_and_migrants = |command: &str| {
        let islands = sandbox.json(command)["islands"].as_array().unwrap().clone();
        let received: u64 = islands.iter().map(|island| island["migrants_received"].as_u64().unwrap()).sum();
        let log = sandbox.read("migrants.csv");
        assert_eq!(log.lines().count() as u64, 1 + received);
        log
    };
    let first =
        rows_and_migrants(&format!("{ALL_FIVE} --work 3e8 --migrations migrants.csv --checkpoint run.ckpt"));
    assert_eq!(first.lines().next(), Some("work,from,to,value,distance,gain"));
    let rows: Vec<Vec<f64>> = first
        .lines()
        .skip(1)
        .map(|row| row.split(',').map(|field| field.parse().unwrap_or(f64::NAN)).collect())
        .collect();
    assert!(rows.len() > 50 && rows.is_sorted_by(|a, b| a[0] <= b[0]));
    assert!(rows.iter().all(|row| row[1] != row[2] && row[5] >= 0.0));
    assert!(rows.iter().any(|row| row[5] > 0.0));

    let second = rows_and_migrants("resume run.ckpt --work 1e8");
    assert!(second.starts_with(&first) && second.len() > first.len());
    sandbox.run(&format!("{ALL_FIVE} --work 1e6 --migrations plan.csv")).expect(2, "two different outputs");
}

#[test]
fn the_report_and_the_summary_show_who_fed_whom_and_what_each_island_did() {
    let sandbox = town();
    let summary = sandbox.ok(&format!("{ALL_FIVE} --work 3e8 --report plan.html")).out;
    let page = sandbox.read("plan.html");
    assert_eq!(page.matches("migrants used, for a gain of").count(), 8);
    assert!(page.contains("transmitters that differ"));
    for text in [
        "late gain",
        "iterations ",
        "generations ",
        "acceptance ",
        "initial_length = ",
        "initial_temperature = ",
    ] {
        assert!(summary.contains(text) && page.contains(text), "{text} in {summary}");
    }
}

#[test]
fn a_stint_is_checked_and_repeated_by_the_summary() {
    let sandbox = town();
    let solve = |keys: &str| {
        sandbox.write("run.toml", format!("[[island]]\nalgorithm = \"sa\"\n{keys}"));
        sandbox.run("solve town.scen --config run.toml --work 1e7 --seed 1 --json")
    };
    solve("active_from = 60").expect(2, "run.toml:3");
    solve("active_until = \"120%\"").expect(2, "is not a share of the budget");
    solve("active_from = \"70%\"\nactive_until = \"60%\"").expect(2, "leaves the island no time");
    assert_eq!(solve("active_until = \"60%\"").json()["config"]["island"][0]["active_until"], "60%");
}

#[test]
fn a_run_has_the_islands_that_its_file_lists_unless_they_are_to_fill_the_threads() {
    let sandbox = town();
    let islands = |arguments: &str| {
        let ran = sandbox.ok(&format!("solve town.scen {arguments} --threads 5 --dry-run --json"));
        let islands = ran.json()["island"].as_array().unwrap().clone();
        islands.iter().map(|island| island["algorithm"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    let file =
        |count: &str| format!("island = [{{ algorithm = 'sa', count = {count} }}, {{ algorithm = 'dts' }}]");
    sandbox.write("two.toml", file("1")).write("auto.toml", file("'auto'")).write("bad.toml", file("'all'"));
    assert_eq!(islands("--config two.toml --time 1h"), "sa dts");
    assert_eq!(islands("--config auto.toml --work 1e9"), "sa dts sa sa sa");
    assert_eq!(islands("--algorithm sa,dts --time 1h --set dts.aspiration=true"), "sa dts sa dts sa");
    assert_eq!(islands("--algorithm sa,dts --work 1e9"), "sa dts");
    sandbox.run("solve town.scen --config bad.toml").expect(2, "bad.toml:1: count: it has to be at least 1");
}

#[test]
fn a_dry_run_writes_nothing_and_its_file_gives_the_same_plan_anywhere() {
    let sandbox = town();
    sandbox.ok("generate gsm --cells 12 --out village.scen");
    sandbox.ok("solve village.scen --work 0 --out live.csv");
    let cells = sandbox.read("live.csv");
    let cells: String =
        cells.lines().skip(1).take(12).map(|row| row.split(',').next().unwrap().to_string() + "\n").collect();
    sandbox.write("cells.txt", cells).write(
        "teams.toml",
        "adaptive = true\nmigration = { topology = [[0, 1]], every = '10%' }\n\
         island = [{ algorithm = 'sa', workers = 2, name = 'a \"team\"' }, { algorithm = 'ts', count = 'auto' }]",
    );
    for (number, arguments) in [
        "town.scen --set sa.previews=false --seed 18446744073709551615",
        "town.scen --config @/configs/all-five.toml",
        "town.scen --config teams.toml",
        "village.scen --from live.csv --max-changes 4 --change-cost 0.000001 --only cells.txt",
        "@/examples/bsics",
        "@/examples/bsics --config teams.toml",
    ]
    .into_iter()
    .enumerate()
    {
        let seed = if arguments.contains("--seed") { "" } else { "--seed 3" };
        let (solve, plan) =
            (format!("solve {arguments} {seed} --threads 4 --work 2e7"), format!("{number}.csv"));
        let file = sandbox.ok(&format!("{solve} --out {plan} --dry-run")).out;
        assert!(!sandbox.path(&plan).exists() && !file.contains("auto"), "{file}");
        let direct = sandbox.run(&format!("{solve} --out direct-{plan} --json")).json();
        let again =
            Sandbox::new().write("run.toml", &file).run("solve --config run.toml --threads 1 --json").json();
        assert_eq!(again["islands"], direct["islands"], "{file}");
        assert_eq!(sandbox.read(&plan), sandbox.read(&format!("direct-{plan}")), "{file}");
    }
}

#[test]
fn set_reaches_the_default_mix() {
    let solve =
        |setting| Sandbox::new().run(&format!("solve builtin:city --work 1e9 --dry-run --set {setting}"));
    assert!(solve("sa.anneals=3").expect(0, "").out.contains("\nanneals = 3\n"));
    solve("greedy.share=2").expect(2, "the default mix for this problem has no island of greedy");
}

#[test]
fn migrants_follow_the_listed_edges_and_every_output_has_the_islands_names() {
    let sandbox = town();
    let solve = |topology: &str| {
        let islands =
            "island = [{ algorithm = 'ts', name = '=<Scout>' }, { algorithm = 'ts' }, { algorithm = 'ga' }]";
        sandbox.write("run.toml", format!("{islands}\n[migration]\ntopology = {topology}"));
        let files = "--trace trace.csv --migrations migrants.csv --report plan.html --checkpoint run.ckpt";
        sandbox.run(&format!("solve town.scen --config run.toml --work 3e7 --seed 1 {files}"))
    };
    assert!(solve("[[0, 2], [2, 1]]").expect(0, "").out.contains("  =<Scout>  ts "));
    let resumed = sandbox.json("resume run.ckpt --work 2e7");
    assert_eq!([&resumed["islands"][0]["name"], &resumed["islands"][1]["name"]], ["=<Scout>", "ts"]);
    let log = sandbox.read("migrants.csv");
    let ends: BTreeSet<_> = log.lines().filter_map(|row| row.splitn(7, ',').last()).collect();
    assert_eq!(ends, ["from_name,to_name", "'=<Scout>,ga", "ga,ts"].into());
    assert!(
        sandbox.read("trace.csv").contains(",'=<Scout>\n")
            && sandbox.read("plan.html").contains("=&lt;Scout&gt;")
    );

    solve("[[0, 3]]").expect(2, "edge [0, 3] names island 3, but they count from 0 to 2");
    solve("[[1, 1]]").expect(2, "from an island to itself");
    solve("[0, 1]").expect(2, "run.toml:3: an edge of the topology is a sender and a receiver");
    sandbox
        .run("solve town.scen --set migration.topology=[[0,1]]")
        .expect(2, "needs islands that are listed");
}

#[test]
fn a_papers_schedule_that_does_not_fit_the_budget_gets_one_warning() {
    let sandbox = town();
    let warnings = |command: &str| sandbox.ok(command).err.matches("does not fit the budget").count();
    for paper in ["montemanni", "whitford"] {
        assert_eq!(
            warnings(&format!(
                "solve town.scen --config @/configs/{paper}.toml --work 3e7 --seed 1 --no-bound"
            )),
            1,
            "{paper}"
        );
    }
    let island = "algorithm = \"dts\"\ninitial_length = 100\nshrink = 0.5\nshrink_every = 20000";
    sandbox.write("short.toml", format!("[[island]]\n{island}"));
    assert_eq!(warnings("solve town.scen --config short.toml --work 1e9 --seed 1"), 0);
    sandbox.write("compare.toml", format!("[[contestant]]\n{island}\n[[contestant]]\nalgorithm = \"sa\""));
    assert_eq!(warnings("compare town.scen --config compare.toml --work 5e6 --seeds 2 --out results"), 1);
}

#[test]
fn a_tabu_list_is_calibrated_to_outlast_the_cheap_moves() {
    const CORE: usize = 40;
    let lengths = |loose: usize| {
        let cells: String = (0..CORE + loose).map(|cell| format!("c{cell}\n")).collect();
        let pairs = (0..CORE + loose).flat_map(|a| (0..a.min(CORE)).map(move |b| (a, b)));
        let cost =
            |a: usize, b: usize| (1 + (7 * a * a + b * b * b + a * b) % 97) * if a < CORE { 1000 } else { 1 };
        let relations: String = pairs.map(|(a, b)| format!("c{a},c{b},{}\n", cost(a, b))).collect();
        let sandbox = Sandbox::new();
        sandbox.write(
            "problem.toml",
            "channels = \"1-8\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"",
        );
        sandbox
            .write("cells.csv", format!("cell\n{cells}"))
            .write("relations.csv", format!("from,to,co\n{relations}"));
        let summary = sandbox.json("solve problem.toml --algorithm dts --work 2e8 --no-bound");
        let length =
            |option| summary["islands"][0]["chosen"][option].as_f64().unwrap() / (CORE + loose) as f64;
        ["initial_length", "final_length"].map(length)
    };
    let [tight, loose] = [0, 60].map(lengths);
    assert!(loose[0] > 1.5 * tight[0] && loose[1] > 3.0 * tight[1], "{tight:?} {loose:?}");
    assert!(tight[0] > 3.0 * tight[1] && loose[0] > 3.0 * loose[1], "{tight:?} {loose:?}");
}

#[test]
fn the_default_mix_recombines_the_plans_that_it_is_given() {
    let sandbox = Sandbox::new();
    sandbox.ok("solve builtin:city --work 1e7 --out old.csv");
    let mix = |flags| sandbox.ok(&format!("solve builtin:city --work 1e8 --threads 1 --dry-run{flags}")).out;
    assert!(mix(" --elite old.csv").contains("\"ga\"") && !mix("").contains("\"ga\""));
}
