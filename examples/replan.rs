//! Fits new sites into a live network with few retunes, prints progress, and cancels from another thread.
//!
//! Run it with `cargo run --release --example replan`.

use std::path::Path;
use std::thread;
use std::time::Duration;

use freqplan::{Control, Event, Problem, ReadOptions, SolveOptions, Solver};

fn main() -> freqplan::Result<()> {
    let network = Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/new-sites");
    let (problem, warnings) = Problem::read(&network, &ReadOptions::default())?;
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));

    let mut options = SolveOptions::default();
    options.from = Some(network.join("live.csv"));
    options.max_changes = Some(10);
    options.time = Some(Duration::from_secs(5));

    // This thread stands for a Stop button.
    let control = Control::default();
    let button = control.clone();
    thread::spawn(move || {
        thread::sleep(Duration::from_secs(2));
        button.cancel();
    });

    let mut shown = None;
    let solution =
        Solver::new(problem, options).controlled_by(&control).run_observed(|event| match event {
            Event::Progress(progress) if progress.best() != shown => {
                shown = progress.best();
                shown.inspect(|best| println!("{:3.0}%: {best:.4}", 100.0 * progress.fraction()));
            }
            Event::Warning(warning) => eprintln!("warning: {warning}"),
            _ => {}
        })?;

    let (score, reason) = (solution.outcome.score, solution.outcome.stop_reason);
    println!(
        "interference {:.4} with {} retunes, stopped as {reason}",
        score.value,
        score.changes.unwrap_or(0)
    );
    solution.diagnosis().inspect(|diagnosis| eprintln!("{diagnosis}"));
    Ok(())
}
