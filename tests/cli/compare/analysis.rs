//! Tables and figures from the runs that are there.

use super::{columns, triangle};
use crate::sandbox::Sandbox;

fn files(sandbox: &Sandbox, folder: &str) -> Vec<(String, String)> {
    let entries = std::fs::read_dir(sandbox.path(folder)).unwrap().map(Result::unwrap);
    let names =
        entries.filter(|entry| entry.path().is_file()).map(|entry| entry.file_name().into_string().unwrap());
    let mut files: Vec<_> =
        names.map(|name| (name.clone(), sandbox.read(&format!("{folder}/{name}")))).collect();
    files.sort();
    files
}

/// The text of a drawing, which has to be well-formed XML.
fn words(svg: &str) -> String {
    use quick_xml::events::Event;
    assert!(!svg.trim_end().replace('\n', "").contains(char::is_control) && !svg.contains("NaN"), "{svg}");
    let (mut reader, mut words) = (quick_xml::Reader::from_str(svg), String::new());
    loop {
        let before = reader.buffer_position() as usize;
        match reader.read_event().unwrap() {
            Event::Text(_) | Event::GeneralRef(_) => words += &svg[before..reader.buffer_position() as usize],
            Event::Eof => return quick_xml::escape::unescape(&words).unwrap().into(),
            _ => {}
        }
    }
}

#[test]
fn a_folder_alone_gives_the_same_report_or_one_with_another_target_and_baseline() {
    let sandbox = Sandbox::new();
    let problems = "{ path = 'builtin:philadelphia-6', name = '../P 6', best_known = 179 }, \
        { path = 'builtin:philadelphia-4', name = '..:p-6' }";
    let contestants =
        "{ algorithm = 'greedy', name = \"<b>&α\\u0007\" }, { algorithm = 'ga', population = [20, 10] }";
    sandbox.write(
        "run.toml",
        format!("seeds = 3\nwork = 1e7\nproblem = [{problems}]\ncontestant = [{contestants}]"),
    );
    sandbox.ok("compare --config run.toml");
    let written = || ["results", "results/figures", "results/runs"].map(|folder| files(&sandbox, folder));
    let before = written();
    let names: Vec<&str> = before[1].iter().map(|(name, _)| name.trim_end_matches(".svg")).collect();
    assert_eq!(
        names,
        ["convergence-P-6", "convergence-p-6-2", "critical-difference", "sweep-population", "time-to-target"]
    );
    for (name, svg) in &before[1] {
        assert_eq!(words(svg).contains("<b>&α"), !name.starts_with("sweep"), "{name}");
    }
    assert!(
        sandbox.read("results/summary.tex").contains("\\textless{}b\\textgreater{}\\&$\\alpha$  & 3/3 &")
    );

    // A curve ends at the summary's median, and so does a sweep, whose values rise.
    let medians = columns(&sandbox, "results/summary.csv", "median");
    let points = columns(&sandbox, "results/curves.csv", "figure,problem,contestant,x,y");
    let last =
        points.iter().rfind(|point| point.starts_with("convergence-P-6,../P 6,ga population=20,")).unwrap();
    assert!(last.ends_with(&format!(",{}", medians[1])), "{last}");
    let sweep: Vec<_> =
        points.iter().filter_map(|point| point.strip_prefix("sweep-population,../P 6,ga,")).collect();
    assert_eq!(sweep, [format!("10,{}", medians[2]), format!("20,{}", medians[1])]);

    sandbox.ok("compare --report-only");
    assert!(written() == before);

    let results = sandbox.json("compare --report-only --analysis-target 10000 --baseline ga%20population=10");
    assert!(results["pairs"].as_array().unwrap().iter().all(|pair| pair["second"] == "ga population=10"));
    assert_eq!(columns(&sandbox, "results/targets.csv", "target,reached_share"), ["10000,1.00"; 6]);
    assert_eq!(sandbox.json("compare --report-only --analysis-target 10%")["targets"][0]["target"], 196.9);
    assert!(written()[2] == before[2]);

    sandbox.write("results/figures/time-to-target.svg", before[1][4].1.replace("#0072b2", "red"));
    sandbox.run("compare --report-only").expect(0, "time-to-target.kept-1.svg");
}

#[test]
fn an_unfinished_comparison_is_reported_as_far_as_it_goes() {
    let sandbox = triangle();
    sandbox.run("compare --report-only").expect(2, "results: holds no runs");
    let compare =
        "compare triangle.col builtin:philadelphia-6 --algorithm greedy,descent --seeds 2 --work 1e5";
    for shard in [1, 2, 3] {
        sandbox.ok(&format!("{compare} --shard {shard}/4"));
    }
    sandbox.run(&format!("{compare} --report-only")).expect(0, "it has 6 of 8 runs");
    let expected = ["triangle,greedy", "triangle,descent", "builtin:philadelphia-6,greedy"];
    assert_eq!(columns(&sandbox, "results/summary.csv", "problem,contestant"), expected);
    sandbox.ok("compare --report-only --algorithm descent --seeds 1");
    assert_eq!(columns(&sandbox, "results/runs.csv", "problem,contestant,seed"), ["triangle,descent,1"]);

    // Folders that were merged by hand.
    sandbox.ok("compare triangle.col --algorithm greedy --first-seed 3 --seeds 1 --work 2e5 --out other");
    for (name, text) in files(&sandbox, "other/runs") {
        sandbox.write(&format!("results/runs/{name}"), text);
    }
    sandbox.run("compare --report-only").expect(2, "mixes runs of different settings: the budget");
}
