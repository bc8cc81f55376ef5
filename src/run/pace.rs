//! Estimates the time that a run still needs.

use std::time::Duration;

use crate::island::RunProgress;

/// The point from which a run's speed is measured. The default is its very start.
#[derive(Clone, Copy, Default)]
pub struct Pace {
    seconds: f64,
    granted: u64,
}

impl Pace {
    /// Leaves out the time for setting up, and what was done before on other threads.
    pub fn from_here(progress: &RunProgress) -> Self {
        Self { seconds: progress.schedule.seconds, granted: progress.schedule.granted }
    }

    /// Under a work budget there is no estimate until some work has been done.
    pub fn time_left(self, progress: &RunProgress) -> Option<Duration> {
        let schedule = &progress.schedule;
        let seconds = match schedule.granted.saturating_sub(self.granted) {
            _ if progress.stop_reason().is_some() => 0.0,
            _ if schedule.is_timed() => schedule.left(),
            0 => return None,
            work => schedule.left() * (schedule.seconds - self.seconds) / work as f64,
        };
        Duration::try_from_secs_f64(seconds).ok()
    }
}
