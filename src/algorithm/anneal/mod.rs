//! Methods that cool.

mod codes;
mod custom;
mod cycle;
mod lns;
mod population;
mod preview;
mod probe;
mod range;
mod retune;
mod round;
mod sa;
mod schedule;
mod selection;
mod upgrade;

pub use self::codes::Coder;
pub use self::custom::{Anneal, Sliding};
pub use self::cycle::ThermalCycle;
pub use self::lns::Regions;
pub use self::population::{Population, saturation_work};
pub use self::range::TemperatureRange;
pub use self::retune::Retuner;
pub use self::round::{SchedulePoint, Turn, round_work, rounds_in_budget};
pub use self::sa::Annealer;
pub use self::schedule::{AnnealSchedule, WORKERS};
pub use self::selection::{Candidates, ReplicaCopy, Replicas, Selection};
