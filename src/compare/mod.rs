//! Experiments and their statistics.
//!
//! Running and analysis meet only in the folder of results. The [`Runner`] saves a record of each run there, and
//! [`Experiment::report`] makes every table and figure from those records.

mod analysis;
mod best_known;
mod contestant;
mod experiment;
mod figures;
mod folder;
mod friedman;
mod latex;
mod options;
mod outline;
mod outside;
mod page;
mod problems;
mod process;
mod record;
mod report;
mod runner;
mod settings;
mod statistics;
mod tables;
mod variants;
mod verdicts;

pub use self::contestant::Contestant;
pub use self::experiment::Experiment;
pub use self::options::CompareOptions;
pub use self::outline::AnalysisTarget;
pub use self::problems::Entry;
pub use self::report::Comparison;
pub use self::runner::{Event, Runner, Shard};
