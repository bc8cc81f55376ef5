//! Methods that breed a population.

mod ga;
mod memetic;

pub use self::ga::Genetic;
pub use self::memetic::Memetic;
