//! The commands, flags, options and JSON fields that scripts rely on. More may be added, and none may go.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::fixtures;
use crate::sandbox::Sandbox;

#[test]
fn every_command_has_every_flag_that_it_had() {
    for line in include_str!("fixtures/flags.txt").lines() {
        let (command, flags) = line.split_once(':').unwrap();
        let help = Sandbox::new().ok(&format!("{command} --help")).out;
        let declarations = help.lines().map(str::trim_start).filter(|line| line.starts_with('-'));
        let words = declarations.flat_map(|line| line.split([' ', ',']).take(3));
        let declared: BTreeSet<&str> = words.collect();
        for flag in flags.split_whitespace() {
            assert!(declared.contains(flag), "{command} has lost {flag}");
        }
    }
}

#[test]
fn every_method_has_every_option_that_it_had() {
    let listing = Sandbox::new().json("algorithms");
    for line in include_str!("fixtures/options.txt").lines() {
        let mut words = line.split(' ');
        let name = words.next().unwrap();
        let method = listing["algorithms"].as_array().unwrap().iter().find(|method| method["name"] == name);
        let options = method.unwrap_or_else(|| panic!("{name} is gone"))["options"].as_array().unwrap();
        for key in words {
            assert!(options.iter().any(|option| option["key"] == key), "{name} has lost {key}");
        }
    }
}

/// Adds the path of each field, both alone and with its type.
fn collect_fields(value: &Value, path: &str, fields: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "boolean",
        Value::Number(_) => "number",
        Value::String(_) => "text",
        Value::Array(items) => {
            items.iter().for_each(|item| collect_fields(item, &format!("{path}[]"), fields));
            "list"
        }
        Value::Object(items) => {
            items.iter().for_each(|(key, item)| collect_fields(item, &format!("{path}.{key}"), fields));
            "object"
        }
    };
    fields.extend([path.into(), format!("{path}: {kind}")]);
}

#[test]
fn every_json_field_is_there_with_its_type() {
    let sandbox = fixtures();
    for block in include_str!("fixtures/fields.txt").split("$ ").skip(1) {
        let (command, expected) = block.split_once('\n').unwrap();
        let mut fields = BTreeSet::new();
        collect_fields(&sandbox.run(&format!("{command} --json")).json(), "", &mut fields);
        let lost: Vec<&str> = expected.lines().filter(|&field| !fields.contains(field)).collect();
        assert!(lost.is_empty(), "{command} has lost {lost:?}");
    }
}
