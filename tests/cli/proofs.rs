//! Proofs, the cells that they blame, and models for other solvers.

use serde_json::json;

use crate::sandbox::Sandbox;

/// A ring of five cells round a hub, on three channels. No count shows that it needs four. One more cell is innocent.
fn wheel() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = \"1-3\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"");
    sandbox.write("cells.csv", "cell\n<hub>\nA\nB\nC\nD\nE\nouter\n");
    let ring = ["A,B", "B,C", "C,D", "D,E", "E,A", "outer,A"].map(|pair| format!("{pair},1\n")).concat();
    let spokes = ["A", "B", "C", "D", "E"].map(|cell| format!("<hub>,{cell},1\n")).concat();
    sandbox.write("relations.csv", format!("from,to,separation\n{ring}{spokes}"));
    sandbox
}

const RULE: &str = "\"A\" needs 1 of the channels 1-3, and has to keep at least 1 from \"B\", \"E\"";

#[test]
fn a_proof_names_the_cells_and_their_rules_on_the_terminal_in_the_summary_and_in_the_report() {
    let (sandbox, blamed) = (wheel(), json!(["<hub>", "A", "B", "C", "D", "E"]));
    let ran = sandbox.run("solve problem.toml --work 1e10 --json --report page.html");
    let summary =
        ran.expect(1, "proven impossible: 6 cells cannot be planned together").expect(1, RULE).json();
    assert_eq!((&summary["stop_reason"], &summary["conflict"]), (&json!("infeasible"), &blamed));
    let page = sandbox.read("page.html");
    assert!(page.contains("No plan exists") && page.contains("<li>&quot;&lt;hub&gt;&quot; needs 1 of"));

    let bound = sandbox.run("bound problem.toml --json").expect(1, RULE).json();
    assert_eq!((&bound["proof"], &bound["conflict"]), (&summary["proof"], &blamed));
    assert!(bound["lower_bound"].is_null() && bound["conflict_rules"] == summary["conflict_rules"]);
    assert_eq!(summary["conflict_rules"][1], RULE);
}

#[test]
fn the_default_runs_sat_only_where_it_may_prove_something() {
    let sandbox = wheel();
    let has_sat = |problem: &str| sandbox.ok(&format!("solve {problem} --dry-run")).out.contains("\"sat\"");
    assert!(has_sat("problem.toml") && has_sat("problem.toml --objective span"));
    let others = [
        "problem.toml --no-bound",
        "problem.toml --objective unserved",
        "builtin:philadelphia-1",
        "builtin:city",
    ];
    assert_eq!(others.map(has_sat), [false; 4]);
    sandbox.write("problem.toml", sandbox.read("problem.toml").replace("1-3", "1-9"));
    assert!(!has_sat("problem.toml"));
}

#[test]
fn more_work_buys_a_better_bound() {
    let sandbox = wheel();
    sandbox.write("problem.toml", sandbox.read("problem.toml").replace("1-3", "1-9"));
    for (objective, optimum) in [("span", 3), ("highest", 4), ("order", 4)] {
        let bound = |work| sandbox.json(&format!("bound problem.toml --objective {objective} --work {work}"));
        let [little, much] = ["1e3", "1e8"].map(|work| bound(work)["lower_bound"].as_u64().unwrap());
        assert!(little < optimum && much == optimum, "{objective}: {little} and {much}");
    }
    sandbox.run("bound problem.toml --time soon").expect(2, "not a duration");
}

