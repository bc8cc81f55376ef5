//! Methods that cool.

mod codes;
mod cycle;
mod foothold;
mod lns;
mod population;
mod preview;
mod probe;
mod range;
mod sa;
mod schedule;
mod sharing;
mod sliding;
mod upgrade;

pub use self::codes::Coder;
pub use self::cycle::ThermalCycle;
pub use self::lns::Regions;
pub use self::population::Population;
pub use self::range::TemperatureRange;
pub use self::sa::Annealer;
pub use self::schedule::{AnnealSchedule, Moment, WORKERS, round_work, rounds_in_budget};
pub use self::sharing::{Candidates, Newcomer, Selection};
pub use self::sliding::{Anneal, Sliding};
