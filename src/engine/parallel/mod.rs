//! One search on several threads.

mod bands;
mod team;

pub use self::bands::SubBand;
pub use self::team::Team;
