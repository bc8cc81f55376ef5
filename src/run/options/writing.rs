//! Writes options as a run file.

use serde_json::{Map, Value};

use crate::error::joined;
use crate::format::keys::string_text;

/// The TOML for what [`SolveOptions::describe`](super::SolveOptions::describe) gives. The `toml` crate would refuse a
/// seed beyond 2^63, and give each number of a topology its own line.
pub fn run_file_text(options: &Map<String, Value>) -> String {
    let (mut keys, mut tables) = (String::new(), String::new());
    for (key, value) in options {
        match value {
            Value::Object(table) => tables += &format!("\n[{key}]\n{}", run_file_text(table)),
            Value::Array(list) if list.first().is_some_and(Value::is_object) => {
                let each = list.iter().filter_map(Value::as_object);
                tables.extend(each.map(|table| format!("\n[[{key}]]\n{}", run_file_text(table))));
            }
            _ => keys += &format!("{key} = {}\n", inline(value)),
        }
    }
    keys + &tables
}

fn inline(value: &Value) -> String {
    match value {
        Value::String(text) => string_text(text),
        Value::Array(list) => format!("[{}]", joined(list.iter().map(inline), ", ")),
        _ => value.to_string().trim_end_matches(".0").into(),
    }
}
