//! Worker threads, migration, the run as a whole, and checkpoints.

mod checkpoint;
mod cluster;
mod config;
mod effort;
mod emigrants;
mod host;
#[expect(clippy::module_inception, reason = "the folder is the island model, and this is one island")]
mod island;
mod launcher;
mod ledger;
mod mailbox;
mod migration;
mod mix;
mod outcome;
mod play;
mod round;
mod run;
mod schedule;
mod selection;
mod setup;
mod stages;
mod stint;
mod threads;
mod trace;
mod traffic;

pub use self::checkpoint::{Checkpoint, Destinations, Glance, fingerprint};
pub use self::cluster::Cluster;
pub use self::config::{
    Budget, Interval, IslandConfig, MOST_ISLANDS, Migration, RunConfig, Topology, check_share, check_threads,
    parse_duration, parse_work,
};
pub use self::host::Host;
pub use self::island::{Condition, Standing};
pub use self::ledger::Ledger;
pub use self::outcome::{IslandReport, Outcome, StopReason};
pub use self::play::Requests;
pub use self::run::Run;
pub use self::stint::{STINT_KEYS, Stint};
pub use self::trace::{Point, Trace};
pub use self::traffic::{Flow, Traffic};

#[cfg(test)]
mod tests;
