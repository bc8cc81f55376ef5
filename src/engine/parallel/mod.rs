//! One search on several threads.

mod bands;

pub use self::bands::Band;
