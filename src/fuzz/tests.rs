//! Runs each fuzz target on its samples in `tests/samples/`, and on seeded mutations of them.
//! An input that a fuzzer has found a fault with goes there too.

use std::path::Path;

use crate::engine::Rng;

const MUTATIONS: usize = 150;
const SPLICES: [&str; 16] = [
    "0",
    "-1",
    "1e9",
    "1e-18",
    "4294967295",
    "999999999999",
    "NaN",
    "\"",
    ",",
    ";",
    "\n",
    "-",
    "{",
    "[",
    "é",
    "\0",
];

fn mutate(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let start = rng.below(bytes.len());
    let end = bytes.len().min(start + rng.pick(&[0, 1, 1, 3, 20]));
    let replacement = match rng.below(5) {
        0 => Vec::new(),
        1 => vec![rng.below(256) as u8; end - start],
        2 => bytes[rng.below(bytes.len())..].iter().copied().take(rng.below(30)).collect(),
        _ => rng.pick(&SPLICES).into(),
    };
    bytes.splice(start..end, replacement);
}

fn survives(name: &str, target: fn(&[u8])) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name);
    let samples: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!samples.is_empty());
    for path in samples {
        let (sample, rng) = (std::fs::read(&path).unwrap(), &mut Rng::new(1, 0));
        for round in 0..=MUTATIONS {
            let mut input = sample.clone();
            let edits = if round == 0 { 0 } else { 1 + (round - 1) % 3 };
            (0..edits).for_each(|_| mutate(&mut input, rng));
            let outcome = std::panic::catch_unwind(|| target(&input));
            assert!(outcome.is_ok(), "{}, round {round}: {}", path.display(), input.escape_ascii());
        }
    }
}

#[test]
fn no_mutation_of_a_problem_panics() {
    survives("problem", super::problem);
}

#[test]
fn no_mutation_of_a_plan_panics() {
    survives("plan", super::plan);
}

#[test]
fn no_mutation_of_a_channel_list_panics() {
    survives("channel_list", super::channel_list);
}

#[test]
fn no_mutation_of_a_run_file_panics() {
    survives("run_file", super::run_file);
}

#[test]
fn no_mutation_of_a_checkpoint_panics() {
    survives("checkpoint", super::checkpoint);
}

#[test]
fn no_mutation_of_a_workbook_panics() {
    survives("workbook", super::workbook);
}

#[test]
fn no_mutation_of_settings_panics() {
    survives("settings", super::settings);
}

#[test]
fn no_mutation_of_a_record_panics() {
    survives("record", super::record);
}
