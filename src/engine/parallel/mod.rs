//! One search on several threads.

mod bands;
mod team;

pub use self::bands::Band;
pub use self::team::Team;
