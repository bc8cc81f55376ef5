//! Builds a problem in code, and solves it.
//!
//! Run it with `cargo run --release --example build_and_solve`.

use freqplan::{Budget, Cell, Channel, Distance, ProblemBuilder, Registry, Requirement, RunConfig};

fn main() -> freqplan::Result<()> {
    let mut builder = ProblemBuilder::new((1..=8).map(Channel::whole));
    builder.separations(Distance::whole(3), Distance::whole(2));
    let north = builder.cell(Cell::new("Church-N", 2).on_site("Church"))?;
    let south = builder.cell(Cell::new("Church-S", 2).on_site("Church"))?;
    let mill = builder.cell(Cell::new("Mill", 3))?;
    builder.relate(
        mill,
        north,
        Requirement::Interference { co: "0.4".parse()?, adjacent: "0.05".parse()? },
    )?;
    builder.relate(
        mill,
        south,
        Requirement::Interference { co: "0.1".parse()?, adjacent: "0.01".parse()? },
    )?;
    let problem = builder.build()?;

    let mut config = RunConfig::default();
    config.budget = Budget::Work(100_000_000);
    let outcome = freqplan::solve(&problem, &config, &Registry::default())?;
    for (cell, trx, channel) in outcome.plan.rows(&problem) {
        println!("{cell} {trx}: {}", channel.expect("a solved plan is complete"));
    }
    println!("interference {}, stopped as {}", outcome.score.value, outcome.stop_reason);
    Ok(())
}
