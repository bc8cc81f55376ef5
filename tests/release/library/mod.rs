//! A program that uses all of the release's public API. It needs nothing else from this test crate, so that it
//! also builds against the release itself.

mod method;
mod model;
mod runs;
mod traits;

use freqplan::{
    Budget, Cell, CellId, Channel, Cost, Distance, IslandConfig, ProblemBuilder, Requirement, RunConfig,
};

/// Five cells that all disturb each other, on three channels. Two pairs have to share, so the optimum is 2.
fn crowd() -> ProblemBuilder {
    let mut builder = ProblemBuilder::new((1..=3).map(Channel::whole));
    let cells: Vec<CellId> =
        (0..5).map(|name| builder.cell(Cell::new(name.to_string(), 1)).unwrap()).collect();
    for (index, &from) in cells.iter().enumerate() {
        for &to in &cells[..index] {
            builder
                .relate(from, to, Requirement::Interference { co: Cost::whole(1), adjacent: Cost::ZERO })
                .unwrap();
        }
    }
    builder.separations(Distance::whole(1), Distance::ZERO);
    builder
}

fn config(work: u64, islands: impl IntoIterator<Item = IslandConfig>) -> RunConfig {
    let mut config = RunConfig::default();
    (config.budget, config.threads) = (Budget::Work(work), Some(1));
    config.islands = islands.into_iter().collect();
    config
}
