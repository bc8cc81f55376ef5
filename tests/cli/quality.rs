//! The quality guard: plans under a fixed amount of work must be no worse than the ceilings in `benches/quality.toml`.
//!
//! `scripts/quality.sh` runs it whole, and says which variables change what it runs.

use crate::data::data;
use crate::sandbox::{BINARY, Ran, Sandbox};

const SEEDS: u64 = 3;
/// The default mix depends on the threads, so their number is fixed.
const THREADS: usize = 2;
const DATA: &str = "DATA/";

#[derive(serde::Deserialize)]
struct Ceilings {
    case: Vec<Case>,
}

#[derive(serde::Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    name: String,
    generate: Option<String>,
    solve: String,
    ceiling: f64,
}

fn cases() -> Vec<Case> {
    toml::from_str::<Ceilings>(include_str!("../../benches/quality.toml")).unwrap().case
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

impl Case {
    fn needs_data(&self) -> bool {
        self.solve.contains(DATA)
    }

    /// Prints the results beside the ceiling, and returns whether their mean is within it. A plan that is not feasible
    /// counts as infinite. The checksum is of the plans, and shows whether a change has left them as they were.
    fn holds(&self, flags: &str, tuning: &str) -> bool {
        let (sandbox, binary) = (Sandbox::new(), variable("FREQPLAN_BINARY").unwrap_or(BINARY.into()));
        if let Some(recipe) = &self.generate {
            sandbox.ok(&format!("generate {recipe} --out generated"));
        }
        let problem =
            if self.needs_data() { self.solve.replace(DATA, &data("")) } else { self.solve.clone() };
        let mut checksum = crc32fast::Hasher::new();
        let value = |seed| {
            let arguments =
                format!("solve {problem} {flags} --seed {seed} --threads {THREADS} --out {seed}.csv --json");
            let ran = Ran::from(
                sandbox.program(&binary, &arguments).env("FREQPLAN_TUNING", tuning).output().unwrap(),
            );
            let value = ran.json()["value"].as_f64().unwrap();
            checksum.update(sandbox.read(&format!("{seed}.csv")).as_bytes());
            if ran.code == 0 { value } else { f64::INFINITY }
        };
        let seeds = variable("FREQPLAN_SEEDS").map_or(SEEDS, |seeds| seeds.parse().unwrap());
        let values: Vec<f64> = (1..=seeds).map(value).collect();
        let mean = values.iter().sum::<f64>() / values.len() as f64;
        let (Self { name, ceiling, .. }, checksum) = (self, checksum.finalize());
        let verdict = if mean <= *ceiling { "ok" } else { "WORSE" };
        println!(
            "{name:24} {mean:>12.4}  ceiling {ceiling:<8} {verdict:5}  plans {checksum:08x}  {values:.4?}"
        );
        mean <= *ceiling
    }
}

fn guard(needs_data: bool) {
    let [flags, tuning] =
        ["FREQPLAN_FLAGS", "FREQPLAN_TUNING"].map(|name| variable(name).unwrap_or_default());
    let cases: Vec<Case> = cases().into_iter().filter(|case| case.needs_data() == needs_data).collect();
    let worse: Vec<&str> =
        cases.iter().filter(|case| !case.holds(&flags, &tuning)).map(|case| &*case.name).collect();
    assert!(!cases.is_empty() && worse.is_empty(), "the plans have got worse on {worse:?}");
}

#[test]
fn generated_problems_are_within_their_ceilings() {
    guard(false);
}

#[test]
#[ignore = "needs FREQPLAN_DATA"]
fn benchmarks_are_within_their_ceilings() {
    guard(true);
}
