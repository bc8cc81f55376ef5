//! Refuses a search that cannot fit in memory, before it allocates.

use std::fs;

use crate::error::{Error, Result};

/// Row offsets are 32-bit.
const MOST_ENTRIES: u64 = 1 << 31;

/// Checks that one table of this size can exist.
pub fn check_table(rows: usize, stride: usize) -> Result<()> {
    let entries = rows as u64 * stride as u64;
    if entries > MOST_ENTRIES {
        return Err(Error::input(format!(
            "{rows} cells on {stride} channels need a table of {} MB, and the limit is {} MB: use fewer channels",
            (4 * entries) >> 20,
            (4 * MOST_ENTRIES) >> 20
        )));
    }
    check(4 * entries, "use fewer channels")
}

/// Checks that the process can get this many more bytes. `remedy` says how to need fewer.
pub fn check(bytes: u64, remedy: &str) -> Result<()> {
    match available() {
        Some(available) if bytes > available => Err(Error::input(format!(
            "the search needs about {} MB of memory, and only {} MB are available: {remedy}",
            bytes >> 20,
            available >> 20
        ))),
        _ => Ok(()),
    }
}

/// The least of the machine's free memory, the container's limit and the process's, where Linux tells them.
fn available() -> Option<u64> {
    let number = |path: &str, label: &str| -> Option<u64> {
        let text = fs::read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
    };
    let kilobytes = |path, label| number(path, label).map(|size| size << 10);
    let left = |limit: Option<u64>, used| Some(limit?.saturating_sub(kilobytes("/proc/self/status", used)?));
    [
        kilobytes("/proc/meminfo", "MemAvailable:"),
        left(number("/sys/fs/cgroup/memory.max", ""), "VmRSS:"),
        left(number("/proc/self/limits", "Max address space"), "VmSize:"),
    ]
    .into_iter()
    .flatten()
    .min()
}
