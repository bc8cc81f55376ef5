//! Steers a run from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// A handle on a run. Its clones steer the same run, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Control {
    pub(super) cancelled: Arc<AtomicBool>,
    save: Arc<AtomicBool>,
}

impl Control {
    /// Stops the run between two steps. It still writes its files and returns its best plan, unless it has no plan
    /// yet. This cannot be taken back, so a run that is given the same handle later stops at once.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::SeqCst);
    }

    /// Whether the run has been told to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::SeqCst)
    }

    /// Has the checkpoint, the plan, the trace and the report written after this round. The run goes on.
    pub fn save(&self) {
        self.save.store(true, Ordering::SeqCst);
    }

    pub(super) fn take_save(&self) -> bool {
        self.save.swap(false, Ordering::SeqCst)
    }
}
