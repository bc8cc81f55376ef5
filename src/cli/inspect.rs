//! `info`, `bound` and `algorithms`.

use std::fmt::Write;

use serde_json::{Value, json};

use super::args::{BoundArgs, Inspect, Json};
use super::output::Console;
use super::output::DONE;
use crate::algorithm::Registry;
use crate::bound::conflict_rules;
use crate::error::{Error, Result};
use crate::island::Budget;
use crate::model::{Hold, LargeSite, Problem};
use crate::report::BoundSummary;
use crate::report::figures::{estimate_row, labelled, number};

pub fn info(args: &Inspect, console: Console) -> Result<u8> {
    let loaded = args.problem.load(console)?;
    let problem = &loaded.problem;
    let Pairs { hard, exact, soft, related } = Pairs::count(problem);
    let transmitters = problem.transmitters() as f64;
    let density = related as f64 / (transmitters * (transmitters - 1.0) / 2.0).max(1.0);
    let channels = problem.spectrum.listed.as_ref().map(|listed| listed.as_slice().len());
    let fields = [
        ("name", json!(problem.name)),
        ("assign", json!(problem.codes.map_or("channels", |codes| codes.kind.name()))),
        ("sites", json!(problem.sites().len())),
        ("cells", json!(problem.cells.len())),
        ("transmitters", json!(problem.transmitters())),
        ("channels", json!(channels)),
        ("hard_pairs", json!(hard)),
        ("exact_pairs", json!(exact)),
        ("soft_rules", json!(soft)),
        ("products", json!(problem.count_all_products() as u64)),
        ("pinned", json!(problem.presets.iter().filter(|preset| preset.hold == Hold::Fixed).count())),
        ("density", number(format_args!("{density:.4}"))),
        ("objective", json!(problem.objective)),
        ("reason", json!(loaded.reason)),
        ("estimated", json!(problem.estimated)),
    ];
    if args.output.json {
        return console.print_json(&fields.into_iter().collect()).map(|()| DONE);
    }
    let labels = fields.clone().map(|(key, _)| key.replace('_', " "));
    let show = |value: Value| match value {
        Value::String(text) => text,
        Value::Null => "unlimited".into(),
        Value::Bool(flag) => if flag { "yes" } else { "no" }.into(),
        other => other.to_string(),
    };
    console
        .print(&labelled(labels.iter().map(String::as_str).zip(fields.map(|(_, value)| show(value)))))
        .map(|()| DONE)
}

/// Pairs of transmitters, by the rules on them.
#[derive(Default)]
struct Pairs {
    hard: u64,
    exact: u64,
    soft: u64,
    /// With any rule at all.
    related: u64,
}

impl Pairs {
    fn count(problem: &Problem) -> Self {
        let on_large_sites = problem.large_sites().iter().map(LargeSite::plain_pairs).sum();
        let mut pairs = Self { hard: on_large_sites, related: on_large_sites, ..Self::default() };
        let rules = problem.rules().without_large_sites();
        // A pair can have several hard rules, such as a least and a greatest separation.
        let mut last_hard = None;
        rules.as_stated().for_each(&mut |rule| match rule.requirement {
            requirement if requirement.duplex_distance().is_some() => pairs.exact += rule.pair_count(),
            requirement if requirement.is_hard() => {
                let ends = Some((rule.a.start, rule.b.start));
                pairs.hard +=
                    if std::mem::replace(&mut last_hard, ends) == ends { 0 } else { rule.pair_count() };
            }
            _ => pairs.soft += rule.pair_count(),
        });
        let mut last = None;
        rules.all_hard().for_each(&mut |rule| {
            let ends = Some((rule.a.start, rule.b.start));
            pairs.related += if std::mem::replace(&mut last, ends) == ends { 0 } else { rule.pair_count() };
        });
        pairs
    }
}

pub fn bound(args: &BoundArgs, console: Console) -> Result<u8> {
    let problem = args.problem.load(console)?.problem;
    let budget = args.time.map(Budget::Time).or(args.work.map(Budget::Work));
    let summary = BoundSummary::new(&problem, budget, &false.into())?;
    if args.output.json {
        console.print(&(summary.to_json() + "\n"))?;
    }
    let bound = summary.bound.map_err(|proof| {
        let lines = [vec![proof.to_string()], conflict_rules(&problem, proof.conflict())].concat();
        problem.with_way_out(Error::impossible(lines.join("\n  ")))
    })?;
    if !args.output.json {
        let rows = [
            ("objective", problem.objective.to_string()),
            ("lower bound", problem.written_value(bound.value).to_string()),
            ("method", bound.method),
        ];
        console.print(&labelled(rows.into_iter().chain(estimate_row(problem.estimated))))?;
    }
    Ok(DONE)
}

pub fn algorithms(args: &Json, registry: &Registry, console: Console) -> Result<u8> {
    if args.json {
        return console.print(&(registry.to_json() + "\n")).map(|()| DONE);
    }
    let mut text = String::new();
    for entry in registry.entries() {
        let _ = writeln!(text, "{}: {}", entry.name, entry.about);
        for setting in entry.settings {
            let default = setting.default().map_or("auto".into(), |value| value.to_string());
            let _ = writeln!(
                text,
                "    {} = {default}\n        {}. Takes {}.",
                setting.key,
                setting.help,
                setting.range()
            );
        }
        text.push('\n');
    }
    console.print(&text).map(|()| DONE)
}
