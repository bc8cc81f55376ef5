//! What decides a run's result, as format 1 of its record spells it.
//!
//! A folder's records are compared with these key by key, so a spelling that changed would disown them. That is
//! why nothing here follows the model's own serialisation, or the summary's.

use serde_json::{Map, Value as Json, json};

use super::experiment::TestProblem;
use crate::algorithm::Value;
use crate::checkpoint::fingerprint;
use crate::island::{Budget, Interval, IslandConfig, RunConfig};
use crate::model::Objective;

pub fn of_problem(tested: &TestProblem, budget: Budget, threads: usize) -> Json {
    let objective = match tested.problem.objective {
        Objective::Interference => "interference",
        Objective::Violations => "violations",
        Objective::Span => "span",
        Objective::Highest => "highest",
        Objective::Order => "order",
        Objective::Unserved => "unserved",
    };
    let (budget, threads) = match budget {
        Budget::Time(time) => (json!(["time", format!("{}s", time.as_secs_f64())]), Some(threads)),
        Budget::Work(work) => (json!(["work", work]), None),
    };
    json!({
        "content": format!("{:08x}", fingerprint(&tested.problem)),
        "objective": objective,
        "budget": budget,
        "threads": threads,
        "target": tested.target.map(|target| target.to_string()),
    })
}

/// `adaptive` is that option as it was stated.
pub fn of_contestant(config: &RunConfig, adaptive: Option<bool>, threads: usize) -> Json {
    let every = match config.migration.every {
        Interval::Percent(percent) => format!("{percent}%"),
        Interval::Time(time) => format!("{}s", time.as_secs_f64()),
    };
    let topology = config.migration.topology;
    let mut settings = json!({
        "bound": config.bound,
        "adaptive": adaptive.unwrap_or(false),
        "migration": { "every": every, "topology": topology, "migrants": config.migration.migrants },
        "island": config.islands.iter().map(island).collect::<Json>(),
    });
    if config.islands.is_empty() {
        settings["default_mix_for_threads"] = threads.into();
        if adaptive == Some(false) {
            settings["fixed_shares"] = true.into();
        }
    }
    settings
}

fn island(island: &IslandConfig) -> Map<String, Json> {
    let value = |value: &Value| match value {
        Value::Flag(flag) => json!(flag),
        Value::Number(number) => json!(number),
        Value::Text(text) => json!(text),
    };
    let fixed = [("algorithm".into(), json!(island.algorithm)), ("share".into(), json!(island.share))];
    fixed
        .into_iter()
        .chain(island.window.stated().map(|(key, end)| (key, json!(end))))
        .chain(island.options.0.iter().map(|(key, option)| (key.clone(), value(option))))
        .collect()
}

/// The first key on which two settings differ. One that is missing counts as null.
pub fn difference<'a>(saved: &'a Json, wanted: &'a Json) -> Option<&'a String> {
    let mut keys = [wanted, saved].into_iter().filter_map(Json::as_object).flat_map(Map::keys);
    keys.find(|&key| saved[key] != wanted[key])
}
