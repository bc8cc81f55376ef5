//! Methods that always make the best move, and forbid going back.

mod dts;
mod graded;
mod partial;
mod weighting;

pub use self::dts::DynamicTabu;
pub use self::graded::Graded;
pub use self::partial::Partial;
pub use self::weighting::Weighting;
