//! A run from start to end: what the library, the command line and comparisons all call.

mod control;
mod diagnosis;
mod files;
mod observer;
pub mod options;
mod schedules;
mod solution;
mod solver;
mod spectrum;
mod start;
mod status;
mod sweep;
mod ties;

pub use self::control::Control;
pub use self::observer::{Event, IslandProgress, Progress};
pub use self::options::SolveOptions;
pub use self::solution::Solution;
pub use self::solver::{Solver, solve};
pub use self::status::RunStatus;
pub use self::sweep::{Axes, Sweep};
