//! Worker threads, migration, the run as a whole, and checkpoints.

mod checkpoint;
mod cluster;
mod config;
mod effort;
mod launcher;
mod member;
mod mix;
mod outcome;
mod post;
mod round;
mod run;
mod schedule;
mod trace;

pub use self::checkpoint::{Checkpoint, Destinations, fingerprint};
pub use self::cluster::Cluster;
pub use self::config::{
    Budget, Interval, IslandConfig, MOST_ISLANDS, Migration, RunConfig, Topology, check_share, check_threads,
    parse_duration, parse_work,
};
pub use self::member::{Condition, Standing};
pub use self::outcome::{IslandReport, Outcome, StopReason};
pub use self::run::{Host, Requests, Run};
pub use self::trace::{Point, Trace};

#[cfg(test)]
mod tests;
