//! Which process wrote a checkpoint and when, from which to tell whether its run is alive.

use std::time::{Duration, SystemTime};

use serde::{Deserialize, Serialize};

/// A run is given up on once it has missed a checkpoint by a whole interval, and by this much for slow disks and
/// clocks that differ.
const GRACE: Duration = Duration::from_secs(60);

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stamp {
    pub host: String,
    pub pid: u32,
    pub saved: SystemTime,
    /// The time until the next checkpoint, unless this is the last of its process.
    pub next_in: Option<Duration>,
    /// Whether the process has locked the checkpoint, which not every file system allows.
    has_lock: bool,
}

impl Stamp {
    pub fn now(next_in: Option<Duration>, has_lock: bool) -> Self {
        Self { host: this_host(), pid: std::process::id(), saved: SystemTime::now(), next_in, has_lock }
    }

    pub fn age(&self) -> Duration {
        self.saved.elapsed().unwrap_or_default()
    }

    /// Whether the process may be alive though its lock is not seen. On its own host the lock has the last word. From
    /// elsewhere, a run counts as alive while its checkpoints arrive on time.
    pub fn may_be_alive_unseen(&self) -> bool {
        let is_on_time = |wait: Duration| self.age().saturating_sub(GRACE) / 2 <= wait;
        !(self.has_lock && self.host == this_host()) && self.next_in.is_some_and(is_on_time)
    }
}

fn this_host() -> String {
    gethostname::gethostname().to_string_lossy().into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_whose_lock_cannot_be_seen_is_alive_until_it_ends_or_is_overdue() {
        let minutes = |count: u64| Duration::from_secs(60 * count);
        let here = Stamp::now(Some(minutes(5)), true);
        let elsewhere = |age| Stamp {
            host: format!("not-{}", here.host),
            saved: here.saved - minutes(age),
            ..here.clone()
        };
        assert!(!here.may_be_alive_unseen());
        assert!(Stamp { has_lock: false, ..here.clone() }.may_be_alive_unseen());
        assert_eq!([0, 10, 12].map(|age| elsewhere(age).may_be_alive_unseen()), [true, true, false]);
        assert!(!Stamp { next_in: None, ..elsewhere(0) }.may_be_alive_unseen());
    }
}
