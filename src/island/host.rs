//! The process that a run is in.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use super::Cluster;
use crate::algorithm::Registry;

/// What a run needs from the process that it is in.
#[derive(Clone)]
pub struct Host {
    pub registry: Registry,
    pub cluster: Cluster,
    /// When the command began. The time since then counts against the budget.
    pub started: Instant,
    /// Set this to stop the islands between two steps.
    pub pause: Arc<AtomicBool>,
}

impl Host {
    pub fn alone(registry: Registry) -> Self {
        Self { registry, cluster: Cluster::ALONE, started: Instant::now(), pause: Arc::default() }
    }
}
