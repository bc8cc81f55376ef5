//! What `solve` and `resume` say about a run.

use std::fmt::Write;

use crate::island::{Budget, IslandReport};
use crate::report::figures::score_text;
use crate::run::{Progress, Solution};

pub fn opening(progress: Progress, ranks: usize) -> String {
    let (problem, config) = (progress.problem(), progress.config());
    let budget = match config.budget {
        Budget::Time(time) => {
            humantime::format_duration(std::time::Duration::from_millis(time.as_millis() as u64)).to_string()
        }
        Budget::Work(work) => format!("{:e} work", work as f64),
    };
    let ranks = (ranks > 1).then(|| format!(" of each of {ranks} ranks"));
    format!(
        "{}: {} transmitters, minimising {} for {budget}; {} islands on {} threads{} ({}), seed {}",
        problem.name,
        problem.transmitters(),
        problem.objective,
        config.islands.len(),
        config.thread_count(),
        ranks.unwrap_or_default(),
        progress.instructions(),
        config.seed
    )
}

pub fn text(Solution { outcome, plan_file, .. }: &Solution) -> String {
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
        ("plan", plan_file.as_ref().map(|path| path.display().to_string())),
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
