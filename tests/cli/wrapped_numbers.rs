//! The objective `highest` where ARFCNs wrap round, so that channel 1023 lies below channel 0.

use crate::sandbox::Sandbox;

/// Transmitters that have to be ten channels apart, from 975 up.
fn extended_band(demand: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    let manifest = "numbering = \"arfcn\"\nchannels = \"975-1023, 0-124\"\nobjective = \"highest\"\n\
                    cells = \"cells.csv\"\n[separation]\nco_cell = 10";
    sandbox.write("problem.toml", manifest).write("cells.csv", format!("cell,demand\nHill,{demand}"));
    sandbox
}

#[track_caller]
fn assert_no_negative_number(text: &str) {
    let mut words = text.split([' ', ',', '>', '<', ':', '[', '"', '\n']);
    let negative = words.find(|word| word.parse::<f64>().is_ok_and(|number| number < 0.0));
    assert_eq!(negative, None, "{text}");
}

#[test]
fn every_command_gives_the_number_of_the_channel() {
    let sandbox = extended_band(3);
    let solve = "solve . --work 1e5 --threads 1 --trace trace.csv --report run.html --checkpoint run.ckpt";
    let summary = sandbox.json(solve);
    assert_eq!([&summary["value"], &summary["lower_bound"], &summary["islands"][0]["best"]], [995; 3]);
    for command in [solve, "check . plan.csv", "diff . plan.csv plan.csv", "bound .", "status run.ckpt"] {
        for text in [sandbox.ok(command).out, sandbox.json(command).to_string()] {
            assert!(text.contains("995"), "{command}: {text}");
            assert_no_negative_number(&text);
        }
    }
    assert!(sandbox.read("trace.csv").contains(",995,") && !sandbox.read("run.html").contains(">-"));
}

#[test]
fn a_target_is_a_channel_and_is_judged_by_its_frequency() {
    let reaches = |demand, target| {
        let solve = format!("solve . --work 1e5 --algorithm greedy --no-bound --target {target}");
        extended_band(demand).json(&solve)["stop_reason"] == "target"
    };
    // Three transmitters reach up to channel 995, and six to channel 1.
    assert_eq!([reaches(3, 995), reaches(3, 994), reaches(3, 0)], [true, false, true]);
    assert_eq!([reaches(6, 1), reaches(6, 1023)], [true, false]);
}

#[test]
fn a_comparison_ranks_by_frequency() {
    let sandbox = extended_band(3);
    let compare = "compare . --algorithm greedy,descent --seeds 2 --work 1e5 --out results";
    assert_no_negative_number(&sandbox.ok(compare).out);
    for entry in std::fs::read_dir(sandbox.path("results/runs")).unwrap() {
        let path = entry.unwrap().path();
        let text = std::fs::read_to_string(&path).unwrap();
        assert_no_negative_number(&text);
        if text.contains("\"contestant\":\"greedy\",\"seed\":1") {
            std::fs::write(path, text.replace("\"value\":\"995\"", "\"value\":\"1\"")).unwrap();
        }
    }
    assert_no_negative_number(&sandbox.ok(compare).out);
    let summary = sandbox.read("results/summary.csv");
    assert!(summary.contains(",greedy,1.00,995,1010,1010,1,"), "{summary}");
    assert!(!sandbox.read("results/report.html").contains(">-"));

    // Earlier versions kept no word of the numbering.
    let folder = extended_band(6);
    folder.ok(compare);
    std::fs::remove_file(folder.path("results/runs/outline.toml")).unwrap();
    assert_eq!(
        folder.json("compare --report-only --analysis-target 1023")["targets"][0]["reached_share"],
        0.0
    );
}
