//! What decides a run's result, as its record spells it.
//!
//! A folder's records are compared with these key by key, so a spelling that changed would disown them. That is
//! why nothing here follows the model's own serialisation, or the summary's.

use serde_json::{Map, Value as Json, json};

use super::problems::TestProblem;
use crate::algorithm::Value;
use crate::checkpoint::fingerprint;
use crate::error::quoted;
use crate::island::{Budget, Interval, IslandConfig, RunConfig};
use crate::model::Objective;

pub const THREADS: &str = "threads";
/// The islands that fill the threads, where there are several of those.
pub const FILLING: &str = "filling_of_threads";

pub fn of_problem(tested: &TestProblem, budget: Budget) -> Json {
    let objective = match tested.problem.objective {
        Objective::Interference => "interference",
        Objective::Violations => "violations",
        Objective::Span => "span",
        Objective::Highest => "highest",
        Objective::Order => "order",
        Objective::Unserved => "unserved",
        Objective::Changes => "changes",
    };
    let budget = match budget {
        Budget::Time(time) => json!(["time", format!("{}s", time.as_secs_f64())]),
        Budget::Work(work) => json!(["work", work]),
    };
    json!({
        "content": format!("{:08x}", fingerprint(&tested.problem)),
        "objective": objective,
        "budget": budget,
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
        THREADS: threads,
        "bound": config.bound,
        "adaptive": adaptive.unwrap_or(false),
        "migration": { "every": every, "topology": topology, "migrants": config.migration.migrants },
        "island": config.islands.iter().map(island).collect::<Json>(),
    });
    if config.islands.is_empty() && adaptive == Some(false) {
        settings["fixed_shares"] = true.into();
    }
    let filling: Vec<usize> =
        (0..config.islands.len()).filter(|&at| config.islands[at].fills_threads).collect();
    if threads > 1 && !filling.is_empty() {
        settings[FILLING] = filling.into();
    }
    settings
}

/// Format 1 has the threads of a timed run with the problem, and those of the default mix under a key of their own.
pub fn upgrade([problem, contestant]: &mut [Json; 2]) {
    let take = |settings: &mut Json, key| settings.as_object_mut()?.shift_remove(key);
    let stated = [take(problem, THREADS), take(contestant, "default_mix_for_threads")];
    if let Some((threads, contestant)) =
        stated.into_iter().flatten().find(Json::is_u64).zip(contestant.as_object_mut())
    {
        contestant.insert(THREADS.into(), threads);
    }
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

/// Says how the settings of `name` differ, leaving out the `ignored` keys. One that is missing counts as null.
pub fn difference(name: &str, saved: &Json, wanted: &Json, ignored: &[&str]) -> Option<String> {
    let mut keys = [wanted, saved].into_iter().filter_map(Json::as_object).flat_map(Map::keys);
    let key = keys.find(|&key| saved[key] != wanted[key] && !ignored.contains(&&**key))?;
    let [was, is] = if key == THREADS { ["were", "are"] } else { ["was", "is"] };
    Some(format!("the {key} of {} {was} {} and {is} now {}", quoted(name), saved[key], wanted[key]))
}
