//! Tests on the public benchmarks, which are not part of the project. `FREQPLAN_DATA` names their folder.

use serde_json::json;

use crate::sandbox::{Sandbox, figures, repository};

pub fn data(path: &str) -> String {
    let folder = std::env::var("FREQPLAN_DATA").expect("FREQPLAN_DATA names the benchmark folder");
    std::path::absolute(folder).unwrap().join(path).display().to_string().replace(' ', "%20")
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn published_plans_have_their_published_costs() {
    let (sandbox, scores) = (
        Sandbox::new(),
        std::fs::read_to_string(data("cost259/plans/scores.csv").replace("%20", " ")).unwrap(),
    );
    assert_eq!(scores.lines().count(), 15);
    for line in scores.lines().skip(1) {
        let [plan, cost, violations] = line.split(',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let problem = data(&format!("cost259/{}.scen", plan.split('-').next().unwrap()));
        let score =
            sandbox.run(&format!("check {problem} {} --json", data(&format!("cost259/plans/{plan}")))).json();
        assert!(
            (score["interference"].as_f64().unwrap() - cost.parse::<f64>().unwrap()).abs() <= 5e-7,
            "{plan}: {}",
            score["interference"]
        );
        assert_eq!(score["hard_violations"].to_string(), violations, "{plan}");
    }
    assert_eq!(
        sandbox.json(&format!(
            "check {} {}",
            data("celar/celar6-sub0"),
            data("celar/celar6-sub0-optimal.csv")
        ))["value"],
        159
    );
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn the_networks_have_their_known_sizes() {
    let sizes = [
        ("K", [264, 267, 50, 1053]),
        ("Swisscom", [148, 310, 52, 3984]),
        ("siemens1", [506, 930, 43, 6039]),
        ("siemens3", [894, 1623, 55, 23093]),
        ("siemens4", [760, 2785, 39, 27964]),
    ];
    for (name, counts) in sizes {
        let info = Sandbox::new().json(&format!("info {}", data(&format!("cost259/{name}.scen"))));
        assert_eq!(
            json!(["cells", "transmitters", "channels", "hard_pairs"].map(|key| &info[key])),
            json!(counts),
            "{name}"
        );
    }
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn a_benchmark_of_each_format_converts_with_nothing_lost() {
    let sandbox = Sandbox::new();
    let problems = [
        "cost259/Swisscom.scen",
        "cost259/K.scen",
        "celar/graph07",
        "celar/scen04",
        "celar/course-2-f25",
        "fsfap/GSM2-184.ctr --channels 39",
        "geom/GEOM40b.col",
        "cap/cap12.cap",
    ];
    for problem in problems
        .map(|problem| problem.split_once(' ').unwrap_or((problem, "")))
        .map(|(path, flags)| format!("{} {flags}", data(path)))
    {
        let solved = sandbox.run(&format!("solve {problem} --work 5e7 --seed 1 --json")).json();
        sandbox.ok(&format!("convert {problem} --out native"));
        assert_eq!(
            figures(&sandbox.run("check native plan.csv --json").json()),
            figures(&solved),
            "{problem}"
        );
    }
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn the_built_in_philadelphia_problems_are_the_published_ones() {
    let sandbox = Sandbox::new();
    for number in 1..=9 {
        sandbox.ok(&format!("convert builtin:philadelphia-{number} --out ours"));
        sandbox.ok(&format!("convert {} --out theirs", data(&format!("philadelphia/P{number}.cap"))));
        assert_eq!(sandbox.read("ours/relations.csv"), sandbox.read("theirs/relations.csv"), "P{number}");
        assert_eq!(
            sandbox.json("info ours")["hard_pairs"],
            sandbox.json("info theirs")["hard_pairs"],
            "P{number}"
        );
    }
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn a_published_plan_on_blocked_channels_is_repaired() {
    let arguments = format!(
        "solve {} --from {} --work 1e9 --seed 1",
        data("cost259/siemens3.scen"),
        data("cost259/plans/siemens3-MaOrRi02.ass")
    );
    Sandbox::new()
        .run(&arguments)
        .expect(0, "110 transmitters of the live plan are on channels that they may not use");
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn tabu_search_stays_feasible_where_channels_are_scarce() {
    let arguments = format!("solve {} --algorithm dts --work 2e9", data("cost259/Swisscom.scen"));
    let value = |seed| Sandbox::new().json(&format!("{arguments} --seed {seed}"))["value"].as_f64().unwrap();
    let values = [1, 2, 3].map(value);
    assert!(values.iter().sum::<f64>() / 3.0 < 27.211, "{values:?}");
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn tabu_search_keeps_a_list_where_twins_trade_channels_for_free() {
    let arguments = format!("solve {} --channels 31 --algorithm dts --work 1e9", data("fsfap/P06-3.ctr"));
    let summary = Sandbox::new().json(&format!("{arguments} --seed 1 --no-bound"));
    assert!(summary["islands"][0]["chosen"]["final_length"].as_u64() >= Some(10), "{summary}");
    assert!(summary["value"].as_u64().unwrap() < 120, "{summary}");
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn the_default_mix_reaches_the_best_values_on_layered_costs() {
    for (name, best) in [("scen06", 3389), ("scen07", 343_592)] {
        let problem = data(&format!("celar/{name}"));
        let arguments = format!("solve {problem} --work 1e10 --threads 2 --seed 1 --target {best}");
        assert_eq!(Sandbox::new().json(&arguments)["value"], best);
    }
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn our_record_plans_have_their_stated_costs_and_beat_the_published_ones() {
    let (sandbox, records) = (Sandbox::new(), include_str!("../../benches/records/records.csv"));
    let plans = std::fs::read_dir(repository("benches/records")).unwrap().count() - 1;
    assert_eq!(records.lines().skip(1).count(), plans);
    for line in records.lines().skip(1) {
        let [plan, problem, channels, cost, published, _] = line.split(',').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let flags = if channels.is_empty() { String::new() } else { format!("--channels {channels}") };
        let score = sandbox.json(&format!("check {} @/benches/records/{plan} {flags}", data(problem)));
        let [cost, published] = [cost, published].map(|figure| figure.parse::<f64>().unwrap());
        assert!((score["value"].as_f64().unwrap() - cost).abs() <= 5e-7, "{plan}: {}", score["value"]);
        assert!(cost < published, "{plan}");
    }
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn a_real_lte_network_is_audited_and_improved() {
    let (sandbox, network) = (Sandbox::new(), data("pci/sanmenxia"));
    let figures = |arguments: String| {
        let summary = sandbox.run(&format!("{arguments} --json")).json();
        ["value", "collisions", "confusions"].map(|key| summary[key].as_f64().unwrap().round())
    };
    assert_eq!(figures(format!("check {network} {network}/tbCell.csv")), [1_868_333_317.0, 0.0, 0.0]);
    assert_eq!(figures(format!("check {network} {network}/supplied-plan.csv")), [1_714_533_672.0, 0.0, 2.0]);
    let [value, collisions, confusions] =
        figures(format!("solve {network} --only {network}/optimise.txt --work 1e9"));
    assert!(value < 1.5e9 && collisions + confusions == 0.0, "{value}");

    // Of the 42 sites that are scattered in the live plan, one may be re-planned.
    let manifest = std::fs::read_to_string(format!("{network}/problem.toml")).unwrap();
    sandbox.write(
        "groups.toml",
        manifest.replace("file = \"", &format!("file = \"{network}/")) + "site_group = true",
    );
    let solve =
        format!("solve groups.toml --only {network}/optimise.txt --out groups.csv --threads 1 --work 1e9");
    let [value, collisions, confusions] = figures(solve);
    assert!(value < 1.48e9 && collisions + confusions == 0.0, "{value}");
    let audit = sandbox.run("check groups.toml groups.csv --json").json();
    assert_eq!(
        audit["broken_rules"].as_array().unwrap().iter().filter(|rule| rule["kind"] == "site group").count(),
        41
    );
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn most_of_a_festival_is_placed() {
    let summary = Sandbox::new().json(&format!("solve {} --work 5e8", data("festival")));
    assert!(summary["unassigned"].as_u64().unwrap() <= 80 - 68, "{summary}");
}
