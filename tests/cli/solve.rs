use serde_json::json;

use crate::sandbox::{Ran, Sandbox, figures, repository};

#[test]
fn the_summary_is_what_check_finds_in_the_written_plan() {
    let sandbox = Sandbox::new();
    for plan in ["plan.csv", "plan.ass"] {
        let summary =
            sandbox.json(&format!("solve builtin:city --work 3e8 --seed 1 --out {plan} --trace trace.csv"));
        assert_eq!(figures(&summary), figures(&sandbox.json(&format!("check builtin:city {plan}"))));
        assert_eq!((&summary["stop_reason"], &summary["seed"]), (&json!("work"), &json!(1)));
    }
    assert!(sandbox.read("trace.csv").starts_with("seconds,work,island,value,"));
}

#[test]
fn threads_and_instructions_do_not_change_the_plan() {
    let sandbox = Sandbox::new();
    let arguments = |threads| {
        format!(
            "solve builtin:city --algorithm sa,dts,dcsa,grasp,sa --work 5e8 --seed 7 --out - --threads {threads}"
        )
    };
    let plan = sandbox.ok(&arguments(1)).out;
    assert!(plan.starts_with("cell,trx,channel\nS001-1,0,"));
    assert_eq!(plan, sandbox.ok(&arguments(2)).out);
    assert_eq!(plan, sandbox.ok(&arguments(5)).out);
    let portable = Ran::from(sandbox.command(&arguments(2)).env("FREQPLAN_PORTABLE", "1").output().unwrap())
        .expect(0, "(portable)");
    assert_eq!(plan, portable.out);
    assert_ne!(plan, sandbox.ok(&arguments(2).replace("--seed 7", "--seed 8")).out);
}

#[test]
fn the_config_in_the_summary_repeats_the_run() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json("solve builtin:philadelphia-4 --work 2e8 --out first.csv");
    sandbox.write("again.toml", toml::to_string(&summary["config"]).unwrap());
    sandbox.ok("solve --config again.toml --out second.csv");
    assert_eq!(sandbox.read("first.csv"), sandbox.read("second.csv"));
}

#[test]
fn a_run_stops_at_its_target_or_its_bound() {
    let sandbox = Sandbox::new();
    let stop = |flags: &str| {
        let summary = sandbox.json(&format!("solve builtin:philadelphia-5 --seed 1 {flags}"));
        (summary["stop_reason"].clone(), summary["optimal"].clone(), summary["lower_bound"].clone())
    };
    assert_eq!(stop("--work 2e10"), (json!("optimal"), json!(true), json!(239)));
    assert_eq!(
        stop("--work 2e10 --target 400 --algorithm greedy"),
        (json!("target"), json!(false), json!(239))
    );
    assert_eq!(stop("--work 2e8 --no-bound"), (json!("work"), json!(false), json!(null)));
    assert_eq!(stop("--work 2e10 --algorithm sequential --no-bound").0, json!("converged"));
}

#[test]
fn all_five_methods_trade_plans() {
    let summary =
        Sandbox::new().json("solve builtin:city --config @/configs/all-five.toml --work 1e9 --seed 1");
    let counts = |key: &str| {
        summary["islands"]
            .as_array()
            .unwrap()
            .iter()
            .map(|island| island[key].as_u64().unwrap())
            .collect::<Vec<_>>()
    };
    assert!(counts("migrants_sent").iter().chain(&counts("migrants_received")).all(|&count| count > 0));
    assert!(counts("migrants_used").iter().filter(|&&count| count > 0).count() >= 2, "{summary}");
}

#[test]
fn an_anneal_finds_its_temperatures_in_time_on_a_tiny_budget() {
    let value = |algorithm: &str| {
        let arguments = format!("solve builtin:city --algorithm {algorithm} --work 4e7 --seed 1");
        Sandbox::new().json(&arguments)["value"].as_f64().unwrap()
    };
    let [annealed, greedy] = ["sa", "greedy"].map(value);
    assert!(annealed < greedy / 2.0, "{annealed} against {greedy}");
}

#[test]
fn divide_and_conquer_traces_its_eight_stages() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --cells 60 --out network.scen");
    sandbox
        .write("run.toml", "[[island]]\nalgorithm = \"dcsa\"\ncycles = 1\n")
        .ok("solve network.scen --config run.toml --work 5e8 --seed 1 --trace trace.csv");
    let stages: String =
        sandbox.read("trace.csv").lines().skip(1).filter_map(|line| line.rsplit(',').next()).collect();
    assert_eq!(stages, "12345678");
}

