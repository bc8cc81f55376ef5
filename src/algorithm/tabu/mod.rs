//! Methods that always make the best move, and forbid going back.

mod dts;
mod weighting;

pub use self::dts::DynamicTabu;
pub use self::weighting::Weighting;
