//! The targets for what describes a run, and for what a run stores.

use std::path::Path;
use std::time::Duration;

use serde_json::{Map, Value};

use super::VILLAGE;
use super::problems::exercise;
use crate::algorithm::Registry;
use crate::checkpoint::Checkpoint;
use crate::compare::{CompareOptions, Experiment};
use crate::format::Source;
use crate::island::{Budget, RunConfig};
use crate::run::SolveOptions;
use crate::run::options::RunFile;

/// The input is a run file, for `solve` and for `compare`.
pub fn run_file(input: &[u8]) {
    let (registry, path) = (Registry::default(), Path::new("nowhere/run.toml"));
    if let Ok(source) = Source::from_bytes("run.toml".into(), input.into()) {
        let _ = SolveOptions::parse(&source, RunFile::at(path, &registry));
        let _ = CompareOptions::parse(&source.name, &source.text, &registry);
    }
}

/// Each line of the input is what follows a `--set`.
pub fn settings(input: &[u8]) {
    let (registry, mut options) = (Registry::default(), SolveOptions::default());
    for (key, text) in String::from_utf8_lossy(input).lines().filter_map(|line| line.split_once('=')) {
        let _ = options.adjust(key, text, &registry);
    }
    let _ = options.config(&registry);
}

/// The input is a checkpoint. It is also tried with its checksum put right, or no change would get past that.
pub fn checkpoint(input: &[u8]) {
    let content = &input[..input.len().saturating_sub(4)];
    for bytes in [input, &[content, &crc32fast::hash(content).to_le_bytes()].concat()] {
        if let Ok(checkpoint) = Checkpoint::from_bytes(bytes) {
            exercise(&checkpoint.problem);
        }
    }
}

/// The input has fields that replace those in the record of one run of a comparison, which is then summed up again.
pub fn record(input: &[u8]) {
    let Ok(fields) = serde_json::from_slice::<Map<String, Value>>(input) else { return };
    let (folder, registry) = (tempfile::tempdir().expect("a temporary folder"), Registry::default());
    // The curves go by work or by the clock, as the budget does.
    let budget =
        if input.len().is_multiple_of(2) { Budget::Work(1) } else { Budget::Time(Duration::from_nanos(1)) };
    let experiment = Experiment::new(budget, 1)
        .problem("village", VILLAGE.clone())
        .contestant("first", RunConfig::default())
        .contestant("second", RunConfig::default());
    experiment.run(folder.path(), &registry).expect("a sound experiment");

    let runs = std::fs::read_dir(folder.path().join("runs")).expect("the folder of runs").flatten();
    let path = runs.map(|run| run.path()).filter(|path| path.extension() == Some("json".as_ref())).min();
    let path = path.expect("a record");
    let mut record: Map<String, Value> =
        serde_json::from_slice(&std::fs::read(&path).expect("a readable record")).expect("a sound record");
    record.extend(fields);
    std::fs::write(path, Value::from(record).to_string()).expect("a writable record");
    let _ = experiment.run(folder.path(), &registry);
}
