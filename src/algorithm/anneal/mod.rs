//! Methods that cool.

mod lns;
mod population;
mod probe;
mod range;
mod sa;
mod schedule;
mod sliding;

pub use self::lns::Regions;
pub use self::range::TemperatureRange;
pub use self::sa::Annealer;
pub use self::schedule::AnnealSchedule;
pub use self::sliding::{Anneal, Sliding};
