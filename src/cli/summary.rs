//! What `solve` and `resume` say about a run.

use std::fmt::Write;
use std::path::Path;

use serde_json::{Map, Value, json};

use crate::island::{Budget, IslandReport, Outcome, Run, run_file};
use crate::model::Problem;
use crate::report::Audit;
use crate::report::figures::{number, score_json, score_text};

pub fn opening(run: &Run) -> String {
    let budget = match run.config.budget {
        Budget::Time(time) => {
            humantime::format_duration(std::time::Duration::from_millis(time.as_millis() as u64)).to_string()
        }
        Budget::Work(work) => format!("{:e} work", work as f64),
    };
    let (problem, config) = (&run.problem, &run.config);
    let ranks = Some(run.host.cluster.size())
        .filter(|&ranks| ranks > 1)
        .map(|ranks| format!(" of each of {ranks} ranks"));
    format!(
        "{}: {} transmitters, minimising {} for {budget}; {} islands on {} threads{} ({}), seed {}",
        problem.name,
        problem.transmitters(),
        problem.objective,
        config.islands.len(),
        config.thread_count(),
        ranks.unwrap_or_default(),
        run.isa().name(),
        config.seed
    )
}

pub fn text(outcome: &Outcome, plan: Option<&Path>) -> String {
    let mut text = score_text(&outcome.score);
    let bound = outcome.lower_bound.filter(|_| outcome.score.feasible()).map(|bound| match outcome.optimal {
        true => format!("{bound:.6} (optimal)"),
        false => format!(
            "{bound:.6} (gap {:.2}%)",
            100.0 * (outcome.score.value - bound).to_f64() / outcome.score.value.to_f64()
        ),
    });
    let found_by =
        outcome.found_by.map(|index| format!("island {index} ({})", outcome.islands[index].algorithm));
    let lines = [
        ("lower bound", bound),
        (
            "stopped",
            Some(format!(
                "{}, after {:.2} s and {:.2e} work",
                outcome.stop_reason, outcome.seconds, outcome.work as f64
            )),
        ),
        ("seed", Some(outcome.config.seed.to_string())),
        ("found by", found_by.or(Some("the plan that the run started from".into()))),
        ("plan", plan.map(|path| path.display().to_string())),
    ];
    for (label, value) in lines.into_iter().filter_map(|(label, value)| Some((label, value?))) {
        let _ = writeln!(text, "{label:<16} {value}");
    }
    let _ = writeln!(
        text,
        "\nisland  algorithm   {:>14} {:>9} {:>6} {:>8} {:>6}",
        "best", "work", "sent", "received", "used"
    );
    for (index, island) in outcome.islands.iter().enumerate() {
        let IslandReport {
            algorithm,
            migrants_sent: sent,
            migrants_received: received,
            migrants_used: used,
            ..
        } = island;
        let (best, work) =
            (island.best.map_or("infeasible".into(), |best| format!("{best:.6}")), island.work as f64);
        let _ = writeln!(
            text,
            "{index:>6}  {algorithm:<11} {best:>14} {work:>9.2e} {sent:>6} {received:>8} {used:>6}"
        );
    }
    text
}

/// Why there is no feasible plan. What is proven is kept apart from what was only not found.
pub fn diagnosis(problem: &Problem, outcome: &Outcome) -> String {
    const SHOWN: usize = 8;
    if let Some(proof) = &outcome.proof {
        return format!("error: proven impossible: {proof}");
    }
    let mut lines = vec![
        "error: no feasible plan found; one may still exist, so more time may help. The best one breaks:"
            .to_string(),
    ];
    lines.extend(
        Audit::new(problem, &outcome.plan)
            .faults(SHOWN.min(outcome.score.hard_violations as usize))
            .iter()
            .map(|fault| format!("  {fault}")),
    );
    lines.extend(
        (!outcome.stubborn.is_empty()).then(|| "The rules that stayed broken longest are between:".into()),
    );
    for (trxs, share) in outcome.stubborn.iter().take(SHOWN) {
        let names: Vec<String> =
            trxs.iter().map(|&trx| format!("{:?}", problem.cell(problem.locate(trx).0).name)).collect();
        lines.push(format!("  {} ({:.0}% of the time)", names.join(" and "), 100.0 * share));
    }
    lines.join("\n")
}

/// `origin` says how the problem was named and read.
pub fn json(outcome: &Outcome, origin: &Map<String, Value>, plan: Option<&Path>) -> Value {
    let island = |island: &IslandReport| {
        json!({
            "algorithm": island.algorithm,
            "best": island.best.map(number),
            "work": island.work,
            "migrants_sent": island.migrants_sent,
            "migrants_received": island.migrants_received,
            "migrants_used": island.migrants_used,
            "failure": island.failure,
        })
    };
    let config: Map<_, _> = origin.clone().into_iter().chain(run_file::describe(&outcome.config)).collect();
    let run = [
        ("lower_bound", json!(outcome.lower_bound.map(number))),
        ("optimal", json!(outcome.optimal)),
        ("stop_reason", json!(outcome.stop_reason)),
        ("seconds", json!(outcome.seconds)),
        ("work", json!(outcome.work)),
        ("seed", json!(outcome.config.seed)),
        ("version", json!(env!("CARGO_PKG_VERSION"))),
        ("plan", json!(plan.map(|path| path.display().to_string()))),
        ("found_by", json!(outcome.found_by)),
        ("proof", json!(outcome.proof)),
        ("config", config.into()),
        ("islands", outcome.islands.iter().map(island).collect()),
    ];
    score_json(&outcome.score).into_iter().chain(run.map(|(key, value)| (key.into(), value))).collect()
}
