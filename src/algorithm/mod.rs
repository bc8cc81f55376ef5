//! The search methods, behind one trait. A method knows nothing of threads, clocks or other islands.

mod anneal;
mod baseline;
mod construct;
mod divide;
mod evolve;
mod exact;
mod method;
mod registry;
mod setting;
mod tabu;

pub use self::anneal::{
    Anneal, Candidates, ReplicaCopy, Replicas, Selection, Sliding, TemperatureRange, WORKERS, saturation_work,
};
pub use self::method::{Algorithm, SEARCHING, Sizes, Status};
pub use self::registry::{Entry, Method, Registry};
pub use self::setting::{Options, Setting, Value};
pub use self::tabu::Graded;
