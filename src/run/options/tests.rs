use std::path::Path;

use super::declaration::ONE_BUDGET;
use super::*;
use crate::algorithm::Registry;
use crate::error::Result;
use crate::format::Source;
use crate::island::IslandConfig;

fn parse(text: &str) -> Result<SolveOptions> {
    let source = Source::from_bytes("run.toml".into(), text.into())?;
    SolveOptions::parse(&source, RunFile::at(Path::new("/night/run.toml"), &Registry::default()))
}

#[test]
fn every_option_is_in_the_manual() {
    let manual = include_str!("../../../docs/running.md");
    for key in SolveOptions::keys() {
        assert!(manual.contains(&format!("\n| `{key}` |")), "docs/running.md has no row for {key}");
    }
}

#[test]
fn every_group_names_declared_options() {
    for key in [&BUDGET[..], &READING, &SET_UP, RESUMING].concat() {
        assert!(SolveOptions::keys().any(|declared| declared == key), "{key}");
    }
}

#[test]
fn a_run_file_and_text_give_the_same_options_and_their_description_reads_back() {
    let from_file = parse(
        "problem = 'net'\ntime = '2m'\nseed = 18446744073709551615\nbound = false\nobjective = 'SPAN'\n\
         max_changes = 1e3\nchange_cost = 0.25\nonly = ['A,B', 'C']\nfrom = 'live.csv'",
    );
    let mut by_name = SolveOptions::default();
    for (key, text) in [
        ("problem", "/night/net"),
        ("time", "120"),
        ("seed", "18446744073709551615"),
        ("bound", "false"),
        ("objective", "span"),
        ("max_changes", "1000"),
        ("change_cost", "0.25"),
        ("only", "A,B"),
        ("only", "C"),
        ("from", "/night/live.csv"),
    ] {
        by_name.set(key, text).unwrap();
    }
    assert_eq!(from_file.unwrap(), by_name);
    let described: String =
        by_name.describe().iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
    assert_eq!(parse(&described).unwrap(), by_name);
    assert_eq!(
        by_name.set("sed", "1").unwrap_err().to_string(),
        "unknown option \"sed\" (did you mean \"seed\"?)"
    );
}

#[test]
fn a_budget_replaces_either_kind_and_algorithms_replace_islands() {
    let base = parse("work = 5\nseed = 3\nalgorithm = 'ga'\n[[island]]\nalgorithm = 'dts'").unwrap();
    assert_eq!(base.islands(), ["dts", "ga"].map(IslandConfig::new));
    let merged = base.overridden_by(parse("time = 2\nalgorithm = 'sa'").unwrap());
    assert_eq!(merged, parse("time = 2\nseed = 3\nalgorithm = 'sa'").unwrap());
    assert_eq!(parse("time = 1\nwork = 1").unwrap_err().to_string(), format!("run.toml:2: {ONE_BUDGET}"));
}
