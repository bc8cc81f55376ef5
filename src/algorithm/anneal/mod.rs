//! Methods that cool.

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

pub use self::lns::Regions;
pub use self::range::TemperatureRange;
pub use self::sa::Annealer;
pub use self::schedule::{AnnealSchedule, WORKERS};
pub use self::sharing::{Candidates, Newcomer, Selection};
pub use self::sliding::{Anneal, Sliding};
