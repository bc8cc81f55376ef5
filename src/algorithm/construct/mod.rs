//! Methods that build plan after plan from nothing.

mod backtrack;
mod grasp;
mod pattern;
mod sequential;
mod timetable;

pub use self::backtrack::Backtrack;
pub use self::grasp::Grasp;
pub use self::pattern::Pattern;
pub use self::sequential::Sequential;
pub use self::timetable::Timetable;
