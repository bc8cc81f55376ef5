//! Lets compiling, bounding and the first plan notice a deadline or a request to stop.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::error::{Error, Result};

/// What cannot be cut short gets this long to finish, so that a tiny budget or an early signal still yields a plan.
const GRACE: Duration = Duration::from_secs(1);
/// A loop looks at the clock once in so many turns.
const TURNS_PER_LOOK: usize = 256;

/// A time to end by, and a flag that asks to stop. The default has neither.
#[derive(Default)]
pub struct Deadline<'a> {
    at: Option<Instant>,
    stop: Option<&'a AtomicBool>,
    /// When it was first seen that the work has to end.
    noticed: OnceLock<Instant>,
}

impl<'a> Deadline<'a> {
    pub fn new(at: Option<Instant>, stop: &'a AtomicBool) -> Self {
        Self { at, stop: Some(stop), noticed: OnceLock::new() }
    }

    pub fn is_stopped(&self) -> bool {
        self.stop.is_some_and(|stop| stop.load(Ordering::Relaxed))
    }

    /// Whether work that can be cut short should end now.
    pub fn is_up(&self) -> bool {
        self.is_stopped() || self.at.is_some_and(|at| Instant::now() >= at)
    }

    /// Fails once work that cannot be cut short has used up its grace.
    pub fn check(&self) -> Result<()> {
        if !self.is_up() || self.noticed.get_or_init(Instant::now).elapsed() < GRACE {
            Ok(())
        } else if self.is_stopped() {
            Err(Error::input("the run was stopped while it was being prepared, before it had a plan"))
        } else {
            Err(Error::input(
                "the time ran out while the problem was being prepared, before there was a plan: give more time",
            ))
        }
    }

    /// [`Self::check`] for the turns of a tight loop.
    #[inline]
    pub fn check_turn(&self, turn: usize) -> Result<()> {
        if turn.is_multiple_of(TURNS_PER_LOOK) { self.check() } else { Ok(()) }
    }
}

#[cfg(test)]
impl Deadline<'static> {
    /// A deadline whose time and grace have both passed.
    pub fn expired() -> Self {
        let long_ago = Instant::now() - 2 * GRACE;
        Self { at: Some(long_ago), stop: None, noticed: long_ago.into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stop_ends_optional_work_at_once_and_the_rest_after_the_grace() {
        let stop = AtomicBool::new(false);
        let mut deadline = Deadline::new(None, &stop);
        assert!(!deadline.is_up());
        stop.store(true, Ordering::Relaxed);
        assert!(deadline.is_up() && deadline.check().is_ok());
        deadline.noticed = (Instant::now() - GRACE).into();
        assert!(deadline.check().unwrap_err().to_string().contains("was stopped"));
        assert!(Deadline::expired().check().unwrap_err().to_string().contains("give more time"));
    }
}