/// Adds cells to a generated network, each with a handover to one of its own. They may use only the channels 1 to
/// `channels`, and have to differ in these `pairs`. Returns what a run blames.
fn blame_for_planted(count: usize, channels: usize, pairs: &[(usize, usize)]) -> Vec<String> {
    let sandbox = Sandbox::new();
    let (mut cells, mut relations) =
        ("cell,demand,allowed\n".to_string(), "from,to,separation,co\n".to_string());
    for cell in 0..600 {
        cells += &format!("c{cell},2,\n");
        relations.extend((1..30).map(|step| match step {
            ..8 => format!("c{cell},c{},1,\n", (cell + step) % 600),
            _ => format!("c{cell},c{},,0.1\n", (cell + step) % 600),
        }));
    }
    for cell in 0..count {
        cells += &format!("planted{cell},1,1-{channels}\n");
        relations += &format!("planted{cell},c{},2,\n", 40 * cell);
    }
    relations.extend(pairs.iter().map(|(a, b)| format!("planted{a},planted{b},1,\n")));
    sandbox.write("cells.csv", cells).write("relations.csv", relations);
    sandbox
        .write("problem.toml", "channels = \"1-120\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"");
    let ran = sandbox.run("solve problem.toml --threads 1 --work 1e9 --json").expect(1, "proven impossible");
    serde_json::from_value(ran.json()["conflict"].clone()).unwrap()
}

#[test]
fn a_conflict_that_is_planted_in_a_large_network_is_named_without_other_cells() {
    let names = |count: usize| (0..count).map(|cell| format!("planted{cell}")).collect::<Vec<_>>();
    let ring: Vec<_> = (0..13).map(|cell| (cell, (cell + 1) % 13)).collect();
    assert_eq!(blame_for_planted(13, 2, &ring), names(13));
    // This would take a SAT solver hours.
    let clique: Vec<_> = (0..15).flat_map(|b| (0..b).map(move |a| (a, b))).collect();
    assert_eq!(blame_for_planted(15, 14, &clique), names(15));
}

#[test]
fn a_model_that_is_too_large_is_declined() {
    let ran = Sandbox::new().ok("solve builtin:philadelphia-9 --algorithm sat --work 2e9 --no-bound");
    ran.expect(0, "the exact model would be too large");
}

#[test]
fn a_rule_that_a_format_cannot_hold_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox
        .run("convert builtin:city --out city.cnf")
        .expect(2, "cannot hold soft rules, and the problem has interference");
    sandbox.run("convert @/examples/open-air --out show.lp").expect(2, "cannot hold intermodulation");
    assert!(!sandbox.path("city.cnf").exists() && !sandbox.path("show.lp").exists());
}

#[test]
fn answers_are_read_as_the_solvers_write_them_and_one_that_does_not_fit_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.col", "p edge 2 1\ne 1 2 2\n");
    let problem = "pair.col --channels 3 --objective highest";
    for ending in ["cnf", "wcsp", "lp"] {
        sandbox.ok(&format!("convert {problem} --out model.{ending}"));
    }
    let read = |answer: &str| {
        sandbox.write("answer.txt", answer).run(&format!("convert {problem} answer.txt --out -"))
    };
    for answer in [
        "c comment\ns SATISFIABLE\nv 1 2 -3\nv -4 0\nc exit 10\n",
        "SAT\r\n1 2 -3 -4 0\r\n",
        " 2 0 2\n",
        "Read 3 variables\nNew solution: 3 (0 backtracks)\n 2 0 2\nOptimum: 3\nend.\n",
        "Model status\nOptimal\n\n# Columns 7\nhighest 3\nx_0_0 0\nx_0_2 0.9999999\nx_1_0 1\n# Dual\nx_0_0 1\n",
    ] {
        assert_eq!(read(answer).expect(0, "").out, "cell,trx,channel\n1,0,3\n2,0,1\n", "{answer}");
    }
    for answer in [
        "s SATISFIABLE\nv 1 2 -3 0\n",
        "s SATISFIABLE\nv 1 2 -3 -4 5 0\n",
        "2 0\n",
        "2 1 2\n",
        "2 7 2\n",
        "x_0_2 1\n",
    ] {
        read(answer).expect(2, "answer.txt: this is not a whole answer");
    }
    read("s UNSATISFIABLE\n").expect(1, "the solver says that no plan exists");
    read("c UNKNOWN\n").expect(2, "stopped before it found a plan");

    // An edited model is kept, and our own is replaced in silence.
    sandbox.ok("convert pair.col --channels 4 --objective highest --out model.lp");
    assert!(!sandbox.path("model.kept-1.lp").exists());
    sandbox.write("model.lp", sandbox.read("model.lp").replace("Bounds", " x_0_0 = 0\nBounds"));
    sandbox.ok(&format!("convert {problem} --out model.lp")).expect(0, "kept as");
}
