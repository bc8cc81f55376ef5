//! The formats in which benchmark problems are published.

pub mod cap;
pub mod celar;
pub mod col;
pub mod ctr;
pub mod scanner;
pub mod scenario;
mod separations;

pub use self::scenario::scenario_text;
pub use self::separations::Separations;
