//! Plan files: long or wide tables, and COST 259 assignments.
//!
//! Each format lists entries, and a [`Matching`](matching::Matching) then decides which transmitter each is for.

mod assignment;
mod bands;
mod code_columns;
mod file;
mod ignored_columns;
mod layout;
mod matching;
mod new_cells;
mod only;
mod output;
mod replan;
mod rewrite;
mod surplus;
mod tabular;
mod unknown_cells;

pub use self::bands::keep_bands;
pub use self::code_columns::code_columns;
pub use self::file::{Collector, read_plan};
pub use self::layout::CELL;
pub use self::matching::PlanFile;
pub use self::output::{
    Loss, plan_bytes, plan_text, rehearse_plan, render_plan, usual_extension, write_plan,
};
pub use self::replan::Replan;
pub use self::unknown_cells::UnknownCells;
