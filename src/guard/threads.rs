//! Worker threads. Nothing runs on rayon's global pool, which ignores a run's number of threads and does not survive
//! a fork.

use std::time::Duration;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Error, Result, option};

pub fn thread_pool(threads: usize) -> Result<ThreadPool> {
    ThreadPoolBuilder::new().num_threads(threads).build().map_err(|error| {
        Error::input(format!("cannot start {threads} threads ({error}): lower {}", option("threads")))
    })
}

/// The cores that the process may use.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// The processor time that a pool's threads have used, where the system tells it.
pub fn cpu_seconds(pool: &ThreadPool) -> Option<f64> {
    #[cfg(unix)]
    let of_this_thread = || nix::time::ClockId::CLOCK_THREAD_CPUTIME_ID.now().ok().map(Duration::from);
    #[cfg(not(unix))]
    let of_this_thread = || None;
    pool.broadcast(|_| of_this_thread()).into_iter().sum::<Option<Duration>>().map(|time| time.as_secs_f64())
}

/// Does `work` on the pool that the caller is in, or else on one of its own with a thread for each core.
pub fn in_parallel<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if rayon::current_thread_index().is_some() { work() } else { thread_pool(cores())?.install(work) }
}