#[test]
fn every_run_file_that_we_ship_runs() {
    let sandbox = Sandbox::new();
    for entry in std::fs::read_dir(repository("configs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        sandbox.write(&name, std::fs::read(repository(&format!("configs/{name}"))).unwrap());
    }
    for entry in std::fs::read_dir(repository("configs")).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let command = if name.starts_with("compare") {
            format!("compare --seeds 1 --threads 2 --out {}", name.trim_end_matches(".toml"))
        } else {
            "solve".into()
        };
        sandbox.ok(&format!("{command} builtin:philadelphia-6 --config {name} --work 2e7"));
    }
}

#[test]
fn a_planted_plan_defeats_one_greedy_pass_and_not_the_search() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate links --cells 1100 --plant --out links");
    sandbox.write("once.toml", "[[island]]\nalgorithm = \"greedy\"\nrepeat = false\n");
    assert_ne!(sandbox.json("solve links --config once.toml --work 1e9")["value"], 0);
    assert_eq!(sandbox.json("solve links --work 1e10 --seed 1")["value"], 0);
    for kind in ["lattice --cells 100", "hex --cells 20", "gsm --cells 12"] {
        sandbox.ok(&format!("generate {kind} --plant --out planted"));
        assert_eq!(sandbox.json("solve planted --work 1e10 --seed 1")["value"], 0, "{kind}");
    }
}

#[test]
fn edge_cases_have_the_right_answer() {
    let sandbox = Sandbox::new();
    let cases = [
        ("1-3", "cell,demand\nA,0\n", 0),
        ("1", "cell\nA\n", 1),
        ("1-3", "cell,demand\nA,0\nB,3\n", 3),
        ("5", "cell\nA\nB\n", 1),
    ];
    for (channels, cells, order) in cases {
        sandbox
            .write("problem.toml", format!("channels = \"{channels}\"\ncells = \"cells.csv\""))
            .write("cells.csv", cells);
        for flags in [
            "--time 0",
            "--work 1e7 --no-bound --algorithm sa,dts,ga,grasp,dcsa,weighting,lns,memetic,ts",
            "--work 1e7 --objective span",
        ] {
            assert_eq!(
                sandbox.json(&format!("solve problem.toml {flags}"))["order"],
                order,
                "{cells} {flags}"
            );
        }
    }
}

#[test]
fn a_network_that_is_all_pinned_or_in_pieces_has_the_right_answer() {
    let sandbox = Sandbox::new();
    sandbox.write("problem.toml", "channels = \"1-2\"\ncells = \"cells.csv\"\nrelations = \"relations.csv\"");
    sandbox.write("cells.csv", "cell\nA\nB\nC\nD\nE\nLone\n");
    sandbox.write("relations.csv", "from,to,co\nA,B,3\nB,C,2\nC,A,1\nD,E,7\n");
    let pinned = "cell,trx,channel,fixed\nA,0,1,1\nB,0,1,1\nC,0,2,1\nD,0,2,1\nE,0,2,1\nLone,0,1,1\n";
    sandbox.write("pinned.csv", pinned);
    for (flags, value) in [("", 1), ("--from pinned.csv", 10)] {
        let summary = sandbox.json(&format!("solve problem.toml --work 1e9 --seed 1 {flags}"));
        assert_eq!([&summary["value"], &summary["optimal"]], [&json!(value), &json!(true)], "{flags}");
    }
}

#[test]
fn threads_that_are_left_idle_are_pointed_out() {
    let solve =
        |budget| Sandbox::new().ok(&format!("solve builtin:city {budget} --threads 3 --algorithm dts"));
    solve("--work 1e6").expect(0, "2 of the 3 threads have nothing to do");
    assert!(!solve("--time 0.2s").err.contains("nothing to do"));
}

#[test]
fn a_short_anneal_of_a_large_network_mends_its_hard_rules_in_time() {
    let sandbox = Sandbox::new();
    sandbox.ok("generate gsm --cells 10000 --out large.scen");
    let solve = "solve large.scen --algorithm sa,sa --threads 2 --no-bound --seed 1";
    let first = sandbox.run(&format!("{solve} --work 1 --json")).json()["value"].as_f64().unwrap();
    let annealed = sandbox.json(&format!("{solve} --work 4e9"))["value"].as_f64().unwrap();
    assert!(annealed < first / 2.0, "{annealed} against {first}");
}
