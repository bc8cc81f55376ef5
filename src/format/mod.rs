//! Files to and from the model.

pub mod benchmark;
pub mod channels;
pub mod keys;
pub mod native;
pub mod output;
pub mod plan;
mod problem;
mod reading;
mod source;
pub mod spreadsheet;
pub mod table;
mod ties;

pub use self::benchmark::{Separations, scenario_text};
pub use self::native::write_native;
pub use self::output::{check_writable, make_folder, same_file, write_atomically};
pub use self::plan::{Replan, UnknownCells, plan_bytes, plan_text, read_plan};
pub use self::problem::read_problem;
pub use self::reading::{Format, Loaded, ReadOptions, Reading};
pub use self::source::{Source, count};
