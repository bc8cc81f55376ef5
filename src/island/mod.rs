//! The island model: islands on worker threads, the plans that they trade, and the run as a whole.
//!
//! Only the default mix names any method. The rest asks the registry what an algorithm can do.

mod budget;
mod cluster;
mod config;
mod doubling;
mod elites;
mod fill;
#[expect(clippy::module_inception, reason = "the folder is the island model, and this is one island")]
mod island;
mod mail;
mod migration;
mod migration_log;
mod mix;
mod outcome;
mod play;
mod progress;
mod round;
mod run;
mod schedule;
mod setup;
mod shares;
mod status;
mod steering;
mod threads;
mod topology;
mod trace;
mod window;

pub use self::budget::{Budget, Interval, parse_duration, parse_work};
pub use self::cluster::Cluster;
pub use self::config::{
    Adjustment, IslandConfig, IslandSetting, MOST_ISLANDS, Migration, RunConfig, check_share, check_threads,
};
pub use self::island::Island;
pub use self::mail::{Emigrants, Migrant};
pub use self::migration_log::{Arrival, Flow, MigrationLog};
pub use self::outcome::{IslandReport, Outcome};
pub use self::play::Requests;
pub use self::progress::{RunProgress, StopReason};
pub use self::run::{Host, Run};
pub use self::setup::{compile, given_plan, spell_out};
pub use self::status::{Condition, IslandStatus};
pub use self::topology::Topology;
pub use self::trace::{Point, Trace};
pub use self::window::{ActiveWindow, WINDOW_KEYS};

#[cfg(test)]
mod tests;
