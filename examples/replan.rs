//! Improves a live plan with few retunes, prints progress, and cancels from another thread.
//!
//! Run it with `cargo run --release --example replan`.

use std::thread;
use std::time::Duration;

use freqplan::{Control, Event, Problem, ReadOptions, SolveOptions, Solver};

fn main() -> freqplan::Result<()> {
    let (problem, _warnings) = Problem::read("builtin:city", &ReadOptions::default())?;

    // A hasty plan stands in for the live one. For a plan in a file, set `options.from`.
    let mut hasty = SolveOptions::default();
    (hasty.work, hasty.seed) = (Some(100_000), Some(1));
    let live = Solver::new(problem.clone(), hasty).run()?.outcome;
    println!("the live plan has interference {:.4}", live.score.value);

    // This thread stands in for a Stop button.
    let control = Control::default();
    let button = control.clone();
    thread::spawn(move || {
        thread::sleep(Duration::from_secs(3));
        button.cancel();
    });

    let mut options = SolveOptions::default();
    options.max_changes = Some(40);
    options.time = Some(Duration::from_secs(10));
    let solver = Solver::new(problem, options).start_from(live.plan).controlled_by(&control);

    let mut shown = None;
    let solution = solver.run_observed(|event| match event {
        Event::Progress(progress) if progress.best() != shown => {
            shown = progress.best();
            shown.inspect(|best| println!("{:3.0}%: {best:.4}", 100.0 * progress.fraction()));
        }
        Event::Warning(warning) => eprintln!("warning: {warning}"),
        _ => {}
    })?;

    let (score, reason) = (solution.outcome.score, solution.outcome.stop_reason);
    let retunes = score.changes.unwrap_or(0);
    println!("interference {:.4} after {retunes} retunes, stopped as {reason}", score.value);
    Ok(())
}
