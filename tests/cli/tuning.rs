//! What tuning needs: options from the command line, their ranges, and comparisons against a baseline.

use serde_json::{Value, json};

use crate::sandbox::{Sandbox, repository};

const TOWN: &str = "builtin:city";

#[test]
fn set_gives_the_run_that_a_run_file_gives() {
    let sandbox = Sandbox::new();
    let islands = "island = [{ algorithm = \"sa\", share = 2 }, { algorithm = \"dts\", initial_length = 50, aspiration = true }]";
    sandbox.write("run.toml", format!("adaptive = true\nmigration = {{ every = \"5%\" }}\n{islands}"));
    let from_file = sandbox.json(&format!("solve {TOWN} --config run.toml --work 2e7 --seed 1"));
    let settings = "dts.initial_length=50 DTS.aspiration=true sa.share=2 algorithm=sa,dts migration.every=5% adaptive=true work=2e7";
    let flags: String = settings.split(' ').map(|setting| format!(" --set {setting}")).collect();
    let set = sandbox.json(&format!("solve {TOWN} --time 1h{flags}"));
    assert_eq!([&set["config"], &set["value"]], [&from_file["config"], &from_file["value"]]);

    for (setting, cause) in [
        ("dts.initial_lenght=5", "--set: dts.initial_lenght: unknown option of dts"),
        ("dts.aspiration=3", "has to be true or false"),
        ("ga.population=9", "the run lists no island of ga: add --algorithm ga"),
        ("migration.often=1", "unknown key \"often\""),
        ("seed", "is not KEY=VALUE"),
    ] {
        sandbox.run(&format!("solve {TOWN} --algorithm dts --set {setting}")).expect(2, cause);
    }
}

#[test]
fn every_option_takes_a_value_of_its_listed_type_and_none_beyond_its_range() {
    let sandbox = Sandbox::new();
    for algorithm in sandbox.json("algorithms")["algorithms"].as_array().unwrap() {
        let name = algorithm["name"].as_str().unwrap();
        for option in algorithm["options"].as_array().unwrap() {
            let (good, bad) = match option["type"].as_str().unwrap() {
                "boolean" => (json!(true), json!(1)),
                "choice" => (option["choices"][0].clone(), json!("other")),
                _ => (option["minimum"].clone(), json!(2.0 * option["maximum"].as_f64().unwrap() + 1.0)),
            };
            let key = option["key"].as_str().unwrap();
            // The options are checked before the problem is looked for.
            let is_refused = |value: Value| {
                sandbox
                    .run(&format!("solve missing --algorithm {name} --set {name}.{key}={value}"))
                    .err
                    .contains("--set")
            };
            assert!(!is_refused(good) && is_refused(bad), "{name} {option}");
        }
    }
}

#[test]
fn everyone_is_tested_against_the_baseline_on_the_seeds_that_are_asked_for() {
    let sandbox = Sandbox::new();
    let compare =
        format!("compare {TOWN} --algorithm greedy,sa,dts --seeds 6 --first-seed 101 --work 1e8 --baseline");
    let results = sandbox.json(&format!("{compare} Greedy"));
    let pairs: Vec<_> =
        results["pairs"].as_array().unwrap().iter().map(|pair| [&pair["first"], &pair["second"]]).collect();
    assert_eq!(json!(pairs), json!([["sa", "greedy"], ["dts", "greedy"]]));
    assert_eq!(
        results["verdicts"][0],
        "builtin:city: greedy is the baseline. Significantly better: sa, dts."
    );
    let runs = sandbox.read("results/runs.csv");
    assert!(runs.contains(",sa,101,") && runs.contains(",sa,106,") && runs.lines().count() == 19);
    sandbox.run(&format!("{compare} gredy")).expect(2, "--baseline: unknown contestant \"gredy\"");
}

#[test]
fn a_list_of_migration_settings_makes_a_contestant_of_each() {
    let sandbox = Sandbox::new();
    let set_up = "island = [{ algorithm = \"dts\", count = 2 }]\nmigration = { every = \"25%\", topology = [\"ring\", \"none\"] }";
    sandbox.write("pair.toml", format!("[[contestant]]\nname = \"pair\"\n{set_up}"));
    sandbox.ok(&format!("compare {TOWN} --config pair.toml --seeds 1 --work 2e7"));
    let details = sandbox.read("results/run-details.csv");
    let sent =
        |name: &str| details.lines().find(|row| row.contains(name)).unwrap().split(',').nth(4).unwrap();
    assert!(sent("pair topology=ring") != "0" && sent("pair topology=none") == "0", "{details}");
}

#[test]
fn the_expected_running_time_counts_the_work_of_runs_that_miss() {
    let sandbox = Sandbox::new();
    let compare = format!("compare {TOWN} --algorithm descent --seeds 5 --work 3e7");
    let median = sandbox.json(&format!("{compare} --out free"))["summary"][0]["median"].clone();
    let targets = &sandbox.json(&format!("{compare} --target {median}"))["targets"][0];
    let runs = sandbox.read("results/runs.csv");
    let column = |place: usize| {
        runs.lines().skip(1).map(move |row| row.split(',').nth(place).unwrap().parse::<f64>().unwrap())
    };
    let reached = column(4).filter(|&value| Some(value) <= median.as_f64()).count() as f64;
    assert!(reached < 5.0 && targets["reached_share"] == reached / 5.0, "{targets}");
    assert_eq!(targets["expected_work"].as_f64(), Some((column(7).sum::<f64>() / reached).round_ties_even()));
    assert!(sandbox.read("results/report.html").contains("counted work"));
}

#[test]
fn results_of_another_version_are_marked_once_they_are_mixed_with_new_ones() {
    let sandbox = Sandbox::new();
    let old = "village_greedy_5f85bc84_1.json";
    sandbox.write(
        &format!("results/runs/{old}"),
        std::fs::read(repository(&format!("tests/fixtures/comparison-1/{old}"))).unwrap(),
    );
    let compare = "compare @/tests/fixtures/village.scen --algorithm greedy --work 1e6 --seeds";
    assert!(!sandbox.ok(&format!("{compare} 1")).out.contains("mix versions"));
    let printed = sandbox.ok(&format!("{compare} 3")).out;
    assert!(
        printed.contains("mix versions of freqplan: 1 run from 0.1.0 (greedy), and 2 runs from"),
        "{printed}"
    );
    assert!(sandbox.read("results/run-details.csv").contains("village,greedy,1,0.1.0,,,\n"));
}
